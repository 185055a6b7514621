//! What entry lists and layouts read alike from the rows of a table: names, labels, kinds and whole numbers.

use super::columns::{Columns, kind_under};
use super::notes::{self, LISTED, all_quoted, quoted};
use super::table::Table;
use super::{names, numbers};
use crate::design::Kind;
use crate::formats::choices::{Decimal, Role};
use crate::formats::reading::{Note, Setting};
use crate::limits::Limit;
use std::collections::BTreeSet;

/// The name of a filler plot that has none.
pub const FILLER: &str = "Filler";

/// The rows that name an entry. Each method gives a value for each of them.
pub struct Rows<'a> {
    /// The table.
    pub table: &'a Table<'a>,
    /// Its roles.
    pub columns: &'a Columns,
    /// The rows, as indices into the table.
    pub kept: Vec<usize>,
    /// The entry of each.
    pub names: Vec<&'a str>,
}

impl<'a> Rows<'a> {
    /// Finds the rows, and reports those that are left out.
    pub fn of(table: &'a Table<'a>, columns: &'a Columns, warnings: &mut Vec<Note>) -> Result<Self, Note> {
        let about_entry = |text: String| Note::about(Setting::Column(Role::Entry), text);
        if table.rows().is_empty() {
            return Err(Note::about(Setting::HeaderRow, "The file has a header, but no rows under it."));
        }
        let entry = columns.get(Role::Entry);
        let entry = entry.ok_or_else(|| about_entry(format!("Choose the column of entry names. {}", table.offer())))?;
        table.check_lengths()?;
        let is_filler =
            |row| columns.get(Role::Type).is_some_and(|kind| numbers::kind(table.get(row, kind)) == Some(Kind::Filler));
        let name = |row| Some(table.get(row, entry)).filter(|n| !n.is_empty()).or(is_filler(row).then_some(FILLER));
        let (mut kept, nameless): (Vec<usize>, Vec<usize>) = table.rows().partition(|&row| name(row).is_some());
        let mut left_out = |why: &str, rows: &[usize]| {
            let numbers: Vec<u32> = rows.iter().map(|&row| table.number(row)).collect();
            warnings
                .extend((!rows.is_empty()).then(|| Note::plain(format!("Left out {why}: {}.", notes::rows(&numbers)))));
        };
        left_out(&format!("with nothing under {}", quoted(&table.headers[entry])), &nameless);
        // A remark stands alone in its row, below rows that all have more.
        let needed = [Role::Block, Role::Site, Role::Reps, Role::Number].iter().find_map(|&role| columns.get(role));
        let is_remark = |row: usize| table.filled(row) == 1 && table.get(row, entry).split(' ').count() > 3;
        if let Some(last) = kept.iter().rposition(|&row| !is_remark(row)).filter(|_| needed.is_some()) {
            left_out("as a remark below the table", &kept.split_off(last + 1));
        }
        if kept.is_empty() {
            return Err(about_entry(format!("There are no names under {}.", quoted(&table.headers[entry]))));
        }
        Limit::Plots.check(kept.len() as u64)?;
        let rows = Self { table, columns, names: kept.iter().filter_map(|&row| name(row)).collect(), kept };
        rows.check_errors(entry)?;
        warnings.extend(rows.doubts("entries", entry));
        Ok(rows)
    }

    /// The number in the file of the row at `index`.
    pub fn number(&self, index: usize) -> u32 {
        self.table.number(self.kept[index])
    }

