//! A whole trial: its entry list, its sites, and each site's design and field.
//!
//! A list and a [`Plan`] make a [`Draft`]. Its [`Outline`] settles who is planted where and in what blocks; each
//! site is then dealt, searched, laid out and randomised. A [`Book`] and a [`Map`] are what is read off the result.

mod apart;
mod audit;
mod book;
mod deal;
mod document;
mod editing;
mod field;
mod figures;
mod fit;
mod ground;
mod list;
mod loss;
mod map;
mod numbering;
mod outline;
mod plan;
mod problem;
mod randomise;
mod roster;
mod rotation;
mod site;
pub mod tasks;

#[cfg(test)]
pub mod examples;
#[cfg(test)]
mod tests;

pub use audit::{Case, Fault, Finding, likely_checks, much_replicated};
pub use book::{Book, Line, SiteBook, slug};
pub use document::{Document, Intent, Replaced, Step};
pub use editing::Marked;
pub use field::{Cell, Field, Order, Randomisation};
pub use figures::{Figures, balance};
pub use fit::Fit;
pub use ground::{Ground, Lie, Shape, describe_field};
pub use list::{EntryList, ListedEntry};
pub use map::{Map, MapPlot, Role};
pub use numbering::{Corner, Numbering};
pub use outline::{Outline, SiteOutline};
pub use plan::{Doubling, Draft, Plan, Room, SitePlan, Spare};
pub use problem::{Problem, Remedy};
pub use site::Site;

use crate::design::Design;
use crate::limits::Limit;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Everything that a user saves. Cloning is cheap: the large parts are shared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    /// What the user calls it.
    pub name: String,
    /// The seed of the latest randomisation. Each field records its own.
    pub seed: u32,
    /// The user's own list, if the trial began with one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub list: Option<Arc<EntryList>>,
    /// The choices that made the sites from that list, kept so that they can be changed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plan: Option<Arc<Plan>>,
    /// At least one site.
    pub sites: Vec<Arc<Site>>,
    /// Whether a field book of this layout has been exported, so that it may be in the ground.
    #[serde(default)]
    pub exported: bool,
    /// Whether Twinplot made its entries up, so that an edit may add and drop singles to keep the blocks' sizes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sketch: bool,
}

impl Trial {
    /// A trial at `sites`, with no list.
    pub fn of_sites(name: &str, sites: Vec<Site>) -> Self {
        let sites = sites.into_iter().map(Arc::new).collect();
        Self { name: name.to_owned(), seed: 1, list: None, plan: None, sites, exported: false, sketch: false }
    }

    /// A trial at one site, with no field yet.
    pub fn of_design(name: &str, design: Design, origin: &str) -> Self {
        Self::of_sites(name, vec![Site { name: "Site 1".to_owned(), design, origin: origin.to_owned(), field: None }])
    }

    /// The same, for a design whose entries are only numbers that Twinplot gave out.
    pub fn sketch(name: &str, design: Design, origin: &str) -> Self {
        Self { sketch: true, ..Self::of_design(name, design, origin) }
    }

    /// Says what is wrong with a trial that came from outside.
    pub fn check(&self) -> Result<(), String> {
        let plots = self.sites.iter().map(|site| site.design.plot_count() as u64).sum();
        Limit::Sites.check(self.sites.len() as u64).and(Limit::Plots.check(plots)).map_err(|e| e.to_string())?;
        if self.sites.is_empty() {
            return Err("A trial needs at least one site.".to_owned());
        }
        for (index, site) in self.sites.iter().enumerate() {
            if self.sites[..index].iter().any(|other| other.name == site.name) {
                return Err(format!("Two sites are called “{}”.", site.name));
            }
            let Some(field) = &site.field else { continue };
            if !field.fits(&site.design) {
                return Err(format!("The field of site “{}” does not match its blocks.", site.name));
            }
            field.check().map_err(|why| format!("The field of site “{}” is faulty. {why}", site.name))?;
        }
        self.list.as_deref().map_or(Ok(()), EntryList::check)?;
        self.plan.as_deref().map_or(Ok(()), Plan::check)
    }

    /// With `change` made to one site, or to all. It is given each site's index.
    pub fn with_sites(&self, only: Option<usize>, mut change: impl FnMut(usize, &mut Site)) -> Self {
        let mut trial = self.clone();
        for (index, site) in trial.sites.iter_mut().enumerate().filter(|(index, _)| only.is_none_or(|it| it == *index))
        {
            change(index, Arc::make_mut(site));
        }
        trial
    }

    /// With one site randomised, or each on its own.
    pub fn randomised(&self, only: Option<usize>, how: Randomisation) -> Self {
        Self { seed: how.seed, ..self.with_sites(only, |index, site| site.randomise(index, how)) }
    }

    /// With `site` laid out on `ground`, and randomised as `how` says or else left in its order.
    ///
    /// With `others`, the same is done to every site that has no field, in a field of its own size if need be.
    pub fn placed(&self, site: usize, ground: Ground, others: bool, how: Option<Randomisation>) -> Self {
        let mut trial = self.clone();
        for index in
            (0..self.sites.len()).filter(|&index| index == site || (others && self.sites[index].field.is_none()))
        {
            let placed = Arc::make_mut(&mut trial.sites[index]);
            let sizes = placed.design.block_sizes();
            let fit = |ground| Fit { blocks: sizes.len() as u32, ground };
            let own = fit(ground).nearest(Ground::for_blocks(&sizes).into_iter().map(fit));
            let alike = sizes == self.sites[site].design.block_sizes();
            placed.lay_out(own.filter(|_| !alike).map_or(ground, |own| own.ground));
            match how {
                Some(how) => placed.randomise(index, how),
                None => placed.keep_order(),
            }
        }
        Self { seed: how.map_or(self.seed, |how| how.seed), ..trial }
    }

    /// With `site` on other `ground`. Twins are parted again for their new neighbours, unless that would undo a swap.
    pub fn reshaped(&self, site: usize, ground: Ground) -> Self {
        self.with_sites(Some(site), |index, site| {
            site.lay_out(ground);
            if let Some(how) = site.field.as_ref().filter(|field| !field.edited).and_then(Field::randomisation) {
                site.randomise(index, how);
            }
        })
    }

    /// Whether `other` puts every entry in the same plot, under the same number.
    pub fn same_layout(&self, other: &Self) -> bool {
        let same_ground = |a: &Site, b: &Site| match (&a.field, &b.field) {
            (Some(a), Some(b)) => a.cells == b.cells && a.numbers == b.numbers,
            (a, b) => a == b,
        };
        let same = |(a, b): (&Arc<Site>, &Arc<Site>)| {
            Arc::ptr_eq(a, b) || (same_ground(a, b) && same_plots(&a.design, &b.design))
        };
        self.sites.len() == other.sites.len() && self.sites.iter().zip(&other.sites).all(same)
    }
}

/// Whether two designs have the same names in the same places.
fn same_plots(first: &Design, second: &Design) -> bool {
    fn names(design: &Design) -> impl Iterator<Item = (usize, &str)> {
        design.plots().map(|(place, plot)| (place.block, design.entries()[plot.entry].name.as_str()))
    }
    names(first).eq(names(second))
}
