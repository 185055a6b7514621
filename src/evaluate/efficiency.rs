//! A design's criteria against the bounds that are proved for its class.

use super::{Criteria, Criterion, Curve, Threshold, pair_count, paper, sharp};
use crate::design::Size;
use crate::words::ATTAINED;
use serde::{Deserialize, Serialize};

/// The paper's figures, for a design in its class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PaperFigures {
    /// Equation (9).
    pub a_bound: f64,
    /// Equation (10).
    pub a_eff: f64,
    /// Section 8.
    pub a2_eff: f64,
    /// Equation (20), for k ≥ k*.
    pub mv_eff: Option<f64>,
    /// The smallest block size for this subdesign.
    pub k0: usize,
    /// k_α for each of the levels.
    pub thresholds: [Threshold; 3],
    /// k#.
    pub k_hash: usize,
    /// k*.
    pub k_star: usize,
    /// k⁺.
    pub k_plus: usize,
}

/// Figures against our sharper bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SharpFigures {
    /// The bound on A.
    pub a_bound: f64,
    /// That bound over A.
    pub a_eff: f64,
    /// The bound on A₁ over A₁.
    pub a1_eff: Option<f64>,
    /// The best of our bounds on MV and Theorem 2(a), over MV.
    pub mv_eff: f64,
}

/// Whichever efficiencies a design has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Efficiencies {
    /// By the paper's bounds.
    pub paper: Option<PaperFigures>,
    /// By ours.
    pub sharp: Option<SharpFigures>,
}

impl Efficiencies {
    /// For a connected design of `size`.
    pub fn of(criteria: &Criteria, size: &Size, curve: &Curve) -> Self {
        let against = |bound: f64, criterion| bound / criteria.value(criterion);
        let paper = paper_class(size).zip(curve.thresholds()).map(|((class, k), thresholds)| {
            let k_star = class.k_star(curve.largest_degree);
            PaperFigures {
                a_bound: class.a_bound(k as f64),
                a_eff: against(class.a_bound(k as f64), Criterion::A),
                a2_eff: against(class.a2_bound(k as f64), Criterion::A2),
                mv_eff: (class.blocks >= 3 && k >= k_star).then(|| against(class.mv_bound(), Criterion::Mv)),
                k0: curve.k0(),
                thresholds,
                k_hash: class.k_hash(),
                k_star,
                k_plus: class.k_plus(),
            }
        });
        let sharp = sharp::a_bound(size).zip(Criterion::Mv.bound(size)).map(|(a_bound, mv_bound)| SharpFigures {
            a_bound,
            a_eff: against(a_bound, Criterion::A),
            a1_eff: sharp::a1_bound(size).map(|bound| against(bound, Criterion::A1)),
            mv_eff: against(mv_bound, Criterion::Mv),
        });
        Self { paper, sharp }
    }

    /// The efficiency under `criterion` against the tightest bound.
    pub fn best(&self, criterion: Criterion) -> Option<f64> {
        let (paper, sharp) = (self.paper.as_ref(), self.sharp.as_ref());
        let figures = match criterion {
            Criterion::A => [paper.map(|p| p.a_eff), sharp.map(|s| s.a_eff)],
            Criterion::Mv => [paper.and_then(|p| p.mv_eff), sharp.map(|s| s.mv_eff)],
            Criterion::A1 => [None, sharp.and_then(|s| s.a1_eff)],
            Criterion::A2 => [paper.map(|p| p.a2_eff), None],
        };
        figures.into_iter().flatten().reduce(f64::max)
    }

    /// Whether a bound is attained, which proves the design optimal among all of its size.
    pub fn attains(&self, criterion: Criterion) -> bool {
        self.best(criterion).is_some_and(|efficiency| efficiency >= 1.0 - ATTAINED)
    }
}

/// The paper's class and block size, if `size` is in it.
fn paper_class(size: &Size) -> Option<(paper::Class, usize)> {
    let class = paper::Class { twice: size.twice, blocks: size.blocks() };
    let within = size.checks == 0 && class.blocks > 1 && class.has_bound() && size.entries() > size.twice;
    size.block_size().filter(|_| within).map(|block_size| (class, block_size))
}

impl Criterion {
    /// The tightest lower bound that is proved for every connected design of `size`.
    pub fn bound(self, size: &Size) -> Option<f64> {
        let paper = paper_class(size);
        let bounds = match self {
            Self::A => [sharp::a_bound(size), paper.map(|(class, k)| class.a_bound(k as f64)), None],
            Self::A1 => [sharp::a1_bound(size), None, None],
            Self::A2 => [paper.map(|(class, k)| class.a2_bound(k as f64)), None, None],
            // A maximum is at least a mean.
            Self::Mv => [
                Self::A.bound(size).map(|bound| bound / pair_count(size.entries())),
                Self::A1.bound(size).map(|bound| bound / pair_count(size.entries() - size.twice)),
                paper.filter(|(class, k)| class.blocks >= 3 && *k >= class.k_hash()).map(|(class, _)| class.mv_bound()),
            ],
        };
        bounds.into_iter().flatten().reduce(f64::max)
    }
}
