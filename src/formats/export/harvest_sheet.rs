//! The harvest sheet: a row a plot in the order of the harvest, with a column to write the yields in.

use crate::formats::delimited;
use crate::trial::{Book, Line, SiteBook};

const COLUMNS: [&str; 10] = [
    "site",
    "harvest_order",
    "plot",
    "plot_name",
    "row",
    "column",
    "block",
    "entry",
    "type",
    "yield",
];

/// The sheet as CSV that is safe to open in a spreadsheet.
pub fn csv(book: &Book) -> String {
    let mut plots: Vec<_> = book.lines().collect();
    plots.sort_unstable_by_key(|(site, line)| (site.index, line.harvested));
    let row = |(site, line): (&SiteBook, &Line)| {
        [
            site.site.name.clone(),
            line.harvested.to_string(),
            line.plot.to_string(),
            site.plot_name(line),
            line.cell.0.to_string(),
            line.cell.1.to_string(),
            site.block_name(line).to_owned(),
            line.entry.name.clone(),
            line.entry.kind.word().to_owned(),
            String::new(),
        ]
    };
    delimited::write(std::iter::once(COLUMNS.map(str::to_owned)).chain(plots.into_iter().map(row)))
}
