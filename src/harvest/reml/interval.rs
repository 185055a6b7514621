//! A 95% interval for a heritability, from the profile of the likelihood.
//!
//! The ratio γ of the entries' variance to a plot's error is held, and the other parameters are fitted again. The error
//! is weighted so that, to first order, holding γ holds the heritability. Each end is the heritability where the root of
//! the deviance reaches Student's t, which allows for there being few replicates.
//! The search is in z = log(γ + 1/r), for r plots an entry: the root is nearly a straight line in that.

use super::Progress;
use super::climb::{Climb, FLOOR, Likelihood, LikelihoodAt, ScoreAndInformation, climb};
use crate::numeric::symmetric::dot;

/// A ratio at which the heritability is 1, to any decimals that are shown.
const HIGHEST_RATIO: f64 = 1e4;
/// How near the root of the deviance must come. The rest is made up by proportion.
const NEAR_ENOUGH: f64 = 0.1;
/// With fewer degrees of freedom the interval reaches where the weights of the maximum may no longer hold.
const FEW: usize = 100;
const MOST_TRIES: usize = 8;
const MOST_STEPS: usize = 25;

/// What the entries' variance is compared with, and how well.
pub struct VarianceRatio {
    /// A plot's error is the parameters after the first times these `weights`, plus what is `known`.
    pub weights: Vec<f64>,
    pub known: f64,
    /// Which of those parameters belong to the entries' variance, as a family's does, beside the first.
    pub genetic: Vec<usize>,
    pub plots_an_entry: f64,
    /// The degrees of freedom of the error or of the entries, whichever are fewer.
    pub freedom: usize,
}

/// A likelihood whose first parameter is the variance of random entries.
pub trait Heritable: Likelihood {
    fn variance_ratio(&self) -> VarianceRatio;
    fn heritability(&self, point: &Self::Point<'_>) -> f64;
}

/// The likelihood of the other parameters at one ratio. Each genetic one is its share of what the earlier ones leave.
struct AtRatio<'a, L> {
    likelihood: &'a L,
    terms: &'a VarianceRatio,
    ratio: f64,
}

struct PointAtRatio<P> {
    point: P,
    /// For each of the other parameters, how fast all of the likelihood's own follow it.
    pulls: Vec<Vec<f64>>,
}

impl VarianceRatio {
    fn error(&self, others: &[f64]) -> f64 {
        self.known + dot(&self.weights, others)
    }

    fn of_entries(&self, values: &[f64]) -> f64 {
        values[0] + self.genetic.iter().map(|at| values[at + 1]).sum::<f64>()
    }

    /// With the same error at `top`, and each parameter weighted by how fast it lowers the heritability there.
    fn following_heritability<L: Heritable>(mut self, likelihood: &L, top: &[f64]) -> Self {
        let error = self.error(&top[1..]);
        // Where the entries do not differ, nothing moves their heritability.
        let mut here = top.to_vec();
        here[0] += (0.3 * error - self.of_entries(top)).max(0.0);
        let heritability = |values: &[f64]| Some(likelihood.heritability(&likelihood.at(values)?));
        let Some(start) = heritability(&here) else { return self };
        let slope = |at: usize| {
            let (low, high) = likelihood.reach(&here)[at];
            let step = if low < 0.0 {
                -0.005 * here[at].signum()
            } else {
                0.02 * error
            };
            let mut there = here.clone();
            there[at] += step;
            if low == high {
                Some(0.0)
            } else {
                Some((heritability(&there)? - start) / step)
            }
        };
        let Some(of_entries) = slope(0).filter(|&slope| slope > 0.0) else {
            return self;
        };
        let weight = |at: usize| match self.genetic.contains(&at) {
            true => Some(0.0),
            false => Some(-slope(at + 1)? / of_entries * error / self.of_entries(&here)),
        };
        if let Some(weights) = (0..top.len() - 1).map(weight).collect::<Option<Vec<f64>>>() {
            (self.known, self.weights) = (error - dot(&weights, &top[1..]), weights);
        }
        self
    }

