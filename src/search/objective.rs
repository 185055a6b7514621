//! A, A₁ and A₂ in one form, `constant + tr(D⁺W)`, in which a swap of two twice-replicated plots leaves W alone.
//!
//! With n an entry's plots in each block, m = Σ n/r over the replicated entries, and s the singles in each block,
//! W = (α/2)K + Σ ω nnᵀ − q₁mmᵀ − q₂(msᵀ + smᵀ) − ssᵀ. `docs/search.md` derives it.

use super::problem::Problem;
use crate::evaluate::Criterion;

/// The weights of W for one criterion.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    /// α: the pairs that each replicated entry counts in, plus one.
    pub alpha: f64,
    /// The same for a single.
    beta: f64,
    /// q₁ and q₂.
    q: [f64; 2],
    /// The part that no arrangement changes.
    pub constant: f64,
}

impl Objective {
    /// MV is not a sum, and its ties go by A, so it gets A's.
    pub fn new(problem: &Problem, criterion: Criterion) -> Self {
        let (u, w) = (problem.entries().len() as f64, problem.singles() as f64);
        let reciprocals: f64 = problem.entries().map(|plots| 1.0 / plots.len() as f64).sum();
        let (alpha, beta, q, constant) = match criterion {
            Criterion::A | Criterion::Mv => (u + w, u + w, [1.0, 1.0], (u + w - 1.0) * (reciprocals + w)),
            Criterion::A1 => (0.0, w, [0.0, 0.0], (w - 1.0) * w),
            Criterion::A2 => (w, u + w, [0.0, 1.0], w * reciprocals + (u + w - 1.0) * w),
        };
        Self { alpha, beta, q, constant: constant - alpha / 2.0 * (problem.blocks() as f64 - 1.0) }
    }

    /// ω for a test entry with this many plots. It is zero for two.
    pub fn weight(&self, plots: usize) -> f64 {
        let r = plots as f64;
        if plots == 1 { self.beta - self.alpha / 2.0 } else { self.alpha * (2.0 - r) / (2.0 * r * r) }
    }

    /// The matrix [[q₁, q₂], [q₂, 1]] times the pair (m, s).
    pub fn mix(&self, [m, s]: [f64; 2]) -> [f64; 2] {
        [self.q[0] * m + self.q[1] * s, self.q[1] * m + s]
    }
}

/// What one plot of a test entry with this many plots adds to its block's (m, s).
pub fn mass(plots: usize) -> [f64; 2] {
    if plots == 1 { [0.0, 1.0] } else { [1.0 / plots as f64, 0.0] }
}

/// The product of two (m, s) pairs.
pub fn dot(first: [f64; 2], second: [f64; 2]) -> f64 {
    first[0] * second[0] + first[1] * second[1]
}
