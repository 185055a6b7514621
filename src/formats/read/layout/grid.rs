//! A layout as a grid of names, with a row or a column for each block, and perhaps labels along its top and side.

use super::site::{self, Planted};
use crate::field::Cell;
use crate::formats::choices::{Choices, ColumnRole, FileForm};
use crate::formats::findings::{GridFinding, LeftOut, ReadFinding, if_any};
use crate::formats::read::cells::{Cells, headers, numbers};
use crate::formats::read::table::{self, DataTable, names};
use crate::formats::reading::Preview;
use crate::limits::Limit;
use crate::trial::Trial;
use std::collections::{HashMap, HashSet};

const BLOCK_WORDS: [&str; 7] = ["block", "blocks", "blk", "bloc", "bloque", "rep", "b"];
const PLACE_WORDS: [&str; 9] = ["row", "col", "column", "range", "plot", "rowcol", "rowcolumn", "r", "v"];
/// The rows from which it is guessed whether a file is a grid.
const SAMPLE_ROWS: usize = 200;

/// Where the names and the labels are.
pub struct NameGrid<'a> {
    cells: &'a Cells,
    /// The row of labels.
    top: Option<usize>,
    /// The column of labels.
    side: Option<u32>,
    rows: Vec<usize>,
    columns: Vec<u32>,
    /// The headings of columns that stand beside the blocks, such as "Notes".
    remarks: Vec<&'a str>,
}

/// "Block 3" as ("block", 3); "Block C" and "Block III" have a word and no number.
fn label(cell: &str) -> (String, Option<usize>) {
    let key = headers::key(cell);
    let word = key.trim_end_matches(|c: char| c.is_ascii_digit());
    match (key[word.len()..].parse().ok(), cell.split_once(' ')) {
        (None, Some((word, rest))) if rest.len() <= 4 && rest.bytes().all(|b| b.is_ascii_uppercase()) => {
            (headers::key(word), None)
        }
        (number, _) => (word.to_owned(), number),
    }
}

fn is_label_word(word: &str) -> bool {
    BLOCK_WORDS.contains(&word) || PLACE_WORDS.contains(&word)
}

/// Whether a cell is such as "Block 3", and could not be the name of an entry.
fn is_numbered_block(cell: &str) -> bool {
    let (word, number) = label(cell);
    word.len() > 1 && number.is_some() && BLOCK_WORDS.contains(&word.as_str())
}

/// Whether the cells label rows or columns. Bare numbers do only where `numbers_too`: they may be entries.
fn are_labels<'a>(cells: impl Iterator<Item = &'a str> + Clone, numbers_too: bool) -> bool {
    let labels: Vec<_> = cells.clone().take(SAMPLE_ROWS).map(label).collect();
    let Some((word, _)) = labels.first().filter(|_| labels.len() > 1) else {
        return false;
    };
    let steps = |up: usize| {
        labels
            .windows(2)
            .all(|pair| pair[up].1.is_some() && pair[up].1 == pair[1 - up].1.and_then(|n| n.checked_add(1)))
    };
    let counts = steps(1) && labels[0].1 == Some(1) || steps(0);
    let all_differ = || cells.take(SAMPLE_ROWS).collect::<HashSet<_>>().len() == labels.len();
    labels.iter().all(|(own, _)| own == word)
        && match word.len() {
            0 => numbers_too && counts,
            1 => is_label_word(word) && counts,
            _ => is_label_word(word) && all_differ(),
        }
}

