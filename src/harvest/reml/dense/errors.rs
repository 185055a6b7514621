//! The terms that are errors: a field's trend, and the errors that the sites' own fits have given.

use super::RandomTerm;
use crate::field::Cell;
use crate::harvest::lines::Lines;
use crate::harvest::reml::climb::{FLOOR, reach_of_correlation, reach_of_variance};
use nalgebra::DMatrix;

/// AR1 × AR1. Its parameters are its variance, and its correlations from row to row and from column to column.
pub struct TrendTerm {
    lines: Lines,
    /// Each value's row and column among those.
    places: Vec<(usize, usize)>,
}

impl TrendTerm {
    pub fn of(cells: &[Cell]) -> Self {
        let lines = Lines::of(cells.iter().copied());
        Self {
            places: cells.iter().map(|&cell| lines.place_of(cell)).collect(),
            lines,
        }
    }

    /// The correlations between the rows and between the columns, or their derivatives.
    fn along(&self, parameters: &[f64], is_derivative: bool) -> [DMatrix<f64>; 2] {
        [(&self.lines.rows, parameters[1]), (&self.lines.columns, parameters[2])].map(|(lines, rho)| {
            DMatrix::from_fn(lines.len(), lines.len(), |a, b| {
                match f64::from(lines[a].abs_diff(lines[b])) {
                    lag if is_derivative => lag * libm::pow(rho, (lag - 1.0).max(0.0)),
                    lag => libm::pow(rho, lag),
                }
            })
        })
    }

    /// Calls `visit` with each pair of values, and the product of their cells in `down` and in `across`.
    fn for_each_pair(&self, down: &DMatrix<f64>, across: &DMatrix<f64>, mut visit: impl FnMut(usize, usize, f64)) {
        for (second, &(row, column)) in self.places.iter().enumerate() {
            let (down, across) = (down.column(row), across.column(column));
            self.places
                .iter()
                .enumerate()
                .for_each(|(first, place)| visit(first, second, down[place.0] * across[place.1]));
        }
    }
}

impl RandomTerm for TrendTerm {
    fn parameter_count(&self) -> usize {
        3
    }

    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)> {
        let of_correlation = |rho: f64| {
            if parameters[0] > FLOOR {
                reach_of_correlation(rho)
            } else {
                (rho, rho)
            }
        };
        vec![
            reach_of_variance(parameters[0]),
            of_correlation(parameters[1]),
            of_correlation(parameters[2]),
        ]
    }

    fn add_to(&self, parameters: &[f64], covariance: &mut DMatrix<f64>) {
        let [down, across] = self.along(parameters, false);
        self.for_each_pair(&down, &across, |row, column, correlation| {
            covariance[(row, column)] += parameters[0] * correlation
        });
    }

    fn slopes(&self, parameters: &[f64], p: &DMatrix<f64>, py: &[f64]) -> Vec<(f64, Vec<f64>)> {
        let ([down, across], [of_down, of_across]) = (self.along(parameters, false), self.along(parameters, true));
        let slope = |(factor, down, across): (f64, &DMatrix<f64>, &DMatrix<f64>)| {
            let (mut trace, mut direction) = (0.0, vec![0.0; py.len()]);
            self.for_each_pair(&(down * factor), across, |row, column, cell| {
                trace += cell * p[(row, column)];
                direction[row] += cell * py[column];
            });
            (trace, direction)
        };
        [
            (1.0, &down, &across),
            (parameters[0], &of_down, &across),
            (parameters[0], &down, &of_across),
        ]
        .map(slope)
        .into()
    }
}

/// Squares along the diagonal, with no parameters.
pub struct KnownErrors(pub Vec<DMatrix<f64>>);

impl RandomTerm for KnownErrors {
    fn parameter_count(&self) -> usize {
        0
    }

    fn reach(&self, _: &[f64]) -> Vec<(f64, f64)> {
        Vec::new()
    }

    fn add_to(&self, _: &[f64], covariance: &mut DMatrix<f64>) {
        let mut first = 0;
        for square in &self.0 {
            let mut part = covariance.view_mut((first, first), square.shape());
            part += square;
            first += square.nrows();
        }
    }

    fn slopes(&self, _: &[f64], _: &DMatrix<f64>, _: &[f64]) -> Vec<(f64, Vec<f64>)> {
        Vec::new()
    }
}
