//! Keeps an entry's plots from lying side by side. This is ours, not the paper's.
//!
//! Moving a twin to any free plot would drive twins to the border, where plots have fewer neighbours. So a twin is
//! exchanged with another twin of its block, which leaves the set of plots that hold twins as it was drawn. Failing
//! that it is exchanged with a plot that is on the border exactly if it is.

use super::Cell;
use crate::design::{Block, Place};
use crate::random::Random;
use std::collections::HashMap;

/// The most plots of a block that are tried for one twin, which keeps the cost linear.
const MOST_TRIED: usize = 400;

/// Which plots share a side.
struct Neighbours<'a> {
    cells: &'a [Vec<Cell>],
    places: HashMap<Cell, Place>,
}

impl<'a> Neighbours<'a> {
    fn new(cells: &'a [Vec<Cell>]) -> Self {
        Self { cells, places: places(cells).map(|place| (cells[place.block][place.plot], place)).collect() }
    }

    fn of(&self, place: Place) -> impl Iterator<Item = Place> + '_ {
        let Cell(row, column) = self.cells[place.block][place.plot];
        let sides = [Cell(row - 1, column), Cell(row + 1, column), Cell(row, column - 1), Cell(row, column + 1)];
        sides.into_iter().filter_map(|cell| self.places.get(&cell).copied())
    }

    fn on_border(&self, place: Place) -> bool {
        self.of(place).count() < 4
    }

    fn touches_twin(&self, place: Place, blocks: &[Block], twins: &[bool]) -> bool {
        let entry = |place: Place| blocks[place.block].plots[place.plot].entry;
        twins[entry(place)] && self.of(place).any(|other| entry(other) == entry(place))
    }
}

fn places(cells: &[Vec<Cell>]) -> impl Iterator<Item = Place> + '_ {
    cells.iter().enumerate().flat_map(|(block, cells)| (0..cells.len()).map(move |plot| Place { block, plot }))
}

/// Exchanges plots within blocks until no entry marked in `twins` lies beside itself, as far as that is possible.
pub fn separate(blocks: &mut [Block], cells: &[Vec<Cell>], twins: &[bool], random: &mut Random) {
    let near = Neighbours::new(cells);
    for among_twins in [true, false, true, false] {
        for place in places(cells) {
            if !near.touches_twin(place, blocks, twins) {
                continue;
            }
            let (block, size) = (place.block, cells[place.block].len());
            let start = random.below(size);
            for plot in (start..start + size.min(MOST_TRIED)).map(|plot| plot % size) {
                let other = Place { block, plot };
                let alike = match among_twins {
                    true => twins[blocks[block].plots[plot].entry],
                    false => near.on_border(other) == near.on_border(place),
                };
                if alike {
                    blocks[block].plots.swap(place.plot, plot);
                    if !near.touches_twin(place, blocks, twins) && !near.touches_twin(other, blocks, twins) {
                        break;
                    }
                    blocks[block].plots.swap(place.plot, plot);
                }
            }
        }
    }
}

/// The number of entries marked in `twins` that lie beside themselves.
pub fn side_by_side(blocks: &[Block], cells: &[Vec<Cell>], twins: &[bool]) -> usize {
    let near = Neighbours::new(cells);
    let mut touching = vec![false; twins.len()];
    for place in places(cells).filter(|&place| near.touches_twin(place, blocks, twins)) {
        touching[blocks[place.block].plots[place.plot].entry] = true;
    }
    touching.into_iter().filter(|&touching| touching).count()
}
