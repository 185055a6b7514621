//! What a search may change in a design, stripped of names.
//!
//! Singles are alike, so a design is settled by the block of each plot of the replicated test entries and the checks.
//! Fillers and pinned plots stay where they are, a check keeps the plots that it has in every block, every block keeps
//! its size, and every plot stays in its replicate.

use crate::blocks::design::{Design, Kind, Place, Plot, Size, Subdesign, in_every_block};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The block of each plot of the entries in play, entry by entry: the replicated test entries, then the checks that
/// can move.
pub type Assignment = Vec<usize>;

/// The fixed part of a search. Blocks that hold only fillers are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SearchProblem {
    /// Where each entry's plots start in an arrangement, and then where the last one's end.
    starts: Vec<usize>,
    /// How many of those entries are test entries.
    pub tests: usize,
    /// Whether each of those plots must stay in its block.
    pub pinned: Vec<bool>,
    /// Each block's plots for singles and for the entries in play.
    pub plots: Vec<usize>,
    /// Each block's plots that are open to an entry in play: those above, less its pinned singles.
    pub room: Vec<usize>,
    /// The block of each plot of each check that cannot move.
    pub fixed_checks: Vec<Vec<usize>>,
    /// The replicate of each block; or nothing, if the blocks are not grouped.
    pub replicates: Vec<u32>,
    /// The class of the design, if bounds and constructions apply to it.
    pub size: Option<Size>,
}

impl SearchProblem {
    /// The number of blocks.
    #[inline]
    pub fn blocks(&self) -> usize {
        self.room.len()
    }

    /// Whether a plot may go from one of these blocks to the other.
    #[inline]
    pub fn in_one_replicate(&self, first: usize, second: usize) -> bool {
        self.replicates.is_empty() || self.replicates[first] == self.replicates[second]
    }

    /// The plots of each entry in play.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Range<usize>> + '_ {
        self.starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The plots of the entry that has `plot`.
    #[inline]
    pub fn entry_of(&self, plot: usize) -> Range<usize> {
        let next = self.starts.partition_point(|&start| start <= plot);
        self.starts[next - 1]..self.starts[next]
    }

    /// Whether `plot` is a check's.
    #[inline]
    pub fn is_check(&self, plot: usize) -> bool {
        plot >= self.starts[self.tests]
    }

    /// Whether these are the plots of a test entry with two, neither pinned. The search has a fast path for those.
    pub fn is_twin(&self, plots: &Range<usize>) -> bool {
        self.pinned[plots.clone()] == [false, false] && !self.is_check(plots.start)
    }

    /// The unpinned plots of the entries that are not twins.
    pub fn irregular_plots(&self) -> impl Iterator<Item = usize> + '_ {
        self.entries()
            .filter(|plots| !self.is_twin(plots))
            .flatten()
            .filter(|&plot| !self.pinned[plot])
    }

    /// The number of singles.
    pub fn singles(&self) -> usize {
        self.plots.iter().sum::<usize>() - self.pinned.len()
    }

    /// The unpinned singles in each block.
    pub fn spare(&self, arrangement: &[usize]) -> Vec<usize> {
        let mut spare = self.room.clone();
        for &block in arrangement.iter() {
            spare[block] -= 1;
        }
        spare
    }

    /// The arrangement of a subdesign, if it is one of this problem's.
    pub fn arrange(&self, subdesign: &Subdesign) -> Option<Assignment> {
        let free = self.size.is_some() && !self.pinned.contains(&true) && self.replicates.is_empty();
        let fits = subdesign
            .degrees()
            .iter()
            .zip(&self.room)
            .all(|(degree, room)| degree <= room);
        let plots: Assignment = subdesign
            .pairs
            .iter()
            .flat_map(|&(first, second)| [first, second])
            .collect();
        (free && subdesign.blocks == self.blocks() && fits && plots.len() == self.pinned.len()).then_some(plots)
    }
}

/// A design as a problem, with the way back.
#[derive(Clone, Debug)]
pub struct PosedDesign {
    /// The design.
    pub design: Design,
    /// What is fixed.
    pub problem: SearchProblem,
    /// The design's own arrangement.
    pub arrangement: Assignment,
    /// Where each plot of the arrangement is in the design.
    pub places: Vec<Place>,
    /// The design's index of each of the problem's blocks.
    pub blocks: Vec<usize>,
    /// The places of each block's unpinned singles.
    pub singles: Vec<Vec<Place>>,
}

