//! Putting a trial together from what a file holds.

use super::{EntryList, EntryTable, NameTemplate, Origin, Plan, PlotSize, Site, SiteId, Trait, Trial};
use crate::blocks::design::Design;
use crate::field::Numbering;
use crate::harvest::{ReadAs, Request};
use crate::kinship::KinshipSources;
use crate::selection::SelectionRules;
use crate::trial::FormerName;
use std::sync::Arc;

/// A trial that is being read. Each part is as [`Trial`] gives it back.
pub struct TrialParts {
    pub name: String,
    pub seed: u32,
    pub list: Option<EntryList>,
    pub plan: Option<Plan>,
    pub is_exported: bool,
    pub is_sketch: bool,
    pub plot_size: Option<PlotSize>,
    pub plot_names: NameTemplate,
    pub harvest_order: Option<Numbering>,
    pub analysis: Request,
    pub kinship: KinshipSources,
    pub selection: SelectionRules,
    pub traits: Vec<Trait>,
    pub read_as: ReadAs,
    pub former_names: Vec<FormerName>,
    pub entries: EntryTable,
    /// Unless it is given, the one after the highest that a site has.
    pub next_site: Option<SiteId>,
    sites: Vec<Site>,
}

impl TrialParts {
    /// With no list, and as yet no site. A trial needs at least one.
    pub fn called(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            seed: 1,
            list: None,
            plan: None,
            is_exported: false,
            is_sketch: false,
            plot_size: None,
            plot_names: NameTemplate::default(),
            harvest_order: None,
            analysis: Request::default(),
            kinship: KinshipSources::default(),
            selection: SelectionRules::default(),
            traits: Vec::new(),
            read_as: ReadAs::default(),
            former_names: Vec::new(),
            entries: EntryTable::default(),
            next_site: None,
            sites: Vec::new(),
        }
    }

    /// Adds a site that has `design` and no field, and hands it over to be laid out.
    pub fn add_site(&mut self, name: &str, design: &Design, origin: Origin) -> &mut Site {
        let id = SiteId::new(self.sites.len());
        self.sites
            .push_mut(Site::new(id, name, design, origin, &mut self.entries))
    }

    /// The trial, which [`Trial::check`] has yet to pass.
    pub fn into_trial(self) -> Trial {
        let after_highest = self.sites.iter().map(|site| site.id.index().saturating_add(1)).max();
        Trial {
            name: self.name,
            seed: self.seed,
            list: self.list.map(Arc::new),
            plan: self.plan.map(Arc::new),
            exported: self.is_exported,
            sketch: self.is_sketch,
            plot_size: self.plot_size,
            plot_names: self.plot_names,
            harvest_order: self.harvest_order,
            analysis: self.analysis,
            kinship: Arc::new(self.kinship),
            selection: Arc::new(self.selection),
            traits: Arc::new(self.traits),
            read_as: Arc::new(self.read_as),
            former_names: Arc::new(self.former_names),
            entries: Arc::new(self.entries),
            next_site: self.next_site.unwrap_or(SiteId::new(after_highest.unwrap_or(0))),
            sites: self.sites.into_iter().map(Arc::new).collect(),
        }
    }
}

impl Trial {
    /// With the `list` that a layout's own columns make, which can be read only once its sites are known.
    pub fn with_list(self, list: Option<EntryList>) -> Self {
        Self {
            list: list.map(Arc::new),
            ..self
        }
    }
}
