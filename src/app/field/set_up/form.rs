//! What the parts of the set-up share: the draft, and what is worked out from it.

use crate::app::prelude::*;
use crate::trial::{Draft, Fate, Plan, PlanError, ResolvedPlan, ResolvedSite, SitePlan};
use std::sync::Arc;

/// The state of the set-up.
#[derive(Clone, Copy)]
pub struct Form {
    /// The list and the choices.
    pub draft: RwSignal<Draft>,
    /// The draft worked out, or what stands in the way.
    pub outcome: Memo<Result<Arc<ResolvedPlan>, PlanError>>,
    /// The last resolved plan that worked, so that a half-made change does not empty the screen.
    pub resolved: Memo<Option<Arc<ResolvedPlan>>>,
    /// The site whose field is being chosen.
    pub chosen_site: RwSignal<usize>,
    /// Whether a choice of field is for every site.
    pub all_sites: RwSignal<bool>,
}

impl Form {
    pub fn new(draft: Draft) -> Self {
        // A revision changes one site at a time, unless the user says otherwise.
        let alike = has_fields_alike(&draft.plan) && draft.standing.is_none();
        let draft = RwSignal::new(draft);
        let outcome = Memo::new(move |_| draft.read().resolve().map(Arc::new));
        let resolved = Memo::new(move |last: Option<&Option<_>>| outcome.get().ok().or_else(|| last?.clone()));
        Self {
            draft,
            outcome,
            resolved,
            chosen_site: RwSignal::new(0),
            all_sites: RwSignal::new(alike),
        }
    }

    /// A value of the plan.
    pub fn read<T: Send + Sync + 'static>(self, part: fn(&Plan) -> T) -> Signal<T> {
        Signal::derive(move || part(&self.draft.read().plan))
    }

    /// The names of the sites.
    pub fn site_names(self) -> Memo<Vec<String>> {
        Memo::new(move |_| {
            self.draft
                .read()
                .plan
                .sites
                .iter()
                .map(|site| site.name.clone())
                .collect()
        })
    }

    /// Keeps a later choice of field to one site, if the sites' fields now differ.
    pub fn notice_fields(self) {
        if !has_fields_alike(&self.draft.read_untracked().plan) {
            self.all_sites.set(false);
        }
    }

    /// The index of the chosen site. Reactive.
    pub fn site_index(self) -> usize {
        self.chosen_site.get().min(self.draft.read().plan.sites.len() - 1)
    }

    /// Something of the chosen site, as it was last resolved. Reactive.
    pub fn with_site<T>(self, part: impl FnOnce(&ResolvedSite) -> T) -> Option<T> {
        self.resolved.get()?.sites.get(self.site_index()).map(part)
    }

    /// What a revision will do to a `site`. Reactive.
    pub fn fate(self, site: usize) -> Option<Fate> {
        self.draft.read().fate(site, self.outcome.get().ok()?.sites.get(site)?)
    }

    /// Whether it is a revision that randomises nothing. Reactive.
    pub fn keeps_every_site(self) -> bool {
        (0..self.draft.read().plan.sites.len()).all(|site| matches!(self.fate(site), Some(Fate::Kept(_))))
    }

    /// Changes the chosen site's plan, or every site's.
    pub fn change_sites(self, change: &dyn Fn(&mut SitePlan)) {
        let chosen = untrack(|| self.site_index());
        let all = self.all_sites.get_untracked();
        let sites = &mut self.draft.write().plan.sites;
        sites
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| all || *index == chosen)
            .for_each(|(_, site)| change(site));
    }
}

fn has_fields_alike(plan: &Plan) -> bool {
    plan.sites
        .windows(2)
        .all(|pair| (pair[0].room, pair[0].spare, &pair[0].terrain) == (pair[1].room, pair[1].spare, &pair[1].terrain))
}
