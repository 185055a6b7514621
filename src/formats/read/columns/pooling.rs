//! Several sites or years that would be read as one. Positions that repeat betray them, and so do entries that come
//! again in a block. In a harvest, so do its values.

use super::plants::{has_dates, is_counter};
use super::{Guess, MainTrait, is_our_book, labelled};
use crate::formats::choices::ColumnRole;
use crate::formats::findings::ColumnFinding;
use crate::formats::read::cells::headers::{self, Apart};
use crate::formats::read::cells::numbers;
use crate::formats::read::table::DataTable;
use crate::formats::read::table::groups::{RowGroups, few_values};
use crate::harvest::yes_or_no;
use crate::limits::Limit;

/// The most columns that are added to name a site, as year, trial and treatments are to a location.
const MOST_ADDED: usize = 3;
/// The most levels of a column that is asked about only because it explains the values.
const MOST_ASKED: usize = 6;
/// Parts with fewer plots than this, on average, are not trials.
const FEWEST_PLOTS: usize = 4;

/// What a column that splits the sites is taken for, the least likely first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Split {
    /// Perhaps sites: the user is told.
    Doubtful,
    /// Perhaps environments, and the ranking depends on it: the user is asked.
    Undecided,
    /// Perhaps part of the entries' names, as a family is of lines that are numbered within it: the user is asked.
    OfEntries,
    /// The plants of a plot, or the days on which it was scored.
    WithinPlots,
    /// Replicates under an unknown header.
    Replicates,
    /// Sites.
    Sites,
}

/// The rows as they are grouped so far.
struct PooledRows {
    sites: RowGroups,
    blocks: RowGroups,
    /// Each plant of a plot apart, once those are known.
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

    /// Whether `parts` split the repeats of entries within blocks evenly, alone or as one of several such columns. Numbers
    /// could be a trait's, and must then be `fully_crossed` with the entries.
    fn splits_repeats(&self, parts: &RowGroups, fully_crossed: bool) -> bool {
        let before = self.blocks.and(&self.entries);
        let after = before.and(parts);
        let rows = after.of_row.len();
        let crossings = before.count * parts.count / self.sites.count;
        let is_one_of_several = 2 * after.count >= 3 * before.count
            && after.evenness() >= if fully_crossed { 0.85 } else { 0.6 }
            && (!fully_crossed || 10 * after.count >= 7 * crossings);
        let is_alone = 5 * (after.count - before.count) >= rows
            && Self::is_untangled(&self.entries, &self.blocks, &self.blocks.and(parts));
        rows >= FEWEST_PLOTS * parts.count && (is_alone || is_one_of_several)
    }

