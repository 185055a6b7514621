//! The trial's traits, and its harvest as a view of its sites.
//!
//! The values themselves lie in the sites, under their plots. `finding` tells which plot a file's row is, `joining`
//! records its values, and `adopting` takes in a table that brings a layout of its own.

mod adopting;
mod comparing;
mod correcting;
mod finding;
mod former_names;
mod formula;
mod joining;
mod listed;
mod planning;

pub use comparing::{ReplacedValue, TraitChange};
pub use correcting::PlotValue;
pub use finding::Key;
pub use finding::{Observations, RowKey};
pub use former_names::{FormerName, Named};
pub use formula::{PlotArea, WeightUnit, YieldFormula};
pub use joining::{Blanks, Doubt, Joined, Loading, NotThisTrial};

use super::{ChangeError, Origin, PlotId, Site, SiteIndex, TraitId, Trial};
use crate::harvest::{
    Column, Environment, Harvest, HarvestedPlot, Measure, RankedLines, ReadAs, Request, SeasonDoubt, Value,
};
use listed::ListedColumn;
use std::sync::Arc;

/// Something that is recorded on plots.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trait {
    /// Its header.
    pub name: String,
    /// Whether it belongs to the layout or to the entry list. It can then be a term of a model, but is not analysed.
    pub is_of_layout: bool,
    /// Its unit and its direction.
    pub measure: Measure,
    /// Whether the user has named it as one to record. It is then in the harvest sheet, and stays when the values go.
    pub is_planned: bool,
    /// How it is worked out from other traits, if it is a yield that is not weighed as such.
    pub formula: Option<YieldFormula>,
}

/// A sown plot, with its identity.
type Identified = (PlotId, HarvestedPlot);

/// The sown plots of the `index`th `site`, in the order of the table that it was read from or else of their numbers.
fn plots_of(index: usize, site: &Site) -> Vec<Identified> {
    let design = site.design();
    let plots = design.plots().zip(site.sown_plots()).map(|((place, held), plot)| {
        let (entry, read) = (&design.entries()[held.entry], site.as_read(plot.id));
        let number = match site.has_known_numbers() {
            true => plot.number,
            false => read.and_then(|read| read.number),
        };
        let harvested = HarvestedPlot {
            site: index,
            number,
            entry: entry.name.clone(),
            kind: entry.kind,
            block: design.blocks()[place.block].name.clone(),
            replicate: design.blocks()[place.block].replicate,
            cell: plot.cell.or(read.and_then(|read| read.cell)),
        };
        (read.map(|read| read.order).or(plot.number), (plot.id, harvested))
    });
    let mut plots: Vec<_> = plots.collect();
    plots.sort_by_key(|plot| plot.0);
    plots.into_iter().map(|plot| plot.1).collect()
}

impl Trial {
    /// Its traits, by [`TraitId`].
    pub fn traits(&self) -> &[Trait] {
        &self.traits
    }

    /// Adds a trait, with no values yet.
    pub(super) fn add_trait(&mut self, name: &str, is_of_layout: bool) -> TraitId {
        let name = name.to_owned();
        Arc::make_mut(&mut self.traits).push(Trait {
            name,
            is_of_layout,
            ..Trait::default()
        });
        TraitId::new(self.traits.len() - 1)
    }

    /// The trait that each of a table's `columns` is, if the trial has it: by its header, or else in any letter case
    /// and with its unit after it.
    fn known_traits(&self, columns: &[Column]) -> Vec<Option<TraitId>> {
        let exactly = |column: &Column| self.traits.iter().position(|known| known.name == column.name);
        let mut found: Vec<Option<usize>> = columns.iter().map(exactly).collect();
        for (index, column) in columns.iter().enumerate() {
            let is_alike = |&id: &usize| {
                let Trait { name, measure, .. } = &self.traits[id];
                let is_header = |header: &String| header.to_lowercase() == column.name.to_lowercase();
                !found.contains(&Some(id)) && (is_header(name) || is_header(&measure.title_of(name)))
            };
            found[index] = found[index].or_else(|| (0..self.traits.len()).find(is_alike));
        }
        found.into_iter().map(|id| id.map(TraitId::new)).collect()
    }

    /// Whether anything was recorded at any site.
    pub fn has_values(&self) -> bool {
        self.sites.iter().any(|site| site.has_values())
    }

