//! Taking in values that come with a layout of their own: a table that is a trial by itself, or an older saved file.

use super::{Named, plots_of};
use crate::blocks::design::{Block, Design, Entry, Kind, Plot};
use crate::field::Cell;
use crate::harvest::{Harvest, HarvestedPlot};
use crate::trial::{AsRead, Origin, PlotId, Site, SiteIndex, TraitId, Trial, TrialError};
use std::collections::{HashMap, HashSet};

/// The name of the site that keeps the earlier layout of the one called `name`.
pub fn as_harvested(name: &str) -> String {
    format!("{name}, as harvested")
}

/// Which of the `site`'s plots each of `plots` is; or `None` if they are not its layout.
fn identify(site: &Site, plots: &[&HarvestedPlot]) -> Option<Vec<PlotId>> {
    type Key<'a> = (&'a str, &'a str, Option<Cell>, Option<u32>);
    fn key<'a>(site: &Site, plot: &'a HarvestedPlot) -> Key<'a> {
        // A layout that came without numbers has ours, which its harvest may or may not know.
        let number = plot
            .number
            .filter(|_| site.field().is_some_and(|field| !field.came_without_numbers()));
        (&plot.block, &plot.entry, site.field().and(plot.cell), number)
    }
    let own = plots_of(0, site);
    let mut free: HashMap<Key, Vec<(PlotId, Kind)>> = HashMap::new();
    for (id, plot) in own.iter().rev() {
        free.entry(key(site, plot)).or_default().push((*id, plot.kind));
    }
    let mut ids = Vec::new();
    for plot in plots {
        let alike = free.get_mut(&key(site, plot))?;
        // A variety may be an entry in one plot of a block, and a filler in another.
        let same_kind = alike.iter().rposition(|other| other.1 == plot.kind);
        ids.push(alike.remove(same_kind.or(alike.len().checked_sub(1))?).0);
    }
    (ids.len() == own.len()).then_some(ids)
}

/// The design that `plots` make.
fn design_of(plots: &[&HarvestedPlot]) -> Result<Design, TrialError> {
    let (mut entries, mut blocks) = (Vec::new(), Vec::new());
    let (mut entry_at, mut block_at) = (HashMap::new(), HashMap::new());
    for plot in plots {
        let entry = *entry_at
            .entry((&plot.entry, plot.kind == Kind::Filler))
            .or_insert_with(|| {
                let (name, kind) = (plot.entry.clone(), plot.kind);
                entries.push(Entry { name, kind });
                entries.len() - 1
            });
        let block = *block_at.entry(&plot.block).or_insert_with(|| {
            blocks.push(Block {
                replicate: plot.replicate,
                ..Block::called(&plot.block)
            });
            blocks.len() - 1
        });
        blocks[block].plots.push(Plot::of(entry));
    }
    Ok(Design::new(entries, blocks)?)
}

impl Trial {
    /// With the values of a `harvest` whose sites are its own, in the same order.
    ///
    /// Where the two have different layouts, both are kept: the values go to a further site that has the harvest's.
    pub fn with_harvest(&self, harvest: &Harvest) -> Result<Self, TrialError> {
        harvest.check()?;
        let mut trial = self.clone();
        let traits = trial.traits_of(harvest);
        for (index, name) in harvest.sites.iter().enumerate() {
            let rows: Vec<usize> = harvest.plots_at(index).collect();
            let plots: Vec<&HarvestedPlot> = rows.iter().map(|&row| &harvest.plots[row]).collect();
            let site = SiteIndex::new(index);
            if self.site(site).is_some_and(|site| identify(site, &plots).is_some()) {
                trial.take_values(site, harvest, &rows, &traits);
            } else if harvest.has_values_at(index) {
                let site = trial.add_site_of(&trial.unused_site_name(&as_harvested(name)), &plots)?;
                trial.site_mut(site).origin = Origin::AsHarvested;
                trial.take_values(site, harvest, &rows, &traits);
            }
        }
        trial.check()?;
        Ok(trial)
    }

    /// The sites that a table, read as an `other` trial, adds to this one. It adds none unless this was read from such
    /// a table too, and the two have a trait and an entry in common.
    pub fn further_sites_in(&self, other: &Self) -> Vec<SiteIndex> {
        let traits = |trial: &Self| -> HashSet<String> {
            let traits = trial.traits.iter().filter(|known| !known.is_of_layout);
            traits.map(|known| known.name.to_lowercase()).collect()
        };
        let entries: HashSet<&String> = self.entries.names().iter().collect();
        let is_akin = self.has_values()
            && self
                .sites
                .iter()
                .any(|site| *site.origin.before_edits() == Origin::Loaded)
            && !traits(self).is_disjoint(&traits(other))
            && other.entries.names().iter().any(|name| entries.contains(name));
        let renamed = self.present_names(Named::Site);
        let is_new = |&site: &SiteIndex| {
            let name = other[site].name.to_lowercase();
            is_akin && !renamed.contains_key(&name) && self.sites.iter().all(|own| own.name.to_lowercase() != name)
        };
        other.site_indices().filter(is_new).collect()
    }

