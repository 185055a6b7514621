//! What a design is, and the edits to it.

mod drawing;
mod edit;
mod groups;
mod history;
mod links;
mod query;
mod record;
mod size;
mod subdesign;

pub use drawing::Spot;
pub use edit::{Edit, Keep};
pub use groups::LinkedGroups;
pub use history::History;
pub use record::DesignRecord;
pub use size::{Size, SizeError};
pub use subdesign::Subdesign;

use crate::limits::{Limit, LimitError};
use crate::words::listed;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The part that an entry plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// An entry to be compared with the others.
    #[default]
    Test,
    /// Informs the block effects, but is left out of the criteria.
    Check,
    /// Only takes up ground: left out of the model altogether.
    Filler,
}

impl Kind {
    /// The word in a `type` column.
    pub fn word(self) -> &'static str {
        match self {
            Self::Test => "test",
            Self::Check => "check",
            Self::Filler => "filler",
        }
    }
}

/// A line, variety or treatment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// Exactly as the user typed it.
    pub name: String,
    /// Its part.
    pub kind: Kind,
}

/// One plot of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plot {
    /// An index into [`Design::entries`].
    pub entry: usize,
    /// The search leaves a pinned plot in its block.
    pub pinned: bool,
}

impl Plot {
    /// An unpinned plot.
    pub fn of(entry: usize) -> Self {
        Self { entry, pinned: false }
    }
}

/// A block and its plots. Their order is the order on the ground, once the site has a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// Its label: "3", or whatever a loaded layout called it.
    pub name: String,
    /// The replicate that it lies in, from 1, if the blocks are grouped. Searches and randomisations keep each plot in
    /// its replicate.
    pub replicate: Option<u32>,
    /// Its plots.
    pub plots: Vec<Plot>,
}

impl Block {
    /// With no plots yet, and in no replicate.
    pub fn called(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            replicate: None,
            plots: Vec::new(),
        }
    }

    /// Its mark on a map: "B3", or with its replicate "R1 B3".
    pub fn tag(&self) -> String {
        match self.replicate {
            Some(replicate) => format!("R{replicate} B{}", self.name),
            None => format!("B{}", self.name),
        }
    }
}

/// Where a plot is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Place {
    /// An index into [`Design::blocks`].
    pub block: usize,
    /// An index into that block's plots.
    pub plot: usize,
}

