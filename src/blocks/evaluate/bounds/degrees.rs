//! A or A₁ as a constant plus a sum over the blocks, for entries with one plot or two; and the block bound on it.
//!
//! The sum is n Σⱼ xⱼ(eⱼ − π)ᵀD⁺(eⱼ − π). Here n entries are compared, xⱼ is block j's share of them, and π = x/n.
//! A block's degree is its number of twice-replicated plots.

use super::SummedPairs;
use super::separable::{AlikeBlocks, least_on_hulls, least_whole};
use crate::blocks::design::Size;

/// That sum, for every connected design of one size.
pub struct Sum {
    /// Blocks, b.
    pub blocks: f64,
    /// Checks in every block, c.
    pub checks: f64,
    /// The entries that are compared, n.
    pub entries: f64,
    /// What a twice-replicated plot takes from its block's share: ½ for A, and 1 for A₁.
    pub loss: f64,
    /// Each number of test plots that a block has, rising, with how many blocks have it.
    sizes: Vec<(usize, usize)>,
    /// Σ dⱼ = 2u.
    total_degree: usize,
    /// The least and the largest degree of any block.
    degrees: (usize, usize),
    /// A lower bound on the rest of the criterion.
    constant: f64,
}

impl Sum {
    /// `None` if there are fewer than two blocks or two entries, or too few links.
    pub(super) fn of(size: &Size, pairs: SummedPairs) -> Option<Self> {
        let u = size.twice as f64;
        let b = size.blocks() as f64;
        let c = size.checks as f64;
        let v = size.entries() as f64;
        let (entries, loss, constant) = match pairs {
            SummedPairs::All => (v, 0.5, (v - 1.0) * (v - u / 2.0) - v / 2.0 * most_leverage(u, c, b)),
            SummedPairs::OfSingles => (v - u, 1.0, (v - u) * (v - u - 1.0)),
        };
        if size.blocks() < 2 || entries < 2.0 {
            return None;
        }
        let fewest = usize::from(size.checks == 0);
        let degrees = (fewest, fewest + (2 * size.twice).checked_sub(fewest * size.blocks())?);
        let mut plots = size.test_plots();
        plots.sort_unstable();
        let sizes = plots
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], same.len()))
            .collect();
        Some(Self {
            blocks: b,
            checks: c,
            entries,
            loss,
            sizes,
            total_degree: 2 * size.twice,
            degrees,
            constant,
        })
    }

    /// 2u/b.
    pub fn mean_degree(&self) -> f64 {
        self.total_degree as f64 / self.blocks
    }

    /// The test plots of the largest block.
    pub fn largest_block(&self) -> f64 {
        self.sizes.last().map_or(0.0, |&(plots, _)| plots as f64)
    }

    /// How many terms there are to work out: one for each size of block and each degree that it can have.
    pub fn term_count(&self) -> usize {
        self.sizes.iter().map(|&(plots, _)| plots.min(self.degrees.1) + 1).sum()
    }

    /// The criterion's least value, if a block adds at least `term` of its share and its degree.
    pub fn least(&self, term: impl Fn(f64, f64) -> f64, most_work: u64) -> Option<f64> {
        let families = self.families(term, |degree| degree + 1);
        Some(self.constant + least_whole(&families, self.total_degree, most_work)?)
    }

    /// About the same, quickly, from the degrees near the mean and a sample of the others. It is no bound.
    pub fn roughly_least(&self, term: impl Fn(f64, f64) -> f64) -> Option<f64> {
        let mean = self.mean_degree() as usize;
        let families = self.families(term, |degree| degree + (degree.abs_diff(mean) / 2).max(1));
        least_on_hulls(&families, self.total_degree as f64).map(|(least, _)| self.constant + least)
    }

    fn families(&self, term: impl Fn(f64, f64) -> f64, next: impl Fn(usize) -> usize) -> Vec<AlikeBlocks> {
        let family = |&(plots, blocks): &(usize, usize)| {
            let most = plots.min(self.degrees.1);
            let first = Some(self.degrees.0).filter(|&fewest| fewest <= most);
            let degrees = std::iter::successors(first, |&degree| (degree < most).then(|| next(degree).min(most)));
            let point = |degree: f64| (degree, term(plots as f64 - self.loss * degree, degree));
            AlikeBlocks {
                blocks,
                terms: degrees.map(|degree| point(degree as f64)).collect(),
            }
        };
        self.sizes.iter().map(family).collect()
    }

    /// The bound that tests each block against itself alone: a block adds at least x(n − x)²/(n Dⱼⱼ).
    pub fn block_bound(&self) -> Option<f64> {
        /// Its terms are nearly always convex, so this much work is seldom done.
        const MOST_WORK: u64 = 4_000_000;
        let n = self.entries;
        let from_checks = self.checks * (1.0 - 1.0 / self.blocks);
        self.least(
            |share, degree| share * (n - share) * (n - share) / (n * (degree / 2.0 + from_checks)),
            MOST_WORK,
        )
    }
}

/// The most that tr(D⁺D_T) can be, where the test entries' part D_T of D has at most this `trace`, and the checks'
/// part has no eigenvalue on the contrasts below `checks`.
pub fn most_leverage(trace: f64, checks: f64, blocks: f64) -> f64 {
    let mean = trace / (blocks - 1.0);
    if trace > 0.0 {
        (blocks - 1.0) * mean / (mean + checks)
    } else {
        0.0
    }
}
