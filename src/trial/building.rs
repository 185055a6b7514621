//! From a resolved plan to a trial: choosing each site's blocks, laying them out, and randomising.

use super::{Draft, Origin, ResolvedPlan, Trial};
use crate::blocks::design::Design;
use crate::blocks::search::{self, Searched};
use std::sync::Arc;

/// The search's seed is not the trial's: the trial's seed decides who is where, and never how good the design is.
const SEARCH_SEED: u64 = 1;

/// A site's `first` allocation to blocks, improved for a low average variance.
pub fn chosen_blocks(first: &Design) -> Design {
    search::quick(first, SEARCH_SEED)
}

impl Draft {
    /// The trial, made here and now. The page has a worker choose each site's blocks instead.
    pub fn built(&self, resolved: &ResolvedPlan) -> Trial {
        let designs = resolved
            .sites
            .iter()
            .map(|site| chosen_blocks(&self.initial_allocation(site)));
        self.trial(resolved, designs.collect())
    }

    /// The trial, given each site's design. Every site is laid out and randomised.
    pub fn trial(&self, resolved: &ResolvedPlan, designs: Vec<Design>) -> Trial {
        let mut trial = Trial::new(&self.name);
        trial.list = Some(self.list.clone());
        trial.plan = Some(Arc::new(self.plan.clone()));
        for ((design, plan), site) in designs.iter().zip(&self.plan.sites).zip(&resolved.sites) {
            let origin = if search::has_moves(design) {
                Origin::SetUp
            } else {
                Searched::NothingToChoose.into()
            };
            trial
                .add_site(plan.name.trim(), design, origin)
                .lay_out(site.layout.ground);
        }
        trial.randomised(None, self.plan.randomisation)
    }
}
