//! The second stage with each site's full information. It equals one stage with the fields' variances held.
//!
//! Sites are fixed. Without kinship, the lines' effects have the chosen structure between locations. With it, their
//! additive effects have that, and the rest a compound one. Where a location has several years, each is a site, and a
//! line has a further, independent effect at each.

use super::errors::KnownErrors;
use super::genetic_values::{BetweenSites, GeneticFit, Targets, WithoutKinship, above_floor};
use super::grouped::GroupedTerm;
use super::structures::{Between, ByYears, Compound, SiteStructure};
use super::{DenseModel, DensePoint, ROUGHLY, RandomTerm};
use crate::harvest::reml::FitError;
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

/// The rise that a step must promise in the structure that is kept. Factors converge slowly, and this leaves an error of
/// under a hundredth of a standard error.
const CLOSELY: f64 = 1e-5;

/// What a site says of its entries.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteValues {
    /// Numbered from 0, with none left out. So are the entries, over all sites.
    pub location: usize,
    pub entries: Vec<usize>,
    pub values: Vec<f64>,
    /// The covariance of their errors.
    pub errors: DMatrix<f64>,
}

/// A structure's parameters, roughly at their maximum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoughFit {
    pub structure: Between,
    pub aic: f64,
    /// Whether it has a [`BetweenSites::taken_as_exact`].
    pub takes_a_site_as_exact: bool,
    parameters: Vec<f64>,
}

/// A term's Σ: its shared part, and each location's own variance.
type SigmaParts = (DMatrix<f64>, DVector<f64>);

/// All sites' values, scaled to a variance of 1 within sites.
pub struct StackedSites<'a> {
    /// Each value's entry and site, and each site's location.
    entries: Vec<usize>,
    sites: Vec<usize>,
    locations: Vec<usize>,
    values: DVector<f64>,
    errors: KnownErrors,
    kinship: Option<&'a DMatrix<f64>>,
    fixed_checks: &'a [usize],
    centre: f64,
    scale: f64,
}

fn count_of(levels: &[usize]) -> usize {
    levels.iter().max().map_or(0, |last| last + 1)
}

fn parts_of(terms: &[GroupedTerm], mut parameters: &[f64]) -> Vec<SigmaParts> {
    let of_term = |term: &GroupedTerm| {
        let own;
        (own, parameters) = parameters.split_at(term.parameter_count());
        (term.structure.shared(own), term.structure.specific(own))
    };
    terms.iter().map(of_term).collect()
}

/// What a usual line has on the diagonal of a term's K.
fn usual(term: &GroupedTerm) -> f64 {
    term.kinship.map_or(1.0, |kinship| kinship.diagonal().mean())
}

/// The sum of some `terms`' Σ, for a usual line.
fn total_of(terms: &[GroupedTerm], parts: &[SigmaParts]) -> SigmaParts {
    let scaled = terms
        .iter()
        .zip(parts)
        .map(|(term, part)| (&part.0 * usual(term), &part.1 * usual(term)));
    scaled
        .reduce(|sum, part| (sum.0 + part.0, sum.1 + part.1))
        .expect("the lines have a term")
}

impl<'a> StackedSites<'a> {
    /// A `kinship`'s first lines are the sites' entries.
    pub fn of(all: &[SiteValues], kinship: Option<&'a DMatrix<f64>>, fixed_checks: &'a [usize]) -> Self {
        let means: Vec<f64> = all
            .iter()
            .map(|site| site.values.iter().sum::<f64>() / site.values.len() as f64)
            .collect();
        let centred = all
            .iter()
            .zip(&means)
            .flat_map(|(site, mean)| site.values.iter().map(move |value| value - mean));
        let values = DVector::from_vec(centred.collect());
        let scale = (values.norm_squared() / values.len() as f64).sqrt();
        Self {
            entries: all.iter().flat_map(|site| site.entries.iter().copied()).collect(),
            sites: all
                .iter()
                .enumerate()
                .flat_map(|(at, site)| vec![at; site.entries.len()])
                .collect(),
            locations: all.iter().map(|site| site.location).collect(),
            values: values / scale,
            errors: KnownErrors(all.iter().map(|site| &site.errors / (scale * scale)).collect()),
            kinship,
            fixed_checks,
            centre: means.iter().sum::<f64>() / means.len() as f64,
            scale,
        }
    }

    pub(super) fn value_count(&self) -> usize {
        self.values.len()
    }

    pub(super) fn location_count(&self) -> usize {
        count_of(&self.locations)
    }

