//! Section 9.1's alternatives to a size: the same plots in more and smaller blocks, and small changes that reach a
//! construction exactly.

use super::Recipe;
use super::card::DesignCard;
use super::guideline::{BestOfRoute, GuidelineRoute, best_found, promise};
use super::nearly::{self, slack};
use crate::blocks::design::Size;
use crate::blocks::evaluate::Criterion;
use crate::limits::Limit;
use serde::{Deserialize, Serialize};

/// The routes whose members are regular, and so worth changing a trial for.
const NEAT: [GuidelineRoute; 3] = [GuidelineRoute::Linked, GuidelineRoute::Pbib, GuidelineRoute::Egd];

/// The paper goes from 20 blocks to 48.
const MOST_TIMES_THE_BLOCKS: usize = 3;

/// A small change moves u by up to one part in this many. The paper goes from 36 to 40.
const SMALL_CHANGE: usize = 8;

/// Other sizes, each with its design.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Alternatives {
    /// The same entries, as many with two plots, in more blocks.
    pub smaller_blocks: Vec<DesignCard>,
    /// A construction that needs no change, with a few more or fewer entries in two plots.
    pub neat: Vec<DesignCard>,
}

/// The alternatives to a possible `size`.
pub fn alternatives(size: &Size) -> Alternatives {
    if size.check().is_err() {
        return Alternatives::default();
    }
    // Each costs an evaluation, which takes seconds at the limit on blocks.
    let most = if size.blocks() > 150 { 2 } else { 4 };
    Alternatives {
        smaller_blocks: smaller_blocks(size, most),
        neat: neat(size, most),
    }
}

fn more_blocks(size: &Size, times: usize) -> impl Iterator<Item = usize> + use<> {
    size.blocks() + 1..=(times * size.blocks()).max(4).min(Limit::Blocks.most())
}

/// Sizes near a regular construction come first: those with equal blocks, then those that promise the most.
fn smaller_blocks(size: &Size, most: usize) -> Vec<DesignCard> {
    let mut ranked = Vec::new();
    for blocks in more_blocks(size, MOST_TIMES_THE_BLOCKS) {
        let other = Size::holding(size.entries(), size.twice, blocks, size.checks);
        if other.check().is_ok() && other.block_sizes.iter().max() < size.block_sizes.iter().max() {
            let shortlist = NEAT.into_iter().flat_map(|route| route.shortlist(&other));
            let waste = shortlist
                .map(|recipe| waste(&recipe, &other))
                .fold(f64::INFINITY, f64::min);
            if GuidelineRoute::ALL
                .into_iter()
                .any(|route| !route.shortlist(&other).is_empty())
            {
                ranked.push((waste.is_infinite() || other.block_size().is_none(), waste, other));
            }
        }
    }
    ranked.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    // The sparse designs are much alike, so one of them is enough.
    ranked.dedup_by(|a, b| a.1.is_infinite() && b.1.is_infinite());
    let card = |(.., other): (bool, f64, Size)| DesignCard::of(best_found(&other, Criterion::A)?, other);
    by_blocks(ranked.into_iter().filter_map(card).take(most).collect())
}