    /// Whether nearly every plot of a site has a place or a number of its own.
    fn is_one_field(&self) -> bool {
        let places = self.cells.as_ref().or(self.numbers.as_ref());
        places.is_some_and(|places| 10 * self.sites.and(places).repeats() < places.of_row.len())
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
        let is_one_field = self.is_one_field();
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
    /// Whether a column may hold the sites. One whose header only hints at it must have no gaps, must not be something
    /// about each entry, and must not be scattered among the plots as a trait is.
    pub(super) fn may_be_sites(&self, column: usize) -> bool {
        let table = self.table;
        if headers::rank(&table.keys[column], ColumnRole::Site).is_some() {
            return true;
        }
        let parts = table.groups(column);
        let is_of_entries = |entries: &RowGroups| entries.settle(table, column) && parts.count > 1;
        let entries = self.likely_entries();
        let blocks = self.likely_blocks().unwrap_or_else(|| self.sites());
        let lies_apart = parts.runs() <= 2 * parts.count && parts.runs() * FEWEST_PLOTS <= table.rows().len()
            || blocks.settle(table, column)
            || parts.balance() >= 0.5
                && table.rows().len() >= FEWEST_PLOTS * parts.count
                && entries.as_ref().is_some_and(|it| {
                    5 * (blocks.and(it).and(parts).count - blocks.and(it).count) >= table.rows().len()
                });
        table.values(column).count() == table.rows().len()
            && !entries.as_ref().is_some_and(is_of_entries)
            && (lies_apart || !table.is_numeric(column))
    }

    fn pool(&self) -> Option<PooledRows> {
        let by = |first, second| self.by_place([self.columns.get(first), self.columns.get(second)]);
        Some(PooledRows {
            sites: self.sites(),
            blocks: self.likely_blocks().unwrap_or_else(|| self.sites()),
            entries: self
                .likely_entries()?
                .and(&RowGroups::by(self.table, self.within_plots.iter().copied())),
            cells: by(ColumnRole::Row, ColumnRole::Column),
            numbers: by(ColumnRole::Plot, ColumnRole::Plot),
        })
    }

    /// What a harvest's `column` is. To take it for environments is the safe reading wherever it splits the repeats.
    fn judge_by_values(&self, pool: &PooledRows, measured: &MainTrait, column: usize) -> Option<Split> {
        let (table, rows) = (self.table, self.table.rows().len());
        let by_layout = pool.judge(table, column);
        let parts = pool.sites.split(table, column);
        let entries = pool.entries.and(&pool.sites);
        let entries_in_parts = entries.and(&parts);
        if parts.count == pool.sites.count || entries_in_parts.count == entries.count {
            return by_layout;
        }
        let apart = headers::tells_apart(&table.words[column]);
        let is_unnamed = apart == Apart::Unknown;
        let is_numeric = table.is_numeric(column);
        let is_explained = || measured.is_explained(&parts, &pool.sites, &entries, &pool.blocks);
        let is_even = !is_unnamed || table.groups(column).evenness() >= if is_numeric { 0.7 } else { 0.5 };
        let splits =
            is_even && pool.splits_repeats(&parts, is_numeric && is_unnamed) || by_layout == Some(Split::Sites);
        let plots = self.shared_plots(&pool.entries);
        let leaves_replicates = plots.as_ref().is_some_and(|plots| plots.count > entries.count);

        let could_be_blocks = pool.blocks.count == pool.sites.count
            && 50 * entries_in_parts.repeats() <= rows
            && rows >= 3 * parts.count
            && (is_counter(table, column) || !splits);
        if headers::counts_plants(&table.words[column]) {
            plots.map(|_| Split::WithinPlots)
        } else if is_unnamed
            && splits
            && plots.is_some()
            && has_dates(table, column)
            && (pool.cells.is_some() || pool.numbers.is_some())
            || is_unnamed && splits && leaves_replicates && is_numeric && is_counter(table, column) && !is_explained()
        {
            Some(Split::WithinPlots)
        } else if is_unnamed
            && is_even
            && could_be_blocks
            && (splits || parts.runs() == parts.count || parts.balance() >= 0.8 && is_explained())
            || by_layout == Some(Split::Replicates) && self.replicate.is_none()
        {
            Some(Split::Replicates)
        } else if parts.count > Limit::Sites.most() {
            None
        } else if splits && is_unnamed && headers::describes_entries(&table.words[column]) {
            Some(Split::OfEntries)
        } else if splits || apart == Apart::Sites && rows >= FEWEST_PLOTS * parts.count && !pool.is_one_field() {
            Some(Split::Sites)
        } else if is_our_book(table)
            || table
                .values(column)
                .all(|cell| yes_or_no(cell).is_some() || numbers::is_missing(cell))
        {
            by_layout
        } else if (!is_unnamed || table.groups(column).count <= MOST_ASKED && table.groups(column).balance() >= 0.8)
            && is_explained()
        {
            Some(Split::Undecided)
        } else {
            by_layout
        }
    }

    /// Adds the columns that tell pooled sites apart to those that name the site, and points out a doubtful one.
    pub(super) fn part_pooled_sites(&mut self) {
        let table = self.table;
        for _ in 0..=MOST_ADDED {
            let blocks = [
                self.block_candidates(),
                labelled(table, ColumnRole::Block, Limit::Blocks),
            ]
            .concat();
            let has_labels = |&column: &usize| {
                !blocks.contains(&column)
                    && !self.is_term(column)
                    && !self.within_plots.contains(&column)
                    && (self.measured.is_none() || self.hinted_place(column).is_none())
                    && headers::rank(&table.keys[column], ColumnRole::Type).is_none()
                    && few_values(table, column, Limit::Sites.most()).is_some_and(|it| !it.contains(""))
            };
            let candidates: Vec<usize> = self.spare().filter(has_labels).collect();
            let Some(pool) = (!candidates.is_empty()).then(|| self.pool()).flatten() else {
                return;
            };
            if let Some(plants) = self.counter_of_plants(&candidates, &pool.entries, &pool.blocks) {
                self.within_plots.push(plants);
                continue;
            }
            let judge = |column| match self.measured {
                Some(measured) => self.judge_by_values(&pool, measured, column),
                None => pool.judge(table, column),
            };
            let judged = candidates
                .into_iter()
                .filter_map(|column| Some((judge(column)?, column)));
            let merit = |&(split, column): &(Split, usize)| {
                (
                    split,
                    headers::tells_apart(&table.words[column]),
                    self.measured.is_some() && !(table.is_numeric(column) && is_counter(table, column)),
                    std::cmp::Reverse(column),
                )
            };
            let Some((split, column)) = judged.max_by_key(merit) else {
                return;
            };
            let before: Vec<usize> = self.columns.all(ColumnRole::Site).collect();
            // Columns that the new one implies add nothing to a site's name.
            let is_implied = pool.sites.split(table, column).count == table.groups(column).count;
            let mut after: Vec<usize> = before.iter().copied().filter(|_| !is_implied).collect();
            after.push(column);
            let header = table.header(column);
            match split {
                Split::WithinPlots => return self.within_plots.push(column),
                Split::OfEntries => {
                    let after = table.headers_of(&after);
                    return self.warn(ColumnFinding::NumberedWithin { header, sites: after });
                }
                Split::Undecided => {
                    let before = table.headers_of(&before);
                    return self.warn(ColumnFinding::WhetherSites { header, before });
                }
                Split::Replicates if self.measured.is_some() && pool.blocks.count == pool.sites.count => {
                    if self.is_open(ColumnRole::Block) {
                        self.assign(ColumnRole::Block, Some(column));
                        self.warn(ColumnFinding::ReplicatesAsBlocks { header });
                    }
                    return;
                }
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
