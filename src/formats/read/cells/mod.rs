//! The cells of a sheet or a text file. Only those that hold something are kept, so a far cell costs nothing.
//!
//! The files beside this one say what a single cell means.

pub mod headers;
pub mod numbers;
pub mod words;

use crate::formats::findings::{CellAddress, WorkbookFinding};
use crate::limits::{Limit, LimitError};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Rows that a file may have beside its plots: titles, headers, totals and notes.
const SPARE_ROWS: usize = 1_000;

/// A row that holds something.
#[derive(Clone, Copy, Debug)]
struct FilledRow {
    number: u32,
    first_cell: u32,
    fields: Option<u32>,
}

/// Text by row and column. Rows are indexed without the blank ones; columns keep their place, from 0.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    /// Each cell's column, and where it ends in `text`.
    cells: Vec<(u32, u32)>,
    rows: Vec<FilledRow>,
    /// The rows that came after the limit, and the number of the last one.
    excess: (u64, u32),
    /// By its index in `cells`, the number in each cell whose format shows something else.
    figures: HashMap<usize, Box<str>>,
    /// The numbers of the rows that the spreadsheet hides.
    hidden: BTreeSet<u32>,
    /// For each column that has a formula with no stored value, the number of the first such row.
    valueless: BTreeMap<u32, u32>,
}

/// Without the spaces around it, including those that cannot be seen.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

impl Cells {
    /// Adds a cell to row `number`, which counts from 1. Cells come row by row, from left to right.
    pub fn push(&mut self, number: u32, column: u32, text: &str) -> Result<(), LimitError> {
        if trimmed(text).is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|row| row.number != number) {
            if self.rows.len() >= Limit::Plots.most() + SPARE_ROWS {
                self.excess = (self.excess.0 + u64::from(self.excess.1 != number), number);
                return Ok(());
            }
            self.rows.push(FilledRow {
                number,
                first_cell: self.cells.len() as u32,
                fields: None,
            });
        }
        // A workbook can name one long string in any number of cells.
        Limit::UnpackedBytes.check(self.text.len() as u64 + text.len() as u64)?;
        self.text.push_str(text);
        self.cells.push((column, self.text.len() as u32));
        Ok(())
    }

    /// Adds a cell that is the number `figure`, and is `shown` in its format.
    pub fn push_figure(&mut self, number: u32, column: u32, shown: &str, figure: &str) -> Result<(), LimitError> {
        let index = self.cells.len();
        // A format may show nothing at all, and the number is still there.
        self.push(
            number,
            column,
            if trimmed(shown).is_empty() {
                figure
            } else {
                trimmed(shown)
            },
        )?;
        if self.cells.len() > index && self.text(index) != figure {
            self.figures.insert(index, figure.into());
        }
        Ok(())
    }

    /// Records that the spreadsheet hides row `number`.
    pub fn hide(&mut self, number: u32) {
        self.hidden.insert(number);
    }

    /// Records that a cell has a formula, and no value for it.
    pub fn lacks_value(&mut self, number: u32, column: u32) {
        self.valueless.entry(column).or_insert(number);
    }

    /// The first formula with no value, in each column that has one.
    pub fn valueless(&self) -> impl Iterator<Item = CellAddress> {
        self.valueless.iter().map(|(&column, &row)| CellAddress { row, column })
    }

    /// Refuses a formula with no value, if there is one.
    pub fn check_formulas(&self) -> Result<(), WorkbookFinding> {
        self.valueless()
            .next()
            .map_or(Ok(()), |cell| Err(WorkbookFinding::Valueless(cell)))
    }

    /// Where a cell is in the sheet.
    pub fn address(&self, row: usize, column: u32) -> CellAddress {
        CellAddress {
            row: self.number(row),
            column,
        }
    }

    /// The numbers of the hidden rows that hold something.
    pub fn hidden_rows(&self) -> Vec<u32> {
        self.rows
            .iter()
            .map(|row| row.number)
            .filter(|number| self.hidden.contains(number))
            .collect()
    }

    /// Without its hidden rows.
    pub fn visible(&self) -> Result<Self, LimitError> {
        let mut visible = Self {
            valueless: self.valueless.clone(),
            ..Self::default()
        };
        for row in (0..self.rows.len()).filter(|&row| !self.hidden.contains(&self.number(row))) {
            for cell in self.span(row) {
                let number = self.number(row);
                let column = self.cells[cell].0;
                let text = self.text(cell);
                match self.figures.get(&cell) {
                    Some(figure) => visible.push_figure(number, column, text, figure)?,
                    None => visible.push(number, column, text)?,
                }
            }
        }
        Ok(visible)
    }

    /// Records how many fields, blank ones too, row `number` of a text file had.
    pub fn end_row(&mut self, number: u32, fields: usize) {
        if let Some(row) = self.rows.last_mut().filter(|row| row.number == number) {
            row.fields = Some(fields as u32);
        }
    }

    /// Refuses more rows than any trial has plots. One row is taken to be a header.
    pub fn within_limits(self) -> Result<Self, LimitError> {
        if self.excess.0 > 0 {
            Limit::Plots.check(self.rows.len() as u64 + self.excess.0 - 1)?;
        }
        Ok(self)
    }

    /// The bytes of text that it holds.
    pub fn size(&self) -> u64 {
        self.text.len() as u64
    }

    /// The number of rows that hold something.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// A row's number as a spreadsheet shows it.
    pub fn number(&self, row: usize) -> u32 {
        self.rows[row].number
    }

    /// How many fields a row of a text file had.
    pub fn fields(&self, row: usize) -> Option<u32> {
        self.rows[row].fields
    }

    fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.rows[row].first_cell as usize
            ..self
                .rows
                .get(row + 1)
                .map_or(self.cells.len(), |r| r.first_cell as usize)
    }

    fn text(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |before| self.cells[before].1);
        &self.text[start as usize..self.cells[cell].1 as usize]
    }

    /// The cells of a row that hold something, trimmed, each with its column.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (u32, &str)> + DoubleEndedIterator + Clone {
        self.span(row)
            .map(|cell| (self.cells[cell].0, trimmed(self.text(cell))))
    }

    fn index(&self, row: usize, column: u32) -> Option<usize> {
        let span = self.span(row);
        self.cells[span.clone()]
            .binary_search_by_key(&column, |cell| cell.0)
            .ok()
            .map(|cell| span.start + cell)
    }

    /// A cell as it was typed.
    pub fn untrimmed(&self, row: usize, column: u32) -> &str {
        self.index(row, column).map_or("", |cell| self.text(cell))
    }

    /// A cell that is to be read as a number: with all its digits, whatever its format shows.
    pub fn figure(&self, row: usize, column: u32) -> &str {
        self.index(row, column).map_or("", |cell| {
            self.figures.get(&cell).map_or(trimmed(self.text(cell)), |it| it)
        })
    }

    /// A cell without the spaces around it.
    pub fn get(&self, row: usize, column: u32) -> &str {
        trimmed(self.untrimmed(row, column))
    }

    /// The columns in which any of `rows` holds something, from left to right.
    pub fn columns(&self, rows: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut used = BTreeSet::new();
        used.extend(rows.flat_map(|row| self.span(row)).map(|cell| self.cells[cell].0));
        used.into_iter().collect()
    }
}
