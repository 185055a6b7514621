//! What entry lists and layouts read alike from the rows of a table: names, labels, kinds and whole numbers.

use super::cells::numbers;
use super::columns::Columns;
use super::table::kinds::{self, KindMark, TypeLegend};
use super::table::{self, DataTable, names};
use crate::blocks::design::Kind;
use crate::formats::choices::{Choices, ColumnRole};
use crate::formats::findings::{KindFinding, LeftOut, ReadFinding, RowFinding, TableCell, TableFinding};
use crate::limits::Limit;
use std::collections::{BTreeMap, BTreeSet};

/// Between the parts of a label: R1/I03.
const WITHIN: char = '/';
/// The name of a filler plot that has none.
const FILLER: &str = "Filler";

/// The rows that name an entry. Each method gives a value for each of them.
pub struct Rows<'a> {
    /// The table.
    pub table: &'a DataTable<'a>,
    /// Its roles.
    pub columns: &'a Columns,
    /// What the user has chosen.
    pub choices: &'a Choices,
    /// The rows, as indices into the table.
    pub kept: Vec<usize>,
    /// The entry of each.
    pub names: Vec<&'a str>,
}

impl<'a> Rows<'a> {
    /// Finds the rows, and reports those that are left out.
    pub fn of(
        table: &'a DataTable<'a>,
        columns: &'a Columns,
        choices: &'a Choices,
        warnings: &mut Vec<ReadFinding>,
    ) -> Result<Self, ReadFinding> {
        if table.rows().is_empty() {
            return Err(TableFinding::OnlyHeader.into());
        }
        let entry = columns.get(ColumnRole::Entry);
        let entry = entry.ok_or_else(|| RowFinding::NoEntryColumn {
            headers: table.headers.clone(),
        })?;
        table.check_lengths()?;
        let legend = legend(table, columns);
        let is_filler = |row| mark(table, columns, legend.as_ref(), row, "") == KindMark::Stated(Kind::Filler);
        let name = |row| {
            Some(table.get(row, entry))
                .filter(|n| !n.is_empty())
                .or_else(|| is_filler(row).then_some(FILLER))
        };
        let (mut kept, nameless): (Vec<usize>, Vec<usize>) = table.rows().partition(|&row| name(row).is_some());
        let left_out = |why, rows: &[usize]| table::left_out(why, rows.iter().map(|&row| table.number(row)).collect());
        let header = table.header(entry);
        warnings.extend(left_out(LeftOut::Nameless(header.clone()), &nameless));
        // A remark stands alone in its row, below rows that all have more.
        let needed = [
            ColumnRole::Block,
            ColumnRole::Site,
            ColumnRole::Reps,
            ColumnRole::Number,
        ]
        .iter()
        .find_map(|&role| columns.get(role));
        let is_remark = |row: usize| table.filled(row) == 1 && table.get(row, entry).split(' ').count() > 3;
        if let Some(last) = kept
            .iter()
            .rposition(|&row| !is_remark(row))
            .filter(|_| needed.is_some() && !choices.all_rows)
        {
            warnings.extend(left_out(LeftOut::Remark, &kept.split_off(last + 1)));
        }
        if kept.is_empty() {
            return Err(RowFinding::NoNames { header }.into());
        }
        Limit::Plots.check(kept.len() as u64)?;
        let mut names: Vec<&str> = kept.iter().filter_map(|&row| name(row)).collect();
        names::merge_alike(&mut names, choices);
        let rows = Self {
            table,
            columns,
            choices,
            names,
            kept,
        };
        rows.check_errors(entry)?;
        warnings.extend(rows.doubts(ColumnRole::Entry, entry));
        warnings.extend(rows.doubt_the_end(entry));
        Ok(rows)
    }

    /// Points out rows after the numbers in the first column have ended: they may be another table, or notes.
    fn doubt_the_end(&self, entry: usize) -> Option<ReadFinding> {
        let is_number = |cell: &str| cell.parse::<u32>().is_ok();
        let numbered = self.figures(0).take_while(|cell| is_number(cell)).count();
        let is_ended = entry != 0 && 2 * numbered > self.kept.len() && !self.figures(0).skip(numbered).any(is_number);
        let first_after = self.names.get(numbered).filter(|_| is_ended)?;
        Some(ReadFinding::from(RowFinding::NumbersEnd {
            header: self.table.header(0),
            last_row: self.number(numbered - 1),
            next_entry: (*first_after).to_owned(),
        }))
    }

