//! Changes to a site's design, and what each does to its field. The document asks before one loses anything.

use super::{ChangeError, DesignChange};
use crate::blocks::design::{Design, DesignError, Edit, Entry, Keep, Kind, Plot};
use crate::blocks::search::transplant;
use crate::numeric::order;
use crate::trial::site::Destination;
use crate::trial::{BlockIndex, EntryList, EntryTable, Order, Origin, Site, SiteIndex, Trial};
use std::collections::HashMap;
use std::sync::Arc;

impl Trial {
    /// Whether its edits may add and drop singles, or must keep the entries that it has.
    pub fn keep(&self) -> Keep {
        if self.sketch && self.sites.len() == 1 && self.list.is_none() {
            Keep::BlockSizes
        } else {
            Keep::Entries
        }
    }

    pub(super) fn with_design_change(&self, site: SiteIndex, change: &DesignChange) -> Result<Self, ChangeError> {
        Ok(match change {
            DesignChange::Edit(edit) => self.edited(site, edit)?,
            DesignChange::Repair(design) => self.replanted(site, design.clone()),
            DesignChange::Found(design, origin) => self.with_design(site, design.clone(), origin.clone()),
            DesignChange::Pattern(model, origin) => {
                // It replaces a sketch. Real entries take its pattern.
                let design = match self.keep() {
                    Keep::BlockSizes => model.clone(),
                    Keep::Entries => transplant(self[site].design(), model).ok_or(ChangeError::PatternDoesNotFit)?,
                };
                self.with_design(site, design, origin.clone())
            }
        })
    }

    /// After `edit` to a site. In a field, a plot that loses its entry stays there, empty; a new one takes spare
    /// ground; and no other plot moves.
    pub(in crate::trial) fn edited(&self, site: SiteIndex, edit: &Edit) -> Result<Self, DesignError> {
        let design = self[site].design().edited(edit, self.keep())?;
        let mut trial = self.clone();
        let has_field = self[site].field().is_some();
        match (edit, self.keep()) {
            (&Edit::AddPlot { entry, block }, Keep::Entries) if has_field => {
                let block = Destination::Block(BlockIndex::new(block));
                let (sown, table) = trial.site_and_entries(site);
                sown.add_plot(&design.entries()[entry], block, table)?;
                return Ok(trial);
            }
            (Edit::AddBlock, keep) if has_field => {
                let block = &design.blocks()[design.blocks().len() - 1];
                let entries = block.plots.iter().map(|plot| design.entries()[plot.entry].clone());
                let entries = match keep {
                    Keep::BlockSizes => entries.collect(),
                    Keep::Entries => self.entries_for_a_further_block(site),
                };
                let (sown, table) = trial.site_and_entries(site);
                sown.add_block(&block.name, &entries, table)?;
                return Ok(trial);
            }
            (Edit::Swap(..) | Edit::TogglePin(_) | Edit::UnpinAll, _) => {}
            (&Edit::RemovePlot(removed), Keep::Entries) => {
                trial.site_mut(site).clear_plots(|place, _| place == removed)
            }
            (&Edit::RemoveEntry(entry), Keep::Entries) => {
                trial.site_mut(site).clear_plots(|_, plot| plot.entry == entry)
            }
            // Singles come and go, and the pattern is still the one that was found or built.
            (Edit::Resize(_), _) => {
                let mut trial = self.replanted(site, design);
                trial.site_mut(site).origin = self[site].origin.clone();
                return Ok(trial);
            }
            _ => return Ok(self.replanted(site, design)),
        }
        trial.sow_by_hand(site, &design);
        Ok(trial)
    }

    /// A block as large as a site's last, which takes no plot from another: it has that block's checks, and second
    /// plots of singles that have the seed, from each block in turn.
    fn entries_for_a_further_block(&self, site: SiteIndex) -> Vec<Entry> {
        let design = self[site].design();
        let (entries, replications) = (design.entries(), design.replications());
        let (stocks, sown) = (
            self.stocks(),
            HashMap::<&str, usize>::from_iter(self.plots_of_varieties()),
        );
        let has_seed = |name: &str| {
            stocks
                .as_ref()
                .and_then(|it| it.sowable(name))
                .is_none_or(|it| it > sown[name])
        };
        let can_be_doubled = |entry: usize| {
            entries[entry].kind == Kind::Test && replications[entry] == 1 && has_seed(&entries[entry].name)
        };
        let mut singles = Vec::new();
        for block in design.blocks() {
            singles.extend(
                block
                    .plots
                    .iter()
                    .map(|plot| plot.entry)
                    .filter(|&entry| can_be_doubled(entry))
                    .enumerate(),
            );
        }
        order::sort_by_key(&mut singles, |&(turn, _)| turn);
        let mut singles = singles.into_iter().map(|(_, entry)| entry);
        let last = design.blocks().last().into_iter().flat_map(|block| &block.plots);
        let like = |plot: &Plot| match entries[plot.entry].kind {
            Kind::Check => Some(plot.entry),
            Kind::Test | Kind::Filler => singles.next(),
        };
        last.filter_map(like).map(|entry| entries[entry].clone()).collect()
    }

