//! The harvest sheet: a row a plot in the order of the harvest, with a column to write each trait in.

use crate::formats::delimited;
use crate::trial::{Book, Line, SiteBook};

const COLUMNS: [&str; 9] = [
    "site",
    "harvest_order",
    "plot",
    "plot_name",
    "row",
    "column",
    "block",
    "entry",
    "type",
];

/// The sheet as CSV that is safe to open in a spreadsheet.
pub fn csv(book: &Book) -> String {
    let (traits, has_replicates) = (book.trial.traits_to_record(), book.has_replicates());
    let ours = COLUMNS
        .into_iter()
        .chain(has_replicates.then_some("rep"))
        .map(str::to_owned);
    let header: Vec<String> = ours
        .chain(traits.iter().map(|it| it.measure.title_of(&it.name)))
        .collect();
    let mut plots: Vec<_> = book.lines().collect();
    plots.sort_unstable_by_key(|(site, line)| (site.index, line.harvested));
    let row = |(site, line): (&SiteBook, &Line)| {
        let mut row = vec![
            site.site.name.clone(),
            line.harvested.to_string(),
            line.plot.to_string(),
            site.plot_name(line),
            line.cell.0.to_string(),
            line.cell.1.to_string(),
            site.block_name(line).to_owned(),
            line.entry.name.clone(),
            line.entry.kind.word().to_owned(),
        ];
        row.extend(has_replicates.then(|| site.replicate(line).to_string()));
        row.resize(header.len(), String::new());
        row
    };
    delimited::write(std::iter::once(header.clone()).chain(plots.into_iter().map(row)))
}
