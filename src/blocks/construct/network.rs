//! The criteria of a subdesign straight from its graph, without naming an entry or laying out a plot.
//!
//! With L the Laplacian and c checks, G is the inverse of D = L/2 + c(I − J/b) on contrasts. Cost: O(b³) once, then
//! O(b²) a sum of variances.

use crate::blocks::design::Subdesign;
use crate::blocks::evaluate::Criterion;
use crate::numeric::symmetric::{Symmetric, dot};

/// Variances this close are equal.
const ROUNDING: f64 = 1e-12;

/// A subdesign that is connected, by itself or through the checks, with its G.
#[derive(Clone, Debug)]
pub struct Network {
    /// The graph.
    pub subdesign: Subdesign,
    /// Its degrees.
    pub degrees: Vec<usize>,
    /// Checks in every block.
    pub checks: usize,
    /// G, give or take a multiple of J, which no contrast sees.
    pub inverse: Symmetric,
}

impl Network {
    /// Inverts D + (c + 1)J/b.
    pub fn new(subdesign: Subdesign, checks: usize) -> Self {
        let blocks = subdesign.blocks;
        let degrees = subdesign.degrees();
        let mut information = Symmetric::filled(blocks, 1.0 / blocks as f64);
        (0..blocks).for_each(|block| information.add(block, block, checks as f64 + degrees[block] as f64 / 2.0));
        for &(a, b) in subdesign.pairs.iter() {
            information.add(a, b, if a == b { -1.0 } else { -0.5 });
        }
        Self {
            subdesign,
            degrees,
            checks,
            inverse: information.inverse(),
        }
    }

    /// (e_a − e_b)ᵀG(e_a − e_b): the variance between two treatments of the dual.
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        self.inverse.at(a, a) + self.inverse.at(b, b) - 2.0 * self.inverse.at(a, b)
    }

    /// The distance between every two blocks.
    #[cfg(test)]
    pub fn distances(&self) -> impl Iterator<Item = f64> {
        super::all_pairs(self.subdesign.blocks).map(|(a, b)| self.distance(a, b))
    }

    /// Whether blocks with these `plots` for test entries can hold it.
    pub fn fits(&self, plots: &[usize]) -> bool {
        self.degrees.iter().zip(plots).all(|(degree, plots)| degree <= plots)
    }

    /// The criterion of the full design, in blocks with these `plots` for test entries.
    pub fn value(&self, plots: &[usize], criterion: Criterion) -> f64 {
        let singles: Vec<usize> = plots
            .iter()
            .zip(&self.degrees)
            .map(|(plots, degree)| plots - degree)
            .collect();
        match criterion {
            Criterion::A => self.sum(&singles, true),
            Criterion::A1 => self.sum(&singles, false),
            Criterion::A2 => self.sum(&singles, true) - self.sum(&vec![0; plots.len()], true),
            Criterion::Mv => self.largest(&singles),
        }
    }

    /// The sum of the variances among these singles and, if asked, the twice-replicated entries.
    fn sum(&self, singles: &[usize], with_twice: bool) -> f64 {
        let (pairs, share) = if with_twice {
            (&self.subdesign.pairs[..], 0.5)
        } else {
            (&[][..], 0.0)
        };
        let mass: Vec<f64> = singles
            .iter()
            .zip(&self.degrees)
            .map(|(&s, &d)| s as f64 + share * d as f64)
            .collect();
        let count: f64 = mass.iter().sum();
        let along: f64 = pairs.iter().map(|&(a, b)| self.distance(a, b)).sum();
        (count - 1.0) * (count - pairs.len() as f64 / 2.0)
            + count * (dot(&mass, &self.inverse.diagonal()) - along / 4.0)
            - self.inverse.form(&mass)
    }

    /// The largest variance.
    fn largest(&self, singles: &[usize]) -> f64 {
        let with_singles = || (0..singles.len()).filter(|&block| singles[block] > 0);
        let mut largest: f64 = if singles.iter().any(|&count| count > 1) {
            2.0
        } else {
            0.0
        };
        for a in with_singles() {
            largest = with_singles()
                .filter(|&b| b > a)
                .map(|b| 2.0 + self.distance(a, b))
                .fold(largest, f64::max);
        }
        // The form is convex, so an entry that lies between two blocks is never further from another than both are.
        if with_singles().count() == singles.len() {
            return largest;
        }
        // Two entries in the same two blocks differ with variance 1, and are alike to every other.
        let mut pairs = self.subdesign.pairs.clone();
        pairs.sort_unstable();
        pairs.dedup();
        largest = largest.max(1.0);
        let quarters: Vec<f64> = pairs.iter().map(|&(a, b)| self.distance(a, b) / 4.0).collect();
        let least_quarter = quarters.iter().copied().fold(f64::INFINITY, f64::min);
        for (entry, &(a, b)) in pairs.iter().enumerate() {
            let to_block = |block| (self.distance(a, block) + self.distance(b, block)) / 2.0 - quarters[entry];
            let away: Vec<f64> = (0..singles.len()).map(to_block).collect();
            largest = with_singles().map(|block| 1.5 + away[block]).fold(largest, f64::max);
            if away.iter().any(|away| 1.0 + away - least_quarter > largest + ROUNDING) {
                let earlier = pairs[..entry].iter().zip(&quarters);
                largest = earlier
                    .map(|(&(c, d), own)| 1.0 + (away[c] + away[d]) / 2.0 - own)
                    .fold(largest, f64::max);
            }
        }
        largest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Size;
    use crate::blocks::evaluate::{evaluate, reference::assert_close};
    use crate::numeric::random::Random;

    #[test]
    fn every_criterion_agrees_with_the_evaluation_of_the_full_design() {
        let mut random = Random::new(11);
        for _ in 0..500 {
            let blocks = 2 + random.below(6);
            let checks = random.below(3);
            let mut pairs: Vec<_> = (1..blocks).map(|block| (random.below(block), block)).collect();
            pairs.extend((0..1 + random.below(8)).map(|_| (random.below(blocks), random.below(blocks))));
            let network = Network::new(Subdesign { blocks, pairs }, checks);
            let spare = 1 + random.below(4);
            let block_sizes = network
                .degrees
                .iter()
                .map(|degree| degree + checks + random.below(spare))
                .collect();
            let size = Size {
                twice: network.subdesign.pairs.len(),
                block_sizes,
                checks,
            };
            let criteria = evaluate(&network.subdesign.filled_to(&size).unwrap()).criteria.unwrap();
            for criterion in [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2] {
                assert_close(network.value(&size.test_plots(), criterion), criteria.value(criterion));
            }
        }
    }
}
