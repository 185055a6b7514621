//! The guideline of Section 9.2: which constructions come near a size, and the best design that they give.
//!
//! Members are screened by formula, and only the most promising few of each route are built, so that the search can
//! afford to ask on every run.

use super::nearly::{self, Fitted, slack};
use super::network::Network;
use super::{Built, NoDesign, Recipe, catalogue, e_optimal, egd, linked, pbib, queen_bee};
use crate::blocks::design::Size;
use crate::blocks::evaluate::Criterion;

/// A design must be better by this share to displace one from an earlier route.
const TIE: f64 = 1e-10;

/// One step of the guideline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuidelineRoute {
    /// (i).
    Linked,
    /// (ii).
    Catalogue,
    /// (iii).
    Pbib,
    /// (iv).
    Egd,
    /// The designs of Appendix 1.
    Appendix,
}

/// The best that a route gives for a size.
#[derive(Clone, Debug)]
pub struct BestOfRoute {
    /// What it started from.
    pub recipe: Recipe,
    /// What that became.
    pub fitted: Fitted,
}

impl GuidelineRoute {
    /// In the paper's order.
    pub const ALL: [Self; 5] = [Self::Linked, Self::Catalogue, Self::Pbib, Self::Egd, Self::Appendix];

    /// Its heading.
    pub fn title(self) -> &'static str {
        match self {
            Self::Linked => "(i) Linked block designs",
            Self::Catalogue => "(ii) The catalogue of small designs",
            Self::Pbib => "(iii) Partially balanced (PBIB) designs",
            Self::Egd => "(iv) Extended group divisible (EGD) designs",
            Self::Appendix => "Cycle, queen-bee and E-optimal designs",
        }
    }

    /// Its members with the right number of blocks, among them those with the nearest u on either side.
    pub fn members(self, size: &Size) -> Vec<Recipe> {
        let twice = size.twice;
        let blocks = size.blocks();
        match self {
            _ if blocks < 2 => Vec::new(),
            Self::Linked => linked::near(twice, blocks, size.checks > 0),
            Self::Catalogue => {
                let nearest = catalogue::reach(blocks).map(|most| twice.clamp(blocks - 1, most));
                let both = |twice| [false, true].map(|for_mv| Recipe::Catalogue { twice, blocks, for_mv });
                nearest.into_iter().flat_map(both).collect()
            }
            Self::Pbib => pbib::near(twice, blocks),
            Self::Egd => egd::all(blocks),
            Self::Appendix => {
                let mut plots = size.test_plots();
                let typical = *plots.select_nth_unstable(blocks / 2).1;
                queen_bee::all(blocks, typical)
                    .into_iter()
                    .chain(e_optimal::with(blocks))
                    .collect()
            }
        }
    }

    /// The members that are worth building: the most promising few, and the best that needs no change.
    pub fn shortlist(self, size: &Size) -> Vec<Recipe> {
        let near = |recipe: &Recipe| recipe.twice().abs_diff(size.twice) <= slack(size.blocks());
        let mut ranked: Vec<(f64, Recipe)> = self
            .members(size)
            .into_iter()
            .filter(near)
            .map(|recipe| (promise(&recipe, size), recipe))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let affordable = match size.blocks() {
            0..=12 => 5,
            13..=32 => 2,
            _ => 1,
        };
        let exact = ranked.iter().position(|(_, recipe)| recipe.twice() == size.twice);
        let chosen = ranked
            .into_iter()
            .enumerate()
            .filter(|&(rank, _)| rank < affordable || Some(rank) == exact);
        let mut shortlist: Vec<Recipe> = chosen.map(|(_, (_, recipe))| recipe).collect();
        // Of two that turn out alike, the one with fewer changes is the plainer account.
        shortlist.sort_by_key(|recipe| recipe.twice().abs_diff(size.twice));
        shortlist
    }

    fn designs(self, size: &Size) -> impl Iterator<Item = BestOfRoute> {
        let fit = |recipe: Recipe| {
            Some(BestOfRoute {
                fitted: nearly::fit(recipe.build(), size)?,
                recipe,
            })
        };
        self.shortlist(size).into_iter().filter_map(fit)
    }

    /// Its best design for a possible `size`, or why it has none.
    pub fn follow(self, size: &Size, criterion: Criterion) -> Result<BestOfRoute, NoDesign> {
        least(self.designs(size).collect(), size, criterion).ok_or_else(|| self.why_not(size))
    }

    fn why_not(self, size: &Size) -> NoDesign {
        let blocks = size.blocks();
        let gap = |recipe: &Recipe| recipe.twice().abs_diff(size.twice);
        match (self, self.members(size).into_iter().min_by_key(gap)) {
            _ if blocks < 2 => NoDesign::OneBlock,
            (_, Some(nearest)) if gap(&nearest) <= slack(blocks) => NoDesign::NoRoom {
                nearest: nearest.name(),
            },
            (Self::Catalogue, _) => NoDesign::NotCatalogued { blocks },
            (_, Some(nearest)) => NoDesign::TooFar {
                blocks,
                nearest: nearest.name(),
                twice: nearest.twice(),
                gap: gap(&nearest),
                slack: slack(blocks),
            },
            (Self::Egd, None) => NoDesign::Prime { blocks },
            (_, None) => NoDesign::NoScheme { blocks },
        }
    }
}

