//! The pairs of blocks whose singles compare worst, by which a move in a large design is judged in O(b), not O(b²).

use super::state::{SearchState, Update};

/// The pairs whose variance is above a floor.
pub struct WorstPairs {
    floor: f64,
    width: f64,
    pairs: Vec<(usize, usize, f64)>,
    /// 1 + Gⱼⱼ for a block with singles, and −∞ for any other.
    own: Vec<f64>,
    /// For each block, the energy of the pairs that it is in.
    pub heat: Vec<f64>,
}

/// ((`variance` − `floor`) / `width`)⁸, or 0 below the floor.
#[inline]
pub fn energy(variance: f64, floor: f64, width: f64) -> f64 {
    let excess = if variance > floor {
        (variance - floor) * (1.0 / width)
    } else {
        0.0
    };
    let fourth = (excess * excess) * (excess * excess);
    fourth * fourth
}

impl WorstPairs {
    /// Those above `floor`, or the `most` worst of them. A pair that is `width` above it has an energy of 1.
    pub fn of(state: &SearchState, floor: f64, width: f64, most: usize) -> Self {
        let b = state.problem.blocks();
        let g = &state.g;
        let own = |j: usize| {
            if state.singles_in(j) > 0 {
                1.0 + g[j * b + j]
            } else {
                f64::NEG_INFINITY
            }
        };
        let own: Vec<f64> = (0..b).map(own).collect();
        let mut pairs = Vec::new();
        for j in 1..b {
            let row = own
                .iter()
                .zip(&g[j * b..][..j])
                .map(|(other, between)| own[j] + other - 2.0 * between);
            pairs.extend(
                row.enumerate()
                    .filter(|it| it.1 > floor)
                    .map(|(i, variance)| (i, j, variance)),
            );
        }
        if pairs.len() > most {
            pairs.sort_by(|first, second| second.2.total_cmp(&first.2));
            pairs.truncate(most);
        }
        let mut heat = vec![0.0; b];
        for &(i, j, variance) in &pairs {
            heat[i] += energy(variance, floor, width);
            heat[j] += energy(variance, floor, width);
        }
        Self {
            floor,
            width,
            pairs,
            own,
            heat,
        }
    }

    /// The work of one [`Self::change`], with that of its update.
    pub fn cost(&self) -> u64 {
        (2 * self.pairs.len() + 8 * self.own.len()) as u64
    }

    /// About what `update` of `g` adds to the energy: exactly for these pairs, and for those that it lifts above the
    /// floor in the two blocks that it weakens most.
    pub fn change(&self, g: &[f64], update: &Update) -> f64 {
        let b = self.own.len();
        let Update { x, y, x_new, y_new } = update;
        let rise = |i: usize, j: usize| (x[i] - x[j]) * (x_new[i] - x_new[j]) + (y[i] - y[j]) * (y_new[i] - y_new[j]);
        let energy = |variance| energy(variance, self.floor, self.width);
        let watched: f64 = self
            .pairs
            .iter()
            .map(|&(i, j, was)| energy(was + rise(i, j)) - energy(was))
            .sum();
        let mut weakened = [(0, f64::NEG_INFINITY); 2];
        for j in 0..b {
            let its = (j, x[j] * x_new[j] + y[j] * y_new[j]);
            if its.1 > weakened[1].1 {
                weakened = if its.1 > weakened[0].1 {
                    [its, weakened[0]]
                } else {
                    [weakened[0], its]
                };
            }
        }
        let lifted = |(j, _): (usize, f64)| {
            let variances = (0..b).map(|i| (i, self.own[i] + self.own[j] - 2.0 * g[j * b + i]));
            variances
                .filter(|it| it.1 <= self.floor)
                .map(|(i, was)| energy(was + rise(i, j)))
                .sum::<f64>()
        };
        watched + weakened.map(lifted).iter().sum::<f64>()
    }
}
