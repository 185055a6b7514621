//! From a resolved plan to a trial: choosing each site's blocks, laying them out, and randomising.

use super::{Draft, Origin, ResolvedPlan, ResolvedSite, Trial};
use crate::blocks::design::Design;
use crate::blocks::evaluate::evaluate;
use crate::blocks::search::Effort;
use crate::blocks::search::{self, Searched};
use crate::field::arrange::{self, Rules};
use crate::field::{Cell, FIXED, FieldVariances, Layout};
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The search's seed is not the trial's: the trial's seed decides who is where, and never how good the design is.
const SEARCH_SEED: u64 = 1;

/// A site's `first` allocation to blocks, improved for a low average variance.
pub fn chosen_blocks(first: &Design) -> Design {
    search::quick(first, SEARCH_SEED)
}

/// One way to make a site, to be tried before the user chooses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prospect {
    first: Design,
    /// Where its plots would lie and how they would be arranged, if they would.
    field: Option<(Vec<Vec<Cell>>, Rules)>,
}

impl Prospect {
    /// Whether a site is so large that its variance under a field model is that of a random layout, to save time.
    pub fn is_unarranged(site: &ResolvedSite) -> bool {
        site.plots() > Layout::MOST_PLOTS_UNASKED
    }

    /// Its average variance, under the field model if it would be arranged. `None` if it is disconnected.
    pub fn mean_variance(self) -> Option<f64> {
        let design = chosen_blocks(&self.first);
        let Some((cells, rules)) = self.field else {
            return evaluate(&design).mean_variance();
        };
        let mut layout = Layout { design, cells }.shuffled(&mut Random::new(SEARCH_SEED));
        if layout.takes_a_moment() {
            layout.design = arrange::arranged(layout.clone(), rules, SEARCH_SEED).ok()?;
        }
        FieldVariances::of(&layout, &rules.model.with_entries(FIXED)).ok()?.mean
    }
}

impl Draft {
    /// The prospect of the `index`th site, if it were resolved as `site`.
    pub fn prospect(&self, index: usize, site: &ResolvedSite) -> Prospect {
        let first = self.initial_allocation(site);
        let field = self.plan.arranging.and_then(|rules| {
            let laid = self.plan.sites[index]
                .terrain_in_use()
                .lay(site.layout.ground, &first.block_sizes())?;
            Some((
                laid.cells,
                Rules {
                    effort: Effort::Quick,
                    ..rules
                },
            ))
        });
        Prospect { first, field }
    }

    /// The trial, made here and now, and yet to be arranged. The page has a worker choose each site's blocks instead.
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
                .lay_out_on(site.layout.ground, &plan.terrain_in_use());
        }
        trial.randomised(None, self.plan.randomisation)
    }
}
