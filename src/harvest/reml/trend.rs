//! The separable autoregression on a grid: its correlations Σ, and their inverse Q, which links only neighbours.
//!
//! The grid has only the rows and columns that hold a plot. Across g − 1 empty ones the correlation is ρᵍ.

use crate::numeric::kernels::add_multiples;

/// Cells in lines of `inner`. The shorter side is the inner one, which keeps Q's band narrow.
#[derive(Clone, Debug)]
pub struct TrendGrid {
    pub outer: usize,
    pub inner: usize,
    /// Without a trend a cell has no neighbours, and Q is the identity.
    pub has_trend: bool,
    /// Along the outer axis and the inner, the distance from each line to the next.
    gaps: [Vec<i32>; 2],
}

impl TrendGrid {
    /// The grid whose outer and inner lines have these numbers, which rise.
    pub fn of(lines: [&[u32]; 2]) -> Self {
        let gap = |pair: &[u32]| i32::try_from(pair[1] - pair[0]).unwrap_or(i32::MAX);
        Self {
            outer: lines[0].len(),
            inner: lines[1].len(),
            has_trend: true,
            gaps: lines.map(|lines| lines.windows(2).map(gap).collect()),
        }
    }

    /// So many plots with no trend, as one long line.
    pub fn without_trend(plots: usize) -> Self {
        Self {
            outer: plots,
            inner: 1,
            has_trend: false,
            gaps: [vec![1; plots.saturating_sub(1)], Vec::new()],
        }
    }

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
        for (axis, stride, length) in [(0, self.inner, self.outer), (1, 1, self.inner)] {
            let links: Vec<f64> = self.gaps[axis].iter().map(|&gap| rhos[axis].powi(gap)).collect();
            let with_earlier = |cell: usize| Some((cell, links[(cell / stride % length).checked_sub(1)?]));
            let mut forward = values.clone();
            let mut backward = values.clone();
            for (cell, link) in (0..values.len()).filter_map(with_earlier) {
                forward[cell] += link * forward[cell - stride];
            }
            for (cell, link) in (0..values.len()).rev().filter_map(with_earlier) {
                backward[cell - stride] += link * backward[cell];
            }
            for (cell, value) in values.iter_mut().enumerate() {
                *value = forward[cell] + backward[cell] - *value;
            }
        }
        values
    }
}

/// A tridiagonal matrix along one axis, or its derivative.
struct Tridiagonal {
    diagonal: Vec<f64>,
    beside: Vec<f64>,
    /// The logarithm of its determinant, or the derivative of that.
    log_determinant: f64,
}

impl Tridiagonal {
    /// It starts as `own` times the identity. `link` gives what a gap adds to the diagonal on each side of it, the
    /// cell between those two, and what it adds to the logarithm of the determinant.
    fn of_links(gaps: &[i32], own: f64, link: impl Fn(i32) -> [f64; 3]) -> Self {
        let mut matrix = Self {
            diagonal: vec![own; gaps.len() + 1],
            beside: Vec::with_capacity(gaps.len()),
            log_determinant: 0.0,
        };
        for (at, &gap) in gaps.iter().enumerate() {
            let [added, beside, of_determinant] = link(gap);
            matrix.diagonal[at] += added;
            matrix.diagonal[at + 1] += added;
            matrix.beside.push(beside);
            matrix.log_determinant += of_determinant;
        }
        matrix
    }

    /// The inverse of a first-order autoregression's correlations.
    fn precision(gaps: &[i32], rho: f64) -> Self {
        Self::of_links(gaps, 1.0, |gap| {
            let link = rho.powi(gap);
            let scale = 1.0 / (1.0 - link * link);
            [link * link * scale, -link * scale, libm::log(scale)]
        })
    }

    /// Its derivative in `rho`.
    fn derivative(gaps: &[i32], rho: f64) -> Self {
        Self::of_links(gaps, 0.0, |gap| {
            let (link, slope) = (rho.powi(gap), f64::from(gap) * rho.powi(gap - 1));
            let scale = 1.0 / (1.0 - link * link);
            [2.0 * link * scale, -(1.0 + link * link) * scale, 2.0 * link].map(|part| part * slope * scale)
        })
    }

    fn at(&self, first: usize, second: usize) -> f64 {
        match first.abs_diff(second) {
            0 => self.diagonal[first],
            1 => self.beside[first.min(second)],
            _ => 0.0,
        }
    }
}

/// Q, or its derivative in one correlation.
pub struct Stencil<'a> {
    grid: &'a TrendGrid,
    axes: [Tridiagonal; 2],
}

impl<'a> Stencil<'a> {
    /// Q itself, and the logarithm of its determinant.
    pub fn precision(grid: &'a TrendGrid, rhos: [f64; 2]) -> (Self, f64) {
        let axes = [0, 1].map(|axis| Tridiagonal::precision(&grid.gaps[axis], rhos[axis]));
        let stencil = Self { grid, axes };
        let log_determinant = stencil.of_determinant(0) + stencil.of_determinant(1);
        (stencil, log_determinant)
    }

    /// The derivatives of both in the correlation of `axis`.
    pub fn derivative(grid: &'a TrendGrid, rhos: [f64; 2], axis: usize) -> (Self, f64) {
        let (mut stencil, _) = Self::precision(grid, rhos);
        stencil.axes[axis] = Tridiagonal::derivative(&grid.gaps[axis], rhos[axis]);
        let of_determinant = stencil.of_determinant(axis);
        (stencil, of_determinant)
    }

    fn of_determinant(&self, axis: usize) -> f64 {
        self.axes[1 - axis].diagonal.len() as f64 * self.axes[axis].log_determinant
    }

    pub fn at(&self, first: usize, second: usize) -> f64 {
        let inner = self.grid.inner;
        self.axes[0].at(first / inner, second / inner) * self.axes[1].at(first % inner, second % inner)
    }

    /// Multiplies `values`, which has `width` columns and a row for each cell. A row of zeros costs little.
    pub fn times(&self, values: &[f64], width: usize) -> Vec<f64> {
        let mut product = vec![0.0; values.len()];
        let rows = values.chunks_exact(width).enumerate();
        for (cell, row) in rows.filter(|(_, row)| row.iter().any(|&value| value != 0.0)) {
            for other in self.grid.neighbours(cell) {
                add_multiples(&mut product[other * width..][..width], [self.at(cell, other)], [row]);
            }
        }
        product
    }
}
