//! Which columns say where a plot lies. A field's row and column together tell every plot from the others.

use super::{Guess, has_keys, headed, hinted};
use crate::formats::choices::ColumnRole;
use crate::formats::findings::ColumnFinding;
use crate::formats::read::cells::headers;
use crate::formats::read::table::groups::RowGroups;
use std::collections::HashSet;

impl Guess<'_> {
    /// The plot number, and the row and the column where their headers say so.
    pub(super) fn places(&mut self) {
        let table = self.table;
        // With no x beside it, y is the yield.
        let is_place = |&column: &usize| {
            (table.keys[column].len() > 1 || has_keys(table, &["x", "y"])) && table.is_numeric(column)
        };
        for role in [ColumnRole::Row, ColumnRole::Column] {
            self.assign(role, headed(table, role).into_iter().find(is_place));
        }
        // Plots are numbered in runs, and weights are not.
        let tells_plots_apart = |&column: &usize| {
            let numbers: HashSet<u32> = table.values(column).filter_map(|cell| cell.parse().ok()).collect();
            let in_runs = numbers
                .iter()
                .filter(|number| numbers.contains(&number.wrapping_add(1)))
                .count();
            2 * self.sites().split(table, column).count > table.rows().len() && 2 * in_runs >= numbers.len().max(1)
        };
        let hinted = self
            .free(hinted(table, ColumnRole::Plot))
            .filter(is_place)
            .find(tells_plots_apart);
        self.assign(
            ColumnRole::Plot,
            self.free(headed(table, ColumnRole::Plot)).find(is_place).or(hinted),
        );
    }

    /// The role that the last word of a column's header hints at: "FIELDMAP RANGE", "positionCoordinateX", "prow".
    pub(super) fn hinted_place(&self, column: usize) -> Option<ColumnRole> {
        let last = self.table.words[column].last()?;
        let last = ["row", "col"]
            .into_iter()
            .find(|&end| last.len() == 4 && last.ends_with(end))
            .unwrap_or(last);
        [ColumnRole::Row, ColumnRole::Column]
            .into_iter()
            .find(|&role| headers::rank(last, role).is_some())
    }

    /// The column of whole numbers that makes a grid with the `known` one, whatever it is called.
    fn partner(&self, known: usize) -> Option<usize> {
        let table = self.table;
        let sites = self.sites();
        let lines = sites.split(table, known);
        let makes_a_grid = |&column: &usize| {
            let is_whole = table.values(column).take(1_000).all(|cell| cell.parse::<u32>().is_ok());
            let names_something_else = [ColumnRole::Entry, ColumnRole::Number]
                .iter()
                .any(|&it| headers::rank(&table.keys[column], it).is_some());
            is_whole
                && !names_something_else
                && is_grid(&sites, &lines, &sites.split(table, column), table.rows().len())
        };
        let blocks = self.block_candidates();
        let mut spare: Vec<usize> = self.spare().filter(|it| !blocks.contains(it)).collect();
        spare.sort_by_key(|&column| self.hinted_place(column).is_none());
        spare.into_iter().find(makes_a_grid)
    }

    /// Finds the row or the column where only the other is known, or both where their headers only hint at them.
    pub(super) fn partner_of_a_place(&mut self) {
        let table = self.table;
        let with_partner = |known: usize, role: ColumnRole| {
            let missing = if role == ColumnRole::Row {
                ColumnRole::Column
            } else {
                ColumnRole::Row
            };
            Some((known, missing, self.partner(known).filter(|_| self.is_open(missing))?))
        };
        let by_hints = |column: usize| {
            let role = self
                .hinted_place(column)
                .filter(|&role| self.is_open(role) && table.is_numeric(column))?;
            with_partner(column, role).filter(|found| self.hinted_place(found.2).is_some())
        };
        let found = match (self.columns.get(ColumnRole::Row), self.columns.get(ColumnRole::Column)) {
            (Some(row), None) => with_partner(row, ColumnRole::Row),
            (None, Some(column)) => with_partner(column, ColumnRole::Column),
            (None, None) => self.spare().find_map(by_hints),
            (Some(_), Some(_)) => None,
        };
        let Some((known, missing, partner)) = found else { return };
        // DiGGer's ranges are columns, beside its rows. Beside anything else, ranges are the rows.
        let (known_role, missing) = match missing {
            ColumnRole::Row
                if table.words[known].iter().any(|word| word.starts_with("range"))
                    && self.is_open(ColumnRole::Column) =>
            {
                (ColumnRole::Row, ColumnRole::Column)
            }
            ColumnRole::Row => (ColumnRole::Column, ColumnRole::Row),
            _ => (ColumnRole::Row, ColumnRole::Column),
        };
        self.columns
            .roles
            .retain(|(role, _)| !matches!(role, ColumnRole::Row | ColumnRole::Column));
        self.columns.roles.extend([(known_role, known), (missing, partner)]);
        let [row, column] = if missing == ColumnRole::Row {
            [partner, known]
        } else {
            [known, partner]
        }
        .map(|it| table.header(it));
        self.warn(ColumnFinding::Positions {
            row,
            column,
            guessed: missing,
        });
    }
}

/// Whether two sets of lines cross at one plot each, and fill most of the grid that they span at each site.
fn is_grid(sites: &RowGroups, first: &RowGroups, second: &RowGroups, rows: usize) -> bool {
    let at_each_site = |lines: &RowGroups| {
        let mut counts = vec![0_usize; sites.count];
        for members in lines.members().iter() {
            counts[sites.of_row[members[0]]] += 1;
        }
        counts
    };
    let cells: usize = at_each_site(first)
        .into_iter()
        .zip(at_each_site(second))
        .map(|(a, b)| a.saturating_mul(b))
        .sum();
    first.count > sites.count
        && second.count > sites.count
        && 50 * first.and(second).repeats() <= rows
        && 3 * rows >= 2 * cells
}
