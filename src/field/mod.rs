//! The ground: where plots lie, what they are numbered, and how entries are put in them.
//!
//! This folder knows a site only as a [`Layout`]: a block design and, for each block, the cell of each of its plots.
//! Its [`FieldModel`] says how neighbouring plots are alike, and `arrange` puts the entries where that hurts least.

pub mod arrange;
mod conditioned;
mod covariance;
mod estimates;
mod gain;
mod ground;
mod layout;
mod model;
mod numbering;
pub mod randomise;
pub mod separate_twins;
mod spacing_figures;
mod terrain;
mod variances;

#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;

pub use estimates::estimates;
pub use gain::{ArrangingGain, GainRow, describe_change};
pub use ground::{BlockShape, Ground, Lie, area, describe_field, divisors, elongation};
pub use layout::Layout;
pub use model::{FIXED, FieldModel, Preset, Term};
pub use numbering::{Corner, Numbering};
pub use randomise::Randomisation;
pub use spacing_figures::SpacingFigures;
pub use terrain::{CellUse, Laid, Terrain};
pub use variances::FieldVariances;

use crate::words::grouped;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// The highest row or column.
pub const MOST_LINES: u32 = 1_000_000;

/// A position in the field: (row, column), both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Cell(pub u32, pub u32);

/// The distance at which two plots do not touch, even at a corner.
pub const NOT_TOUCHING: u32 = 2;

impl Cell {
    /// How many rows or columns it is from `other`, whichever is more. Neighbours are 1 apart, even at a corner.
    pub fn distance(self, other: Self) -> u32 {
        self.0.abs_diff(other.0).max(self.1.abs_diff(other.1))
    }
}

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
