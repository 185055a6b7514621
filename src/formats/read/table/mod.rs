//! Cells as a table: named columns, and the rows that hold data. Every row that is left out is reported.
//!
//! The files beside this one say what a whole column means.

pub mod groups;
pub mod kinds;
pub mod names;

use super::cells::headers::unused_name;
use super::cells::{Cells, headers, numbers};
use super::text::separated;
use crate::formats::choices::{Choices, ColumnRole, NO_COLUMN};
use crate::formats::findings::{CellAddress, LeftOut, ReadFinding, TableFinding, if_any};
use crate::formats::reading::Preview;
use crate::formats::workbook::letters;
use groups::RowGroups;
use std::cell::OnceCell;
use std::collections::HashSet;

/// The most columns that are read: a list may come with thousands of marker scores.
const WIDEST: usize = 200;
/// The rows of a preview.
const PREVIEWED: usize = 8;

/// A table. Rows and columns are indexed from 0, without the blank ones.
pub struct DataTable<'a> {
    cells: &'a Cells,
    header: Option<usize>,
    /// The name of each column. They all differ.
    pub headers: Vec<String>,
    /// The [`headers::key`] of each column.
    pub keys: Vec<String>,
    /// The words of each column's header.
    pub words: Vec<Vec<String>>,
    /// The columns that are guessed to have no role, whatever they hold: a harvest's traits, above all.
    pub passed_over: Vec<usize>,
    columns: Vec<u32>,
    rows: Vec<usize>,
    /// The columns whose labels are written once, each with the row of the cells that every row's label is in.
    filled_down: Vec<(usize, Vec<usize>)>,
    /// The rows by the values of each column, once they have been asked for.
    groups: Vec<OnceCell<RowGroups>>,
}

/// The index of the row that the user chose as the header; `None` for none.
pub fn chosen_header(cells: &Cells, number: u32) -> Result<Option<usize>, ReadFinding> {
    match (0..cells.row_count()).find(|&row| cells.number(row) == number) {
        None if number > 0 => Err(TableFinding::EmptyHeader { row: number }.into()),
        row => Ok(row),
    }
}

/// Says that the rows above `start` are left out, if there are any.
pub fn titles(cells: &Cells, start: usize) -> Option<ReadFinding> {
    let rows = (0..start).map(|row| cells.number(row)).collect();
    let first_cell = (start > 0).then(|| cells.row(0).next())??.1.to_owned();
    Some(TableFinding::Titles { rows, first_cell }.into())
}

/// Says that the rows with these numbers are left out, if there are any.
pub fn left_out(why: LeftOut, rows: Vec<u32>) -> Option<ReadFinding> {
    if_any(rows, |rows| TableFinding::LeftOut(why, rows))
}

/// Whether a row only draws a line.
pub fn is_rule(cells: &Cells, row: usize) -> bool {
    cells
        .row(row)
        .all(|(_, cell)| cell.len() > 2 && cell.bytes().all(|byte| b"-=_:+|` ".contains(&byte)))
}

/// Whether a row's first `cell` says that it sums up the others.
pub fn heads_a_total(cell: &str) -> bool {
    matches!(
        &*headers::key(cell),
        "total" | "totals" | "grandtotal" | "sum" | "mean" | "average" | "summe"
    )
}

/// Whether a row sums up those above it.
pub fn is_total(cells: &Cells, row: usize) -> bool {
    let is_last = || (row + 1..cells.row_count()).all(|below| cells.row(below).len() == 1 && cells.row(row).len() > 1);
    row + 3 >= cells.row_count() && cells.row(row).next().is_some_and(|(_, cell)| heads_a_total(cell)) && is_last()
}

