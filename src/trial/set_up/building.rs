//! From a resolved plan to a trial: choosing each site's blocks, laying them out, and randomising.

use crate::blocks::design::{Design, Kind};
use crate::blocks::evaluate::evaluate;
use crate::blocks::search::Effort;
use crate::blocks::search::{self, Searched};
use crate::field::arrange::{self, Rules};
use crate::field::{Cell, FIXED, FieldVariances, Layout};
use crate::numeric::random::Random;
use crate::trial::{BlockChoice, ChangeError, ChosenBlocks, Draft, Order, Origin, Plan, ResolvedPlan, ResolvedSite};
use crate::trial::{Site, SiteIndex, Trial, TrialParts};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The search's seed is not the trial's: the trial's seed decides who is where, and never how good the design is.
const SEARCH_SEED: u64 = 1;

/// A site's `first` allocation to blocks, improved for a low average variance.
///
/// In replicates, the checks stay spread as they are. Since they are not compared, the search would gather them.
pub fn chosen_blocks(first: &Design) -> Design {
    let with_checks = |design: &Design, are_pinned: bool| {
        let mut blocks = design.blocks().to_vec();
        let plots = blocks
            .iter_mut()
            .filter(|block| block.replicate.is_some())
            .flat_map(|block| &mut block.plots);
        for plot in plots.filter(|plot| design.entries()[plot.entry].kind == Kind::Check) {
            plot.pinned = are_pinned;
        }
        design.with_blocks(blocks).expect("only pins have changed")
    };
    with_checks(&search::quick(&with_checks(first, true), SEARCH_SEED), false)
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

    /// The blocks of a site that are to be chosen, unless a revision keeps its own.
    pub fn block_choice(&self, index: usize, site: &ResolvedSite) -> Option<BlockChoice> {
        let earlier = self.standing_site(index).map(|site| &**site);
        site.kept
            .is_none()
            .then(|| BlockChoice::new(self.initial_allocation(site), earlier))
    }

    /// All that makes the trial, with the blocks chosen here and now. The page has a worker choose them instead.
    pub fn making(&self, resolved: &ResolvedPlan) -> Making {
        let chosen = |(index, site)| self.block_choice(index, site).map(BlockChoice::made);
        Making {
            draft: self.clone(),
            resolved: resolved.clone(),
            blocks: resolved.sites.iter().enumerate().map(chosen).collect(),
        }
    }
}

/// A set-up with its blocks chosen.
#[derive(Clone, Debug, PartialEq)]
pub struct Making {
    pub draft: Draft,
    pub resolved: ResolvedPlan,
    /// For each site, the answer to [`Draft::block_choice`].
    pub blocks: Vec<Option<ChosenBlocks>>,
}

impl Making {
    /// The sites that are to be arranged once it is made, each by its rules.
    pub fn sites_to_arrange(&self) -> Vec<(SiteIndex, Rules)> {
        let rules = |(index, site)| Some((SiteIndex::new(index), self.draft.rules_at(index, site)?));
        self.resolved.sites.iter().enumerate().filter_map(rules).collect()
    }

    /// As a revision of `trial`, which must be the one that it was worked out for.
    pub(in crate::trial) fn made_from(&self, trial: &Trial) -> Result<Trial, ChangeError> {
        let is_for_it = self
            .draft
            .standing
            .as_ref()
            .is_some_and(|standing| standing.trial == *trial);
        is_for_it.then(|| self.trial()).ok_or(ChangeError::Overtaken)
    }

    /// The trial that it makes, yet to be arranged. Each site that is not kept is laid out and randomised.
    pub fn trial(&self) -> Trial {
        let Self { draft, resolved, .. } = self;
        let standing = draft.standing.as_ref().map(|standing| &standing.trial);
        let mut trial = match resolved.amended.as_ref().or(standing) {
            Some(start) => start.clone(),
            None => TrialParts::called("").into_trial(),
        };
        trial.keep_entry_numbers();
        let earlier = trial.clone();
        trial.sites.clear();
        for (index, plan) in draft.plan.sites.iter().enumerate() {
            let site = plan.site.and_then(|id| earlier.site_with(id));
            self.add_site(&mut trial, index, site, earlier.sites.first());
        }
        let mut plan = Plan {
            is_afresh: false,
            ..draft.plan.clone()
        };
        plan.sites.iter_mut().for_each(|site| site.site = None);
        if let Some(inheritance) = &draft.inheritance {
            trial = inheritance.pass_to(trial);
        }
        Trial {
            name: draft.name.clone(),
            list: Some(draft.list.clone()),
            plan: Some(Arc::new(plan)),
            sketch: false,
            ..trial
        }
    }

    /// Adds the `index`th site to `trial`. It may be an `earlier` one. A new one is numbered and dated as the `first`.
    fn add_site(&self, trial: &mut Trial, index: usize, earlier: Option<&Arc<Site>>, first: Option<&Arc<Site>>) {
        let (plan, resolved) = (&self.draft.plan.sites[index], &self.resolved.sites[index]);
        let (name, how) = (plan.name.trim(), self.draft.plan.randomisation);
        let at = SiteIndex::new(index);
        trial.sites.extend(earlier.cloned());
        if let Some(chosen) = &self.blocks[index] {
            let origin = match earlier {
                Some(earlier) if chosen.is_earlier_pattern => earlier.origin.clone(),
                _ if search::has_moves(&chosen.design) => Origin::SetUp,
                _ => Searched::NothingToChoose.into(),
            };
            if earlier.is_some() {
                Arc::make_mut(&mut trial.sites[index]).replant(&chosen.design, Arc::make_mut(&mut trial.entries));
                trial.site_mut(at).origin = origin;
            } else {
                trial.add_site(name, &chosen.design, origin).year = first.and_then(|first| first.year);
            }
            let site = trial.site_mut(at);
            site.set_order(Order::Unrandomised);
            site.lay_out_on(resolved.layout.ground, &plan.terrain_in_use());
            site.randomise(how);
            if let Some(model) = earlier.or(first) {
                site.renumber(model.field().and_then(|field| field.numbering).unwrap_or_default());
            }
            (site.has_outdated_book, trial.seed) = (false, how.seed);
        } else if self.draft.is_randomised_again() {
            match self.draft.rules_at(index, resolved) {
                Some(_) => trial.site_mut(at).randomise_round_pins(how.seed),
                None => trial.site_mut(at).randomise(how),
            }
            trial.seed = how.seed;
        }
        if trial[at].name != name {
            name.clone_into(&mut trial.site_mut(at).name);
        }
    }
}
