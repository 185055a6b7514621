//! A-efficiency against the block size k for a fixed subdesign, and the thresholds k_α of Remark 1.
//!
//! With m = k1 − d/2 for degrees d, A = (v − 1)(u/2 + w) + v(Σ mⱼD⁺ⱼⱼ − tr(D⁺L)/4) − mᵀD⁺m is a quadratic in k,
//! so one inverse gives the whole curve.

use super::{Contrasts, bounds, paper};
use crate::blocks::design::{Design, Size};
use crate::words::LEVELS;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The paper looks no further than this block size, and writes X past it.
const PAPER_LIMIT: usize = 20;

/// An efficiency that equals a level exactly must not miss it by rounding.
const TIE: f64 = 1e-12;

/// The block size from which the efficiency stays at or above a level, if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Threshold(pub Option<usize>);

impl Threshold {
    /// The paper's k_α, with `None` for its X.
    pub fn as_printed(self) -> Option<usize> {
        self.0.filter(|&k| k <= PAPER_LIMIT)
    }
}

impl fmt::Display for Threshold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(k) if k <= PAPER_LIMIT => write!(f, "{k}"),
            Some(k) => write!(f, "X (reached at {k})"),
            None => write!(f, "X (never reached)"),
        }
    }
}

/// One subdesign, and its checks, in equal blocks of any size. The block size counts the checks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EfficiencyCurve {
    /// Entries with two plots, u.
    pub twice: usize,
    /// Blocks, b.
    pub blocks: usize,
    /// Checks in every block.
    pub checks: usize,
    /// The most twice-replicated plots in a block, k_max.
    pub largest_degree: usize,
    /// tr D⁺.
    trace: f64,
    /// Σ dⱼD⁺ⱼⱼ/2 + tr(D⁺L)/4.
    linear: f64,
    /// dᵀD⁺d/4.
    constant: f64,
}

impl EfficiencyCurve {
    /// `None` for a single block, where there is nothing to choose.
    pub fn of(design: &Design, contrasts: &Contrasts, size: &Size) -> Option<Self> {
        let subdesign = design.subdesign();
        let inverse = contrasts.inverse();
        let degrees = subdesign.degrees();
        let weighted =
            |term: &dyn Fn(usize) -> f64| (0..degrees.len()).map(|j| degrees[j] as f64 * term(j)).sum::<f64>();
        let along_pairs: f64 = subdesign
            .pairs
            .iter()
            .map(|&(a, b)| contrasts.between_blocks(a, b) - 2.0)
            .sum();
        (size.blocks() > 1).then(|| Self {
            twice: size.twice,
            blocks: size.blocks(),
            checks: size.checks,
            largest_degree: degrees.iter().copied().max().unwrap_or(0),
            trace: inverse.trace(),
            linear: weighted(&|j| inverse[(j, j)]) / 2.0 + along_pairs / 4.0,
            constant: weighted(&|j| weighted(&|i| inverse[(i, j)])) / 4.0,
        })
    }

    /// The paper's class, if the subdesign belongs to it.
    pub fn class(&self) -> Option<paper::Class> {
        Some(paper::Class {
            twice: self.twice,
            blocks: self.blocks,
        })
        .filter(|c| self.checks == 0 && c.has_bound())
    }

    /// k0: the smallest block size that holds the subdesign and leaves a plot for a single.
    pub fn k0(&self) -> usize {
        self.checks + self.largest_degree + usize::from(self.largest_degree * self.blocks == 2 * self.twice)
    }

    /// The number of entries, v, at a block size `k` that is at least k0.
    pub fn entries(&self, k: usize) -> Option<usize> {
        (k >= self.k0()).then(|| self.blocks * (k - self.checks) - self.twice)
    }

    /// A at block size `k`.
    pub fn a(&self, k: f64) -> f64 {
        let u = self.twice as f64;
        let k = k - self.checks as f64;
        let v = self.blocks as f64 * k - u;
        (v - 1.0) * (v - u / 2.0) + v * (k * self.trace - self.linear) - self.constant
    }

    /// The paper's A_eff (10) at block size `k`.
    pub fn efficiency(&self, k: usize) -> Option<f64> {
        self.class()
            .filter(|_| k >= self.k0())
            .map(|class| class.a_bound(k as f64) / self.a(k as f64))
    }

    /// The efficiency against the sharper bound at block size `k`.
    pub fn sharp_efficiency(&self, k: usize) -> Option<f64> {
        let size = Size {
            checks: self.checks,
            ..Size::equal(self.twice, self.blocks, k)
        };
        (k >= self.k0())
            .then(|| bounds::a_bound(&size))
            .flatten()
            .map(|bound| bound.value / self.a(k as f64))
    }

    /// k_α for each of [`LEVELS`], in the paper's class.
    pub fn thresholds(&self) -> Option<[Threshold; 3]> {
        self.class()
            .map(|class| LEVELS.map(|level| self.threshold(class, level)))
    }

    /// The level holds where the quadratic bound − level · A is not negative: from its larger root on, or never.
    fn threshold(&self, class: paper::Class, level: f64) -> Threshold {
        let k0 = self.k0() as f64;
        let margin = |past_k0: f64| class.a_bound(k0 + past_k0) - (level - TIE) * self.a(k0 + past_k0);
        // Points this far apart keep the fitted coefficients accurate.
        let step = k0.max(100.0);
        let c = margin(0.0);
        let a = (margin(step) + margin(-step) - 2.0 * c) / (2.0 * step * step);
        let b = (margin(step) - margin(-step)) / (2.0 * step);
        if a <= 0.0 {
            return Threshold(None);
        }
        let discriminant = b * b - 4.0 * a * c;
        let root = if discriminant < 0.0 {
            0.0
        } else {
            (discriminant.sqrt() - b) / (2.0 * a)
        };
        let near = root.floor().max(0.0);
        let past_k0 = if margin(near) >= 0.0 { near } else { near + 1.0 };
        Threshold((past_k0 < f64::from(i32::MAX)).then_some((k0 + past_k0) as usize))
    }
}
