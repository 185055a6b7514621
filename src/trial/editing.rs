//! Changes to a site's design, and what each does to its field. [`super::Document`] asks before one loses anything.

use super::{EntryList, Order, Origin, SiteIndex, Trial};
use crate::blocks::design::{Design, DesignError, Edit, Keep, Kind};
use crate::blocks::search::transplant;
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

    /// After `edit` to a site. In a field, a plot that loses its entry stays there, empty, and no other plot moves.
    pub fn edited(&self, site: SiteIndex, edit: &Edit) -> Result<Self, DesignError> {
        let design = self[site].design().edited(edit, self.keep())?;
        let mut trial = self.clone();
        match (edit, self.keep()) {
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

    /// After a change to which entries are in which blocks. In a field, each plot that stays in its block stays put.
    ///
    /// The user has not said what each plot truly holds, so the site's values go.
    pub fn replanted(&self, site: SiteIndex, design: Design) -> Self {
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
    pub fn with_edit(&self, site: SiteIndex, design: Design) -> Self {
        let mut trial = self.clone();
        trial.sow_by_hand(site, &design);
        trial
    }

    /// After a search or a construction: a new design, from `origin`.
    ///
    /// The field keeps its shape and numbers if it still fits, but must be randomised before it can be exported.
    pub fn with_design(&self, site: SiteIndex, design: Design, origin: Origin) -> Self {
        let mut trial = self.clone();
        trial.sow(site, &design);
        let sown = trial.site_mut(site);
        sown.origin = origin;
        if !self[site].design().has_same_plots(&design) {
            sown.set_order(Order::Unrandomised);
        }
        trial
    }

    /// With a `model` design that has entries of its own. It replaces a sketch. Real entries take its pattern, unless
    /// they or their pins do not fit it.
    pub fn with_pattern(&self, site: SiteIndex, model: &Design, origin: Origin) -> Option<Self> {
        let design = match self.keep() {
            Keep::BlockSizes => model.clone(),
            Keep::Entries => transplant(self[site].design(), model)?,
        };
        Some(self.with_design(site, design, origin))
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
            if !self.sketch {
                self.keep_entry_numbers(&self.clone());
            }
            Arc::make_mut(&mut self.sites[site.index()]).replant(design, Arc::make_mut(&mut self.entries));
            self.tidy_entries();
        }
    }

    /// With the entry called `name` made a `kind`, at every site and in the list. No plot moves.
    pub fn with_kind(&self, name: &str, kind: Kind) -> Self {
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
