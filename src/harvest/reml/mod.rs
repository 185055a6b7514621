//! Residual maximum likelihood for one trait at one site, and for the sites together. `docs/harvest.md` has the method.
//!
//! A [`Sample`] is made into a `RemlProblem`, whose `Equations` give the likelihood and its slope at any parameters.
//! `climb` finds the maximum from one of the `starts`, `predict` reads a [`Fit`] off it, and `interval` says how far
//! its heritability could be wrong.

mod climb;
mod dense;
mod effects;
mod equations;
mod interval;
mod predict;
mod problem;
mod random_entries;
mod second_stage;
mod starts;
mod trend;

#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;

pub use climb::STRONGEST;
pub use dense::{Between, BetweenSites, GeneticFit, GeneticValue, SiteValues, StackedSites, StructureSearch};
pub use second_stage::{SecondStageFit, SiteEstimate};

use crate::field::Cell;
use crate::kinship::KinshipError;
use crate::limits::LimitError;
use climb::{Climb, FLOOR, Likelihood, LikelihoodAt};
use problem::RemlProblem;
use serde::{Deserialize, Serialize};

/// What takes a few seconds.
const WORK_A_JOB: f64 = 4e9;
/// By how much a second maximum must pass the first to be another.
const HIGHER: f64 = 1e-4;

/// A term's value at each plot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Regressor {
    /// A factor's levels, numbered from 0 with none left out.
    Levels(Vec<usize>),
    /// A covariate.
    Line(Vec<f64>),
}

/// The plots of a site that have a value, and the model to fit to them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub values: Vec<f64>,
    /// The entry of each plot, numbered from 0 with none left out.
    pub entries: Vec<usize>,
    pub entries_are_fixed: bool,
    /// The fixed terms beside the mean and the entries, each with its name.
    pub fixed: Vec<(String, Regressor)>,
    /// The random factors, each with its name.
    pub random: Vec<(String, Vec<usize>)>,
    /// The names of the terms that are the same on all plots of an entry. Their effects are part of its value.
    pub of_entries: Vec<String>,
    /// The entries to which one of those gives a fixed effect each. They do not count towards the heritability.
    pub fixed_checks: Vec<usize>,
    /// Where each plot lies, if the model has a trend. No two are alike.
    pub trend: Option<Vec<Cell>>,
    /// Whether each plot has an independent error. A model with no trend must have one.
    pub has_nugget: bool,
}

/// What REML estimates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Parameter {
    /// The variance of random entries.
    Entries,
    /// That of one of [`Sample::random`].
    Factor(usize),
    Nugget,
    Spatial,
    RhoRow,
    RhoColumn,
}

impl Parameter {
    pub fn is_correlation(self) -> bool {
        matches!(self, Self::RhoRow | Self::RhoColumn)
    }
}

impl Sample {
    /// The plots beyond each entry's first. Only they tell the entries' variance from the noise.
    pub fn further_plots(&self) -> usize {
        self.entries.len() - self.entries.iter().max().map_or(0, |last| last + 1)
    }

    /// Roughly the multiplications in one step of a fit.
    pub fn work_a_step(&self) -> f64 {
        let levels = self.random.iter().filter_map(|(_, levels)| levels.iter().max());
        let effects = (levels.sum::<usize>() + self.trend.as_ref().map_or(0, |_| self.further_plots())) as f64;
        let plots = self.values.len() as f64;
        let band = self.trend.as_ref().map_or(0.0, |_| plots.sqrt() + 8.0);
        effects * (4.0 * plots * band + effects * effects / 4.0)
    }

    /// The name that scripts know a parameter by.
    pub fn key(&self, parameter: Parameter) -> &str {
        match parameter {
            Parameter::Entries => "entry",
            Parameter::Factor(factor) => &self.random[factor].0,
            Parameter::Nugget if self.trend.is_some() => "nugget",
            Parameter::Nugget => "residual",
            Parameter::Spatial => "spatial",
            Parameter::RhoRow => "rho_row",
            Parameter::RhoColumn => "rho_column",
        }
    }