    /// The number in the file of the row at `index`.
    pub fn number(&self, index: usize) -> u32 {
        self.table.number(self.kept[index])
    }

    /// The same for several.
    pub fn numbers(&self, indices: &[usize]) -> Vec<u32> {
        indices.iter().map(|&index| self.number(index)).collect()
    }

    /// The cells of a column.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.kept.iter().map(move |&row| self.table.get(row, column))
    }

    /// The same, to be read as numbers.
    pub fn figures(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.kept.iter().map(move |&row| self.table.figure(row, column))
    }

    /// One cell, for a finding.
    pub fn cell(&self, index: usize, column: usize) -> TableCell {
        TableCell {
            row: self.number(index),
            header: self.table.header(column),
            text: self.table.get(self.kept[index], column).to_owned(),
        }
    }

    fn doubts(&self, role: ColumnRole, column: usize) -> Vec<ReadFinding> {
        let named = self
            .kept
            .iter()
            .map(|&row| (self.table.untrimmed(row, column), self.table.number(row)));
        names::doubts(role, named.filter(|(name, _)| !name.is_empty()), self.choices)
    }

    fn check_errors(&self, column: usize) -> Result<(), ReadFinding> {
        let Some(index) = self.cells(column).position(numbers::is_error) else {
            return Ok(());
        };
        Err(RowFinding::SpreadsheetError(self.cell(index, column)).into())
    }

    /// The sites or blocks in a column, with "" for none. Where most of the rows that `need` one are blank, as merged
    /// cells are, a label holds until the next.
    pub fn labels(
        &self,
        column: usize,
        role: ColumnRole,
        need: &[bool],
        warnings: &mut Vec<ReadFinding>,
    ) -> Result<Vec<&'a str>, ReadFinding> {
        self.check_errors(column)?;
        let mut labels: Vec<&str> = self.cells(column).map(without_zero_fraction).collect();
        let needing: Vec<usize> = (0..labels.len()).filter(|&index| need[index]).collect();
        let blanks = needing.iter().filter(|&&index| labels[index].is_empty()).count();
        let is_merged = needing.first().is_some_and(|&first| !labels[first].is_empty()) && 2 * blanks >= needing.len();
        if is_merged && !(role == ColumnRole::Block && self.choices.unblocked_fillers) {
            for pair in needing.windows(2) {
                if labels[pair[1]].is_empty() {
                    labels[pair[1]] = labels[pair[0]];
                }
            }
            let header = self.table.header(column);
            warnings.push(RowFinding::FilledDown { role, header }.into());
        }
        // NA may be North America, but it is no block.
        labels
            .iter_mut()
            .filter(|label| role == ColumnRole::Block && numbers::is_missing(label))
            .for_each(|label| *label = "");
        names::merge_alike(&mut labels, self.choices);
        warnings.extend(self.doubts(role, column));
        Ok(labels)
    }

    /// The refusal of the rows at `indices`, which have nothing under `column`.
    pub fn refuse_unlabelled(&self, indices: &[usize], column: usize, role: ColumnRole) -> ReadFinding {
        let (header, rows) = (self.table.header(column), self.numbers(indices));
        RowFinding::Unlabelled { role, header, rows }.into()
    }

    /// The site of each row, if there is a site column.
    pub fn sites(&self, warnings: &mut Vec<ReadFinding>) -> Result<Option<Vec<String>>, ReadFinding> {
        let mut parts = Vec::new();
        for column in self.columns.all(ColumnRole::Site) {
            let labels = self.labels(column, ColumnRole::Site, &vec![true; self.kept.len()], warnings)?;
            let missing: Vec<usize> = (0..labels.len()).filter(|&index| labels[index].is_empty()).collect();
            if !missing.is_empty() {
                return Err(self.refuse_unlabelled(&missing, column, ColumnRole::Site));
            }
            parts.push(labels);
        }
        if parts.is_empty() {
            return Ok(None);
        }
        let name = |index: usize| joined(&parts.iter().map(|labels| labels[index]).collect::<Vec<_>>());
        let sites: Vec<String> = (0..self.kept.len()).map(name).collect();
        Limit::Sites
            .check(sites.iter().collect::<BTreeSet<_>>().len() as u64)
            .map_err(RowFinding::TooManySites)?;
        Ok(Some(sites))
    }

    /// What the file's columns say of each row's kind. Labels that mean nothing to us are pointed out.
    pub fn marks(&self, warnings: &mut Vec<ReadFinding>) -> Vec<KindMark> {
        let table = self.table;
        let columns = self.columns;
        let legend = legend(table, columns);
        let read = |(&row, name): (&usize, &&str)| mark(table, columns, legend.as_ref(), row, name);
        let marks: Vec<KindMark> = self.kept.iter().zip(&self.names).map(read).collect();
        let Some(column) = columns.get(ColumnRole::Type) else {
            return marks;
        };
        let mut unknown: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (index, label) in self
            .cells(column)
            .enumerate()
            .filter(|&(index, _)| marks[index] == KindMark::Unknown)
        {
            if self.choices.marks.iter().all(|(name, _)| name != self.names[index]) {
                unknown.entry(label).or_default().insert(self.names[index]);
            }
        }
        if !unknown.is_empty() {
            let header = table.header(column);
            let owned = |(label, names): (&str, BTreeSet<&str>)| {
                (label.to_owned(), names.into_iter().map(str::to_owned).collect())
            };
            let labels = unknown.into_iter().map(owned).collect();
            warnings.push(KindFinding::UnknownLabels { header, labels }.into());
        }
        marks
    }

    /// The whole numbers in the column of `role`: `None` for a blank cell, or if there is no such column. The
    /// error is the first cell that holds anything else.
    pub fn wholes(&self, role: ColumnRole) -> Result<Vec<Option<u32>>, TableCell> {
        let Some(column) = self.columns.get(role) else {
            return Ok(vec![None; self.kept.len()]);
        };
        let mark = self
            .choices
            .decimal
            .unwrap_or_else(|| numbers::mark_of_wholes(self.figures(column)));
        let read = |(index, cell)| match numbers::whole(cell, mark) {
            None if !numbers::is_missing(cell) => Err(self.cell(index, column)),
            number => Ok(number),
        };
        self.figures(column).enumerate().map(read).collect()
    }

    /// The columns that go to the field book. One with a header and nothing under it is there to be filled in the
    /// field.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_other = |&column: &usize| {
            (!self.columns.uses(column) || self.columns.travelling.contains(&column))
                && (!self.table.keys[column].is_empty() || self.cells(column).any(|cell| !cell.is_empty()))
        };
        (0..self.table.headers.len()).filter(is_other).collect()
    }
}

