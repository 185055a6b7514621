//! The plain field book: a row a plot, then the user's own columns.

use crate::formats::delimited;
use crate::formats::workbook::CellValue;
use crate::trial::{Book, Line, SiteBook};
use std::collections::HashSet;

/// Our own columns.
const COLUMNS: [&str; 10] = [
    "site",
    "plot",
    "plot_name",
    "row",
    "column",
    "block",
    "rep",
    "entry",
    "entry_number",
    "type",
];

/// Those of a `book`: with the harvest's order last, if it has one of its own.
pub fn columns(book: &Book) -> Vec<&'static str> {
    COLUMNS
        .into_iter()
        .chain(book.trial.harvest_order().map(|_| "harvest_order"))
        .collect()
}

/// `ours`, then the user's headers. One that is taken or `reserved`, in any case, gets `_listed` added.
pub fn headers(ours: &[&str], reserved: &[&str], theirs: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken: HashSet<String> = ours.iter().chain(reserved).map(|&header| header.to_owned()).collect();
    let own = |(index, header): (usize, String)| {
        let numbered = (index + 1..).map(|copy| format!("{header}_listed_{copy}"));
        let mut names = [header.clone(), format!("{header}_listed")].into_iter().chain(numbered);
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    ours.iter()
        .map(|&header| header.to_owned())
        .chain(theirs.enumerate().map(own))
        .collect()
}

/// One plot's cells.
pub fn cells<'a>(book: &Book<'a>, site: &SiteBook, line: &Line<'a>) -> Vec<CellValue> {
    let number = |number: u32| CellValue::Number(number.into());
    let block = site.block_name(line);
    let ours = [
        site.site.name.as_str().into(),
        number(line.plot),
        CellValue::Text(site.plot_name(line)),
        number(line.cell.0),
        number(line.cell.1),
        whole_number(block).map_or_else(|| block.into(), number),
        CellValue::Number(line.rep as f64),
        line.entry.name.as_str().into(),
        line.entry_number
            .map_or(CellValue::Empty, |number| CellValue::Number(number as f64)),
        line.entry.kind.word().into(),
    ];
    ours.into_iter()
        .chain(book.trial.harvest_order().map(|_| number(line.harvested)))
        .chain(book.other_cells(line).map(CellValue::from))
        .collect()
}

/// The number that is written exactly as `text`: not "007" or "+7".
pub fn whole_number(text: &str) -> Option<u32> {
    text.parse().ok().filter(|number: &u32| number.to_string() == text)
}

/// The header, then a row for each plot.
pub fn rows<'a>(book: &'a Book) -> impl Iterator<Item = Vec<CellValue>> + 'a {
    let header = headers(&columns(book), &[], book.other_columns().iter().cloned())
        .into_iter()
        .map(CellValue::Text)
        .collect();
    std::iter::once(header).chain(book.lines().map(|(site, line)| cells(book, site, line)))
}

/// A row as text.
pub fn texts(row: Vec<CellValue>) -> Vec<String> {
    let text = |value| match value {
        CellValue::Empty => String::new(),
        CellValue::Number(number) => number.to_string(),
        CellValue::Text(text) | CellValue::Filled(text, _) => text,
    };
    row.into_iter().map(text).collect()
}

/// The field book as CSV that is safe to open in a spreadsheet.
pub fn csv(book: &Book) -> String {
    delimited::write(rows(book).map(texts))
}
