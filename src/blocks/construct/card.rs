//! A constructed design with the figures that the Library and the guideline show for it.

use super::guideline::BestOfRoute;
use super::nearly::{self, slack};
use super::optimality::{Basis, Grounds};
use super::{Built, Proved, Recipe, RecipeError, Standing, catalogue};
use crate::blocks::design::Size;
use crate::blocks::evaluate::{Criterion, Efficiencies, EfficiencyCurve, Evaluation, evaluate};
use serde::{Deserialize, Serialize};

/// That a design is optimal, and how that is known.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    /// In what.
    pub criterion: Criterion,
    /// The class and the proof, to follow "optimal among".
    pub grounds: String,
}

/// A request for one member of a family.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CardRequest {
    /// The member.
    pub recipe: Recipe,
    /// The u to bring it to, if not its own.
    pub twice: Option<usize>,
    /// The block size, which grows if it must.
    pub block_size: usize,
    /// Checks in every block.
    pub checks: usize,
}

/// A connected design, ready to show and to open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DesignCard {
    /// A short name.
    pub name: String,
    /// Its subdesign.
    pub built: Built,
    /// Its size.
    pub size: Size,
    /// The sum of the variances, A.
    pub a: f64,
    /// Their average.
    pub mean_variance: f64,
    /// The largest of them, MV.
    pub mv: f64,
    /// Against the paper's bounds and ours.
    pub efficiencies: Efficiencies,
    /// MV_eff by (21), where MV_min is known and k ≥ k⁺.
    pub mv_eff_21: Option<f64>,
    /// A_eff at every block size.
    pub curve: Option<EfficiencyCurve>,
    /// What is proved of it.
    pub optimal: Vec<Claim>,
}

impl DesignCard {
    /// For a design that the guideline found.
    pub fn of(found: BestOfRoute, size: Size) -> Option<Self> {
        let evaluation = evaluate(&found.fitted.built.subdesign.filled_to(&size).ok()?);
        Self::evaluated(
            found.recipe.name_with(&found.fitted.changes),
            found.fitted.built,
            size,
            &evaluation,
        )
    }

    /// From the evaluation of `built` at `size`.
    pub fn evaluated(name: String, built: Built, size: Size, evaluation: &Evaluation) -> Option<Self> {
        let criteria = evaluation.criteria.as_ref()?;
        let efficiencies = evaluation.efficiencies.clone();
        let proved = Proved::from_catalogue(size.clone());
        let standings = Standing::of(evaluation, Some(&proved), || built.subdesign.is_binary());
        let mv_eff_21 = standings.as_ref().and_then(|[_, mv]| mv.against(Basis::Equation21));
        let claim = |(standing, criterion): (Standing, Criterion)| {
            let bound = match standing.grounds? {
                Grounds::Attains(Basis::Equation21) => "the bound of Theorem 2(b)".to_owned(),
                _ if criterion == Criterion::A => format!("our {} bound", standing.proof.name()),
                _ => "a lower bound".to_owned(),
            };
            Some(Claim {
                criterion,
                grounds: format!("{}: it attains {bound}", standing.proof.class()),
            })
        };
        Some(Self {
            optimal: standings
                .into_iter()
                .flatten()
                .zip([Criterion::A, Criterion::Mv])
                .filter_map(claim)
                .collect(),
            a: criteria.a(),
            mean_variance: evaluation.mean_variance()?,
            mv: criteria.mv.variance,
            curve: evaluation.curve.clone(),
            name,
            built,
            size,
            efficiencies,
            mv_eff_21,
        })
    }

    /// Adds what a complete enumeration proves, which takes up to a few seconds.
    pub fn enumerate(&mut self) {
        Self::enumerate_all(&mut [self]);
    }

    /// As [`DesignCard::enumerate`], for cards of one size.
    pub fn enumerate_all(cards: &mut [&mut Self]) {
        let criteria = [Criterion::A, Criterion::Mv];
        let Some(unsettled) = cards
            .first()
            .filter(|_| cards.iter().all(|card| card.optimal.len() < criteria.len()))
        else {
            return;
        };
        let Some(proofs) = catalogue::proofs(&unsettled.size, criteria) else {
            return;
        };
        for card in cards {
            for ((criterion, value), proof) in criteria.into_iter().zip([card.a, card.mv]).zip(&proofs) {
                let known = card.optimal.iter().any(|claim| claim.criterion == criterion);
                if !known && proof.is_attained_by(value) {
                    card.optimal.push(Claim {
                        criterion,
                        grounds: format!("{}: every one was compared", proof.class),
                    });
                }
            }
            card.optimal.sort_by_key(|claim| claim.criterion != Criterion::A);
        }
    }

