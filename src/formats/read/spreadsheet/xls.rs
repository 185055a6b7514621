//! An xls workbook. calamine reads its cells; their number formats and the hidden rows are read here, from the
//! records that Microsoft's [MS-XLS] describes.

use super::{OpenWorkbook, damaged, values, worksheets};
use crate::formats::findings::{ReadFinding, WorkbookDamage, WorkbookFinding};
use crate::formats::read::cells::Cells;
use crate::limits::{Limit, LimitError};
use calamine::{Data, DataRef, Reader, XlsError, XlsOptions};
use ssfmt::NumberFormat;
use std::collections::HashMap;
use std::io::{Cursor, Read};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const RUN_OF_NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
/// The bit of a row's flags that hides it.
const HIDDEN: u16 = 0x20;

/// calamine holds every cell up to the farthest of each sheet, in this many bytes.
const CELL_BYTES: usize = 32;

/// An open workbook.
pub struct Xls<'a> {
    book: calamine::Xls<Cursor<&'a [u8]>>,
    /// Its records. Empty for a workbook from before Excel 97, which lays them out otherwise.
    stream: Vec<u8>,
    /// Where each sheet's records start.
    starts: Vec<usize>,
    /// The number format of each style.
    formats: Vec<Option<NumberFormat>>,
}

/// Each record's type and contents, up to the first that ends a sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let next = move || {
        let kind = word(stream, 0)?;
        let length = usize::from(word(stream, 2)?);
        let contents;
        (contents, stream) = stream[4..].split_at_checked(length)?;
        Some((kind, contents))
    };
    std::iter::from_fn(next).take_while(|&(kind, _)| kind != END)
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The code in a format record, which has one byte or two to a character.
fn format_code(record: &[u8]) -> Option<String> {
    let (&is_wide, text) = record.get(4..)?.split_first()?;
    let encoding = if is_wide & 1 == 1 {
        encoding_rs::UTF_16LE
    } else {
        encoding_rs::WINDOWS_1252
    };
    Some(encoding.decode_without_bom_handling(text).0.into_owned())
}

impl<'a> Xls<'a> {
    /// Opens the workbook.
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadFinding> {
        let mut options = XlsOptions::default();
        options.max_cells = Limit::UnpackedBytes.most() / CELL_BYTES;
        let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).ok();
        if container.as_ref().is_some_and(|it| it.exists("EncryptedPackage")) {
            return Err(WorkbookFinding::Password.into());
        }
        // calamine panics on a few kinds of damage. In a browser that ends the worker, which the page reports.
        let opened = std::panic::catch_unwind(|| calamine::Xls::new_with_options(Cursor::new(bytes), options));
        let book = opened
            .map_err(|_| WorkbookDamage::ShortRecord)?
            .map_err(|error| match error {
                XlsError::Password => WorkbookFinding::Password.into(),
                XlsError::CellLimitExceeded { requested, .. } => {
                    let (limit, found) = (
                        Limit::UnpackedBytes,
                        (requested as u64).saturating_mul(CELL_BYTES as u64),
                    );
                    WorkbookFinding::FarCells(LimitError { limit, found }).into()
                }
                error => damaged(error),
            })?;
        let mut stream = Vec::new();
        if let Some(records) = container.as_mut().and_then(|it| it.open_stream("Workbook").ok()) {
            // A stream that cannot be read to its end still says what it can of formats and hidden rows.
            let _ = records.take(bytes.len() as u64).read_to_end(&mut stream);
        }
        let mut starts = Vec::new();
        let mut formats = Vec::new();
        let mut codes = HashMap::new();
        for (kind, record) in records(&stream) {
            match kind {
                SHEET => starts.extend(record.first_chunk().map(|&start| u32::from_le_bytes(start) as usize)),
                FORMAT => codes.extend(word(record, 0).zip(format_code(record))),
                STYLE => {
                    let code = |id| {
                        codes
                            .get(&id)
                            .map(String::as_str)
                            .or(ssfmt::format_code_from_id(id.into()))
                    };
                    formats.push(word(record, 2).and_then(code).and_then(values::number_format));
                }
                _ => {}
            }
        }
        Ok(Self {
            book,
            stream,
            starts,
            formats,
        })
    }

    /// The style of each number of `sheet`, by row and column from 0; and its hidden rows, from 1.
    fn looks(&self, sheet: &str) -> (HashMap<(u32, u32), u16>, Vec<u32>) {
        let index = self.book.sheets_metadata().iter().position(|it| it.name == sheet);
        let stream = index
            .and_then(|index| self.stream.get(*self.starts.get(index)?..))
            .unwrap_or_default();
        let mut styles = HashMap::new();
        let mut hidden = Vec::new();
        for (kind, record) in records(stream) {
            let Some((row, column)) = word(record, 0).map(u32::from).zip(word(record, 2).map(u32::from)) else {
                continue;
            };
            match kind {
                ROW if word(record, 12).is_some_and(|flags| flags & HIDDEN != 0) => hidden.push(row + 1),
                NUMBER | SHORT_NUMBER | FORMULA => styles.extend(word(record, 4).map(|style| ((row, column), style))),
                RUN_OF_NUMBERS => {
                    let run = record[4..].chunks_exact(6).filter_map(|number| word(number, 0));
                    styles.extend((column..).map(|column| (row, column)).zip(run));
                }
                _ => {}
            }
        }
        (styles, hidden)
    }
}

impl OpenWorkbook for Xls<'_> {
    fn sheets(&self) -> Vec<String> {
        worksheets(self.book.sheets_metadata())
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells, ReadFinding> {
        let range = self.book.worksheet_range(sheet).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let (styles, hidden) = self.looks(sheet);
        let mut cells = Cells::default();
        for (down, across, data) in range.used_cells() {
            let row = top + down as u32;
            let column = left + across as u32;
            let format = styles
                .get(&(row, column))
                .and_then(|&style| self.formats.get(usize::from(style))?.as_ref());
            let value = match data {
                Data::Empty => DataRef::Empty,
                Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::SharedString(text),
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::Bool(flag) => DataRef::Bool(*flag),
                Data::DateTime(date) => DataRef::DateTime(*date),
                Data::Error(error) => DataRef::Error(error.clone()),
            };
            values::push(&mut cells, (row + 1, column), &value, format)?;
        }
        for row in hidden {
            cells.hide(row);
        }
        Ok(cells.within_limits()?)
    }
}