    /// With the `sites` of an `other` trial added, and their values.
    pub(super) fn with_sites_of(&self, other: &Self, sites: &[SiteIndex]) -> Result<Self, TrialError> {
        let mut trial = self.clone();
        trial.keep_entry_numbers();
        let mut harvest = other.harvest_as_recorded().unwrap_or_default();
        let renamed = self.present_names(Named::Trait);
        for column in &mut harvest.columns {
            if let Some(&present) = renamed.get(&column.name.to_lowercase()) {
                present.clone_into(&mut column.name);
            }
        }
        for &index in sites {
            let traits = trial.traits_of(&harvest);
            let rows: Vec<usize> = harvest.plots_at(index.index()).collect();
            let site = trial.add_copy_of(&other[index]);
            trial.take_values(site, &harvest, &rows, &traits);
        }
        trial.check()?;
        Ok(trial)
    }

    /// The trait of each column. Those that are new are added.
    fn traits_of(&mut self, harvest: &Harvest) -> Vec<TraitId> {
        let columns = harvest.columns.iter().zip(self.known_traits(&harvest.columns));
        let or_new = |(column, known): (&crate::harvest::Column, Option<TraitId>)| {
            known.unwrap_or_else(|| self.add_trait(&column.name, column.is_of_layout))
        };
        columns.map(or_new).collect()
    }

    fn unused_site_name(&self, wanted: &str) -> String {
        let taken: HashSet<&str> = self.site_names().into_iter().collect();
        let mut names = std::iter::once(wanted.to_owned()).chain((2..).map(|count| format!("{wanted} ({count})")));
        names.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
    }

    /// Adds a site that has the layout of `site`, and no values.
    fn add_copy_of(&mut self, site: &Site) -> SiteIndex {
        let mut copy = site.clone();
        copy.id = self.new_site_id();
        copy.drop_values();
        copy.replant(site.design(), std::sync::Arc::make_mut(&mut self.entries));
        self.sites.push(copy.into());
        SiteIndex::new(self.sites.len() - 1)
    }

    /// Adds a site that has these `plots`, in a field if their positions make one.
    fn add_site_of(&mut self, name: &str, plots: &[&HarvestedPlot]) -> Result<SiteIndex, TrialError> {
        let design = design_of(plots)?;
        let site = self.add_site(name, &design, Origin::Loaded);
        let mut by_block: HashMap<&str, Vec<&HarvestedPlot>> = HashMap::new();
        for &plot in plots {
            by_block.entry(&plot.block).or_default().push(plot);
        }
        let blocks = || design.blocks().iter().map(|block| by_block[block.name.as_str()].iter());
        let cells: Option<Vec<Vec<Cell>>> = blocks().map(|plots| plots.map(|plot| plot.cell).collect()).collect();
        let numbers = blocks().map(|plots| plots.map(|plot| plot.number).collect()).collect();
        // Positions that make no field stay with the plots, as they were read.
        let _ = cells.map(|cells| site.lay_out_as_given(&cells, numbers));
        Ok(SiteIndex::new(self.sites.len() - 1))
    }

    /// Records the `rows` of a `harvest` at a site that has their layout.
    fn take_values(&mut self, site: SiteIndex, harvest: &Harvest, rows: &[usize], traits: &[TraitId]) {
        let site = self.site_mut(site);
        let plots: Vec<&HarvestedPlot> = rows.iter().map(|&row| &harvest.plots[row]).collect();
        let ids = identify(site, &plots).expect("the site has the layout of these plots");
        let as_they_are = plots_of(0, site)
            .into_iter()
            .map(|(id, plot)| (id, plot.number, plot.cell));
        if as_they_are.ne(ids.iter().zip(&plots).map(|(&id, plot)| (id, plot.number, plot.cell))) {
            let (lacks_numbers, lacks_cells) = (!site.has_known_numbers(), site.field().is_none());
            let as_read = |(plot, order): (&&HarvestedPlot, u32)| AsRead {
                order,
                number: plot.number.filter(|_| lacks_numbers),
                cell: plot.cell.filter(|_| lacks_cells),
            };
            site.set_as_read(ids.iter().copied().zip(plots.iter().zip(0..).map(as_read)));
        }
        for (column, &id) in harvest.columns.iter().zip(traits) {
            site.record(id, |recorded| {
                for (&row, &plot) in rows.iter().zip(&ids) {
                    recorded.set(plot, column.values[row].clone());
                    recorded.exclude(plot, column.why_set_aside(row));
                }
            });
        }
    }
}
