//! The exact variances of differences between entries under a field model.
//!
//! With fixed entries, the covariance of the estimates is K, plus a term of low rank for the fixed factors. It is made
//! a row at a time, in O(v(n + m²)) and never stored. Random entries need it whole, and O(v³).

use super::conditioned::Conditioned;
use super::covariance::Covariance;
use super::layout::Grid;
use super::{FIXED, FieldModel, Layout, Term};
use crate::blocks::design::Kind;
use crate::blocks::evaluate::pair_count;
use crate::limits::{Limit, LimitError};
use crate::numeric::kernels;
use crate::numeric::symmetric::dot;
use serde::{Deserialize, Serialize};

/// An effect with less than this share of the best-known one's information is not estimable.
const SINGULAR: f64 = 1e-10;
/// Entries that differ by more than this in an effect that is not estimable cannot be compared.
const CONFOUNDED: f64 = 1e-6;

/// How well a layout's test entries are compared, in the units of the model's variances. With random entries the
/// variances are those of the errors of prediction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldVariances {
    /// Whether every difference between entries can be estimated.
    pub connected: bool,
    /// The average variance of a difference, if it is connected and has two test entries.
    pub mean: Option<f64>,
    /// The largest.
    pub worst: Option<f64>,
    /// For each entry of the design that is compared, its average over the other test entries.
    pub of_entries: Vec<Option<f32>>,
}

impl FieldVariances {
    /// Evaluates `layout`. Fillers are left out of the model, and checks out of the figures.
    pub fn of(layout: &Layout, model: &FieldModel) -> Result<Self, LimitError> {
        layout.check_limits()?;
        let entries = layout.design.entries();
        let grid = Grid::of(layout);
        let modelled: Vec<usize> = (0..entries.len())
            .filter(|&entry| entries[entry].kind != Kind::Filler)
            .collect();
        let is_test: Vec<bool> = modelled
            .iter()
            .map(|&entry| entries[entry].kind == Kind::Test)
            .collect();
        let mut tally = Tally::new(is_test);
        let mut connected = true;
        if !modelled.is_empty() {
            let estimates = EntryEstimates::new(&grid, model, &modelled)?;
            match model[Term::Entries] {
                FIXED => connected = estimates.tally_fixed(&mut tally),
                variance => estimates.tally_random(variance, &mut tally),
            }
        }

        let tests = tally.is_test.iter().filter(|&&is_test| is_test).count();
        let mut of_entries = vec![None; entries.len()];
        if !connected || tests < 2 {
            return Ok(Self {
                connected,
                mean: None,
                worst: None,
                of_entries,
            });
        }
        for (index, &entry) in modelled.iter().enumerate().filter(|&(index, _)| tally.is_test[index]) {
            of_entries[entry] = Some((tally.sums[index] / (tests - 1) as f64) as f32);
        }
        let mean = tally.sums.iter().sum::<f64>() / 2.0 / pair_count(tests);
        Ok(Self {
            connected,
            mean: Some(mean),
            worst: Some(tally.worst),
            of_entries,
        })
    }

    /// Whether its average is no higher than `other`'s. A layout that has none is the worse.
    pub fn is_no_worse_than(&self, other: &Self) -> bool {
        self.mean.is_some_and(|own| other.mean.is_none_or(|other| own <= other))
    }

    /// With random entries of this `variance`: the expected share of it that the predictions capture (Cullis's).
    pub fn reliability(&self, variance: f64) -> Option<f64> {
        self.mean
            .filter(|_| variance != FIXED)
            .map(|mean| 1.0 - mean / (2.0 * variance))
    }
}

/// Gathers the variances of differences from the rows of a covariance's lower triangle, in order.
struct Tally {
    is_test: Vec<bool>,
    diagonal: Vec<f64>,
    /// Each test entry's sum over the others.
    sums: Vec<f64>,
    worst: f64,
}

impl Tally {
    fn new(is_test: Vec<bool>) -> Self {
        Self {
            sums: vec![0.0; is_test.len()],
            is_test,
            diagonal: Vec::new(),
            worst: 0.0,
        }
    }

    fn add(&mut self, row: &[f64]) {
        let entry = self.diagonal.len();
        for other in (0..entry).filter(|&other| self.is_test[entry] && self.is_test[other]) {
            let variance = row[entry] + self.diagonal[other] - 2.0 * row[other];
            self.sums[entry] += variance;
            self.sums[other] += variance;
            self.worst = self.worst.max(variance);
        }
        self.diagonal.push(row[entry]);
    }
}

/// The entries' estimates as if the fixed factors' effects were known, and what is known of those.
struct EntryEstimates {
    field: Conditioned,
    /// One spot of each entry. K has the same row for all of them.
    spots: Vec<usize>,
    /// The contrasts' information about the fixed effects, FᵀPF, row by row.
    information: Vec<Vec<f64>>,
    /// For each fixed effect, how much of it each entry's estimate carries: (I − VP)F.
    carried: Vec<Vec<f64>>,
}

