//! Of markers, pedigrees and matrices.

use super::TableCell;
use crate::kinship::{MarkerCounts, MarkerError, PedigreeError};

#[derive(Clone, Debug, PartialEq)]
pub enum KinshipFinding {
    /// The system's or the unpacker's own words.
    Unreadable(String),
    NoTable,
    LongRow {
        row: u32,
        cells: usize,
        expected: usize,
    },
    NoCall(TableCell),
    Total {
        row: u32,
    },
    Markers(MarkerError),
    /// Nothing says which side has the lines, so the shorter is taken. `first` is its first name.
    SideGuessed {
        rows_are_lines: bool,
        first: String,
    },
    /// A sample's name, and the line's that is read from it.
    Shortened([String; 2]),
    /// These lines have several samples.
    Resampled(Vec<String>),
    Uncalled(Vec<String>),
    Counted {
        lines: usize,
        counts: MarkerCounts,
    },
    Duplicates(Vec<[String; 2]>),
    /// Its `header` is the name of its row.
    NoNumber(TableCell),
    NotSquare {
        rows: usize,
        columns: usize,
    },
    Asymmetric([String; 2]),
    /// The diagonal is not above 0.
    Distances,
    /// So much was added to the diagonal.
    Bent(f64),
    NoParents,
    /// It has no known header.
    PedigreeByPlace,
    Nameless {
        row: u32,
    },
    /// Pairs of a pedigree's names that differ only in case or punctuation.
    AlikeNames(Vec<[String; 2]>),
    Pedigree(PedigreeError),
}
