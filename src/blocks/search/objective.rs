//! A, A₁ and A₂ in one form, `constant + tr(D⁺W)`, in which a swap of two twice-replicated plots leaves W alone.
//!
//! With n an entry's plots in each block, m = Σ n/r over the replicated entries, and s the singles in each block,
//! W = (α/2)K + Σ ω nnᵀ − q₁mmᵀ − q₂(msᵀ + smᵀ) − ssᵀ. `docs/search.md` derives it.

use super::problem::SearchProblem;
use crate::blocks::evaluate::Criterion;
use std::ops::Range;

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

/// How one entry counts in D and in W.
#[derive(Clone, Copy, Debug)]
pub struct EntryPart {
    /// 1/r.
    pub share: f64,
    /// ω.
    pub weight: f64,
    /// What each of its plots adds to its block's (m, s).
    pub mass: [f64; 2],
}

impl Objective {
    /// MV is not a sum, and its ties go by A, so it gets A's.
    pub fn new(problem: &SearchProblem, criterion: Criterion) -> Self {
        let u = problem.tests as f64;
        let w = problem.singles() as f64;
        let reciprocals: f64 = problem
            .entries()
            .take(problem.tests)
            .map(|plots| 1.0 / plots.len() as f64)
            .sum();
        let (alpha, beta, q, constant) = match criterion {
            Criterion::A | Criterion::Mv => (u + w, u + w, [1.0, 1.0], (u + w - 1.0) * (reciprocals + w)),
            Criterion::A1 => (0.0, w, [0.0, 0.0], (w - 1.0) * w),
            Criterion::A2 => (w, u + w, [0.0, 1.0], w * reciprocals + (u + w - 1.0) * w),
        };
        Self {
            alpha,
            beta,
            q,
            constant: constant - alpha / 2.0 * (problem.blocks() as f64 - 1.0),
        }
    }

    /// ω for a test entry with this many plots. It is zero for two.
    #[inline]
    pub fn weight(&self, plots: usize) -> f64 {
        let r = plots as f64;
        if plots == 1 {
            self.beta - self.alpha / 2.0
        } else {
            self.alpha * (2.0 - r) / (2.0 * r * r)
        }
    }

    /// The part of a test entry with this many plots.
    #[inline]
    pub fn test(&self, plots: usize) -> EntryPart {
        EntryPart {
            share: 1.0 / plots as f64,
            weight: self.weight(plots),
            mass: mass(plots),
        }
    }

    /// The part of a check with this many plots. It is in no pair, so all that it adds to W is its share of (α/2)D.
    #[inline]
    pub fn check(&self, plots: usize) -> EntryPart {
        let share = 1.0 / plots as f64;
        EntryPart {
            share,
            weight: -self.alpha / 2.0 * share,
            mass: [0.0; 2],
        }
    }

    /// The part of the entry that has these plots of `problem`.
    #[inline]
    pub fn part(&self, problem: &SearchProblem, plots: &Range<usize>) -> EntryPart {
        if problem.is_check(plots.start) {
            self.check(plots.len())
        } else {
            self.test(plots.len())
        }
    }

    /// The matrix [[q₁, q₂], [q₂, 1]] times the pair (m, s).
    #[inline]
    pub fn mix(&self, [m, s]: [f64; 2]) -> [f64; 2] {
        [self.q[0] * m + self.q[1] * s, self.q[1] * m + s]
    }
}

/// What one plot of a test entry with this many plots adds to its block's (m, s).
#[inline]
pub fn mass(plots: usize) -> [f64; 2] {
    if plots == 1 {
        [0.0, 1.0]
    } else {
        [1.0 / plots as f64, 0.0]
    }
}

/// The product of two (m, s) pairs.
#[inline]
pub fn dot(first: [f64; 2], second: [f64; 2]) -> f64 {
    first[0] * second[0] + first[1] * second[1]
}
