//! Reading what users bring: bytes, to cells, to a table with guessed columns, to an entry list or a layout.
//!
//! A guess that could be wrong is reported, no row is left out without a word, and time and memory grow with the
//! size of the file. `docs/formats.md` states the rules for users.

mod blocks;
mod brapi;
mod cells;
mod columns;
mod grid;
mod ground;
mod groups;
mod harvest;
mod headers;
mod kinds;
mod list;
mod names;
mod notes;
mod numbers;
mod plots;
mod rows;
mod separated;
mod sheets;
mod site;
mod site_list;
mod spreadsheet;
mod table;
mod text;
mod words;

#[cfg(test)]
mod tests;

pub use ground::read_ground;
pub use harvest::read_harvest;
pub use site_list::read_sites;

use super::choices::{Choice, Choices, Decimal, Form, Role, Separator};
use super::reading::{Content, Note, Preview, Reading, Setting};
use super::saved::{self, SavedError};
use crate::limits::Limit;
use cells::Cells;
use columns::Columns;
use grid::Grid;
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

/// The cells of a small file that has no choices to make: a workbook's likeliest sheet, or separated text. With them
/// comes the number of lines before the first row.
fn plain_cells(bytes: &[u8], preview: &mut Preview) -> Result<(Cells, u32), Note> {
    Limit::FileBytes.check(bytes.len() as u64)?;
    if let Some(mut book) = spreadsheet::open(bytes)? {
        return Ok((
            sheets::choose(&mut *book, &Choices::default(), Wanted::Layout, preview)?,
            0,
        ));
    }
    let text = text::decode(bytes, None, preview)?;
    Ok((
        separated::split(&text, separated::guess(&text))?,
        u32::from(separated::declared(&text).is_some()),
    ))
}

/// Reads a file of any form.
pub fn read(bytes: &[u8], choices: &Choices, wanted: Wanted) -> Reading {
    let mut preview = Preview::default();
    let content = content(bytes, choices, wanted, &mut preview);
    Reading { preview, content }
}

fn content(bytes: &[u8], choices: &Choices, wanted: Wanted, preview: &mut Preview) -> Result<Content, Note> {
    saved::size_limit(bytes).check(bytes.len() as u64)?;
    if let Some(mut book) = spreadsheet::open(bytes)? {
        let cells = sheets::choose(&mut *book, choices, wanted, preview)?;
        return of_cells(&cells, choices, wanted, Some(Decimal::Point), preview);
    }
    let text = text::decode(bytes, choices.encoding.as_deref(), preview)?;
    if saved::is_json(text.as_bytes()) {
        return of_json(&text, choices, wanted, preview);
    }
    let has_braces = || wanted != Wanted::List && blocks::are_likely(&text);
    if choices
        .form
        .map_or_else(has_braces, |form| matches!(form, Form::Blocks | Form::Dual))
    {
        return blocks::read(&text, choices, preview).map(Content::Layout);
    }
    let separator = choices.separator.unwrap_or_else(|| separated::guess(&text));
    preview.separator = Some(separator);
    let usual_mark = (separator == Separator::Comma).then_some(Decimal::Point);
    of_cells(
        &separated::split(&text, separator)?,
        choices,
        wanted,
        usual_mark,
        preview,
    )
}

/// A saved trial, or BrAPI's observation units.
fn of_json(text: &str, choices: &Choices, wanted: Wanted, preview: &mut Preview) -> Result<Content, Note> {
    match saved::read(text) {
        Ok(trial) => kinds::marked(trial, choices).map(Content::Saved),
        Err(SavedError::Foreign) => match brapi::cells(text, &mut preview.warnings)? {
            Some(cells) => of_cells(&cells, choices, wanted, Some(Decimal::Point), preview),
            None => Err(Note::plain(
                "This JSON is not a trial that Twinplot saved, nor BrAPI’s observation units.",
            )),
        },
        Err(error) => Err(Note::plain(error.to_string())),
    }
}

fn of_cells(
    cells: &Cells,
    choices: &Choices,
    wanted: Wanted,
    usual_mark: Option<Decimal>,
    preview: &mut Preview,
) -> Result<Content, Note> {
    if cells.row_count() == 0 {
        notes::refuse_valueless(cells.valueless().next())?;
        return Err(Note::plain(if preview.sheet.is_some() {
            "The sheet is empty."
        } else {
            "The file is empty."
        }));
    }
    let names_columns = [Role::Entry, Role::Block]
        .iter()
        .any(|&role| !choices.columns(role).is_empty());
    match choices.form {
        Some(Form::List | Form::Plots) => {}
        Some(Form::Blocks | Form::Dual) => {
            return Err(Note::about(
                Setting::Form,
                "Blocks in braces are read from text, not from a workbook.",
            ));
        }
        Some(form) => {
            preview.form = Some(form);
            return Grid::of(cells, choices.header_row)?
                .read(form, choices, preview)
                .map(Content::Layout);
        }
        None if wanted == Wanted::List || names_columns => {}
        None => {
            let grid = Grid::of(cells, choices.header_row)?;
            if grid.is_likely() {
                let form = grid.labelled_form().unwrap_or_else(|| {
                    let text =
                        "This is read as a grid of names with a block in each row. The blocks may be its columns.";
                    let by_columns = Choice::Form(Form::GridColumns);
                    preview
                        .warnings
                        .push(Note::about(Setting::Form, text).or("Each column is a block", by_columns));
                    Form::GridRows
                });
                preview.form = Some(form);
                return grid.read(form, choices, preview).map(Content::Layout);
            }
        }
    }
    let table = Table::of(cells, choices, &mut preview.warnings)?;
    table.show(preview);
    let form = choices.form.unwrap_or_else(|| match wanted {
        Wanted::Anything => columns::guess_form(&table, choices),
        Wanted::Layout => Form::Plots,
        Wanted::List => Form::List,
    });
    preview.form = Some(form);
    let warnings = &mut preview.warnings;
    let columns = Columns::of(&table, form, choices, warnings)?;
    preview.roles.clone_from(&columns.roles);
    let rows = Rows::of(&table, &columns, choices, warnings)?;
    match form {
        Form::List => list::read(&rows, usual_mark, warnings).map(Content::List),
        _ => plots::read(&rows, warnings).map(Content::Layout),
    }
}
