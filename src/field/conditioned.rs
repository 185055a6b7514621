//! The field given the differences between each entry's plots: all that fixed entries leave to learn it from.
//!
//! With those m contrasts in Z, S = ZᵀVZ and P = ZS⁻¹Zᵀ, everything is a product with the symmetric matrix
//!
//! ```text
//! Σ = ⎡ K    VP ⎤     K = V − VPV
//!     ⎣ PV   −P ⎦
//! ```
//!
//! Only S⁻¹ is stored. A product costs O(n + m²). `docs/field-model.md` has the derivation.

use super::covariance::{Covariance, Pair};
use super::layout::Grid;
use crate::numeric::kernels;
use crate::numeric::simd::F64x2;

/// S⁻¹ is padded with zeros to a multiple of this many rows, which are multiplied together.
const ROWS_AT_ONCE: usize = 4;

/// Σ times a pair of vectors.
#[derive(Clone)]
pub struct Product {
    /// The half of K, by spot.
    pub top: Vec<Pair>,
    /// The half of P, by spot. It is zero but at the plots of replicated entries.
    pub bottom: Vec<Pair>,
    /// The same two vectors, as multiples of the contrasts.
    pub multiples: [Vec<f64>; 2],
}

/// Σ for one layout.
pub struct Conditioned {
    covariance: Covariance,
    /// Each contrast's two spots: a plot, less its entry's first.
    contrasts: Vec<[usize; 2]>,
    /// S⁻¹, row by row.
    inverse: Vec<f64>,
    side: usize,
    differences: [Vec<f64>; 2],
    scratch: Vec<Pair>,
}

impl Conditioned {
    /// Inverts S. Cost: O(mn + m³).
    pub fn new(grid: &Grid, mut covariance: Covariance) -> Self {
        let of_entry = |spots: &Vec<usize>| spots.iter().skip(1).map(|&spot| [spot, spots[0]]).collect::<Vec<_>>();
        let contrasts: Vec<[usize; 2]> = grid.spots_of.iter().flat_map(of_entry).collect();
        let side = contrasts.len().max(1).next_multiple_of(ROWS_AT_ONCE);
        let mut matrix = vec![0.0; side * side];
        let mut vector = vec![[0.0; 2]; grid.len()];
        let mut scratch = vector.clone();
        for (index, two) in contrasts.chunks(2).enumerate() {
            vector.fill([0.0; 2]);
            for (lane, &[plot, first]) in two.iter().enumerate() {
                vector[plot][lane] = 1.0;
                vector[first][lane] = -1.0;
            }
            covariance.multiply(&vector, &mut scratch);
            for lane in 0..two.len() {
                for (cell, &[plot, first]) in matrix[(2 * index + lane) * side..].iter_mut().zip(&contrasts) {
                    *cell = scratch[plot][lane] - scratch[first][lane];
                }
            }
        }
        for padding in contrasts.len()..side {
            matrix[padding * side + padding] = 1.0;
        }
        let inverse = kernels::inverse(&matrix, side);
        Self {
            covariance,
            contrasts,
            inverse,
            side,
            differences: [vec![0.0; side], vec![0.0; side]],
            scratch,
        }
    }

    /// Room for a product.
    pub fn product(&self) -> Product {
        let zeros = vec![[0.0; 2]; self.scratch.len()];
        Product {
            top: zeros.clone(),
            bottom: zeros,
            multiples: self.differences.clone(),
        }
    }

    /// Sets `product` to Σ times the vectors whose upper half is `top`, and whose lower half has these few `bottom`
    /// values.
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    pub fn multiply(&mut self, top: &[Pair], bottom: &[(usize, Pair)], product: &mut Product) {
        // With y on top and w below, the product is Vy − Vu on top of u, where u = P(Vy − w).
        self.covariance.multiply(top, &mut product.top);
        self.scratch.copy_from_slice(&product.top);
        for &(spot, value) in bottom {
            self.scratch[spot] = (F64x2::new(self.scratch[spot]) - F64x2::new(value)).values();
        }
        for (index, &[plot, first]) in self.contrasts.iter().enumerate() {
            for lane in 0..2 {
                self.differences[lane][index] = self.scratch[plot][lane] - self.scratch[first][lane];
            }
        }
        self.solve(&mut product.multiples);

        product.bottom.fill([0.0; 2]);
        for (index, &[plot, first]) in self.contrasts.iter().enumerate() {
            let multiple = [product.multiples[0][index], product.multiples[1][index]];
            product.bottom[plot] = multiple;
            product.bottom[first] = (F64x2::new(product.bottom[first]) - F64x2::new(multiple)).values();
        }
        self.covariance.multiply(&product.bottom, &mut self.scratch);
        for (value, &explained) in product.top.iter_mut().zip(&self.scratch) {
            *value = (F64x2::new(*value) - F64x2::new(explained)).values();
        }
    }

    /// Sets `solved` to S⁻¹ times the two vectors of differences.
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn solve(&self, solved: &mut [Vec<f64>; 2]) {
        let half = self.side / 2;
        let first = &self.differences[0].as_chunks::<2>().0[..half];
        let second = &self.differences[1].as_chunks::<2>().0[..half];
        for (group, rows) in self.inverse.chunks_exact(ROWS_AT_ONCE * self.side).enumerate() {
            let cells = rows.as_chunks::<2>().0;
            let rows: [&[Pair]; ROWS_AT_ONCE] = std::array::from_fn(|row| &cells[row * half..][..half]);
            let mut sums = [[F64x2::both(0.0); 2]; ROWS_AT_ONCE];
            for index in 0..half {
                let of_first = F64x2::new(first[index]);
                let of_second = F64x2::new(second[index]);
                for row in 0..ROWS_AT_ONCE {
                    let cells = F64x2::new(rows[row][index]);
                    sums[row] = [sums[row][0] + cells * of_first, sums[row][1] + cells * of_second];
                }
            }
            for (row, sums) in sums.iter().enumerate() {
                for lane in 0..2 {
                    let [even, odd] = sums[lane].values();
                    solved[lane][group * ROWS_AT_ONCE + row] = even + odd;
                }
            }
        }
    }

    /// Follows an exchange of the entries at two spots, under which Σ gains U·`middle`·Uᵀ, where U is `change`.
    pub fn exchange(&mut self, spots: [usize; 2], change: &Product, middle: [Pair; 2]) {
        let [first, second] = &change.multiples;
        let combined = |[a, b]: Pair| {
            first
                .iter()
                .zip(second)
                .map(|(x, y)| -(a * x + b * y))
                .collect::<Vec<f64>>()
        };
        kernels::add_products(
            &mut self.inverse,
            [first, second],
            [&combined(middle[0]), &combined(middle[1])],
        );
        for spot in self.contrasts.as_flattened_mut() {
            if spots.contains(spot) {
                *spot = spots[0] + spots[1] - *spot;
            }
        }
    }
}
