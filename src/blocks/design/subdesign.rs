//! The twice-replicated entries alone: a graph with a vertex for each block and an edge for each entry.

use super::{Block, Design, DesignError, Entry, Kind, Plot, Size};
use serde::{Deserialize, Serialize};

/// The paper's subdesign d.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Subdesign {
    /// The number of blocks, b.
    pub blocks: usize,
    /// The two blocks of each twice-replicated entry, from 0.
    pub pairs: Vec<(usize, usize)>,
}

impl Subdesign {
    /// The number of twice-replicated plots in each block.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.blocks];
        for &(first, second) in &self.pairs {
            degrees[first] += 1;
            degrees[second] += 1;
        }
        degrees
    }

    /// Whether its entries link all the blocks.
    #[cfg(test)]
    pub fn is_connected(&self) -> bool {
        let mut groups = super::LinkedGroups::new(self.blocks);
        1 + self
            .pairs
            .iter()
            .filter(|&&(first, second)| groups.join(first, second))
            .count()
            == self.blocks
    }

    /// Whether no entry lies twice in one block.
    pub fn is_binary(&self) -> bool {
        self.pairs.iter().all(|(first, second)| first != second)
    }

    /// The size nearest to `model` that holds it: the same checks, and the same largest block if that is enough.
    pub fn size_like(&self, model: Option<&Size>) -> Size {
        let checks = model.map_or(0, |size| size.checks);
        let wanted = model
            .and_then(|size| size.block_sizes.iter().copied().max())
            .unwrap_or(0);
        let block_size = wanted.max(self.smallest_block_size() + checks);
        Size {
            checks,
            ..Size::equal(self.pairs.len(), self.blocks, block_size)
        }
    }

    /// The paper's k0: the smallest block size that holds it and leaves a plot for a single.
    pub fn smallest_block_size(&self) -> usize {
        let largest = self.degrees().into_iter().max().unwrap_or(0);
        largest + usize::from(largest * self.blocks == 2 * self.pairs.len())
    }

    /// The full design in blocks of `block_size` plots, with no checks.
    pub fn filled(&self, block_size: usize) -> Result<Design, DesignError> {
        self.filled_to(&Size::equal(self.pairs.len(), self.blocks, block_size))
    }

    /// The full design with the checks and block sizes of `size`. A block that is too small grows to fit.
    ///
    /// Entries are numbered from 1, the twice-replicated ones first; checks are "Check 1" and so on.
    pub fn filled_to(&self, size: &Size) -> Result<Design, DesignError> {
        size.check_limits()?;
        let mut blocks: Vec<Block> = (1..=self.blocks)
            .map(|number| Block {
                name: number.to_string(),
                replicate: None,
                plots: Vec::new(),
            })
            .collect();
        for (entry, &(first, second)) in self.pairs.iter().enumerate() {
            blocks[first].plots.push(Plot::of(entry));
            blocks[second].plots.push(Plot::of(entry));
        }
        let mut tests = self.pairs.len();
        for (block, plots) in blocks.iter_mut().zip(&size.block_sizes) {
            let singles = plots.saturating_sub(size.checks + block.plots.len());
            block.plots.extend((tests..tests + singles).map(Plot::of));
            tests += singles;
        }
        blocks
            .iter_mut()
            .for_each(|block| block.plots.extend((tests..tests + size.checks).map(Plot::of)));
        let entries: Vec<Entry> = (1..=tests)
            .map(|number| Entry {
                name: number.to_string(),
                kind: Kind::Test,
            })
            .chain((1..=size.checks).map(|number| Entry {
                name: format!("Check {number}"),
                kind: Kind::Check,
            }))
            .collect();
        Design::new(entries, blocks)
    }
}

impl Design {
    /// The same pattern with numbers for entries, if the design has a [`Size`] and no block of only fillers.
    pub fn as_sketch(&self) -> Option<Self> {
        let size = self.size().filter(|size| size.blocks() == self.blocks.len())?;
        self.subdesign().filled_to(&size).ok()
    }

    /// The test entries that have exactly two plots, in the entries' order.
    pub fn subdesign(&self) -> Subdesign {
        let blocks = self.blocks_of_entries();
        let twice = blocks
            .iter()
            .zip(self.entries())
            .filter(|(at, entry)| entry.kind == Kind::Test && at.len() == 2);
        Subdesign {
            blocks: self.blocks.len(),
            pairs: twice.map(|(at, _)| (at[0], at[1])).collect(),
        }
    }
}
