//! Whether a design is optimal. The editor, the Library and the lessons all ask here.
//!
//! There are two proofs: the design attains a lower bound, or a complete enumeration finds none better.

use super::catalogue::{self, Enumerated};
use crate::blocks::design::{Design, Size};
use crate::blocks::evaluate::bounds::Proof;
use crate::blocks::evaluate::terms::what_is_missing;
use crate::blocks::evaluate::{Criterion, Evaluation, LOOSE};
use crate::words::{ATTAINED, is_attained};
use serde::{Deserialize, Serialize};

/// The optima among the designs of a size that have no entry twice in a block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proved {
    /// The size.
    pub size: Size,
    /// The least A.
    pub a: Option<Enumerated>,
    /// The least MV.
    pub mv: Option<Enumerated>,
    /// MV_min of equation (21), for a size without checks. The equation holds for k ≥ k⁺.
    mv_min: Option<f64>,
}

impl Proved {
    /// Whether the designs of `size` may be few enough to list.
    pub fn is_within_reach(size: &Size) -> bool {
        catalogue::reach(size.blocks()).is_some_and(|most| size.twice <= most)
    }

    /// What the catalogue knows at once.
    pub fn from_catalogue(size: Size) -> Self {
        let entry = catalogue::entry(size.twice, size.blocks()).filter(|_| size.checks == 0);
        Self {
            size,
            a: None,
            mv: None,
            mv_min: entry.map(|entry| entry.mv_min),
        }
    }

    /// That, and what listing every design shows. It takes up to a few seconds.
    pub fn by_enumeration(size: Size) -> Self {
        let [a, mv] = catalogue::proofs(&size, [Criterion::A, Criterion::Mv]).map_or([None, None], |it| it.map(Some));
        Self {
            a,
            mv,
            ..Self::from_catalogue(size)
        }
    }
}

impl Enumerated {
    /// Whether a design of its class with this value of the criterion is optimal.
    pub fn is_attained_by(&self, value: f64) -> bool {
        is_attained(self.optimum / value)
    }
}

/// A lower bound that an efficiency is against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The paper's equation (9), for A.
    Equation9,
    /// Its equation (20), for MV.
    Equation20,
    /// Its equation (21), for MV.
    Equation21,
    /// The best of our own.
    Ours,
}

impl Basis {
    /// Its name, to follow "by" or "attains".
    pub fn name(self) -> &'static str {
        match self {
            Self::Equation9 => "the paper’s bound (9)",
            Self::Equation20 => "the paper’s bound (20)",
            Self::Equation21 => "the paper’s bound (21)",
            Self::Ours => "our sharper bound",
        }
    }

    /// The same, for a reader who does not have the paper's equations at hand.
    pub fn plain_name(self) -> &'static str {
        match self {
            Self::Equation9 | Self::Equation20 => "the paper’s bound",
            Self::Equation21 => "the paper’s bound for large blocks",
            Self::Ours => self.name(),
        }
    }
}

/// How a design is known to be optimal.
#[derive(Clone, Debug, PartialEq)]
pub enum Grounds {
    /// It attains this bound.
    Attains(Basis),
    /// No design of this class is better. The words follow "among".
    Enumeration(String),
}

/// Where a design stands under A or under MV.
#[derive(Clone, Debug, PartialEq)]
pub struct Standing {
    /// Its efficiency against each bound that applies, the paper's first. There is at least one.
    pub efficiencies: Vec<(Basis, f64)>,
    /// Why it is optimal, if that is proved.
    pub grounds: Option<Grounds>,
    /// Our bound on A, which settles the class that a bound holds for.
    pub proof: Proof,
}

