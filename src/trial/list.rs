//! The user's list of entries, in the user's order.

use serde::{Deserialize, Serialize};

/// An entry list as it was read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EntryList {
    /// The headers of the user's other columns, which travel to the field book.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_columns: Vec<String>,
    /// A row an entry; with a site column, a row for each entry at each site.
    pub entries: Vec<ListedEntry>,
}

/// One row of an entry list. What the list has no column for is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ListedEntry {
    /// Exactly as typed.
    pub name: String,
    /// The user's entry number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub number: Option<u32>,
    /// Its plots at a site.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replications: Option<u32>,
    /// Whether it is a check.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub check: bool,
    /// Its seed stock, in grams.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stock: Option<f64>,
    /// The site that this row is for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// Its cells in [`EntryList::other_columns`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other: Vec<String>,
}
