//! How a table of values was read, for the line above the ranking.

use super::Harvest;
use crate::blocks::design::Kind;
use crate::words::{counted, span};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// Each of [`Self::ROLES`] with the header of a column that had it. A trial that Twinplot designed has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadAs(pub Vec<(String, String)>);

impl ReadAs {
    /// The last is for the columns that told a plot's rows apart, if those were averaged.
    pub const ROLES: [&str; 8] = ["entry", "site", "block", "plot", "row", "column", "type", Self::PLANT];
    pub const PLANT: &str = "plant";

    /// The headers of a `role`, outermost first.
    pub fn headers(&self, role: &str) -> Vec<&str> {
        let own = self.0.iter().filter(|(own, header)| own == role && !header.is_empty());
        own.map(|(_, header)| header.as_str()).collect()
    }

    /// Whether a plot's rows were averaged.
    pub fn has_plants(&self) -> bool {
        self.0.iter().any(|(role, _)| role == Self::PLANT)
    }

    /// In brackets, if there are any.
    fn bracketed(&self, roles: &[&str]) -> String {
        let headers: Vec<&str> = roles.iter().flat_map(|role| self.headers(role)).collect();
        if headers.is_empty() {
            String::new()
        } else {
            format!(" ({})", headers.join(", "))
        }
    }

    /// "220 entries (Cultivar) in 3 environments (Treatment), 2 blocks each (Block)", of the sites that have values.
    pub fn describe(&self, harvest: &Harvest) -> String {
        let has_values: Vec<bool> = (0..harvest.sites.len())
            .map(|site| harvest.has_values_at(site))
            .collect();
        let (mut entries, mut blocks, mut is_placed) = (HashSet::new(), vec![HashSet::new(); has_values.len()], true);
        for plot in harvest
            .plots
            .iter()
            .filter(|plot| plot.kind != Kind::Filler && has_values[plot.site])
        {
            entries.insert(&plot.entry);
            blocks[plot.site].insert(&plot.block);
            is_placed &= plot.cell.is_some();
        }
        let blocks: Vec<usize> = blocks.iter().map(HashSet::len).filter(|&count| count > 0).collect();
        let mut text = format!(
            "{}{} at {}{}",
            counted(entries.len(), "entry"),
            self.bracketed(&["entry"]),
            counted(blocks.len(), "site"),
            self.bracketed(&["site"])
        );
        text += &match blocks.iter().all(|&count| count == 1) {
            true => ", no blocks".to_owned(),
            false => {
                let each = if blocks.len() > 1 { " each" } else { "" };
                format!(
                    ", {} blocks{each}{}",
                    span(blocks.iter().copied()),
                    self.bracketed(&["block"])
                )
            }
        };
        if is_placed {
            text += &format!(", in rows and columns{}", self.bracketed(&["row", "column"]));
        }
        if self.has_plants() {
            text += &format!(", with plants averaged into plots{}", self.bracketed(&[Self::PLANT]));
        }
        text
    }
}
