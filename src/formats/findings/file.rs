//! Findings on the way from bytes to cells.

use super::CellAddress;
use crate::formats::saved::SavedError;
use crate::limits::LimitError;
use crate::trial::ChangeError;

/// About a file as a whole, or its text. An encoding goes by its standard name.
#[derive(Clone, Debug, PartialEq)]
pub enum FileFinding {
    Empty,
    NotText(NotText),
    /// HTML or SVG.
    Markup,
    ZeroByte {
        line: usize,
    },
    /// The user chose an encoding that does not exist.
    UnknownEncoding {
        label: String,
    },
    /// `cell` is not valid in `encoding`. The bytes read best in `likeliest`, which may be the same.
    InvalidText {
        line: usize,
        cell: String,
        encoding: &'static str,
        likeliest: &'static str,
    },
    /// `cell` is the first that the guess bears on, and `usual` the encoding that most such files have.
    GuessedEncoding {
        line: usize,
        cell: String,
        encoding: &'static str,
        usual: &'static str,
    },
    UnclosedQuote {
        line: usize,
    },
    /// `cause` is the `csv` crate's own message.
    UnreadableRow {
        row: u32,
        cause: String,
    },
    /// JSON that is neither a saved trial nor BrAPI's.
    ForeignJson,
    Saved(SavedError),
    /// A saved trial cannot take the user's marks.
    NotMarked(ChangeError),
    /// So many of BrAPI's observation units are not plots.
    UnitsLeftOut(usize),
    /// BrAPI's answers have these `pages`, from 1, of so many `in_all`.
    PagesMissing {
        pages: Vec<u32>,
        in_all: u32,
    },
    /// It is an entry list, where a layout is needed.
    NotALayout,
    /// It is a layout without an entry list, where one is needed.
    NotAList,
}

/// A file that people bring by mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotText {
    Pdf,
    Picture,
    Gzip,
    Utf32,
}

/// About a workbook and its sheets.
#[derive(Clone, Debug, PartialEq)]
pub enum WorkbookFinding {
    /// A zip archive of something else.
    OtherArchive,
    Damaged(WorkbookDamage),
    Password,
    /// An xls sheet is past the limit, counting the empty cells up to its farthest.
    FarCells(LimitError),
    NoSheets,
    NoSuchSheet {
        chosen: String,
        sheets: Vec<String>,
    },
    /// `others` are those of `sheets` that hold a table too.
    GuessedSheet {
        sheet: String,
        sheets: Vec<String>,
        others: Vec<String>,
    },
    EmptySheet,
    HiddenRowsRead(Vec<u32>),
    HiddenRowsLeftOut(Vec<u32>),
    /// A formula with no stored value.
    Valueless(CellAddress),
    /// The user chose to read blocks in braces, which only text has.
    BracesChosen,
}

/// What is wrong inside a workbook.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WorkbookDamage {
    /// The message of the library that read it.
    Reported(String),
    /// A part unpacks to more than its stated size.
    Understated,
    /// No part's path ends like this.
    MissingPart(String),
    ShortRecord,
    OutOfOrder(CellAddress),
}

impl From<WorkbookDamage> for super::ReadFinding {
    fn from(damage: WorkbookDamage) -> Self {
        WorkbookFinding::Damaged(damage).into()
    }
}
