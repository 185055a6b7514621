//! Which columns make a block. "Rep" may hold the blocks, be the block, or only count an entry's copies, and it may
//! do each at another site.

use super::{Guess, has_keys, is_fieldhub, is_our_book, labelled};
use crate::formats::choices::ColumnRole;
use crate::formats::findings::{ColumnFinding, Nesting};
use crate::formats::read::cells::numbers;
use crate::formats::read::table::DataTable;
use crate::formats::read::table::groups::RowGroups;
use crate::limits::Limit;

/// In FielDHub's, DiGGer's and our own field books, rep is no part of a block.
fn rep_is_copy_number(table: &DataTable) -> bool {
    is_fieldhub(table) || has_keys(table, &["unit", "range", "trt"]) || is_our_book(table)
}

fn is_subblock(table: &DataTable, column: usize) -> bool {
    ["ib", "inc", "sub"]
        .iter()
        .any(|start| table.keys[column].starts_with(start))
}

/// The plots of one site that have a label in the columns looked at, in walking order if that is known.
struct SitePlots<'a> {
    table: &'a DataTable<'a>,
    rows: Vec<usize>,
    is_walked: bool,
    entry: Option<usize>,
}

impl<'a> SitePlots<'a> {
    fn of(guess: &Guess<'a>, rows: &[usize], labels: &[usize]) -> Self {
        let table = guess.table;
        let is_labelled = |&row: &usize| {
            labels
                .iter()
                .all(|&column| !numbers::is_missing(table.get(row, column)))
        };
        let mut rows: Vec<usize> = rows.iter().copied().filter(is_labelled).collect();
        let number = |row: usize| {
            table
                .figure(row, guess.columns.get(ColumnRole::Plot)?)
                .parse::<u32>()
                .ok()
        };
        rows.sort_by_cached_key(|&row| number(row));
        let is_walked = rows.windows(2).all(|pair| number(pair[0]) < number(pair[1]));
        Self {
            table,
            rows,
            is_walked,
            entry: guess.columns.get(ColumnRole::Entry),
        }
    }

    fn by(&self, column: usize) -> RowGroups {
        RowGroups::new(self.rows.iter().map(|&row| self.table.get(row, column)))
    }

    /// Whether `outer` cannot be counting copies: an entry has a second or later one, but not the one before.
    fn has_gaps(&self, outer: usize) -> bool {
        let Some(entries) = self.entry.map(|entry| self.by(entry)) else {
            return false;
        };
        let plots = entries.sizes();
        let copy = |index: usize| {
            self.table
                .get(self.rows[index], outer)
                .parse::<usize>()
                .unwrap_or(usize::MAX)
        };
        let gaps = (0..self.rows.len())
            .filter(|&index| copy(index) > plots[entries.of_row[index]])
            .count();
        gaps > 0 && 50 * gaps >= self.rows.len()
    }

    /// Whether `outer` goes up and down along the walk, and always says how often its entry has been passed.
    fn counts_copies(&self, outer: usize) -> bool {
        let Some(entries) = self.entry.map(|entry| self.by(entry)) else {
            return false;
        };
        let mut passed = vec![0; entries.count];
        let is_count = |(&row, &entry): (&usize, &usize)| {
            passed[entry] += 1;
            self.table.get(row, outer).parse() == Ok(passed[entry])
        };
        // In a file that is sorted by entry, true replicates look the same.
        let is_in_order = self.is_walked || 10 * entries.runs() > 9 * self.rows.len();
        let groups = self.by(outer);
        is_in_order && groups.runs() > groups.count && self.rows.iter().zip(&entries.of_row).all(is_count)
    }

    /// Whether the groups of `outer` are replicates. Copy numbers make a large first group and ever smaller ones.
    fn are_replicates(&self, outer: usize) -> bool {
        let groups = self.by(outer);
        groups.count > 1 && groups.balance() >= if self.has_gaps(outer) { 0.5 } else { 0.7 }
    }

    /// Whether a label in two replicates is two blocks. True replicates use the same labels, however uneven their
    /// blocks are or have become. Copy numbers cut blocks into very uneven parts, which are scattered along the walk.
    fn are_nested(&self, outer: usize, inner: usize) -> bool {
        let replicates = self.by(outer);
        let alone = self.by(inner);
        let nested = replicates.and(&alone);
        let is_scattered = self.is_walked && 2 * nested.runs() > 3 * alone.runs().max(nested.count);
        if is_scattered || self.counts_copies(outer) {
            false
        } else if self.are_replicates(outer) {
            4 * nested.count >= 3 * replicates.count * alone.count || nested.evenness() >= 0.8 * alone.evenness()
        } else {
            // A small second replicate may have a few whole blocks of its own.
            nested.evenness() >= 0.85 && self.rows.len() >= 3 * nested.count
        }
    }
}