impl<'a> DataTable<'a> {
    /// The table under the chosen header row, or under the one that is found.
    pub fn of(cells: &'a Cells, choices: &Choices, warnings: &mut Vec<ReadFinding>) -> Result<Self, ReadFinding> {
        let header_row = choices.header_row;
        let header = header_row.map_or_else(|| Ok(headers::find(cells)), |number| chosen_header(cells, number))?;
        let top = header.unwrap_or_else(|| {
            if header_row.is_some() {
                0
            } else {
                headers::first_full_row(cells)
            }
        });
        warnings.extend(titles(cells, top));
        if header.or(header_row.map(|_| 0)).is_none()
            && let Some((_, first)) = cells.row(top).next()
        {
            let (row, first_cell) = (cells.number(top), first.to_owned());
            warnings.push(TableFinding::NoHeader { row, first_cell }.into());
        }
        let mut rows: Vec<usize> = (top + usize::from(header.is_some())..cells.row_count()).collect();
        let mut leave_out = |why, unwanted: &dyn Fn(usize) -> bool| {
            let numbers = rows.extract_if(.., |row| unwanted(*row)).map(|row| cells.number(row));
            warnings.extend(left_out(why, numbers.collect()));
        };
        let is_below = |row| choices.last_row.is_some_and(|last| cells.number(row) > last);
        leave_out(LeftOut::Below, &is_below);
        leave_out(LeftOut::RuledLine, &|row| is_rule(cells, row));
        if !choices.all_rows {
            leave_out(LeftOut::Total, &|row| is_total(cells, row));
        }
        if let Some(header) = header {
            leave_out(LeftOut::HeaderAgain, &|row| cells.row(row).eq(cells.row(header)));
            let is_unit = |cell: &str| cell.starts_with(['(', '[']) && cell.ends_with([')', ']']) || cell == "-";
            // BrAPI's tables name their traits in a second header row, over the numbers alone.
            let heads_numbers = |row: usize, column: u32, cell: &str| {
                let below = (row + 1..cells.row_count()).map(|below| cells.figure(below, column));
                let mut below = below.filter(|it| !numbers::is_missing(it)).take(3).peekable();
                let is_word = !numbers::is_number(cell) && !numbers::is_missing(cell);
                is_word && cells.get(row, 0).is_empty() && below.peek().is_some() && below.all(numbers::is_number)
            };
            let are_units = |row| {
                let is_second_header = || {
                    cells
                        .row(row)
                        .all(|(column, it)| is_unit(it) || heads_numbers(row, column, it))
                };
                !choices.all_rows && row == header + 1 && is_second_header()
            };
            leave_out(LeftOut::Units, &are_units);
        }
        let shift = u32::from(header == Some(0) && separated::has_row_names(cells));
        let mut columns = cells.columns(rows.iter().copied().chain(header));
        columns.retain(|&column| column >= shift);
        if columns.len() > WIDEST {
            warnings.push(ReadFinding::from(TableFinding::TooWide {
                columns: columns.len(),
                most: WIDEST,
            }));
            columns.truncate(WIDEST);
        }
        let typed = || {
            columns
                .iter()
                .map(|&column| header.map_or("", |row| cells.get(row, column - shift)))
        };
        let mut taken = HashSet::new();
        let names = typed().zip(&columns).map(|(name, &column)| {
            let name = if name.is_empty() {
                format!("Column {}", letters(column))
            } else {
                name.to_owned()
            };
            unused_name(&name, 1, |name| taken.insert(name.to_owned())).0
        });
        let keys = typed().map(headers::key).collect();
        let headers = names.collect();
        let words = typed().map(headers::split).collect();
        let groups = vec![OnceCell::new(); columns.len()];
        Ok(Self {
            cells,
            header: header.filter(|_| shift == 0),
            headers,
            keys,
            words,
            passed_over: Vec::new(),
            columns,
            rows,
            filled_down: Vec::new(),
            groups,
        })
    }

    /// The first formula with no value in each column that has one: the column if it is the table's, and the cell.
    pub fn valueless(&self) -> impl Iterator<Item = (Option<usize>, CellAddress)> {
        self.cells
            .valueless()
            .map(|cell| (self.columns.binary_search(&cell.column).ok(), cell))
    }

    /// Refuses a row that is longer than the header, as one with a separator inside a name is: its cells are astray.
    pub fn check_lengths(&self) -> Result<(), ReadFinding> {
        let Some(fields) = self.header.and_then(|header| self.cells.fields(header)) else {
            return Ok(());
        };
        let last = |row: usize| self.cells.row(row).next_back().filter(|&(column, _)| column >= fields);
        let Some((row, (column, cell))) = self.rows.iter().find_map(|&row| Some((row, last(row)?))) else {
            return Ok(());
        };
        Err(ReadFinding::from(TableFinding::LongRow {
            row: self.cells.number(row),
            cells: column + 1,
            expected: fields,
            last_cell: cell.to_owned(),
        }))
    }

