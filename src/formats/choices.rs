//! What a user can say about a file, where Twinplot's guess is not right or the file is ambiguous.

use crate::blocks::design::Kind;
use crate::harvest::ReadAs;
use serde::{Deserialize, Serialize};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum ColumnRole {
    /// The entry's name.
    Entry,
    /// The block, or one part of its label.
    Block,
    /// The site.
    Site,
    /// The row of the field.
    Row,
    /// The column of the field.
    Column,
    /// The plot number.
    Plot,
    /// Test, check or filler, or a flag that marks checks.
    Type,
    /// A flag that marks fillers.
    Filler,
    /// The entry number.
    Number,
    /// The entry's plots at a site.
    Reps,
    /// Seed stock, in grams.
    Stock,
}

impl ColumnRole {
    /// What the user calls it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Entry => "Entry name",
            Self::Block => "Block",
            Self::Site => "Site",
            Self::Row => "Field row",
            Self::Column => "Field column",
            Self::Plot => "Plot number",
            Self::Type => "Check or type",
            Self::Filler => "Filler flag",
            Self::Number => "Entry number",
            Self::Reps => "Replications",
            Self::Stock => "Seed stock",
        }
    }
}

/// How a file is arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum FileForm {
    /// An entry list
    List,
    /// A layout, with a row for each plot
    Plots,
    /// A grid of names, with a row for each block
    GridRows,
    /// A grid of names, with a column for each block
    GridColumns,
    /// Blocks as the paper writes them
    Blocks,
    /// The blocks of a subdesign's dual
    Dual,
}

impl FileForm {
    /// The roles that its columns can have.
    pub fn roles(self) -> &'static [ColumnRole] {
        use ColumnRole::*;
        match self {
            Self::List => &[Entry, Number, Reps, Type, Filler, Stock, Site],
            Self::Plots => &[Entry, Block, Site, Type, Filler, Row, Column, Plot, Number],
            Self::GridRows | Self::GridColumns | Self::Blocks | Self::Dual => &[],
        }
    }
}

/// What stands between the cells of a text file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Separator {
    /// ,
    Comma,
    /// ;
    Semicolon,
    /// A tab
    Tab,
    /// |
    Bar,
    /// One or more spaces or tabs
    Space,
    /// The file has one column
    None,
}

/// What stands before the fraction of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What to do with a name that an entry list has more than once at a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Repeats {
    /// They are one entry: keep its first row
    First,
    /// They are different entries: add (2), (3) and so on to the later names
    Rename,
}

/// What to do with the rows that a spreadsheet hides, by hand or by a filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum HiddenRows {
    /// Read them like the rest
    Keep,
    /// Leave them out
    Skip,
}

/// What the rows of a harvest are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum RowsAre {
    /// Each is a plot
    Plots,
    /// They are plants or samples, and those of one plot are averaged
    Plants,
}

/// One thing that a user can say about a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Choice {
    /// These columns have this role, or none has.
    Columns(ColumnRole, Vec<String>),
    /// These entries are of this kind.
    Mark(Kind, Vec<String>),
    /// This sheet is to be read.
    Sheet(String),
    /// The text is in this encoding.
    Encoding(String),
    /// The header is in this row.
    HeaderRow(u32),
    /// The table ends with this row.
    LastRow(u32),
    /// The file is arranged like this.
    Form(FileForm),
    /// Numbers have this decimal mark.
    Decimal(Decimal),
    /// This is what becomes of repeated names.
    Repeats(Repeats),
    /// This is what becomes of hidden rows.
    HiddenRows(HiddenRows),
    /// This is what a harvest's rows are.
    RowsAre(RowsAre),
    /// This stands for a lost plot.
    Missing(String),
    /// See [`Choices::unblocked_fillers`].
    UnblockedFillers,
    /// See [`Choices::merge_alike`].
    MergeAlike,
    /// See [`Choices::all_rows`].
    AllRows,
}