    /// A site to be changed, with the table that its entries are in. Their numbers are safe.
    pub(in crate::trial) fn site_and_entries(&mut self, site: SiteIndex) -> (&mut Site, &mut EntryTable) {
        self.keep_entry_numbers();
        (
            Arc::make_mut(&mut self.sites[site.index()]),
            Arc::make_mut(&mut self.entries),
        )
    }

    /// After a change to which entries are in which blocks. In a field, each plot that stays in its block stays put.
    ///
    /// The user has not said what each plot truly holds, so the site's values go.
    pub(in crate::trial) fn replanted(&self, site: SiteIndex, design: Design) -> Self {
        let before = &self[site];
        let design = match before.field() {
            Some(_) => design.aligned_with(before.design()),
            None => design,
        };
        let mut trial = self.with_edit(site, design);
        if !before.design().has_same_plots(trial[site].design()) {
            trial.site_mut(site).drop_values();
        }
        trial
    }

    /// With each plot of `design` where the plot at its place lay, if the field still fits. A plot's values
    /// count for its new entry.
    pub(in crate::trial) fn with_edit(&self, site: SiteIndex, design: Design) -> Self {
        let mut trial = self.clone();
        trial.sow_by_hand(site, &design);
        trial
    }

    /// After a search or a construction: a new design, from `origin`.
    ///
    /// The field keeps its shape and numbers if it still fits, but must be randomised before it can be exported.
    pub(in crate::trial) fn with_design(&self, site: SiteIndex, design: Design, origin: Origin) -> Self {
        let mut trial = self.clone();
        trial.sow(site, &design);
        let sown = trial.site_mut(site);
        sown.origin = origin;
        if !self[site].design().has_same_plots(&design) {
            sown.set_order(Order::Unrandomised);
        }
        trial
    }

    fn sow_by_hand(&mut self, site: SiteIndex, design: &Design) {
        if self[site].field().is_some() && !self[site].design().has_same_plots(design) {
            self.site_mut(site).mark_edited();
        }
        if !self[site].origin.is_edited() && !self[site].design().has_same_blocks(design) {
            let sown = self.site_mut(site);
            sown.origin = sown.origin.edited();
        }
        self.sow(site, design);
    }

    /// Sows `design` at a site, and keeps the table of entries in step.
    fn sow(&mut self, site: SiteIndex, design: &Design) {
        if design.has_same_entries(self[site].design()) {
            self.site_mut(site).rearrange(design);
        } else {
            if self.keep() == Keep::BlockSizes && self[site].field().is_none() {
                self.entries = Arc::default();
            }
            let (site, table) = self.site_and_entries(site);
            site.replant(design, table);
        }
    }

    /// With the entry called `name` made a `kind`, at every site and in the list. No plot moves.
    pub(in crate::trial) fn with_kind(&self, name: &str, kind: Kind) -> Self {
        let mut trial = self.clone();
        let entry = self.entries.find(name);
        for site in self.site_indices() {
            if self[site].entries().iter().any(|member| Some(member.entry) == entry) {
                trial.sow(site, &self[site].design().with_kind(name, kind));
            }
        }
        let counts_in_each_block = self.plan.as_ref().is_some_and(|plan| plan.checks_per_block);
        let rows = trial
            .list
            .iter_mut()
            .flat_map(|list| &mut Arc::<EntryList>::make_mut(list).entries);
        for row in rows.filter(|row| row.name == name) {
            let is_recounted = counts_in_each_block && row.check != (kind == Kind::Check);
            row.check = kind == Kind::Check;
            row.replications = match kind {
                Kind::Filler => Some(0),
                _ => row.replications.filter(|&plots| plots > 0 && !is_recounted),
            };
        }
        trial
    }
}