impl<'a> NameGrid<'a> {
    /// Finds the grid in `cells`. A chosen header row holds the labels of its columns.
    pub fn of(cells: &'a Cells, header_row: Option<u32>) -> Result<Self, ReadFinding> {
        let all = 0..cells.row_count();
        let sample = all
            .clone()
            .take(SAMPLE_ROWS)
            .flat_map(|row| cells.row(row).skip(1).take(SAMPLE_ROWS));
        let names_are_text = 2 * sample.clone().filter(|(_, cell)| numbers::is_number(cell)).count() < sample.count();
        let is_corner = |cell: &str| cell.len() > 1 && is_label_word(&headers::key(cell));
        let heads = |&row: &usize| {
            let own = || cells.row(row).map(|(_, cell)| cell);
            let start = |row| cells.row(row).next().map(|(column, _)| column);
            let is_indented = row + 1 < all.end && start(row) > start(row + 1);
            are_labels(own(), names_are_text || is_indented)
                || own().filter(|cell| is_numbered_block(cell)).count() > 1
                || own().next().is_some_and(is_corner) && are_labels(own().skip(1), true)
        };
        let is_names = |&row: &usize| cells.row(row).len() > 1 && cells.row(row).all(|(_, cell)| !cell.ends_with(':'));
        let first = all.clone().find(is_names).unwrap_or(0);
        let (top, start) = match header_row {
            Some(number) => (table::chosen_header(cells, number)?, 0),
            None => (
                all.clone()
                    .take(headers::first_full_row(cells).max(first) + 2)
                    .find(heads),
                first,
            ),
        };
        let is_data = |&row: &usize| !table::is_rule(cells, row) && !table::is_total(cells, row);
        let rows: Vec<usize> = (top.map_or(start, |top| top + 1)..all.end).filter(is_data).collect();
        let mut columns = cells.columns(rows.iter().copied());
        let side = columns.first().copied().filter(|&first| {
            let corner = top.map(|top| cells.get(top, first));
            columns.len() > 1
                && (corner.is_some_and(|corner| corner.is_empty() || is_corner(corner))
                    || are_labels(rows.iter().map(|&row| cells.get(row, first)), names_are_text))
        });
        columns.retain(|&column| Some(column) != side);
        let heading = |column: u32| top.map_or("", |top| cells.get(top, column));
        let has_blocks = columns.iter().any(|&column| is_numbered_block(heading(column)));
        let is_remark =
            |column: &mut u32| has_blocks && !heading(*column).is_empty() && !is_label_word(&label(heading(*column)).0);
        let remarks = columns.extract_if(.., is_remark).map(heading).collect();
        Ok(Self {
            cells,
            top,
            side,
            rows,
            columns,
            remarks,
        })
    }

    fn names_in(&self, row: usize) -> impl Iterator<Item = (u32, &'a str)> {
        self.cells
            .row(row)
            .filter(|(column, _)| self.columns.binary_search(column).is_ok())
    }

    /// Which way the blocks run, if labels say so.
    pub fn labelled_form(&self) -> Option<FileForm> {
        let is_block = |cell: &str| BLOCK_WORDS.contains(&&*label(cell).0);
        let top = self
            .top
            .zip(self.columns.first())
            .map(|(top, &column)| self.cells.get(top, column));
        let side = self
            .side
            .zip(self.rows.first())
            .map(|(side, &row)| self.cells.get(row, side));
        let corner = self.top.zip(self.side).map(|(top, side)| self.cells.get(top, side));
        match (
            top.is_some_and(is_block),
            side.is_some_and(is_block) || corner.is_some_and(is_block),
        ) {
            (true, _) => Some(FileForm::GridColumns),
            (false, true) => Some(FileForm::GridRows),
            (false, false) => None,
        }
    }

