//! The records of a trial, its sites and their plots. They read every version, as each has only added keys.

use super::choices::{ListRecord, NumberingRecord, OrderRecord, PlanRecord};
use super::field::{ArrangementRecord, PlotSizeRecord};
use super::kinship::KinshipRecord;
use super::origin::OriginRecord;
use super::selection::SelectionRecord;
use super::values::{self, AnalysisRecord, AsReadRecord, TraitRecord, ValuesRecord};
use super::version_1;
use super::version_2::HarvestRecord;
use crate::blocks::design::{Design, DesignRecord};
use crate::field::Cell;
use crate::harvest::{ReadAs, Request};
use crate::kinship::KinshipSources;
use crate::limits::Limit;
use crate::selection::SelectionRules;
use crate::trial::{
    BlockIndex, Content, Field, Origin, PlotId, Site, SiteId, SiteIndex, SitePlot, Stem, Trial, TrialError, TrialParts,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
pub struct TrialRecord {
    name: String,
    seed: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    list: Option<ListRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<PlanRecord>,
    sites: Vec<SiteRecord>,
    #[serde(default)]
    exported: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    sketch: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    plot_size: Option<PlotSizeRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plot_names: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    harvest_order: Option<NumberingRecord>,
    /// Every entry's name, by its identity. Left out if they are those of the sites, in order of first appearance.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    entries: Vec<String>,
    /// Left out if it is the one after the highest.
    #[serde(skip_serializing_if = "Option::is_none")]
    next_site_id: Option<u32>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    entry_numbers: BTreeMap<String, u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    traits: Vec<TraitRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    analysis: Option<AnalysisRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kinship: Option<KinshipRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selection: Option<SelectionRecord>,
    /// Each role with a header.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    read_as: Vec<(String, String)>,
    /// Each is "entry", "site" or "trait", with the former name and the present one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    former_names: Vec<(String, String, String)>,
    #[serde(skip_serializing)]
    harvest: Option<HarvestRecord>,
}

#[derive(Serialize, Deserialize)]
struct SiteRecord {
    /// Left out if it is the site's place, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u32>,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    location: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    year: Option<u32>,
    design: DesignRecord,
    #[serde(default)]
    origin: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    made: Option<OriginRecord>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    edited: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<FieldRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exported_as: Option<(String, String)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    renumbered: bool,
    /// Of the sown plots, block by block. Left out if they are 0, 1, 2 and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    plot_ids: Option<Vec<u32>>,
    /// Left out if it is the number of plots.
    #[serde(skip_serializing_if = "Option::is_none")]
    next_plot_id: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unsown: Vec<UnsownRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<ValuesRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    as_read: Vec<AsReadRecord>,
}

#[derive(Serialize, Deserialize)]
struct FieldRecord {
    cells: Vec<Vec<(u32, u32)>>,
    numbers: Vec<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    numbering: Option<NumberingRecord>,
    order: OrderRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    arranged: Option<ArrangementRecord>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    edited: bool,
}

#[derive(Serialize, Deserialize)]
struct UnsownRecord {
    id: u32,
    block: u32,
    cell: (u32, u32),
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u32>,
    holds: UnsownContent,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum UnsownContent {
    Empty,
    Unusable,
    Guard,
}

impl From<&Trial> for TrialRecord {
    fn from(trial: &Trial) -> Self {
        let table = trial.entries();
        let mut appeared = 0;
        let is_in_order = trial.sites().iter().flat_map(|site| site.entries()).all(|member| {
            appeared += usize::from(member.entry.index() == appeared);
            member.entry.index() < appeared
        });
        let is_usual_table = is_in_order && appeared == table.names().len();
        let next_site = trial.next_site().index();
        let is_usual_next = trial.sites().iter().any(|site| site.id.index() + 1 == next_site);
        Self {
            name: trial.name().to_owned(),
            seed: trial.seed(),
            list: trial.list().map(Into::into),
            plan: trial.plan().map(Into::into),
            sites: trial
                .site_indices()
                .map(|index| SiteRecord::of(&trial[index], index))
                .collect(),
            exported: trial.is_exported(),
            sketch: trial.is_sketch(),
            plot_size: trial.plot_size().map(Into::into),
            plot_names: (!trial.plot_names().is_usual()).then(|| trial.plot_names().to_string()),
            harvest_order: trial.harvest_order().map(Into::into),
            entries: if is_usual_table {
                Vec::new()
            } else {
                table.names().to_vec()
            },
            next_site_id: (!is_usual_next).then_some(next_site as u32),
            entry_numbers: table
                .written_numbers()
                .map(|(name, number)| (name.to_owned(), number))
                .collect(),
            traits: trial.traits().iter().map(Into::into).collect(),
            analysis: (*trial.analysis() != Request::default()).then(|| trial.analysis().clone().into()),
            kinship: (**trial.kinship() != KinshipSources::default())
                .then(|| KinshipSources::clone(trial.kinship()).into()),
            selection: (**trial.selection() != SelectionRules::default())
                .then(|| SelectionRules::clone(trial.selection()).into()),
            read_as: trial.read_as().0.clone(),
            former_names: trial.former_names().iter().map(values::of_former_name).collect(),
            harvest: None,
        }
    }
}

impl TrialRecord {
    /// The trial, checked. The record is in this `version` of the format.
    pub fn into_trial(self, version: u64) -> Result<Trial, TrialError> {
        Limit::Sites.check(self.sites.len() as u64)?;
        Limit::Plots.check(self.sites.iter().map(|site| site.design.plot_count() as u64).sum())?;
        let mut parts = TrialParts::called(&self.name);
        parts.seed = self.seed;
        parts.list = self.list.map(Into::into);
        parts.plan = self.plan.map(Into::into);
        parts.is_exported = self.exported;
        parts.is_sketch = self.sketch;
        parts.plot_size = self.plot_size.map(Into::into);
        if let Some(template) = self.plot_names {
            parts.plot_names = template.parse()?;
        }
        parts.harvest_order = self.harvest_order.map(Into::into);
        parts.analysis = self.analysis.map(Into::into).unwrap_or_default();
        parts.kinship = self.kinship.map(Into::into).unwrap_or_default();
        parts.selection = self.selection.map(Into::into).unwrap_or_default();
        parts.traits = self.traits.into_iter().map(Into::into).collect();
        parts.read_as = ReadAs(self.read_as);
        parts.former_names = self.former_names.into_iter().filter_map(values::former_name).collect();
        parts.next_site = self.next_site_id.map(|id| SiteId::new(id as usize));
        parts.entries.enter(self.entries.iter().map(String::as_str));
        for site in self.sites {
            site.add_to(&mut parts, version)?;
        }
        let numbers = self.entry_numbers.iter().map(|(name, &number)| (name.as_str(), number));
        parts.entries.write_numbers(&numbers.collect::<Vec<_>>());
        let trial = parts.into_trial();
        trial.check()?;
        match self.harvest {
            Some(harvest) => trial.with_harvest(&harvest.try_into()?),
            // The names in its field book were made from the names that it has, unless it was renamed since.
            None if version == 1 && trial.is_exported() => Ok(trial.as_exported(None)),
            None => Ok(trial),
        }
    }
}

impl SiteRecord {
    fn of(site: &Site, index: SiteIndex) -> Self {
        let field = |field: &Field| FieldRecord {
            cells: site.by_block(|plot| (plot.cell.0, plot.cell.1)),
            numbers: site.by_block(|plot| plot.number),
            numbering: field.numbering.map(Into::into),
            order: field.order.into(),
            arranged: field.arranged.map(Into::into),
            edited: field.edited,
        };
        let (sown, unsown) = site.plots().split_at(site.design().plot_count());
        let ids = || sown.iter().map(|plot| plot.id.index() as u32);
        let next = site.next_plot().index();
        Self {
            id: (site.id.index() != index.index()).then_some(site.id.index() as u32),
            name: site.name.clone(),
            location: site.location.clone(),
            year: site.year,
            design: site.design().clone().into(),
            origin: site.origin.to_string(),
            made: OriginRecord::of(&site.origin),
            edited: site.origin.is_edited(),
            field: site.field().map(field),
            exported_as: site.stem.clone().map(|stem| (stem.trial, stem.site)),
            renumbered: site.has_outdated_book,
            plot_ids: ids().ne(0..sown.len() as u32).then(|| ids().collect()),
            next_plot_id: (next != site.plots().len()).then_some(next as u32),
            unsown: unsown.iter().filter_map(UnsownRecord::of).collect(),
            values: site
                .recorded_traits()
                .map(|(id, recorded)| ValuesRecord::of(site, id, recorded))
                .collect(),
            as_read: AsReadRecord::of(site),
        }
    }

    fn add_to(self, parts: &mut TrialParts, version: u64) -> Result<(), TrialError> {
        let design = Design::try_from(self.design)?;
        let origin = match OriginRecord::origin(self.made, self.origin, self.edited) {
            Origin::Described(sentence) if version == 1 => {
                version_1::origin(&sentence).unwrap_or(Origin::Described(sentence))
            }
            origin => origin,
        };
        let traits = parts.traits.len();
        let site = parts.add_site(&self.name, &design, origin);
        site.id = self.id.map_or(site.id, |id| SiteId::new(id as usize));
        (site.location, site.year) = (self.location, self.year);
        site.has_outdated_book = self.renumbered;
        site.stem = self.exported_as.map(|(trial, site)| Stem { trial, site });
        if let Some(FieldRecord {
            cells,
            numbers,
            numbering,
            order,
            arranged,
            edited,
        }) = self.field
        {
            let sizes = design.block_sizes();
            if cells.iter().map(Vec::len).ne(sizes.clone()) || numbers.iter().map(Vec::len).ne(sizes) {
                return Err(TrialError::FieldMismatch { site: self.name });
            }
            let of_block = |cells: Vec<(u32, u32)>| cells.into_iter().map(|(row, column)| Cell(row, column)).collect();
            let cells: Vec<Vec<Cell>> = cells.into_iter().map(of_block).collect();
            site.set_field(
                Field {
                    numbering: numbering.map(Into::into),
                    order: order.into(),
                    arranged: arranged.map(Into::into),
                    edited,
                },
                &cells,
                &numbers,
            );
        }
        if self
            .plot_ids
            .as_ref()
            .is_some_and(|ids| ids.len() != design.plot_count())
        {
            return Err(TrialError::Plots { site: self.name });
        }
        site.restore_plots(
            self.plot_ids.map(|ids| ids.into_iter().map(plot_id).collect()),
            self.unsown.into_iter().map(UnsownRecord::plot).collect(),
            self.next_plot_id.map(plot_id),
        );
        for values in self.values {
            values.add_to(site, traits)?;
        }
        Ok(AsReadRecord::add_to(self.as_read, site)?)
    }
}

fn plot_id(id: u32) -> PlotId {
    PlotId::new(id as usize)
}

impl UnsownRecord {
    fn of(plot: &SitePlot) -> Option<Self> {
        let Cell(row, column) = plot.cell?;
        Some(Self {
            id: plot.id.index() as u32,
            block: plot.block.index() as u32,
            cell: (row, column),
            number: plot.number,
            holds: match plot.content {
                Content::Sown { .. } => return None,
                Content::Empty => UnsownContent::Empty,
                Content::Unusable => UnsownContent::Unusable,
                Content::Guard => UnsownContent::Guard,
            },
        })
    }

    fn plot(self) -> SitePlot {
        SitePlot {
            id: plot_id(self.id),
            block: BlockIndex::new(self.block as usize),
            cell: Some(Cell(self.cell.0, self.cell.1)),
            number: self.number,
            content: match self.holds {
                UnsownContent::Empty => Content::Empty,
                UnsownContent::Unusable => Content::Unusable,
                UnsownContent::Guard => Content::Guard,
            },
        }
    }
}
