//! The replication bound on A, for test entries with any numbers of plots and checks in any blocks.
//!
//! A = (v − 1) Σ 1/rᵢ − v Σ hᵢ/rᵢ + v Σⱼ mⱼ(eⱼ − π)ᵀD⁺(eⱼ − π), and each of the last two terms is bounded on its own.

use super::degrees::most_leverage;
use super::separable::{AlikeBlocks, least_on_hulls};
use super::{Bound, Proof, line};
use crate::blocks::design::{Design, Kind, in_every_block};
use crate::blocks::evaluate::Spread;
use nalgebra::DMatrix;

/// With more blocks than this, the checks' least eigenvalue would cost too much. Each step halves the doubt about it.
const MOST_FOR_EIGENVALUES: usize = 200;
const EIGENVALUE_STEPS: usize = 7;
/// The widest cell of a block's range, as a share of its information. It costs the last term about 0.03%.
const WIDEST: f64 = 0.03;
/// With more kinds of block than this, cells are three times as wide.
const MOST_FINELY_CUT: usize = 64;
/// The narrowest, where all blocks are alike and a design may attain the bound.
const NARROWEST: f64 = 1e-7;
/// The steps of the search for the price of information.
const STEPS: usize = 14;

/// All the designs with these replications of the test entries, these test plots in each block, and these checks.
#[derive(PartialEq, Eq)]
pub struct ReplicationClass {
    /// Each replication, rising, with the number of test entries that have it.
    replications: Vec<(usize, usize)>,
    /// The test plots of each block that is not all fillers.
    plots: Vec<usize>,
    /// For each check, the block of each of its plots, rising.
    checks: Vec<Vec<usize>>,
}

impl ReplicationClass {
    /// The class of `design`.
    pub fn of(design: &Design) -> Self {
        let count = |kind| {
            let is_kind = move |plot: &&crate::blocks::design::Plot| design.entries()[plot.entry].kind == kind;
            design
                .blocks()
                .iter()
                .map(move |block| block.plots.iter().filter(is_kind).count())
        };
        let mut plots = Vec::new();
        let mut index_of = Vec::new();
        for (tests, checks) in count(Kind::Test).zip(count(Kind::Check)) {
            index_of.push(plots.len());
            plots.extend((tests + checks > 0).then_some(tests));
        }
        let mut replications = Vec::new();
        let mut checks = Vec::new();
        for (entry, blocks) in design.entries().iter().zip(design.blocks_of_entries()) {
            match entry.kind {
                Kind::Test => replications.push(blocks.len()),
                Kind::Check => checks.push(blocks.into_iter().map(|block| index_of[block]).collect()),
                Kind::Filler => {}
            }
        }
        replications.sort_unstable();
        let replications = replications
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], same.len()))
            .collect();
        Self {
            replications,
            plots,
            checks,
        }
    }

    /// Σ `term`(rᵢ) over the test entries.
    fn total(&self, term: impl Fn(usize) -> f64) -> f64 {
        self.replications
            .iter()
            .map(|&(plots, entries)| entries as f64 * term(plots))
            .sum()
    }

    /// `None` if there are fewer than two blocks or two test entries.
    pub fn bound(&self) -> Option<Bound> {
        let blocks = self.plots.len();
        let v = self.total(|_| 1.0);
        if blocks < 2 || v < 2.0 {
            return None;
        }
        let trace = self.total(|plots| most_information(plots, blocks));
        let mut leverage = most_leverage(trace, self.least_from_checks(), blocks as f64);
        let mut middle = 0.0;
        for &(plots, entries) in &self.replications {
            let taken = leverage.min((entries * (plots.min(blocks) - 1)) as f64);
            middle += taken / plots as f64;
            leverage -= taken;
        }
        let value = (v - 1.0) * self.total(|plots| 1.0 / plots as f64) - v * middle + self.last_term(v, trace)?;
        let holds_checks = self
            .checks
            .iter()
            .any(|at| blocks * in_every_block(at, blocks) < at.len());
        Some(Bound {
            value,
            proof: Proof::Replication { holds_checks },
        })
    }

    /// A lower bound on the eigenvalues of the checks' part of D, on the contrasts.
    fn least_from_checks(&self) -> f64 {
        let blocks = self.plots.len();
        let everywhere: usize = self.checks.iter().map(|at| in_every_block(at, blocks)).sum();
        if blocks > MOST_FOR_EIGENVALUES || self.checks.iter().map(Vec::len).sum::<usize>() == everywhere * blocks {
            return everywhere as f64;
        }
        let mut information = DMatrix::zeros(blocks, blocks);
        for at in self.checks.iter() {
            Spread::of(at).inform(&mut information);
        }
        let least_diagonal = information
            .diagonal()
            .iter()
            .fold(f64::INFINITY, |least, &it| least.min(it));
        let mut low = everywhere as f64;
        let mut high = least_diagonal * blocks as f64 / (blocks as f64 - 1.0);
        // This lifts the eigenvalue of the all-ones vector above the others.
        let lifted = information.add_scalar(high);
        let margin = 1e-9 * lifted.trace();
        for _ in (0..EIGENVALUE_STEPS).filter(|_| least_diagonal > 0.0) {
            let middle = (low + high) / 2.0;
            let is_below_all = (&lifted - DMatrix::from_diagonal_element(blocks, blocks, middle + margin)).cholesky();
            (low, high) = if is_below_all.is_some() {
                (middle, high)
            } else {
                (low, middle)
            };
        }
        low
    }

    /// A lower bound on the last term, where the test entries give the blocks at most `trace` of information.
    fn last_term(&self, entries: f64, trace: f64) -> Option<f64> {
        let mut blocks: Vec<(f64, f64)> = self.plots.iter().map(|&plots| (plots as f64, 0.0)).collect();
        for spread in self.checks.iter().map(|at| Spread::of(at)) {
            for &(block, share) in &spread.shares {
                blocks[block].1 += spread.replication * share * (1.0 - share);
            }
        }
        let count = blocks.len() as f64;
        let from_checks = blocks.iter().map(|block| block.1).sum::<f64>();
        let mut alike: Vec<((f64, f64), usize)> = Vec::new();
        for block in blocks {
            match alike.iter_mut().find(|(first, _)| *first == block) {
                Some((_, count)) => *count += 1,
                None => alike.push((block, 1)),
            }
        }
        let excess = self.total(|plots| plots as f64 - 1.0);
        let most_plots = self.replications.last()?.0 as f64;
        let cell = match alike.len() {
            1 => (NARROWEST, WIDEST),
            ..=MOST_FINELY_CUT => (WIDEST, WIDEST),
            _ => (3.0 * WIDEST, 3.0 * WIDEST),
        };
        let family = |((plots, from_checks), count)| {
            let block = BlockWithExcess {
                plots,
                from_checks,
                entries,
            };
            (count, block.grid(most_plots, excess / (entries + excess), cell), block)
        };
        let families: Vec<_> = alike.into_iter().map(family).collect();
        let least = |price: f64| {
            let family = |(blocks, grid, block): &(usize, Vec<f64>, BlockWithExcess)| AlikeBlocks {
                blocks: *blocks,
                terms: block.least_terms(grid, price),
            };
            let (least, _) = least_on_hulls(&families.iter().map(family).collect::<Vec<_>>(), excess)?;
            Some(least - price * trace)
        };
        let unpriced = least(0.0)?;
        // The limit on information adds nothing, unless some entry has more plots than there are blocks.
        if most_plots <= count {
            return Some(unpriced);
        }
        let guess = (root(entries / count, entries) * count / (trace + from_checks)).powi(2);
        Some(
            line::highest(|price| least(price).unwrap_or(0.0), (0.0, 4.0 * guess), guess, STEPS)
                .1
                .max(unpriced),
        )
    }
}

