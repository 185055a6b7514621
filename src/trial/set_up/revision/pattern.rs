//! Choosing a site's blocks. One that is laid out anew keeps its pattern of blocks, if that fits and is no worse.

use crate::blocks::design::Design;
use crate::blocks::evaluate::{Criterion, evaluate};
use crate::blocks::search::{Searched, transplant};
use crate::trial::set_up::building::chosen_blocks;
use crate::trial::{Origin, Site};
use serde::{Deserialize, Serialize};

/// A site's design before a revision, with what it was last searched for.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct EarlierBlocks(Design, Criterion);

impl EarlierBlocks {
    fn of(site: &Site) -> Self {
        let criterion = match *site.origin.before_edits() {
            Origin::Searched(Searched::Finished(settings)) => settings.criterion,
            Origin::Searched(Searched::Stopped(criterion, _)) => criterion,
            _ => Criterion::A,
        };
        Self(site.design().clone(), criterion)
    }

    /// The entries of `first` in this pattern, if they fit it. The singles and the checks may be other ones.
    fn pattern_for(&self, first: &Design) -> Option<Design> {
        let earlier = &self.0;
        let counts = |design: &Design| {
            let mut sizes = Vec::from_iter(design.blocks().iter().map(|block| (block.replicate, block.plots.len())));
            sizes.sort_unstable();
            (sizes, design.replications())
        };
        if earlier.has_same_entries(first) && counts(earlier) == counts(first) {
            return Some(earlier.clone());
        }
        let size = first.size().filter(|size| size.blocks() == earlier.blocks().len())?;
        transplant(first, &earlier.subdesign().filled_to(&size).ok()?)
    }
}

/// A site's blocks, yet to be chosen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BlockChoice {
    first: Design,
    earlier: Option<EarlierBlocks>,
}

/// A site's blocks, as a set-up chooses them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChosenBlocks {
    pub design: Design,
    /// Whether its replicated entries link the blocks that they did before a revision.
    pub is_earlier_pattern: bool,
}

impl BlockChoice {
    /// From a `first` allocation, for a site that may have been another `earlier`.
    pub(in crate::trial) fn new(first: Design, earlier: Option<&Site>) -> Self {
        let earlier = earlier.map(EarlierBlocks::of);
        Self { first, earlier }
    }

    /// The first allocation improved; or in the earlier pattern, if that fits and is no worse.
    pub fn made(self) -> ChosenBlocks {
        let found = chosen_blocks(&self.first);
        let no_worse = |earlier: EarlierBlocks| {
            let value = |design: &Design| Some(evaluate(design).criteria?.value(earlier.1));
            let again = earlier.pattern_for(&self.first)?;
            (value(&again)? <= value(&found)? * (1.0 + 1e-9)).then_some(again)
        };
        let again = self.earlier.and_then(no_worse);
        ChosenBlocks {
            is_earlier_pattern: again.is_some(),
            design: again.unwrap_or(found),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::search::{Settings, improve};
    use crate::trial::examples::{built, lines};
    use crate::trial::{Change, DesignChange, Doubling, Draft, Room, SiteIndex};

    fn plan(entries: usize, twice: u32) -> Draft {
        let mut draft = lines(entries, 1);
        draft.plan.doubling = Doubling::Drawn(twice);
        draft.plan.sites[0].room = Room::Blocks(6);
        draft
    }

    fn chosen(draft: &Draft, earlier: &Site) -> ChosenBlocks {
        let first = draft.initial_allocation(&draft.resolve().unwrap().sites[0]);
        BlockChoice::new(first, Some(earlier)).made()
    }

    #[test]
    fn a_pattern_that_is_better_by_the_users_criterion_outlives_a_change_of_singles() {
        // With eight twins in six blocks, the best design for MV is not the best for A.
        let trial = built(&plan(52, 8));
        let settings = Settings {
            criterion: Criterion::Mv,
            ..Settings::quick(1)
        };
        let better = improve(trial.sites[0].design(), settings);
        let trial = trial.with_design(SiteIndex::FIRST, better.clone(), settings.origin(&better).into());
        let worst = |design: &Design| evaluate(design).criteria.unwrap().mv.variance;
        let again = chosen(&plan(58, 8), &trial.sites[0]);
        assert_eq!((again.is_earlier_pattern, again.design.entries().len()), (true, 58));
        assert!(worst(&again.design) < worst(built(&plan(58, 8)).sites[0].design()) - 0.01);
        assert!(!chosen(&plan(58, 9), &trial.sites[0]).is_earlier_pattern);
    }

    #[test]
    fn a_worse_pattern_gives_way() {
        let trial = built(&plan(52, 8));
        let chain = (0..8).map(|entry| (entry % 5, entry % 5 + 1)).collect();
        let chain = crate::blocks::design::Subdesign {
            blocks: 6,
            pairs: chain,
        };
        let pattern = DesignChange::Pattern(chain.filled(10).unwrap(), Origin::Typed);
        let trial = trial.after(Change::Design(SiteIndex::FIRST, pattern));
        assert!(!chosen(&plan(52, 8), &trial.sites[0]).is_earlier_pattern);
    }
}
