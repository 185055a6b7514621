//! Findings about a layout, in any of its forms.

use super::CellAddress;
use crate::blocks::design::DesignError;
use crate::field::FieldError;
use crate::formats::braces::BracesError;

/// About a grid of names, or blocks in braces.
#[derive(Clone, Debug, PartialEq)]
pub enum GridFinding {
    /// No label says which way the blocks run.
    RowsAsBlocks,
    /// The headings of columns that are no blocks.
    Remarks(Vec<String>),
    SpreadsheetError(CellAddress, String),
    UnlabelledBlock(CellAddress),
    Braces(BracesError),
    /// An entry is not in two plots, so the blocks are no subdesign.
    WholeDesign {
        entry: String,
        plots: usize,
    },
    /// The block size that the user chose leaves no room for a single.
    SmallBlocks {
        chosen: usize,
        smallest: usize,
    },
    FilledToSmallest(usize),
}

/// About the plots of a layout. `sites` are named only if the file names them.
#[derive(Clone, Debug, PartialEq)]
pub enum LayoutFinding {
    /// Among `headers`, those of the field's row and column could serve, or that of the replicates.
    NoBlockColumn {
        headers: Vec<String>,
        positions: Option<[String; 2]>,
        replicates: Option<String>,
        /// Whether the field is read as one block, and not refused.
        is_one_block: bool,
    },
    /// These rows have no block, and are read as fillers of one called `block`.
    UnblockedFillers {
        header: String,
        rows: Vec<u32>,
        block: &'static str,
    },
    /// These columns differ between the plots of an entry.
    ColumnsNotKept(Vec<String>),
    SharedNumbers {
        site: String,
    },
    Renumbered {
        sites: Vec<String>,
    },
    /// `why` is the first site's reason, and `is_pooled` whether many of its positions repeat.
    Unmapped {
        sites: Vec<String>,
        why: NoMap,
        is_pooled: bool,
    },
    Design(DesignError),
}

/// Why a site's positions make no map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoMap {
    /// This row gives no position.
    Unplaced(u32),
    Field(FieldError),
}
