//! One seeded share of a search. A job gives the same answer wherever it runs, and alongside whatever else.

use super::SearchScore;
use super::connect::connect;
use super::minimax::{Minimax, largest_variance};
use super::problem::{Assignment, SearchProblem};
use super::starts::{self, StartPattern};
use super::state::SearchState;
use super::walk::SearchWalk;
use crate::blocks::evaluate::Criterion;
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// An annealing ends with this many times fewer moves a visit than it began with.
const COOLING: f64 = 8.0;
/// The heat of [`SearchMethod::Rewire`]: cool, as it only has to undo the accidents of a random start.
const REWIRING_HEAT: f64 = 0.2;
/// An annealing for MV leaves one part in this many of its work for the polish that follows.
const POLISH_SHARE: u64 = 8;

/// Where a job begins.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Start {
    /// At the arrangement that it is given.
    Given,
    /// At the paper's guideline's design, if there is one.
    Guideline,
    /// At a random arrangement.
    Random(StartPattern),
}

/// What a job does from there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SearchMethod {
    /// Nothing: it only scores the start.
    Measure,
    /// Goes downhill.
    Descend,
    /// Anneals this many times over. At first this share of the visits ends in a move.
    Anneal { cycles: u64, heat: f64 },
    /// Anneals once, with each block keeping its number of twice-replicated plots.
    Rewire,
    /// Anneals for MV. See [`Minimax::anneal`].
    Minimax { focus: f64 },
    /// Lowers MV in a large design. See [`Minimax::relieve`].
    Relieve,
    /// Goes downhill in MV, trying every move.
    MinimaxDescent,
}

/// A share of a search.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SearchJob {
    /// What is fixed.
    pub problem: Arc<SearchProblem>,
    /// The arrangement to start from, or to take pinned plots from.
    pub given: Assignment,
    /// What is minimised.
    pub criterion: Criterion,
    /// A value that cannot be beaten.
    pub bound: Option<f64>,
    /// Where it begins.
    pub start: Start,
    /// What it does.
    pub method: SearchMethod,
    /// The most work that it may do.
    pub work: u64,
    /// The search's seed, and this job's number.
    pub stream: (u64, u64),
}

/// A connected arrangement, scored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScoredAssignment {
    /// Where the plots are.
    pub arrangement: Assignment,
    /// How good it is.
    pub score: SearchScore,
    /// Whether it is known that no single move improves it.
    pub is_settled: bool,
}

impl SearchJob {
    /// Does the work. `None` if there is no such start, or no way to connect it.
    pub fn run(self) -> Option<ScoredAssignment> {
        let problem = &*self.problem;
        let criterion = self.criterion;
        let mut random = Random::stream(self.stream.0, self.stream.1);
        let mut arrangement = match self.start {
            Start::Given => self.given,
            Start::Guideline if problem.pinned.contains(&true) => return None,
            Start::Guideline => problem
                .arrange(&crate::blocks::construct::guideline::best(problem.size.as_ref()?, criterion)?.subdesign)?,
            Start::Random(pattern) => starts::start(problem, &self.given, pattern, &mut random),
        };
        if !connect(problem, &mut arrangement) {
            return None;
        }
        let measure = |arrangement| {
            let state = SearchState::measured(problem, criterion, arrangement);
            let value = if criterion == Criterion::Mv {
                largest_variance(&state)
            } else {
                state.value
            };
            ScoredAssignment {
                score: SearchScore { value, a: state.value },
                arrangement: state.arrangement,
                is_settled: false,
            }
        };
        let (cycles, heat) = match self.method {
            _ if arrangement.is_empty() => return Some(measure(arrangement)),
            SearchMethod::Measure => return Some(measure(arrangement)),
            SearchMethod::Descend => (0, 0.0),
            SearchMethod::Rewire => (1, REWIRING_HEAT),
            SearchMethod::Anneal { cycles, heat } => (cycles, heat),
            SearchMethod::Minimax { .. } | SearchMethod::Relieve | SearchMethod::MinimaxDescent => {
                let search = Minimax::new(SearchState::new(problem, criterion, arrangement), random);
                return Some(lower_mv(search, self.method, self.work, self.bound));
            }
        };
        let bound = self.bound.filter(|_| criterion != Criterion::Mv);
        let mut walk = SearchWalk::new(SearchState::new(problem, criterion, arrangement), bound, random);
        walk.scanner.keeps_degrees = self.method == SearchMethod::Rewire;
        let closing = walk.scanner.costs.short_descent();
        for cycle in 1..=cycles {
            let end = self.work / cycles * cycle;
            walk.anneal(end.saturating_sub(closing), heat, heat / COOLING);
            walk.descend(end + closing);
        }
        if cycles == 0 {
            walk.descend(self.work);
        }
        let (arrangement, value) = walk.best;
        Some(if criterion == Criterion::Mv {
            measure(arrangement)
        } else {
            ScoredAssignment {
                arrangement,
                score: SearchScore { value, a: value },
                is_settled: walk.is_settled,
            }
        })
    }
}

/// Runs one of the methods for MV. Any other is taken for a descent.
fn lower_mv(mut search: Minimax, method: SearchMethod, work: u64, bound: Option<f64>) -> ScoredAssignment {
    let floor = bound.unwrap_or(0.0) * (1.0 + crate::words::ATTAINED);
    let mut is_settled = false;
    match method {
        SearchMethod::Minimax { focus } => {
            let polishing = work / POLISH_SHARE;
            search.anneal(polishing * (POLISH_SHARE - 1), focus, floor);
            search.polish(polishing);
        }
        SearchMethod::Relieve => search.relieve(work, floor),
        _ => is_settled = search.descend(work),
    }
    let (arrangement, score) = search.best;
    ScoredAssignment {
        arrangement,
        score,
        is_settled,
    }
}
