//! Our sharper bounds. `docs/mathematics.md` has the proofs.
//!
//! Where one needs a search, that is only for a multiplier or a tangent, and any choice gives a true bound. So a search
//! that stops early can only weaken it.

mod degrees;
mod line;
mod neighbours;
mod replication;
mod second_ring;
mod separable;
mod simplex;

#[cfg(test)]
mod tests;

use crate::blocks::design::{Design, Size};
use degrees::Sum;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

/// The most bounds that are remembered: enough for a few charts, and for a few sites.
const MOST_SIZES: usize = 512;
const MOST_CLASSES: usize = 32;

/// Which of our bounds a figure rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Proof {
    /// Each block is tested against itself alone.
    Block,
    /// Each block is tested against its neighbours too.
    Neighbour,
    /// For any replications.
    Replication {
        /// Whether it takes some check's blocks as given, where a search could choose others.
        holds_checks: bool,
    },
}

impl Proof {
    /// The word before "bound".
    pub fn name(self) -> &'static str {
        match self {
            Self::Block => "block",
            Self::Neighbour => "neighbour",
            Self::Replication { .. } => "replication",
        }
    }

    /// Whether moving a check's plot takes a design out of its class.
    pub fn holds_checks(self) -> bool {
        self == Self::Replication { holds_checks: true }
    }

    /// The designs that it holds for, to follow "among".
    pub fn class(self) -> &'static str {
        match self {
            Self::Block | Self::Neighbour => "all designs of this size",
            Self::Replication { holds_checks: false } => "all designs with these replications and block sizes",
            Self::Replication { holds_checks: true } => {
                "all designs with these replications and block sizes, and the checks where they are"
            }
        }
    }
}

/// A value that no connected design of a class goes below.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    /// The value.
    pub value: f64,
    /// How it is proved.
    pub proof: Proof,
}

/// Classes with their bounds, the latest last.
type Memory<Key> = RefCell<Vec<(Key, Option<Bound>)>>;

thread_local! {
    /// An edit seldom changes the class, so it seldom pays for a bound.
    static OF_SIZES: Memory<(Size, SummedPairs)> = Memory::default();
    static OF_CLASSES: Memory<replication::ReplicationClass> = Memory::default();
}

fn remembered<Key: Eq>(
    memory: &Memory<Key>,
    most: usize,
    key: Key,
    work_out: fn(&Key) -> Option<Bound>,
) -> Option<Bound> {
    let mut memory = memory.borrow_mut();
    if let Some((_, bound)) = memory.iter().rfind(|(known, _)| *known == key) {
        return *bound;
    }
    if memory.len() == most {
        memory.remove(0);
    }
    let bound = work_out(&key);
    memory.push((key, bound));
    bound
}

/// Whose variances are summed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SummedPairs {
    All,
    OfSingles,
}

/// The better of the block bound and the neighbour bound. If they tie, the simpler is named.
fn of_size((size, pairs): &(Size, SummedPairs)) -> Option<Bound> {
    let sum = Sum::of(size, *pairs)?;
    let block = Bound {
        value: sum.block_bound()?,
        proof: Proof::Block,
    };
    let second_ring = (*pairs == SummedPairs::All).then(|| second_ring::bound(&sum)).flatten();
    let by_neighbours = neighbours::bound(&sum).into_iter().chain(second_ring).reduce(f64::max);
    let better = by_neighbours.filter(|&value| value > block.value * (1.0 + 1e-13));
    Some(better.map_or(block, |value| Bound {
        value,
        proof: Proof::Neighbour,
    }))
}

/// A lower bound on A for every connected design of `size`.
pub fn a_bound(size: &Size) -> Option<Bound> {
    OF_SIZES.with(|memory| remembered(memory, MOST_SIZES, (size.clone(), SummedPairs::All), of_size))
}

/// A lower bound on A_WW for every connected design of `size`, if it has two singles.
pub fn a1_bound(size: &Size) -> Option<Bound> {
    OF_SIZES.with(|memory| remembered(memory, MOST_SIZES, (size.clone(), SummedPairs::OfSingles), of_size))
}

/// A lower bound on A for every connected design with the replications, block sizes and checks' plots of `design`.
pub fn replication_bound(design: &Design) -> Option<Bound> {
    OF_CLASSES.with(|memory| {
        remembered(
            memory,
            MOST_CLASSES,
            replication::ReplicationClass::of(design),
            replication::ReplicationClass::bound,
        )
    })
}
