//! The variances between blocks, on a grid that is small enough to draw.

use super::Contrasts;
use serde::{Deserialize, Serialize};

/// Past this many blocks, a cell stands for several.
const MOST_CELLS: usize = 125;

/// The variance of a difference between singles, for each pair of blocks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeatMap {
    /// The blocks along one side of a cell.
    pub blocks_per_cell: usize,
    /// The cells along one side of the grid.
    pub side: usize,
    /// Row by row, the largest variance in each cell; 0 where a cell has no pair of different blocks.
    pub cells: Vec<f32>,
    /// The two blocks with the largest variance.
    pub worst: (usize, usize),
}

impl HeatMap {
    /// The value of the cell that holds these two blocks, if it has one.
    pub fn between(&self, first: usize, second: usize) -> Option<f32> {
        let (row, column) = (first / self.blocks_per_cell, second / self.blocks_per_cell);
        (row.max(column) < self.side).then(|| self.cells[row * self.side + column]).filter(|&value| value > 0.0)
    }

    /// Over the `blocks` that are in the model.
    pub fn of(contrasts: &Contrasts, blocks: &[usize]) -> Self {
        let blocks_per_cell = contrasts.inverse().nrows().div_ceil(MOST_CELLS);
        let side = contrasts.inverse().nrows().div_ceil(blocks_per_cell);
        let mut map = Self { blocks_per_cell, side, cells: vec![0.0; side * side], worst: (0, 0) };
        let mut largest = 0.0;
        for (index, &first) in blocks.iter().enumerate() {
            for &second in &blocks[index + 1..] {
                let variance = contrasts.between_blocks(first, second) as f32;
                let (row, column) = (first / blocks_per_cell, second / blocks_per_cell);
                let cell = map.cells[row * side + column].max(variance);
                map.cells[row * side + column] = cell;
                map.cells[column * side + row] = cell;
                if variance > largest {
                    (largest, map.worst) = (variance, (first, second));
                }
            }
        }
        map
    }
}