fn legend<'a>(table: &DataTable, columns: &'a Columns) -> Option<(usize, TypeLegend<'a>)> {
    columns
        .get(ColumnRole::Type)
        .map(|column| (column, TypeLegend::of(table, column, &columns.check_values)))
}

/// What the filler flag, or else the type, says of a row of the table.
fn mark(
    table: &DataTable,
    columns: &Columns,
    legend: Option<&(usize, TypeLegend)>,
    row: usize,
    name: &str,
) -> KindMark {
    if columns
        .get(ColumnRole::Filler)
        .is_some_and(|column| kinds::says_filler(table.get(row, column)))
    {
        return KindMark::Stated(Kind::Filler);
    }
    legend.map_or(KindMark::Unmarked, |(column, legend)| {
        legend.read(table.get(row, *column), name)
    })
}

/// One label from its parts, outermost first. Brackets keep 1/2 within 3 apart from 1 within 2/3.
pub fn joined(parts: &[&str]) -> String {
    let part = |part: &&str| {
        if parts.len() > 1 && part.contains(WITHIN) {
            format!("({part})")
        } else {
            (*part).to_owned()
        }
    };
    parts.iter().map(part).collect::<Vec<_>>().join(&WITHIN.to_string())
}

/// "3" for the "3.0" that a program writes for a whole number.
fn without_zero_fraction(label: &str) -> &str {
    let whole = [".0", ",0", ".00", ",00"]
        .iter()
        .find_map(|zeros| label.strip_suffix(zeros));
    whole.filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(label)
}