/// In the same blocks, the nearest construction on either side; in more blocks, those that promise the most.
fn neat(size: &Size, most: usize) -> Vec<DesignCard> {
    let gap = |recipe: &Recipe| recipe.twice().abs_diff(size.twice);
    let small = 1..=(size.twice / SMALL_CHANGE).max(slack(size.blocks()));
    let near = |blocks: usize, resized: &dyn Fn(usize) -> Size| {
        let wanted = Size::equal(size.twice, blocks, 0);
        let members = NEAT
            .into_iter()
            .flat_map(|route| route.members(&wanted))
            .filter(|r| small.contains(&gap(r)));
        let sized = members
            .map(|recipe| (resized(recipe.twice()), recipe))
            .filter(|(other, _)| holds_regular(other));
        sized
            .map(|(other, recipe)| (waste(&recipe, &other), recipe, other))
            .collect::<Vec<_>>()
    };
    let mut same_blocks = near(size.blocks(), &|twice| Size { twice, ..size.clone() });
    same_blocks.sort_by(|a, b| gap(&a.1).cmp(&gap(&b.1)).then(a.0.total_cmp(&b.0)));
    let side = |above: bool| {
        same_blocks
            .iter()
            .find(|(_, recipe, _)| (recipe.twice() > size.twice) == above)
            .cloned()
    };
    let best_with = |blocks| {
        let options = near(blocks, &|twice| {
            Size::holding(size.entries(), twice, blocks, size.checks)
        });
        options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let mut others: Vec<_> = more_blocks(size, 2).filter_map(best_with).collect();
    others.sort_by(|a, b| a.0.total_cmp(&b.0));
    let card = |(_, recipe, other): (f64, Recipe, Size)| {
        DesignCard::of(
            BestOfRoute {
                fitted: nearly::fit(recipe.build(), &other)?,
                recipe,
            },
            other,
        )
    };
    by_blocks(
        [side(false), side(true)]
            .into_iter()
            .flatten()
            .chain(others)
            .filter_map(card)
            .take(most + 1)
            .collect(),
    )
}

/// Whether `size` is possible, and each block has room for an equal share of the twice-replicated plots.
fn holds_regular(size: &Size) -> bool {
    size.check().is_ok()
        && size
            .test_plots()
            .iter()
            .all(|plots| plots * size.blocks() >= 2 * size.twice)
}

/// The estimate of tr D⁺ over the least that the size allows, which is 1 for a linked block design.
fn waste(recipe: &Recipe, size: &Size) -> f64 {
    let freedom = (size.blocks() - 1) as f64;
    promise(recipe, size) * (size.twice as f64 / freedom + size.checks as f64) / freedom
}

fn by_blocks(mut cards: Vec<DesignCard>) -> Vec<DesignCard> {
    cards.sort_by_key(|card| (card.size.blocks(), card.size.twice));
    cards
}

/// The share by which σ² must fall for a design of average variance `other` to do as well as one of `current`.
/// Negative if it does better as it is.
pub fn fall_to_pay(current: f64, other: f64) -> f64 {
    1.0 - current / other
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smaller_blocks_of_section_9_1_are_offered() {
        for (twice, (blocks, k), smaller) in [
            (100, (20, 80), (25, 64)),
            (91, (14, 105), (21, 70)),
            (190, (20, 120), (48, 50)),
            (105, (21, 80), (30, 56)),
        ] {
            let size = Size::equal(twice, blocks, k);
            let offered = alternatives(&size).smaller_blocks;
            assert!(
                offered
                    .iter()
                    .any(|card| card.size == Size::equal(twice, smaller.0, smaller.1)),
                "{twice}"
            );
            assert!(
                offered
                    .iter()
                    .all(|card| card.size.entries() == size.entries() && card.size.blocks() > blocks)
            );
        }
    }

    #[test]
    fn small_changes_reach_d_star_and_the_exact_egd_design() {
        let neat = alternatives(&Size::equal(36, 12, 90)).neat;
        let d_star = neat.iter().find(|card| card.name == "Dual of M1").unwrap();
        assert_eq!(d_star.size.block_sizes, [[68; 12].as_slice(), &[67; 4]].concat());
        let neat = alternatives(&Size::equal(83, 27, 42)).neat;
        assert_eq!(
            (neat[0].name.as_str(), &neat[0].size),
            ("EGD(3, 3, 3)", &Size::equal(81, 27, 42))
        );
    }

    #[test]
    fn tiny_and_tight_sizes_get_only_possible_alternatives() {
        for (blocks, k, checks) in [(1, 2, 0), (1, 30, 0), (2, 2, 0), (3, 2, 1), (5, 4, 0), (8, 9, 3)] {
            for twice in 0..=blocks * k / 2 {
                let found = alternatives(&Size {
                    checks,
                    ..Size::equal(twice, blocks, k)
                });
                for card in found.smaller_blocks.iter().chain(&found.neat) {
                    assert_eq!(
                        card.built.subdesign.filled_to(&card.size).unwrap().size().as_ref(),
                        Some(&card.size)
                    );
                }
            }
        }
    }
}