    /// The terms that make the lines' values, and after them any for the years.
    fn terms(&self, between: Between, kinship: Option<&'a DMatrix<f64>>) -> Result<Vec<GroupedTerm<'a>>, FitError> {
        let locations = self.location_count();
        let term = |levels, kinship, structure: Box<dyn SiteStructure>| GroupedTerm {
            levels,
            sites: self.sites.iter().map(|&site| self.locations[site]).collect(),
            kinship,
            structure,
        };
        let structure = between
            .structure(locations)
            .ok_or(FitError::TooFewSitesFor(between.to_string()))?;
        let mut terms = vec![term(self.entries.clone(), kinship, structure)];
        if kinship.is_some() {
            let rest = Compound {
                sites: locations,
                specifics: 1,
            };
            terms.push(term(self.entries.clone(), None, Box::new(rest)));
        }
        let is_repeated = |location: &usize| self.locations.iter().filter(|&it| it == location).count() > 1;
        let repeated: Vec<usize> = (0..locations).filter(is_repeated).collect();
        if !repeated.is_empty() {
            terms.push(term(
                (0..self.values.len()).collect(),
                None,
                Box::new(ByYears { locations, repeated }),
            ));
        }
        Ok(terms)
    }

    fn model<'m>(&'m self, terms: &'m [GroupedTerm], least_promise: f64) -> DenseModel<'m> {
        let (sites, checks) = (self.locations.len(), self.fixed_checks);
        let has = |value: usize, column: usize| match column.checked_sub(sites) {
            None => self.sites[value] == column,
            Some(check) => self.entries[value] == checks[check],
        };
        let random = terms.iter().map(|term| term as &dyn RandomTerm);
        DenseModel {
            values: self.values.clone(),
            fixed: DMatrix::from_fn(self.values.len(), sites + checks.len(), |value, column| {
                f64::from(has(value, column))
            }),
            terms: random.chain([&self.errors as &dyn RandomTerm]).collect(),
            least_promise,
        }
    }

    /// What the scaling has taken off the log-likelihood.
    fn log_scale(&self) -> f64 {
        let fixed = self.locations.len() + self.fixed_checks.len();
        self.values.len().saturating_sub(fixed) as f64 * libm::log(self.scale)
    }

    fn start(terms: &[GroupedTerm], parts: &[SigmaParts]) -> Vec<f64> {
        let each = terms.iter().zip(parts);
        each.flat_map(|(term, (shared, specific))| term.structure.start(shared, specific))
            .collect()
    }

    /// See [`BetweenSites::taken_as_exact`].
    fn taken_as_exact(&self, terms: &[GroupedTerm], parts: &[SigmaParts]) -> Option<usize> {
        const HARDLY_ANY: f64 = 0.02;
        let (shared, own) = total_of(terms, parts);
        let is_exact =
            |&(errors, &at): &(&DMatrix<f64>, &usize)| errors.amax() == 0.0 && own[at] < HARDLY_ANY * shared[(at, at)];
        self.errors
            .0
            .iter()
            .zip(&self.locations)
            .find(is_exact)
            .map(|(_, &location)| location)
    }

    /// Fits a `structure` well enough to compare it with others, from a `simpler` one if there is one.
    pub(super) fn rough_fit(&self, structure: Between, simpler: Option<&RoughFit>) -> Result<RoughFit, FitError> {
        let (terms, count) = (self.terms(structure, self.kinship)?, self.location_count());
        let guess = |term: &GroupedTerm| {
            let size = if self.kinship.is_some() { 0.5 } else { 1.0 } / usual(term);
            (
                DMatrix::from_element(count, count, 0.3 * size),
                DVector::from_element(count, 0.2 * size),
            )
        };
        let parts = match simpler {
            Some(simpler) => parts_of(&self.terms(simpler.structure, self.kinship)?, &simpler.parameters),
            None => terms.iter().map(guess).collect(),
        };
        let model = self.model(&terms, ROUGHLY);
        let DensePoint { parameters, height, .. } = model.maximum(Self::start(&terms, &parts))?;
        Ok(RoughFit {
            structure,
            aic: 2.0 * (parameters.len() as f64 - height + self.log_scale()),
            takes_a_site_as_exact: self.taken_as_exact(&terms, &parts_of(&terms, &parameters)).is_some(),
            parameters,
        })
    }

    /// The lines' values at `top`. Its first `terms` make them.
    fn values_at(&self, top: &DensePoint, terms: &[GroupedTerm]) -> GeneticFit {
        let (sites, checks, tested) = (self.locations.len(), self.fixed_checks, count_of(&self.entries));
        let of_line = |line: usize, column: usize| {
            column
                .checked_sub(sites)
                .map_or(1.0 / sites as f64, |check| f64::from(line == checks[check]))
        };
        let lines = terms[0].kinship.map_or(tested, DMatrix::nrows);
        top.genetic_fit(&Targets {
            terms,
            fixed: DMatrix::from_fn(lines, sites + checks.len(), of_line),
            tested,
            fixed_checks: checks,
            centre: self.centre,
            scale: self.scale,
            log_scale: self.log_scale(),
        })
    }

    /// Takes the structure that is `kept` to its maximum.
    pub(super) fn final_fit(&self, kept: &RoughFit) -> Result<GeneticFit, FitError> {
        let terms = self.terms(kept.structure, self.kinship)?;
        let of_lines = &terms[..1 + usize::from(self.kinship.is_some())];
        let model = self.model(&terms, CLOSELY);
        let top = model.polished(kept.parameters.clone())?;
        let parts = parts_of(&terms, &top.parameters);
        let (mut fit, unit) = (self.values_at(&top, of_lines), self.scale * self.scale);

        for (term, (shared, specific)) in of_lines.iter().zip(&parts) {
            let name = if term.kinship.is_some() { "additive" } else { "entry" };
            let interaction = shared.diagonal().mean() - shared.mean() + specific.mean();
            fit.variances
                .extend([(name.to_owned(), shared.mean()), (format!("{name}:site"), interaction)]);
        }
        let of_years = &parts[of_lines.len()..];
        fit.variances
            .extend(of_years.iter().map(|part| ("entry:year".to_owned(), part.1.mean())));
        fit.variances
            .iter_mut()
            .for_each(|(_, variance)| *variance = unit * above_floor(*variance));

        let total = total_of(of_lines, &parts);
        let covariance = &total.0 + DMatrix::from_diagonal(&total.1);
        let share = |at: usize| {
            Some(covariance[(at, at)])
                .filter(|&whole| whole > 1e-5)
                .map(|whole| total.0[(at, at)] / whole)
        };
        fit.between = Some(BetweenSites {
            structure: kept.structure,
            covariance: covariance
                .column_iter()
                .map(|column| (column * unit).data.into())
                .collect(),
            explained: (0..covariance.nrows()).map(share).collect(),
            instability: self.instability(&top, of_lines, &parts, &covariance),
            taken_as_exact: self
                .taken_as_exact(&terms, &parts)
                .filter(|_| kept.structure != Between::Compound),
            tried: Vec::new(),
        });
        drop(top);
        if self.kinship.is_some() {
            fit.without_kinship = self
                .without_kinship(kept.structure, &[&[total], of_years].concat())
                .ok();
        }
        Ok(fit)
    }

    fn without_kinship(&self, structure: Between, start: &[SigmaParts]) -> Result<WithoutKinship, FitError> {
        let terms = self.terms(structure, None)?;
        let model = self.model(&terms, ROUGHLY);
        let fit = self.values_at(&model.maximum(Self::start(&terms, start))?, &terms[..1]);
        Ok(WithoutKinship {
            aic: fit.aic,
            predictions: fit.lines.iter().map(|line| line.estimate.prediction).collect(),
            reliability: Some(fit.mean_reliability(fit.lines.len())),
        })
    }

    /// See [`BetweenSites::instability`]. `covariance` is the sum of the `terms`' Σ.
    fn instability(
        &self,
        top: &DensePoint,
        terms: &[GroupedTerm],
        parts: &[SigmaParts],
        covariance: &DMatrix<f64>,
    ) -> Vec<Option<f64>> {
        let (tested, locations) = (count_of(&self.entries), self.location_count());
        let (mut sums, mut grown_at) = (
            DMatrix::<f64>::zeros(tested, locations),
            vec![Vec::<usize>::new(); tested],
        );
        for ((&line, &location), weight) in self.entries.iter().zip(&terms[0].sites).zip(&top.py) {
            sums[(line, location)] += weight;
            if !grown_at[line].contains(&location) {
                grown_at[line].push(location);
            }
        }
        let mut effects = DMatrix::<f64>::zeros(tested, locations);
        for (term, (shared, specific)) in terms.iter().zip(parts) {
            let own = &sums * (shared + DMatrix::from_diagonal(specific));
            effects += term
                .kinship
                .map_or(own.clone(), |kinship| kinship.view((0, 0), (tested, tested)) * &own);
        }
        // Each location's response to a line's mean effect over all of them.
        let (responses, means) = (
            covariance.column_mean() / covariance.mean().max(1e-9),
            effects.column_mean(),
        );
        let of_line = |(line, grown_at): (usize, &Vec<usize>)| {
            let square = |&at: &usize| (effects[(line, at)] - responses[at] * means[line]).powi(2);
            let mean = grown_at.iter().map(square).sum::<f64>() / grown_at.len() as f64;
            (grown_at.len() > 1 && !self.fixed_checks.contains(&line)).then(|| self.scale * mean.sqrt())
        };
        grown_at.iter().enumerate().map(of_line).collect()
    }
}
