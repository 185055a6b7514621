//! The records of traits, of a site's values, and of the analysis. Values are kept by column, which packs well.

use super::mirror::mirror;
use crate::field::Cell;
use crate::harvest::{
    Between, HarvestError, Measure, ModelTerm, OtherTrial, RandomPart, RankedLines, Request, Source, Value,
};
use crate::trial::{
    AsRead, FormerName, Named, PlotArea, PlotId, Recorded, Site, Trait, TraitId, WeightUnit, YieldFormula,
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct TraitRecord {
    name: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    of_layout: bool,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    unit: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    lower_is_better: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    planned: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<FormulaRecord>,
}

#[derive(Serialize, Deserialize)]
struct FormulaRecord {
    weight: String,
    unit: WeightUnitRecord,
    area: AreaRecord,
    moisture: Option<String>,
    standard_moisture: f64,
}
mirror!(struct FormulaRecord, YieldFormula: weight, unit, area, moisture, standard_moisture);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum WeightUnitRecord {
    Kg,
    G,
    Lb,
}
mirror!(enum WeightUnitRecord, WeightUnit: Kg, G, Lb);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum AreaRecord {
    Same(f64),
    Recorded(String),
}
mirror!(enum AreaRecord, PlotArea: Same(area), Recorded(name));

impl From<&Trait> for TraitRecord {
    fn from(known: &Trait) -> Self {
        Self {
            name: known.name.clone(),
            of_layout: known.is_of_layout,
            unit: known.measure.unit.clone(),
            lower_is_better: known.measure.is_lower_better,
            planned: known.is_planned,
            formula: known.formula.clone().map(Into::into),
        }
    }
}

impl From<TraitRecord> for Trait {
    fn from(record: TraitRecord) -> Self {
        Self {
            name: record.name,
            is_of_layout: record.of_layout,
            is_planned: record.planned,
            formula: record.formula.map(Into::into),
            measure: Measure {
                unit: record.unit,
                is_lower_better: record.lower_is_better,
            },
        }
    }
}

const NAMED: [(Named, &str); 3] = [(Named::Entry, "entry"), (Named::Site, "site"), (Named::Trait, "trait")];

pub fn of_former_name(FormerName { of, was, is }: &FormerName) -> (String, String, String) {
    let word = NAMED.iter().find(|named| named.0 == *of).map_or("", |named| named.1);
    (word.to_owned(), was.clone(), is.clone())
}

pub fn former_name((word, was, is): (String, String, String)) -> Option<FormerName> {
    let of = NAMED.iter().find(|named| named.1 == word)?.0;
    Some(FormerName { of, was, is })
}

/// One trait at one site. Plots count through the sown ones, block by block.
#[derive(Serialize, Deserialize)]
pub struct ValuesRecord {
    #[serde(rename = "trait")]
    of: usize,
    /// Each plot's number, if it has one.
    numbers: Vec<Option<f64>>,
    /// The plots that have text instead.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    texts: Vec<(usize, String)>,
    /// The plots that are excluded, each with the reason.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    excluded: Vec<(usize, String)>,
}

fn sown_ids(site: &Site) -> Vec<PlotId> {
    site.sown_plots().iter().map(|plot| plot.id).collect()
}

/// The values that a record's two keys give.
pub fn values_of(numbers: Vec<Option<f64>>, texts: Vec<(usize, String)>) -> Result<Vec<Value>, HarvestError> {
    let value = |number: Option<f64>| number.map_or(Value::Missing, Value::Number);
    let mut values: Vec<Value> = numbers.into_iter().map(value).collect();
    for (plot, text) in texts {
        *values.get_mut(plot).ok_or(HarvestError::Mismatch)? = Value::Text(text);
    }
    Ok(values)
}

impl ValuesRecord {
    pub fn of(site: &Site, id: TraitId, recorded: &Recorded) -> Self {
        let mut record = Self {
            of: id.index(),
            numbers: Vec::new(),
            texts: Vec::new(),
            excluded: Vec::new(),
        };
        for (index, plot) in site.sown_plots().iter().enumerate() {
            let value = recorded.value(plot.id);
            record.numbers.push(value.number());
            if let Value::Text(text) = value {
                record.texts.push((index, text.clone()));
            }
            if let Some(reason) = recorded.exclusion(plot.id) {
                record.excluded.push((index, reason.to_owned()));
            }
        }
        record
    }

    /// Records it at a `site` of a trial that has so many `traits`.
    pub fn add_to(self, site: &mut Site, traits: usize) -> Result<(), HarvestError> {
        let (plots, values) = (sown_ids(site), values_of(self.numbers, self.texts)?);
        let id = TraitId::new(self.of);
        let is_sound = self.of < traits && site.recorded(id).is_none() && values.len() == plots.len();
        if !is_sound || self.excluded.iter().any(|(index, _)| *index >= plots.len()) {
            return Err(HarvestError::Mismatch);
        }
        site.record(id, |recorded| {
            for (&plot, value) in plots.iter().zip(values) {
                recorded.set(plot, value);
            }
            for (index, reason) in &self.excluded {
                recorded.exclude(plots[*index], Some(reason));
            }
        });
        Ok(())
    }
}

/// A sown plot's place among the rows of a table, with any number and position that only the table gave it.
#[derive(Serialize, Deserialize)]
pub struct AsReadRecord(u32, Option<u32>, Option<(u32, u32)>);

impl AsReadRecord {
    /// One for each sown plot, or none.
    pub fn of(site: &Site) -> Vec<Self> {
        let record = |AsRead { order, number, cell }| Self(order, number, cell.map(|cell| (cell.0, cell.1)));
        site.sown_plots()
            .iter()
            .map_while(|plot| site.as_read(plot.id))
            .map(record)
            .collect()
    }

    pub fn add_to(records: Vec<Self>, site: &mut Site) -> Result<(), HarvestError> {
        if !records.is_empty() && records.len() != site.sown_plots().len() {
            return Err(HarvestError::Mismatch);
        }
        let as_read = |Self(order, number, cell)| AsRead {
            order,
            number,
            cell: cell.map(|(row, column)| Cell(row, column)),
        };
        site.set_as_read(sown_ids(site).into_iter().zip(records.into_iter().map(as_read)));
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
pub struct AnalysisRecord {
    #[serde(rename = "trait")]
    trait_name: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fixed_entries: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fixed_checks: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fixed: Vec<TermRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    random: Option<RandomRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    between: Option<BetweenRecord>,
    /// The key and the name of each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_trials: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranked: Option<RankedRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum BetweenRecord {
    Compound,
    Diagonal,
    Fa1,
    Fa2,
    Fa3,
}

mirror!(enum BetweenRecord, Between: Compound, Diagonal, Fa1, Fa2, Fa3);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum RankedRecord {
    All,
    Sown,
    OfSeason(String),
}

mirror!(enum RankedRecord, RankedLines: All, Sown, OfSeason(season));

#[derive(Serialize, Deserialize)]
struct RandomRecord {
    factors: Vec<Vec<SourceRecord>>,
    trend: bool,
    nugget: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum TermRecord {
    Factor(Vec<SourceRecord>),
    Line(SourceRecord),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SourceRecord {
    Row,
    Column,
    Block,
    Replicate,
    Trait(String),
}

impl From<Source> for SourceRecord {
    fn from(source: Source) -> Self {
        match source {
            Source::Row => Self::Row,
            Source::Column => Self::Column,
            Source::Block => Self::Block,
            Source::Replicate => Self::Replicate,
            Source::Named(name) => Self::Trait(name),
        }
    }
}

impl From<SourceRecord> for Source {
    fn from(record: SourceRecord) -> Self {
        match record {
            SourceRecord::Row => Self::Row,
            SourceRecord::Column => Self::Column,
            SourceRecord::Block => Self::Block,
            SourceRecord::Replicate => Self::Replicate,
            SourceRecord::Trait(name) => Self::Named(name),
        }
    }
}

fn converted<From: Into<To>, To>(sources: Vec<From>) -> Vec<To> {
    sources.into_iter().map(Into::into).collect()
}

impl From<Request> for AnalysisRecord {
    fn from(request: Request) -> Self {
        let term = |term| match term {
            ModelTerm::Factor(sources) => TermRecord::Factor(converted(sources)),
            ModelTerm::Line(source) => TermRecord::Line(source.into()),
        };
        Self {
            trait_name: request.trait_name,
            fixed_entries: request.entries_are_fixed,
            fixed_checks: request.checks_are_fixed,
            fixed: request.fixed.into_iter().map(term).collect(),
            random: request.errors.map(|errors| RandomRecord {
                factors: errors.factors.into_iter().map(converted).collect(),
                trend: errors.has_trend,
                nugget: errors.has_nugget,
            }),
            between: request.between.map(Into::into),
            other_trials: request
                .others
                .into_iter()
                .map(|other| (other.key, other.name))
                .collect(),
            ranked: Some(request.ranked)
                .filter(|ranked| *ranked != RankedLines::All)
                .map(Into::into),
        }
    }
}

impl From<AnalysisRecord> for Request {
    fn from(record: AnalysisRecord) -> Self {
        let term = |term| match term {
            TermRecord::Factor(sources) => ModelTerm::Factor(converted(sources)),
            TermRecord::Line(source) => ModelTerm::Line(source.into()),
        };
        Self {
            trait_name: record.trait_name,
            entries_are_fixed: record.fixed_entries,
            checks_are_fixed: record.fixed_checks,
            fixed: record.fixed.into_iter().map(term).collect(),
            errors: record.random.map(|random| RandomPart {
                factors: random.factors.into_iter().map(converted).collect(),
                has_trend: random.trend,
                has_nugget: random.nugget,
            }),
            between: record.between.map(Into::into),
            others: record
                .other_trials
                .into_iter()
                .map(|(key, name)| OtherTrial { key, name })
                .collect(),
            ranked: record.ranked.map(Into::into).unwrap_or_default(),
        }
    }
}
