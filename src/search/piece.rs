//! One seeded share of a search. A piece gives the same answer wherever it runs, and alongside whatever else.

use super::Score;
use super::connect::connect;
use super::minimax::{Minimax, largest_variance};
use super::problem::{Arrangement, Problem};
use super::starts::{self, Shape};
use super::state::State;
use super::walk::Walk;
use crate::evaluate::Criterion;
use crate::random::Random;
use crate::task::Task;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// An annealing ends with this many times fewer moves a visit than it began with.
const COOLING: f64 = 8.0;

/// Where a piece begins.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Start {
    /// At the arrangement that it is given.
    Given,
    /// At the paper's guideline's design, if there is one.
    Guideline,
    /// At a random arrangement.
    Random(Shape),
}

/// What a piece does from there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Method {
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
pub struct Piece {
    /// What is fixed.
    pub problem: Arc<Problem>,
    /// The arrangement to start from, or to take pinned plots from.
    pub given: Arrangement,
    /// What is minimised.
    pub criterion: Criterion,
    /// A value that cannot be beaten.
    pub bound: Option<f64>,
    /// Where it begins.
    pub start: Start,
    /// What it does.
    pub method: Method,
    /// The most work that it may do.
    pub work: u64,
    /// The search's seed, and this piece's number.
    pub stream: (u64, u64),
}

/// A connected arrangement, scored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Found {
    /// Where the plots are.
    pub arrangement: Arrangement,
    /// How good it is.
    pub score: Score,
    /// Whether it is known that no single move improves it.
    pub is_settled: bool,
}

impl Task for Piece {
    const NAME: &'static str = "search piece";
    /// `None` if there is no such start, or no way to connect it.
    type Output = Option<Found>;

    fn run(self) -> Option<Found> {
        let (problem, criterion) = (&*self.problem, self.criterion);
        let mut random = Random::stream(self.stream.0, self.stream.1);
        let mut arrangement = match self.start {
            Start::Given => self.given,
            Start::Guideline if problem.pinned.contains(&true) => return None,
            Start::Guideline => {
                problem.arrange(&crate::construct::guideline::best(problem.size.as_ref()?, criterion)?.subdesign)?
            }
            Start::Random(shape) => starts::start(problem, &self.given, shape, &mut random),
        };
        if !connect(problem, &mut arrangement) {
            return None;
        }
        let measure = |arrangement| {
            let state = State::measured(problem, criterion, arrangement);
            let value = if criterion == Criterion::Mv { largest_variance(&state) } else { state.value };
            Found { score: Score { value, a: state.value }, arrangement: state.arrangement, is_settled: false }
        };
        let (cycles, heat) = match self.method {
            _ if arrangement.is_empty() => return Some(measure(arrangement)),
            Method::Measure => return Some(measure(arrangement)),
            Method::Descend => (0, 0.0),
            Method::Rewire => (1, 0.2),
            Method::Anneal { cycles, heat } => (cycles, heat),
            Method::Minimax { focus } => {
                let mut search = Minimax::new(State::new(problem, criterion, arrangement), random);
                search.anneal(self.work / 8 * 7, focus, self.bound.unwrap_or(0.0) * (1.0 + crate::words::ATTAINED));
                search.polish(self.work / 8);
                return Some(Found { arrangement: search.best.0, score: search.best.1, is_settled: false });
            }
            Method::Relieve => {
                let mut search = Minimax::new(State::new(problem, criterion, arrangement), random);
                search.relieve(self.work, self.bound.unwrap_or(0.0) * (1.0 + crate::words::ATTAINED));
                return Some(Found { arrangement: search.best.0, score: search.best.1, is_settled: false });
            }
            Method::MinimaxDescent => {
                let mut search = Minimax::new(State::new(problem, criterion, arrangement), random);
                let is_settled = search.descend(self.work);
                return Some(Found { arrangement: search.best.0, score: search.best.1, is_settled });
            }
        };
        let bound = self.bound.filter(|_| criterion != Criterion::Mv);
        let mut walk = Walk::new(State::new(problem, criterion, arrangement), bound, random);
        walk.scanner.keeps_degrees = self.method == Method::Rewire;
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
            Found { arrangement, score: Score { value, a: value }, is_settled: walk.is_settled }
        })
    }
}
