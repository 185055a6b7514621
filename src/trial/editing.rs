//! Changes to a site's design, and what each does to its field. [`super::Document`] asks before one loses anything.

use super::{EntryList, Order, Trial, same_plots};
use crate::design::{Design, DesignError, Edit, Keep, Kind, Place, Plot};
use std::collections::HashMap;
use std::sync::Arc;

/// An entry as the whole trial has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marked {
    /// Its name.
    pub name: String,
    /// Its kind. A variety that is an entry and fills plots too has the entry's.
    pub kind: Kind,
    /// Its plots at all sites.
    pub plots: usize,
}

impl Trial {
    /// Whether its edits may add and drop singles, or must keep the entries that it has.
    pub fn keep(&self) -> Keep {
        if self.sketch && self.sites.len() == 1 && self.list.is_none() { Keep::BlockSizes } else { Keep::Entries }
    }

    /// After `edit` to a site. Plots that are taken away leave holes in its field, and no other plot moves.
    pub fn edited(&self, site: usize, edit: &Edit) -> Result<Self, DesignError> {
        let before = &self.sites[site].design;
        let design = before.edited(edit, self.keep())?;
        let is_removed = |place: Place, plot: Plot| match *edit {
            Edit::RemovePlot(removed) => place == removed,
            Edit::RemoveEntry(entry) => plot.entry == entry,
            _ => false,
        };
        Ok(match edit {
            Edit::Swap(..) | Edit::TogglePin(_) | Edit::UnpinAll => self.with_edit(site, design),
            Edit::RemovePlot(_) | Edit::RemoveEntry(_) if self.keep() == Keep::Entries => {
                let mut holed = self.clone();
                if let Some(field) = &mut Arc::make_mut(&mut holed.sites[site]).field {
                    let removed: Vec<Place> =
                        before.plots().filter(|&(at, plot)| is_removed(at, plot)).map(|it| it.0).collect();
                    for Place { block, plot } in removed.into_iter().rev() {
                        field.cells[block].remove(plot);
                        field.numbers[block].remove(plot);
                    }
                }
                holed.with_edit(site, design)
            }
            _ => self.replanted(site, design),
        })
    }

    /// After a change to which entries are in which blocks. In a field, each plot that stays in its block stays put.
    pub fn replanted(&self, site: usize, design: Design) -> Self {
        let before = &self.sites[site];
        self.with_edit(site, if before.field.is_some() { design.aligned_with(&before.design) } else { design })
    }

    /// With each plot of `design` where the plot at its place lay, if the field still fits.
    pub fn with_edit(&self, site: usize, design: Design) -> Self {
        self.with_sites(Some(site), |_, site| {
            site.field = site.field.take().filter(|field| field.fits(&design));
            if let Some(field) = &mut site.field {
                field.edited |= !same_plots(&site.design, &design);
            }
            site.design = design.clone();
        })
    }

    /// After a search or a construction: a new design, made as `origin` says.
    ///
    /// The field keeps its shape and numbers if it still fits, but must be randomised before it can be exported.
    pub fn with_design(&self, site: usize, design: Design, origin: &str) -> Self {
        self.with_sites(Some(site), |_, site| {
            site.field = site.field.take().filter(|field| field.fits(&design));
            if let Some(field) = site.field.as_mut().filter(|_| !same_plots(&site.design, &design)) {
                (field.order, field.edited) = (Order::Unrandomised, false);
            }
            (site.design, site.origin) = (design.clone(), origin.to_owned());
        })
    }

    /// With the entry called `name` made a `kind`, at every site and in the list. No plot moves.
    pub fn with_kind(&self, name: &str, kind: Kind) -> Self {
        let mut trial = self.clone();
        for site in trial.sites.iter_mut().filter(|site| site.design.entries().iter().any(|it| it.name == name)) {
            Arc::make_mut(site).design = site.design.with_kind(name, kind);
        }
        let counts_in_each_block = self.plan.as_ref().is_some_and(|plan| plan.checks_per_block);
        let rows = trial.list.iter_mut().flat_map(|list| &mut Arc::<EntryList>::make_mut(list).entries);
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

    /// Every entry, those with the most plots first: a check or a filler that is not marked is likely among those.
    pub fn marked(&self) -> Vec<Marked> {
        let (mut entries, mut index) = (Vec::<Marked>::new(), HashMap::new());
        for site in &self.sites {
            for (entry, plots) in site.design.entries().iter().zip(site.design.replications()) {
                let at = *index.entry(&entry.name).or_insert(entries.len());
                if at == entries.len() {
                    entries.push(Marked { name: entry.name.clone(), kind: entry.kind, plots: 0 });
                }
                entries[at].plots += plots;
                if entries[at].kind == Kind::Filler {
                    entries[at].kind = entry.kind;
                }
            }
        }
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.plots));
        entries
    }
}