    /// The name that users read.
    pub fn label(&self, parameter: Parameter) -> String {
        match parameter {
            Parameter::Entries => "Genetic variance".to_owned(),
            Parameter::Factor(factor) => format!("Variance due to {}", self.random[factor].0),
            Parameter::Nugget if self.further_plots() == 0 => "Genetic and residual variance".to_owned(),
            Parameter::Nugget => "Residual variance".to_owned(),
            Parameter::Spatial => "Spatial variance".to_owned(),
            Parameter::RhoRow => "Correlation from row to row".to_owned(),
            Parameter::RhoColumn => "Correlation from column to column".to_owned(),
        }
    }
}

/// Why a model gives no numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum FitError {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("Fewer than two entries have a value.")]
    TooFewEntries,
    #[error("All its values are the same.")]
    Constant,
    #[error("Beside the range of its values, the plots of an entry differ too little to estimate an error.")]
    NoVariation,
    #[error(
        "Once the fixed effects are fitted, too few plots are left to estimate {parameters} variances and \
         correlations: {left}."
    )]
    TooFewPlots { left: usize, parameters: usize },
    #[error("The fixed effects of “{0}” cannot be told from those of the entries.")]
    Inestimable(String),
    #[error("These data cannot tell the variance of “{0}” from the model’s other terms.")]
    Confounded(String),
    #[error("The fit did not converge.")]
    NotConverged,
    #[error("It needs every plot’s row and column, with no two plots in one place.")]
    NoPositions,
    #[error("Plot {plot} has a value, but {} under “{term}”.", if *.needs_number { "no number" } else { "nothing" })]
    MissingTerm {
        term: String,
        plot: String,
        needs_number: bool,
    },
    #[error("Too few entries have a value at two sites to tell an entry’s mean from its effect at a site.")]
    Unlinked,
    #[error("Fewer than two sites can be used.")]
    TooFewSites,
    #[error("There are too few sites for the {0} structure.")]
    TooFewSitesFor(String),
    #[error("Kinship is for entries that are random.")]
    EntriesAreFixed,
    #[error("“{0}” goes with the entry, so it cannot be a random term here. Give it as the lines’ families.")]
    RandomOfEntries(String),
    #[error(transparent)]
    Kinship(#[from] KinshipError),
    #[error("The fit was stopped.")]
    Stopped,
    #[error(
        "For speed in a trial this large, it ignores the correlations among a site’s estimates. To use them, choose \
         a structure between sites."
    )]
    LargeUnasked,
}

/// An entry's result.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// Its value in an average plot.
    pub prediction: f64,
    /// The standard error of that, if the data can give one.
    pub standard_error: Option<f64>,
    /// Its distance from the mean: for a random entry, its BLUP.
    pub effect: f64,
}

/// What a fit makes of one plot.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlotFit {
    /// All that the plot's place and covariates add to its value.
    pub trend: f64,
    /// Its value less its entry's and its factors' effects: the smooth trend and the noise.
    pub error: f64,
    /// How many standard errors it lies from what the other plots predict. A fixed entry's only plot has none.
    pub residual: Option<f64>,
}

/// A converged fit, in the trait's own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// Without the term in 2π.
    pub log_likelihood: f64,
    /// Every parameter of the model. A variance may be 0, and then a trend's correlations mean nothing.
    pub parameters: Vec<(Parameter, f64)>,
    pub entries: Vec<Estimate>,
    pub plots: Vec<PlotFit>,
    /// With random entries, the mean prediction error variance of a difference.
    pub error_of_difference: Option<f64>,
    /// Cullis's, if the entries are random and some have a second plot.
    pub heritability: Option<f64>,
    /// Each entry as a fixed effect under these parameters, with the variance of its distance from their mean. That is
    /// 0 if no entry has a second plot, as it is then unknown.
    pub for_second_stage: Result<Vec<(f64, f64)>, FitError>,
}

