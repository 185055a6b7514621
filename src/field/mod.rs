//! The ground: where plots lie, what they are numbered, and how entries are put in them.
//!
//! This folder knows a site only as a block design and, for each block, the cell of each of its plots.

mod ground;
mod numbering;
pub mod randomise;
pub mod separate_twins;

pub use ground::{BlockShape, Ground, Lie, area, describe_field, divisors, elongation};
pub use numbering::{Corner, Numbering};
pub use randomise::Randomisation;

use crate::words::grouped;
use std::collections::HashSet;

/// The highest row or column.
pub const MOST_LINES: u32 = 1_000_000;

/// A position in the field: (row, column), both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(pub u32, pub u32);

/// What is wrong with positions or plot numbers that came from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FieldError {
    /// A row or a column is 0, or past [`MOST_LINES`].
    #[error("A plot lies at row {}, column {}, but both must be from 1 to {}.", .0.0, .0.1, grouped(MOST_LINES.into()))]
    Outside(Cell),
    /// Two plots have one cell.
    #[error("Two plots lie at row {}, column {}.", .0.0, .0.1)]
    SameCell(Cell),
    /// Two plots have one number.
    #[error("Two plots have the number {0}.")]
    SameNumber(u32),
    /// A numbering starts at a number that a database would refuse.
    #[error("The first plot number must be from 1 to {most}, not {0}.", most = grouped(Numbering::MOST_FIRST.into()))]
    FirstNumber(u32),
}

/// Checks the cell and the number, if it has one, of every plot of a site.
pub fn check_positions(plots: impl Iterator<Item = (Cell, Option<u32>)>) -> Result<(), FieldError> {
    let mut cells = HashSet::new();
    let mut numbers = HashSet::new();
    for (cell, number) in plots {
        let Cell(row, column) = cell;
        if row.min(column) == 0 || row.max(column) > MOST_LINES {
            return Err(FieldError::Outside(cell));
        }
        if !cells.insert(cell) {
            return Err(FieldError::SameCell(cell));
        }
        if let Some(number) = number.filter(|&number| !numbers.insert(number)) {
            return Err(FieldError::SameNumber(number));
        }
    }
    Ok(())
}