impl Guess<'_> {
    /// The columns whose headers speak of blocks, the likeliest first.
    pub(super) fn block_candidates(&self) -> Vec<usize> {
        let chosen: Vec<usize> = self.columns.all(ColumnRole::Block).collect();
        if self.is_open(ColumnRole::Block) && chosen.is_empty() {
            labelled(self.table, ColumnRole::Block, Limit::Blocks)
        } else {
            chosen
        }
    }

    /// The finest blocks that the file may mean, if it has any.
    pub(super) fn likely_blocks(&self) -> Option<RowGroups> {
        let replicate = self
            .replicate
            .filter(|_| self.is_open(ColumnRole::Block) && !rep_is_copy_number(self.table));
        let columns: Vec<usize> = self.block_candidates().into_iter().chain(replicate).collect();
        (!columns.is_empty()).then(|| RowGroups::by(self.table, self.columns.all(ColumnRole::Site).chain(columns)))
    }

    /// Settles the columns of the block.
    pub(super) fn blocks(&mut self) {
        let table = self.table;
        let candidates: Vec<usize> = self.free(self.block_candidates()).collect();
        let inner = candidates.first().copied();
        let larger_blocks = candidates
            .iter()
            .copied()
            .filter(|&it| inner.is_some_and(|inner| is_subblock(table, inner)) && !is_subblock(table, it));
        let outers = larger_blocks.chain(self.replicate.filter(|_| !rep_is_copy_number(table)));
        let outer = outers.max_by_key(|&outer| RowGroups::by(table, [outer].into_iter().chain(inner)).count);
        match (outer, inner) {
            (Some(outer), Some(inner)) => self.nest(outer, inner),
            (Some(outer), None) => self.take_replicates(outer),
            (None, inner) => self.assign(ColumnRole::Block, inner),
        }
    }

    /// With no block column, replicates are the blocks. A site may have only one.
    fn take_replicates(&mut self, outer: usize) {
        let plots: Vec<SitePlots> = self
            .sites()
            .members()
            .iter()
            .map(|rows| SitePlots::of(self, rows, &[outer]))
            .collect();
        let several: Vec<&SitePlots> = plots.iter().filter(|site| site.by(outer).count > 1).collect();
        // As random blocks, mere copy numbers do a harvest no harm, and it may have nothing else to go by.
        let is_all_there_is =
            self.measured.is_some() && self.columns.get(ColumnRole::Row).is_none() && !several.is_empty();
        if is_all_there_is || 2 * several.iter().filter(|site| site.are_replicates(outer)).count() > several.len() {
            self.assign(ColumnRole::Block, Some(outer));
            let header = self.table.header(outer);
            self.warn(ColumnFinding::ReplicatesAsBlocks { header });
        }
    }

    fn nest(&mut self, outer: usize, inner: usize) {
        let table = self.table;
        let sites = self.sites();
        let members = sites.members();
        // `None` where no label is in two replicates, so that there is nothing to decide.
        let decide = |rows: &Vec<usize>| {
            let plots = SitePlots::of(self, rows, &[outer, inner]);
            if SitePlots::of(self, rows, &[inner]).rows.is_empty()
                && !SitePlots::of(self, rows, &[outer]).rows.is_empty()
            {
                Some(Nesting::Outer)
            } else if plots.by(outer).and(&plots.by(inner)).count == plots.by(inner).count {
                None
            } else if is_subblock(table, inner) || plots.are_nested(outer, inner) {
                Some(Nesting::Within)
            } else {
                Some(Nesting::Inner)
            }
        };
        let decided: Vec<Option<Nesting>> = members.iter().map(decide).collect();
        for nesting in [Nesting::Within, Nesting::Inner, Nesting::Outer] {
            let at: Vec<&Vec<usize>> = members
                .iter()
                .zip(&decided)
                .filter(|it| *it.1 == Some(nesting))
                .map(|it| it.0)
                .collect();
            let site_name = |rows: &&Vec<usize>| {
                self.columns
                    .all(ColumnRole::Site)
                    .map(|it| table.get(rows[0], it))
                    .collect::<Vec<_>>()
                    .join("/")
            };
            if at.is_empty() {
                continue;
            }
            let is_everywhere = at.len() == decided.iter().flatten().count() && nesting != Nesting::Outer;
            let sites = (!is_everywhere).then(|| at.iter().map(site_name).collect());
            let [outer, inner] = [outer, inner].map(|column| table.header(column));
            self.warn(ColumnFinding::Blocks {
                nesting,
                outer,
                inner,
                sites,
            });
        }
        if decided.iter().flatten().any(|&nesting| nesting != Nesting::Inner) {
            self.assign(ColumnRole::Block, Some(outer));
            self.columns.nesting = sites
                .of_row
                .iter()
                .map(|&site| decided[site].unwrap_or(Nesting::Inner))
                .collect();
        }
        self.assign(ColumnRole::Block, Some(inner));
    }
}
