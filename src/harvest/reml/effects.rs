//! C⁻¹, the covariance of the errors in the effects.
//!
//! Without a trend no two entries share a plot, so their corner of C is diagonal. They are absorbed one by one, and
//! only the other effects are left in a dense matrix. The cost then follows the plots, however many are replicated.

use super::problem::{RemlProblem, WeightedColumns};
use crate::numeric::dense::inverse_and_log_determinant;
use crate::numeric::kernels::add_rows;

/// An entry's row of C.
#[derive(Clone, Default)]
struct Absorbed {
    pivot: f64,
    /// Its cells in the dense columns, which count from 0 here, over the pivot.
    links: WeightedColumns,
    /// The variance of the error in its effect.
    variance: f64,
}

#[derive(Default)]
pub struct EffectsInverse {
    /// The first columns.
    absorbed: Vec<Absorbed>,
    /// The inverse's cells in the other columns, row by row.
    dense: Vec<f64>,
    side: usize,
    /// log |C|.
    pub log_determinant: f64,
}

impl EffectsInverse {
    /// The inverse of a whole `matrix`.
    pub fn of_dense(matrix: Vec<f64>, side: usize) -> Self {
        let (dense, log_determinant) = inverse_and_log_determinant(matrix, side);
        Self {
            absorbed: Vec::new(),
            dense,
            side,
            log_determinant,
        }
    }

    /// The inverse of ZᵀWZ + G⁻¹, where each cell has one of `weights` and each column one of `precisions`.
    pub fn absorbing(problem: &RemlProblem, weights: &[f64], precisions: &[f64]) -> Self {
        let entries = problem.entry_columns.iter().flatten().count();
        let side = precisions.len() - entries;
        let mut matrix = vec![0.0; side * side];
        let mut add_square = |factor: f64, effects: &[(usize, f64)], first: usize| {
            for &(row, left) in effects {
                for &(column, right) in effects {
                    matrix[(row - first) * side + column - first] += factor * left * right;
                }
            }
        };
        let mut absorbed = vec![Absorbed::default(); entries];
        for row in &problem.rows {
            let (weight, others) = (weights[row.cell], row.other_effects());
            add_square(weight, others, entries);
            if let Some(column) = problem.entry_columns[row.entry] {
                absorbed[column].pivot += weight;
                let links = others.iter().map(|&(other, value)| (other - entries, weight * value));
                absorbed[column].links.extend(links);
            }
        }
        for (entry, precision) in absorbed.iter_mut().zip(precisions) {
            entry.pivot += precision;
            entry.links.sort_by_key(|link| link.0);
            let total = |same: &[(usize, f64)]| (same[0].0, same.iter().map(|it| it.1).sum::<f64>() / entry.pivot);
            entry.links = entry.links.chunk_by(|a, b| a.0 == b.0).map(total).collect();
            add_square(-entry.pivot, &entry.links, 0);
        }
        for (column, precision) in precisions[entries..].iter().enumerate() {
            matrix[column * (side + 1)] += precision;
        }
        let mut inverse = Self::of_dense(matrix, side);
        for entry in &mut absorbed {
            entry.variance = 1.0 / entry.pivot + inverse.between(&entry.links, &entry.links);
            inverse.log_determinant += libm::log(entry.pivot);
        }
        Self { absorbed, ..inverse }
    }

    /// The covariance of two sums of the dense effects.
    fn between(&self, first: &[(usize, f64)], second: &[(usize, f64)]) -> f64 {
        let with_second = |row: usize| {
            second
                .iter()
                .map(move |&(at, value)| self.dense[row * self.side + at] * value)
        };
        first
            .iter()
            .map(|&(row, value)| value * with_second(row).sum::<f64>())
            .sum()
    }

    /// C⁻¹ times `totals`.
    pub fn solve(&self, totals: &[f64]) -> Vec<f64> {
        let (of_entries, rest) = totals.split_at(self.absorbed.len());
        let mut rest = rest.to_vec();
        for (entry, total) in self.absorbed.iter().zip(of_entries) {
            entry.links.iter().for_each(|&(at, link)| rest[at] -= link * total);
        }
        let mut solved = vec![0.0; self.side];
        add_rows(&mut solved, &rest, &self.dense, self.side);
        let own = |(entry, total): (&Absorbed, &f64)| {
            total / entry.pivot - entry.links.iter().map(|&(at, link)| link * solved[at]).sum::<f64>()
        };
        let of_entries = self.absorbed.iter().zip(of_entries).map(own);
        of_entries.chain(solved.iter().copied()).collect()
    }

    /// The variance of the error in one effect.
    pub fn variance(&self, column: usize) -> f64 {
        match column.checked_sub(self.absorbed.len()) {
            Some(at) => self.dense[at * (self.side + 1)],
            None => self.absorbed[column].variance,
        }
    }

    /// That in the sum of one plot's `effects`.
    pub fn variance_of_plot(&self, effects: &[(usize, f64)]) -> f64 {
        let in_dense = |&(column, value): &(usize, f64)| Some((column.checked_sub(self.absorbed.len())?, value));
        let others: WeightedColumns = effects.iter().filter_map(in_dense).collect();
        let entry = effects.first().and_then(|first| self.absorbed.get(first.0));
        let of_entry = entry.map_or(0.0, |entry| entry.variance - 2.0 * self.between(&others, &entry.links));
        self.between(&others, &others) + of_entry
    }

    /// A row of the inverse of a whole matrix.
    pub fn row(&self, column: usize) -> &[f64] {
        &self.dense[column * self.side..][..self.side]
    }
}
