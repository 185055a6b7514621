//! Findings about entries: their names, their kinds, and a list of them.

use super::TableCell;
use crate::blocks::design::Kind;
use crate::formats::choices::{ColumnRole, Repeats};

/// A name, and the first row that has it.
pub type NameAt = (String, u32);

/// Names that may not be what the user meant. The role says whether they are of entries, blocks or sites.
#[derive(Clone, Debug, PartialEq)]
pub enum NameFinding {
    /// Each name with an earlier one that differs only in case, spacing or a full stop.
    Alike {
        role: ColumnRole,
        pairs: Vec<[NameAt; 2]>,
        are_merged: bool,
    },
    HiddenCharacters(ColumnRole, Vec<NameAt>),
    Dates(Vec<NameAt>),
    /// They come with and without spaces around them.
    Padded(Vec<String>),
}

/// Whether entries, given by name, are test entries, checks or fillers.
#[derive(Clone, Debug, PartialEq)]
pub enum KindFinding {
    /// The user marked an entry that the file does not have.
    NoSuchEntry {
        name: String,
        kind: Kind,
    },
    FillersByName(Vec<String>),
    NamedLikeFillers(Vec<String>),
    NamedLikeChecks(Vec<String>),
    ReplicatedLikeChecks(Vec<String>),
    /// Each label that means nothing to us, with its entries.
    UnknownLabels {
        header: String,
        labels: Vec<(String, Vec<String>)>,
    },
    /// Only some of their plots are marked as checks, and the majority makes them `taken`.
    PartlyMarked {
        site: Option<String>,
        names: Vec<String>,
        taken: Kind,
    },
    /// In our file for Breedbase, these rows have no entry number.
    UnnumberedFillers(Vec<u32>),
}

/// About an entry list.
#[derive(Clone, Debug, PartialEq)]
pub enum ListFinding {
    /// The user made these checks, so their listed plots no longer hold.
    Recounted(Vec<String>),
    OnlyFillers,
    FillersLeftOut(Vec<u32>),
    /// No entry is at two sites.
    SitesShareNothing,
    /// A stock is one number under a decimal point, and another under a comma.
    AmbiguousStock {
        cell: TableCell,
        point: f64,
        comma: f64,
    },
    NotAWeight(TableCell),
    /// Each name that a site has more than once, with its rows; and what the user has chosen to do.
    Repeated {
        names: Vec<(String, Vec<u32>)>,
        settled: Option<Repeats>,
    },
    /// Each entry number that several entries have, with their rows.
    SharedNumbers(Vec<(u32, Vec<u32>)>),
}