    /// Whether it is proved optimal in A.
    pub fn is_a_optimal(&self) -> bool {
        self.optimal.iter().any(|claim| claim.criterion == Criterion::A)
    }

    /// Any member of any family.
    pub fn made_to_order(
        CardRequest {
            recipe,
            twice,
            block_size,
            checks,
        }: CardRequest,
    ) -> Result<Self, RecipeError> {
        recipe.check()?;
        let blocks = recipe.blocks();
        let exact = recipe.twice();
        let twice = twice.unwrap_or(exact);
        if twice.abs_diff(exact) > slack(blocks) {
            let least = exact.saturating_sub(slack(blocks));
            return Err(RecipeError::TooManyChanges {
                exact,
                least,
                most: exact + slack(blocks),
            });
        }
        let built = recipe.build();
        let needed = match twice.cmp(&exact) {
            std::cmp::Ordering::Equal => built.subdesign.smallest_block_size(),
            _ => built
                .subdesign
                .degrees()
                .into_iter()
                .fold(2 * twice / blocks + 1, usize::max),
        };
        let size = Size {
            checks,
            ..Size::equal(twice, blocks, block_size.max(needed.saturating_add(checks)))
        };
        size.check()?;
        let card = nearly::fit(built, &size).and_then(|fitted| Self::of(BestOfRoute { recipe, fitted }, size));
        let mut card = card.ok_or(RecipeError::NoRoomForChanges)?;
        card.enumerate();
        Ok(card)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn claims(card: &DesignCard) -> Vec<String> {
        card.optimal
            .iter()
            .map(|claim| format!("{} {}", claim.criterion.symbol(), claim.grounds))
            .collect()
    }

    #[test]
    fn optimal_is_said_only_with_a_proof() {
        let order = |recipe, twice| {
            DesignCard::made_to_order(CardRequest {
                recipe,
                twice,
                block_size: 20,
                checks: 0,
            })
            .unwrap()
        };
        assert_eq!(
            claims(&order(Recipe::Linked { blocks: 9, lambda: 1 }, None)),
            [
                "A all designs of this size: it attains our block bound",
                "MV all designs of this size: it attains a lower bound"
            ]
        );
        let queen_bee = order(
            Recipe::QueenBee {
                blocks: 9,
                ring: 1,
                most: 9,
            },
            None,
        );
        assert_eq!(
            claims(&queen_bee)[0],
            "A all designs of this size: every one was compared"
        );
        assert!(queen_bee.efficiencies.has_loose_bound());
        // The cycle is the best of 8 blocks, and far from the best of 12.
        assert!(
            claims(&order(
                Recipe::QueenBee {
                    blocks: 8,
                    ring: 8,
                    most: 2
                },
                None
            ))[0]
                .starts_with("A ")
        );
        assert!(
            order(
                Recipe::QueenBee {
                    blocks: 12,
                    ring: 12,
                    most: 2
                },
                None
            )
            .optimal
            .is_empty()
        );
        assert!(order(Recipe::Egd(vec![3, 3, 3]), Some(83)).optimal.is_empty());
    }

    #[test]
    fn an_order_is_met_or_refused_with_its_cause() {
        let order = |twice, block_size, checks| {
            let recipe = Recipe::Egd(vec![3, 3, 3]);
            DesignCard::made_to_order(CardRequest {
                recipe,
                twice,
                block_size,
                checks,
            })
            .map_err(|error| error.to_string())
        };
        assert_eq!(order(Some(83), 42, 0).unwrap().name, "EGD(3, 3, 3) + 2");
        assert_eq!(
            order(None, 0, 2).unwrap().size,
            Size {
                checks: 2,
                ..Size::equal(81, 27, 9)
            }
        );
        assert!(order(Some(200), 42, 0).unwrap_err().contains("from 67 to 95"));
        assert!(
            order(None, usize::MAX, usize::MAX)
                .unwrap_err()
                .contains("200,000 plots")
        );
    }
}
