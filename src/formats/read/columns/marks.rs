//! Which columns mark the checks and the fillers. "Type" may as well hold spring and winter, and a column of any name
//! that picks out the much-replicated entries is probably their type.

use super::{Guess, headed, hinted, is_fieldhub};
use crate::blocks::design::Kind;
use crate::formats::choices::{ColumnRole, FileForm};
use crate::formats::findings::ColumnFinding;
use crate::formats::read::cells::{headers, numbers, words};
use crate::formats::read::table::groups::{RowGroups, few_values};
use crate::formats::read::table::kinds::{self, TypeLegend};
use crate::trial::much_replicated;
use std::collections::{BTreeMap, HashSet};

/// The most labels in a column that is taken for the type with no header to say so.
const MOST_LABELS: usize = 6;

/// The entries of a layout, and which of them have many more plots than most.
struct Replication {
    entries: RowGroups,
    /// A row of each entry.
    first_rows: Vec<usize>,
    is_much: Vec<bool>,
}

impl Guess<'_> {
    fn replication(&self) -> Option<Replication> {
        let entries = self.sites().split(
            self.table,
            self.columns
                .get(ColumnRole::Entry)
                .filter(|_| self.form == FileForm::Plots)?,
        );
        let first_rows = entries.members().iter().map(|rows| rows[0]).collect();
        Some(Replication {
            is_much: much_replicated(&entries.sizes()),
            first_rows,
            entries,
        })
    }

    /// The values of `column` that nearly only the much-replicated entries have, if nearly all of those have one.
    fn values_of_the_much_replicated(&self, column: usize, replication: Option<&Replication>) -> Option<Vec<String>> {
        let Replication {
            entries,
            first_rows,
            is_much,
        } = replication?;
        let mut tallies: BTreeMap<&str, [usize; 2]> = BTreeMap::new();
        for (&row, &is_much) in first_rows.iter().zip(is_much) {
            tallies.entry(self.table.get(row, column)).or_default()[usize::from(is_much)] += 1;
        }
        tallies.retain(|value, [others, much]| *much >= 4 * *others && !numbers::is_missing(value));
        let marked: usize = tallies.values().map(|[_, much]| much).sum();
        let all = is_much.iter().filter(|&&is_much| is_much).count();
        (marked > 0 && 5 * marked >= 4 * all && entries.settle(self.table, column))
            .then(|| tallies.into_keys().map(str::to_owned).collect())
    }

    /// The rows that `column` makes checks or fillers.
    fn marked_rows(&self, column: usize) -> usize {
        let table = self.table;
        let legend = TypeLegend::of(self.table, column, &[]);
        let name = |row| {
            self.columns
                .get(ColumnRole::Entry)
                .map_or("", |entry| table.get(row, entry))
        };
        table
            .rows()
            .filter(|&row| legend.read(table.get(row, column), name(row)).is_special())
            .count()
    }

    /// Whether the values of a column that is headed as the type are about checks and fillers.
    fn holds_kinds(&self, column: usize, replication: Option<&Replication>) -> bool {
        let table = self.table;
        if is_fieldhub(table) && table.keys[column] == "checks" {
            // Its partially replicated designs have no blocks, and mark every entry with a second plot.
            return !headed(table, ColumnRole::Block).is_empty()
                || self.values_of_the_much_replicated(column, replication).is_some();
        }
        let is_known = headers::rank(&table.keys[column], ColumnRole::Type).is_some();
        let is_flag = words::speak_of_checks(&table.words[column]);
        let values: HashSet<&str> = table.values(column).filter(|cell| !numbers::is_missing(cell)).collect();
        let kinds = || values.iter().map(|value| words::kind(value));
        is_known && (is_flag || kinds().all(|kind| kind.is_some()))
            || is_flag && values.iter().all(|value| kinds::flag(value).is_some())
            || values.len() <= 3 * MOST_LABELS && kinds().flatten().any(|kind| kind != Kind::Test)
            || kinds::are_initials(&values)
    }

    /// Settles the columns that mark fillers and checks.
    pub(super) fn kinds(&mut self) {
        let table = self.table;
        let is_flag = |&column: &usize| {
            let is_known = headers::rank(&table.keys[column], ColumnRole::Filler).is_some();
            let is_plain = |cell: &str| kinds::says_filler(cell) || kinds::flag(cell).is_some();
            (is_known || table.values(column).all(is_plain)) && table.values(column).any(kinds::says_filler)
        };
        self.assign(
            ColumnRole::Filler,
            self.free([headed(table, ColumnRole::Filler), hinted(table, ColumnRole::Filler)].concat())
                .find(is_flag),
        );
        let replication = self.replication();
        let replication = replication.as_ref();
        if self.is_open(ColumnRole::Type) {
            self.headed_type(replication);
            if self.columns.get(ColumnRole::Type).is_none() {
                self.unheaded_type(replication);
            }
        }
        if let Some(column) = self
            .columns
            .get(ColumnRole::Type)
            .filter(|&column| self.marked_rows(column) == 0 || !self.holds_kinds(column, replication))
        {
            let is_unread = |value: &String| words::kind(value).is_none();
            let values = self
                .values_of_the_much_replicated(column, replication)
                .filter(|it| it.iter().all(is_unread));
            self.columns.check_values = values.unwrap_or_default();
        }
    }

    fn headed_type(&mut self, replication: Option<&Replication>) {
        let table = self.table;
        let candidates = self.free([headed(table, ColumnRole::Type), hinted(table, ColumnRole::Type)].concat());
        let holding: Vec<usize> = candidates
            .filter(|&column| self.holds_kinds(column, replication))
            .collect();
        // Our own column wins over one of the user's that travelled with it.
        let is_word = |cell| [Kind::Test, Kind::Check, Kind::Filler].map(Kind::word).contains(&cell);
        let ours = holding
            .iter()
            .find(|&&column| table.keys[column] == "type" && table.values(column).all(is_word));
        let marking = || holding.iter().find(|&&column| self.marked_rows(column) > 0);
        let Some(&column) = ours.or_else(marking).or(holding.first()) else {
            return;
        };
        if ours.is_none() && self.marked_rows(column) == table.rows().len() {
            let header = table.header(column);
            return self.warn(ColumnFinding::MarksEveryEntry { header });
        } else if headers::rank(&table.keys[column], ColumnRole::Type).is_none() {
            self.columns.travelling.push(column);
        }
        self.assign(ColumnRole::Type, Some(column));
    }

    /// A few labels, of which some say "check" or pick out the much-replicated entries. Numbers that do so may be
    /// anything, so they are taken only under a header that hints at a type.
    fn unheaded_type(&mut self, replication: Option<&Replication>) {
        let table = self.table;
        let says_so = |&column: &usize| {
            let says_check = |labels: HashSet<&str>| labels.iter().any(|label| words::kind(label) == Some(Kind::Check));
            few_values(table, column, MOST_LABELS).is_some_and(says_check)
                && 2 * self.marked_rows(column) <= table.rows().len()
                && replication.is_none_or(|it| it.entries.settle(table, column))
        };
        let picks_out = |column: usize| {
            let is_hinted = headers::hints(&table.words[column], ColumnRole::Type) && !is_fieldhub(table);
            few_values(table, column, 3).filter(|_| is_hinted || !table.is_numeric(column))?;
            let labels = self.values_of_the_much_replicated(column, replication)?;
            let header = table.header(column);
            Some((column, ColumnFinding::ChecksByPlots { header, labels }))
        };
        let by_words = self.spare().find(says_so).map(|column| {
            let header = table.header(column);
            (column, ColumnFinding::ChecksByLabel { header })
        });
        if let Some((column, finding)) = by_words.or_else(|| self.spare().find_map(picks_out)) {
            self.assign(ColumnRole::Type, Some(column));
            self.columns.travelling.push(column);
            self.warn(finding);
        }
    }
}
