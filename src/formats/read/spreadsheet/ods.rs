//! An OpenDocument spreadsheet.
//!
//! calamine's reader is not used: it holds every cell up to the farthest, with no limit that we can set, and gives
//! neither the text that a cell shows nor the hidden rows.

use super::archive::Archive;
use super::xml::{self, Tag, XmlStep};
use super::{OpenWorkbook, values};
use crate::formats::findings::ReadFinding;
use crate::formats::read::cells::Cells;
use crate::limits::Limit;

/// The part of the archive that has the sheets.
pub const CONTENT: &str = "content.xml";
/// No sheet has more columns or rows than these, however often a cell says that it repeats.
const MOST_COLUMNS: u32 = 16_384;
const MOST_ROWS: u32 = 1_048_576;
/// The most spaces that one tag stands for.
const MOST_SPACES: u32 = 100;
/// What a cell costs beside its text, as a repeated one is not measured by the archive.
const CELL_BYTES: u64 = 8;

/// An open workbook: each sheet's name and cells.
pub struct Ods(Vec<(String, Cells)>);

/// A cell, or a run of equal cells.
#[derive(Default)]
struct CellRun {
    column: u32,
    length: u32,
    text: String,
    /// A number in full.
    figure: Option<String>,
    /// A date or a truth value, which is read the same in any language.
    value: Option<String>,
    lacks_value: bool,
    paragraphs: usize,
}

impl CellRun {
    fn of(tag: &Tag, column: u32) -> Self {
        Self {
            column,
            length: tag
                .number("number-columns-repeated")
                .unwrap_or(1)
                .min(MOST_COLUMNS - column),
            figure: tag
                .get("value")
                .and_then(|value| value.parse().ok())
                .map(values::digits),
            value: tag
                .get("date-value")
                .or(tag.get("boolean-value").map(|flag| flag.to_uppercase())),
            lacks_value: tag.get("formula").is_some() && tag.get("value-type").is_none(),
            ..Self::default()
        }
    }

    fn shown(&self) -> &str {
        let text = Some(&self.text).filter(|_| self.paragraphs > 0);
        self.value
            .as_ref()
            .or(text)
            .or(self.figure.as_ref())
            .map_or("", String::as_str)
    }
}

/// Where the reading of the document has got to.
#[derive(Default)]
struct Reader {
    sheets: Vec<(String, Cells)>,
    rows_done: u32,
    /// How often the row that is being read repeats, and whether it is hidden.
    row: (u32, bool),
    columns_done: u32,
    runs: Vec<CellRun>,
    cell: Option<CellRun>,
    /// Whether text is now a paragraph's; and not that of a comment on the cell.
    in_paragraph: bool,
    in_comment: bool,
    bytes: u64,
}

impl Reader {
    fn step(&mut self, step: XmlStep) -> Result<(), ReadFinding> {
        match step {
            XmlStep::Open("annotation", _) => self.in_comment = true,
            XmlStep::Close("annotation") => self.in_comment = false,
            _ if self.in_comment => {}
            XmlStep::Open("table", tag) => {
                self.sheets
                    .push((tag.get("name").unwrap_or_default(), Cells::default()));
                self.rows_done = 0;
            }
            XmlStep::Open("table-row", tag) => {
                let repeats = tag
                    .number("number-rows-repeated")
                    .unwrap_or(1)
                    .min(MOST_ROWS - self.rows_done);
                self.row = (repeats, tag.get("visibility").is_some_and(|it| it != "visible"));
                self.columns_done = 0;
            }
            XmlStep::Open("table-cell" | "covered-table-cell", tag) => {
                let run = CellRun::of(tag, self.columns_done);
                self.columns_done += run.length;
                self.cell = Some(run);
            }
            XmlStep::Open("p", _) => {
                self.in_paragraph = true;
                if let Some(cell) = &mut self.cell {
                    cell.text.extend((cell.paragraphs > 0).then_some('\n'));
                    cell.paragraphs += 1;
                    cell.lacks_value = false;
                }
            }
            XmlStep::Open("s", tag) => self.write(&" ".repeat(tag.number("c").unwrap_or(1).min(MOST_SPACES) as usize)),
            XmlStep::Open("tab", _) => self.write("\t"),
            XmlStep::Open("line-break", _) => self.write("\n"),
            XmlStep::Text(text) => self.write(text),
            XmlStep::Close("p") => self.in_paragraph = false,
            XmlStep::Close("table-cell" | "covered-table-cell") => {
                let is_used = |run: &CellRun| run.length > 0 && (run.lacks_value || !run.shown().is_empty());
                self.runs.extend(self.cell.take().filter(is_used));
            }
            XmlStep::Close("table-row") => self.end_row()?,
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) = self.cell.as_mut().filter(|_| self.in_paragraph) {
            cell.text.push_str(text);
        }
    }

    fn end_row(&mut self) -> Result<(), ReadFinding> {
        let runs = std::mem::take(&mut self.runs);
        let (repeats, is_hidden) = std::mem::take(&mut self.row);
        let numbers = self.rows_done + 1..=self.rows_done + repeats;
        self.rows_done += repeats;
        let Some((_, cells)) = self.sheets.last_mut().filter(|_| !runs.is_empty()) else {
            return Ok(());
        };
        let row_bytes: u64 = runs
            .iter()
            .map(|run| u64::from(run.length) * (run.shown().len() as u64 + CELL_BYTES))
            .sum();
        self.bytes = self.bytes.saturating_add(row_bytes.saturating_mul(repeats.into()));
        Limit::UnpackedBytes.check(self.bytes)?;
        for number in numbers {
            if is_hidden {
                cells.hide(number);
            }
            for run in &runs {
                for column in run.column..run.column + run.length {
                    match &run.figure {
                        _ if run.lacks_value => cells.lacks_value(number, column),
                        Some(figure) => cells.push_figure(number, column, run.shown(), figure)?,
                        None => cells.push(number, column, run.shown())?,
                    }
                }
            }
        }
        Ok(())
    }
}

impl Ods {
    /// Reads the workbook.
    pub fn open(mut archive: Archive) -> Result<Self, ReadFinding> {
        let mut reader = Reader::default();
        xml::walk(archive.part(CONTENT)?, |step| reader.step(step))?;
        Ok(Self(reader.sheets))
    }
}

impl OpenWorkbook for Ods {
    fn sheets(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.clone()).collect()
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells, ReadFinding> {
        let cells = self
            .0
            .iter()
            .find(|(name, _)| name == sheet)
            .map(|(_, cells)| cells.clone());
        Ok(cells.unwrap_or_default().within_limits()?)
    }
}
