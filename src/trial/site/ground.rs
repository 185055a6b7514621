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
        // Among guards, a trial of release 2 may wind the other way along a line, so there only the line counts.
        let place = |cell: Cell| match ground.shape {
            _ if terrain.is_plain() => cell,
            BlockShape::Columns => Cell(0, cell.1),
            _ => Cell(cell.0, 0),
        };
        let mut unmatched: HashMap<(Cell, usize), usize> = HashMap::new();
        for (&cell, &block) in &blocks {
            *unmatched.entry((place(cell), block)).or_default() += 1;
        }
        let mut alike = 0;
        for (block, cells) in laid.iter().enumerate() {
            for &cell in cells {
                if let Some(left @ 1..) = unmatched.get_mut(&(place(cell), block)) {
                    *left -= 1;
                    alike += 1;
                }
            }
        }
        f64::from(alike) / blocks.len().max(1) as f64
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trial::examples::{built, lines};
    use crate::trial::{BlockLayout, Room};

    #[test]
    fn blocks_inside_a_border_are_known_whichever_way_they_wind() {
        let ground = Ground {
            rows: 8,
            columns: 22,
            shape: BlockShape::Rows,
        };
        let mut draft = lines(80, 1);
        let plan = &mut draft.plan.sites[0];
        (plan.room, plan.terrain.border) = (Room::Field(8, 22), 1);
        plan.pick = Some(BlockLayout { blocks: 9, ground });
        let terrain = plan.terrain.clone();
        let mut mirrored = Site::clone(&built(&draft).sites()[0]);
        for plot in &mut mirrored.plots {
            plot.cell = plot.cell.map(|Cell(row, column)| Cell(row, 23 - column));
        }
        assert_eq!(mirrored.likeness_to(ground, &terrain), 1.0);
        let across = Ground {
            shape: BlockShape::Columns,
            ..ground
        };
        assert!(mirrored.likeness_to(across, &terrain) < 0.9);
    }
}
