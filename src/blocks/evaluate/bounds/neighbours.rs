//! The neighbour bound, which tests each block against its neighbours as well as itself.
//!
//! With γ = 2c and gᵢ = dᵢ + γ, a block's pull is s = Σ 1/gᵢ over the blocks where its plots' twins lie. What a block
//! adds depends on its pull. The pulls add up to Σ dᵢ/gᵢ, and a price on that makes the sum separable again.

use super::degrees::Sum;
use super::line::{self, Tangent};

/// Past this mean degree the neighbours add less than 0.02%, and past this many terms they take too long.
const MOST_DEGREE: f64 = 100.0;
const MOST_TERMS: usize = 5_000;
/// The steps of the search for the price, and the fewer that a size with this many terms gets.
const STEPS: usize = 20;
const FEWER_STEPS: (usize, usize) = (8, 2_000);
/// The most work for whole degrees. It is low, as the chart needs about a hundred bounds.
const MOST_WORK: u64 = 200_000;
/// How near to its least value a term is bounded, as a share of an average term.
const TOLERANCE: f64 = 1e-6;
/// The least energy that a test vector is taken to have, which keeps a tangent finite beside the pole.
const LEAST_ENERGY: f64 = 1e-4;

/// One block, with its share x of the entries and its degree d.
struct BlockWithDegree<'a> {
    sum: &'a Sum,
    share: f64,
    degree: f64,
}

impl BlockWithDegree<'_> {
    /// The pull that a block has on average if all are like this one.
    fn even_pull(&self) -> f64 {
        self.degree / (self.degree + 2.0 * self.sum.checks)
    }

    /// A line in the pull that is nowhere above the block's term, and touches the best such bound at `pull`.
    ///
    /// It is 2nx(2qᵀz − zᵀ2Dz) for q = eⱼ − π and z = α(eⱼ + t Σ eᵢ/gᵢ), with both products bounded. Any α ≥ 0 and any
    /// t from 0 to 1 would do.
    fn tangent(&self, pull: f64) -> Tangent {
        let Sum {
            blocks, entries, loss, ..
        } = *self.sum;
        let gamma = 2.0 * self.sum.checks;
        let grounding = gamma / blocks;
        let reach = (self.sum.largest_block() + loss * gamma) / entries;
        // qᵀz ≥ α(y − tρ), and zᵀ2Dz ≤ α²(p − 2qt + rt²).
        let y = 1.0 - self.share / entries;
        let rho = reach * pull - loss * self.degree / entries;
        let p = self.degree + gamma - grounding;
        let q = pull * (1.0 + grounding);
        let r = pull * (1.0 - grounding * pull);
        let rise = q * y - p * rho;
        let run = r * y - q * rho;
        let t = match rise {
            ..=0.0 => 0.0,
            _ if rise < run => rise / run,
            _ => 1.0,
        };
        let product = y - t * rho;
        let energy = p - 2.0 * q * t + r * t * t;
        let alpha = product.max(0.0) / energy.max(LEAST_ENERGY);
        let weight = 2.0 * entries * self.share * alpha;
        Tangent {
            place: pull,
            value: weight * (2.0 * product - alpha * energy),
            slope: weight * t * (alpha * (2.0 - t + 2.0 * grounding * (1.0 + t * pull)) - 2.0 * reach),
        }
    }

    /// A lower bound on its term less `price` for each unit of pull above the even one, whatever its pull.
    fn least_term(&self, price: f64, tolerance: f64) -> f64 {
        let even = self.even_pull();
        let gamma = 2.0 * self.sum.checks;
        let priced = |pull: f64| {
            let Tangent { place, value, slope } = self.tangent(pull);
            Tangent {
                place,
                value: value - price * (pull - even),
                slope: slope - price,
            }
        };
        let pulls = (
            self.degree / (self.sum.largest_block() + gamma),
            self.degree / (1.0 + gamma),
        );
        // The slope depends mostly on d − s, so the least term has about the d − s of an average block.
        line::floor(priced, pulls, even + self.degree - self.sum.mean_degree(), tolerance)
    }
}

/// The bound, unless it would add little and cost much.
pub fn bound(sum: &Sum) -> Option<f64> {
    let mean = sum.mean_degree();
    if sum.blocks < 3.0 || mean == 0.0 || mean > MOST_DEGREE || sum.term_count() > MOST_TERMS {
        return None;
    }
    let at_even_pull = |degree: f64| {
        let block = BlockWithDegree {
            sum,
            share: sum.entries / sum.blocks + sum.loss * (mean - degree),
            degree,
        };
        block.tangent(block.even_pull())
    };
    // If all blocks are alike, this slope is the best price. A design that attains the bound needs it exactly.
    let Tangent {
        value: usual,
        slope: guess,
        ..
    } = at_even_pull(mean);
    let slopes = [
        guess,
        at_even_pull(mean.floor().max(1.0)).slope,
        at_even_pull(mean.ceil()).slope,
    ];
    let prices = (
        2.0 * slopes.into_iter().fold(0.0, f64::min),
        2.0 * slopes.into_iter().fold(0.0, f64::max),
    );
    let term =
        |price: f64| move |share, degree| BlockWithDegree { sum, share, degree }.least_term(price, TOLERANCE * usual);
    let steps = if sum.term_count() > FEWER_STEPS.1 {
        FEWER_STEPS.0
    } else {
        STEPS
    };
    let (price, _) = line::highest(
        |price| sum.roughly_least(term(price)).unwrap_or(0.0),
        prices,
        guess,
        steps,
    );
    sum.least(term(price), MOST_WORK)
}
