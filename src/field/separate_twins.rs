//! Keeps an entry's plots from lying side by side. This is ours, not the paper's.
//!
//! Moving a twin to any free plot would drive twins to the border, where plots have fewer neighbours. So a twin is
//! exchanged with another twin of its block, which leaves the set of plots that hold twins as it was drawn. Failing
//! that it is exchanged with a plot that is on the border exactly if it is. Checks are then parted in the same way.

use super::Cell;
use crate::blocks::design::{Block, Kind, Place};
use crate::numeric::random::Random;
use std::collections::HashMap;

/// The most plots of a block that are tried for one twin, which keeps the cost linear.
const MOST_TRIED: usize = 400;

/// For each entry, its kind if its plots are to be kept apart.
pub type Parted = [Option<Kind>];

/// Which plots a plot may be exchanged with.
#[derive(Clone, Copy)]
enum Among {
    /// Those of its own kind that are kept apart too.
    ItsKind,
    /// Those that are on the border exactly if it is.
    ItsBorder,
    /// For a check, any that is not a twin's.
    NotTwins,
}

/// Which plots share a side.
struct Neighbours<'a> {
    cells: &'a [Vec<Cell>],
    places: HashMap<Cell, Place>,
}

impl<'a> Neighbours<'a> {
    fn new(cells: &'a [Vec<Cell>]) -> Self {
        Self {
            cells,
            places: places(cells)
                .map(|place| (cells[place.block][place.plot], place))
                .collect(),
        }
    }

    fn of(&self, place: Place) -> impl Iterator<Item = Place> + '_ {
        let Cell(row, column) = self.cells[place.block][place.plot];
        let sides = [
            Cell(row - 1, column),
            Cell(row + 1, column),
            Cell(row, column - 1),
            Cell(row, column + 1),
        ];
        sides.into_iter().filter_map(|cell| self.places.get(&cell).copied())
    }

    fn on_border(&self, place: Place) -> bool {
        self.of(place).count() < 4
    }

    fn touches_itself(&self, place: Place, blocks: &[Block], parted: &Parted) -> bool {
        let entry = |place: Place| blocks[place.block].plots[place.plot].entry;
        parted[entry(place)].is_some() && self.of(place).any(|other| entry(other) == entry(place))
    }
}

fn places(cells: &[Vec<Cell>]) -> impl Iterator<Item = Place> + '_ {
    cells
        .iter()
        .enumerate()
        .flat_map(|(block, cells)| (0..cells.len()).map(move |plot| Place { block, plot }))
}

/// Exchanges plots within blocks until no entry that is `parted` lies beside itself, as far as that is possible.
pub fn separate(blocks: &mut [Block], cells: &[Vec<Cell>], parted: &Parted, random: &mut Random) {
    use Among::*;
    let near = Neighbours::new(cells);
    let twins: Vec<Option<Kind>> = parted
        .iter()
        .map(|kind| kind.filter(|&kind| kind == Kind::Test))
        .collect();
    for among in [ItsKind, ItsBorder, ItsKind, ItsBorder] {
        part(blocks, &near, &twins, among, random);
    }
    if parted.contains(&Some(Kind::Check)) {
        for among in [ItsKind, ItsBorder, NotTwins, ItsKind] {
            part(blocks, &near, parted, among, random);
        }
    }
}

/// Tries once to move each plot that touches its own entry.
fn part(blocks: &mut [Block], near: &Neighbours, parted: &Parted, among: Among, random: &mut Random) {
    for place in places(near.cells) {
        if !near.touches_itself(place, blocks, parted) {
            continue;
        }
        let block = place.block;
        let size = near.cells[place.block].len();
        let kind = parted[blocks[block].plots[place.plot].entry];
        let start = random.below(size);
        for plot in (start..start + size.min(MOST_TRIED)).map(|plot| plot % size) {
            let other = Place { block, plot };
            let other_kind = parted[blocks[block].plots[plot].entry];
            let is_allowed = match among {
                Among::ItsKind => other_kind == kind,
                Among::ItsBorder => near.on_border(other) == near.on_border(place),
                Among::NotTwins => kind != Some(Kind::Test) && other_kind != Some(Kind::Test),
            };
            if is_allowed {
                blocks[block].plots.swap(place.plot, plot);
                if !near.touches_itself(place, blocks, parted) && !near.touches_itself(other, blocks, parted) {
                    break;
                }
                blocks[block].plots.swap(place.plot, plot);
            }
        }
    }
}

/// The plots that lie beside another of their entry, if that is `parted`.
pub fn touching(blocks: &[Block], cells: &[Vec<Cell>], parted: &Parted) -> Vec<Place> {
    let near = Neighbours::new(cells);
    places(cells)
        .filter(|&place| near.touches_itself(place, blocks, parted))
        .collect()
}

/// The number of entries that are `parted` and lie beside themselves.
pub fn side_by_side(blocks: &[Block], cells: &[Vec<Cell>], parted: &Parted) -> usize {
    let places = touching(blocks, cells, parted);
    let mut touching = vec![false; parted.len()];
    for place in places {
        touching[blocks[place.block].plots[place.plot].entry] = true;
    }
    touching.into_iter().filter(|&touching| touching).count()
}
