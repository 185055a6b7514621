//! A design's criteria against the bounds that are proved for its class.

use super::bounds::{self, Proof};
use super::{Criteria, Criterion, EfficiencyCurve, Threshold, pair_count, paper};
use crate::blocks::design::{Design, Kind, Size};
use crate::words::{self, is_attained};
use serde::{Deserialize, Serialize};

/// With fewer replicated plots to a block than this, even the best design may score below [`LOW`].
const SPARSE: f64 = 4.0;
const LOW: f64 = 0.95;

/// What to say where [`Efficiencies::has_loose_bound`].
pub const LOOSE: &str = "With fewer than four replicated plots a block some bounds are loose, so a low figure may be \
    their fault, not the design’s.";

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
    /// The best bound on A that applies.
    pub a_bound: f64,
    /// Which that is.
    pub proof: Proof,
    /// That bound over A.
    pub a_eff: f64,
    /// The bound on A₁ over A₁.
    pub a1_eff: Option<f64>,
    /// The best of our bounds on MV and Theorem 2(a), over MV.
    pub mv_eff: f64,
    /// The plots of checks and replicated entries in an average block.
    links: f64,
}

impl SharpFigures {
    fn of(design: &Design, criteria: &Criteria, size: Option<&Size>) -> Option<Self> {
        let against = |bound: f64, criterion| bound / criteria.value(criterion);
        let kinds = || design.entries().iter().map(|entry| entry.kind);
        let bound = size.map_or_else(|| bounds::replication_bound(design), bounds::a_bound)?;
        let mean = || bound.value / pair_count(kinds().filter(|&kind| kind == Kind::Test).count());
        let linking = kinds()
            .zip(design.replications())
            .filter(|&(kind, plots)| kind != Kind::Filler && plots > 1);
        let informs = |plot: &crate::blocks::design::Plot| design.entries()[plot.entry].kind != Kind::Filler;
        let blocks = design
            .blocks()
            .iter()
            .filter(|block| block.plots.iter().any(informs))
            .count();
        Some(Self {
            a_bound: bound.value,
            proof: bound.proof,
            a_eff: against(bound.value, Criterion::A),
            a1_eff: size
                .and_then(|size| Criterion::A1.bound(size))
                .map(|bound| against(bound, Criterion::A1)),
            mv_eff: against(
                size.and_then(|size| Criterion::Mv.bound(size)).unwrap_or_else(mean),
                Criterion::Mv,
            ),
            links: linking.map(|(_, plots)| plots).sum::<usize>() as f64 / blocks as f64,
        })
    }

    /// What its efficiency guarantees of the average variance, as a sentence.
    pub fn guarantee(&self) -> String {
        self.guarantee_in_words("The design", "of the average variance could still")
    }

    /// The same, of a design that has just been offered.
    pub fn guarantee_of_another(&self) -> String {
        self.guarantee_in_words("That design", "more could then")
    }

    fn guarantee_in_words(&self, subject: &str, could: &str) -> String {
        let name = self.proof.name();
        if is_attained(self.a_eff) {
            return format!(
                "{subject} attains our {name} bound, and so is A-optimal among {}.",
                self.proof.class()
            );
        }
        let proviso = if self.proof.holds_checks() {
            " without moving a check"
        } else {
            ""
        };
        format!(
            "At most {} {could} be saved{proviso}, as our {name} bound proves.",
            words::most_to_gain(self.a_eff)
        )
    }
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
    /// For a connected design, with its size and curve if it has them.
    pub fn of(design: &Design, criteria: &Criteria, class: Option<(&Size, &EfficiencyCurve)>) -> Self {
        let Some((size, curve)) = class else {
            return Self {
                paper: None,
                sharp: SharpFigures::of(design, criteria, None),
            };
        };
        let against = |bound: f64, criterion| bound / criteria.value(criterion);
        let paper = paper_class(size)
            .zip(curve.thresholds())
            .map(|((class, k), thresholds)| {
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
        Self {
            paper,
            sharp: SharpFigures::of(design, criteria, Some(size)),
        }
    }

    /// Whether a low efficiency may be the bound's fault.
    pub fn has_loose_bound(&self) -> bool {
        let lowest = |sharp: &SharpFigures| self.paper.as_ref().map_or(sharp.a_eff, |paper| paper.a_eff);
        self.sharp
            .as_ref()
            .is_some_and(|sharp| sharp.links < SPARSE && lowest(sharp) < LOW)
    }

    /// The efficiency under `criterion` against the tightest bound.
    pub fn best(&self, criterion: Criterion) -> Option<f64> {
        let paper = self.paper.as_ref();
        let sharp = self.sharp.as_ref();
        let figures = match criterion {
            Criterion::A => [paper.map(|p| p.a_eff), sharp.map(|s| s.a_eff)],
            Criterion::Mv => [paper.and_then(|p| p.mv_eff), sharp.map(|s| s.mv_eff)],
            Criterion::A1 => [None, sharp.and_then(|s| s.a1_eff)],
            Criterion::A2 => [paper.map(|p| p.a2_eff), None],
        };
        figures.into_iter().flatten().reduce(f64::max)
    }

    /// Whether a bound is attained, which proves the design optimal in that bound's class.
    #[cfg(test)]
    pub fn attains(&self, criterion: Criterion) -> bool {
        self.best(criterion).is_some_and(is_attained)
    }
}

/// The paper's class and block size, if `size` is in it.
fn paper_class(size: &Size) -> Option<(paper::Class, usize)> {
    let class = paper::Class {
        twice: size.twice,
        blocks: size.blocks(),
    };
    let within = size.checks == 0 && class.blocks > 1 && class.has_bound() && size.entries() > size.twice;
    size.block_size()
        .filter(|_| within)
        .map(|block_size| (class, block_size))
}

impl Criterion {
    /// The tightest lower bound that is proved for every connected design of `size`.
    pub fn bound(self, size: &Size) -> Option<f64> {
        let paper = paper_class(size);
        let bounds = match self {
            Self::A => [
                bounds::a_bound(size).map(|it| it.value),
                paper.map(|(class, k)| class.a_bound(k as f64)),
                None,
            ],
            Self::A1 => [bounds::a1_bound(size).map(|it| it.value), None, None],
            Self::A2 => [paper.map(|(class, k)| class.a2_bound(k as f64)), None, None],
            // A maximum is at least a mean.
            Self::Mv => [
                Self::A.bound(size).map(|bound| bound / pair_count(size.entries())),
                Self::A1
                    .bound(size)
                    .map(|bound| bound / pair_count(size.entries() - size.twice)),
                paper
                    .filter(|(class, k)| class.blocks >= 3 && *k >= class.k_hash())
                    .map(|(class, _)| class.mv_bound()),
            ],
        };
        bounds.into_iter().flatten().reduce(f64::max)
    }
}
