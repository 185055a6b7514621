//! Arrangements to start from. Moves reach some good shapes only slowly, so each shape gets a start of its own.

use super::problem::{Assignment, SearchProblem};
use crate::blocks::construct::latin;
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};

/// The shape of a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StartPattern {
    /// The replicated plots spread evenly over the blocks.
    Even,
    /// Even, with every entry joining one half of the blocks to the other, which leaves no triangle.
    Halves,
    /// This many hub blocks, which share about one plot of every replicated entry. Best when there are few of those.
    Hubs(usize),
    /// This many hubs with all the plots that they can hold, so that the other blocks hang from them by one entry.
    Stars(usize),
    /// For blocks in replicates: a square lattice where the size has one, and otherwise a cyclic design like it.
    Lattice,
}

/// A random arrangement of this shape, with pinned plots where `own` has them. It may be disconnected.
pub fn start(problem: &SearchProblem, own: &[usize], pattern: StartPattern, random: &mut Random) -> Assignment {
    let mut room = problem.room.clone();
    let (pinned, mut free): (Vec<usize>, Vec<usize>) = (0..own.len()).partition(|&plot| problem.pinned[plot]);
    for &plot in pinned.iter() {
        room[own[plot]] -= 1;
    }
    if !problem.replicates.is_empty() {
        return within_replicates(problem, own, &free, room, pattern, random);
    }
    let mut order: Vec<usize> = (0..room.len()).collect();
    random.shuffle(&mut order);
    order.sort_by_key(|&block| std::cmp::Reverse(room[block]));

    // Plots are dealt to two piles: one for the entries' first plots, and one for their others.
    let mut piles = [Vec::new(), Vec::new()];
    let mut left = free.len();
    if let StartPattern::Hubs(hubs) | StartPattern::Stars(hubs) = pattern {
        let (hubs, others) = order.split_at(hubs.min(order.len()));
        piles[0] = deal(others, &mut room, left.min(others.len()));
        let most = if matches!(pattern, StartPattern::Hubs(_)) {
            left / 2 + hubs.len()
        } else {
            left
        };
        piles[1] = deal(hubs, &mut room, (left - piles[0].len()).min(most));
        left -= piles[0].len() + piles[1].len();
    }
    let rest = deal(&order, &mut room, left);
    let mut side = vec![0; room.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(rank, &block)| side[block] = rank % 2);
    for block in rest {
        piles[if pattern == StartPattern::Halves {
            side[block]
        } else {
            0
        }]
        .push(block);
    }
    piles.iter_mut().for_each(|pile| random.shuffle(pile));

    free.sort_by_key(|&plot| (plot - problem.entry_of(plot).start) % 2);
    let mut arrangement = own.to_vec();
    free.into_iter()
        .zip(piles.concat())
        .for_each(|(plot, block)| arrangement[plot] = block);
    arrangement
}

/// The `free` plots of `own` dealt anew to the blocks of their replicates, which have this `room`.
fn within_replicates(
    problem: &SearchProblem,
    own: &[usize],
    free: &[usize],
    mut room: Vec<usize>,
    pattern: StartPattern,
    random: &mut Random,
) -> Assignment {
    let mut arrangement = own.to_vec();
    let mut firsts: Vec<usize> = (0..room.len()).collect();
    firsts.retain(|&block| (0..block).all(|earlier| !problem.in_one_replicate(earlier, block)));
    for (replicate, first) in firsts.into_iter().enumerate() {
        let is_here = |block: usize| problem.in_one_replicate(first, block);
        let blocks: Vec<usize> = (0..room.len()).filter(|&block| is_here(block)).collect();
        let plots: Vec<usize> = free.iter().copied().filter(|&plot| is_here(own[plot])).collect();
        let mut dealt = deal(&blocks, &mut room, plots.len());
        random.shuffle(&mut dealt);
        if pattern == StartPattern::Lattice {
            // Each plot gets the block that it wants while any of those is left.
            for (index, wanted) in lattice(replicate, blocks.len(), plots.len()).into_iter().enumerate() {
                if let Some(ahead) = dealt[index..].iter().position(|&block| block == blocks[wanted]) {
                    dealt.swap(index, index + ahead);
                }
            }
        }
        for (plot, block) in plots.into_iter().zip(dealt) {
            arrangement[plot] = block;
        }
    }
    arrangement
}

/// The block of each of so many `entries` in a `replicate` that has `side` blocks. They are written in rows of that
/// length, and the replicates take the columns, the rows if those are as many, and the letters of Latin squares.
fn lattice(replicate: usize, side: usize, entries: usize) -> Vec<usize> {
    let has_rows = entries.div_ceil(side).is_multiple_of(side);
    let square = replicate.saturating_sub(usize::from(has_rows));
    let letters = (side > 1 && (1..=latin::most(side)).contains(&square)).then(|| latin::squares(side, square));
    let block = |entry: usize| {
        let (row, column) = (entry / side % side, entry % side);
        match &letters {
            _ if has_rows && replicate == 1 => row,
            Some(letters) => letters[square - 1][row * side + column],
            None => (column + square * row) % side,
        }
    };
    (0..entries).map(block).collect()
}

/// Up to `count` plots from `blocks`, one from each in turn, taken out of their `room`.
pub fn deal(blocks: &[usize], room: &mut [usize], count: usize) -> Vec<usize> {
    let mut open = blocks.to_vec();
    let mut dealt = Vec::new();
    while dealt.len() < count && !open.is_empty() {
        open.retain(|&block| room[block] > 0);
        for &block in open.iter().take(count - dealt.len()) {
            room[block] -= 1;
            dealt.push(block);
        }
    }
    dealt
}
