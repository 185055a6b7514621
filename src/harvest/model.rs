//! What the user asks to have fitted, the models that are tried when they do not say, and a site's sample under one.

use super::reml::{FitError, Regressor, Sample};
use super::{Harvest, Value};
use crate::field::Cell;
use crate::words::listed;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::hash::Hash;

/// Where a term's values come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Row,
    Column,
    Block,
    /// A column of the harvest, by its header.
    Named(String),
}

impl Source {
    fn name(&self) -> &str {
        match self {
            Self::Row => "row",
            Self::Column => "column",
            Self::Block => "block",
            Self::Named(name) => name,
        }
    }

    fn value(&self, harvest: &Harvest, plot: usize) -> Value {
        let along = |part: fn(Cell) -> u32| harvest.plots[plot].cell.map(|cell| Value::Number(part(cell).into()));
        match self {
            Self::Row => along(|cell| cell.0),
            Self::Column => along(|cell| cell.1),
            Self::Block => Some(Value::Text(harvest.plots[plot].block.clone())),
            Self::Named(name) => harvest.column(name).map(|column| column.values[plot].clone()),
        }
        .unwrap_or_default()
    }
}

/// A term of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModelTerm {
    /// An effect for each combination of values.
    Factor(Vec<Source>),
    /// A straight line. It is always fixed.
    Line(Source),
}

impl fmt::Display for ModelTerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Factor(sources) => f.write_str(&sources.iter().map(Source::name).collect::<Vec<_>>().join(":")),
            Self::Line(source) => f.write_str(source.name()),
        }
    }
}

/// Numbers `values` from 0, in the order in which they first come.
pub(super) fn numbered<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    values.map(number).collect()
}

impl ModelTerm {
    /// The factor of one source.
    pub fn of(source: Source) -> Self {
        Self::Factor(vec![source])
    }

    fn regressor(&self, harvest: &Harvest, plots: &[usize]) -> Result<Regressor, FitError> {
        let missing = |source: &Source, plot: usize| FitError::MissingTerm {
            term: source.name().to_owned(),
            plot: harvest.plots[plot].label(),
            needs_number: matches!(self, Self::Line(_)),
        };
        match self {
            Self::Line(source) => {
                let number = |&plot: &usize| {
                    source
                        .value(harvest, plot)
                        .number()
                        .ok_or_else(|| missing(source, plot))
                };
                plots.iter().map(number).collect::<Result<_, _>>().map(Regressor::Line)
            }
            Self::Factor(sources) => {
                let label = |source: &Source, plot: usize| match source.value(harvest, plot) {
                    Value::Missing => Err(missing(source, plot)),
                    value => Ok(value.to_string()),
                };
                let level = |&plot: &usize| sources.iter().map(|source| label(source, plot)).collect();
                let levels: Vec<Vec<String>> = plots.iter().map(level).collect::<Result<_, _>>()?;
                Ok(Regressor::Levels(numbered(levels.into_iter())))
            }
        }
    }
}

/// The random part of a model, beside its entries.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RandomPart {
    /// Each is the sources of one factor.
    pub factors: Vec<Vec<Source>>,
    /// Whether there is a separable autoregression over rows and columns.
    pub has_trend: bool,
    /// Whether each plot has its own noise beside that. Without a trend it always has.
    pub has_nugget: bool,
}

impl fmt::Display for RandomPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<String> = self
            .factors
            .iter()
            .map(|sources| ModelTerm::Factor(sources.clone()).to_string())
            .collect();
        parts.extend(self.has_trend.then(|| "trend".to_owned()));
        parts.extend((self.has_nugget || !self.has_trend).then(|| "noise".to_owned()));
        f.write_str(&parts.join(" + "))
    }
}

impl RandomPart {
    /// The models that are tried for these `plots` of a site. Each has the design's blocks, unless they are `fixed`.
    pub(super) fn candidates(harvest: &Harvest, plots: &[usize], fixed: &[ModelTerm]) -> Vec<Self> {
        // A factor is left out if it has one level, or a level for each plot, or only repeats an earlier one.
        let mut seen = vec![vec![0; plots.len()], (0..plots.len()).collect()];
        for term in fixed {
            if let Ok(Regressor::Levels(levels)) = term.regressor(harvest, plots) {
                seen.push(levels);
            }
        }
        let mut is_new = |source: &Source| match ModelTerm::of(source.clone()).regressor(harvest, plots) {
            Ok(Regressor::Levels(levels)) if !seen.contains(&levels) => {
                seen.push(levels);
                true
            }
            _ => false,
        };
        let mut factors = |sources: &[Source]| -> Vec<Vec<Source>> {
            sources
                .iter()
                .filter(|source| is_new(source))
                .map(|source| vec![source.clone()])
                .collect()
        };
        let blocks = factors(&[Source::Block]);
        let all = [blocks.clone(), factors(&[Source::Row, Source::Column])].concat();
        let models = [
            (&blocks, false, true),
            (&all, false, true),
            (&blocks, true, false),
            (&blocks, true, true),
            (&all, true, true),
        ];
        let has_positions = positions(harvest, plots).is_ok();
        let possible = models
            .into_iter()
            .filter(|&(_, has_trend, _)| has_positions || !has_trend);
        let mut models: Vec<Self> = possible
            .map(|(factors, has_trend, has_nugget)| Self {
                factors: factors.clone(),
                has_trend,
                has_nugget,
            })
            .collect();
        models.dedup();
        models
    }
}

