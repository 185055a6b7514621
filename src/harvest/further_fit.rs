//! The fit with kinship, or with a structure between sites, as a job. It follows the sites' own, and gives the ranking.

use super::reml::{
    Between, Fit, FitError, GeneticFit, GeneticValue, Sample, SiteValues, StackedSites, StructureSearch,
};
use crate::kinship::{Components, Kinship, KinshipRecipe};
use crate::limits::Limit;
use crate::words::significant;
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::Arc;

/// What the errors of a site's estimates are found from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SiteErrors {
    OfFit(Arc<Sample>, Arc<Fit>),
    /// Their variances, at a site that has no replicates to tell more from.
    Independent(Vec<f64>),
}

/// As [`SiteValues`], before its errors are worked out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StagedSite {
    pub location: usize,
    pub entries: Vec<usize>,
    pub values: Vec<f64>,
    pub errors: SiteErrors,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FurtherData {
    OneSite(Arc<Sample>, Arc<Fit>),
    Sites {
        sites: Vec<StagedSite>,
        /// Their names. Within one season each site counts as a location.
        locations: Vec<String>,
        fixed_checks: Vec<usize>,
        between: Option<Between>,
    },
}

/// All that the fit depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FurtherModel {
    /// The names of the entries that have values.
    pub tested: Vec<String>,
    pub data: FurtherData,
    pub kinship: KinshipRecipe,
}

/// What it comes to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Genetics {
    /// The name of each of its lines, and how many of them, from the first, have values.
    pub names: Vec<String>,
    pub tested: usize,
    /// What any structure is between, and whether those are locations with several years.
    pub locations: Vec<String>,
    pub is_over_years: bool,
    pub fit: GeneticFit,
    /// Of the kinship of the lines that have values.
    pub components: Option<Components>,
}

/// What one job comes to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FurtherOutcome {
    Unfinished(StructureSearch),
    Finished(Arc<Genetics>),
}

impl StagedSite {
    fn worked_out(&self) -> Result<SiteValues, FitError> {
        Ok(SiteValues {
            location: self.location,
            entries: self.entries.clone(),
            values: self.values.clone(),
            errors: match &self.errors {
                SiteErrors::OfFit(sample, fit) => sample.errors_of_entries(fit)?,
                SiteErrors::Independent(variances) => DMatrix::from_diagonal(&DVector::from_column_slice(variances)),
            },
        })
    }
}

impl FurtherModel {
    /// The side of the matrix that each step inverts.
    pub fn size(&self) -> usize {
        match &self.data {
            FurtherData::OneSite(sample, _) => sample.values.len(),
            FurtherData::Sites { sites, .. } => sites.iter().map(|site| site.values.len()).sum(),
        }
    }

    /// Takes the fit on from the structures that have been `tried`.
    pub fn go_on(&self, mut tried: StructureSearch) -> Result<FurtherOutcome, FitError> {
        let kinship = self.kinship.kinship()?;
        let tested: HashSet<&String> = self.tested.iter().collect();
        let untested = kinship
            .iter()
            .flat_map(Kinship::names)
            .filter(|name| !tested.contains(name));
        let names: Vec<String> = self.tested.iter().chain(untested).cloned().collect();
        Limit::RelatedLines.check(names.len() as u64)?;
        let matrix = kinship.as_ref().map(|kinship| kinship.among(&names));
        let (fit, locations, sites) = match (&self.data, &matrix) {
            (FurtherData::OneSite(sample, fit), Some(matrix)) => (sample.with_kinship(fit, matrix)?, Vec::new(), 0),
            (FurtherData::OneSite(..), None) => return Err(FitError::TooFewSites),
            (
                FurtherData::Sites {
                    sites,
                    locations,
                    fixed_checks,
                    between,
                },
                matrix,
            ) => {
                let all: Vec<SiteValues> = sites.iter().map(StagedSite::worked_out).collect::<Result<_, _>>()?;
                let Some(fit) = tried.go_on(&StackedSites::of(&all, matrix.as_ref(), fixed_checks), *between)? else {
                    return Ok(FurtherOutcome::Unfinished(tried));
                };
                (fit, locations.clone(), sites.len())
            }
        };
        drop(matrix);
        Ok(FurtherOutcome::Finished(Arc::new(Genetics {
            names,
            tested: self.tested.len(),
            is_over_years: locations.len() < sites,
            locations,
            fit,
            components: kinship.and_then(|kinship| kinship.components(&self.tested)),
        })))
    }
}

impl Genetics {
    pub fn lines(&self) -> impl Iterator<Item = (&str, &GeneticValue)> {
        self.names.iter().map(String::as_str).zip(&self.fit.lines)
    }

    /// Its variances and correlations, each with its name, as a user reads them.
    pub fn parameter_lines(&self) -> Vec<(String, String)> {
        let label = |key: &str| match (key, self.fit.has_kinship()) {
            ("additive", _) => "Additive variance".to_owned(),
            ("additive:site", _) => "Additive G×E variance".to_owned(),
            ("entry", true) => "Non-additive variance".to_owned(),
            ("entry:site", true) => "Non-additive G×E variance".to_owned(),
            ("entry", false) => "Genetic variance".to_owned(),
            ("entry:site", false) => "G×E variance".to_owned(),
            ("entry:year", _) => "G×year variance, within locations".to_owned(),
            ("nugget" | "residual", _) => "Residual variance".to_owned(),
            ("spatial", _) => "Spatial variance".to_owned(),
            (factor, _) => format!("Variance due to {factor}"),
        };
        let variances = self
            .fit
            .variances
            .iter()
            .map(|(key, value)| (label(key), significant(*value, 4)));
        let axes = self
            .fit
            .correlations
            .iter()
            .flat_map(|rhos| ["row to row", "column to column"].into_iter().zip(rhos));
        variances
            .chain(axes.map(|(axis, rho)| (format!("Correlation from {axis}"), format!("{rho:.3}"))))
            .collect()
    }
}
