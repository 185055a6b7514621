//! Cells and rows as they are named in messages.

use super::cells::letters;
use crate::formats::reading::Note;
use crate::words::listed;

/// How many rows, names or columns a message lists.
pub const LISTED: usize = 6;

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

/// “a”, “b” and “c”.
pub fn all_quoted<T: AsRef<str>>(cells: impl IntoIterator<Item = T>, most: usize) -> String {
    listed(
        &cells.into_iter().map(|cell| quoted(cell.as_ref())).collect::<Vec<_>>(),
        most,
    )
}

/// "row 3", or "rows 3, 7 and 9".
pub fn rows(numbers: &[u32]) -> String {
    let list = listed(&numbers.iter().map(u32::to_string).collect::<Vec<_>>(), LISTED);
    format!("{} {list}", if numbers.len() == 1 { "row" } else { "rows" })
}

/// Says that the formula in this column and row has no value, and how to give it one.
pub fn valueless((column, number): (u32, u32)) -> String {
    format!(
        "Cell {}{number} has a formula with no stored value, as in a workbook that a program wrote. \
         Open the workbook in a spreadsheet and save it, which works the formulas out.",
        letters(column)
    )
}

/// Refuses a formula with no value, if there is one.
pub fn refuse_valueless(cell: Option<(u32, u32)>) -> Result<(), Note> {
    cell.map_or(Ok(()), |cell| Err(Note::plain(valueless(cell))))
}
