//! The sums of variances (Theorem 1 and Section 8) and their maxima (equations 12 to 15).
//!
//! U is every test entry with two or more plots, and W every single. Entries that lie in the same blocks are alike,
//! so the work is over groups of them.

use super::{Contrasts, Spread};
use crate::blocks::design::{Design, Kind};
use crate::numeric::order;
use serde::{Deserialize, Serialize};

/// What a design is judged by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Criterion {
    /// The sum of the variances over all pairs of test entries.
    #[default]
    A,
    /// The largest of those variances.
    Mv,
    /// The sum over pairs of singles.
    A1,
    /// The sum over pairs with at least one single.
    A2,
}

impl Criterion {
    /// Its name in the paper.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::Mv => "MV",
            Self::A1 => "A₁",
            Self::A2 => "A₂",
        }
    }
}

/// The comparison with the largest variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorstPair {
    /// Its variance.
    pub variance: f64,
    /// The two entries.
    pub entries: (usize, usize),
}

/// The criteria of a connected design. A maximum over no pairs is `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Criteria {
    /// The sum over pairs of replicated entries.
    pub a_uu: f64,
    /// The sum over pairs of a replicated entry and a single.
    pub a_uw: f64,
    /// The sum over pairs of singles.
    pub a_ww: f64,
    /// The worst pair of replicated entries.
    pub mv_uu: Option<WorstPair>,
    /// The worst pair of a replicated entry and a single.
    pub mv_uw: Option<WorstPair>,
    /// The worst pair of singles.
    pub mv_ww: Option<WorstPair>,
    /// The worst pair of all.
    pub mv: WorstPair,
}

impl Criteria {
    /// `None` if the design has fewer than two test entries.
    pub fn of(design: &Design, contrasts: &Contrasts) -> Option<Self> {
        Self::of_groups(groups(design, contrasts), contrasts)
    }

    /// The same, given each test entry with its spread.
    pub fn of_spreads(tests: Vec<(usize, Spread)>, contrasts: &Contrasts) -> Option<Self> {
        let alone = |(entry, spread)| AlikeEntries {
            own: contrasts.own(&spread),
            spread,
            members: vec![entry],
        };
        Self::of_groups(tests.into_iter().map(alone).collect(), contrasts)
    }

    fn of_groups(mut groups: Vec<AlikeEntries>, contrasts: &Contrasts) -> Option<Self> {
        order::sort(&mut groups, |a, b| b.own.total_cmp(&a.own));
        let (singles, replicated) = groups.into_iter().partition(|group| group.spread.replication == 1.0);
        let u = Set::new(replicated, contrasts);
        let w = Set::new(singles, contrasts);
        let mv_uu = u.worst(&u, contrasts);
        let mv_uw = w.worst(&u, contrasts);
        let mv_ww = w.worst(&w, contrasts);
        let mv = [mv_uu, mv_uw, mv_ww]
            .into_iter()
            .flatten()
            .max_by(|a, b| a.variance.total_cmp(&b.variance))?;
        let a_uw = w.count * u.own + u.count * w.own - 2.0 * u.product(&w);
        Some(Self {
            a_uu: u.sum_within(),
            a_uw,
            a_ww: w.sum_within(),
            mv_uu,
            mv_uw,
            mv_ww,
            mv,
        })
    }

    /// The sum over all pairs, A.
    pub fn a(&self) -> f64 {
        self.a_uu + self.a_uw + self.a_ww
    }

    /// The value of `criterion`. Lower is better.
    pub fn value(&self, criterion: Criterion) -> f64 {
        match criterion {
            Criterion::A => self.a(),
            Criterion::Mv => self.mv.variance,
            Criterion::A1 => self.a_ww,
            Criterion::A2 => self.a_uw + self.a_ww,
        }
    }
}

/// Test entries that lie in the same blocks.
#[derive(Clone)]
struct AlikeEntries {
    spread: Spread,
    own: f64,
    members: Vec<usize>,
}

