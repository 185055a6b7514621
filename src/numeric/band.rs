//! A positive definite band matrix, factored as L·diag(pivots)·Lᵀ.
//!
//! With n rows and b cells on each side of the diagonal, the factor and the inverse's band cost O(nb²), and a solve
//! 2nb.

use super::kernels::{add_rows, long_dot};

/// The factor.
pub struct Band {
    reach: usize,
    /// For each row, minus its `reach` cells of L that come before the diagonal.
    by_row: Vec<f64>,
    /// For each column, minus its `reach` cells of L that come after the diagonal.
    by_column: Vec<f64>,
    pivots: Vec<f64>,
}

impl Band {
    /// Factors the matrix whose `cell`s are asked for by (row, column), with the column at most `reach` before the row.
    /// `None` if it is not positive definite.
    pub fn factor(order: usize, reach: usize, cell: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut by_row = vec![0.0; order * reach];
        let mut by_column = vec![0.0; order * reach];
        let mut pivots: Vec<f64> = Vec::with_capacity(order);
        // The present row of L·diag(pivots).
        let mut scaled = vec![0.0; reach];
        for row in 0..order {
            scaled.fill(0.0);
            for column in row.saturating_sub(reach)..row {
                let at = reach + column - row;
                scaled[at] = cell(row, column) + long_dot(&scaled[..at], &by_row[(column + 1) * reach - at..][..at]);
                let negated = -scaled[at] / pivots[column];
                by_row[row * reach + at] = negated;
                by_column[column * reach + row - column - 1] = negated;
            }
            let pivot = cell(row, row) + long_dot(&scaled, &by_row[row * reach..][..reach]);
            pivots.push(Some(pivot).filter(|&pivot| pivot > 0.0)?);
        }
        Some(Self {
            reach,
            by_row,
            by_column,
            pivots,
        })
    }

    pub fn log_determinant(&self) -> f64 {
        self.pivots.iter().copied().map(libm::log).sum()
    }

    /// Multiplies `values`, which has `width` columns and is stored row by row, by the inverse.
    pub fn solve(&self, values: &mut [f64], width: usize) {
        let reach = self.reach;
        let order = self.pivots.len();
        let add = |sum: &mut [f64], factors: &[f64], rows: &[f64]| match sum {
            [only] => *only += long_dot(factors, &rows[..factors.len()]),
            _ => add_rows(sum, factors, rows, width),
        };
        let first = values
            .iter()
            .position(|&value| value != 0.0)
            .map_or(order, |at| at / width);
        for row in first..order {
            let count = reach.min(row);
            let (before, rest) = values.split_at_mut(row * width);
            add(
                &mut rest[..width],
                &self.by_row[(row + 1) * reach - count..][..count],
                &before[(row - count) * width..],
            );
        }
        for row in (0..order).rev() {
            let count = reach.min(order - 1 - row);
            let (own, after) = values[row * width..].split_at_mut(width);
            let share = 1.0 / self.pivots[row];
            own.iter_mut().for_each(|value| *value *= share);
            add(own, &self.by_column[row * reach..][..count], after);
        }
    }

    /// The inverse's cells within the band, by Takahashi's recurrence.
    pub fn inverse_band(&self) -> InverseBand {
        let reach = self.reach;
        let order = self.pivots.len();
        let mut inverse = InverseBand {
            reach,
            cells: vec![0.0; order * (2 * reach + 1)],
        };
        for row in (0..order).rev() {
            let count = reach.min(order - 1 - row);
            let factors = &self.by_column[row * reach..][..count];
            for column in (row..=row + count).rev() {
                let below = &inverse.cells[inverse.place(column, row + 1)..][..count];
                let value = long_dot(factors, below) + if column == row { 1.0 / self.pivots[row] } else { 0.0 };
                for place in [inverse.place(row, column), inverse.place(column, row)] {
                    inverse.cells[place] = value;
                }
            }
        }
        inverse
    }
}

/// The cells of an inverse that lie within the band.
pub struct InverseBand {
    reach: usize,
    cells: Vec<f64>,
}

impl InverseBand {
    fn place(&self, row: usize, column: usize) -> usize {
        row * 2 * self.reach + self.reach + column
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[self.place(row, column)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DMatrix;

    #[test]
    fn solves_and_inverts_as_the_full_matrix_does() {
        for (order, reach) in [(1, 0), (5, 0), (3, 4), (12, 1), (20, 6)] {
            let cell = |row: usize, column: usize| match row.abs_diff(column) {
                0 => 9.0 + row as f64,
                gap if gap <= reach => ((row * column) as f64).sin(),
                _ => 0.0,
            };
            let full = DMatrix::from_fn(order, order, cell);
            let inverse = full.clone().try_inverse().unwrap();
            let band = Band::factor(order, reach, cell).unwrap();
            assert!((band.log_determinant() - full.determinant().ln()).abs() < 1e-10);
            let mut solved = DMatrix::<f64>::identity(order, order);
            band.solve(solved.as_mut_slice(), order);
            assert!((solved - &inverse).amax() < 1e-12);
            let near = band.inverse_band();
            for (row, column) in (0..order * order).map(|at| (at / order, at % order)) {
                assert!(row.abs_diff(column) > reach || (near.at(row, column) - inverse[(row, column)]).abs() < 1e-12);
            }
        }
        assert!(Band::factor(2, 1, |row, column| if row == column { 1.0 } else { 2.0 }).is_none());
    }
}
