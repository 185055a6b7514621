//! Cells, rows and columns as they are named in sentences.

use crate::formats::findings::{CellAddress, TableCell};
use crate::formats::workbook::letters;
use crate::words::listed;

/// How many rows, names or columns a sentence lists.
const LISTED: usize = 6;

/// A cell in quotation marks, on one line, and cut short if it is long.
pub fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let start: String = cell
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_control() { '␣' } else { c })
        .collect();
    format!(
        "“{start}{}”",
        if cell.chars().nth(LONGEST).is_some() { "…" } else { "" }
    )
}

/// A list with a `phrase` for each of the first few `things`.
pub fn each<T>(things: &[T], phrase: impl Fn(&T) -> String) -> String {
    listed(&things.iter().map(phrase).collect::<Vec<_>>(), LISTED)
}

/// “a”, “b” and “c”.
pub fn all_quoted(cells: &[String]) -> String {
    each(cells, |cell| quoted(cell))
}

/// A sentence that lists the columns or the sheets to choose among.
pub fn file_has(names: &[String]) -> String {
    let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
    format!("The file has {}.", listed(&names, 20))
}

/// "row 3", or "rows 3, 7 and 9".
pub fn numbered(rows: &[u32]) -> String {
    let noun = if rows.len() == 1 { "row" } else { "rows" };
    format!("{noun} {}", each(rows, u32::to_string))
}

/// "C7".
pub fn address(CellAddress { row, column }: CellAddress) -> String {
    format!("{}{row}", letters(column))
}

/// Where a cell is and what it holds, to start a sentence.
pub fn row_has(TableCell { row, header, text }: &TableCell) -> String {
    format!("Row {row} has {} under {}", quoted(text), quoted(header))
}
