//! The entries' estimates from a harvest, when the field model is known.

use super::conditioned::Conditioned;
use super::covariance::Covariance;
use super::layout::Grid;
use super::{Cell, FieldModel, Layout};

/// Each entry's generalised least squares estimate, y − VPy at any of its plots, under a `model` with no fixed factor.
/// A filler has none.
pub fn estimates(layout: &Layout, model: &FieldModel, harvest: impl Fn(Cell) -> f64) -> Vec<Option<f64>> {
    let grid = Grid::of(layout);
    let mut field = Conditioned::new(&grid, Covariance::new(&grid, model));
    let yields: Vec<_> = grid
        .spots_of
        .iter()
        .flatten()
        .map(|&spot| (spot, [harvest(grid.cell(spot)), 0.0]))
        .collect();
    let mut product = field.product();
    field.multiply(&vec![[0.0; 2]; grid.len()], &yields, &mut product);
    let estimate = |&spot: &usize| harvest(grid.cell(spot)) - product.top[spot][0];
    grid.spots_of.iter().map(|spots| spots.first().map(estimate)).collect()
}
