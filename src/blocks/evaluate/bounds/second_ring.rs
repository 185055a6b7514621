//! The neighbour bound carried to the neighbours' neighbours, for A in a sparse design with no checks.
//!
//! A block's test vector is α at the block, β/d̃ at a neighbour, and τ/d of that one step further. A neighbour's
//! effective degree d̃ = d − (2τ − τ²)σ depends on σ, the sum of 1/d over its other neighbours. Each block then takes
//! a pull S = Σ 1/d̃ and a mass ρ from its neighbours, and gives them theirs. Three prices part the two.

use super::degrees::Sum;
use super::simplex;

/// Past this mean degree the second ring adds less than 0.1%.
const MOST_DEGREE: f64 = 10.0;
/// The steps of the search for the prices, and the most terms for which it is made.
const STEPS: usize = 40;
const MOST_TERMS: usize = 5_000;
/// The most work for whole degrees.
const MOST_WORK: u64 = 200_000;

/// A choice of test vectors and multipliers. Any gives a bound, if `mass` is positive and `reach` is from 0 to 1.
#[derive(Clone, Copy)]
struct Prices<'a> {
    sum: &'a Sum,
    /// The prices of S, of ρ and of Σ 1/d over a block's neighbours.
    pull: f64,
    mass: f64,
    plain_pull: f64,
    /// τ.
    reach: f64,
}

impl Prices<'_> {
    /// 2τ − τ².
    fn relief(&self) -> f64 {
        self.reach * (2.0 - self.reach)
    }

    /// The least of a block's own term, less the price of what it takes. β is chosen so that ρ drops out.
    fn taking(&self, share: f64, degree: f64) -> f64 {
        let y = 1.0 - share / self.sum.entries;
        let beta = self.mass / (2.0 * share);
        let pulls = [degree / self.sum.largest_block(), degree];
        let [least, most] = pulls.map(|pull| (y + beta * pull) / degree);
        // At this α the pull drops out too.
        let level = (self.pull / share + beta * beta) / (2.0 * beta);
        let alpha = level.min(most).max(least).max(0.0);
        let slope = share * beta * (2.0 * alpha - beta) - self.pull;
        share * alpha * (2.0 * y - alpha * degree) + (slope * pulls[0]).min(slope * pulls[1])
    }

    /// What a block gives along one edge is worth (`first` − `second`·σ)/d̃.
    fn worth(&self, share: f64, degree: f64) -> (f64, f64) {
        let per_entry = self.mass / self.sum.entries;
        let first = self.pull - per_entry * (share - self.reach * self.sum.loss * (degree - 1.0));
        (first, per_entry * self.reach * self.sum.largest_block())
    }

    /// The least worth of all that a block gives, whatever its neighbours' degrees.
    fn giving(&self, share: f64, degree: f64) -> f64 {
        let (first, second) = self.worth(share, degree);
        let others = degree - 1.0;
        // The mean of 1/d over the other neighbours. A leaf's neighbour is no leaf.
        let low = 1.0 / self.sum.largest_block();
        let high = if degree == 1.0 { 0.5 } else { 1.0 };
        let second = second * others;
        let relief = self.relief() * others;
        let value = |mean: f64| (first - second * mean) / (degree - relief * mean) - self.plain_pull * mean;
        // Its slope is (first·relief − second·d)/d̃² less the price, which is zero at one place at most.
        let level = (degree - ((first * relief - second * degree) / self.plain_pull).sqrt()) / relief;
        let inside = if low < level && level < high { level } else { low };
        degree * value(low).min(value(inside)).min(value(high)) + self.plain_pull
    }

    fn term(self, share: f64, degree: f64) -> f64 {
        2.0 * self.sum.entries * (self.taking(share, degree) + self.giving(share, degree))
    }
}

/// The bound on A, where it applies and may add something.
pub fn bound(sum: &Sum) -> Option<f64> {
    let degree = sum.mean_degree();
    let share = sum.entries / sum.blocks;
    if sum.checks > 0.0 || sum.blocks < 3.0 || degree > MOST_DEGREE || sum.term_count() > MOST_TERMS {
        return None;
    }
    // The search is over multiples of the prices that suit one ring in a regular design, and over τ.
    let alpha = (1.0 - 2.0 / sum.blocks) / (degree - 1.0);
    let beta = Some(alpha - 1.0 / sum.blocks).filter(|&beta| beta > 0.0)?;
    let prices = |[both, mass, plain, reach]: [f64; 4]| {
        let mut prices = Prices {
            sum,
            pull: both * both * share * beta * (2.0 * alpha - beta),
            mass: (both * mass).max(1e-3) * 2.0 * share * beta,
            plain_pull: 0.0,
            reach: reach.clamp(0.0, 1.0),
        };
        let (first, second) = prices.worth(share, degree);
        let relief = prices.relief();
        let effective = degree - relief * (1.0 - 1.0 / degree);
        prices.plain_pull = plain * (degree - 1.0) * (first * relief - second * degree) / (effective * effective);
        prices
    };
    let term = |point| {
        let prices = prices(point);
        move |share, degree| prices.term(share, degree)
    };
    let height = |point| sum.roughly_least(term(point)).unwrap_or(0.0);
    sum.least(
        term(simplex::highest(
            height,
            [1.0, 0.9, 0.8, 0.5],
            [-0.1, -0.1, -0.2, 0.3],
            STEPS,
        )),
        MOST_WORK,
    )
}
