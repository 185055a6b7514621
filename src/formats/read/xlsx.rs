//! From an xlsx workbook to cells, within the limit on what it unpacks to.

use super::cells::{Cells, letters};
use crate::formats::reading::Note;
use crate::limits::Limit;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

/// An open workbook.
pub struct Book<'a>(Xlsx<Cursor<&'a [u8]>>);

/// Whether the bytes are a zip archive, as every xlsx file is.
pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(error: impl Display) -> Note {
    Note::plain(format!("This workbook is damaged or incomplete ({error}). Save it again, as xlsx or CSV."))
}

/// Refuses an archive that is no workbook or is too large, before any of it is held unpacked.
fn check_archive(bytes: &[u8]) -> Result<(), Note> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut stated, mut has_workbook) = (Vec::new(), false);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        has_workbook |= part.name_raw().to_ascii_lowercase().ends_with(b"workbook.xml");
        stated.push(part.size());
    }
    Limit::UnpackedBytes.check(stated.iter().fold(0, |sum: u64, &size| sum.saturating_add(size)))?;
    if !has_workbook {
        return Err(Note::plain("This file is not an xlsx workbook. Save the table as xlsx or CSV, and open that."));
    }
    // The sizes that an archive states need not be true.
    for (index, size) in stated.into_iter().enumerate() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(size + 1);
        if io::copy(&mut part, &mut io::sink()).map_err(damaged)? > size {
            return Err(damaged("it unpacks to more than it says"));
        }
    }
    Ok(())
}

impl<'a> Book<'a> {
    /// Opens the workbook.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Note> {
        check_archive(bytes)?;
        Xlsx::new(Cursor::new(bytes)).map(Self).map_err(damaged)
    }

    /// The sheets that have cells, hidden ones last.
    pub fn sheets(&self) -> Vec<String> {
        let mut sheets: Vec<_> = self.0.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet).collect();
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        sheets.into_iter().map(|sheet| sheet.name.clone()).collect()
    }

    /// The cells of a sheet. They are streamed, because calamine's ranges hold every cell up to the farthest.
    pub fn cells(&mut self, sheet: &str) -> Result<Cells, Note> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let zeros = |code: &str| if code.bytes().all(|digit| digit == b'0') { code.len().min(30) } else { 0 };
        let padding: Vec<usize> =
            reader.styles().iter().map(|s| s.number_format.as_ref().map_or(0, |f| zeros(&f.format_code))).collect();
        let (mut cells, mut last) = (Cells::default(), None);
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let number = row.saturating_add(1);
            if last.replace((row, column)) >= Some((row, column)) {
                return Err(damaged(format!("cell {}{number} is out of order", letters(column))));
            }
            cells.push(number, column, &shown(cell.get_value(), padding.get(style).copied().unwrap_or(0)))?;
        }
        Ok(cells.within_limits()?)
    }
}

/// A cell as text. A whole number has at least `digits` digits, so that 7 in the format 000 is the name 007.
fn shown<'a>(value: &'a DataRef<'_>, digits: usize) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => format!("{number:0digits$}").into(),
        DataRef::Float(number) if number.fract() == 0.0 => format!("{number:0digits$}").into(),
        // A spreadsheet shows 15 digits, which hides the rounding error of its formulas.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string().into(),
        DataRef::Bool(flag) => if *flag { "TRUE" } else { "FALSE" }.into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::DateTime(date) if date.is_duration() || !(0.0..=LAST_DAY).contains(&date.as_f64()) => {
            date.as_f64().to_string().into()
        }
        DataRef::DateTime(date) => match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}").into(),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}").into()
            }
        },
    }
}

/// The serial number of 31 December 9999.
const LAST_DAY: f64 = 2_958_465.0;
