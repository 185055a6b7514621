//! An xlsx workbook. calamine reads its cells; which rows are hidden and which formulas have no value is read here.

use super::archive::Archive;
use super::xml::{self, XmlStep};
use super::{OpenWorkbook, damaged, values, worksheets};
use crate::formats::findings::{CellAddress, ReadFinding, WorkbookDamage};
use crate::formats::read::cells::Cells;
use calamine::Reader;
use std::collections::HashMap;
use std::io::Cursor;

/// An open workbook.
pub struct Xlsx<'a> {
    book: calamine::Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// Each sheet's part of the archive.
    parts: HashMap<String, String>,
    /// Whether it asks to be calculated when it is opened, as one that a program wrote does.
    is_uncalculated: bool,
}

impl<'a> Xlsx<'a> {
    /// Opens the workbook in `bytes`, which are `archive`.
    pub fn open(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Self, ReadFinding> {
        let book = calamine::Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut targets = HashMap::new();
        xml::walk(archive.part("workbook.xml.rels")?, |step| {
            if let XmlStep::Open("Relationship", tag) = step {
                targets.extend(tag.get("Id").zip(tag.get("Target")));
            }
            Ok(())
        })?;
        let mut parts = HashMap::new();
        let mut is_uncalculated = false;
        xml::walk(archive.part("workbook.xml")?, |step| {
            match step {
                XmlStep::Open("sheet", tag) => {
                    parts.extend(tag.get("name").zip(tag.get("id").and_then(|id| targets.remove(&id))))
                }
                XmlStep::Open("calcPr", tag) => is_uncalculated = tag.is("fullCalcOnLoad"),
                _ => {}
            }
            Ok(())
        })?;
        Ok(Self {
            book,
            archive,
            parts,
            is_uncalculated,
        })
    }

    /// Records the hidden rows of `sheet`, and its formulas that have no value.
    fn note_what_is_unseen(&mut self, sheet: &str, cells: &mut Cells) -> Result<(), ReadFinding> {
        let Some(part) = self.parts.get(sheet) else {
            return Ok(());
        };
        let mut row = 0_u32;
        let mut column = 0;
        let mut cell = CellSeen::default();
        let mut zeros = Vec::new();
        let mut has_other_values = false;
        xml::walk(self.archive.part(part)?, |step| {
            match step {
                XmlStep::Open("row", tag) => {
                    row = tag.number("r").unwrap_or(row.saturating_add(1));
                    column = 0;
                    if tag.is("hidden") {
                        cells.hide(row);
                    }
                }
                XmlStep::Open("c", tag) => {
                    column = tag.get("r").map_or(column, |place| column_of(&place));
                    cell = CellSeen {
                        is_text: tag.get("t").is_some_and(|it| it == "str"),
                        ..CellSeen::default()
                    };
                }
                XmlStep::Open("f", _) => cell.has_formula = true,
                XmlStep::Open("v" | "is", _) if cell.has_formula => cell.value = Some(String::new()),
                XmlStep::Text(text) => cell.value.iter_mut().for_each(|value| value.push_str(text.trim())),
                XmlStep::Close("c") => {
                    match (cell.has_formula, cell.value.as_deref()) {
                        (false, _) => {}
                        (true, None) => cells.lacks_value(row, column),
                        (true, Some("")) if !cell.is_text => cells.lacks_value(row, column),
                        (true, Some("0")) => zeros.push((row, column)),
                        (true, Some(_)) => has_other_values = true,
                    }
                    column = column.saturating_add(1);
                }
                _ => {}
            }
            Ok(())
        })?;
        // Some programs store 0 for every formula that they write.
        if self.is_uncalculated && !has_other_values {
            for (row, column) in zeros {
                cells.lacks_value(row, column);
            }
        }
        Ok(())
    }
}

/// What has been seen of the cell that is being read.
#[derive(Default)]
struct CellSeen {
    is_text: bool,
    has_formula: bool,
    value: Option<String>,
}

/// 0 for A7, and 26 for AA7.
fn column_of(place: &str) -> u32 {
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(3);
    letters
        .fold(0, |column, letter| column * 26 + u32::from(letter - b'A') + 1)
        .saturating_sub(1)
}

impl OpenWorkbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<String> {
        worksheets(self.book.sheets_metadata())
    }

    /// The cells are streamed, because calamine's ranges hold every cell up to the farthest.
    fn cells(&mut self, sheet: &str) -> Result<Cells, ReadFinding> {
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        let format = |style: &calamine::Style| values::number_format(&style.number_format.as_ref()?.format_code);
        let formats: Vec<_> = reader.styles().iter().map(format).collect();
        let mut cells = Cells::default();
        let mut last = None;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let number = row.saturating_add(1);
            if last.replace((row, column)) >= Some((row, column)) {
                return Err(WorkbookDamage::OutOfOrder(CellAddress { row: number, column }).into());
            }
            values::push(
                &mut cells,
                (number, column),
                cell.get_value(),
                formats.get(style).and_then(Option::as_ref),
            )?;
        }
        drop(reader);
        self.note_what_is_unseen(sheet, &mut cells)?;
        Ok(cells.within_limits()?)
    }
}
