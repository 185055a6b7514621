//! The rules that an arrangement keeps where it can, whatever the variances say: an entry's plots lie apart, and the
//! checks' plots are spread over the rows and the columns. Each breach is a fault, and fewer faults come first.

use crate::blocks::design::Kind;
use crate::field::layout::Grid;
use crate::field::{Cell, Layout, NOT_TOUCHING};

/// Where each entry's plots are, with the faults that follow.
pub struct Spacing {
    /// The entry at each spot that has a plot.
    pub entry_at: Vec<usize>,
    cells: Vec<Cell>,
    spots_of: Vec<Vec<usize>>,
    is_check: Vec<bool>,
    twin_distance: u32,
    /// Each spot's row and column, as indices into `room`.
    lines: Vec<[usize; 2]>,
    /// How many more check plots each row and each column may have. Below zero, that many are faults.
    room: Vec<i64>,
}

impl Spacing {
    /// The plots of a test entry are to be `twin_distance` apart.
    pub fn new(layout: &Layout, grid: &Grid, twin_distance: u32) -> Self {
        let is_check: Vec<bool> = layout
            .design
            .entries()
            .iter()
            .map(|entry| entry.kind == Kind::Check)
            .collect();
        let width = grid.columns.len();
        let lines: Vec<[usize; 2]> = (0..grid.len())
            .map(|spot| [spot / width, grid.rows.len() + spot % width])
            .collect();
        let mut entry_at = vec![usize::MAX; grid.len()];
        let mut plots = vec![0_i64; grid.rows.len() + width];
        let mut checks = plots.clone();
        for (entry, spots) in grid.spots_of.iter().enumerate() {
            for &spot in spots {
                entry_at[spot] = entry;
                for line in lines[spot] {
                    plots[line] += 1;
                    checks[line] += i64::from(is_check[entry]);
                }
            }
        }
        // A line may have the next whole number above its share.
        let all_plots: i64 = plots.iter().sum();
        let all_checks: i64 = checks.iter().sum();
        let room = plots
            .iter()
            .zip(&checks)
            .map(|(plots, checks)| all_checks * plots / all_plots + 1 - checks)
            .collect();
        let cells = (0..grid.len()).map(|spot| grid.cell(spot)).collect();
        Self {
            entry_at,
            cells,
            spots_of: grid.spots_of.clone(),
            is_check,
            twin_distance,
            lines,
            room,
        }
    }

    /// Whether the plot at `spot` is a check's.
    pub fn is_check_at(&self, spot: usize) -> bool {
        self.is_check[self.entry_at[spot]]
    }

    /// The spots of an entry's plots. A swap changes a spot, and keeps the order.
    pub fn spots_of(&self, entry: usize) -> &[usize] {
        &self.spots_of[entry]
    }

    /// By how much the plot at `from`, if it lay at `to`, would be too near the others of its entry.
    fn crowding(&self, from: usize, to: usize) -> i64 {
        let entry = self.entry_at[from];
        let wanted = if self.is_check[entry] {
            NOT_TOUCHING
        } else {
            self.twin_distance
        };
        let others = self.spots_of[entry].iter().filter(|&&other| other != from);
        let faults = |&other: &usize| {
            let apart = self.cells[other].distance(self.cells[to]);
            // Touching counts for more than all else that a larger distance asks.
            i64::from(wanted.saturating_sub(apart)) + i64::from(apart < NOT_TOUCHING) * i64::from(wanted)
        };
        others.map(faults).sum()
    }

    /// All the faults.
    pub fn faults(&self) -> i64 {
        let crowding: i64 = self
            .spots_of
            .iter()
            .flatten()
            .map(|&spot| self.crowding(spot, spot))
            .sum();
        crowding / 2 + self.room.iter().map(|&room| (-room).max(0)).sum::<i64>()
    }

    /// Whether moving the plot at `spot` could mend a fault.
    pub fn is_at_fault(&self, spot: usize) -> bool {
        self.crowding(spot, spot) > 0 || self.is_check_at(spot) && self.lines[spot].iter().any(|&it| self.room[it] < 0)
    }

    /// The change in the faults if two plots of different entries were swapped.
    pub fn score(&self, first: usize, second: usize) -> i64 {
        let mut change = self.crowding(first, second) - self.crowding(first, first);
        change += self.crowding(second, first) - self.crowding(second, second);
        for (from, to) in self.check_moves(first, second) {
            change += i64::from(self.room[to] <= 0) - i64::from(self.room[from] < 0);
        }
        change
    }

    /// The lines that would lose a check plot in a swap, each with the one that would gain it.
    fn check_moves(&self, first: usize, second: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let is_move = self.is_check_at(first) != self.is_check_at(second);
        let [from, to] = if self.is_check_at(first) {
            [first, second]
        } else {
            [second, first]
        };
        self.lines[from]
            .into_iter()
            .zip(self.lines[to])
            .filter(move |(from, to)| is_move && from != to)
    }

    /// Swaps two plots of different entries.
    pub fn take(&mut self, first: usize, second: usize) {
        for (from, to) in self.check_moves(first, second) {
            self.room[from] += 1;
            self.room[to] -= 1;
        }
        for (from, to) in [(first, second), (second, first)] {
            for spot in self.spots_of[self.entry_at[from]]
                .iter_mut()
                .filter(|spot| **spot == from)
            {
                *spot = to;
            }
        }
        self.entry_at.swap(first, second);
    }
}
