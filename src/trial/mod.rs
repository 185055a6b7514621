//! A whole trial: its entry list, its sites, and each site's design and field.

mod field;
mod list;
pub mod tasks;

pub use field::{Cell, Field};
pub use list::{EntryList, ListedEntry};

use crate::design::Design;
use crate::limits::Limit;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Everything that a user saves. Cloning is cheap: the large parts are shared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    /// What the user calls it.
    pub name: String,
    /// The seed of the randomisation.
    pub seed: u32,
    /// The user's own list, if the trial began with one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub list: Option<Arc<EntryList>>,
    /// At least one site.
    pub sites: Vec<Arc<Site>>,
    /// Whether a field book of this layout has been exported, so that it may be in the ground.
    #[serde(default)]
    pub exported: bool,
}

/// One place where the trial is grown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    /// What the user calls it.
    pub name: String,
    /// Which entries are in which block.
    pub design: Design,
    /// How the design was made, in words.
    #[serde(default)]
    pub origin: String,
    /// Where the plots lie, once that is settled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<Field>,
}

impl Trial {
    /// A trial at one site, with no field yet.
    pub fn of_design(name: &str, design: Design, origin: &str) -> Self {
        let site = Site { name: "Site 1".to_owned(), design, origin: origin.to_owned(), field: None };
        Self { name: name.to_owned(), seed: 1, list: None, sites: vec![Arc::new(site)], exported: false }
    }

    /// Says what is wrong with a trial that came from outside.
    pub fn check(&self) -> Result<(), String> {
        let plots = self.sites.iter().map(|site| site.design.plot_count() as u64).sum();
        Limit::Sites.check(self.sites.len() as u64).and(Limit::Plots.check(plots)).map_err(|e| e.to_string())?;
        if self.sites.is_empty() {
            return Err("A trial needs at least one site.".to_owned());
        }
        match self.sites.iter().find(|site| site.field.as_ref().is_some_and(|field| !field.fits(&site.design))) {
            Some(site) => Err(format!("The field of site “{}” does not match its blocks.", site.name)),
            None => Ok(()),
        }
    }

    /// After an edit by hand: the plots that were not touched stay where they lie, if the field still fits.
    pub fn with_edit(&self, site: usize, design: Design) -> Self {
        let mut trial = self.clone();
        let site = Arc::make_mut(&mut trial.sites[site]);
        site.field = site.field.take().filter(|field| field.fits(&design));
        site.design = design;
        trial
    }

    /// After a search or a construction: a new design, made as `origin` says.
    pub fn with_design(&self, site: usize, design: Design, origin: &str) -> Self {
        let mut trial = self.with_edit(site, design);
        Arc::make_mut(&mut trial.sites[site]).origin = origin.to_owned();
        trial
    }

    /// Whether `other` puts every entry in the same plot, under the same number.
    pub fn same_layout(&self, other: &Self) -> bool {
        fn names(site: &Site) -> impl Iterator<Item = (usize, &str)> {
            site.design.plots().map(|(place, plot)| (place.block, site.design.entries()[plot.entry].name.as_str()))
        }
        let same =
            |(a, b): (&Arc<Site>, &Arc<Site>)| Arc::ptr_eq(a, b) || (a.field == b.field && names(a).eq(names(b)));
        self.sites.len() == other.sites.len() && self.sites.iter().zip(&other.sites).all(same)
    }
}
