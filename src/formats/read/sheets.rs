//! Which sheet of a workbook is read, and what becomes of its hidden rows.

use super::cells::{Cells, headers};
use super::layout::grid::NameGrid;
use super::spreadsheet::OpenWorkbook;
use super::table::DataTable;
use super::{Wanted, columns};
use crate::formats::choices::{Choices, FileForm, HiddenRows};
use crate::formats::findings::{ReadFinding, WorkbookFinding};
use crate::formats::reading::Preview;
use crate::limits::Limit;
use std::collections::HashSet;

/// The sheets that are looked through.
const SEARCHED: usize = 30;
/// A sheet with more rows than this is not a description of another.
const LONGEST_DESCRIPTION: usize = 300;

/// How likely a sheet is to be the one that is wanted, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Promise {
    /// It has no table that we recognise.
    Unknown,
    /// It has a list where a layout is wanted, or the reverse.
    OtherForm,
    /// Its table has few of the marks of what is wanted, and stands below other things.
    Buried,
    /// It holds what is wanted.
    Suits,
}

struct CandidateSheet<'a> {
    name: &'a str,
    cells: Cells,
    promise: Promise,
    /// The keys of its headers.
    headers: HashSet<String>,
}

impl<'a> CandidateSheet<'a> {
    fn of(name: &'a str, cells: Cells, choices: &Choices, wanted: Wanted) -> Self {
        let recognised = headers::recognised(&cells);
        let keys = |(row, _)| cells.row(row).map(|(_, cell)| headers::key(cell)).collect();
        let promise = match sure_form(&cells, choices) {
            None => Promise::Unknown,
            Some(form) if wanted != Wanted::Anything && (form == FileForm::List) != (wanted == Wanted::List) => {
                Promise::OtherForm
            }
            Some(_) if recognised.is_some_and(|(row, words)| words < 2 && row > headers::first_full_row(&cells)) => {
                Promise::Buried
            }
            Some(_) => Promise::Suits,
        };
        Self {
            name,
            promise,
            headers: recognised.map(keys).unwrap_or_default(),
            cells,
        }
    }

    /// Whether it lists the headers of `other` down a column, as a sheet does that explains them.
    fn describes(&self, other: &Self) -> bool {
        let first_cells = |row| self.cells.row(row).take(2);
        let rows = 0..self.cells.row_count().min(LONGEST_DESCRIPTION);
        let named = |row: &usize| first_cells(*row).any(|(_, cell)| other.headers.contains(&headers::key(cell)));
        let count = rows.filter(named).count();
        self.cells.row_count() <= LONGEST_DESCRIPTION && count > 1 && 2 * count >= other.headers.len()
    }
}

/// The form of a sheet that is plainly a grid, or has a header over entries or plots.
fn sure_form(cells: &Cells, choices: &Choices) -> Option<FileForm> {
    if NameGrid::of(cells, choices.header_row).is_ok_and(|grid| grid.is_likely()) {
        return Some(FileForm::GridRows);
    }
    let (header, words) = headers::recognised(cells)?;
    let table = DataTable::of(cells, choices, &mut Vec::new())
        .ok()
        .filter(|table| table.rows().len() > 1)?;
    let form = columns::guess_form(&table, choices);
    (headers::names_entries(cells, header) || words > 1 && form == FileForm::Plots).then_some(form)
}

/// The cells of the chosen sheet, or else of the first that holds what is wanted, or else of the longest.
pub fn choose(
    book: &mut dyn OpenWorkbook,
    choices: &Choices,
    wanted: Wanted,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Cells, ReadFinding> {
    preview.sheets = book.sheets();
    let cells = match &choices.sheet {
        Some(chosen) => {
            let names = &preview.sheets;
            let name = (names.iter().find(|name| name.to_lowercase() == chosen.to_lowercase()))
                .or_else(|| names.get(chosen.parse::<usize>().ok()?.checked_sub(1)?));
            let name = name.ok_or_else(|| WorkbookFinding::NoSuchSheet {
                chosen: chosen.clone(),
                sheets: names.clone(),
            })?;
            preview.sheet = Some(name.clone());
            book.cells(name)?
        }
        None => likeliest(book, choices, wanted, preview, warnings)?,
    };
    settle_hidden_rows(cells, choices.hidden_rows, warnings)
}

fn likeliest(
    book: &mut dyn OpenWorkbook,
    choices: &Choices,
    wanted: Wanted,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Cells, ReadFinding> {
    let names = &preview.sheets;
    let mut sheets = Vec::<CandidateSheet>::new();
    let mut bytes = 0;
    for name in names.iter().take(SEARCHED) {
        preview.sheet = Some(name.clone());
        let within_limit = |cells: Cells| {
            bytes += cells.size();
            Limit::UnpackedBytes
                .check(bytes)
                .map(|()| cells)
                .map_err(ReadFinding::from)
        };
        match book.cells(name).and_then(within_limit) {
            Ok(cells) => sheets.push(CandidateSheet::of(name, cells, choices, wanted)),
            Err(_) if sheets.iter().any(|sheet| sheet.promise == Promise::Suits) => break,
            Err(refusal) => return Err(refusal),
        }
        if sheets
            .iter()
            .any(|it| it.promise == Promise::Suits && it.cells.row_count() > LONGEST_DESCRIPTION)
        {
            break;
        }
    }
    let promise = |sheet: &CandidateSheet| {
        let describes = |other: &CandidateSheet| {
            other.promise > Promise::Unknown && other.name != sheet.name && sheet.describes(other)
        };
        if sheets.iter().any(describes) {
            Promise::Unknown
        } else {
            sheet.promise
        }
    };
    let promises: Vec<Promise> = sheets.iter().map(promise).collect();
    let merit = |&index: &usize| {
        let rows = if promises[index] == Promise::Suits {
            0
        } else {
            sheets[index].cells.row_count()
        };
        (promises[index], rows)
    };
    let best = (0..sheets.len())
        .rev()
        .max_by_key(merit)
        .ok_or(WorkbookFinding::NoSheets)?;
    preview.sheet = Some(sheets[best].name.to_owned());
    if names.len() > 1 {
        let others = (0..sheets.len()).filter(|&index| index != best && promises[index] > Promise::Unknown);
        warnings.push(ReadFinding::from(WorkbookFinding::GuessedSheet {
            sheet: sheets[best].name.to_owned(),
            sheets: names.clone(),
            others: others.map(|index| sheets[index].name.to_owned()).collect(),
        }));
    }
    Ok(sheets.swap_remove(best).cells)
}

fn settle_hidden_rows(
    cells: Cells,
    choice: Option<HiddenRows>,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Cells, ReadFinding> {
    let hidden = cells.hidden_rows();
    if hidden.is_empty() || choice == Some(HiddenRows::Keep) {
        return Ok(cells);
    }
    if choice == Some(HiddenRows::Skip) {
        warnings.push(WorkbookFinding::HiddenRowsLeftOut(hidden).into());
        return Ok(cells.visible()?);
    }
    warnings.push(WorkbookFinding::HiddenRowsRead(hidden).into());
    Ok(cells)
}
