//! A trait analysed: each site's models with their fits, and the fit over the sites.

use super::reml::{FitError, STRONGEST, SecondStageFit};
use super::{Column, Fit, Harvest, Parameter, RandomPart, Request, Sample};
use crate::words::{listed, significant};
use std::sync::Arc;

/// A plot is flagged if it lies further than this many standard errors from its prediction. By chance, one in 2,000
/// does.
const OUTLYING: f64 = 3.5;

/// With fewer second and further plots than this, intervals that take the variances as known are too narrow.
const FEW_FURTHER_PLOTS: usize = 20;

/// One model for one site.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub errors: RandomPart,
    /// It is empty if the model's terms could not be had.
    pub sample: Arc<Sample>,
    pub fit: Result<Arc<Fit>, FitError>,
}

impl Candidate {
    /// Its heritability, variances and correlations, each with its name, as a user reads them.
    pub fn parameter_lines(&self) -> Vec<(String, String)> {
        let Ok(fit) = &self.fit else { return Vec::new() };
        let line = |&(parameter, _): &(_, f64)| {
            let value = match fit.get(parameter)? {
                rho if parameter.is_correlation() => format!("{rho:.3}"),
                variance => significant(variance, 4),
            };
            Some((self.sample.label(parameter), value))
        };
        let heritability = fit
            .heritability()
            .map(|value| ("Heritability".to_owned(), format!("{value:.3}")));
        heritability
            .into_iter()
            .chain(fit.parameters.iter().filter_map(line))
            .collect()
    }

    /// What to know of its fit before trusting it, if anything.
    pub fn caution(&self) -> Option<&'static str> {
        let fit = self.fit.as_ref().ok()?;
        let is_at_limit = |rho| fit.get(rho).is_some_and(|rho| rho.abs() >= STRONGEST);
        if fit.get(Parameter::Entries) == Some(0.0) {
            Some("The entries’ variance is estimated as zero: these data show no differences between them.")
        } else if is_at_limit(Parameter::RhoRow) || is_at_limit(Parameter::RhoColumn) {
            Some(
                "A correlation has stopped at its limit, as it does for a steady slope or for stripes. The entries can \
                 still be compared, but the trend’s own figures are rough.",
            )
        } else if fit.plots.len() < fit.entries.len() + FEW_FURTHER_PLOTS {
            Some("Few entries have a second plot, so the variances are rough and the standard errors may be too small.")
        } else {
            None
        }
    }
}

/// A site that has values of the trait.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteAnalysis {
    /// Which of the harvest's sites it is.
    pub site: usize,
    /// The harvest's plots that are in use, in the order of the samples.
    pub plots: Vec<usize>,
    /// The simplest first. There is at least one.
    pub candidates: Vec<Candidate>,
}

impl SiteAnalysis {
    /// The model with the lowest AIC, and its fit; or why even the simplest has none.
    pub fn best(&self) -> Result<(&Candidate, &Fit), &FitError> {
        let fitted = self
            .candidates
            .iter()
            .filter_map(|candidate| Some((candidate, candidate.fit.as_deref().ok()?)));
        let best = fitted.min_by(|a, b| a.1.aic().total_cmp(&b.1.aic()));
        best.ok_or_else(|| self.candidates[0].fit.as_ref().expect_err("no candidate has a fit"))
    }

    /// The plots that lie far from their predictions, the furthest first, each with its standardised residual.
    pub fn outliers(&self) -> Vec<(usize, f64)> {
        let Ok((_, fit)) = self.best() else { return Vec::new() };
        let residuals = self
            .plots
            .iter()
            .zip(&fit.plots)
            .filter_map(|(&plot, its)| Some((plot, its.residual?)));
        let mut outliers: Vec<(usize, f64)> = residuals.filter(|(_, residual)| residual.abs() > OUTLYING).collect();
        outliers.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        outliers
    }

    /// The name of each entry of the samples.
    pub fn entry_names<'a>(&self, harvest: &'a Harvest) -> Vec<&'a str> {
        let mut seen = std::collections::HashSet::new();
        let names = self.plots.iter().map(|&plot| harvest.plots[plot].entry.as_str());
        names.filter(|&name| seen.insert(name)).collect()
    }
}

/// The second stage.
#[derive(Clone, Debug, PartialEq)]
pub struct OverSites {
    /// The harvest's sites that it rests on.
    pub sites: Vec<usize>,
    /// The name of each entry of its fit.
    pub entries: Vec<String>,
    pub fit: Result<SecondStageFit, FitError>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    pub harvest: Arc<Harvest>,
    pub request: Request,
    pub sites: Vec<SiteAnalysis>,
    /// If two or more sites have values.
    pub over_sites: Option<OverSites>,
}

impl Analysis {
    /// The trait's column.
    pub fn column(&self) -> &Column {
        self.harvest
            .column(&self.request.trait_name)
            .expect("a fitting checks that the trait is there")
    }

    pub fn site_name(&self, site: &SiteAnalysis) -> &str {
        &self.harvest.sites[site.site]
    }

    /// The fit over the sites, if there is one.
    pub fn together(&self) -> Option<&SecondStageFit> {
        self.over_sites.as_ref()?.fit.as_ref().ok()
    }

    /// Its heritability and its variances, each with its name, as a user reads them.
    pub fn lines_over_sites(&self) -> Vec<(String, String)> {
        let lines = |fit: &SecondStageFit| {
            [
                ("Heritability over sites", format!("{:.3}", fit.heritability)),
                ("Variance of entries", significant(fit.of_entries, 4)),
                ("Entries by sites", significant(fit.interaction, 4)),
            ]
        };
        self.together()
            .into_iter()
            .flat_map(lines)
            .map(|(name, value)| (name.to_owned(), value))
            .collect()
    }

    /// Names the sites that the second stage does without, if there are any.
    pub fn describe_left_out(&self) -> Option<String> {
        let used = &self.over_sites.as_ref()?.sites;
        let why = |index: usize| match self
            .sites
            .iter()
            .find(|site| site.site == index)
            .map(SiteAnalysis::best)
        {
            None => "It has no values.".to_owned(),
            Some(Err(error)) => error.to_string(),
            Some(Ok((_, fit))) => fit
                .for_second_stage
                .as_ref()
                .err()
                .map(FitError::to_string)
                .unwrap_or_default(),
        };
        let left_out = self
            .harvest
            .sites
            .iter()
            .enumerate()
            .filter(|(index, _)| !used.contains(index));
        let left_out: Vec<String> = left_out
            .map(|(index, site)| format!("{} ({})", site, why(index).trim_end_matches('.')))
            .collect();
        (!left_out.is_empty()).then(|| format!("Left out of the ranking over sites: {}.", listed(&left_out, 6)))
    }
}
