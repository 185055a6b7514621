//! What a user can say about a file, where Twinplot's guess is not right or the file is ambiguous.

use serde::{Deserialize, Serialize};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Role {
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
    /// The entry number.
    Number,
    /// The entry's plots at a site.
    Reps,
    /// Seed stock, in grams.
    Stock,
}

impl Role {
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
            Self::Number => "Entry number",
            Self::Reps => "Replications",
            Self::Stock => "Seed stock",
        }
    }
}

/// How a file is arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Form {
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

impl Form {
    /// The roles that its columns can have.
    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::List => &[Entry, Number, Reps, Type, Stock, Site],
            Self::Plots => &[Entry, Block, Site, Type, Row, Column, Plot, Number],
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
    /// One or more spaces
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

/// The user's choices. Whatever is not chosen is guessed.
///
/// A column is named by its header or by its number from 1, and [`NO_COLUMN`] says that the file has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    /// The column of entry names.
    pub entry: Option<String>,
    /// The columns that together name a block, outermost first.
    pub blocks: Vec<String>,
    /// The column of sites.
    pub site: Option<String>,
    /// Columns for the other roles.
    pub others: Vec<(Role, String)>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The encoding of a text file, by any of its usual labels.
    pub encoding: Option<String>,
    /// The separator of a text file.
    pub separator: Option<Separator>,
    /// The row of the header, from 1; 0 for none.
    pub header_row: Option<u32>,
    /// How the file is arranged.
    pub form: Option<Form>,
    /// How to read a number such as 1.234.
    pub decimal: Option<Decimal>,
    /// What to do with repeated names.
    pub repeats: Option<Repeats>,
    /// The size to which a subdesign's blocks are filled.
    pub block_size: Option<usize>,
}

/// In place of a column's name: the file has no such column.
pub const NO_COLUMN: &str = "none";

impl Choices {
    /// The columns chosen for `role`: none if it is left to the guess.
    pub fn columns(&self, role: Role) -> Vec<&str> {
        let own = match role {
            Role::Entry => self.entry.as_slice(),
            Role::Block => &self.blocks,
            Role::Site => self.site.as_slice(),
            _ => &[],
        };
        let others = self.others.iter().filter(|(other, _)| *other == role).map(|(_, column)| column);
        own.iter().chain(others).map(String::as_str).collect()
    }
}
