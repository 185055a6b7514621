//! Several sites or years that would be read as one. Positions that repeat betray them, and so do entries that come
//! again in a block.

use super::Guess;
use crate::formats::choices::ColumnRole;
use crate::formats::findings::ColumnFinding;
use crate::formats::read::cells::headers::{self, Apart};
use crate::formats::read::cells::numbers;
use crate::formats::read::table::DataTable;
use crate::formats::read::table::groups::{RowGroups, few_values};
use crate::limits::Limit;

/// The most columns that are added to name a site, as year and trial are to a location.
const MOST_ADDED: usize = 2;
/// Parts with fewer plots than this, on average, are not trials.
const FEWEST_PLOTS: usize = 4;

/// What a column that splits the sites is taken for, the least likely first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Split {
    /// Perhaps sites: the user is told.
    Doubtful,
    /// Replicates under an unknown header.
    Replicates,
    /// Sites.
    Sites,
}

/// The rows as they are grouped so far.
struct PooledRows {
    sites: RowGroups,
    blocks: RowGroups,
    entries: RowGroups,
    /// By row and column, and by plot number. A plot that has none is a group of its own.
    cells: Option<RowGroups>,
    numbers: Option<RowGroups>,
}

impl PooledRows {
    /// Whether `parts` of `whole` leave hardly any of the many repeats of `things`, and are no more than it takes.
    fn is_untangled(things: &RowGroups, whole: &RowGroups, parts: &RowGroups) -> bool {
        let before = whole.and(things);
        let after = parts.and(things);
        let deepest = before.sizes().into_iter().max().unwrap_or(0);
        10 * before.repeats() >= things.of_row.len()
            && 20 * after.repeats() <= before.repeats()
            && parts.count <= 2 * deepest * whole.count
    }

    fn judge(&self, table: &DataTable, column: usize) -> Option<Split> {
        let rows = table.rows().len();
        let parts = self.sites.split(table, column);
        if parts.count == self.sites.count || parts.count > Limit::Sites.most() {
            return None;
        }
        let apart = headers::tells_apart(&table.words[column]);
        let is_named_so = apart != Apart::Unknown;
        // A trait that was scored at only one site tells the sites apart too.
        let is_measured = table.values(column).take(1_000).any(numbers::is_fraction);
        let has_gaps = table.values(column).any(numbers::is_missing) && table.is_numeric(column);
        if !is_named_so && (is_measured || has_gaps || parts.evenness() < 0.5) {
            return None;
        }
        let cut_blocks = self.blocks.and(&parts);
        let entries_in_parts = self.entries.and(&parts);
        let entries_at_sites = self.entries.and(&self.sites);
        let shares_entries = 5 * (entries_in_parts.count - entries_at_sites.count) >= rows;
        let shares_labels = 2 * cut_blocks.count >= 3 * self.blocks.count;
        let is_in_stretches = parts.runs() == parts.count;
        let are_large = rows >= FEWEST_PLOTS * parts.count;

        // Rows may be counted afresh in each block, so a column must do more than the blocks do, or be named so.
        let parts_places = |places: &RowGroups| {
            Self::is_untangled(places, &self.blocks, &cut_blocks)
                || is_named_so && Self::is_untangled(places, &self.sites, &parts)
        };
        let places = self.cells.as_ref().or(self.numbers.as_ref());
        let numbers = self.numbers.as_ref().filter(|_| is_named_so);
        if are_large && places.into_iter().chain(numbers).any(parts_places) {
            return Some(Split::Sites);
        }
        let is_one_field = places.is_some_and(|places| 10 * self.sites.and(places).repeats() < rows);
        let parts_entries = shares_entries && Self::is_untangled(&self.entries, &self.blocks, &cut_blocks);
        let looks_stacked = shares_labels && shares_entries && is_in_stretches && cut_blocks.evenness() >= 0.7;
        // A year of release belongs to the entry, and says nothing of the plot.
        let is_of_entries = entries_in_parts.count == entries_at_sites.count;
        let is_plainly_apart = shares_entries || is_in_stretches || apart == Apart::Sites && !is_of_entries;
        let is_named_and_stacked = is_named_so && shares_labels && is_plainly_apart;
        let has_no_links = 50 * entries_in_parts.repeats() < rows && cut_blocks.count > parts.count;
        if are_large && !is_named_so && has_no_links && (looks_stacked || parts_entries) {
            Some(Split::Replicates)
        } else if are_large && !is_one_field && (parts_entries || looks_stacked || is_named_and_stacked) {
            Some(Split::Sites)
        } else {
            (is_named_so && !is_of_entries || are_large && (parts_entries || looks_stacked)).then_some(Split::Doubtful)
        }
    }
}

