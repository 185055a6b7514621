//! A design as JSON, in messages to workers and in saved files, which keep these keys for good. Reading one checks it.

use super::{Block, Design, DesignError, Entry, Kind, Plot};
use serde::{Deserialize, Serialize};

/// Entries by name; everything else by index from 0.
#[derive(Serialize, Deserialize)]
pub struct DesignRecord {
    entries: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    checks: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fillers: Vec<usize>,
    blocks: Vec<BlockRecord>,
}

#[derive(Serialize, Deserialize)]
struct BlockRecord {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    replicate: Option<u32>,
    plots: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pinned: Vec<usize>,
}

impl DesignRecord {
    /// The plots that it lists, for checking a limit before the design is made.
    pub fn plot_count(&self) -> usize {
        self.blocks.iter().map(|block| block.plots.len()).sum()
    }
}

impl From<Design> for DesignRecord {
    fn from(design: Design) -> Self {
        let of_kind = |kind| {
            (0..design.entries.len())
                .filter(|&entry| design.entries[entry].kind == kind)
                .collect()
        };
        let block = |block: &Block| BlockRecord {
            name: block.name.clone(),
            replicate: block.replicate,
            plots: block.plots.iter().map(|plot| plot.entry).collect(),
            pinned: (0..block.plots.len())
                .filter(|&plot| block.plots[plot].pinned)
                .collect(),
        };
        Self {
            entries: design.entries.iter().map(|entry| entry.name.clone()).collect(),
            checks: of_kind(Kind::Check),
            fillers: of_kind(Kind::Filler),
            blocks: design.blocks.iter().map(block).collect(),
        }
    }
}

impl TryFrom<DesignRecord> for Design {
    type Error = DesignError;

    fn try_from(record: DesignRecord) -> Result<Self, DesignError> {
        let mut entries: Vec<Entry> = record
            .entries
            .into_iter()
            .map(|name| Entry { name, kind: Kind::Test })
            .collect();
        for (indices, kind) in [(record.checks, Kind::Check), (record.fillers, Kind::Filler)] {
            for index in indices {
                item(&mut entries, index, "entry")?.kind = kind;
            }
        }
        let mut blocks = Vec::new();
        for BlockRecord {
            name,
            replicate,
            plots,
            pinned,
        } in record.blocks
        {
            let mut plots: Vec<Plot> = plots.into_iter().map(Plot::of).collect();
            for index in pinned {
                item(&mut plots, index, "plot")?.pinned = true;
            }
            blocks.push(Block { name, replicate, plots });
        }
        Design::new(entries, blocks)
    }
}

fn item<'a, T>(items: &'a mut [T], index: usize, what: &'static str) -> Result<&'a mut T, DesignError> {
    let count = items.len();
    items.get_mut(index).ok_or(DesignError::Index { what, index, count })
}
