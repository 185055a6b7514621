//! Where a site's plots lie.

use crate::design::Design;
use serde::{Deserialize, Serialize};

/// A position in the field: (row, column), both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Cell(pub u32, pub u32);

/// The ground of one site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    /// For each block of the design, the cell of each of its plots.
    pub cells: Vec<Vec<Cell>>,
}

impl Field {
    /// The field of a loaded layout, with the plot numbers that the file gave, if it gave any.
    pub fn from_layout(cells: Vec<Vec<Cell>>, _plot_numbers: Option<Vec<Vec<u32>>>) -> Result<Self, String> {
        let mut seen = std::collections::HashSet::new();
        match cells.iter().flatten().find(|&&cell| !seen.insert(cell)) {
            Some(Cell(row, column)) => Err(format!("Two plots lie at row {row}, column {column}.")),
            None => Ok(Self { cells }),
        }
    }

    /// Whether it has a cell for each plot of `design`, block by block.
    pub fn fits(&self, design: &Design) -> bool {
        self.cells.iter().map(Vec::len).eq(design.block_sizes())
    }
}