/// The most that an entry with these `plots` adds to tr D, which it does when spread as evenly as it can be.
fn most_information(plots: usize, blocks: usize) -> f64 {
    let each = plots / blocks;
    let more = plots % blocks;
    let squares = (blocks - more) as f64 * (each as f64).powi(2) + more as f64 * (each as f64 + 1.0).powi(2);
    plots as f64 - squares / plots as f64
}

/// The square root of m(v − m)²/v, which is concave in a block's share m.
fn root(share: f64, entries: f64) -> f64 {
    (share / entries).sqrt() * (entries - share)
}

/// A block. Its excess is its test plots less its share of the entries, k − m, and its information Dⱼⱼ is at most
/// that and the checks' part.
struct BlockWithExcess {
    plots: f64,
    from_checks: f64,
    entries: f64,
}

impl BlockWithExcess {
    /// Cuts the range of its excess into cells, which are `narrowest` where the excess is `usual` of its plots.
    fn grid(&self, most_plots: f64, usual: f64, (narrowest, widest): (f64, f64)) -> Vec<f64> {
        let high = self.plots * (1.0 - 1.0 / most_plots);
        // With no check to link it, it has an entry that is elsewhere too.
        let low = if self.from_checks > 0.0 { 0.0 } else { high.min(0.5) };
        let centre = (usual * self.plots).clamp(low, high);
        let towards = |end: f64| {
            let next = move |&excess: &f64| {
                let information = excess + self.from_checks;
                let width = ((excess - centre).abs() / 2.0).clamp(narrowest * information, widest * information);
                let is_last = (end - excess).abs() < 1.5 * width || width <= 0.0;
                (excess != end).then(|| {
                    if is_last {
                        end
                    } else {
                        excess + width.copysign(end - excess)
                    }
                })
            };
            std::iter::successors(Some(centre), next)
        };
        let mut grid: Vec<f64> = towards(low).collect();
        grid.reverse();
        grid.extend(towards(high).skip(1));
        grid
    }

    /// Points on `grid` whose chords are nowhere above its term plus `price` for each unit of the test entries' part
    /// of its information.
    ///
    /// For any α, root²/information ≥ 2α·root − α²·information. That is concave in the excess, and so above its chord.
    fn least_terms(&self, grid: &[f64], price: f64) -> Vec<(f64, f64)> {
        let root_at = |excess: f64| root(self.plots - excess, self.entries);
        let mut terms: Vec<(f64, f64)> = grid.iter().map(|&excess| (excess, f64::INFINITY)).collect();
        for cell in 0..grid.len().max(2) - 1 {
            let ends = [cell, (cell + 1).min(grid.len() - 1)];
            let middle = (grid[ends[0]] + grid[ends[1]]) / 2.0;
            let root = root_at(middle).max(0.0);
            let alpha = (root / (middle + self.from_checks)).max(price.sqrt().min(root / self.from_checks));
            for (excess, term) in &mut terms[ends[0]..=ends[1]] {
                let information = alpha * alpha * self.from_checks + (alpha * alpha - price).max(0.0) * *excess;
                *term = term.min(2.0 * alpha * root_at(*excess) - information);
            }
        }
        terms
    }
}
