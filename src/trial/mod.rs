//! A whole trial: one table of entries, and sites whose plots point into it. `docs/architecture.md` draws it.
//!
//! A list and a [`Plan`] make a [`Draft`]. Its [`ResolvedPlan`] settles who is planted where and in what blocks; each
//! site is then allocated, searched, laid out and randomised. A [`Book`] and a [`Map`] are read off the result.

mod arranging;
mod audit;
mod block_layout;
mod book;
mod building;
mod comparison;
mod document;
mod editing;
mod entries;
mod entry_numbers;
mod error;
mod everywhere;
mod figures;
mod index;
mod initial_allocation;
mod list;
mod loss;
mod map;
mod name_template;
mod origin;
mod overview;
mod placing;
mod plan;
mod plan_error;
mod plot_names;
mod replacing;
mod resolved_plan;
mod resolved_site;
mod revising;
mod roster;
mod rotation;
mod shared_lines;
mod sharing;
mod sharing_out;
mod site;
mod stock;
mod values;

#[cfg(test)]
pub mod examples;
#[cfg(test)]
mod sharing_tests;
#[cfg(test)]
mod tests;

pub use audit::{Case, Fault, Finding, likely_checks, much_replicated};
pub use block_layout::BlockLayout;
pub use book::{Book, BookError, Line, SiteBook};
pub use building::Prospect;
pub use comparison::{Alternative, Outlook, Question};
pub use document::{Document, Intent, Replaced, Step};
pub use entries::{EntryTable, Marked, SiteEntry};
pub use error::TrialError;
pub use figures::Figures;
pub use index::{BlockIndex, EntryIndex, PlotId, SiteIndex, TraitId};
pub use list::{EntryList, ListedEntry};
pub use map::{Map, MapPlot, PlotSize, Role};
pub use name_template::{NameTemplate, TemplateError};
pub use origin::Origin;
pub use overview::Overview;
pub use plan::{Doubling, Draft, Plan, Room, SitePlan, Spare};
pub use plan_error::{Obstacle, PlanError, Remedy};
pub use plot_names::{Stem, slug};
pub use replacing::Replacement;
pub use resolved_plan::ResolvedPlan;
pub use resolved_site::ResolvedSite;
pub use revising::{ChosenBlocks, EarlierBlocks, Kept};
pub use sharing::{Coverage, Sharing, Tie, TieRule};
pub use site::{Arrangement, AsRead, Content, Field, Order, Recorded, Site, SitePlot};
pub use stock::Shortfall;
pub use values::{Blanks, Doubt, Joined, NotThisTrial, Observations, RowKey, Trait, TraitChange};

use crate::blocks::design::Design;
use crate::field::{Cell, Numbering};
use crate::harvest::Request;
use crate::limits::Limit;
use crate::sites::Incidence;
use crate::words::counted;
use std::collections::BTreeMap;
use std::ops::Index;
use std::sync::Arc;

/// Everything that a user saves. Cloning is cheap: the large parts are shared.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    /// What the user calls it.
    pub name: String,
    /// The seed of the latest randomisation. Each field records its own.
    pub seed: u32,
    /// The user's own list as it was read, if the trial began with one.
    pub list: Option<Arc<EntryList>>,
    /// The choices that made the sites from that list, kept so that they can be changed.
    pub plan: Option<Arc<Plan>>,
    /// Whether a field book of this layout has been exported, so that it may be in the ground.
    pub exported: bool,
    /// Whether Twinplot made its entries up, so that an edit may add and drop singles to keep the blocks' sizes.
    pub sketch: bool,
    /// A plot's size, if the user has given it. Only the map uses it.
    pub plot_size: Option<PlotSize>,
    /// How its plots are named.
    pub plot_names: NameTemplate,
    /// The walk in which its plots are harvested, if that is not the order of their numbers.
    pub harvest_order: Option<Numbering>,
    /// The trait and the model that its harvest is ranked by.
    pub analysis: Request,
    traits: Arc<Vec<Trait>>,
    entries: Arc<EntryTable>,
    given_numbers: Arc<BTreeMap<String, u64>>,
    sites: Vec<Arc<Site>>,
}

impl Index<SiteIndex> for Trial {
    type Output = Arc<Site>;

    fn index(&self, site: SiteIndex) -> &Arc<Site> {
        &self.sites[site.index()]
    }
}