    /// The indices of its rows.
    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }

    /// A row's number in the file.
    pub fn number(&self, row: usize) -> u32 {
        self.cells.number(self.rows[row])
    }

    /// With only these of its `rows`.
    pub fn only(self, rows: &[usize]) -> Self {
        let kept = |all: &[usize]| rows.iter().map(|&row| all[row]).collect();
        Self {
            rows: kept(&self.rows),
            filled_down: self
                .filled_down
                .iter()
                .map(|(column, all)| (*column, kept(all)))
                .collect(),
            groups: vec![OnceCell::new(); self.columns.len()],
            ..self
        }
    }

    /// Reads each blank cell of a `column` as the cell above it.
    pub fn fill_down(&mut self, column: usize) {
        let mut sources = self.rows.clone();
        for row in self.rows().skip(1).filter(|&row| self.get(row, column).is_empty()) {
            sources[row] = sources[row - 1];
        }
        self.filled_down.push((column, sources));
        self.groups[column] = OnceCell::new();
    }

    fn source(&self, row: usize, column: usize) -> usize {
        let filled = self.filled_down.iter().find(|filled| filled.0 == column);
        filled.map_or(&self.rows, |filled| &filled.1)[row]
    }

    /// A cell without the spaces around it.
    pub fn get(&self, row: usize, column: usize) -> &'a str {
        self.cells.get(self.source(row, column), self.columns[column])
    }

    /// A cell as it was typed.
    pub fn untrimmed(&self, row: usize, column: usize) -> &'a str {
        self.cells.untrimmed(self.source(row, column), self.columns[column])
    }

    /// A cell that is to be read as a number.
    pub fn figure(&self, row: usize, column: usize) -> &'a str {
        self.cells.figure(self.source(row, column), self.columns[column])
    }

    /// The cells of a column that hold something.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows()
            .map(move |row| self.get(row, column))
            .filter(|cell| !cell.is_empty())
    }

    /// The rows, grouped by their values in a column.
    pub fn groups(&self, column: usize) -> &RowGroups {
        self.groups[column].get_or_init(|| RowGroups::new(self.rows().map(|row| self.get(row, column))))
    }

    /// How many cells of a row hold something.
    pub fn filled(&self, row: usize) -> usize {
        self.cells.row(self.rows[row]).len()
    }

    /// Whether a column holds numbers, bar the odd slip.
    pub fn is_numeric(&self, column: usize) -> bool {
        let figures = || self.rows().map(|row| self.figure(row, column));
        let sample = || figures().filter(|cell| !numbers::is_missing(cell)).take(1_000);
        5 * sample().filter(|cell| numbers::is_number(cell)).count() >= 4 * sample().count().max(1)
    }

    /// The column that the user named for `role`; `None` for [`NO_COLUMN`].
    pub fn find(&self, name: &str, role: ColumnRole) -> Result<Option<usize>, ReadFinding> {
        let key = headers::key(name);
        let found = (self.headers.iter().position(|header| header == name))
            .or_else(|| self.keys.iter().position(|own| *own == key && !key.is_empty()))
            .or_else(|| {
                name.parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&column| column < self.headers.len())
            });
        if found.is_none() && name != NO_COLUMN {
            let (chosen, headers) = (name.to_owned(), self.headers.clone());
            return Err(TableFinding::NoSuchColumn { role, chosen, headers }.into());
        }
        Ok(found)
    }

    /// The same, where `names` may be several with commas between.
    pub fn find_all(&self, names: &str, role: ColumnRole) -> Result<Vec<usize>, ReadFinding> {
        let is_one = !names.contains(',') || self.headers.iter().any(|header| header == names);
        let names = if is_one {
            vec![names]
        } else {
            names.split(',').collect()
        };
        names
            .into_iter()
            .filter_map(|name| self.find(name, role).transpose())
            .collect()
    }

    /// The header of `column`, for a finding.
    pub fn header(&self, column: usize) -> String {
        self.headers[column].clone()
    }

    /// The same for several.
    pub fn headers_of(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.header(column)).collect()
    }

    /// Puts its first rows in `preview`.
    pub fn show(&self, preview: &mut Preview) {
        let above = self
            .rows
            .first()
            .and_then(|first| first.checked_sub(1))
            .filter(|_| self.keys.iter().any(|k| !k.is_empty()));
        preview.header_row = self.header.or(above).map_or(0, |row| self.cells.number(row));
        preview.headers.clone_from(&self.headers);
        preview.row_count = self.rows.len();
        let cells = |row| {
            (0..self.columns.len())
                .map(|column| shortened(self.get(row, column)))
                .collect()
        };
        preview.rows = self
            .rows()
            .take(PREVIEWED)
            .map(|row| (self.number(row), cells(row)))
            .collect();
    }

    /// A table of these rows as they stand, to preview a grid.
    pub fn plain(cells: &'a Cells, header: Option<usize>, rows: Vec<usize>) -> Self {
        let mut columns = cells.columns(rows.iter().copied());
        columns.truncate(WIDEST);
        let name = |&column: &u32| header.map_or_else(|| letters(column), |row| cells.get(row, column).to_owned());
        Self {
            cells,
            header,
            headers: columns.iter().map(name).collect(),
            keys: Vec::new(),
            words: Vec::new(),
            groups: Vec::new(),
            passed_over: Vec::new(),
            filled_down: Vec::new(),
            columns,
            rows,
        }
    }
}

fn shortened(cell: &str) -> String {
    cell.chars().take(80).collect()
}
