//! The plainest layout file: `block,entry,type`, a row a plot.

use super::delimited;
use crate::blocks::design::Design;

/// The design as CSV, block by block.
pub fn write(design: &Design) -> String {
    let plots = design.plots().map(|(place, plot)| {
        let entry = &design.entries()[plot.entry];
        [
            design.blocks()[place.block].name.as_str(),
            entry.name.as_str(),
            entry.kind.word(),
        ]
    });
    delimited::write(std::iter::once(["block", "entry", "type"]).chain(plots))
}
