//! The inverse of a large positive definite matrix, in blocks that are multiplied within the processor's cache.
//!
//! Its last bits may differ between machines, so a fit may use it, and a search may not.

use super::kernels::{inverse_and_pivots, mirror};
use super::product::{add_product, product};
use nalgebra::DMatrix;

/// Up to this side a matrix stays in the cache, and the plain loops are as quick.
const LARGEST_PLAIN: usize = 400;
/// The side of a block.
const BLOCK: usize = 128;

/// The inverse of `matrix`, and the logarithm of its determinant, which is NaN if it is not definite.
pub fn inverse_and_log_determinant(matrix: Vec<f64>, side: usize) -> (Vec<f64>, f64) {
    if side <= LARGEST_PLAIN {
        let (inverse, pivots) = inverse_and_pivots(&matrix, side);
        return (inverse, pivots.into_iter().map(libm::log).sum());
    }
    inverse_in_blocks(DMatrix::from_vec(side, side, matrix), &mut |_| ())
        .map_or((vec![0.0; side * side], f64::NAN), |(inverse, log)| {
            (inverse.data.into(), log)
        })
}

/// The same, or `None`. It `reports` the share of the work that is done.
pub fn inverse_in_blocks(mut matrix: DMatrix<f64>, report: &mut dyn FnMut(f64)) -> Option<(DMatrix<f64>, f64)> {
    let side = matrix.nrows();
    let blocks = |from: usize, to: usize| {
        (from..to)
            .step_by(BLOCK)
            .map(move |first| (first, BLOCK.min(to - first)))
    };
    let mut log_determinant = 0.0;
    // With matrix = LLᵀ, its lower triangle turns into L⁻¹ from the left, and into a Schur complement on the right.
    for (first, width) in blocks(0, side) {
        let next = first + width;
        let factor = matrix.view((first, first), (width, width)).into_owned().cholesky()?;
        log_determinant += factor.ln_determinant();
        let own = factor.l().solve_lower_triangular(&DMatrix::identity(width, width))?;
        let below = product(
            matrix.view((next, first), (side - next, width)),
            own.transpose().as_view(),
        );
        for (column, count) in blocks(next, side) {
            let rows = below.rows(column - next, side - column);
            let rest = matrix.view_mut((column, column), (side - column, count));
            add_product(rest, -1.0, rows, rows.rows(0, count).transpose().as_view());
        }
        matrix.view_mut((first, first), (side - first, width)).fill(0.0);
        matrix.view_mut((first, first), (width, width)).fill_with_identity();
        let solved = product(own.as_view(), matrix.view((first, 0), (width, next)));
        matrix.view_mut((first, 0), (width, next)).copy_from(&solved);
        let rest = matrix.view_mut((next, 0), (side - next, next));
        add_product(rest, -1.0, below.as_view(), solved.as_view());
        report(2.0 / 3.0 * next as f64 / side as f64);
    }
    // The inverse is L⁻ᵀL⁻¹. Its rows from `first` on need only those of L⁻¹.
    for (first, width) in blocks(0, side) {
        let next = first + width;
        let across = matrix.view((first, first), (side - first, width)).transpose();
        let rows = product(across.as_view(), matrix.view((first, 0), (side - first, next)));
        matrix.view_mut((first, 0), (width, next)).copy_from(&rows);
        report((2.0 + next as f64 / side as f64) / 3.0);
    }
    matrix.transpose_mut();
    mirror(matrix.as_mut_slice(), side);
    Some((matrix, log_determinant))
}

/// Adds `columns` times their transpose to the lower triangle of `sum`. What it leaves above that means nothing.
pub fn add_gram(sum: &mut DMatrix<f64>, columns: &DMatrix<f64>) {
    let side = sum.nrows();
    for first in (0..side).step_by(2 * BLOCK) {
        let (rows, width) = (columns.rows(first, side - first), (2 * BLOCK).min(side - first));
        let part = sum.view_mut((first, first), (side - first, width));
        add_product(part, 1.0, rows, rows.rows(0, width).transpose().as_view());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn the_inverse_in_blocks_is_the_plain_one() {
        let side = LARGEST_PLAIN + 30;
        let mut random = Random::new(1);
        let root = DMatrix::from_fn(side, side, |_, _| random.normal());
        let matrix: Vec<f64> = (&root * root.transpose() + DMatrix::identity(side, side)).data.into();
        let (expected, pivots) = inverse_and_pivots(&matrix, side);
        let (found, log_determinant) = inverse_and_log_determinant(matrix.clone(), side);
        assert!((log_determinant - pivots.into_iter().map(libm::log).sum::<f64>()).abs() < 1e-8);
        assert!(
            found
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() < 1e-10)
        );

        let mut indefinite = matrix;
        indefinite[side * side - 1] = -1.0;
        assert!(inverse_and_log_determinant(indefinite, side).1.is_nan());
    }
}
