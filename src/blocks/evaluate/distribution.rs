//! How the variances between blocks are spread, for designs with too many blocks for a heat map to show it.

use serde::{Deserialize, Serialize};

const BARS: usize = 24;

/// The variances of a heat map, summed up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    /// The least variance and the largest.
    pub range: (f64, f64),
    /// The share of the comparisons in each of some equal steps of that range.
    pub shares: Vec<f64>,
    /// The mean over all the comparisons.
    pub mean: f64,
    /// The blocks whose comparisons have the highest mean variance, with that mean. The worst is first.
    pub weakest: Vec<(usize, f64)>,
}

impl Distribution {
    /// How many of the weakest blocks are named.
    pub const WEAKEST: usize = 5;

    /// Of the `variance` between each two of `blocks`. Each comes with the number of its entries that are compared.
    pub(super) fn of(blocks: &[(usize, f64)], variance: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let pairs = || (0..blocks.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
        let between = |(first, second): (usize, usize)| variance(blocks[first].0, blocks[second].0);
        let least = pairs().map(between).reduce(f64::min)?;
        let most = pairs().map(between).reduce(f64::max)?;
        // Differences this small are rounding error.
        let step = ((most - least) / BARS as f64).max(1e-6);
        let entries: f64 = blocks.iter().map(|block| block.1).sum();
        let comparisons = blocks.iter().map(|block| block.1 * (entries - block.1)).sum::<f64>() / 2.0;
        let mut shares = vec![0.0; BARS];
        let mut mean = 0.0;
        let mut means: Vec<(usize, f64)> = blocks.iter().map(|block| (block.0, 0.0)).collect();
        for (first, second) in pairs() {
            let value = between((first, second));
            let share = blocks[first].1 * blocks[second].1 / comparisons;
            shares[(((value - least) / step) as usize).min(BARS - 1)] += share;
            mean += share * value;
            for (own, other) in [(first, second), (second, first)] {
                means[own].1 += value * blocks[other].1 / (entries - blocks[own].1);
            }
        }
        let take_weakest = || {
            let worst = (0..means.len()).max_by(|&a, &b| means[a].1.total_cmp(&means[b].1))?;
            Some(means.remove(worst))
        };
        Some(Self {
            range: (least, most),
            shares,
            mean,
            weakest: std::iter::from_fn(take_weakest).take(Self::WEAKEST).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::blocks::design::Subdesign;
    use crate::blocks::evaluate::Inspected;

    #[test]
    fn the_end_of_a_chain_is_weakest_and_each_comparison_counts_once() {
        let chain = Subdesign {
            blocks: 3,
            pairs: vec![(0, 1), (1, 2)],
        };
        let map = Inspected::of(&chain.filled(4).unwrap()).heat_map.unwrap();
        let found = map.distribution.unwrap();
        // The blocks have 3, 2 and 3 singles. That makes 12 comparisons of variance 4, and 9 of variance 6.
        let close = |a: f64, b: f64| (a - b).abs() < 1e-9;
        assert!(close(found.range.0, 4.0) && close(found.range.1, 6.0) && close(found.mean, 102.0 / 21.0));
        assert!(close(found.shares[0], 12.0 / 21.0) && close(found.shares[23], 9.0 / 21.0));
        assert!(close(found.weakest[0].1, 26.0 / 5.0) && found.weakest[2].0 == 1);
    }
}