    /// Whether this is a grid and not a table: a grid's columns all hold the same kind of thing.
    pub fn is_likely(&self) -> bool {
        let header = headers::recognised(self.cells).map(|(row, _)| row);
        if self.columns.len() < 2 || header.is_some_and(|row| headers::names_entries(self.cells, row)) {
            return false;
        }
        if self.top.is_some() {
            return true;
        }
        let mut columns: HashMap<u32, Vec<&str>> = HashMap::new();
        let mut first_column = HashMap::new();
        let mut recurs = false;
        for (column, name) in self
            .rows
            .iter()
            .take(SAMPLE_ROWS)
            .flat_map(|&row| self.names_in(row).take(1_000))
        {
            columns.entry(column).or_default().push(name);
            recurs |= *first_column.entry(name).or_insert(column) != column;
        }
        let count = |is: &dyn Fn(&[&str]) -> bool| columns.values().filter(|names| is(names)).count();
        let numeric = count(&|names| names.iter().all(|name| numbers::is_number(name)));
        let text = count(&|names| !names.iter().any(|name| numbers::is_number(name)));
        let varied = count(&|names| 5 * names.iter().collect::<HashSet<_>>().len() >= 3 * names.len());
        let alike = columns.len() > 5 || numeric == 0 || text == 0;
        self.labelled_form().is_some() || header.is_none() && recurs && alike && 10 * varied >= 7 * columns.len()
    }

    /// The trial. A name's place in the grid is its place in the field.
    pub fn read(
        &self,
        form: FileForm,
        choices: &Choices,
        preview: &mut Preview,
        warnings: &mut Vec<ReadFinding>,
    ) -> Result<Trial, ReadFinding> {
        let cells = self.cells;
        cells.check_formulas()?;
        DataTable::plain(cells, self.top, self.rows.clone()).show(preview);
        let start = *self.top.as_ref().or(self.rows.first()).unwrap_or(&0);
        warnings.extend(table::titles(cells, start));
        let remarks = self.remarks.iter().map(|&heading| heading.to_owned()).collect();
        warnings.extend(if_any(remarks, GridFinding::Remarks));
        let is_left_out = |row: &usize| Some(*row) != self.top && self.rows.binary_search(row).is_err();
        let left_out: Vec<u32> = (start..cells.row_count())
            .filter(is_left_out)
            .map(|row| cells.number(row))
            .collect();
        warnings.extend(table::left_out(LeftOut::RuledLineOrTotal, left_out));
        Limit::Plots.check(self.rows.iter().map(|&row| self.names_in(row).count() as u64).sum())?;
        let mut plots = Vec::new();
        let mut owners = HashMap::new();
        for (down, &row) in self.rows.iter().enumerate() {
            for (column, entry) in self.names_in(row) {
                let across = self.columns.partition_point(|&other| other < column);
                let (index, label) = match form {
                    FileForm::GridColumns => (across, self.top.map(|top| cells.get(top, column))),
                    _ => (down, self.side.map(|side| cells.get(row, side))),
                };
                let at = cells.address(row, column);
                let block = label
                    .filter(|label| !label.is_empty())
                    .map_or_else(|| (index + 1).to_string(), block_name);
                if numbers::is_error(entry) {
                    return Err(GridFinding::SpreadsheetError(at, entry.to_owned()).into());
                }
                if *owners.entry(block.clone()).or_insert(index) != index && label.is_none_or(str::is_empty) {
                    return Err(GridFinding::UnlabelledBlock(at).into());
                }
                let cell = Some(Cell(down as u32 + 1, across as u32 + 1));
                plots.push(Planted {
                    row: cells.number(row),
                    block,
                    entry,
                    cell,
                    ..Planted::default()
                });
            }
        }
        let typed = |&row: &usize| {
            self.names_in(row)
                .map(move |(column, _)| (cells.untrimmed(row, column), cells.number(row)))
        };
        warnings.extend(names::doubts(
            ColumnRole::Entry,
            self.rows.iter().flat_map(typed),
            choices,
        ));
        site::of_names(plots, choices, warnings)
    }
}

/// "3" for "Block 3": the page and the exports say "block" themselves.
fn block_name(cell: &str) -> String {
    let rest = cell
        .get(..5)
        .filter(|word| word.eq_ignore_ascii_case("block"))
        .map(|_| cell[5..].trim_start_matches([' ', '_']));
    rest.filter(|rest| !rest.is_empty()).unwrap_or(cell).to_owned()
}
