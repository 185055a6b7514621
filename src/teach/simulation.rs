//! Grows a design on simulated fields, and estimates one difference from each harvest.

use crate::blocks::design::Design;
use crate::blocks::evaluate::{Contrasts, Spread};
use crate::numeric::random::Random;

/// One harvest's estimates of the difference.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DifferenceEstimates {
    /// By least squares, with an effect for each block.
    pub adjusted: f64,
    /// The difference of the two entries' means, ignoring blocks.
    pub raw: f64,
}

/// Two entries of a connected design without fillers. The plots' errors are normal with variance 1.
#[derive(Clone, Debug)]
pub struct Simulation {
    contrasts: Contrasts,
    blocks_of_entries: Vec<Vec<usize>>,
    entries: [usize; 2],
}

impl Simulation {
    /// The first entry truly yields this much more than the second.
    pub const DIFFERENCE: f64 = 2.0;

    /// `None` if the design is disconnected.
    pub fn new(design: &Design, entries: [usize; 2]) -> Option<Self> {
        Some(Self {
            contrasts: Contrasts::of(design)?,
            blocks_of_entries: design.blocks_of_entries(),
            entries,
        })
    }

    fn spreads(&self) -> [Spread; 2] {
        self.entries.map(|entry| Spread::of(&self.blocks_of_entries[entry]))
    }

    /// The variance that theory gives the adjusted estimate.
    pub fn adjusted_variance(&self) -> f64 {
        let [first, second] = self.spreads();
        self.contrasts.variance(&first, &second)
    }

    /// The variance of the raw estimate, over fields whose block effects have this standard deviation.
    pub fn raw_variance(&self, block_spread: f64) -> f64 {
        let mut gap = vec![0.0; self.contrasts.inverse().nrows()];
        let mut own = 0.0;
        for (spread, sign) in self.spreads().iter().zip([1.0, -1.0]) {
            for &(block, share) in spread.shares.iter() {
                gap[block] += sign * share;
            }
            own += 1.0 / spread.replication;
        }
        own + block_spread * block_spread * gap.iter().map(|it| it * it).sum::<f64>()
    }

    /// Draws a field, with block effects of this standard deviation, and a harvest from it.
    pub fn harvest(&self, block_spread: f64, random: &mut Random) -> DifferenceEstimates {
        let blocks = self.contrasts.inverse().nrows();
        let effects: Vec<f64> = (0..blocks).map(|_| block_spread * random.normal()).collect();
        // Each block's total, less what its entries' means account for.
        let mut totals = vec![0.0; blocks];
        let mut means = Vec::new();
        for (entry, at) in self.blocks_of_entries.iter().enumerate() {
            let merit = match self.entries.iter().position(|&it| it == entry) {
                Some(rank) => [Self::DIFFERENCE, 0.0][rank],
                None => random.normal(),
            };
            let yields: Vec<f64> = at
                .iter()
                .map(|&block| merit + effects[block] + random.normal())
                .collect();
            let mean = yields.iter().sum::<f64>() / at.len() as f64;
            at.iter()
                .zip(yields)
                .for_each(|(&block, value)| totals[block] += value - mean);
            means.push(mean);
        }
        let totals = Spread {
            shares: totals.into_iter().enumerate().collect(),
            replication: 1.0,
        };
        let [first, second] = self.spreads().map(|spread| self.contrasts.product(&spread, &totals));
        let raw = means[self.entries[0]] - means[self.entries[1]];
        DifferenceEstimates {
            adjusted: raw - (first - second),
            raw,
        }
    }
}

/// The sample variance, of two or more values.
pub fn variance(values: &[f64]) -> Option<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (values.len() > 1)
        .then(|| values.iter().map(|it| (it - mean) * (it - mean)).sum::<f64>() / (values.len() - 1) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simulated_estimates_have_the_mean_and_variances_of_theory() {
        const HARVESTS: usize = 20_000;
        let design = crate::teach::example_2a().filled(10).unwrap();
        let mut random = Random::new(9);
        // Two singles in blocks 1 and 2; a twice-replicated entry and a single.
        for (entries, block_spread) in [([13, 19], 2.0), ([0, 46], 5.0)] {
            let simulation = Simulation::new(&design, entries).unwrap();
            let harvests = (0..HARVESTS).map(|_| simulation.harvest(block_spread, &mut random));
            let (adjusted, raw): (Vec<f64>, Vec<f64>) = harvests.map(|it| (it.adjusted, it.raw)).unzip();
            // Four standard errors of a variance, and of a mean.
            let slack = 4.0 * (2.0 / HARVESTS as f64).sqrt();
            let count = HARVESTS as f64;
            for (values, expected) in [
                (adjusted, simulation.adjusted_variance()),
                (raw, simulation.raw_variance(block_spread)),
            ] {
                assert!((variance(&values).unwrap() / expected - 1.0).abs() < slack);
                assert!(
                    (values.iter().sum::<f64>() / count - Simulation::DIFFERENCE).abs()
                        < 4.0 * (expected / count).sqrt()
                );
            }
        }
    }
}
