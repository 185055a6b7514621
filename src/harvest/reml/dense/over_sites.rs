//! The second stage with each site's full information. It equals one stage with the fields' variances held.
//!
//! Sites are fixed. Without kinship, the lines' effects have the chosen structure between sites. With it, their additive
//! effects have that, and the rest a compound one.

use super::errors::KnownErrors;
use super::genetic_values::{GeneticFit, Targets, above_floor};
use super::grouped::GroupedTerm;
use super::structures::{Between, Compound};
use super::{DenseModel, RandomTerm};
use crate::harvest::reml::FitError;
use nalgebra::{DMatrix, DVector};

/// What a site says of its entries.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteValues {
    /// Numbered over all sites from 0, with none left out.
    pub entries: Vec<usize>,
    pub values: Vec<f64>,
    /// The covariance of their errors.
    pub errors: DMatrix<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BetweenSites {
    pub structure: Between,
    /// The covariance of a usual line's effects at the sites.
    pub covariance: DMatrix<f64>,
    /// For each site, the share of its variance that the factors or the main effect explain, unless it has none.
    pub explained: Vec<Option<f64>>,
    /// Each structure that was fitted, with its AIC.
    pub tried: Vec<(Between, Result<f64, FitError>)>,
}

impl BetweenSites {
    /// The genetic correlation of two sites, if the lines differ at both.
    pub fn correlation(&self, first: usize, second: usize) -> Option<f64> {
        self.explained[first].and(self.explained[second])?;
        Some(
            self.covariance[(first, second)]
                / (self.covariance[(first, first)] * self.covariance[(second, second)]).sqrt(),
        )
    }
}

/// A term's Σ: its shared part, and each site's own variance.
type SigmaParts = (DMatrix<f64>, DVector<f64>);

/// All sites' values, scaled to a variance of 1 within sites.
struct StackedSites<'a> {
    entries: Vec<usize>,
    sites: Vec<usize>,
    values: DVector<f64>,
    errors: KnownErrors,
    kinship: Option<&'a DMatrix<f64>>,
    fixed_checks: &'a [usize],
    centre: f64,
    scale: f64,
}

