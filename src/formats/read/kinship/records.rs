//! The rows of a file that may be too large to hold, one at a time. It may be gzipped.

use crate::formats::findings::{FileFinding, KinshipFinding, ReadFinding};
use crate::formats::read::{plain_cells, text};
use crate::formats::reading::Preview;
use crate::limits::Limit;
use csv::ByteRecord;
use std::collections::VecDeque;
use std::io::{Cursor, Read};

/// The bytes that show a file's encoding and its separator. They hold several rows of 100,000 markers.
const HEAD: u64 = 8_000_000;
/// The rows that show how wide a table is.
const SHOWN: usize = 40;

/// A row, with its number in the file. Its cells are trimmed, and it does not end in blank ones.
#[derive(Clone, Default)]
pub struct FileRow {
    pub number: u32,
    pub cells: Vec<String>,
}

impl FileRow {
    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// A remark that a program has written above its table.
    fn is_remark(&self) -> bool {
        let first = self.get(0);
        first.starts_with('#') && !first.eq_ignore_ascii_case("#chrom") && self.cells.len() <= 2
            || first.starts_with("##")
            || first.starts_with("sep=")
    }
}

pub struct FileRows<'a> {
    /// Those that have been read ahead.
    waiting: VecDeque<FileRow>,
    rest: Option<csv::Reader<Box<dyn Read + 'a>>>,
    is_spaced: bool,
}

fn unreadable(error: impl ToString) -> ReadFinding {
    KinshipFinding::Unreadable(error.to_string()).into()
}

fn first_bytes(source: &mut dyn Read, count: u64) -> Result<Vec<u8>, ReadFinding> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// The first of tab, semicolon and comma that most rows have, or else a space.
fn separator(head: &[u8]) -> u8 {
    let lines = head
        .split(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.is_empty() && !line.starts_with(b"##"));
    let lines: Vec<&[u8]> = lines.take(SHOWN).collect();
    let is_usual = |mark: &u8| 2 * lines.iter().filter(|line| line.contains(mark)).count() > lines.len();
    b"\t;,".iter().copied().find(is_usual).unwrap_or(b' ')
}

impl<'a> FileRows<'a> {
    pub fn of(mut source: impl Read + 'a, warnings: &mut Vec<ReadFinding>) -> Result<Self, ReadFinding> {
        let start = first_bytes(&mut source, 2)?;
        let mut source: Box<dyn Read + 'a> = match start[..] {
            [0x1f, 0x8b] => Box::new(flate2::read::MultiGzDecoder::new(Cursor::new(start).chain(source))),
            _ => Box::new(Cursor::new(start).chain(source)),
        };
        let mut head = first_bytes(&mut source, HEAD)?;
        let is_workbook = head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xd0\xcf\x11\xe0");
        // A workbook and UTF-16 are read whole, like any other file.
        if is_workbook || head.iter().take(100).any(|&byte| byte == 0) {
            head.extend(first_bytes(&mut source, Limit::FileBytes.most() as u64)?);
            Limit::FileBytes.check(head.len() as u64)?;
            if is_workbook {
                return Self::of_workbook(&head, warnings);
            }
            head = text::decode(&head, None, &mut Preview::default(), warnings)?.into_bytes();
        }
        let separator = separator(&head);
        // A carriage return before a line feed is trimmed off its cell.
        let ending = csv::Terminator::Any(if head.contains(&b'\n') { b'\n' } else { b'\r' });
        let source: Box<dyn Read + 'a> = Box::new(Cursor::new(head).chain(source));
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .terminator(ending)
            .from_reader(source);
        Ok(Self {
            waiting: VecDeque::new(),
            rest: Some(reader),
            is_spaced: separator == b' ',
        })
    }

    fn of_workbook(bytes: &[u8], warnings: &mut Vec<ReadFinding>) -> Result<Self, ReadFinding> {
        let (cells, _) = plain_cells(bytes, warnings)?;
        let columns = cells.columns(0..cells.row_count());
        Limit::HarvestCells.check(columns.len() as u64 * cells.row_count() as u64)?;
        let row = |row: usize| {
            let last = cells.row(row).next_back().map_or(0, |(column, _)| column);
            let filled = columns.iter().take_while(|&&column| column <= last);
            FileRow {
                number: cells.number(row),
                cells: filled.map(|&column| cells.get(row, column).to_owned()).collect(),
            }
        };
        Ok(Self {
            waiting: (0..cells.row_count()).map(row).collect(),
            rest: None,
            is_spaced: false,
        })
    }

    /// The next row of the file that is not blank.
    fn read(&mut self) -> Result<Option<FileRow>, ReadFinding> {
        let Some(reader) = &mut self.rest else { return Ok(None) };
        let mut record = ByteRecord::new();
        loop {
            let row = reader.position().line() as u32;
            let cause = |error: csv::Error| FileFinding::UnreadableRow {
                row,
                cause: error.to_string(),
            };
            if !reader.read_byte_record(&mut record).map_err(cause)? {
                return Ok(None);
            }
            let text = |field: &[u8]| match std::str::from_utf8(field) {
                Ok(text) => text.trim().to_owned(),
                Err(_) => encoding_rs::WINDOWS_1252.decode(field).0.trim().to_owned(),
            };
            let mut cells: Vec<String> = record
                .iter()
                .filter(|it| !(self.is_spaced && it.trim_ascii().is_empty()))
                .map(text)
                .collect();
            cells.truncate(
                cells
                    .iter()
                    .rposition(|cell| !cell.is_empty())
                    .map_or(0, |last| last + 1),
            );
            // A fence or a ruled line has no name in it.
            if cells.len() > 1 || cells.iter().any(|cell| cell.contains(char::is_alphanumeric)) {
                // The reader passes over empty lines.
                let number = row.max(reader.position().line() as u32 - 1);
                return Ok(Some(FileRow { number, cells }));
            }
        }
    }

    pub fn next(&mut self) -> Result<Option<FileRow>, ReadFinding> {
        self.waiting
            .pop_front()
            .map_or_else(|| self.read(), |row| Ok(Some(row)))
    }

    /// The row that [`Self::next`] will give, once the titles have been passed.
    pub fn peek(&self) -> Option<&FileRow> {
        self.waiting.front()
    }

    /// Passes over remarks, and over the rows above the table that are far narrower than it. Returns those.
    pub fn pass_titles(&mut self) -> Result<Vec<FileRow>, ReadFinding> {
        self.waiting.retain(|row| !row.is_remark());
        while self.waiting.len() < SHOWN
            && let Some(row) = self.read()?
        {
            self.waiting.extend(Some(row).filter(|row| !row.is_remark()));
        }
        let usual = self.waiting.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let titles = self
            .waiting
            .iter()
            .take_while(|row| 2 * row.cells.len() <= usual)
            .count();
        Ok(self.waiting.drain(..titles).collect())
    }
}
