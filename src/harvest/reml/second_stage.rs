//! The sites together: each site's estimate of an entry is a fixed site effect, a random entry effect, a random
//! effect of that entry at that site, and an error whose variance the site's fit has given.
//!
//! An entry's estimates have the covariance diag(1/a) + σ11ᵀ, whose inverse is diag(a) − c·aaᵀ with 1/c = 1/σ + Σa.
//! So only a matrix of sites by sites is ever inverted. For a fixed check, σ is infinite.

use super::climb::{self, Climb, FLOOR, Likelihood, LikelihoodAt, ScoreAndInformation};
use super::interval::{Heritable, VarianceRatio, interval};
use super::{Estimate, FitError, Progress, heritability};
use crate::numeric::kernels::{add_rows, inverse_and_pivots};
use crate::numeric::symmetric::dot;
use serde::{Deserialize, Serialize};

/// One entry at one site.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SiteEstimate {
    /// Sites and entries are numbered from 0, with none left out.
    pub site: usize,
    pub entry: usize,
    /// Whether the entry is a fixed check.
    pub is_fixed: bool,
    pub value: f64,
    pub variance: f64,
}

/// The fit over sites, in the trait's own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SecondStageFit {
    pub log_likelihood: f64,
    /// The variance of the entries' means over sites.
    pub of_entries: f64,
    /// The variance of an entry's own effect at a site.
    pub interaction: f64,
    /// Cullis's, for the means over sites.
    pub heritability: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    /// The mean prediction error variance of a difference.
    pub error_of_difference: f64,
    /// Each entry at the average site.
    pub entries: Vec<Estimate>,
}

/// The estimates in order of entry, scaled to a variance of 1 within sites.
struct ScaledEstimates {
    all: Vec<SiteEstimate>,
    sites: usize,
    /// Where each entry's lie in `all`.
    spans: Vec<std::ops::Range<usize>>,
}

struct Solved<'a> {
    estimates: &'a ScaledEstimates,
    /// σ.
    of_entries: f64,
    /// a, for each estimate.
    weights: Vec<f64>,
    /// c, for each entry.
    shrinkages: Vec<f64>,
    /// The covariance of the sites' effects.
    inverse: Vec<f64>,
    site_effects: Vec<f64>,
    py: Vec<f64>,
    height: f64,
}

impl Likelihood for ScaledEstimates {
    type Point<'a> = Solved<'a>;

    fn at(&self, values: &[f64]) -> Option<Solved<'_>> {
        let weights: Vec<f64> = self
            .all
            .iter()
            .map(|estimate| 1.0 / (values[1] + estimate.variance))
            .collect();
        let mut log_determinant = -weights.iter().copied().map(libm::log).sum::<f64>();
        let mut information = vec![0.0; self.sites * self.sites];
        let mut shrinkages = Vec::new();
        for span in &self.spans {
            let variance = (!self.all[span.start].is_fixed).then_some(values[0]);
            let shrinkage = 1.0 / (variance.map_or(0.0, f64::recip) + weights[span.clone()].iter().sum::<f64>());
            log_determinant += libm::log(variance.unwrap_or(1.0) / shrinkage);
            shrinkages.push(shrinkage);
            for first in span.clone() {
                for second in span.clone() {
                    let cell = weights[first] * (f64::from(first == second) - shrinkage * weights[second]);
                    information[self.all[first].site * self.sites + self.all[second].site] += cell;
                }
            }
        }
        let (inverse, pivots) = inverse_and_pivots(&information, self.sites);
        log_determinant += pivots.into_iter().map(libm::log).sum::<f64>();
        let mut solved = Solved {
            estimates: self,
            of_entries: values[0],
            weights,
            shrinkages,
            inverse,
            site_effects: Vec::new(),
            py: Vec::new(),
            height: 0.0,
        };
        let observed: Vec<f64> = self.all.iter().map(|estimate| estimate.value).collect();
        (solved.py, solved.site_effects) = solved.project(&observed);
        solved.height = -(log_determinant + dot(&observed, &solved.py)) / 2.0;
        solved.height.is_finite().then_some(solved)
    }

    fn reach(&self, values: &[f64]) -> Vec<(f64, f64)> {
        values.iter().copied().map(climb::reach_of_variance).collect()
    }
}

