//! The plainest layout file: `block,entry,type`, a row a plot.

use super::delimited;
use crate::blocks::design::Design;

/// The design as CSV, block by block. That of one `site` among several has its name in a last column.
pub fn write(design: &Design, site: Option<&str>) -> String {
    let header = ["block", "entry", "type"].into_iter().chain(site.and(Some("site")));
    let plots = design.plots().map(|(place, plot)| {
        let entry = &design.entries()[plot.entry];
        let block = design.blocks()[place.block].name.as_str();
        [block, entry.name.as_str(), entry.kind.word()].into_iter().chain(site)
    });
    delimited::write(std::iter::once(header).chain(plots))
}
