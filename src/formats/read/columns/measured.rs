//! A harvest's main trait, as a witness: a column that explains much of it is part of the trial's structure.

use crate::formats::read::table::groups::RowGroups;

/// The share of the residual sum of squares that is much.
const MUCH: f64 = 0.1;
/// Rounds of taking each factor's means out. One does for a balanced table.
const SWEEPS: usize = 12;

/// The trait's number in each row that has one.
pub struct MainTrait(pub Vec<Option<f64>>);

impl MainTrait {
    fn rows(&self) -> impl Iterator<Item = (usize, f64)> {
        self.0
            .iter()
            .enumerate()
            .filter_map(|(row, value)| Some((row, (*value)?)))
    }

    /// The sum of squares that these `factors` leave.
    fn residual(&self, factors: &[&RowGroups]) -> f64 {
        let mut left: Vec<(usize, f64)> = self.rows().collect();
        for factor in factors.iter().cycle().take(SWEEPS * factors.len()) {
            let mut totals = vec![(0.0, 0.0); factor.count];
            for &(row, value) in &left {
                let total = &mut totals[factor.of_row[row]];
                *total = (total.0 + value, total.1 + 1.0);
            }
            for (row, value) in &mut left {
                let (total, count) = totals[factor.of_row[*row]];
                *value -= total / count;
            }
        }
        left.iter().map(|(_, value)| value * value).sum()
    }

    /// Whether `parts` of the `sites` explain much of what their `entries` and `blocks` leave, far beyond chance.
    pub fn is_explained(&self, parts: &RowGroups, sites: &RowGroups, entries: &RowGroups, blocks: &RowGroups) -> bool {
        let [before, after] = [&[entries, blocks][..], &[entries, blocks, parts]].map(|it| self.residual(it));
        let gained = parts.count - sites.count;
        self.is_much(
            before,
            after,
            gained,
            entries.count + blocks.count - sites.count + gained,
        )
    }

    /// The variance within `plots`, if their rows are far more alike than their `entries` and `blocks` make them.
    pub fn variance_within(&self, plots: &RowGroups, entries: &RowGroups, blocks: &RowGroups) -> Option<f64> {
        let [before, after] = [&[entries, blocks][..], &[plots]].map(|it| self.residual(it));
        let gained = plots.count.checked_sub(entries.count + blocks.count)? + 1;
        self.is_much(before, after, gained, plots.count)
            .then(|| after / plots.repeats() as f64)
    }

    /// Whether a sum of squares has fallen much from `before` to `after`, with so many effects `gained` of `all`.
    fn is_much(&self, before: f64, after: f64, gained: usize, all: usize) -> bool {
        let (gained, left) = (gained as f64, self.rows().count() as f64 - all as f64);
        // Above the 99.9% point of F, by Wilson and Hilferty's cube with an allowance for few degrees of freedom.
        let critical = (1.0 + 3.1 * (2.0 / (9.0 * gained)).sqrt()).powi(3) * (1.0 + 12.0 / left);
        left >= 4.0 && before - after > MUCH * before && (before - after) / gained > critical * after / left
    }
}