/// Why entries and blocks do not make a design.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DesignError {
    /// It is too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// It has no block.
    #[error("A design needs at least one block.")]
    NoBlocks,
    /// An index points past the entries or the plots.
    #[error("The design refers to {what} number {index}, but has only {count}.")]
    Index {
        /// "entry" or "plot".
        what: &'static str,
        /// The index, from 0.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// An entry has no plot.
    #[error("Entry “{0}” has no plot.")]
    Unplanted(String),
    /// Two entries, or two blocks, share a name.
    #[error("Two {0} are called “{1}”.")]
    SameName(&'static str, String),
}

/// The block design of one site: any block sizes and replications, with checks and fillers.
///
/// Every entry has a plot, and the size is within the limits. Names are unique, except that a filler may have the
/// name of an entry whose variety fills its plots. It may be disconnected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "DesignRecord", into = "DesignRecord")]
pub struct Design {
    entries: Arc<Vec<Entry>>,
    blocks: Vec<Block>,
}

impl Design {
    /// Checks the parts, and makes a design of them.
    pub fn new(entries: impl Into<Arc<Vec<Entry>>>, blocks: Vec<Block>) -> Result<Self, DesignError> {
        let design = Self {
            entries: entries.into(),
            blocks,
        };
        design.check_blocks()?;
        for are_fillers in [false, true] {
            let entries = design
                .entries
                .iter()
                .filter(|entry| (entry.kind == Kind::Filler) == are_fillers);
            all_differ("entries", entries.map(|entry| entry.name.as_str()))?;
        }
        Ok(design)
    }

    fn check_blocks(&self) -> Result<(), DesignError> {
        Limit::Blocks.check(self.blocks.len() as u64)?;
        Limit::Plots.check(self.plot_count() as u64)?;
        if self.blocks.is_empty() {
            return Err(DesignError::NoBlocks);
        }
        let count = self.entries.len();
        if let Some((_, plot)) = self.plots().find(|(_, plot)| plot.entry >= count) {
            return Err(DesignError::Index {
                what: "entry",
                index: plot.entry,
                count,
            });
        }
        if let Some(entry) = self.replications().iter().position(|&plots| plots == 0) {
            return Err(DesignError::Unplanted(self.entries[entry].name.clone()));
        }
        all_differ("blocks", self.blocks.iter().map(|block| block.name.as_str()))
    }

    /// A design from one (block, entry, kind) a plot. Blocks and entries keep their order of first appearance.
    #[cfg(test)]
    pub fn from_plots<'a>(plots: impl IntoIterator<Item = (&'a str, &'a str, Kind)>) -> Result<Self, DesignError> {
        let mut entries = Vec::<Entry>::new();
        let mut blocks = Vec::<Block>::new();
        let mut entry_index = std::collections::HashMap::new();
        let mut block_index = std::collections::HashMap::new();
        for (block, name, kind) in plots {
            let entry = *entry_index.entry(name).or_insert_with(|| {
                entries.push(Entry {
                    name: name.to_owned(),
                    kind,
                });
                entries.len() - 1
            });
            let block = *block_index.entry(block).or_insert_with(|| {
                blocks.push(Block::called(block));
                blocks.len() - 1
            });
            blocks[block].plots.push(Plot::of(entry));
        }
        Self::new(entries, blocks)
    }

    /// The same entries in other blocks.
    pub fn with_blocks(&self, blocks: Vec<Block>) -> Result<Self, DesignError> {
        let design = Self {
            entries: self.entries.clone(),
            blocks,
        };
        design.check_blocks()?;
        Ok(design)
    }

    /// Whether `other` has the same entries, in the same order. It is quick if one was made from the other.
    pub fn has_same_entries(&self, other: &Self) -> bool {
        self.entries == other.entries
    }

    /// Whether `other` has the same names in the same places.
    pub fn has_same_plots(&self, other: &Self) -> bool {
        fn names(design: &Design) -> impl Iterator<Item = (usize, &str)> {
            design
                .plots()
                .map(|(place, plot)| (place.block, design.entries[plot.entry].name.as_str()))
        }
        names(self).eq(names(other))
    }

    /// Whether `other` has the same names in the same blocks, in whatever order.
    pub fn has_same_blocks(&self, other: &Self) -> bool {
        fn names<'a>(design: &'a Design, block: &Block) -> HashMap<&'a str, usize> {
            let mut plots = HashMap::new();
            for plot in &block.plots {
                *plots.entry(design.entries[plot.entry].name.as_str()).or_default() += 1;
            }
            plots
        }
        let is_same = |(own, others): (&Block, &Block)| names(self, own) == names(other, others);
        self.blocks.len() == other.blocks.len() && self.blocks.iter().zip(&other.blocks).all(is_same)
    }

    /// How many of its plots are pinned.
    pub fn pins(&self) -> usize {
        self.plots().filter(|(_, plot)| plot.pinned).count()
    }

    /// The entries, in the user's order.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The blocks.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Every plot with its place, block by block.
    pub fn plots(&self) -> impl Iterator<Item = (Place, Plot)> + '_ {
        self.blocks.iter().enumerate().flat_map(|(block, contents)| {
            contents
                .plots
                .iter()
                .enumerate()
                .map(move |(plot, &held)| (Place { block, plot }, held))
        })
    }

    /// The plot at `place`, if there is one.
    pub fn plot(&self, place: Place) -> Option<Plot> {
        self.blocks.get(place.block)?.plots.get(place.plot).copied()
    }

    /// The number of plots, fillers included.
    pub fn plot_count(&self) -> usize {
        self.blocks.iter().map(|block| block.plots.len()).sum()
    }

    /// The number of blocks, less any that holds only fillers, as that of a file's plots with no block does.
    pub fn blocks_in_use(&self) -> usize {
        let is_filler = |plot: &Plot| self.entries[plot.entry].kind == Kind::Filler;
        let is_in_use = |block: &&Block| block.plots.is_empty() || !block.plots.iter().all(is_filler);
        self.blocks.iter().filter(is_in_use).count()
    }

    /// The number of replicates that its blocks are grouped into, which is 0 if they are not.
    pub fn replicate_count(&self) -> usize {
        let replicates: HashSet<u32> = self.blocks.iter().filter_map(|block| block.replicate).collect();
        replicates.len()
    }

    /// The number of plots in each block, fillers included.
    pub fn block_sizes(&self) -> Vec<usize> {
        self.blocks.iter().map(|block| block.plots.len()).collect()
    }

    /// The number of plots of each entry.
    pub fn replications(&self) -> Vec<usize> {
        let mut replications = vec![0; self.entries.len()];
        self.plots().for_each(|(_, plot)| replications[plot.entry] += 1);
        replications
    }

    /// For each entry, the block of each of its plots, in rising order.
    pub fn blocks_of_entries(&self) -> Vec<Vec<usize>> {
        let mut blocks = vec![Vec::new(); self.entries.len()];
        self.plots()
            .for_each(|(place, plot)| blocks[plot.entry].push(place.block));
        blocks
    }

    /// For each entry, the places of its plots, in rising order.
    pub fn places_of_entries(&self) -> Vec<Vec<Place>> {
        let mut places = vec![Vec::new(); self.entries.len()];
        for (place, plot) in self.plots() {
            places[plot.entry].push(place);
        }
        places
    }

    /// "block 3", or "blocks 3 and 5", with up to `most` names.
    pub fn describe_blocks(&self, blocks: &[usize], most: usize) -> String {
        let names: Vec<&str> = blocks
            .iter()
            .filter_map(|&block| Some(self.blocks.get(block)?.name.as_str()))
            .collect();
        let noun = if blocks.len() == 1 { "block" } else { "blocks" };
        format!("{noun} {}", listed(&names, most))
    }

    /// Exchanges two plots. Panics if either place is outside the design.
    pub fn swap(&mut self, first: Place, second: Place) {
        let held = self.blocks[first.block].plots[first.plot];
        let other = std::mem::replace(&mut self.blocks[second.block].plots[second.plot], held);
        self.blocks[first.block].plots[first.plot] = other;
    }
}

/// How many plots an entry has in every one of `blocks` blocks, given the block of each of its plots in rising order.
pub fn in_every_block(at: &[usize], blocks: usize) -> usize {
    let runs = || at.chunk_by(|a, b| a == b).map(<[usize]>::len);
    if runs().count() == blocks {
        runs().min().unwrap_or(0)
    } else {
        0
    }
}

fn all_differ<'a>(what: &'static str, mut names: impl Iterator<Item = &'a str>) -> Result<(), DesignError> {
    let mut seen = HashSet::new();
    names
        .find(|name| !seen.insert(*name))
        .map_or(Ok(()), |name| Err(DesignError::SameName(what, name.to_owned())))
}