    /// The cells of a column.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.kept.iter().map(move |&row| self.table.get(row, column))
    }

    /// A refusal of one cell.
    pub fn refuse(&self, index: usize, column: usize, role: Role, why: &str) -> Note {
        Note::about(Setting::Column(role), format!("{}, {why}.", self.table.cell_at(self.kept[index], column)))
    }

    fn doubts(&self, things: &str, column: usize) -> Vec<Note> {
        let named = self.kept.iter().map(|&row| (self.table.untrimmed(row, column), self.table.number(row)));
        names::doubts(things, named.filter(|(name, _)| !name.is_empty()))
    }

    fn check_errors(&self, column: usize) -> Result<(), Note> {
        let Some(index) = self.cells(column).position(numbers::is_error) else { return Ok(()) };
        let cell = self.table.cell_at(self.kept[index], column);
        Err(Note::plain(format!("{cell}, which is a spreadsheet's error. Mend the formula, or type the value.")))
    }

    /// The sites or blocks in a column. Where most cells are blank, as merged cells are, a label holds until the next.
    pub fn labels(&self, column: usize, role: Role, warnings: &mut Vec<Note>) -> Result<Vec<&'a str>, Note> {
        self.check_errors(column)?;
        let header = quoted(&self.table.headers[column]);
        let mut labels: Vec<&str> = self.cells(column).map(without_zero_fraction).collect();
        if !labels[0].is_empty() && 2 * labels.iter().filter(|label| label.is_empty()).count() >= labels.len() {
            for index in 1..labels.len() {
                if labels[index].is_empty() {
                    labels[index] = labels[index - 1];
                }
            }
            warnings.push(Note::plain(format!("Blank cells under {header} were read as the cell above them.")));
        }
        // NA may be North America, but it is no block.
        let is_missing = |label: &str| label.is_empty() || role == Role::Block && numbers::is_missing(label);
        let missing: Vec<u32> = (0..labels.len()).filter(|&i| is_missing(labels[i])).map(|i| self.number(i)).collect();
        if !missing.is_empty() {
            let (what, rows) = (role.label().to_lowercase(), notes::rows(&missing));
            let text =
                format!("There is an entry but no {what} under {header} in {rows}. Fill it in, or delete the row.");
            return Err(Note::about(Setting::Column(role), text));
        }
        warnings.extend(self.doubts(if role == Role::Block { "blocks" } else { "sites" }, column));
        Ok(labels)
    }

    /// The site of each row, if there is a site column.
    pub fn sites(&self, warnings: &mut Vec<Note>) -> Result<Option<Vec<&'a str>>, Note> {
        let Some(column) = self.columns.get(Role::Site) else { return Ok(None) };
        let sites = self.labels(column, Role::Site, warnings)?;
        let count = sites.iter().collect::<BTreeSet<_>>().len();
        Limit::Sites
            .check(count as u64)
            .map_err(|error| Note::about(Setting::Column(Role::Site), error.to_string()))?;
        Ok(Some(sites))
    }

    /// The kind of each row. With no type column, only the name "Filler" marks anything.
    pub fn kinds(&self, warnings: &mut Vec<Note>) -> Vec<Kind> {
        let column = self.columns.get(Role::Type);
        let (mut unknown, mut by_name) = (BTreeSet::new(), false);
        let mut kinds = Vec::with_capacity(self.kept.len());
        for (&row, name) in self.kept.iter().zip(&self.names) {
            let cell = column.map_or("", |column| self.table.get(row, column));
            let key = column.map_or("", |column| &self.table.keys[column]);
            let kind = kind_under(key, cell, name).unwrap_or_else(|| {
                unknown.insert(cell);
                Kind::Test
            });
            let is_filler =
                name.eq_ignore_ascii_case(FILLER) && kind == Kind::Test && !cell.eq_ignore_ascii_case("test");
            by_name |= is_filler;
            kinds.push(if is_filler { Kind::Filler } else { kind });
        }
        if let Some(column) = column.filter(|_| !unknown.is_empty()) {
            let (header, words) = (quoted(&self.table.headers[column]), all_quoted(unknown, LISTED));
            let text = format!("Read as a test entry, not a check or a filler: {words} under {header}.");
            warnings.push(Note::about(Setting::Column(Role::Type), text));
        }
        warnings.extend(by_name.then(filler_note));
        kinds
    }

    /// The whole numbers in the column of `role`: `None` for a blank cell, or if there is no such column.
    pub fn wholes(&self, role: Role, decimal: Option<Decimal>) -> Result<Vec<Option<u32>>, Note> {
        let Some(column) = self.columns.get(role) else { return Ok(vec![None; self.kept.len()]) };
        let mark = decimal.unwrap_or_else(|| numbers::mark_of_wholes(self.cells(column)));
        let read = |(index, cell)| match numbers::whole(cell, mark) {
            None if !numbers::is_missing(cell) => Err(self.refuse(index, column, role, "which is not a whole number")),
            number => Ok(number),
        };
        self.cells(column).enumerate().map(read).collect()
    }

    /// The columns that have no role. One with a header and nothing under it is there to be filled in the field.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_other = |&column: &usize| {
            !self.columns.uses(column)
                && (!self.table.keys[column].is_empty() || self.cells(column).any(|cell| !cell.is_empty()))
        };
        (0..self.table.headers.len()).filter(is_other).collect()
    }
}

/// Says that plots were taken for fillers by their name.
pub fn filler_note() -> Note {
    Note::plain(format!("“{FILLER}” is read as a filler, which is left out of the comparisons."))
}

/// "3" for the "3.0" that a program writes for a whole number.
fn without_zero_fraction(label: &str) -> &str {
    let whole = label.strip_suffix(".0").or_else(|| label.strip_suffix(",0"));
    whole.filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(label)
}