impl ScaledEstimates {
    /// The entries that are random.
    fn lines(&self) -> impl Iterator<Item = usize> {
        (0..self.spans.len()).filter(|&entry| !self.all[self.spans[entry].start].is_fixed)
    }

    /// The estimates that are left once the entries and the sites have one each.
    fn links(&self) -> usize {
        (self.all.len() + 1).saturating_sub(self.spans.len() + self.sites)
    }
}

impl Heritable for ScaledEstimates {
    fn variance_ratio(&self) -> VarianceRatio {
        let count = self.all.len() as f64;
        VarianceRatio {
            weights: vec![1.0],
            genetic: Vec::new(),
            known: self.all.iter().map(|estimate| estimate.variance).sum::<f64>() / count,
            plots_an_entry: count / self.spans.len() as f64,
            freedom: self.links().min(self.lines().count() - 1),
        }
    }

    fn heritability(&self, solved: &Solved) -> f64 {
        heritability(above_floor(solved.of_entries), solved.error_of_difference())
    }
}

fn above_floor(variance: f64) -> f64 {
    if variance > FLOOR { variance } else { 0.0 }
}

impl Solved<'_> {
    /// The variance of the error in an entry's effect.
    fn error(&self, entry: usize) -> f64 {
        let weights = &self.weights[self.estimates.spans[entry].clone()];
        self.shrinkages[entry] * (1.0 + self.shrinkages[entry] * dot(weights, &self.with_sites(entry)))
    }

    /// The sites are fixed, so each row of the lines' covariance sums to σ.
    fn error_of_difference(&self) -> f64 {
        let errors: f64 = self.estimates.lines().map(|line| self.error(line)).sum();
        2.0 * (errors - self.of_entries) / (self.estimates.lines().count() as f64 - 1.0)
    }

    /// An entry's effect. It is exactly 0 if the entries do not differ.
    fn effect(&self, entry: usize) -> f64 {
        let ScaledEstimates { all, spans, .. } = self.estimates;
        let weighted = |at: usize| self.weights[at] * (all[at].value - self.site_effects[all[at].site]);
        match all[spans[entry].start].is_fixed || self.of_entries > FLOOR {
            true => self.shrinkages[entry] * spans[entry].clone().map(weighted).sum::<f64>(),
            false => 0.0,
        }
    }

    /// V⁻¹ times `values`.
    fn whiten(&self, values: &[f64]) -> Vec<f64> {
        let mut whitened = Vec::with_capacity(values.len());
        for (span, shrinkage) in self.estimates.spans.iter().zip(&self.shrinkages) {
            let shared = shrinkage * dot(&self.weights[span.clone()], &values[span.clone()]);
            whitened.extend(span.clone().map(|at| self.weights[at] * (values[at] - shared)));
        }
        whitened
    }

    /// P times `values`, and the sites' effects that they give.
    fn project(&self, values: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let ScaledEstimates { all, sites, .. } = self.estimates;
        let mut totals = vec![0.0; *sites];
        all.iter()
            .zip(self.whiten(values))
            .for_each(|(estimate, value)| totals[estimate.site] += value);
        let mut effects = vec![0.0; *sites];
        add_rows(&mut effects, &totals, &self.inverse, *sites);
        let rest: Vec<f64> = all
            .iter()
            .zip(values)
            .map(|(estimate, value)| value - effects[estimate.site])
            .collect();
        (self.whiten(&rest), effects)
    }

    /// For each of an entry's estimates, the covariance of its site's effect with the sum of its sites' effects by a.
    fn with_sites(&self, entry: usize) -> Vec<f64> {
        let ScaledEstimates { all, sites, spans } = self.estimates;
        let with = |first: usize| {
            spans[entry]
                .clone()
                .map(|at| self.inverse[all[first].site * sites + all[at].site] * self.weights[at])
                .sum()
        };
        spans[entry].clone().map(with).collect()
    }
}

