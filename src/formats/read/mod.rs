//! Reading what users bring: bytes, to cells, to a table with guessed columns, to an entry list or a layout.
//!
//! A guess that could be wrong is reported, no row is left out without a word, and time and memory grow with the
//! size of the file. `docs/formats.md` states the rules for users.

mod blocks;
mod cells;
mod columns;
mod grid;
mod headers;
mod list;
mod names;
mod notes;
mod numbers;
mod plots;
mod rows;
mod separated;
mod site;
mod table;
mod text;
mod xlsx;

#[cfg(test)]
mod tests;

use super::choices::{Choices, Decimal, Form, Role, Separator};
use super::reading::{Content, Note, Preview, Reading, Setting};
use super::saved;
use crate::limits::Limit;
use cells::Cells;
use columns::Columns;
use grid::Grid;
use notes::{all_quoted, quoted};
use rows::Rows;
use table::Table;

/// What the caller can use, which settles a file that could be either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// Whatever the file holds.
    Anything,
    /// A layout.
    Layout,
    /// An entry list.
    List,
}

/// Reads a file of any form.
pub fn read(bytes: &[u8], choices: &Choices, wanted: Wanted) -> Reading {
    let mut preview = Preview::default();
    let content = content(bytes, choices, wanted, &mut preview);
    Reading { preview, content }
}

fn content(bytes: &[u8], choices: &Choices, wanted: Wanted, preview: &mut Preview) -> Result<Content, Note> {
    saved::size_limit(bytes).check(bytes.len() as u64)?;
    if xlsx::is_archive(bytes) {
        let cells = sheet(bytes, choices, wanted, preview)?;
        return of_cells(&cells, choices, wanted, Some(Decimal::Point), preview);
    }
    let text = text::decode(bytes, choices.encoding.as_deref(), preview)?;
    if saved::is_json(text.as_bytes()) {
        return saved::read(&text).map(Content::Saved).map_err(|error| Note::plain(error.to_string()));
    }
    let has_braces = || wanted != Wanted::List && blocks::are_likely(&text);
    if choices.form.map_or_else(has_braces, |form| matches!(form, Form::Blocks | Form::Dual)) {
        return blocks::read(&text, choices, preview).map(Content::Layout);
    }
    let separator = choices.separator.unwrap_or_else(|| separated::guess(&text));
    preview.separator = Some(separator);
    let usual_mark = (separator == Separator::Comma).then_some(Decimal::Point);
    of_cells(&separated::split(&text, separator)?, choices, wanted, usual_mark, preview)
}

/// The chosen sheet, or else the first that holds what is wanted, or else the longest.
fn sheet(bytes: &[u8], choices: &Choices, wanted: Wanted, preview: &mut Preview) -> Result<Cells, Note> {
    const SEARCHED: usize = 30;
    let mut book = xlsx::Book::open(bytes)?;
    preview.sheets = book.sheets();
    let names = &preview.sheets;
    if let Some(chosen) = &choices.sheet {
        let name = (names.iter().find(|name| name.to_lowercase() == chosen.to_lowercase()))
            .or_else(|| names.get(chosen.parse::<usize>().ok()?.checked_sub(1)?));
        let missing = || format!("There is no sheet {}. The file has {}.", quoted(chosen), all_quoted(names, 20));
        let name = name.ok_or_else(|| Note::about(Setting::Sheet, missing()))?;
        preview.sheet = Some(name.clone());
        return book.cells(name);
    }
    const SUITS: (u8, usize) = (2, 0);
    let (mut best, mut read_bytes) = (None, 0);
    for name in names.iter().take(SEARCHED) {
        preview.sheet = Some(name.clone());
        let cells = book.cells(name)?;
        let score = match sure_form(&cells, choices) {
            Some(form) if wanted == Wanted::Anything || (form == Form::List) == (wanted == Wanted::List) => SUITS,
            form => (u8::from(form.is_some()), cells.row_count()),
        };
        read_bytes += cells.size();
        Limit::UnpackedBytes.check(read_bytes)?;
        if best.as_ref().is_none_or(|(most, _, _)| score > *most) {
            best = Some((score, name, cells));
        }
        if score == SUITS {
            break;
        }
    }
    let (_, name, cells) = best.ok_or_else(|| Note::plain("The workbook has no sheet with cells."))?;
    preview.sheet = Some(name.clone());
    if names.len() > 1 {
        let text = format!("Sheet {} was read, of {}.", quoted(name), all_quoted(names, notes::LISTED));
        preview.warnings.push(Note::about(Setting::Sheet, text));
    }
    Ok(cells)
}

/// The form of a sheet that is plainly a grid, or has a header over entries.
fn sure_form(cells: &Cells, choices: &Choices) -> Option<Form> {
    if Grid::of(cells, choices.header_row).is_ok_and(|grid| grid.is_likely()) {
        return Some(Form::GridRows);
    }
    let (header, _) = headers::recognised(cells)?;
    let table = Table::of(cells, choices.header_row, &mut Vec::new()).ok()?;
    (headers::names_entries(cells, header) && table.rows().len() > 1).then(|| columns::guess_form(&table, choices))
}

fn of_cells(
    cells: &Cells,
    choices: &Choices,
    wanted: Wanted,
    usual_mark: Option<Decimal>,
    preview: &mut Preview,
) -> Result<Content, Note> {
    if cells.row_count() == 0 {
        return Err(Note::plain(if preview.sheet.is_some() { "The sheet is empty." } else { "The file is empty." }));
    }
    let names_columns = [Role::Entry, Role::Block].iter().any(|&role| !choices.columns(role).is_empty());
    match choices.form {
        Some(Form::List | Form::Plots) => {}
        Some(Form::Blocks | Form::Dual) => {
            return Err(Note::about(Setting::Form, "Blocks in braces are read from text, not from a workbook."));
        }
        Some(form) => {
            preview.form = Some(form);
            return Grid::of(cells, choices.header_row)?.read(form, preview).map(Content::Layout);
        }
        None if wanted == Wanted::List || names_columns => {}
        None => {
            let grid = Grid::of(cells, choices.header_row)?;
            if grid.is_likely() {
                let form = grid.labelled_form().unwrap_or_else(|| {
                    let text =
                        "This is read as a grid of names with a block in each row. The blocks may be its columns.";
                    preview.warnings.push(Note::about(Setting::Form, text));
                    Form::GridRows
                });
                preview.form = Some(form);
                return grid.read(form, preview).map(Content::Layout);
            }
        }
    }
    let table = Table::of(cells, choices.header_row, &mut preview.warnings)?;
    table.show(preview);
    let form = choices.form.unwrap_or_else(|| match wanted {
        Wanted::Anything => columns::guess_form(&table, choices),
        Wanted::Layout => Form::Plots,
        Wanted::List => Form::List,
    });
    preview.form = Some(form);
    let warnings = &mut preview.warnings;
    let columns = Columns::of(&table, form, choices, warnings)?;
    preview.roles.clone_from(&columns.0);
    let rows = Rows::of(&table, &columns, warnings)?;
    match form {
        Form::List => list::read(&rows, choices, usual_mark, warnings).map(Content::List),
        _ => plots::read(&rows, choices, warnings).map(Content::Layout),
    }
}
