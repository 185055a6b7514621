//! Which blocks are linked through shared entries. Connectedness is decided here, never from a matrix.

use super::{Design, Kind};
use crate::numeric::order;

/// Blocks gathered into linked groups (union–find).
#[derive(Clone, Debug)]
pub struct LinkedGroups {
    parent: Vec<usize>,
}

impl LinkedGroups {
    /// `blocks` blocks, each on its own.
    pub fn new(blocks: usize) -> Self {
        Self {
            parent: (0..blocks).collect(),
        }
    }

    /// The lowest block of `block`'s group.
    pub fn root(&mut self, mut block: usize) -> usize {
        while self.parent[block] != block {
            self.parent[block] = self.parent[self.parent[block]];
            block = self.parent[block];
        }
        block
    }

    /// Links two blocks, and says whether they were in different groups.
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let first = self.root(first);
        let second = self.root(second);
        self.parent[first.max(second)] = first.min(second);
        first != second
    }
}

impl Design {
    /// The groups of blocks that share no entry with one another, largest first. A connected design has one.
    ///
    /// A block with nothing but fillers is outside the model, and in no group.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = LinkedGroups::new(self.blocks.len());
        let mut first_block = vec![None; self.entries.len()];
        let mut used = vec![false; self.blocks.len()];
        for (place, plot) in self
            .plots()
            .filter(|(_, plot)| self.entries[plot.entry].kind != Kind::Filler)
        {
            used[place.block] = true;
            groups.join(*first_block[plot.entry].get_or_insert(place.block), place.block);
        }
        let mut members = vec![Vec::new(); used.len()];
        (0..used.len())
            .filter(|&block| used[block])
            .for_each(|block| members[groups.root(block)].push(block));
        members.retain(|group| !group.is_empty());
        order::sort_by_key(&mut members, |group| std::cmp::Reverse(group.len()));
        members
    }
}
