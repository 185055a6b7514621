//! What each route of the guideline gives for a size, ready to show.

use super::guideline::{self, GuidelineRoute};
use super::{DesignCard, NoDesign};
use crate::blocks::design::{Size, SizeError};
use crate::blocks::evaluate::{Criterion, Evaluation, pair_count};
use serde::{Deserialize, Serialize};

/// One route's answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RouteOutcome {
    /// The route's heading.
    pub title: String,
    /// Its design, or the reason for none.
    pub design: Result<DesignCard, NoDesign>,
}

/// What the guideline says about a size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    /// The routes, in the paper's order.
    pub routes: Vec<RouteOutcome>,
    /// The one with the best design.
    pub best: Option<usize>,
}

impl Advice {
    /// Follows each route. `criterion` decides between designs.
    pub fn of(size: &Size, criterion: Criterion) -> Result<Self, SizeError> {
        size.check()?;
        let found = GuidelineRoute::ALL.map(|route| route.follow(size, criterion));
        let winner = guideline::least(found.iter().flatten().cloned().collect(), size, criterion);
        let best = winner.and_then(|winner| {
            found
                .iter()
                .position(|found| found.as_ref().is_ok_and(|found| found.recipe == winner.recipe))
        });
        let mut cards = found.map(|found| DesignCard::of(found?, size.clone()).ok_or(NoDesign::NoFigures));
        DesignCard::enumerate_all(&mut cards.iter_mut().flatten().collect::<Vec<_>>());
        let outcome = |(route, design): (GuidelineRoute, _)| RouteOutcome {
            title: route.title().to_owned(),
            design,
        };
        Ok(Self {
            routes: GuidelineRoute::ALL.into_iter().zip(cards).map(outcome).collect(),
            best,
        })
    }

    /// The average variance that other sizes are compared with, and whose it is: the lower of the best construction's
    /// and the `open` design's, if that has this `size`; or else what is known without a design.
    pub fn yardstick(&self, size: &Size, open: Option<&Evaluation>) -> (f64, &'static str) {
        let best = self.best.and_then(|best| self.routes[best].design.as_ref().ok());
        let open = open.filter(|open| open.size.as_ref() == Some(size));
        let designs = [
            best.map(|card| (card.mean_variance, "the best construction above")),
            open.and_then(|open| Some((open.mean_variance()?, "the design that you have open"))),
        ];
        if let Some(lowest) = designs.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0)) {
            return lowest;
        }
        match Criterion::A.bound(size) {
            Some(bound) => (bound / pair_count(size.entries()), "the lower bound for your size"),
            // With one block, every difference is estimated directly.
            None => (2.0 - size.twice as f64 / size.entries() as f64, "a single block"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::evaluate::evaluate;

    #[test]
    fn other_sizes_are_compared_with_the_best_that_is_known_of_this_one() {
        let size = Size::equal(15, 6, 10);
        let advice = Advice::of(&size, Criterion::A).unwrap();
        let card = advice.routes[advice.best.unwrap()].design.as_ref().unwrap();
        assert_eq!(
            advice.yardstick(&size, None),
            (card.mean_variance, "the best construction above")
        );

        let nothing = Advice {
            routes: Vec::new(),
            best: None,
        };
        let open = |block_size| evaluate(&card.built.subdesign.filled(block_size).unwrap());
        assert_eq!(
            nothing.yardstick(&size, Some(&open(10))).1,
            "the design that you have open"
        );
        assert_eq!(
            nothing.yardstick(&size, Some(&open(11))).1,
            "the lower bound for your size"
        );
        assert_eq!(nothing.yardstick(&Size::equal(2, 1, 6), None), (1.5, "a single block"));
    }
}