impl Trial {
    /// A trial with no list, and as yet no site. It needs at least one.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            seed: 1,
            list: None,
            plan: None,
            exported: false,
            sketch: false,
            plot_size: None,
            plot_names: NameTemplate::default(),
            harvest_order: None,
            analysis: Request::default(),
            traits: Arc::default(),
            entries: Arc::default(),
            given_numbers: Arc::default(),
            sites: Vec::new(),
        }
    }

    /// A trial at one site, with no field yet.
    pub fn of_design(name: &str, design: Design, origin: Origin) -> Self {
        let mut trial = Self::new(name);
        trial.add_site("Site 1", &design, origin);
        trial
    }

    /// The same, for a design whose entries are only numbers that Twinplot gave out.
    pub fn sketch(name: &str, design: Design, origin: Origin) -> Self {
        Self {
            sketch: true,
            ..Self::of_design(name, design, origin)
        }
    }

    /// Adds a site that has `design` and no field, and hands it over to be laid out.
    pub fn add_site(&mut self, name: &str, design: &Design, origin: Origin) -> &mut Site {
        let site = Site::new(name, design, origin, Arc::make_mut(&mut self.entries));
        Arc::make_mut(self.sites.push_mut(Arc::new(site)))
    }

    /// What is sown at any site.
    pub fn entries(&self) -> &EntryTable {
        &self.entries
    }

    /// Its sites.
    pub fn sites(&self) -> &[Arc<Site>] {
        &self.sites
    }

    /// The index of each.
    pub fn site_indices(&self) -> impl Iterator<Item = SiteIndex> + use<> {
        (0..self.sites.len()).map(SiteIndex::new)
    }

    /// A site, if the trial has so many.
    pub fn site(&self, site: SiteIndex) -> Option<&Arc<Site>> {
        self.sites.get(site.index())
    }

    /// The sown plots at all sites.
    pub fn plot_count(&self) -> usize {
        self.sites.iter().map(|site| site.design().plot_count()).sum()
    }

    /// The blocks at all sites.
    pub fn block_count(&self) -> usize {
        self.sites.iter().map(|site| site.design().blocks().len()).sum()
    }

    /// Whether every site's blocks are linked, so that all its entries can be compared.
    pub fn is_designed(&self) -> bool {
        self.sites.iter().all(|site| site.design().groups().len() == 1)
    }

    /// Whether every site has a field that is ready to be planted.
    pub fn is_mapped(&self) -> bool {
        self.sites.iter().all(|site| site.ready_field().is_some())
    }

    /// Its sites as one design.
    pub fn incidence(&self) -> Incidence {
        Incidence::of(self.sites.iter().map(|site| site.design()))
    }

    /// The names of its sites.
    pub fn site_names(&self) -> Vec<&str> {
        self.sites.iter().map(|site| site.name.as_str()).collect()
    }

    /// "47 entries, 60 plots in 6 blocks", with the sites if there are several.
    pub fn describe_size(&self) -> String {
        let entries = counted(
            self.compared_entries()
                .into_iter()
                .filter(|&is_compared| is_compared)
                .count(),
            "entry",
        );
        let blocks = self.sites.iter().map(|site| site.design().blocks_in_use());
        let blocks = counted(blocks.sum(), "block");
        let sites = if self.sites.len() > 1 {
            format!(" at {} sites", self.sites.len())
        } else {
            String::new()
        };
        format!("{entries}, {} in {blocks}{sites}", counted(self.plot_count(), "plot"))
    }

    /// Says what is wrong with a trial that came from outside.
    pub fn check(&self) -> Result<(), TrialError> {
        Limit::Sites.check(self.sites.len() as u64)?;
        Limit::Plots.check(self.sites.iter().map(|site| site.plots().len() as u64).sum())?;
        if self.sites.is_empty() {
            return Err(TrialError::NoSites);
        }
        for (index, site) in self.sites.iter().enumerate() {
            if self.sites[..index].iter().any(|other| other.name == site.name) {
                return Err(TrialError::SameSiteName(site.name.clone()));
            }
            if !site.has_sound_plots() {
                return Err(TrialError::Plots {
                    site: site.name.clone(),
                });
            }
            site.check_field().map_err(|cause| TrialError::Field {
                site: site.name.clone(),
                cause,
            })?;
        }
        self.plot_size.map_or(Ok(()), PlotSize::check)?;
        Limit::HarvestCells.check(self.plot_count() as u64 * self.traits.len() as u64)?;
        self.list.as_deref().map_or(Ok(()), EntryList::check)?;
        Ok(self.plan.as_deref().map_or(Ok(()), Plan::check)?)
    }

    /// What its guards are sown with.
    pub fn guard_variety(&self) -> &str {
        self.plan
            .as_ref()
            .and_then(|plan| plan.filler.as_deref())
            .unwrap_or("Guard")
    }

    /// Under another name.
    pub fn renamed(&self, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..self.clone()
        }
    }

    /// Whether it has a season behind it, which a copy may keep or leave: a field book or a harvest.
    pub fn has_season(&self) -> bool {
        self.exported || self.has_values() || self.sites.iter().any(|site| site.stem.is_some())
    }

    /// A copy of all of it.
    pub fn backup(&self) -> Self {
        let kind = if self.has_season() { "backup" } else { "copy" };
        self.renamed(&format!("{} ({kind})", self.name))
    }

    /// A trial of its own with the same layout. It has no values, and its plots get their own names.
    pub fn for_next_season(&self) -> Self {
        Self {
            name: format!("{} (next season)", self.name),
            exported: false,
            ..self
                .without_values()
                .with_sites(None, |_, site| (site.stem, site.is_renumbered) = (None, false))
        }
    }

    /// With `change` made to one site, or to all.
    pub fn with_sites(&self, only: Option<SiteIndex>, mut change: impl FnMut(SiteIndex, &mut Site)) -> Self {
        let mut trial = self.clone();
        for index in self
            .site_indices()
            .filter(|&index| only.is_none_or(|only| only == index))
        {
            change(index, trial.site_mut(index));
        }
        trial
    }

    fn site_mut(&mut self, site: SiteIndex) -> &mut Site {
        Arc::make_mut(&mut self.sites[site.index()])
    }

    /// Whether `other` puts every entry in the same plot, under the same number.
    pub fn same_layout(&self, other: &Self) -> bool {
        self.sites.len() == other.sites.len() && self.sites_changed_in(other).next().is_none()
    }

    /// Its sites that `other` does not have with every entry in the same plot, under the same number.
    fn sites_changed_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Arc<Site>> {
        fn positions(site: &Site) -> impl Iterator<Item = (Cell, u32)> {
            site.placed_plots().map(|plot| (plot.cell, plot.number))
        }
        let is_same = |a: &Arc<Site>, b: &Arc<Site>| {
            Arc::ptr_eq(a, b) || (positions(a).eq(positions(b)) && a.design().has_same_plots(b.design()))
        };
        let is_changed =
            move |(index, site): &(usize, &Arc<Site>)| other.sites.get(*index).is_none_or(|next| !is_same(site, next));
        self.sites.iter().enumerate().filter(is_changed).map(|(_, site)| site)
    }
}
