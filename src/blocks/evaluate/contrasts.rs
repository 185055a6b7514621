//! The variance of a difference between any two entries of any connected block design.
//!
//! With N the incidence matrix, R the replications and K the block sizes, D = K − NᵀR⁻¹N. If pᵢ is the share of
//! entry i's plots in each block, Var(τ̂ᵢ − τ̂ⱼ)/σ² = 1/rᵢ + 1/rⱼ + (pᵢ − pⱼ)ᵀD⁺(pᵢ − pⱼ). Proposition 1 of the paper
//! is the case of one or two plots an entry. Cost: O(b³) once, then O(rᵢrⱼ) a pair.

use crate::blocks::design::{Design, Kind};
use crate::numeric::dense::inverse_in_blocks;
use nalgebra::DMatrix;

/// How an entry's plots are spread over the blocks: the vector p, and r.
#[derive(Clone, Debug, PartialEq)]
pub struct Spread {
    /// Each block that holds the entry, with its share of the entry's plots.
    pub shares: Vec<(usize, f64)>,
    /// The entry's plots; or over several sites, the independent plots that they are worth.
    pub replication: f64,
}

impl Spread {
    /// From the block of each plot, in rising order.
    pub fn of(blocks: &[usize]) -> Self {
        let share = |run: &[usize]| (run[0], run.len() as f64 / blocks.len() as f64);
        Self {
            shares: blocks.chunk_by(|a, b| a == b).map(share).collect(),
            replication: blocks.len() as f64,
        }
    }

    /// Adds this entry's part of D: r(diag(p) − ppᵀ).
    pub fn inform(&self, information: &mut DMatrix<f64>) {
        let plots = self.replication;
        for &(block, share) in &self.shares {
            information[(block, block)] += plots * share;
            for &(other, its) in self.shares.iter() {
                information[(other, block)] -= plots * share * its;
            }
        }
    }
}

/// The Moore–Penrose inverse of the information matrix of a design that is known to be connected.
///
/// A block with a zero row is outside the model, and keeps a zero row.
fn pseudo_inverse(
    mut information: DMatrix<f64>,
    invert: impl FnOnce(DMatrix<f64>) -> Option<DMatrix<f64>>,
) -> Option<DMatrix<f64>> {
    let blocks = information.nrows();
    let used: Vec<bool> = (0..blocks).map(|block| information[(block, block)] > 0.0).collect();
    let mean = 1.0 / used.iter().filter(|&&used| used).count().max(1) as f64;
    // Projects on the null space: adding it makes the matrix invertible, and it comes through the inverse unchanged.
    let null = |row: usize, column: usize| {
        if used[row] && used[column] {
            mean
        } else {
            f64::from(row == column)
        }
    };
    let shift = |matrix: &mut DMatrix<f64>, sign: f64| {
        for (column, values) in matrix.as_mut_slice().chunks_exact_mut(blocks).enumerate() {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(row, value)| *value += sign * null(row, column));
        }
    };
    shift(&mut information, 1.0);
    let mut inverse = invert(information)?;
    shift(&mut inverse, -1.0);
    Some(inverse)
}

/// D⁺ for one connected design.
#[derive(Clone, Debug)]
pub struct Contrasts {
    inverse: DMatrix<f64>,
}

impl Contrasts {
    /// `None` if the design is disconnected.
    pub fn of(design: &Design) -> Option<Self> {
        if design.groups().len() != 1 {
            return None;
        }
        let blocks = design.blocks().len();
        let mut information = DMatrix::zeros(blocks, blocks);
        for (entry, at) in design.entries().iter().zip(design.blocks_of_entries()) {
            if entry.kind != Kind::Filler && at.first() != at.last() {
                Spread::of(&at).inform(&mut information);
            }
        }
        Self::of_information(information)
    }

    /// From the matrix D of a design that is known to be connected.
    pub fn of_information(information: DMatrix<f64>) -> Option<Self> {
        pseudo_inverse(information, |matrix| Some(matrix.cholesky()?.inverse())).map(|inverse| Self { inverse })
    }

    /// The same, far sooner for thousands of blocks. It `reports` the share of the work that is done.
    pub fn of_large_information(information: DMatrix<f64>, report: &mut dyn FnMut(f64)) -> Option<Self> {
        pseudo_inverse(information, |matrix| Some(inverse_in_blocks(matrix, report)?.0)).map(|inverse| Self { inverse })
    }

    /// D⁺ itself.
    pub fn inverse(&self) -> &DMatrix<f64> {
        &self.inverse
    }

    /// pᵀD⁺q.
    pub fn product(&self, first: &Spread, second: &Spread) -> f64 {
        let row = |block| {
            second
                .shares
                .iter()
                .map(|&(other, its)| its * self.inverse[(other, block)])
                .sum::<f64>()
        };
        first.shares.iter().map(|&(block, share)| share * row(block)).sum()
    }

    /// 1/r + pᵀD⁺p: an entry's own part of the variance of any difference.
    pub fn own(&self, entry: &Spread) -> f64 {
        1.0 / entry.replication + self.product(entry, entry)
    }

    /// The variance of the difference between two entries.
    pub fn variance(&self, first: &Spread, second: &Spread) -> f64 {
        self.own(first) + self.own(second) - 2.0 * self.product(first, second)
    }

    /// The variance of the difference between a single in one block and a single in another, or in the same.
    pub fn between_blocks(&self, first: usize, second: usize) -> f64 {
        2.0 + self.inverse[(first, first)] + self.inverse[(second, second)] - 2.0 * self.inverse[(first, second)]
    }
}