impl LikelihoodAt for Solved<'_> {
    fn height(&self) -> f64 {
        self.height
    }

    fn slope(&self) -> ScoreAndInformation {
        let ScaledEstimates { all, sites, spans } = self.estimates;
        let mut traces = [0.0; 2];
        let mut by_entry = Vec::new();
        for (entry, (span, &shrinkage)) in spans.iter().zip(&self.shrinkages).enumerate() {
            let weights = &self.weights[span.clone()];
            let with_sites = self.with_sites(entry);
            let of_sum = dot(weights, &with_sites);
            let total: f64 = weights.iter().sum();
            let left = 1.0 - shrinkage * total;
            traces[0] += left * (total - left * of_sum);
            for ((estimate, weight), with) in all[span.clone()].iter().zip(weights).zip(with_sites) {
                let through_sites =
                    self.inverse[estimate.site * (sites + 1)] - shrinkage * (2.0 * with - shrinkage * of_sum);
                traces[1] += weight * (1.0 - weight * (shrinkage + through_sites));
            }
            by_entry.resize(span.end, self.py[span.clone()].iter().sum::<f64>());
        }
        ScoreAndInformation::of(&traces, &[by_entry, self.py.clone()], &self.py, |values| {
            self.project(values).0
        })
    }
}

impl SecondStageFit {
    /// Fits the model to `all` the sites' estimates.
    pub fn of(mut all: Vec<SiteEstimate>) -> Result<Self, FitError> {
        all.sort_by_key(|estimate| estimate.entry);
        let sites = all.iter().map(|estimate| estimate.site + 1).max().unwrap_or(0);
        let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
        for of_entry in all.chunk_by(|a, b| a.entry == b.entry) {
            let start = spans.last().map_or(0, |last| last.end);
            spans.push(start..start + of_entry.len());
        }
        if sites < 2 {
            return Err(FitError::TooFewSites);
        }
        let mut totals = vec![(0.0, 0.0); sites];
        all.iter()
            .for_each(|it| totals[it.site] = (totals[it.site].0 + it.value, totals[it.site].1 + 1.0));
        let means: Vec<f64> = totals.iter().map(|(total, count)| total / count).collect();
        let square = |it: &SiteEstimate| (it.value - means[it.site]) * (it.value - means[it.site]) + it.variance;
        let unit = all.iter().map(square).sum::<f64>() / all.len() as f64;
        let scale = unit.sqrt();
        for estimate in &mut all {
            estimate.value = (estimate.value - means[estimate.site]) / scale;
            estimate.variance /= unit;
        }
        let estimates = ScaledEstimates { all, sites, spans };
        if estimates.links() == 0 {
            return Err(FitError::Unlinked);
        } else if estimates.lines().count() < 2 {
            return Err(FitError::TooFewEntries);
        }
        let mut progress = Progress::from(vec![0.3, 0.2]);
        let Climb::Top(solved) = climb::climb(&estimates, &mut progress, usize::MAX)? else {
            return Err(FitError::NotConverged);
        };

        let mean = (means.iter().sum::<f64>() + scale * solved.site_effects.iter().sum::<f64>()) / sites as f64;
        let with_mean: Vec<f64> = solved
            .inverse
            .chunks(sites)
            .map(|row| row.iter().sum::<f64>() / sites as f64)
            .collect();
        let of_mean = with_mean.iter().sum::<f64>() / sites as f64;
        let estimate = |(entry, span): (usize, &std::ops::Range<usize>)| {
            let with_site = |at: usize| solved.weights[at] * with_mean[estimates.all[at].site];
            let covariance = solved.shrinkages[entry] * span.clone().map(with_site).sum::<f64>();
            let effect = scale * solved.effect(entry);
            Estimate {
                prediction: mean + effect,
                standard_error: Some(scale * (of_mean + solved.error(entry) - 2.0 * covariance).max(0.0).sqrt()),
                effect,
            }
        };
        let fixed_effects = sites + estimates.spans.len() - estimates.lines().count();
        Ok(Self {
            log_likelihood: solved.height - (estimates.all.len() - fixed_effects) as f64 * libm::log(scale),
            of_entries: unit * above_floor(progress.values[0]),
            interaction: unit * above_floor(progress.values[1]),
            heritability: estimates.heritability(&solved),
            error_of_difference: unit * solved.error_of_difference(),
            entries: estimates.spans.iter().enumerate().map(estimate).collect(),
            interval: interval(&estimates, &progress.values, solved),
        })
    }
}
