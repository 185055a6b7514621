//! A harvest with several rows to a plot: one for each plant, or for each day on which the plot was scored.

use super::Guess;
use crate::formats::choices::{ColumnRole, RowsAre};
use crate::formats::read::cells::headers::{self, Apart};
use crate::formats::read::table::DataTable;
use crate::formats::read::table::groups::RowGroups;
use crate::harvest::is_date;

/// The headers of a plot's name, in our exports and in Breedbase's.
const PLOT_NAMES: [&str; 3] = ["plotname", "observationunitname", "uniqueid"];

#[derive(Debug)]
pub struct PlotsOfRows {
    pub plots: RowGroups,
    /// The columns that tell a plot's rows apart.
    pub told_by: Vec<usize>,
    /// Whether those rows are days, and not plants.
    pub are_days: bool,
}

impl PlotsOfRows {
    /// Whether a header with this `key` heads the plots' names.
    pub fn is_plot_name(key: &str) -> bool {
        PLOT_NAMES.contains(&key)
    }
}

pub(super) fn has_dates(table: &DataTable, column: usize) -> bool {
    let mut cells = table.values(column).take(20).peekable();
    cells.peek().is_some() && cells.all(is_date)
}

/// Whether a column's labels are as short as those that number blocks or plants.
pub(super) fn is_counter(table: &DataTable, column: usize) -> bool {
    let is_short = |cell: &str| cell.len() <= 4 && cell.parse::<u32>().ok().is_none_or(|it| it < 1_000);
    table.values(column).all(is_short)
}

impl Guess<'_> {
    /// Which of a harvest's `candidates` numbers the plants, while the blocks are not yet known. Rows that differ only in
    /// that one share their plot's soil, and so are more alike than rows that differ only in their block.
    pub(super) fn counter_of_plants(
        &self,
        candidates: &[usize],
        entries: &RowGroups,
        blocks: &RowGroups,
    ) -> Option<usize> {
        let (table, measured) = (self.table, self.measured.filter(|_| self.within_plots.is_empty())?);
        let is_of_design = |&column: &usize| {
            table.groups(column).balance() >= 0.7 && 2 * entries.split(table, column).count >= 3 * entries.count
        };
        let of_design: Vec<usize> = candidates.iter().copied().filter(is_of_design).collect();
        let is_number = |&column: &usize| {
            table.is_numeric(column)
                && is_counter(table, column)
                && headers::tells_apart(&table.words[column]) == Apart::Unknown
        };
        let counters: Vec<usize> = of_design.iter().copied().filter(is_number).collect();
        let variance = |&column: &usize| {
            let others = of_design.iter().filter(|&&other| other != column);
            let blocks = others.fold(blocks.clone(), |blocks, &other| blocks.split(table, other));
            let plots = blocks.and(entries);
            let has_effect = measured.is_explained(table.groups(column), &RowGroups::by(table, []), &plots, &blocks);
            Some((measured.variance_within(&plots, entries, &blocks)?, column)).filter(|_| !has_effect)
        };
        let alike = counters.iter().filter(|_| counters.len() > 1).filter_map(variance);
        Some(alike.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }

    /// The rows by what they have under `columns`. One with a blank there is a group of its own.
    pub(super) fn by_place(&self, columns: [Option<usize>; 2]) -> Option<RowGroups> {
        let columns = [columns[0]?, columns[1]?];
        let place = |row: usize| {
            let cells = columns.map(|column| self.table.get(row, column));
            (cells, cells.contains(&"").then_some(row))
        };
        Some(RowGroups::new(self.table.rows().map(place)))
    }

    /// Whether the user's model has `column` as a term.
    pub(super) fn is_term(&self, column: usize) -> bool {
        self.choices
            .terms
            .iter()
            .any(|term| headers::key(term) == self.table.keys[column])
    }

    /// The plots, if the file says which each row is in: within each block, by number, or else by place or by name.
    fn named_plots(&self, blocks: &RowGroups) -> Option<RowGroups> {
        let [number, row, column] =
            [ColumnRole::Plot, ColumnRole::Row, ColumnRole::Column].map(|it| self.columns.get(it));
        let name = self.table.keys.iter().position(|key| PlotsOfRows::is_plot_name(key));
        let places = [[number, number], [row, column], [name, name]]
            .into_iter()
            .find_map(|it| self.by_place(it))?;
        Some(blocks.and(&places))
    }

    /// The plots, if many seem to have several rows: rows in one named plot, or else of one entry in one block.
    pub(super) fn shared_plots(&self, entries: &RowGroups) -> Option<RowGroups> {
        let (sites, rows) = (self.sites(), self.table.rows().len());
        let blocks = self.likely_blocks().unwrap_or_else(|| self.sites());
        let is_chosen = self.choices.rows_are == Some(RowsAre::Plants);
        let (plots, is_borne_out) = match self.named_plots(&blocks) {
            Some(plots) => {
                let with_entries = plots.and(entries);
                let has_one_entry = 50 * (with_entries.count - plots.count) <= plots.count;
                (with_entries, has_one_entry && 4 * plots.repeats() >= rows)
            }
            None => {
                let plots = blocks.and(entries);
                let are_all_repeated = 10 * plots.sizes().iter().filter(|&&size| size == 1).count() <= plots.count;
                (
                    plots,
                    (blocks.count > sites.count || !self.within_plots.is_empty()) && are_all_repeated,
                )
            }
        };
        let is_allowed = self.measured.is_some() && self.choices.rows_are != Some(RowsAre::Plots);
        (is_allowed && (is_borne_out || is_chosen && plots.repeats() > 0)).then_some(plots)
    }

    /// Which rows are to be made one, once the sites and the entries are settled.
    pub(super) fn plots_of_rows(&self) -> Option<PlotsOfRows> {
        let table = self.table;
        let plots = self.shared_plots(&RowGroups::by(table, self.columns.get(ColumnRole::Entry)))?;
        let splits = |column: usize| !plots.settle(table, column);
        let columns = || 0..table.headers.len();
        let is_modelled =
            |column| self.is_term(column) && (splits(column) || self.columns.get(ColumnRole::Plot) == Some(column));
        if columns().any(is_modelled) && self.choices.rows_are.is_none() {
            return None;
        }
        let is_of_plants = |&column: &usize| {
            splits(column)
                && (self.within_plots.contains(&column) && !has_dates(table, column)
                    || headers::counts_plants(&table.words[column]))
        };
        let of_plants: Vec<usize> = columns().filter(is_of_plants).collect();
        let is_of_days =
            |&column: &usize| has_dates(table, column) && 20 * plots.split(table, column).repeats() <= plots.repeats();
        let day = self
            .spare()
            .find(is_of_days)
            .filter(|_| of_plants.is_empty() && self.choices.rows_are.is_none());
        Some(PlotsOfRows {
            told_by: day.map_or(of_plants, |day| vec![day]),
            are_days: day.is_some(),
            plots,
        })
    }
}