impl<'a> StackedSites<'a> {
    fn of(all: &[SiteValues], kinship: Option<&'a DMatrix<f64>>, fixed_checks: &'a [usize]) -> Self {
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
            values: values / scale,
            errors: KnownErrors(all.iter().map(|site| &site.errors / (scale * scale)).collect()),
            kinship,
            fixed_checks,
            centre: means.iter().sum::<f64>() / means.len() as f64,
            scale,
        }
    }

    fn terms(&self, between: Between) -> Option<Vec<GroupedTerm<'a>>> {
        let count = self.errors.0.len();
        let term = |kinship, structure| GroupedTerm {
            levels: self.entries.clone(),
            sites: self.sites.clone(),
            kinship,
            structure,
        };
        let rest = self.kinship.map(|_| {
            term(
                None,
                Box::new(Compound {
                    sites: count,
                    specifics: 1,
                }),
            )
        });
        Some(
            [term(self.kinship, between.structure(count)?)]
                .into_iter()
                .chain(rest)
                .collect(),
        )
    }

    /// Fits a structure from each term's `earlier` parts, and leaves its own there.
    fn fit(&self, between: Between, earlier: &mut Vec<SigmaParts>) -> Result<GeneticFit, FitError> {
        let (count, checks) = (self.errors.0.len(), self.fixed_checks);
        let terms = self
            .terms(between)
            .ok_or(FitError::TooFewSitesFor(between.to_string()))?;
        let has = |value: usize, column: usize| match column.checked_sub(count) {
            None => self.sites[value] == column,
            Some(check) => self.entries[value] == checks[check],
        };
        let model = DenseModel {
            values: self.values.clone(),
            fixed: DMatrix::from_fn(self.values.len(), count + checks.len(), |value, column| {
                f64::from(has(value, column))
            }),
            terms: terms
                .iter()
                .map(|term| term as &dyn RandomTerm)
                .chain([&self.errors as &dyn RandomTerm])
                .collect(),
        };
        let start = terms
            .iter()
            .zip(&*earlier)
            .flat_map(|(term, (shared, specific))| term.structure.start(shared, specific));
        let top = model.maximum(start.collect())?;
        let parts = terms.iter().zip(model.parts(&top.parameters));
        *earlier = parts
            .map(|(term, (_, own))| (term.structure.shared(own), term.structure.specific(own)))
            .collect();

        let tested = self.entries.iter().max().map_or(0, |last| last + 1);
        let of_line = |line: usize, column: usize| {
            column
                .checked_sub(count)
                .map_or(1.0 / count as f64, |check| f64::from(line == checks[check]))
        };
        let mut fit = top.genetic_fit(&Targets {
            terms: &terms,
            fixed: DMatrix::from_fn(
                self.kinship.map_or(tested, DMatrix::nrows),
                model.fixed.ncols(),
                of_line,
            ),
            tested,
            fixed_checks: checks,
            centre: self.centre,
            scale: self.scale,
            log_scale: (self.values.len() - model.fixed.ncols()) as f64 * libm::log(self.scale),
        });
        self.describe(between, &terms, earlier, &mut fit);
        Ok(fit)
    }

    /// Gives a `fit` its variances and its covariance between sites.
    fn describe(&self, structure: Between, terms: &[GroupedTerm], parts: &[SigmaParts], fit: &mut GeneticFit) {
        let (count, unit) = (self.errors.0.len(), self.scale * self.scale);
        let (mut shared, mut covariance) = (DVector::zeros(count), DMatrix::zeros(count, count));
        for (term, (own, specific)) in terms.iter().zip(parts) {
            let name = if term.kinship.is_some() { "additive" } else { "entry" };
            let interaction = own.diagonal().mean() - own.mean() + specific.mean();
            let variances = [(name.to_owned(), own.mean()), (format!("{name}:site"), interaction)];
            fit.variances
                .extend(variances.map(|(key, variance)| (key, unit * above_floor(variance))));
            let usual = term.kinship.map_or(1.0, |kinship| kinship.diagonal().mean());
            shared += own.diagonal() * usual;
            covariance += (own + DMatrix::from_diagonal(specific)) * usual;
        }
        let share = |site: usize| {
            Some(covariance[(site, site)])
                .filter(|&whole| whole > 1e-5)
                .map(|whole| shared[site] / whole)
        };
        fit.between = Some(BetweenSites {
            structure,
            explained: (0..count).map(share).collect(),
            covariance: covariance * unit,
            tried: Vec::new(),
        });
    }
}

impl GeneticFit {
    /// Fits the structure that is `asked` for, or else the one with the lowest AIC. Each starts from the one before it,
    /// and no factor is added after one that gained nothing. A `kinship`'s first lines are the sites' entries.
    pub fn over_sites(
        all: &[SiteValues],
        kinship: Option<&DMatrix<f64>>,
        fixed_checks: &[usize],
        asked: Option<Between>,
    ) -> Result<Self, FitError> {
        let stacked = StackedSites::of(all, kinship, fixed_checks);
        if let Some(asked) = asked.filter(|asked| asked.structure(all.len()).is_none()) {
            return Err(FitError::TooFewSitesFor(asked.to_string()));
        }
        let parts = |size: f64| {
            (
                DMatrix::from_element(all.len(), all.len(), 0.3 * size),
                DVector::from_element(all.len(), 0.2 * size),
            )
        };
        let mut earlier = kinship.map_or(vec![parts(1.0)], |kinship| {
            vec![parts(0.6 / kinship.diagonal().mean()), parts(0.4)]
        });
        let (mut tried, mut best) = (Vec::new(), Err(FitError::NotConverged));
        for between in Between::ALL
            .into_iter()
            .filter(|between| between.structure(all.len()).is_some())
        {
            let fit = stacked.fit(between, &mut earlier);
            tried.push((between, fit.as_ref().map(|fit| fit.aic).map_err(Clone::clone)));
            let aic = |fit: &Result<Self, FitError>| fit.as_ref().map_or(f64::INFINITY, |fit| fit.aic);
            let is_better = aic(&fit) < aic(&best) || best.is_err();
            if asked.map_or(is_better, |asked| asked == between) {
                best = fit;
            }
            if asked.map_or(!is_better && between.factors().is_some(), |asked| asked == between) {
                break;
            }
        }
        let mut best = best?;
        best.between
            .iter_mut()
            .for_each(|between| between.tried.clone_from(&tried));
        Ok(best)
    }
}
