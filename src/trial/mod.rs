//! A whole trial: one table of entries, and sites whose plots point into it. `docs/architecture.md` draws it.

mod change;
mod entries;
mod error;
mod index;
mod parts;
mod set_up;
mod site;
mod values;
mod views;
mod wording;

#[cfg(test)]
pub mod examples;
#[cfg(test)]
mod tests;

pub use change::document::{Document, Replaced, Step};
pub use change::effects::Effects;
pub use change::replacing::Replacement;
pub use change::{Applied, Change, ChangeError, DesignChange, Shuffle};
pub use entries::list::{EntryList, ListedEntry};
pub use entries::stock::Shortfall;
pub use entries::{EntryTable, Marked, SiteEntry};
pub use error::TrialError;
pub use index::{BlockIndex, EntryId, PlotId, SiteId, SiteIndex, TraitId};
pub use parts::TrialParts;
pub use set_up::advancing::Inheritance;
pub use set_up::block_layout::BlockLayout;
pub use set_up::building::{Making, Prospect};
pub use set_up::comparison::{Alternative, Outlook, Question};
pub use set_up::plan::{Doubling, Draft, Plan, Room, SitePlan, Spare};
pub use set_up::plan_error::{Obstacle, PlanError, Remedy};
pub use set_up::resolved_plan::{PlanNote, ResolvedPlan};
pub use set_up::resolved_site::ResolvedSite;
pub use set_up::revision::Fate;
pub use set_up::revision::pattern::{BlockChoice, ChosenBlocks};
pub use set_up::sharing::{Coverage, Sharing, Tie, TieRule};
pub use site::origin::Origin;
pub use site::{Arrangement, AsRead, Content, Field, Order, Recorded, Site, SitePlot};
pub use values::{Blanks, Doubt, FormerName, Joined, Loading, Named, Observations, RowKey, Trait, TraitChange};
pub use values::{PlotArea, PlotValue, ReplacedValue, WeightUnit, YieldFormula};
pub use views::audit::{Case, Fault, Finding, likely_checks, much_replicated};
pub use views::book::{Book, BookError, Line, SiteBook};
pub use views::figures::Figures;
pub use views::map::{Map, MapPlot, PlotSize, Role};
pub use views::name_template::{NameTemplate, TemplateError};
pub use views::overview::Overview;
pub use views::own_columns::OwnColumns;
pub use views::plot_names::{Stem, slug};

use crate::blocks::design::Design;
use crate::field::{Cell, Numbering};
use crate::harvest::{ReadAs, Request};
use crate::kinship::KinshipSources;
use crate::limits::Limit;
use crate::selection::SelectionRules;
use crate::sites::Incidence;
use crate::words::counted;
use std::ops::Index;
use std::sync::Arc;

/// Everything that a user saves. Cloning is cheap: the large parts are shared.
///
/// A reader puts one together from [`TrialParts`]. After that, only a [`Change`] makes another of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    name: String,
    seed: u32,
    selection: Arc<SelectionRules>,
    list: Option<Arc<EntryList>>,
    plan: Option<Arc<Plan>>,
    exported: bool,
    sketch: bool,
    plot_size: Option<PlotSize>,
    plot_names: NameTemplate,
    harvest_order: Option<Numbering>,
    analysis: Request,
    kinship: Arc<KinshipSources>,
    traits: Arc<Vec<Trait>>,
    read_as: Arc<ReadAs>,
    former_names: Arc<Vec<FormerName>>,
    entries: Arc<EntryTable>,
    sites: Vec<Arc<Site>>,
    /// No site has had this identity or a later one.
    next_site: SiteId,
}

impl Index<SiteIndex> for Trial {
    type Output = Arc<Site>;

    fn index(&self, site: SiteIndex) -> &Arc<Site> {
        &self.sites[site.index()]
    }
}

impl Trial {
    /// A trial at one site, with no field yet.
    pub fn of_design(name: &str, design: Design, origin: Origin) -> Self {
        let mut parts = TrialParts::called(name);
        parts.add_site("Site 1", &design, origin);
        parts.into_trial()
    }

    /// The same, for a design whose entries are only numbers that Twinplot gave out.
    pub fn sketch(name: &str, design: Design, origin: Origin) -> Self {
        Self {
            sketch: true,
            ..Self::of_design(name, design, origin)
        }
    }

