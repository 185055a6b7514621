//! The lines' values at the maximum. A line's value is a + r, its additive part and the rest (Oakey and others, 2006).
//! Over sites it is the mean of the part that they share.

use super::grouped::GroupedTerm;
use super::structures::Between;
use super::{DensePoint, RandomTerm};
use crate::harvest::reml::climb::FLOOR;
use crate::harvest::reml::{Estimate, FitError};
use crate::numeric::product::product;
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GeneticValue {
    pub estimate: Estimate,
    /// With kinship, the additive part of its effect. A fixed check has none.
    pub breeding_value: Option<f64>,
    /// The share of its random value's variance that the prediction has.
    pub reliability: Option<f64>,
}

/// How the lines' effects go together between the sites, or over years between the locations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BetweenSites {
    pub structure: Between,
    /// The covariance of a usual line's effects at them.
    pub covariance: Vec<Vec<f64>>,
    /// For each, the share of its variance that the factors or the main effect explain, unless it has none.
    pub explained: Vec<Option<f64>>,
    /// For each random line with values at two or more: the root mean square, over those, of the part of its effect that
    /// its overall value does not foretell.
    pub instability: Vec<Option<f64>>,
    /// One whose error is unknown, and which the fit gives hardly any variance of its own. Its plots then pass for the
    /// truth, and the others count for nothing.
    pub taken_as_exact: Option<usize>,
    /// Each structure that was fitted, with its AIC.
    pub tried: Vec<(Between, Result<f64, FitError>)>,
}

impl BetweenSites {
    /// The genetic correlation of two of them, if the lines differ at both.
    pub fn correlation(&self, first: usize, second: usize) -> Option<f64> {
        self.explained[first].and(self.explained[second])?;
        Some(self.covariance[first][second] / (self.covariance[first][first] * self.covariance[second][second]).sqrt())
    }
}

/// The same model with independent lines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WithoutKinship {
    pub aic: f64,
    /// Of the lines that have values.
    pub predictions: Vec<f64>,
    /// The mean over those that are random, if the data can give it.
    pub reliability: Option<f64>,
}

/// A fit with kinship or with a structure between sites, in the trait's own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GeneticFit {
    pub log_likelihood: f64,
    pub aic: f64,
    /// Each with the name that scripts know it by.
    pub variances: Vec<(String, f64)>,
    /// Of a trend: from row to row, and from column to column.
    pub correlations: Option<[f64; 2]>,
    /// The lines with values first, and then those that have only kinship.
    pub lines: Vec<GeneticValue>,
    /// The mean variance of the error in a difference between two random lines that have values.
    pub error_of_difference: f64,
    pub between: Option<BetweenSites>,
    /// If it has kinship.
    pub without_kinship: Option<WithoutKinship>,
}

impl GeneticFit {
    pub fn has_kinship(&self) -> bool {
        self.lines.iter().any(|line| line.breeding_value.is_some())
    }

    /// Over the random ones among the first so many `lines`.
    pub fn mean_reliability(&self, lines: usize) -> f64 {
        let known = || self.lines[..lines].iter().filter_map(|line| line.reliability);
        known().sum::<f64>() / known().count() as f64
    }
}

/// What is to be predicted.
pub(super) struct Targets<'a> {
    /// The model's first terms.
    pub terms: &'a [GroupedTerm<'a>],
    /// A row for each line: its value in each fixed column.
    pub fixed: DMatrix<f64>,
    /// How many of the lines have values, and which of those are fixed.
    pub tested: usize,
    pub fixed_checks: &'a [usize],
    /// What the values were reduced by, and then divided by; and what that takes off the log-likelihood.
    pub centre: f64,
    pub scale: f64,
    pub log_scale: f64,
}

pub(super) fn above_floor(variance: f64) -> f64 {
    if variance > 1.001 * FLOOR { variance } else { 0.0 }
}

impl DensePoint<'_> {
    /// For sums of the fixed effects and the random ones, the variance of each's error less that of its random part.
    /// Each has a row in `fixed`, and one in `with_values`: its covariance with each value. Returns that of the random
    /// part alone too.
    fn gains(&self, fixed: &DMatrix<f64>, with_values: &DMatrix<f64>) -> [DVector<f64>; 2] {
        let of_random = product(with_values.as_view(), self.p.as_view())
            .component_mul(with_values)
            .column_sum();
        let through_fixed = fixed * &self.of_effects - with_values * self.to_effects.transpose() * 2.0;
        [&of_random - through_fixed.component_mul(fixed).column_sum(), of_random]
    }

    pub fn genetic_fit(&self, targets: &Targets) -> GeneticFit {
        let Targets {
            fixed, centre, scale, ..
        } = targets;
        let (count, values) = (fixed.nrows(), self.py.len());
        let random: Vec<usize> = (0..targets.tested)
            .filter(|line| !targets.fixed_checks.contains(line))
            .collect();
        let (mut with_values, mut variances) = (DMatrix::zeros(count, values), DVector::zeros(count));
        let (mut additive, mut of_sum, mut rest) = (None, 0.0, &self.parameters[..]);
        for term in targets.terms {
            let own;
            (own, rest) = rest.split_at(term.parameter_count());
            let shared = term.structure.shared(own);
            let variance = above_floor(shared.mean());
            let with_sites = shared.column_mean() * f64::from(variance > 0.0);
            let cell =
                |line: usize, value: usize| with_sites[term.sites[value]] * term.related(line, term.levels[value]);
            let part = DMatrix::from_fn(count, values, cell);
            additive = additive.or(term.kinship.map(|_| &part * &self.py));
            with_values += part;
            variances += DVector::from_fn(count, |line, _| variance * term.related(line, line));
            of_sum += variance
                * random
                    .iter()
                    .flat_map(|&a| random.iter().map(move |&b| term.related(a, b)))
                    .sum::<f64>();
        }
        let [gained, of_random] = self.gains(fixed, &with_values);
        let errors = &variances - gained;
        let summed = |matrix: &DMatrix<f64>| {
            DMatrix::from_fn(1, matrix.ncols(), |_, column| {
                random.iter().map(|&line| matrix[(line, column)]).sum()
            })
        };
        let of_sum = of_sum - self.gains(&summed(fixed), &summed(&with_values))[0][0];
        let lines = random.len() as f64;
        let (shared, own) = (fixed * (&self.to_effects * &self.model.values), &with_values * &self.py);
        let mean = random.iter().map(|&line| shared[line] - shared[random[0]]).sum::<f64>() / lines + shared[random[0]];
        let value = |line: usize| {
            let is_random = !targets.fixed_checks.contains(&line);
            GeneticValue {
                estimate: Estimate {
                    prediction: centre + scale * (shared[line] + own[line]),
                    standard_error: Some(scale * errors[line].max(0.0).sqrt()),
                    effect: scale * (shared[line] - mean + own[line]),
                },
                breeding_value: additive
                    .as_ref()
                    .filter(|_| is_random)
                    .map(|additive| scale * additive[line]),
                reliability: is_random.then(|| (of_random[line] / variances[line].max(f64::MIN_POSITIVE)).min(1.0)),
            }
        };
        let log_likelihood = self.height - targets.log_scale;
        GeneticFit {
            log_likelihood,
            aic: 2.0 * (self.parameters.len() as f64 - log_likelihood),
            variances: Vec::new(),
            correlations: None,
            lines: (0..count).map(value).collect(),
            error_of_difference: 2.0
                * scale
                * scale
                * (random.iter().map(|&line| errors[line]).sum::<f64>() - of_sum / lines)
                / (lines - 1.0),
            between: None,
            without_kinship: None,
        }
    }
}
