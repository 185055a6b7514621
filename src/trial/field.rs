//! Where a site's plots lie, what they are numbered, and how they came to be in that order.

use super::Numbering;
use crate::design::Design;
use crate::words::grouped;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// The highest row or column.
pub const MOST_LINES: u32 = 1_000_000;

/// A position in the field: (row, column), both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Cell(pub u32, pub u32);

/// How a randomisation was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Randomisation {
    /// Its seed.
    pub seed: u32,
    /// Whether an entry's plots were kept from lying side by side.
    pub twins_apart: bool,
}

/// How the entries came to be in their plots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Order {
    /// As the user gave them.
    Given,
    /// Randomised here.
    Randomised(Randomisation),
    /// As a search or a construction left them. Such a field cannot be exported.
    Unrandomised,
}

/// The ground of one site. Positions and numbers are stored, never derived, so no release can move a planted plot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    /// For each block of the design, the cell of each of its plots.
    pub cells: Vec<Vec<Cell>>,
    /// The number of each of those plots. Rising numbers are the walking order.
    pub numbers: Vec<Vec<u32>>,
    /// The rule that gave the numbers, unless a loaded file gave them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub numbering: Option<Numbering>,
    /// How the entries came to be in their plots.
    pub order: Order,
    /// Whether plots were changed by hand since.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub edited: bool,
}

impl Field {
    /// The field of a loaded layout, with the plot numbers that the file gave, if it gave any.
    pub fn from_layout(cells: Vec<Vec<Cell>>, plot_numbers: Option<Vec<Vec<u32>>>) -> Result<Self, String> {
        let field = match plot_numbers {
            Some(numbers) => Self { cells, numbers, numbering: None, order: Order::Given, edited: false },
            None => Self::numbered(cells, Numbering::default(), Order::Given),
        };
        field.check().map(|()| field)
    }

    /// The field with plots in `cells`, numbered by a rule.
    pub fn numbered(cells: Vec<Vec<Cell>>, numbering: Numbering, order: Order) -> Self {
        Self { numbers: numbering.numbers(&cells), cells, numbering: Some(numbering), order, edited: false }
    }

    /// Whether it has a cell for each plot of `design`, block by block.
    pub fn fits(&self, design: &Design) -> bool {
        self.cells.iter().map(Vec::len).eq(design.block_sizes())
    }

    /// Says what is wrong with positions or numbers that came from outside.
    pub fn check(&self) -> Result<(), String> {
        if !self.cells.iter().map(Vec::len).eq(self.numbers.iter().map(Vec::len)) {
            return Err("The plot numbers do not match the plots.".to_owned());
        }
        let (mut cells, mut numbers) = (HashSet::new(), HashSet::new());
        for (&cell, &number) in self.cells.iter().flatten().zip(self.numbers.iter().flatten()) {
            let Cell(row, column) = cell;
            if row.min(column) == 0 || row.max(column) > MOST_LINES {
                let most = grouped(MOST_LINES.into());
                return Err(format!("A plot lies at row {row}, column {column}, but both must be from 1 to {most}."));
            } else if !cells.insert(cell) {
                return Err(format!("Two plots lie at row {row}, column {column}."));
            } else if !numbers.insert(number) {
                return Err(format!("Two plots have the number {number}."));
            }
        }
        self.numbering.map_or(Ok(()), |numbering| numbering.check())
    }

    /// The rows and columns that its plots span.
    pub fn extent(&self) -> (u32, u32) {
        let span = |line: fn(&Cell) -> u32| {
            let lines = || self.cells.iter().flatten().map(line);
            lines().max().zip(lines().min()).map_or(0, |(last, first)| last - first + 1)
        };
        (span(|cell| cell.0), span(|cell| cell.1))
    }

    /// The randomisation, if it was made here.
    pub fn randomisation(&self) -> Option<Randomisation> {
        match self.order {
            Order::Randomised(how) => Some(how),
            Order::Given | Order::Unrandomised => None,
        }
    }

    /// How the entries came to be in their plots, in a few words.
    pub fn history(&self) -> String {
        let start = match self.order {
            Order::Given => "In the order given, not randomised here".to_owned(),
            Order::Randomised(how) => format!("Randomised with seed {}", how.seed),
            Order::Unrandomised => return "Not randomised".to_owned(),
        };
        if self.edited { format!("{start}, then changed by hand") } else { start }
    }
}
