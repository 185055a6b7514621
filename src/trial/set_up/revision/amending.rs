//! Making the changes to a list's rows in the sites themselves: plots are added or emptied, and no other moves.

use super::StandingSites;
use super::reading::RowFinder;
use crate::blocks::design::{Design, Entry, Kind};
use crate::trial::site::Destination;
use crate::trial::{BlockIndex, Coverage, Draft, ListedEntry, Obstacle, PlanError, SiteEntry, SiteIndex, Trial};
use std::cmp::Reverse;

/// Each plot that is added costs a pass over its site, and the set-up is worked out at every keystroke.
const MOST_ADDED: usize = 500;

impl Draft {
    /// The `standing` trial, with the plots that the list now gives each entry whose row has changed.
    pub(in crate::trial) fn amended(&self, standing: &StandingSites) -> Result<Trial, PlanError> {
        let mut trial = standing.trial.clone();
        let asked = |row: &ListedEntry| (row.check, self.plan.listed_plots(row));
        let mut allowed = MOST_ADDED;
        for (index, row) in self.list.entries.iter().enumerate() {
            let was = standing.list.entries.get(index).map(asked);
            if was == Some(asked(row)) {
                continue;
            }
            let entry = Entry {
                name: row.name.clone(),
                kind: if row.check { Kind::Check } else { Kind::Test },
            };
            if was.is_some_and(|(check, plots)| check != row.check && plots > 0) {
                trial = trial.with_kind(&entry.name, entry.kind);
            }
            for site in self.sites_of_row(index, &entry, &trial)? {
                let blocks = (0..trial[site].design().blocks().len()).map(|block| Some(BlockIndex::new(block)));
                let places = match row.check && self.plan.checks_per_block {
                    true => blocks.collect(),
                    false => vec![None],
                };
                for block in places {
                    set_plots(&mut trial, site, &entry, block, asked(row).1 as usize, &mut allowed)?;
                }
            }
        }
        if self.plan.filler != standing.plan.filler {
            trial = with_filler(
                trial,
                &standing.plan.filler_name(&standing.list),
                &self.plan.filler_name(&self.list),
            );
        }
        Ok(trial)
    }

    /// The sites of `trial` that the list's `row` is for: those that have its `entry`, or else those that it is to go to.
    fn sites_of_row(&self, row: usize, entry: &Entry, trial: &Trial) -> Result<Vec<SiteIndex>, PlanError> {
        let finder = RowFinder::of(&self.list);
        let sites = self.plan.sites.iter().enumerate();
        let sites = sites.filter(|&(index, _)| finder.find(index, &entry.name) == Some(row));
        let mut sites: Vec<(usize, SiteIndex)> = sites
            .filter_map(|(index, plan)| Some((index, trial.index_of(plan.site?)?)))
            .collect();
        let has_it = |site: &(usize, SiteIndex)| trial[site.1].design().entries().contains(entry);
        if sites.iter().any(has_it) {
            sites.retain(has_it);
        } else if self.plan.sharing.is_sparse() {
            let line = self.tied_lines()?.swap_remove(row);
            sites.retain(|site| !line.barred.contains(&site.0));
            sites.sort_by_cached_key(|site| Reverse((line.required.contains(&site.0), trial[site.1].spare_plots())));
            sites.truncate(match self.plan.sharing.coverage {
                _ if entry.kind == Kind::Check => sites.len(),
                Coverage::Sites(count) => line.required.len().max(count as usize),
                Coverage::Fill | Coverage::Everywhere => line.required.len().max(1),
            });
        }
        Ok(sites.into_iter().map(|site| site.1).collect())
    }
}

/// Gives `entry` so many `plots` in a `block` of a `site`, or with none in the whole site. Only `allowed` more may be added.
fn set_plots(
    trial: &mut Trial,
    site: SiteIndex,
    entry: &Entry,
    block: Option<BlockIndex>,
    plots: usize,
    allowed: &mut usize,
) -> Result<(), Obstacle> {
    let design = trial[site].design();
    let found = design.entries().iter().position(|other| other == entry);
    let member: Option<SiteEntry> = found.map(|index| trial[site].entries()[index]);
    let in_block = design
        .plots()
        .filter(|(place, _)| block.is_none_or(|block| block.index() == place.block));
    let sown = in_block.filter(|(_, plot)| Some(plot.entry) == found).count();
    if sown == plots {
        return Ok(());
    }
    *allowed = allowed
        .checked_sub(plots.saturating_sub(sown))
        .ok_or(Obstacle::TooManyToAdd(MOST_ADDED))?;
    let (site, table) = trial.site_and_entries(site);
    if let Some(member) = member.filter(|_| sown > plots) {
        site.thin_out(member, block, plots, table)?;
    }
    for _ in sown..plots {
        site.add_plot(entry, block.map_or(Destination::AnyBlock, Destination::Block), table)?;
    }
    Ok(())
}

/// With the fillers that were sown with `old` sown with `new`, at each site that has no such fillers already.
fn with_filler(mut trial: Trial, old: &str, new: &str) -> Trial {
    for index in trial.site_indices() {
        let design = trial[index].design();
        let mut entries = design.entries().to_vec();
        let Some(filler) = entries
            .iter_mut()
            .find(|entry| entry.kind == Kind::Filler && entry.name == old)
        else {
            continue;
        };
        new.clone_into(&mut filler.name);
        if let Ok(design) = Design::new(entries, design.blocks().to_vec()) {
            let (site, table) = trial.site_and_entries(index);
            site.replant(&design, table);
        }
    }
    trial
}