impl Guess<'_> {
    /// Whether a column may hold the sites. One whose header only hints at it must have no gaps, and must not be
    /// something about each entry, such as where its seed came from.
    pub(super) fn may_be_sites(&self, column: usize) -> bool {
        let table = self.table;
        let is_of_entries =
            |entries: RowGroups| entries.settle(table, column) && RowGroups::by(table, [column]).count > 1;
        headers::rank(&table.keys[column], ColumnRole::Site).is_some()
            || table.values(column).count() == table.rows().len() && !self.likely_entries().is_some_and(is_of_entries)
    }

    fn pool(&self) -> Option<PooledRows> {
        let table = self.table;
        let place_of = |columns: [usize; 2], row: usize| {
            let cells = columns.map(|column| table.get(row, column));
            (cells, cells.contains(&"").then_some(row))
        };
        let by = |first, second| {
            let columns = [self.columns.get(first)?, self.columns.get(second)?];
            Some(RowGroups::new(table.rows().map(|row| place_of(columns, row))))
        };
        Some(PooledRows {
            sites: self.sites(),
            blocks: self.likely_blocks().unwrap_or_else(|| self.sites()),
            entries: self.likely_entries()?,
            cells: by(ColumnRole::Row, ColumnRole::Column),
            numbers: by(ColumnRole::Plot, ColumnRole::Plot),
        })
    }

    /// Adds the columns that tell pooled sites apart to those that name the site, and points out a doubtful one.
    pub(super) fn part_pooled_sites(&mut self) {
        let table = self.table;
        for _ in 0..MOST_ADDED {
            let blocks = self.block_candidates();
            let has_labels = |&column: &usize| {
                !blocks.contains(&column)
                    && headers::rank(&table.keys[column], ColumnRole::Type).is_none()
                    && few_values(table, column, Limit::Sites.most()).is_some_and(|it| !it.contains(""))
            };
            let candidates: Vec<usize> = self.spare().filter(has_labels).collect();
            let Some(pool) = (!candidates.is_empty()).then(|| self.pool()).flatten() else {
                return;
            };
            let judged = candidates
                .into_iter()
                .filter_map(|column| Some((pool.judge(table, column)?, column)));
            let merit = |&(split, column): &(Split, usize)| {
                (
                    split,
                    headers::tells_apart(&table.words[column]),
                    std::cmp::Reverse(column),
                )
            };
            let Some((split, column)) = judged.max_by_key(merit) else {
                return;
            };
            let before: Vec<usize> = self.columns.all(ColumnRole::Site).collect();
            // A column with one value adds nothing to a site's name.
            let mut after: Vec<usize> = before.iter().copied().filter(|_| pool.sites.count > 1).collect();
            after.push(column);
            let header = table.header(column);
            match split {
                Split::Replicates if self.replicate.is_none() => return self.replicate = Some(column),
                Split::Sites => {
                    self.columns.roles.retain(|(role, _)| *role != ColumnRole::Site);
                    self.columns
                        .roles
                        .extend(after.into_iter().map(|column| (ColumnRole::Site, column)));
                    let before = table.headers_of(&before);
                    self.warn(ColumnFinding::SitesParted { header, before });
                }
                Split::Doubtful | Split::Replicates => {
                    let cuts_blocks = pool.blocks.split(table, column).count > pool.blocks.count;
                    let offered = table.headers_of(&after);
                    return self.warn(ColumnFinding::MaybeSites {
                        header,
                        cuts_blocks,
                        offered,
                    });
                }
            }
        }
    }
}