/// An estimate of tr D⁺ once the member is brought to `size`, which is nearly all that A depends on. Lower is better.
///
/// The changes move every eigenvalue by their mean; their scatter about it adds a term of the second order.
pub fn promise(recipe: &Recipe, size: &Size) -> f64 {
    let Some(spectrum) = recipe.spectrum() else { return 0.0 };
    let freedom = (size.blocks() - 1) as f64;
    let checks = size.checks as f64;
    let changes = size.twice as f64 - recipe.twice() as f64;
    let mean = size.twice as f64 / freedom + checks;
    let moved = |value: f64| (value / 2.0 + changes / freedom + checks).max(mean / 100.0);
    let scatter = changes.abs() * (1.0 - changes.abs() / freedom).max(0.0) / (mean * mean * mean);
    spectrum
        .iter()
        .map(|&(value, times)| times as f64 / moved(value))
        .sum::<f64>()
        + scatter
}

/// The design with the least value: of several, the first that needed no change, or else the first.
pub fn least(mut designs: Vec<BestOfRoute>, size: &Size, criterion: Criterion) -> Option<BestOfRoute> {
    designs.sort_by_key(|found| !found.fitted.changes.is_empty());
    if designs.len() < 2 {
        return designs.pop();
    }
    let plots = size.test_plots();
    let scored = designs.into_iter().map(|mut found| {
        let Fitted { built, network, .. } = &mut found.fitted;
        let network = network.get_or_insert_with(|| Network::new(built.subdesign.clone(), size.checks));
        (network.value(&plots, criterion), found)
    });
    scored
        .reduce(|best, next| if next.0 < best.0 * (1.0 - TIE) { next } else { best })
        .map(|(_, found)| found)
}

/// The best of all the routes' designs for `size`.
pub fn best_found(size: &Size, criterion: Criterion) -> Option<BestOfRoute> {
    size.check().ok()?;
    least(
        GuidelineRoute::ALL
            .into_iter()
            .flat_map(|route| route.designs(size))
            .collect(),
        size,
        criterion,
    )
}

/// The guideline's best subdesign for `size`, or `None` where nothing applies.
///
/// It is binary, has exactly u entries, fits the blocks, and links them (through the checks, if there are any).
pub fn best(size: &Size, criterion: Criterion) -> Option<Built> {
    best_found(size, criterion).map(|found| found.fitted.built)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::evaluate::evaluate;
    use crate::numeric::random::Random;

    #[test]
    fn whatever_it_gives_has_the_size_and_is_connected() {
        let mut random = Random::new(14);
        let mut answered = 0;
        for _ in 0..1_500 {
            let blocks = 1 + random.below(20);
            let checks = random.below(5).saturating_sub(2);
            let plots = 1 + random.below(12);
            let spread = 1 + random.below(3) * random.below(4);
            let block_sizes: Vec<usize> = (0..blocks).map(|_| checks + plots + random.below(spread)).collect();
            let most = (block_sizes.iter().sum::<usize>() - blocks * checks) / 2;
            let size = Size {
                twice: random.below(most + 3).min(most),
                block_sizes,
                checks,
            };
            let criterion = [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2][random.below(4)];
            let Some(built) = best(&size, criterion) else { continue };
            let evaluation = evaluate(&built.subdesign.filled_to(&size).unwrap());
            assert!(
                evaluation.is_connected() && built.subdesign.pairs.iter().all(|(a, b)| a < b),
                "{size:?}"
            );
            assert_eq!(evaluation.size.as_ref(), Some(&size), "{}", built.how);
            answered += 1;
        }
        assert!(answered > 900, "only {answered} sizes had an answer");
    }

    #[test]
    fn it_follows_the_illustration_of_section_9_2() {
        let size = Size::equal(83, 27, 42);
        let [linked, catalogue, pbib, egd, _] = GuidelineRoute::ALL.map(|route| route.follow(&size, Criterion::A));
        assert_eq!(
            linked.unwrap_err().to_string(),
            "With 27 blocks the nearest, Linked block (λ = 1), has u = 351. That is 268 entries from yours, and at \
             most 14 are added or deleted."
        );
        assert!(catalogue.is_err() && pbib.is_err());
        let found = egd.unwrap();
        assert_eq!(
            (found.recipe, found.fitted.changes.len()),
            (Recipe::Egd(vec![3, 3, 3]), 2)
        );
        assert_eq!(best(&size, Criterion::A), Some(found.fitted.built));
        assert_eq!(best(&Size::equal(100, 23, 40), Criterion::A), None);
    }
}
