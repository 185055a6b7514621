//! Findings about the small files that describe fields.

use super::CellAddress;

/// About a grid of the ground.
#[derive(Clone, Debug, PartialEq)]
pub enum GroundFinding {
    Empty,
    NotAMark(CellAddress, String),
}

/// About a list of sites.
#[derive(Clone, Debug, PartialEq)]
pub enum SitesFinding {
    NoHeader,
    NoSites,
    Nameless {
        row: u32,
    },
    Repeated {
        row: u32,
        name: String,
    },
    /// The plots overflow the field, or leave a whole row of it empty.
    PlotsDoNotFit {
        row: u32,
        plots: u32,
        field: (u32, u32),
    },
    /// It has its rows or its columns, but not both.
    HalfAField {
        row: u32,
    },
    NotACount(CellAddress, String),
    /// These sites have only their plots, and are given a nearly square field.
    Squared(Vec<String>),
    UnusedColumns(Vec<String>),
}