/// Where each of `plots` lies, if each has a place of its own.
pub(super) fn positions(harvest: &Harvest, plots: &[usize]) -> Result<Vec<Cell>, FitError> {
    let mut seen = HashSet::new();
    let cell = |&plot: &usize| harvest.plots[plot].cell.filter(|&cell| seen.insert(cell));
    plots
        .iter()
        .map(cell)
        .collect::<Option<_>>()
        .ok_or(FitError::NoPositions)
}

/// What to fit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// The header of the trait.
    pub trait_name: String,
    pub entries_are_fixed: bool,
    /// The fixed terms beside the mean and the entries.
    pub fixed: Vec<ModelTerm>,
    /// If this is not given, some models are tried, and each site keeps the one with the lowest AIC.
    pub errors: Option<RandomPart>,
}

impl Request {
    /// The usual analysis of a trait.
    pub fn of(trait_name: &str) -> Self {
        Self {
            trait_name: trait_name.to_owned(),
            ..Self::default()
        }
    }

    /// The same model for another trait, which then cannot be a term as well.
    pub fn for_trait(&self, name: String) -> Self {
        let own = Source::Named(name.clone());
        let mut request = Self {
            trait_name: name,
            ..self.clone()
        };
        request
            .fixed
            .retain(|term| *term != ModelTerm::Line(own.clone()) && *term != ModelTerm::of(own.clone()));
        if let Some(errors) = &mut request.errors {
            errors.factors.retain(|sources| !sources.contains(&own));
        }
        request
    }

    /// Follows a column that was called `old`, and is now called `new`.
    pub fn rename_column(&mut self, old: &str, new: &str) {
        let fixed = self.fixed.iter_mut().flat_map(|term| match term {
            ModelTerm::Factor(sources) => &mut sources[..],
            ModelTerm::Line(source) => std::slice::from_mut(source),
        });
        let random = self
            .errors
            .iter_mut()
            .flat_map(|errors| errors.factors.iter_mut().flatten());
        let named = fixed.chain(random).filter_map(|source| match source {
            Source::Named(name) => Some(name),
            Source::Row | Source::Column | Source::Block => None,
        });
        for name in named.chain([&mut self.trait_name]).filter(|name| *name == old) {
            new.clone_into(name);
        }
    }

    /// A request that asks less of the data, with the words for a button, if there is one.
    pub fn simpler(&self) -> Option<(&'static str, Self)> {
        let same = self.clone();
        if self.errors.is_some() {
            Some(("Let Twinplot choose the model", Self { errors: None, ..same }))
        } else if !self.fixed.is_empty() {
            Some((
                "Leave out the fixed terms",
                Self {
                    fixed: Vec::new(),
                    ..same
                },
            ))
        } else {
            self.entries_are_fixed.then_some((
                "Take the entries as random",
                Self {
                    entries_are_fixed: false,
                    ..same
                },
            ))
        }
    }

    /// The entries and the fixed terms, as a sentence.
    pub fn describe(&self) -> String {
        let entries = if self.entries_are_fixed {
            "Entries are fixed"
        } else {
            "Entries are random"
        };
        let term = |term: &ModelTerm| {
            format!(
                "{term} as a {}",
                if matches!(term, ModelTerm::Line(_)) {
                    "line"
                } else {
                    "factor"
                }
            )
        };
        match &self.fixed.iter().map(term).collect::<Vec<_>>()[..] {
            [] => format!("{entries}."),
            terms => format!("{entries}. Fixed terms: {}.", listed(terms, 12)),
        }
    }

    /// The sample of these `plots`, which have these `values`.
    pub(super) fn sample(
        &self,
        errors: &RandomPart,
        harvest: &Harvest,
        plots: &[usize],
        values: &[f64],
    ) -> Result<Sample, FitError> {
        let named = |term: &ModelTerm| Ok((term.to_string(), term.regressor(harvest, plots)?));
        let factor = |sources: &Vec<Source>| match named(&ModelTerm::Factor(sources.clone()))? {
            (name, Regressor::Levels(levels)) => Ok((name, levels)),
            (_, Regressor::Line(_)) => unreachable!("a factor has levels"),
        };
        Ok(Sample {
            values: values.to_vec(),
            entries: numbered(plots.iter().map(|&plot| &harvest.plots[plot].entry)),
            entries_are_fixed: self.entries_are_fixed,
            fixed: self.fixed.iter().map(named).collect::<Result<_, FitError>>()?,
            random: errors.factors.iter().map(factor).collect::<Result<_, FitError>>()?,
            trend: errors.has_trend.then(|| positions(harvest, plots)).transpose()?,
            has_nugget: errors.has_nugget || !errors.has_trend,
        })
    }
}