/// The user's choices. Whatever is not chosen is guessed.
///
/// A column is named by its header or by its number from 1, and [`NO_COLUMN`] says that the file has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    /// The column of entry names.
    pub entry: Option<String>,
    /// The columns that together name a block, outermost first.
    pub blocks: Vec<String>,
    /// The column of sites, or several with commas between that name a site together.
    pub site: Option<String>,
    /// Columns for the other roles.
    pub others: Vec<(ColumnRole, String)>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The encoding of a text file, by any of its usual labels.
    pub encoding: Option<String>,
    /// The separator of a text file.
    pub separator: Option<Separator>,
    /// The row of the header, from 1; 0 for none.
    pub header_row: Option<u32>,
    /// The last row of the table, from 1.
    pub last_row: Option<u32>,
    /// How the file is arranged.
    pub form: Option<FileForm>,
    /// How to read a number such as 1.234.
    pub decimal: Option<Decimal>,
    /// What to do with repeated names.
    pub repeats: Option<Repeats>,
    /// The size to which a subdesign's blocks are filled.
    pub block_size: Option<usize>,
    /// Entries whose kind is not what the file makes it. A later mark overrules an earlier one.
    pub marks: Vec<(String, Kind)>,
    /// What to do with hidden rows.
    pub hidden_rows: Option<HiddenRows>,
    /// Whether a plot that has no block is a filler.
    pub unblocked_fillers: bool,
    /// Whether a layout with positions may do without blocks, as one for a field model may.
    pub blocks_optional: bool,
    /// Whether names that differ only in case, spacing or a last full stop are one name.
    pub merge_alike: bool,
    /// Whether rows that look like a total, units or a remark are data all the same.
    pub all_rows: bool,
    /// What a harvest's rows are.
    pub rows_are: Option<RowsAre>,
    /// What stands for a lost plot in a harvest, beside a blank and NA.
    pub missing: Vec<String>,
    /// The trait that is to be analysed, if that is known. It has no other role.
    pub trait_name: Option<String>,
    /// The columns that the user's model has as terms. They are not guessed to tell environments or plants apart.
    pub terms: Vec<String>,
}

/// In place of a column's name: the file has no such column.
pub const NO_COLUMN: &str = "none";

impl Choices {
    /// Those that read a file's entries and environments as an `earlier` one's were read, if there was one.
    pub fn as_before(earlier: &ReadAs) -> Option<Self> {
        let mut choices = Self::default();
        for (role, key) in [(ColumnRole::Entry, "entry"), (ColumnRole::Site, "site")] {
            choices.make(Choice::Columns(
                role,
                earlier.headers(key).into_iter().map(str::to_owned).collect(),
            ));
        }
        (!earlier.0.is_empty()).then_some(choices)
    }

    /// Adds `choice`, in place of any that it contradicts.
    pub fn make(&mut self, choice: Choice) {
        match choice {
            Choice::Columns(role, mut columns) => {
                match role {
                    ColumnRole::Entry => self.entry = None,
                    ColumnRole::Block => self.blocks.clear(),
                    ColumnRole::Site => self.site = None,
                    _ => {}
                }
                if role == ColumnRole::Entry {
                    self.marks.clear();
                }
                if columns.is_empty() {
                    columns.push(NO_COLUMN.to_owned());
                }
                self.others.retain(|(own, _)| *own != role);
                self.others.extend(columns.into_iter().map(|column| (role, column)));
            }
            Choice::Mark(kind, names) => self.marks.extend(names.into_iter().map(|name| (name, kind))),
            Choice::Sheet(sheet) => {
                *self = Self {
                    sheet: Some(sheet),
                    ..Self::default()
                }
            }
            Choice::Encoding(encoding) => self.forgetting_columns().encoding = Some(encoding),
            Choice::HeaderRow(row) => self.forgetting_columns().header_row = Some(row),
            Choice::LastRow(row) => self.last_row = Some(row),
            Choice::Form(form) => self.forgetting_columns().form = Some(form),
            Choice::Decimal(mark) => self.decimal = Some(mark),
            Choice::Repeats(repeats) => self.repeats = Some(repeats),
            Choice::HiddenRows(hidden) => self.hidden_rows = Some(hidden),
            Choice::RowsAre(rows) => self.rows_are = Some(rows),
            Choice::Missing(code) => self.missing.push(code),
            Choice::UnblockedFillers => self.unblocked_fillers = true,
            Choice::MergeAlike => self.merge_alike = true,
            Choice::AllRows => self.all_rows = true,
        }
    }

    /// For a choice after which the columns and the names are no longer those that were chosen among.
    pub fn forgetting_columns(&mut self) -> &mut Self {
        self.entry = None;
        self.site = None;
        self.blocks.clear();
        self.others.clear();
        self.marks.clear();
        self
    }

    /// The columns chosen for `role`: none if it is left to the guess.
    pub fn columns(&self, role: ColumnRole) -> Vec<&str> {
        let own = match role {
            ColumnRole::Entry => self.entry.as_slice(),
            ColumnRole::Block => &self.blocks,
            ColumnRole::Site => self.site.as_slice(),
            _ => &[],
        };
        let others = self
            .others
            .iter()
            .filter(|(other, _)| *other == role)
            .map(|(_, column)| column);
        own.iter().chain(others).map(String::as_str).collect()
    }
}