    fn identified_plots(&self) -> Vec<Identified> {
        let sites = self.sites.iter().enumerate();
        sites.flat_map(|(index, site)| plots_of(index, site)).collect()
    }

    /// Its sown plots as they are now, with no values.
    pub fn unharvested(&self) -> Harvest {
        Harvest {
            sites: self.sites.iter().map(|site| site.name.clone()).collect(),
            plots: self.identified_plots().into_iter().map(|plot| plot.1).collect(),
            environments: self
                .sites
                .iter()
                .map(|site| Environment::of(&site.name, site.location.as_deref(), site.year))
                .collect(),
            ..Harvest::default()
        }
    }

    /// Its plots with their values, if it has any. Dates, and yes and no, are numbers there, and yields are derived.
    pub fn harvest(&self) -> Option<Harvest> {
        let mut harvest = self.harvest_as_recorded()?.with_words_as_numbers();
        self.derive_yields(&mut harvest);
        Some(harvest)
    }

    /// Whether it shares all that its harvest is made from with `other`. That is far quicker to tell than to make it.
    pub fn shares_harvest_with(&self, other: &Self) -> bool {
        self.name == other.name
            && self.plan.is_some() == other.plan.is_some()
            && self.list.as_ref().map(Arc::as_ptr) == other.list.as_ref().map(Arc::as_ptr)
            && Arc::ptr_eq(&self.traits, &other.traits)
            && Arc::ptr_eq(&self.former_names, &other.former_names)
            && Arc::ptr_eq(&self.read_as, &other.read_as)
            && self
                .sites
                .iter()
                .map(Arc::as_ptr)
                .eq(other.sites.iter().map(Arc::as_ptr))
    }

    /// The same, followed by the harvests of some `others`, each with its trial's name.
    pub fn harvest_with(&self, others: &[(&str, &Harvest)]) -> Option<(Harvest, Vec<SeasonDoubt>)> {
        let own = self.harvest()?;
        if others.is_empty() {
            return Some((own, Vec::new()));
        }
        let of_entries = self.former_names.iter().filter(|name| name.of == Named::Entry);
        let renamed: Vec<_> = of_entries.map(|name| (name.was.clone(), name.is.clone())).collect();
        Some(own.with_trials(&self.name, &renamed, others))
    }

    /// The columns of the table that it was read from with its values, if it was.
    pub fn read_as(&self) -> &ReadAs {
        &self.read_as
    }

    /// With those columns noted.
    pub fn having_been_read_as(self, read_as: ReadAs) -> Self {
        let read_as = Arc::new(read_as);
        Self { read_as, ..self }
    }

    fn harvest_as_recorded(&self) -> Option<Harvest> {
        let plots = self.has_values().then(|| self.identified_plots())?;
        let ingredients = Vec::from_iter((0..self.traits.len()).flat_map(|id| self.sources_of(TraitId::new(id))));
        let column = |(
            id,
            Trait {
                name,
                is_of_layout,
                measure,
                ..
            },
        ): (usize, &Trait)| {
            let recorded = |plot: &HarvestedPlot| self.sites[plot.site].recorded(TraitId::new(id));
            // The list's own columns follow the entry. A book's "rep" is its own, whatever the list has.
            let is_of_entry = *is_of_layout && !Column::describes_the_plot(name) && name != "rep";
            let listed = ListedColumn::of(self, name).filter(|_| is_of_entry);
            let value = |(id, plot): &Identified| {
                let value = recorded(plot).map_or(Value::Missing, |it| it.value(*id).clone());
                match &listed {
                    Some(listed) if recorded(plot).is_some() => listed.for_entry(&plot.entry, value),
                    _ => value,
                }
            };
            let excluded =
                |(index, (id, plot)): (usize, &Identified)| Some((index, recorded(plot)?.exclusion(*id)?.to_owned()));
            Column {
                name: name.clone(),
                values: plots.iter().map(value).collect(),
                is_of_layout: *is_of_layout,
                is_ingredient: ingredients.contains(&TraitId::new(id)),
                measure: measure.clone(),
                set_aside: plots.iter().enumerate().filter_map(excluded).collect(),
                coding: None,
            }
        };
        Some(Harvest {
            columns: self.traits.iter().enumerate().map(column).collect(),
            listed: self.list.as_deref().map(listed::labels).unwrap_or_default(),
            ..self.unharvested()
        })
    }