fn groups(design: &Design, contrasts: &Contrasts) -> Vec<AlikeEntries> {
    let blocks = design.blocks_of_entries();
    let mut tests: Vec<usize> = (0..blocks.len())
        .filter(|&e| design.entries()[e].kind == Kind::Test)
        .collect();
    tests.sort_by_key(|&entry| &blocks[entry]);
    let group = |members: &[usize]| {
        let spread = Spread::of(&blocks[members[0]]);
        AlikeEntries {
            own: contrasts.own(&spread),
            spread,
            members: members.to_vec(),
        }
    };
    tests.chunk_by(|&a, &b| blocks[a] == blocks[b]).map(group).collect()
}

/// U or W, with its totals.
struct Set {
    /// Those with the largest own variance come first.
    groups: Vec<AlikeEntries>,
    count: f64,
    /// Σ 1/r.
    reciprocals: f64,
    /// Σ (1/r + pᵀD⁺p).
    own: f64,
    /// Σ p.
    mass: Vec<f64>,
    /// D⁺ Σ p.
    potential: Vec<f64>,
}

impl Set {
    fn new(groups: Vec<AlikeEntries>, contrasts: &Contrasts) -> Self {
        let total =
            |term: fn(&AlikeEntries) -> f64| groups.iter().fold(0.0, |sum, c| sum + c.members.len() as f64 * term(c));
        let mut mass = vec![0.0; contrasts.inverse().nrows()];
        for group in &groups {
            for &(block, share) in group.spread.shares.iter() {
                mass[block] += group.members.len() as f64 * share;
            }
        }
        Self {
            count: total(|_| 1.0),
            reciprocals: total(|group| 1.0 / group.spread.replication),
            own: total(|group| group.own),
            potential: potential(contrasts, mass.iter().copied().enumerate()),
            mass,
            groups,
        }
    }

    fn product(&self, other: &Self) -> f64 {
        self.mass
            .iter()
            .zip(&other.potential)
            .map(|(mass, potential)| mass * potential)
            .sum()
    }

    fn sum_within(&self) -> f64 {
        if self.count < 2.0 {
            0.0
        } else {
            self.count * self.own - self.reciprocals - self.product(self)
        }
    }

    /// The worst pair with one entry from each set.
    fn worst(&self, other: &Self, contrasts: &Contrasts) -> Option<WorstPair> {
        let mut worst: Option<WorstPair> = None;
        for (index, first) in self.groups.iter().enumerate() {
            let potential = potential(contrasts, first.spread.shares.iter().copied());
            let lowest = potential.iter().copied().fold(f64::INFINITY, f64::min);
            let done = if std::ptr::eq(self, other) { index } else { 0 };
            for second in &other.groups[done..] {
                let to_beat = worst.map_or(0.0, |pair| pair.variance);
                // The groups come in falling order of `own`, so no later one can pass this ceiling either.
                if first.own + second.own - 2.0 * lowest <= to_beat {
                    break;
                }
                let product: f64 = second
                    .spread
                    .shares
                    .iter()
                    .map(|&(block, share)| share * potential[block])
                    .sum();
                let variance = first.own + second.own - 2.0 * product;
                if variance > to_beat
                    && let Some(&partner) = second.members.iter().find(|&&entry| entry != first.members[0])
                {
                    worst = Some(WorstPair {
                        variance,
                        entries: (first.members[0], partner),
                    });
                }
            }
        }
        worst
    }
}

/// D⁺ times a vector, given as (block, value) terms.
fn potential(contrasts: &Contrasts, vector: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
    let blocks = contrasts.inverse().nrows();
    let mut result = vec![0.0; blocks];
    for (block, weight) in vector {
        let column = &contrasts.inverse().as_slice()[block * blocks..][..blocks];
        result
            .iter_mut()
            .zip(column)
            .for_each(|(sum, value)| *sum += weight * value);
    }
    result
}
