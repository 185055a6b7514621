//! What a search may change in a design, stripped of names.
//!
//! Singles are alike, so a design is settled by the block of each plot of the replicated test entries. Checks,
//! fillers and pinned plots stay where they are, and every block keeps its size.

use crate::design::{Design, Kind, Place, Size, Subdesign};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The block of each plot of the replicated test entries, entry by entry.
pub type Arrangement = Vec<usize>;

/// The fixed part of a search. Blocks that hold only fillers are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    /// Where each replicated entry's plots start in an arrangement, and then where the last one's end.
    starts: Vec<usize>,
    /// Whether each of those plots is pinned.
    pub pinned: Vec<bool>,
    /// Each block's plots for test entries.
    pub test_plots: Vec<usize>,
    /// Each block's plots that are open to a replicated entry: its test plots, less its pinned singles.
    pub room: Vec<usize>,
    /// The block of each plot of each check.
    pub checks: Vec<Vec<usize>>,
    /// The class of the design, if bounds and constructions apply to it.
    pub size: Option<Size>,
}

impl Problem {
    /// The number of blocks.
    pub fn blocks(&self) -> usize {
        self.room.len()
    }

    /// The plots of each replicated entry.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Range<usize>> + '_ {
        self.starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The plots of the entry that has `plot`.
    pub fn entry_of(&self, plot: usize) -> Range<usize> {
        let next = self.starts.partition_point(|&start| start <= plot);
        self.starts[next - 1]..self.starts[next]
    }

    /// The number of singles.
    pub fn singles(&self) -> usize {
        self.test_plots.iter().sum::<usize>() - self.pinned.len()
    }

    /// The unpinned singles in each block.
    pub fn spare(&self, arrangement: &[usize]) -> Vec<usize> {
        let mut spare = self.room.clone();
        arrangement.iter().for_each(|&block| spare[block] -= 1);
        spare
    }

    /// The arrangement of a subdesign, if it is one of this problem's.
    pub fn arrange(&self, subdesign: &Subdesign) -> Option<Arrangement> {
        let free = self.size.is_some() && !self.pinned.contains(&true) && subdesign.blocks == self.blocks();
        let fits = subdesign.degrees().iter().zip(&self.room).all(|(degree, room)| degree <= room);
        let plots: Arrangement = subdesign.pairs.iter().flat_map(|&(first, second)| [first, second]).collect();
        (free && fits && plots.len() == self.pinned.len()).then_some(plots)
    }
}

/// A design as a problem, with the way back.
#[derive(Clone, Debug)]
pub struct Source {
    /// The design.
    pub design: Design,
    /// What is fixed.
    pub problem: Problem,
    /// The design's own arrangement.
    pub arrangement: Arrangement,
    /// Where each plot of the arrangement is in the design.
    pub places: Vec<Place>,
    /// The design's index of each of the problem's blocks.
    pub blocks: Vec<usize>,
    /// The places of each block's unpinned singles.
    pub singles: Vec<Vec<Place>>,
}

impl Source {
    /// Takes `design` apart.
    pub fn of(design: &Design) -> Self {
        let mut places_of = vec![Vec::new(); design.entries().len()];
        let mut blocks = Vec::new();
        for (place, plot) in design.plots().filter(|(_, plot)| design.entries()[plot.entry].kind != Kind::Filler) {
            places_of[plot.entry].push(place);
            if blocks.last() != Some(&place.block) {
                blocks.push(place.block);
            }
        }
        let index = |place: &Place| blocks.partition_point(|&block| block < place.block);
        let is_pinned = |place: &Place| design.plot(*place).is_some_and(|plot| plot.pinned);
        let none = vec![0; blocks.len()];
        let (mut starts, mut checks, mut test_plots, mut room) = (vec![0], Vec::new(), none.clone(), none);
        let (mut places, mut singles) = (Vec::new(), vec![Vec::new(); blocks.len()]);
        for (entry, at) in design.entries().iter().zip(&places_of) {
            if entry.kind == Kind::Check {
                checks.push(at.iter().map(index).collect());
                continue;
            }
            for place in at {
                test_plots[index(place)] += 1;
                room[index(place)] += usize::from(at.len() > 1 || !is_pinned(place));
            }
            match at[..] {
                [single] if !is_pinned(&single) => singles[index(&single)].push(single),
                [] | [_] => {}
                _ => {
                    places.extend(at);
                    starts.push(places.len());
                }
            }
        }
        let pinned = places.iter().map(is_pinned).collect();
        let problem = Problem { starts, pinned, test_plots, room, checks, size: design.size() };
        let arrangement = places.iter().map(index).collect();
        Self { design: design.clone(), problem, arrangement, places, blocks, singles }
    }

    /// The design with another arrangement. A plot moves only if it must.
    pub fn rearranged(&self, arrangement: &[usize]) -> Design {
        let mut vacated = vec![Vec::new(); self.blocks.len()];
        let moved = || (0..arrangement.len()).filter(|&plot| arrangement[plot] != self.arrangement[plot]);
        moved().for_each(|plot| vacated[self.arrangement[plot]].push(self.places[plot]));
        let (mut singles, mut displaced, mut moves) = (self.singles.clone(), Vec::new(), Vec::new());
        for plot in moved() {
            let block = arrangement[plot];
            let target =
                vacated[block].pop().or_else(|| singles[block].pop().inspect(|&single| displaced.push(single)));
            moves.push((self.places[plot], target.expect("an arrangement fits its problem's blocks")));
        }
        moves.extend(displaced.into_iter().zip(vacated.into_iter().flatten()));
        let (before, mut blocks) = (self.design.blocks(), self.design.blocks().to_vec());
        for (from, to) in moves {
            blocks[to.block].plots[to.plot] = before[from.block].plots[from.plot];
        }
        self.design.with_blocks(blocks).expect("moving plots keeps a design valid")
    }
}
