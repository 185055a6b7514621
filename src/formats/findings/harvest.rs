//! Findings about a file of values, and about taking it into a trial.

use super::TableCell;
use crate::formats::choices::Decimal;
use crate::trial::{ChangeError, Doubt, TrialError};
use serde::{Deserialize, Serialize};

/// About the file by itself.
#[derive(Clone, Debug, PartialEq)]
pub enum HarvestFinding {
    Json,
    NoRows,
    /// A zip of them is no trial by itself.
    SeveralTables,
    /// The traits that some plot has more than one observation of.
    RepeatedTraits(Vec<String>),
    /// So many `rows` are the plants of so many `plots`, and are averaged.
    Averaged {
        rows: usize,
        plots: usize,
    },
    /// A number among those plants' values looks like a code for a lost one.
    CodeAmongPlants {
        header: String,
        code: f64,
    },
    /// A zip's file with this name is Field Book's table of another that has every observation.
    TableOfDatabase(String),
    /// A zip's file with this name is no table of plots, for this cause if one was found.
    PassedOver(String, Option<Box<super::ReadFinding>>),
    /// A cell is one number under a decimal point and another under a comma, and is read under `taken`.
    AmbiguousValue {
        cell: TableCell,
        point: f64,
        comma: f64,
        taken: Decimal,
    },
    Trial(TrialError),
}

/// The text in a column of numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnreadCells {
    pub header: String,
    /// Each row, with what it has.
    pub cells: Vec<(u32, String)>,
}

/// About taking the file into the open trial. `F` is a reader's finding, or its note.
#[derive(Clone, Debug, PartialEq)]
pub enum JoinFinding<F> {
    Read(F),
    Unread(UnreadCells),
    Doubt(Doubt),
    /// Its rows are not the trial's plots, or the sites that only it has cannot be added.
    NotJoined(ChangeError),
    /// Why the file is no trial by itself either.
    NoLayout(F),
    NoTraits,
}
