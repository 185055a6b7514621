//! Descent and annealing for the criteria that are sums: A, A₁ and A₂.
//!
//! Both visit the entries in turn and score all the moves of each. Annealing steers its temperature so that a set
//! share of the visits ends in a move, which suits every size and sparseness without a table of temperatures.

use super::contest::NEGLIGIBLE;
use super::problem::Assignment;
use super::scan::Scanner;
use super::state::{Move, SearchState};
use crate::numeric::random::Random;

/// How far one visit moves the logarithm of the temperature.
const STEERING: f64 = 0.01;

/// A state on the move, with the best that it has been.
pub struct SearchWalk<'a> {
    /// Where it is.
    pub state: SearchState<'a>,
    /// The best arrangement so far, and its value.
    pub best: (Assignment, f64),
    /// Whether no single move improves the best.
    pub is_settled: bool,
    /// The work done.
    pub work: u64,
    /// Its random numbers.
    pub random: Random,
    /// What finds its moves.
    pub scanner: Scanner,
    /// A value that cannot be beaten, so that reaching it ends the walk.
    floor: f64,
}

impl<'a> SearchWalk<'a> {
    /// A walk from `state`, which stops early if it reaches `bound`.
    pub fn new(state: SearchState<'a>, bound: Option<f64>, mut random: Random) -> Self {
        let scanner = Scanner::new(&state, &mut random);
        let floor = bound.unwrap_or(0.0) * (1.0 + crate::words::ATTAINED);
        Self {
            best: (state.arrangement.clone(), state.value),
            is_settled: false,
            state,
            work: 0,
            random,
            scanner,
            floor,
        }
    }

    fn goes_on(&self, limit: u64) -> bool {
        self.work < limit && self.best.1 > self.floor && self.scanner.rows() > 0
    }

    fn visit(&mut self, row: usize, temperature: f64, bar: f64) -> Option<(Move, f64)> {
        self.work += self.scanner.cost(row);
        self.scanner.scan(&self.state, row, temperature, bar, &mut self.random)
    }

    fn take(&mut self, (step, change): (Move, f64)) {
        if change > 0.0 {
            self.remember();
        }
        self.state.take(step, change);
        self.scanner.follow(&self.state);
        self.work += self.scanner.costs.taking;
    }

    fn remember(&mut self) {
        if self.state.value < self.best.1 * (1.0 - NEGLIGIBLE) {
            self.best.0.clone_from(&self.state.arrangement);
            self.best.1 = self.state.value;
            self.is_settled = false;
        }
    }

    /// Takes each entry's best move until none helps, or the work reaches `limit`.
    pub fn descend(&mut self, limit: u64) {
        let mut row = 0;
        let mut idle = 0;
        while idle < self.scanner.rows() && self.goes_on(limit) {
            idle += 1;
            if let Some(found) = self.visit(row, 0.0, 0.0) {
                self.take(found);
                idle = 0;
            }
            row = (row + 1) % self.scanner.rows();
            if row == 0 && !self.scanner.is_complete() {
                self.scanner.deal(&self.state, &mut self.random);
            }
        }
        self.remember();
        self.is_settled |= idle == self.scanner.rows() && self.best.0 == self.state.arrangement;
    }

    /// The size of a typical entry's best move, as a first guess at the temperature.
    fn typical_change(&mut self) -> f64 {
        let rows = self.scanner.rows().min(16);
        let changes = (0..rows).filter_map(|row| self.visit(row, 0.0, f64::MAX));
        changes.map(|(_, change)| change.abs()).sum::<f64>() / rows.max(1) as f64
    }

    /// Anneals until the work reaches `limit`, with the share of visits that move falling from `hot` to `cold`.
    pub fn anneal(&mut self, limit: u64, hot: f64, cold: f64) {
        let start = self.work;
        let ceiling = self.state.value;
        let mut temperature = 0.2 * self.typical_change();
        while self.goes_on(limit) {
            let progress = (self.work - start) as f64 / (limit - start) as f64;
            let share = hot * libm::pow(cold / hot, progress);
            let after_move = 1.0 - STEERING * (1.0 - share);
            let after_none = 1.0 + STEERING * share;
            for row in 0..self.scanner.rows() {
                if self.work >= limit {
                    break;
                }
                let found = self.visit(row, temperature, 0.0);
                temperature = ceiling.min(temperature * if found.is_some() { after_move } else { after_none });
                if let Some(found) = found {
                    self.take(found);
                }
            }
            if !self.scanner.is_complete() {
                self.scanner.deal(&self.state, &mut self.random);
            }
        }
        self.remember();
    }
}
