//! The harvest sheet: a row a plot in the order of the harvest, with a column to write each trait in.

use crate::formats::delimited;
use crate::formats::workbook::{CellValue, Sheet, Workbook};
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
    delimited::write_values(&rows(book))
}

/// The same as a spreadsheet.
pub fn workbook(book: &Book) -> Workbook {
    Workbook {
        sheets: vec![Sheet::headed("Harvest", rows(book))],
    }
}

fn rows(book: &Book) -> Vec<Vec<CellValue>> {
    let (traits, has_replicates) = (book.trial.traits_to_record(), book.has_replicates());
    let ours = COLUMNS
        .into_iter()
        .chain(has_replicates.then_some("rep"))
        .map(str::to_owned);
    let header: Vec<CellValue> = ours
        .chain(traits.iter().map(|it| it.measure.title_of(&it.name)))
        .map(CellValue::Text)
        .collect();
    let mut plots: Vec<_> = book.lines().collect();
    plots.sort_unstable_by_key(|(site, line)| (site.index, line.harvested));
    let number = |number: u32| CellValue::Number(number.into());
    let row = |(site, line): (&SiteBook, &Line)| {
        let mut row = vec![
            site.site.name.as_str().into(),
            number(line.harvested),
            number(line.plot),
            CellValue::Text(site.plot_name(line)),
            number(line.cell.0),
            number(line.cell.1),
            site.block_name(line).into(),
            line.entry.name.as_str().into(),
            line.entry.kind.word().into(),
        ];
        row.extend(has_replicates.then(|| number(site.replicate(line))));
        row.resize(header.len(), CellValue::Empty);
        row
    };
    std::iter::once(header.clone())
        .chain(plots.into_iter().map(row))
        .collect()
}
