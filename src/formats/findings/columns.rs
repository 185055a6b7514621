//! Guesses of which column has which role, where they could be wrong.

use crate::formats::choices::ColumnRole;

/// Which of two columns, a replicate and a block, name a block at one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    /// Both: block 1 of replicate 2.
    Within,
    /// The block's own label.
    Inner,
    /// The replicate, as the site has no blocks within it.
    Outer,
}

/// A guess. Each column is given by its header.
#[derive(Clone, Debug, PartialEq)]
pub enum ColumnFinding {
    /// The names are told by their values alone.
    Entries {
        header: String,
    },
    /// The likelier header is passed over, as it has no value twice.
    EntriesNotSerial {
        header: String,
        serial: String,
    },
    /// Another column could be the names, and would give another number of entries.
    EntriesRival {
        header: String,
        entries: usize,
        rival: String,
        by_rival: usize,
    },
    /// The column for the names is empty.
    EntriesByNumber {
        header: String,
        empty: String,
    },
    Stocks {
        header: String,
    },
    Replications {
        header: String,
    },
    /// It has ones and twos, and is not used.
    MaybeReplications {
        header: String,
    },
    /// It would make every entry a check or a filler, and is not used.
    MarksEveryEntry {
        header: String,
    },
    /// One of its labels says "check".
    ChecksByLabel {
        header: String,
    },
    /// Its `labels` pick out the much-replicated entries.
    ChecksByPlots {
        header: String,
        labels: Vec<String>,
    },
    ReplicatesAsBlocks {
        header: String,
    },
    /// How blocks are named at `sites`; or with `None`, wherever it matters.
    Blocks {
        nesting: Nesting,
        outer: String,
        inner: String,
        sites: Option<Vec<String>>,
    },
    /// The column of the `guessed` role makes a grid with the other.
    Positions {
        row: String,
        column: String,
        guessed: ColumnRole,
    },
    /// It is added to the columns that named a site `before`.
    SitesParted {
        header: String,
        before: Vec<String>,
    },
    /// It may tell sites apart, which the columns `offered` would then name.
    MaybeSites {
        header: String,
        cuts_blocks: bool,
        offered: Vec<String>,
    },
    /// Either of two columns could be a harvest's entries. Each is given with its number of names.
    WhichEntries([(String, usize); 2]),
    /// More than one column was chosen for the entries' names.
    SeveralForEntries(Vec<String>),
    /// It speaks of the entries, yet each name comes under several of its values. Otherwise it is one of these `sites`.
    NumberedWithin {
        header: String,
        sites: Vec<String>,
    },
    /// It explains much of a trait, and so may be environments. The sites would then be named by `before` and it.
    WhetherSites {
        header: String,
        before: Vec<String>,
    },
}

impl ColumnFinding {
    /// Whether two readings survive, which would rank the entries differently.
    pub fn is_question(&self) -> bool {
        matches!(
            self,
            Self::WhichEntries(_) | Self::NumberedWithin { .. } | Self::WhetherSites { .. }
        )
    }
}