impl PosedDesign {
    /// Takes `design` apart.
    pub fn of(design: &Design) -> Self {
        let places_of = design.places_of_entries();
        let informs = |plot: &Plot| design.entries()[plot.entry].kind != Kind::Filler;
        let blocks: Vec<usize> = (0..design.blocks().len())
            .filter(|&block| design.blocks()[block].plots.iter().any(informs))
            .collect();
        let index = |place: &Place| blocks.partition_point(|&block| block < place.block);
        let is_pinned = |place: &Place| design.plot(*place).is_some_and(|plot| plot.pinned);
        let of_kind = |kind| {
            design
                .entries()
                .iter()
                .zip(&places_of)
                .filter(move |(entry, _)| entry.kind == kind)
        };

        let mut places: Vec<Place> = Vec::new();
        let mut pinned = Vec::new();
        let mut starts = vec![0];
        let mut singles = vec![Vec::new(); blocks.len()];
        let mut pinned_singles = vec![0; blocks.len()];
        for (_, at) in of_kind(Kind::Test) {
            match at[..] {
                [single] if is_pinned(&single) => pinned_singles[index(&single)] += 1,
                [single] => singles[index(&single)].push(single),
                _ => {
                    places.extend(at);
                    pinned.extend(at.iter().map(is_pinned));
                    starts.push(places.len());
                }
            }
        }
        let tests = starts.len() - 1;
        let mut fixed_checks = Vec::new();
        for (_, at) in of_kind(Kind::Check) {
            let staying = staying_plots(at, blocks.len(), is_pinned);
            if staying.contains(&false) {
                places.extend(at);
                pinned.extend(staying);
                starts.push(places.len());
            } else {
                fixed_checks.push(at.iter().map(index).collect());
            }
        }

        let arrangement: Assignment = places.iter().map(index).collect();
        let mut room: Vec<usize> = singles.iter().map(Vec::len).collect();
        for &block in arrangement.iter() {
            room[block] += 1;
        }
        let plots = room
            .iter()
            .zip(pinned_singles)
            .map(|(room, pinned)| room + pinned)
            .collect();
        let mut replicates = Vec::new();
        if design.blocks().iter().any(|block| block.replicate.is_some()) {
            replicates.extend(
                blocks
                    .iter()
                    .map(|&block| design.blocks()[block].replicate.unwrap_or(0)),
            );
        }
        let problem = SearchProblem {
            starts,
            tests,
            pinned,
            plots,
            room,
            fixed_checks,
            replicates,
            size: design.size(),
        };
        Self {
            design: design.clone(),
            problem,
            arrangement,
            places,
            blocks,
            singles,
        }
    }

    /// Whether any swap is allowed that is more than a change of names.
    pub fn has_moves(&self) -> bool {
        let free = (0..self.arrangement.len()).filter(|&plot| !self.problem.pinned[plot]);
        let in_play = free.map(|plot| (Some(self.problem.entry_of(plot).start), self.arrangement[plot]));
        let singles = (0..self.singles.len()).filter(|&block| !self.singles[block].is_empty());
        let plots: Vec<(Option<usize>, usize)> = in_play.chain(singles.map(|block| (None, block))).collect();
        // With two entries and two blocks among those of a replicate, some two plots differ in both.
        let has_moves = |block: usize| {
            let mut plots = plots.iter().filter(|plot| self.problem.in_one_replicate(block, plot.1));
            let first = plots.next();
            first
                .is_some_and(|first| plots.clone().any(|plot| plot.0 != first.0) && plots.any(|plot| plot.1 != first.1))
        };
        (0..self.problem.replicates.len().max(1)).any(has_moves)
    }

    /// The design with another arrangement. A plot moves only if it must.
    pub fn rearranged(&self, arrangement: &[usize]) -> Design {
        let mut vacated = vec![Vec::new(); self.blocks.len()];
        let moved = || (0..arrangement.len()).filter(|&plot| arrangement[plot] != self.arrangement[plot]);
        moved().for_each(|plot| vacated[self.arrangement[plot]].push(self.places[plot]));
        let mut singles = self.singles.clone();
        let mut displaced = Vec::new();
        let mut moves = Vec::new();
        for plot in moved() {
            let block = arrangement[plot];
            let target = vacated[block]
                .pop()
                .or_else(|| singles[block].pop().inspect(|&single| displaced.push(single)));
            moves.push((
                self.places[plot],
                target.expect("an arrangement fits its problem's blocks"),
            ));
        }
        moves.extend(displaced.into_iter().zip(vacated.into_iter().flatten()));
        let before = self.design.blocks();
        let mut blocks = self.design.blocks().to_vec();
        for (from, to) in moves {
            blocks[to.block].plots[to.plot] = before[from.block].plots[from.plot];
        }
        self.design
            .with_blocks(blocks)
            .expect("moving plots keeps a design valid")
    }
}

/// Which of a check's plots stay: the pinned ones, and in each block as many as it has in the block with fewest.
fn staying_plots(places: &[Place], blocks: usize, is_pinned: impl Fn(&Place) -> bool) -> Vec<bool> {
    let at: Vec<usize> = places.iter().map(|place| place.block).collect();
    let everywhere = in_every_block(&at, blocks);
    let mut staying = Vec::new();
    for in_block in places.chunk_by(|a, b| a.block == b.block) {
        let mut wanted = everywhere.saturating_sub(in_block.iter().filter(|place| is_pinned(place)).count());
        for place in in_block {
            staying.push(is_pinned(place) || wanted > 0);
            wanted = wanted.saturating_sub(usize::from(!is_pinned(place)));
        }
    }
    staying
}
