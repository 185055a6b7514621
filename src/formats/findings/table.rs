//! Findings on the way from cells to a table, and about its rows.

use super::TableCell;
use crate::formats::choices::ColumnRole;
use crate::limits::LimitError;

/// About a table's header and its extent.
#[derive(Clone, Debug, PartialEq)]
pub enum TableFinding {
    /// The user chose an empty row as the header.
    EmptyHeader {
        row: u32,
    },
    /// The table's first row is read as data.
    NoHeader {
        row: u32,
        first_cell: String,
    },
    OnlyHeader,
    /// Rows above the table are left out.
    Titles {
        rows: Vec<u32>,
        first_cell: String,
    },
    LeftOut(LeftOut, Vec<u32>),
    TooWide {
        columns: usize,
        most: usize,
    },
    /// A row has more `cells` than the header's `expected`.
    LongRow {
        row: u32,
        cells: u32,
        expected: u32,
        last_cell: String,
    },
    /// The column that the user chose for `role` is not among `headers`.
    NoSuchColumn {
        role: ColumnRole,
        chosen: String,
        headers: Vec<String>,
    },
}

/// Why rows are not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LeftOut {
    /// They come after the last row that the user chose.
    Below,
    RuledLine,
    Total,
    /// One of those two, in a grid.
    RuledLineOrTotal,
    HeaderAgain,
    Units,
    Remark,
    /// They have no entry under this header.
    Nameless(String),
}

/// About the names, labels and numbers in the rows.
#[derive(Clone, Debug, PartialEq)]
pub enum RowFinding {
    NoEntryColumn {
        headers: Vec<String>,
    },
    NoNames {
        header: String,
    },
    /// The first column's numbers end before the rows do.
    NumbersEnd {
        header: String,
        last_row: u32,
        next_entry: String,
    },
    SpreadsheetError(TableCell),
    /// Blank cells are read as the label above them.
    FilledDown {
        role: ColumnRole,
        header: String,
    },
    /// These rows have no block, or no site.
    Unlabelled {
        role: ColumnRole,
        header: String,
        rows: Vec<u32>,
    },
    TooManySites(LimitError),
    NotWhole(ColumnRole, TableCell),
    /// The same, in a column that a layout can do without.
    ColumnDropped(ColumnRole, TableCell),
}
