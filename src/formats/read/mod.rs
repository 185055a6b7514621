//! Reading what users bring: bytes, to cells, to a table with guessed columns, to an entry list or a layout.
//!
//! A guess that could be wrong is reported, no row is left out without a word, and time and memory grow with the
//! size of the file. What a reader has to say is a `ReadFinding`, never a sentence. `docs/formats.md` states
//! the rules for users.

mod cells;
mod columns;
mod ground;
mod harvest;
mod kinship;
mod layout;
mod list;
mod rows;
mod sheets;
mod site_list;
mod spreadsheet;
mod table;
mod text;

#[cfg(test)]
mod tests;

pub use ground::read_ground;
pub use harvest::read_harvest;
pub use kinship::read_kinship;
pub use site_list::read_sites;

use super::choices::{Choices, ColumnRole, Decimal, FileForm, Separator};
use super::findings::{FileFinding, GridFinding, ReadFinding, WorkbookFinding};
use super::reading::{FileContent, Preview, Reading};
use super::saved::{self, SavedError};
use crate::limits::Limit;
use cells::Cells;
use columns::Columns;
use layout::grid::NameGrid;
use layout::{blocks, plots};
use rows::Rows;
use table::{DataTable, kinds};
use text::{brapi, separated};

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
fn plain_cells(bytes: &[u8], warnings: &mut Vec<ReadFinding>) -> Result<(Cells, u32), ReadFinding> {
    let preview = &mut Preview::default();
    Limit::FileBytes.check(bytes.len() as u64)?;
    if let Some(mut book) = spreadsheet::open(bytes)? {
        return Ok((
            sheets::choose(&mut *book, &Choices::default(), Wanted::Layout, preview, warnings)?,
            0,
        ));
    }
    let text = text::decode(bytes, None, preview, warnings)?;
    Ok((
        separated::split(&text, separated::guess(&text))?,
        u32::from(separated::declared(&text).is_some()),
    ))
}

/// Reads a file of any form.
pub fn read(bytes: &[u8], choices: &Choices, wanted: Wanted) -> Reading<ReadFinding> {
    let mut preview = Preview::default();
    let mut warnings = Vec::new();
    let content = content(bytes, choices, wanted, &mut preview, &mut warnings);
    Reading {
        preview,
        warnings,
        content,
    }
}

fn content(
    bytes: &[u8],
    choices: &Choices,
    wanted: Wanted,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<FileContent, ReadFinding> {
    saved::size_limit(bytes).check(bytes.len() as u64)?;
    if let Some(mut book) = spreadsheet::open(bytes)? {
        let cells = sheets::choose(&mut *book, choices, wanted, preview, warnings)?;
        return of_cells(&cells, choices, wanted, Some(Decimal::Point), preview, warnings);
    }
    let text = text::decode(bytes, choices.encoding.as_deref(), preview, warnings)?;
    if saved::is_json(text.as_bytes()) {
        return of_json(&text, choices, wanted, preview, warnings);
    }
    let has_braces = || wanted != Wanted::List && blocks::are_likely(&text);
    if choices
        .form
        .map_or_else(has_braces, |form| matches!(form, FileForm::Blocks | FileForm::Dual))
    {
        return blocks::read(&text, choices, preview, warnings).map(FileContent::Layout);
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
        warnings,
    )
}

/// A saved trial, or BrAPI's observation units.
fn of_json(
    text: &str,
    choices: &Choices,
    wanted: Wanted,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<FileContent, ReadFinding> {
    match saved::read(text) {
        Ok(trial) => kinds::marked(trial, choices).map(FileContent::Saved),
        Err(error) => match (brapi::cells(text, false, warnings)?, error) {
            (Some(cells), _) => of_cells(&cells, choices, wanted, Some(Decimal::Point), preview, warnings),
            (None, SavedError::Foreign) => Err(FileFinding::ForeignJson.into()),
            (None, error) => Err(FileFinding::Saved(error).into()),
        },
    }
}

fn of_cells(
    cells: &Cells,
    choices: &Choices,
    wanted: Wanted,
    usual_mark: Option<Decimal>,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<FileContent, ReadFinding> {
    if cells.row_count() == 0 {
        cells.check_formulas()?;
        return Err(match preview.sheet {
            Some(_) => WorkbookFinding::EmptySheet.into(),
            None => FileFinding::Empty.into(),
        });
    }
    let names_columns = [ColumnRole::Entry, ColumnRole::Block]
        .iter()
        .any(|&role| !choices.columns(role).is_empty());
    match choices.form {
        Some(FileForm::List | FileForm::Plots) => {}
        Some(FileForm::Blocks | FileForm::Dual) => return Err(WorkbookFinding::BracesChosen.into()),
        Some(form) => {
            preview.form = Some(form);
            return NameGrid::of(cells, choices.header_row)?
                .read(form, choices, preview, warnings)
                .map(FileContent::Layout);
        }
        None if wanted == Wanted::List || names_columns => {}
        None => {
            let grid = NameGrid::of(cells, choices.header_row)?;
            if grid.is_likely() {
                let form = grid.labelled_form().unwrap_or_else(|| {
                    warnings.push(GridFinding::RowsAsBlocks.into());
                    FileForm::GridRows
                });
                preview.form = Some(form);
                return grid.read(form, choices, preview, warnings).map(FileContent::Layout);
            }
        }
    }
    let table = DataTable::of(cells, choices, warnings)?;
    table.show(preview);
    let form = choices.form.unwrap_or_else(|| match wanted {
        Wanted::Anything => columns::guess_form(&table, choices),
        Wanted::Layout => FileForm::Plots,
        Wanted::List => FileForm::List,
    });
    preview.form = Some(form);
    let columns = Columns::of(&table, form, None, choices, warnings)?;
    preview.roles.clone_from(&columns.roles);
    let rows = Rows::of(&table, &columns, choices, warnings)?;
    match form {
        FileForm::List => list::read(&rows, usual_mark, warnings).map(FileContent::List),
        _ => plots::read(&rows, warnings).map(FileContent::Layout),
    }
}
