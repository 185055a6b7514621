//! What the readers find, as data: the place, what is there and what was expected. `wording` makes the sentences.
//!
//! A finding is a refusal where a reader returns it as its error, and otherwise a warning. A `row` is a row of the
//! file, as a spreadsheet numbers it, and a column is known by its `header`.

mod columns;
mod entries;
mod field;
mod file;
mod harvest;
mod kinship;
mod layout;
mod table;

pub use columns::{ColumnFinding, Nesting};
pub use entries::{KindFinding, ListFinding, NameAt, NameFinding};
pub use field::{GroundFinding, SitesFinding};
pub use file::{FileFinding, NotText, WorkbookDamage, WorkbookFinding};
pub use harvest::{HarvestFinding, JoinFinding, UnreadCells};
pub use kinship::KinshipFinding;
pub use layout::{GridFinding, LayoutFinding, NoMap};
pub use table::{LeftOut, RowFinding, TableFinding};

use crate::limits::LimitError;

macro_rules! stages {
    ($($stage:ident($findings:ty),)*) => {
        /// Anything that a reader finds, by the stage of reading that finds it.
        #[derive(Clone, Debug, PartialEq)]
        pub enum ReadFinding {
            $($stage($findings),)*
        }

        $(impl From<$findings> for ReadFinding {
            fn from(finding: $findings) -> Self {
                Self::$stage(finding)
            }
        })*
    };
}

stages! {
    Limit(LimitError),
    File(FileFinding),
    Workbook(WorkbookFinding),
    Table(TableFinding),
    Column(ColumnFinding),
    Row(RowFinding),
    Name(NameFinding),
    Kind(KindFinding),
    List(ListFinding),
    Grid(GridFinding),
    Layout(LayoutFinding),
    Harvest(HarvestFinding),
    Kinship(KinshipFinding),
    Ground(GroundFinding),
    Sites(SitesFinding),
}

/// The `finding` about `things`, unless there are none.
pub fn if_any<T, F: Into<ReadFinding>>(things: Vec<T>, finding: impl FnOnce(Vec<T>) -> F) -> Option<ReadFinding> {
    (!things.is_empty()).then(|| finding(things).into())
}

/// Where a cell is in a sheet. Rows count from 1, and columns from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellAddress {
    pub row: u32,
    pub column: u32,
}

/// A cell of a table, and what it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableCell {
    pub row: u32,
    pub header: String,
    pub text: String,
}
