//! The separable autoregression on a grid: its correlations Σ, and their inverse Q, which links only neighbours.

use crate::numeric::kernels::add_multiples;

/// Cells in lines of `inner`. The shorter side is the inner one, which keeps Q's band narrow.
#[derive(Clone, Copy, Debug)]
pub struct TrendGrid {
    pub outer: usize,
    pub inner: usize,
    /// Without a trend a cell has no neighbours, and Q is the identity.
    pub has_trend: bool,
}

impl TrendGrid {
    pub fn cells(&self) -> usize {
        self.outer * self.inner
    }

    /// How far apart two neighbours' numbers can be.
    pub fn reach(&self) -> usize {
        if self.has_trend { self.inner + 1 } else { 0 }
    }

    /// The cell itself, and those that touch it.
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> {
        let step = usize::from(self.has_trend);
        let near = move |at: usize, length: usize| at.saturating_sub(step)..(at + step + 1).min(length);
        let inner = self.inner;
        near(cell / inner, self.outer).flat_map(move |line| near(cell % inner, inner).map(move |at| line * inner + at))
    }

    /// Multiplies `values` by Σ, by one pass each way along each axis. `rhos` are the outer and the inner correlation.
    pub fn correlate(&self, rhos: [f64; 2], values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        for (rho, stride, length) in [(rhos[0], self.inner, self.outer), (rhos[1], 1, self.inner)] {
            let has_earlier = |cell: &usize| !(cell / stride).is_multiple_of(length);
            let mut forward = values.clone();
            let mut backward = values.clone();
            for cell in (0..values.len()).filter(has_earlier) {
                forward[cell] += rho * forward[cell - stride];
            }
            for cell in (0..values.len()).rev().filter(has_earlier) {
                backward[cell - stride] += rho * backward[cell];
            }
            for (cell, value) in values.iter_mut().enumerate() {
                *value = forward[cell] + backward[cell] - *value;
            }
        }
        values
    }
}

/// A tridiagonal matrix along one axis.
#[derive(Clone, Copy)]
struct Tridiagonal {
    length: usize,
    /// The diagonal at each end, and between them.
    end: f64,
    middle: f64,
    beside: f64,
}

impl Tridiagonal {
    /// The inverse of a first-order autoregression's correlations. An axis with one cell has a `rho` of 0.
    fn precision(length: usize, rho: f64) -> Self {
        let scale = 1.0 / (1.0 - rho * rho);
        Self {
            length,
            end: scale,
            middle: (1.0 + rho * rho) * scale,
            beside: -rho * scale,
        }
    }

    /// Its derivative in `rho`.
    fn derivative(length: usize, rho: f64) -> Self {
        let scale = 1.0 / ((1.0 - rho * rho) * (1.0 - rho * rho));
        Self {
            length,
            end: 2.0 * rho * scale,
            middle: 4.0 * rho * scale,
            beside: -(1.0 + rho * rho) * scale,
        }
    }

    fn at(&self, first: usize, second: usize) -> f64 {
        match first.abs_diff(second) {
            0 if first == 0 || first + 1 == self.length => self.end,
            0 => self.middle,
            1 => self.beside,
            _ => 0.0,
        }
    }
}

/// Q, or its derivative in one correlation.
#[derive(Clone, Copy)]
pub struct Stencil {
    grid: TrendGrid,
    axes: [Tridiagonal; 2],
}

impl Stencil {
    /// Q itself, and the logarithm of its determinant.
    pub fn precision(grid: TrendGrid, rhos: [f64; 2]) -> (Self, f64) {
        let lengths = [grid.outer, grid.inner];
        let part =
            |axis: usize| -((grid.cells() - lengths[1 - axis]) as f64) * libm::log(1.0 - rhos[axis] * rhos[axis]);
        let axes = [0, 1].map(|axis| Tridiagonal::precision(lengths[axis], rhos[axis]));
        (Self { grid, axes }, part(0) + part(1))
    }

    /// The derivatives of both in the correlation of `axis`.
    pub fn derivative(grid: TrendGrid, rhos: [f64; 2], axis: usize) -> (Self, f64) {
        let lengths = [grid.outer, grid.inner];
        let rho = rhos[axis];
        let (mut stencil, _) = Self::precision(grid, rhos);
        stencil.axes[axis] = Tridiagonal::derivative(lengths[axis], rho);
        (
            stencil,
            (grid.cells() - lengths[1 - axis]) as f64 * 2.0 * rho / (1.0 - rho * rho),
        )
    }

    pub fn at(&self, first: usize, second: usize) -> f64 {
        let inner = self.grid.inner;
        self.axes[0].at(first / inner, second / inner) * self.axes[1].at(first % inner, second % inner)
    }

    /// Multiplies `values`, which has `width` columns and a row for each cell.
    pub fn times(&self, values: &[f64], width: usize) -> Vec<f64> {
        let mut product = vec![0.0; values.len()];
        for (cell, row) in product.chunks_exact_mut(width).enumerate() {
            for other in self.grid.neighbours(cell) {
                add_multiples(row, [self.at(cell, other)], [&values[other * width..]]);
            }
        }
        product
    }
}