impl EntryEstimates {
    fn new(grid: &Grid, model: &FieldModel, entries: &[usize]) -> Result<Self, LimitError> {
        let fixed = Term::FACTORS.into_iter().filter(|&factor| model[factor] == FIXED);
        let mut levels: Vec<Vec<usize>> = fixed.flat_map(|factor| grid.levels(factor)).collect();
        Limit::ModelEffects.check(levels.len() as u64)?;
        if model[Term::Entries] != FIXED {
            Limit::RandomEntries.check(entries.len() as u64)?;
            // The mean, which fixed entries absorb.
            levels.push(grid.spots_of.concat());
        }
        let mut field = Conditioned::new(grid, Covariance::new(grid, &model.with_fixed_factors_as(0.0)));
        let spots: Vec<usize> = entries.iter().map(|&entry| grid.spots_of[entry][0]).collect();
        let mut product = field.product();
        let zeros = product.top.clone();
        let mut information = Vec::new();
        let mut carried = Vec::new();
        for level in &levels {
            let indicator: Vec<_> = level.iter().map(|&spot| (spot, [1.0, 0.0])).collect();
            field.multiply(&zeros, &indicator, &mut product);
            let sum = |other: &Vec<usize>| -other.iter().map(|&spot| product.bottom[spot][0]).sum::<f64>();
            information.push(levels.iter().map(sum).collect());
            for &spot in level {
                product.top[spot][0] -= 1.0;
            }
            carried.push(spots.iter().map(|&spot| -product.top[spot][0]).collect());
        }
        Ok(Self {
            field,
            spots,
            information,
            carried,
        })
    }

    /// Hands over K's row for each entry in turn.
    fn rows(&mut self, mut take: impl FnMut(usize, &mut [f64])) {
        let mut product = self.field.product();
        let mut units = product.top.clone();
        for (index, two) in self.spots.chunks(2).enumerate() {
            units.fill([0.0; 2]);
            for (lane, &spot) in two.iter().enumerate() {
                units[spot][lane] = 1.0;
            }
            self.field.multiply(&units, &[], &mut product);
            for lane in 0..two.len() {
                let mut row: Vec<f64> = self.spots.iter().map(|&spot| product.top[spot][lane]).collect();
                take(2 * index + lane, &mut row);
            }
        }
    }

    /// Tallies K + GC⁺Gᵀ, with G as `carried` and C as `information`. Says whether the entries are connected.
    fn tally_fixed(mut self, tally: &mut Tally) -> bool {
        let (root, are_connected) = whitened(std::mem::take(&mut self.information), std::mem::take(&mut self.carried));
        if are_connected {
            self.rows(|entry, row| {
                add_row_of_square(row, entry, &root, 1.0);
                tally.add(row);
            });
        }
        are_connected
    }

    /// Tallies σ²I − σ⁴(R − RG(C + GᵀRG)⁺GᵀR), where R = (K + σ²I)⁻¹ and σ² is the entries' `variance`.
    fn tally_random(mut self, variance: f64, tally: &mut Tally) {
        let count = self.spots.len();
        let mut total = Vec::with_capacity(count * count);
        self.rows(|entry, row| {
            row[entry] += variance;
            total.extend_from_slice(row);
        });
        let mut precision = kernels::inverse(&total, count);
        let times_precision = |vector: &Vec<f64>| {
            let mut product = vec![0.0; count];
            kernels::add_rows(&mut product, vector, &precision, count);
            product
        };
        let weighted: Vec<Vec<f64>> = self.carried.iter().map(times_precision).collect();
        for (row, weighted) in self.information.iter_mut().zip(&weighted) {
            for (cell, carried) in row.iter_mut().zip(&self.carried) {
                *cell += dot(weighted, carried);
            }
        }
        let (root, _) = whitened(self.information, weighted);
        for (entry, row) in precision.chunks_exact_mut(count).enumerate() {
            add_row_of_square(row, entry, &root, -1.0);
            for cell in row.iter_mut() {
                *cell *= -variance * variance;
            }
            row[entry] += variance;
            tally.add(row);
        }
    }
}

/// Adds `sign` times row `index` of Σ hhᵀ, over the vectors h of `root`, to `row` as far as its diagonal.
fn add_row_of_square(row: &mut [f64], index: usize, root: &[Vec<f64>], sign: f64) {
    for vector in root {
        kernels::add_multiples(&mut row[..=index], [sign * vector[index]], [vector]);
    }
}

/// Vectors h with Σ hhᵀ = GC⁺Gᵀ, by elimination; and whether the entries are alike in all that C knows nothing of.
fn whitened(mut information: Vec<Vec<f64>>, mut carried: Vec<Vec<f64>>) -> (Vec<Vec<f64>>, bool) {
    let largest = information
        .iter()
        .enumerate()
        .map(|(index, row)| row[index])
        .fold(0.0, f64::max);
    let mut root = Vec::new();
    let mut are_alike = true;
    while let Some((row, vector)) = information.pop().zip(carried.pop()) {
        let pivot = row[information.len()];
        if pivot <= SINGULAR * largest {
            are_alike &= vector.iter().all(|value| (value - vector[0]).abs() < CONFOUNDED);
            continue;
        }
        for (index, (other_row, other_vector)) in information.iter_mut().zip(&mut carried).enumerate() {
            let factor = -row[index] / pivot;
            kernels::add_multiples(&mut other_row[..=index], [factor], [&row]);
            kernels::add_multiples(other_vector, [factor], [&vector]);
        }
        root.push(vector.iter().map(|value| value / pivot.sqrt()).collect());
    }
    (root, are_alike)
}