    /// The 97.5% point of Student's t, within 1% from four degrees of freedom on.
    fn critical_root(&self) -> f64 {
        let share = 1.0 / self.freedom.max(1) as f64;
        1.96 + share * (2.37 + share * 3.5)
    }
}

impl<L> AtRatio<'_, L> {
    /// The likelihood's own parameters. They are linear in each of the `others`.
    fn whole(&self, others: &[f64]) -> Vec<f64> {
        let mut values = [&[self.ratio * self.terms.error(others)], others].concat();
        for &at in &self.terms.genetic {
            values[at + 1] = others[at] * values[0];
            values[0] -= values[at + 1];
        }
        values
    }

    fn within_range(&self, others: &[f64]) -> Vec<f64> {
        let mut values = self.whole(others);
        for at in self.terms.genetic.iter().map(|at| at + 1).chain([0]) {
            values[at] = values[at].max(FLOOR);
        }
        values
    }
}

impl<L: Likelihood> Likelihood for AtRatio<'_, L> {
    type Point<'a>
        = PointAtRatio<L::Point<'a>>
    where
        Self: 'a;

    fn least_promise(&self) -> f64 {
        0.02
    }

    fn at(&self, others: &[f64]) -> Option<Self::Point<'_>> {
        let here = self.whole(others);
        let pull = |at: usize| {
            let mut moved = others.to_vec();
            moved[at] += 1.0;
            self.whole(&moved)
                .iter()
                .zip(&here)
                .map(|(there, here)| there - here)
                .collect()
        };
        Some(PointAtRatio {
            point: self.likelihood.at(&self.within_range(others))?,
            pulls: (0..others.len()).map(pull).collect(),
        })
    }

    fn reach(&self, others: &[f64]) -> Vec<(f64, f64)> {
        let mut reach = self.likelihood.reach(&self.within_range(others)).split_off(1);
        self.terms.genetic.iter().for_each(|&at| reach[at] = (0.0, 1.0));
        reach
    }
}

impl<P: LikelihoodAt> LikelihoodAt for PointAtRatio<P> {
    fn height(&self) -> f64 {
        self.point.height()
    }

    fn slope(&self) -> ScoreAndInformation {
        let ScoreAndInformation { score, information } = self.point.slope();
        let folded = |all: &[f64]| -> Vec<f64> { self.pulls.iter().map(|pull| dot(pull, all)).collect() };
        let rows: Vec<Vec<f64>> = information.iter().map(|row| folded(row)).collect();
        let column = |at: usize| folded(&rows.iter().map(|row| row[at]).collect::<Vec<_>>());
        ScoreAndInformation {
            score: folded(&score),
            information: (0..self.pulls.len()).map(column).collect(),
        }
    }
}

/// The likelihood around its maximum.
struct Profile<'a, L> {
    likelihood: &'a L,
    terms: VarianceRatio,
    /// The parameters, the log-likelihood, z and the heritability at the maximum.
    top: &'a [f64],
    height: f64,
    z: f64,
    heritability: f64,
    /// By the information: the standard error of z, and how fast each parameter follows it.
    standard_error: f64,
    drifts: Vec<f64>,
}

impl<'a, L: Heritable> Profile<'a, L> {
    fn around(likelihood: &'a L, terms: VarianceRatio, top: &'a [f64], point: &L::Point<'_>) -> Self {
        let error = terms.error(&top[1..]);
        let ratio = terms.of_entries(top) / error;
        let shifted = ratio + 1.0 / terms.plots_an_entry;
        let of_others = (0..top.len() - 1).map(|at| f64::from(terms.genetic.contains(&at)) - ratio * terms.weights[at]);
        let gradient: Vec<f64> = [1.0]
            .into_iter()
            .chain(of_others)
            .map(|it| it / (error * shifted))
            .collect();
        let reach = likelihood.reach(top);
        let is_free = |at: usize| at == 0 || reach[at].0 < top[at] && top[at] < reach[at].1;
        let solved = point.slope().solved(&gradient, is_free);
        let variance = Some(dot(&gradient, &solved)).filter(|&variance| variance > 0.0 && variance.is_finite());
        Self {
            likelihood,
            terms,
            top,
            height: point.height(),
            z: libm::log(shifted),
            heritability: likelihood.heritability(point),
            standard_error: variance.map_or(1.0, f64::sqrt).min(1.0),
            drifts: solved.iter().map(|own| variance.map_or(0.0, |it| own / it)).collect(),
        }
    }

