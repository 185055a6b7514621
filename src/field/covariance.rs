//! The plots' covariance V, which is never stored: V·y costs O(n), by two recursions and some sums.

use super::layout::Grid;
use super::{FieldModel, Term};
use crate::numeric::simd::F64x2;

/// Two vectors' values at one spot. Vectors come in pairs, so that each instruction works on both.
pub type Pair = [f64; 2];

/// V on a grid.
pub struct Covariance {
    /// The trend's correlation between each row and the one before, which may be further than adjacent.
    row_steps: Vec<f64>,
    column_steps: Vec<f64>,
    spatial: f64,
    nugget: f64,
    rows: f64,
    columns: f64,
    /// The variance and the spots of each level of the factors that have to do with blocks.
    levels: Vec<(f64, Vec<usize>)>,
    /// Room for four vectors as long as a row.
    scratch: [Vec<Pair>; 4],
}

/// `base` to a whole power, with the same bits on every machine.
fn power(mut base: f64, mut exponent: u32) -> f64 {
    let mut result = 1.0;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result *= base;
        }
        base *= base;
        exponent /= 2;
    }
    result
}

fn steps(lines: &[u32], correlation: f64) -> Vec<f64> {
    std::iter::once(0.0)
        .chain(lines.windows(2).map(|pair| power(correlation, pair[1] - pair[0])))
        .collect()
}

impl Covariance {
    /// Under a `model` with no fixed factor.
    pub fn new(grid: &Grid, model: &FieldModel) -> Self {
        let mut levels = Vec::new();
        for factor in [Term::Blocks, Term::BlockRows, Term::BlockColumns] {
            if model[factor] > 0.0 {
                levels.extend(grid.levels(factor).into_iter().map(|spots| (model[factor], spots)));
            }
        }
        Self {
            row_steps: steps(&grid.rows, model[Term::RhoRow]),
            column_steps: steps(&grid.columns, model[Term::RhoColumn]),
            spatial: model[Term::Spatial],
            nugget: model[Term::Nugget],
            rows: model[Term::Rows],
            columns: model[Term::Columns],
            levels,
            scratch: std::array::from_fn(|_| vec![[0.0; 2]; grid.columns.len()]),
        }
    }

    /// Sets `product` to V·`vector`, which is zero at the holes.
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    pub fn multiply(&mut self, vector: &[Pair], product: &mut [Pair]) {
        let width = self.column_steps.len();
        let steps = &self.column_steps[..width];
        let [column_sums, carried, line, from_right] = &mut self.scratch;
        let column_sums = &mut column_sums[..width];
        let carried = &mut carried[..width];
        let line = &mut line[..width];
        let from_right = &mut from_right[..width];
        let load = F64x2::new;

        // Down the field: what the trend carries to each spot from its own row and those above.
        column_sums.fill([0.0; 2]);
        carried.fill([0.0; 2]);
        for (row, &step) in self.row_steps.iter().enumerate() {
            let step = F64x2::both(step);
            let values = &vector[row * width..][..width];
            let out = &mut product[row * width..][..width];
            for column in 0..width {
                let value = load(values[column]);
                carried[column] = (value + step * load(carried[column])).values();
                out[column] = carried[column];
                column_sums[column] = (load(column_sums[column]) + value).values();
            }
        }

        // Up the field, adding what comes from below; and in each row, from the left and from the right.
        let spatial = F64x2::both(self.spatial);
        let nugget = F64x2::both(self.nugget);
        for sum in column_sums.iter_mut() {
            *sum = (F64x2::both(self.columns) * load(*sum)).values();
        }
        carried.fill([0.0; 2]);
        for (row, &step) in self.row_steps.iter().enumerate().rev() {
            let step = F64x2::both(step);
            let values = &vector[row * width..][..width];
            let out = &mut product[row * width..][..width];
            let mut row_sum = F64x2::both(0.0);
            for column in 0..width {
                let value = load(values[column]);
                let below = load(carried[column]);
                line[column] = (spatial * (load(out[column]) + below)).values();
                carried[column] = (step * (below + value)).values();
                row_sum = row_sum + value;
            }
            let mut left = F64x2::both(0.0);
            let mut right = F64x2::both(0.0);
            for column in 0..width {
                left = load(line[column]) + F64x2::both(steps[column]) * left;
                out[column] = left.values();
                let mirrored = width - 1 - column;
                from_right[mirrored] = right.values();
                right = F64x2::both(steps[mirrored]) * (right + load(line[mirrored]));
            }
            let of_row = F64x2::both(self.rows) * row_sum;
            for column in 0..width {
                let trend = load(out[column]) + load(from_right[column]);
                out[column] = (trend + nugget * load(values[column]) + (of_row + load(column_sums[column]))).values();
            }
        }

        for (variance, spots) in &self.levels {
            let mut sum = F64x2::both(0.0);
            for &spot in spots {
                sum = sum + load(vector[spot]);
            }
            let shared = F64x2::both(*variance) * sum;
            for &spot in spots {
                product[spot] = (load(product[spot]) + shared).values();
            }
        }
    }
}