impl Standing {
    /// Under A, and then under MV. `None` for a design with no efficiency.
    ///
    /// `proved` is ignored unless it is of the design's size. `is_binary` says whether it has no entry twice in a
    /// block.
    pub fn of(evaluation: &Evaluation, proved: Option<&Proved>, is_binary: impl Fn() -> bool) -> Option<[Self; 2]> {
        let criteria = evaluation.criteria.as_ref()?;
        let paper = evaluation.efficiencies.paper.as_ref();
        let sharp = evaluation.efficiencies.sharp.as_ref()?;
        let proved = proved.filter(|proved| evaluation.size.as_ref() == Some(&proved.size));

        let standing = |value: f64, efficiencies: &[(Basis, Option<f64>)], enumerated: Option<&Enumerated>| {
            let efficiencies: Vec<_> = efficiencies
                .iter()
                .filter_map(|&(basis, it)| Some((basis, it?)))
                .collect();
            let grounds = match efficiencies.iter().find(|(_, efficiency)| is_attained(*efficiency)) {
                Some(&(basis, _)) => Some(Grounds::Attains(basis)),
                None => enumerated
                    .filter(|best| best.is_attained_by(value) && is_binary())
                    .map(|best| Grounds::Enumeration(best.class.clone())),
            };
            Self {
                efficiencies,
                grounds,
                proof: sharp.proof,
            }
        };

        let of_a = [
            (Basis::Equation9, paper.map(|it| it.a_eff)),
            (Basis::Ours, Some(sharp.a_eff)),
        ];
        let sizes = &evaluation.block_sizes;
        let is_past_k_plus = paper.is_some_and(|it| sizes.len() >= 3 && sizes[0] >= it.k_plus);
        let mv_min = proved.and_then(|it| it.mv_min).filter(|_| is_past_k_plus);
        let by_20 = paper.and_then(|it| it.mv_eff);
        let by_21 = mv_min.map(|least| (2.0 + least) / criteria.mv.variance);
        let ours = Some(sharp.mv_eff).filter(|&ours| by_20.is_none_or(|by_20| ours > by_20 + ATTAINED));
        let of_mv = [
            (Basis::Equation20, by_20),
            (Basis::Ours, ours),
            (Basis::Equation21, by_21),
        ];
        Some([
            standing(criteria.a(), &of_a, proved.and_then(|it| it.a.as_ref())),
            standing(criteria.mv.variance, &of_mv, proved.and_then(|it| it.mv.as_ref())),
        ])
    }

    /// Its efficiency against `basis`, if that applies.
    pub fn against(&self, basis: Basis) -> Option<f64> {
        self.efficiencies
            .iter()
            .find(|(other, _)| *other == basis)
            .map(|&(_, efficiency)| efficiency)
    }

    fn claim(&self, criterion: Criterion) -> Option<String> {
        let symbol = criterion.symbol();
        Some(match self.grounds.as_ref()? {
            Grounds::Attains(basis) => {
                format!(
                    "{symbol}-optimal among {}: it attains {}.",
                    self.proof.class(),
                    basis.name()
                )
            }
            Grounds::Enumeration(class) => format!("{symbol}-optimal among {class}, by listing every one."),
        })
    }

    /// What a design's `standings` mean for it, or why it has none: a paragraph each.
    pub fn remarks(standings: Option<&[Self; 2]>, evaluation: &Evaluation, design: &Design) -> Vec<String> {
        let mut remarks = Vec::new();
        if let Some([a, mv]) = standings {
            let guarantee = || evaluation.efficiencies.sharp.as_ref().map(|sharp| sharp.guarantee());
            remarks.extend(a.claim(Criterion::A).or_else(guarantee));
            remarks.extend(mv.claim(Criterion::Mv));
        }
        if evaluation.efficiencies.has_loose_bound() {
            remarks.push(LOOSE.to_owned());
        }
        if evaluation.groups.len() > 1 {
            remarks.push("Some comparisons cannot be made at all until the blocks are linked.".to_owned());
        } else {
            remarks.extend(what_is_missing(evaluation, design));
        }
        remarks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;
    use crate::blocks::evaluate::evaluate;

    fn remarks(blocks: usize, pairs: Vec<(usize, usize)>, proved: Option<&Proved>) -> Vec<String> {
        let design = Subdesign { blocks, pairs }.filled(20).unwrap();
        let evaluation = evaluate(&design);
        let standings = Standing::of(&evaluation, proved, || design.subdesign().is_binary());
        Standing::remarks(standings.as_ref(), &evaluation, &design)
    }

    #[test]
    fn a_design_is_called_optimal_only_with_a_proof_for_its_own_size() {
        let star = || (1..9).map(|block| (0, block)).collect();
        let chain = (1..9).map(|block| (block - 1, block)).collect();
        let own = Proved::by_enumeration(Size::equal(8, 9, 20));
        let other = Proved {
            size: Size::equal(8, 9, 21),
            ..own.clone()
        };
        assert_eq!(
            remarks(9, star(), Some(&own))[0],
            "A-optimal among all designs of this size, by listing every one."
        );
        for remarks in [
            remarks(9, star(), None),
            remarks(9, star(), Some(&other)),
            remarks(9, chain, Some(&own)),
        ] {
            assert!(remarks[0].starts_with("At most"), "{remarks:?}");
        }
    }

    #[test]
    fn a_bound_that_is_attained_is_named_and_a_disconnected_design_has_no_standing() {
        let linked = remarks(4, super::super::all_pairs(4).collect(), None);
        assert_eq!(
            linked[0],
            "A-optimal among all designs of this size: it attains our sharper bound."
        );
        assert_eq!(
            linked[1],
            "MV-optimal among all designs of this size: it attains the paper’s bound (20)."
        );
        let apart = remarks(3, vec![(0, 1)], None);
        assert_eq!(
            apart,
            ["Some comparisons cannot be made at all until the blocks are linked."]
        );
    }
}