    /// The root of the deviance and the heritability, with z moved by `shift`.
    fn at(&self, shift: f64) -> Option<(f64, f64)> {
        let held = AtRatio {
            likelihood: self.likelihood,
            terms: &self.terms,
            ratio: (libm::exp(self.z + shift) - 1.0 / self.terms.plots_an_entry).max(0.0),
        };
        let reach = self.likelihood.reach(self.top);
        let start = |at: usize| (self.top[at] + shift * self.drifts[at]).clamp(reach[at].0, reach[at].1);
        let mut others: Vec<f64> = (1..self.top.len()).map(start).collect();
        let mut left = self.terms.of_entries(self.top);
        for &at in &self.terms.genetic {
            others[at] = self.top[at + 1] / left;
            left -= self.top[at + 1];
        }
        let mut progress = Progress::from(others);
        let PointAtRatio { point, .. } = match climb(&held, &mut progress, MOST_STEPS) {
            Ok(Climb::Top(point)) => point,
            _ => held.at(&progress.values)?,
        };
        let deviance = 2.0 * (self.height - point.height());
        Some((deviance.max(0.0).sqrt(), self.likelihood.heritability(&point)))
    }

    /// The end that lies towards `ratio`, or `None` if the data do not rule even that out.
    fn end(&self, ratio: f64) -> Option<f64> {
        let critical = self.terms.critical_root();
        let whole_shift = libm::log(ratio + 1.0 / self.terms.plots_an_entry) - self.z;
        // Each is a share of that shift, with its root.
        let (mut inside, mut outside) = ((0.0, 0.0), None);
        let mut share = (critical * self.standard_error / whole_shift.abs()).min(1.0);
        let mut beyond = None;
        for _ in 0..MOST_TRIES {
            let (root, heritability) = self.at(share * whole_shift)?;
            if root < critical && share == 1.0 {
                return (ratio == 0.0).then_some(heritability);
            } else if (root - critical).abs() < NEAR_ENOUGH {
                let left = (1.0 - heritability) / (1.0 - self.heritability);
                return Some(1.0 - (1.0 - self.heritability) * libm::pow(left, critical / root));
            } else if root < critical {
                inside = (share, root);
            } else {
                (outside, beyond) = (Some((share, root)), Some(heritability));
            }
            share = match outside {
                Some(outside) => {
                    let between = (critical - inside.1) / (outside.1 - inside.1);
                    inside.0 + (outside.0 - inside.0) * between.clamp(0.1, 0.9)
                }
                None => (share * (critical / root).min(4.0)).min(1.0),
            };
        }
        beyond
    }
}

/// The interval, given the parameters at the `top` of the likelihood and its `point` there.
pub fn interval<L: Heritable>(likelihood: &L, top: &[f64], point: L::Point<'_>) -> [f64; 2] {
    let plain = Some(likelihood.variance_ratio()).filter(|terms| terms.freedom < FEW);
    let weighted = likelihood.variance_ratio().following_heritability(likelihood, top);
    let around = |terms| Profile::around(likelihood, terms, top, &point);
    let profiles: Vec<_> = plain.into_iter().chain([weighted]).map(around).collect();
    drop(point);
    // Any end that is found lies within the true profile's, so the furthest is the nearest to that.
    profiles
        .iter()
        .fold([profiles[0].heritability; 2], |[low, high], profile| {
            let ends = [0.0, HIGHEST_RATIO].map(|ratio| profile.end(ratio).filter(|end| end.is_finite()));
            [
                low.min(ends[0].unwrap_or(0.0)).max(0.0),
                high.max(ends[1].unwrap_or(1.0)).min(1.0),
            ]
        })
}

#[cfg(test)]
mod tests;