    /// What the user calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The seed of the latest randomisation. Each field records its own.
    pub fn seed(&self) -> u32 {
        self.seed
    }

    /// The user's own list, with each entry's stock and other columns, if the trial began with one.
    pub fn list(&self) -> Option<&EntryList> {
        self.list.as_deref()
    }

    /// The rules that its sites were made by, and that a further site will follow. What they hold is in the sites.
    pub fn plan(&self) -> Option<&Plan> {
        self.plan.as_deref()
    }

    /// Whether a field book of this layout has been exported, so that it may be in the ground.
    pub fn is_exported(&self) -> bool {
        self.exported
    }

    /// Whether Twinplot made its entries up, so that an edit may add and drop singles to keep the blocks' sizes.
    pub fn is_sketch(&self) -> bool {
        self.sketch
    }

    /// A plot's size, if the user has given it. Only the map uses it.
    pub fn plot_size(&self) -> Option<PlotSize> {
        self.plot_size
    }

    /// How its plots are named.
    pub fn plot_names(&self) -> &NameTemplate {
        &self.plot_names
    }

    /// The walk in which its plots are harvested, if that is not the order of their numbers.
    pub fn harvest_order(&self) -> Option<Numbering> {
        self.harvest_order
    }

    /// The trait and the model that its harvest is ranked by.
    pub fn analysis(&self) -> &Request {
        &self.analysis
    }

    /// What its lines' kinship is taken from.
    pub fn kinship(&self) -> &Arc<KinshipSources> {
        &self.kinship
    }

    /// How its lines are chosen for next season.
    pub fn selection(&self) -> &Arc<SelectionRules> {
        &self.selection
    }

    /// The identity that the next new site will get.
    pub fn next_site(&self) -> SiteId {
        self.next_site
    }

    /// Adds a site that has `design` and no field, and hands it over to be laid out.
    fn add_site(&mut self, name: &str, design: &Design, origin: Origin) -> &mut Site {
        let site = Site::new(
            self.new_site_id(),
            name,
            design,
            origin,
            Arc::make_mut(&mut self.entries),
        );
        Arc::make_mut(self.sites.push_mut(Arc::new(site)))
    }

    fn new_site_id(&mut self) -> SiteId {
        let id = self.next_site;
        self.next_site = SiteId::new(id.index().saturating_add(1));
        id
    }

    /// Every entry that it has, or has had.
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

    /// Where the site with this identity stands, if the trial still has it.
    pub fn index_of(&self, id: SiteId) -> Option<SiteIndex> {
        self.sites.iter().position(|site| site.id == id).map(SiteIndex::new)
    }

    /// That site.
    pub fn site_with(&self, id: SiteId) -> Option<&Arc<Site>> {
        Some(&self[self.index_of(id)?])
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
            if site.id >= self.next_site || self.sites[..index].iter().any(|other| other.id == site.id) {
                return Err(TrialError::SiteIdentity(site.name.clone()));
            }
            if let Some(year) = site.year.filter(|year| !Site::YEARS.contains(year)) {
                return Err(TrialError::Year(year));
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
        self.check_formulas()?;
        self.selection.check()?;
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

    /// A copy under another name.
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

    /// A trial of its own with the same layout. It has no values, its plots get their own names, and its year is the next.
    pub fn for_next_season(&self) -> Self {
        Self {
            name: format!("{} (next season)", self.name),
            exported: false,
            selection: Arc::new(self.selection.for_next_season()),
            former_names: Arc::default(),
            read_as: Arc::default(),
            ..self.without_values().with_sites(None, |_, site| {
                (site.stem, site.has_outdated_book) = (None, false);
                site.year = site.year.map(|year| year + 1).filter(|year| Site::YEARS.contains(year));
            })
        }
    }

    /// With `change` made to one site, or to all.
    fn with_sites(&self, only: Option<SiteIndex>, mut change: impl FnMut(SiteIndex, &mut Site)) -> Self {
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
        let is_changed = move |site: &&Arc<Site>| other.site_with(site.id).is_none_or(|next| !is_same(site, next));
        self.sites.iter().filter(is_changed)
    }
}