    /// The sites that keep the layout of an older file's harvest, with its values.
    pub fn sites_as_harvested(&self) -> impl Iterator<Item = &Arc<Site>> {
        let is_kept = |site: &&Arc<Site>| *site.origin.before_edits() == Origin::AsHarvested && site.has_values();
        self.sites.iter().filter(is_kept)
    }

    fn trait_called(&self, name: &str) -> Result<TraitId, ChangeError> {
        let id = self.traits.iter().position(|known| known.name == name);
        id.map(TraitId::new).ok_or(ChangeError::Overtaken)
    }

    /// With values excluded for a `reason`, or with none brought back. `plots` count as in [`Self::harvest`].
    pub(super) fn with_exclusion(
        &self,
        trait_name: &str,
        plots: &[usize],
        reason: Option<&str>,
    ) -> Result<Self, ChangeError> {
        let (id, all) = (self.trait_called(trait_name)?, self.identified_plots());
        // A derived value is set aside with its weight, and comes back with all that it is made of.
        let mut sources = self.sources_of(id);
        sources.truncate(if reason.is_some() { 1 } else { sources.len() });
        let mut trial = self.clone();
        for (plot, HarvestedPlot { site, .. }) in plots.iter().filter_map(|&plot| all.get(plot)) {
            let site = trial.site_mut(SiteIndex::new(*site));
            let has_own = site.recorded(id).is_some_and(|own| *own.value(*plot) != Value::Missing);
            for &id in if has_own || sources.is_empty() {
                std::slice::from_ref(&id)
            } else {
                &sources
            } {
                site.record(id, |recorded| recorded.exclude(*plot, reason));
            }
        }
        Ok(trial)
    }

    /// With a trait's numbers at a `site` multiplied by `factor`; and if it is derived, the weights that it is made of.
    pub(super) fn rescaled(&self, trait_name: &str, site: SiteIndex, factor: f64) -> Result<Self, ChangeError> {
        let id = self.trait_called(trait_name)?;
        Ok(self.with_sites(Some(site), |_, site| {
            for &id in [id].iter().chain(self.sources_of(id).first()) {
                site.record(id, |recorded| recorded.rescale(factor));
            }
        }))
    }

    /// With the trait called `old` given a `name` and a `measure`. Whatever names it follows.
    pub(super) fn with_trait(&self, old: &str, name: &str, measure: &Measure) -> Result<Self, ChangeError> {
        let id = self.trait_called(old)?.index();
        let is_taken = |known: &Trait| known.name != old && known.name.to_lowercase() == name.to_lowercase();
        if name != old && self.traits.iter().any(is_taken) {
            return Err(ChangeError::NameInUse(name.to_owned()));
        } else if name != old && self.traits[id].is_planned {
            planning::check_name(name)?;
        }
        let mut trial = self.clone();
        let known = &mut Arc::make_mut(&mut trial.traits)[id];
        (known.name, known.measure) = (name.to_owned(), measure.clone());
        trial.analysis.rename_column(old, name);
        Arc::make_mut(&mut trial.selection).rename_column(old, name);
        for formula in Arc::make_mut(&mut trial.traits)
            .iter_mut()
            .filter_map(|known| known.formula.as_mut())
        {
            formula.rename_source(old, name);
            if formula.weight == name && !measure.unit.is_empty() && measure.unit != self.traits[id].measure.unit {
                formula.unit =
                    WeightUnit::of(&measure.unit).ok_or_else(|| ChangeError::NoWeightUnit(name.to_owned()))?;
            }
        }
        Arc::make_mut(&mut trial.kinship).rename_column(old, name);
        Ok(trial)
    }

    /// With nothing of its harvest. What was settled before that stays: the planned traits, and ranking only sown lines.
    pub(super) fn without_values(&self) -> Self {
        let ranked = Some(self.analysis.ranked.clone()).filter(|ranked| *ranked == RankedLines::Sown);
        Self {
            traits: Arc::new(self.traits.iter().filter(|known| known.is_planned).cloned().collect()),
            analysis: Request {
                ranked: ranked.unwrap_or_default(),
                ..Request::default()
            },
            ..self.with_sites(None, |_, site| site.drop_values())
        }
    }
}
