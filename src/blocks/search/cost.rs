//! Work, the unit of a search's budget: the same on every machine, and about a nanosecond on a recent one.
//!
//! The plan budgets with the same [`Costs`] that a walk is charged.

use super::problem::SearchProblem;

/// With more entries than this, a random sample of them is scanned at a time.
pub const MOST_IN_PLAY: usize = 2_048;

/// The work of scoring one move of an irregular plot.
const IRREGULAR_MOVE: usize = 20;

/// What the steps of a walk cost in one problem.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// Scoring every move of a twin.
    pub twin_visit: u64,
    /// Scoring every move of one plot of another entry.
    pub irregular_visit: u64,
    /// Taking one move.
    pub taking: u64,
    /// The number of visits that see every move: one for each twin, and one for each irregular plot.
    pub visits: u64,
    /// The work of all those visits.
    pub sweep: u64,
}

impl Costs {
    /// The costs in `problem`.
    pub fn of(problem: &SearchProblem) -> Self {
        let blocks = problem.blocks();
        let entries = problem.entries().len();
        let twins = problem.entries().filter(|plots| problem.is_twin(plots)).count();
        let irregular = problem.irregular_plots().count() as u64;
        let spread = |plots: usize| plots.min(blocks) as u64;
        // A partner is summed up block by block, and then gives a move for each of its blocks.
        let partner = |plots: usize| spread(plots) * (plots + IRREGULAR_MOVE) as u64;
        let all_partners: u64 = problem.entries().map(|plots| partner(plots.len())).sum();
        let partners = all_partners * entries.min(MOST_IN_PLAY) as u64 / entries.max(1) as u64;
        let spreads: u64 = problem
            .irregular_plots()
            .map(|plot| spread(problem.entry_of(plot).len()))
            .sum();
        let own = blocks as u64 * (spreads / irregular.max(1) + IRREGULAR_MOVE as u64);

        let twin_visit = (60 + 2 * twins.min(MOST_IN_PLAY) + 5 * blocks) as u64;
        let irregular_visit = 100 + own + partners;
        Self {
            twin_visit,
            irregular_visit,
            taking: move_cost(blocks, entries),
            visits: twins as u64 + irregular,
            sweep: twins as u64 * twin_visit + irregular * irregular_visit,
        }
    }

    /// About the work of one descent from a random start: five sweeps, and a move for each visit of one.
    pub fn descent(&self) -> u64 {
        1 + 5 * self.sweep + self.visits * self.taking
    }

    /// About the work of a descent after an annealing: three sweeps, and a move for every tenth visit of one.
    pub fn short_descent(&self) -> u64 {
        3 * self.sweep + self.visits * (self.taking / 10)
    }
}

/// The work of taking one move.
pub fn move_cost(blocks: usize, entries: usize) -> u64 {
    (250 + 20 * blocks + blocks * blocks / 2 + 2 * entries.min(MOST_IN_PLAY)) as u64
}
