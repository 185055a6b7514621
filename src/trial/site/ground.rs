//! Reading the shape of a site's field off its plots, which are all that is kept of it.

use super::{Content, Site};
use crate::field::{BlockShape, Cell, Ground, Terrain};
use std::collections::HashMap;

impl Site {
    /// The share of its plots that would be in the blocks that they are in, were it laid out on `ground`.
    pub(in crate::trial) fn likeness_to(&self, ground: Ground, terrain: &Terrain) -> f64 {
        let plots = self
            .plots
            .iter()
            .filter(|plot| plot.is_sown() || plot.content == Content::Empty);
        let blocks: HashMap<Cell, usize> = plots
            .filter_map(|plot| Some((plot.cell?, plot.block.index())))
            .collect();
        let most = match ground.shape {
            BlockShape::Rectangles(..) => ground.room(1),
            BlockShape::Rows | BlockShape::Columns => usize::MAX,
        };
        let mut sizes = vec![0; self.blocks.len()];
        for (_, &block) in blocks
            .iter()
            .filter(|(cell, _)| cell.0 <= ground.rows && cell.1 <= ground.columns)
        {
            sizes[block] = most.min(sizes[block] + 1);
        }
        let laid = terrain.lay(ground, &sizes).map(|laid| laid.cells).unwrap_or_default();
        let alike =
            |(block, cells): (usize, &Vec<Cell>)| cells.iter().filter(|it| blocks.get(it) == Some(&block)).count();
        laid.iter().enumerate().map(alike).sum::<usize>() as f64 / blocks.len().max(1) as f64
    }

    /// The grounds that reach as far as its plots do, in each shape that its blocks might have.
    pub(in crate::trial) fn possible_grounds(&self) -> Vec<Ground> {
        let Some([_, Cell(rows, columns)]) = self.corners() else {
            return Vec::new();
        };
        let first = self.cells().swap_remove(0);
        let reach = |line: fn(&Cell) -> u32| first.iter().map(line).max().unwrap_or(1);
        let tile = BlockShape::Rectangles(reach(|cell| cell.0), reach(|cell| cell.1));
        [tile, BlockShape::Rows, BlockShape::Columns]
            .map(|shape| Ground { rows, columns, shape })
            .to_vec()
    }
}
