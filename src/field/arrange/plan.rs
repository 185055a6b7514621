//! How an arranging spends its effort: one annealing, in stages, on as many lanes as can each cool slowly.
//!
//! The numbers were tuned against the marks of `benches/field.js`. Changing one changes the layout that a seed gives.

use crate::blocks::design::Kind;
use crate::blocks::search::{Budget, Effort, MILLISECOND, SECOND};
use crate::field::Layout;
use serde::{Deserialize, Serialize};

/// Budgets, with one sweep over the movers as the yardstick. A quick arranging is part of making every trial.
const QUICK: Budget = Budget {
    ample: 100,
    flat: 170 * MILLISECOND,
    fewest: 4,
    cap: 5 * SECOND,
};
/// Small fields are the rugged ones, and go on gaining for thousands of sweeps.
const STANDARD: Budget = Budget {
    ample: 12_000,
    flat: 3_500 * MILLISECOND,
    fewest: 24,
    cap: 60 * SECOND,
};
const THOROUGH: Budget = Budget {
    ample: 200_000,
    flat: 45 * SECOND,
    fewest: 300,
    cap: 300 * SECOND,
};

/// The heat at the start, where a layout still forgets where it came from; and at the end, where it has set.
const HEATS: [f64; 2] = [0.35, 0.015];
/// A lane with fewer sweeps than this cools so fast that one longer lane would do better.
const LEAST_IN_A_LANE: u64 = 600;
/// After each stage, the rank of the layout that each lane goes on from: the worst gives way to the best.
const PARENTS: [usize; 4] = [0, 1, 2, 0];
/// Each stage starts afresh, which costs about two sweeps, clears rounding error, and lets the user stop.
const LEAST_IN_A_STAGE: u64 = 30;
const MOST_STAGES: u64 = 12;

/// A job that is yet to be made.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArrangingStep {
    /// The rank, in the last round, of the layout that it goes on from. Without one it starts at random.
    pub parent: Option<usize>,
    pub sweeps: u64,
    /// The heat at its start and at its end.
    pub heats: [f64; 2],
    /// The most sweeps downhill after that.
    pub descents: u64,
}

/// The work of visiting each plot of the replicated entries and the checks once.
fn sweep(layout: &Layout) -> u64 {
    const A_PLOT: u64 = 27;
    let replicated = layout.design.entries().iter().zip(layout.design.replications());
    let movers =
        replicated.filter(|(entry, plots)| entry.kind == Kind::Check || entry.kind == Kind::Test && *plots > 1);
    let visit = A_PLOT * layout.design.plot_count() as u64 + (layout.contrasts() as u64).pow(2) / 2;
    visit * movers.map(|(_, plots)| plots as u64).sum::<u64>()
}

/// Whether these `rounds` are likely to take a minute or more.
pub fn is_long(layout: &Layout, rounds: &[Vec<ArrangingStep>]) -> bool {
    let longest = |round: &Vec<ArrangingStep>| round.iter().map(|step| 2 + step.sweeps + step.descents).max();
    rounds.iter().filter_map(longest).sum::<u64>() * sweep(layout) > 60 * SECOND
}

/// The rounds. There are none if there is nothing to compare.
pub fn rounds(layout: &Layout, effort: Effort) -> Vec<Vec<ArrangingStep>> {
    if layout
        .design
        .entries()
        .iter()
        .filter(|entry| entry.kind == Kind::Test)
        .count()
        < 2
    {
        return Vec::new();
    }
    let budget = match effort {
        Effort::Quick => QUICK,
        Effort::Standard => STANDARD,
        Effort::Thorough => THOROUGH,
    };
    let sweep = sweep(layout).max(1);
    let total = (budget.work(sweep) / sweep).max(1);
    let lanes = (total / LEAST_IN_A_LANE).clamp(1, PARENTS.len() as u64);
    let stages = if effort == Effort::Quick {
        1
    } else {
        (total / lanes / LEAST_IN_A_STAGE).clamp(1, MOST_STAGES)
    };
    let heat = |stage: u64| HEATS[0] * libm::pow(HEATS[1] / HEATS[0], stage as f64 / stages as f64);
    let round = |stage: u64| {
        let step = |&parent: &usize| ArrangingStep {
            parent: (stage > 0).then_some(parent),
            sweeps: total / lanes / stages,
            heats: [heat(stage), heat(stage + 1)],
            descents: if stage + 1 == stages { 1 + total / 5 } else { 0 },
        };
        PARENTS[..lanes as usize].iter().map(step).collect()
    };
    (0..stages).map(round).collect()
}
