//! Products of large matrices. Natively they are nalgebra's. In a browser it has no vector instructions for them, so
//! there they are ours: `docs/performance.md` has the times of both.

use super::simd::F64x2;
use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};

/// The side of the piece of a product that stays in the processor's registers.
const TILE: usize = 4;
/// The rows and columns of the piece of the left factor that stays in its cache.
const HEIGHT: usize = 128;
const DEPTH: usize = 256;

/// Adds `factor` · `left` · `right` to `sum`.
pub fn add_product(mut sum: DMatrixViewMut<f64>, factor: f64, left: DMatrixView<f64>, right: DMatrixView<f64>) {
    if cfg!(target_arch = "wasm32") {
        add_in_tiles(sum, factor, left, right);
    } else {
        sum.gemm(factor, &left, &right, 1.0);
    }
}

/// `left` · `right`.
pub fn product(left: DMatrixView<f64>, right: DMatrixView<f64>) -> DMatrix<f64> {
    let mut sum = DMatrix::zeros(left.nrows(), right.ncols());
    add_product(sum.as_view_mut(), 1.0, left, right);
    sum
}

/// Each factor is first copied into strips of a tile's width, in the order in which they are read.
fn add_in_tiles(mut sum: DMatrixViewMut<f64>, factor: f64, left: DMatrixView<f64>, right: DMatrixView<f64>) {
    let (rows, columns) = sum.shape();
    for first in (0..left.ncols()).step_by(DEPTH) {
        let depth = DEPTH.min(left.ncols() - first);
        let mut of_right = vec![[0.0; TILE]; columns.div_ceil(TILE) * depth];
        for (index, column) in right.rows(first, depth).column_iter().enumerate() {
            for (cells, value) in of_right[index / TILE * depth..].iter_mut().zip(column.as_slice()) {
                cells[index % TILE] = factor * value;
            }
        }
        for top in (0..rows).step_by(HEIGHT) {
            let height = HEIGHT.min(rows - top);
            let mut of_left = vec![[0.0; TILE]; height.div_ceil(TILE) * depth];
            for (step, column) in left.view((top, first), (height, depth)).column_iter().enumerate() {
                let (whole, rest) = column.as_slice().as_chunks::<TILE>();
                for (strip, values) in whole.iter().enumerate() {
                    of_left[strip * depth + step] = *values;
                }
                if !rest.is_empty() {
                    of_left[whole.len() * depth + step][..rest.len()].copy_from_slice(rest);
                }
            }
            for (strip, across) in of_right.chunks(depth).enumerate() {
                let mut found = [[[0.0; TILE]; HEIGHT / TILE]; TILE];
                for (place, down) in of_left.chunks(depth).enumerate() {
                    [found[0][place], found[1][place], found[2][place], found[3][place]] = tile(down, across);
                }
                for (column, found) in (strip * TILE..columns).zip(&found) {
                    let mut column = sum.column_mut(column);
                    for (cell, part) in column.as_mut_slice()[top..top + height]
                        .iter_mut()
                        .zip(found.as_flattened())
                    {
                        *cell += part;
                    }
                }
            }
        }
    }
}

/// The columns of Σₖ `down[k]` · `across[k]`ᵀ. It is written out, since a worker that is built small unrolls no loop.
#[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
fn tile(down: &[[f64; TILE]], across: &[[f64; TILE]]) -> [[f64; TILE]; TILE] {
    #[inline(always)]
    fn with(sums: [F64x2; 2], halves: [F64x2; 2], factor: f64) -> [F64x2; 2] {
        let factor = F64x2::both(factor);
        [sums[0] + halves[0] * factor, sums[1] + halves[1] * factor]
    }
    #[inline(always)]
    fn plain([upper, lower]: [F64x2; 2]) -> [f64; TILE] {
        let ([first, second], [third, fourth]) = (upper.values(), lower.values());
        [first, second, third, fourth]
    }
    let zeros = [F64x2::both(0.0), F64x2::both(0.0)];
    let (mut first, mut second, mut third, mut fourth) = (zeros, zeros, zeros, zeros);
    let (mut down, mut across) = (down, across);
    while let ([column, later_down @ ..], [row, later_across @ ..]) = (down, across) {
        let halves = [F64x2::new([column[0], column[1]]), F64x2::new([column[2], column[3]])];
        first = with(first, halves, row[0]);
        second = with(second, halves, row[1]);
        third = with(third, halves, row[2]);
        fourth = with(fourth, halves, row[3]);
        (down, across) = (later_down, later_across);
    }
    [plain(first), plain(second), plain(third), plain(fourth)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn the_product_in_tiles_is_nalgebras_at_every_kind_of_edge() {
        let mut random = Random::new(1);
        let mut any = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| random.normal());
        for (rows, depth, columns) in [(1, 1, 1), (0, 3, 2), (5, 0, 3), (8, 4, 4), (HEIGHT + 7, DEPTH + 3, 10)] {
            let (left, right, mut sum) = (any(rows + 2, depth), any(depth, columns), any(rows + 1, columns + 1));
            let mut expected = sum.clone();
            let inner = left.rows(2, rows);
            expected
                .view_mut((1, 1), (rows, columns))
                .gemm(-0.5, &inner, &right, 1.0);
            add_in_tiles(sum.view_mut((1, 1), (rows, columns)), -0.5, inner, right.as_view());
            assert!((sum - expected).amax() < 1e-12, "{rows} by {depth} by {columns}");
        }
    }
}