/// Cullis's heritability, from the entries' variance and the mean prediction error variance of a difference.
fn heritability(variance: f64, error_of_difference: f64) -> f64 {
    if variance > 0.0 {
        (1.0 - error_of_difference / (2.0 * variance)).max(0.0)
    } else {
        0.0
    }
}

impl Fit {
    /// A parameter's estimate, if it has one.
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        let means_nothing = parameter.is_correlation() && self.get(Parameter::Spatial) == Some(0.0);
        self.parameters
            .iter()
            .find(|own| own.0 == parameter && !means_nothing)
            .map(|own| own.1)
    }

    /// Akaike's criterion. It compares models with the same fixed terms, and lower is better.
    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters.len() as f64 - self.log_likelihood)
    }

    /// The mean variance of the error of a difference between two entries, whether they are random or fixed.
    pub fn variance_of_difference(&self) -> Option<f64> {
        self.error_of_difference.or_else(|| {
            let fixed = self.for_second_stage.as_ref().ok()?;
            Some(2.0 * fixed.iter().map(|(_, variance)| variance).sum::<f64>() / fixed.len() as f64)
        })
    }
}

/// A fit that is under way. Where it is cut into jobs changes nothing in its result.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// Where it has got to. It is empty at first.
    values: Vec<f64>,
    /// The steps that it has taken.
    pub steps: usize,
    /// During a second climb, the height of the first one's top and its parameters.
    first_top: Option<(f64, Vec<f64>)>,
}

impl From<Vec<f64>> for Progress {
    fn from(values: Vec<f64>) -> Self {
        Self {
            values,
            ..Self::default()
        }
    }
}

/// What one job comes to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FitOutcome {
    Unfinished(Progress),
    Finished(Result<Fit, FitError>),
}

impl Sample {
    /// Takes a fit on from `progress`, for a few seconds at most.
    pub fn go_on(&self, progress: Progress) -> FitOutcome {
        self.advance(progress)
            .unwrap_or_else(|error| FitOutcome::Finished(Err(error)))
    }

    fn advance(&self, mut progress: Progress) -> Result<FitOutcome, FitError> {
        let problem = RemlProblem::of(self)?;
        if progress.values.is_empty() {
            progress.values = starts::first(&problem)?;
        }
        // Each job repeats about half a step, so it never has very few.
        let steps = ((WORK_A_JOB / self.work_a_step().max(1.0)) as usize).max(4);
        loop {
            let top = match climb::climb(&problem, &mut progress, steps) {
                Ok(Climb::Paused) => return Ok(FitOutcome::Unfinished(progress)),
                Ok(Climb::Top(top)) => Ok(top),
                Err(error) => Err(error),
            };
            let top = match (progress.first_top.take(), top) {
                (Some((height, _)), Ok(top)) if top.height() > height + HIGHER => top,
                (Some((_, values)), _) => problem.at(&values).ok_or(FitError::NotConverged)?,
                (None, top) => {
                    let top = top?;
                    if let Some(start) = starts::second(&top) {
                        (progress.first_top, progress.values) = (Some((top.height(), top.values)), start);
                        continue;
                    }
                    top
                }
            };
            return Ok(FitOutcome::Finished(predict::fit(self, top)));
        }
    }

    /// The 95% interval of the heritability, given the `parameters` of a fit that has one.
    pub fn heritability_interval(&self, parameters: &[(Parameter, f64)]) -> Option<[f64; 2]> {
        let problem = RemlProblem::of(self).ok()?;
        let scaled = |&(parameter, value): &(Parameter, f64)| match parameter.is_correlation() {
            true => value,
            false => (value / (problem.scale * problem.scale)).max(FLOOR),
        };
        let top: Vec<f64> = parameters.iter().map(scaled).collect();
        Some(interval::interval(&problem, &top, problem.at(&top)?))
    }
}
