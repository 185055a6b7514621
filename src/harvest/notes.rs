//! What to know of an analysis before trusting it: what was left out or simplified and why, and what is rough.

use super::reml::{FitError, STRONGEST};
use super::sampling::positions;
use super::{Analysis, Candidate, Fit, Parameter, SiteAnalysis};
use crate::words::{counted, listed};

/// With fewer second and further plots than this, intervals that take the variances as known are too narrow.
const FEW_FURTHER_PLOTS: usize = 20;

const NO_DIFFERENCES: &str = "The genetic variance is estimated as zero: these data show no differences between them.";

const EXACT: &str =
    "All plots of each entry have the same value, so no model is fitted, and the entries are ranked by that.";

fn caution(candidate: &Candidate, fit: &Fit) -> Option<&'static str> {
    let is_at_limit = |rho| fit.get(rho).is_some_and(|rho| rho.abs() >= STRONGEST);
    if candidate.sample.further_plots() == 0 {
        Some(
            "No entry has a second plot, so the genetic variance cannot be told from the residual, and there is no \
             heritability. Each is ranked by its one plot, less what the model puts down to the field.",
        )
    } else if fit.get(Parameter::Entries) == Some(0.0) && fit.heritability == Some(0.0) {
        Some(NO_DIFFERENCES)
    } else if is_at_limit(Parameter::RhoRow) || is_at_limit(Parameter::RhoColumn) {
        Some(
            "A correlation has stopped at its limit, as it does for a steady slope or for stripes. You need do \
             nothing: the entries can still be compared, and only the trend’s own figures are rough.",
        )
    } else if candidate.sample.further_plots() < FEW_FURTHER_PLOTS {
        Some("Few entries have a second plot, so the variances are rough and the standard errors may be too small.")
    } else {
        None
    }
}

impl Analysis {
    /// The sentences for one site; or with none, for the ranking over them all.
    pub fn notes(&self, at: Option<&SiteAnalysis>) -> Vec<String> {
        let notes = match at {
            Some(site) => {
                // With kinship, a sole site's own fit is only a start.
                let best = site
                    .best()
                    .ok()
                    .filter(|_| self.genetics().is_none() || self.sole_site().is_none());
                let caution = best
                    .and_then(|(best, fit)| caution(best, fit))
                    .or(site.exact_values().map(|_| EXACT))
                    .map(str::to_owned);
                [
                    self.describe_lacking(site),
                    self.describe_simplified(site),
                    self.describe_terms_of_entries(site),
                    caution,
                ]
            }
            None => {
                let lacking = self.sites.iter().filter_map(|site| self.describe_lacking(site));
                let has_no_differences = match self.genetics() {
                    Some(genetics) => genetics.fit.mean_reliability(genetics.tested) == 0.0,
                    None => self.together().is_some_and(|fit| fit.of_entries == 0.0),
                };
                [
                    self.describe_left_out(),
                    self.describe_without_error(),
                    lacking.reduce(|all, next| format!("{all} {next}")),
                    has_no_differences.then(|| NO_DIFFERENCES.to_owned()),
                ]
            }
        };
        let is_whole = at.is_none() || self.sites.len() == 1;
        let of_genetics = self.caution_on_genetics().filter(|_| is_whole);
        of_genetics.into_iter().chain(notes.into_iter().flatten()).collect()
    }

    fn describe_lacking(&self, site: &SiteAnalysis) -> Option<String> {
        let lack = |(plot, term): &(usize, String)| format!("{} has no “{term}”", self.harvest.name_of(*plot));
        let lacks: Vec<String> = site.lacking.iter().map(lack).collect();
        let plots = counted(lacks.len(), "plot");
        (!lacks.is_empty()).then(|| format!("The model leaves out {plots}: {}.", listed(&lacks, 4)))
    }

    /// Why the site has a simpler model than its plots would usually get.
    fn describe_simplified(&self, site: &SiteAnalysis) -> Option<String> {
        let (best, _) = site.best().ok().filter(|_| self.request.errors.is_none())?;
        if let Err(why) = &site.candidates[0].fit
            && best.errors.factors.is_empty()
            && !best.errors.has_trend
        {
            return Some(format!("The blocks were left out of the model. {why}"));
        }
        let has_cells = site.plots.iter().any(|&plot| self.harvest.plots[plot].cell.is_some());
        let with_trend = || site.candidates.iter().filter(|it| it.errors.has_trend);
        let why: FitError = match with_trend().next() {
            _ if !has_cells || with_trend().any(|it| it.fit.is_ok()) => None,
            Some(first) => first.fit.clone().err(),
            None => positions(&self.harvest, &site.plots).err(),
        }?;
        Some(format!("No trend could be fitted. {why}"))
    }

    fn describe_terms_of_entries(&self, site: &SiteAnalysis) -> Option<String> {
        let of_entries = &site.best().ok()?.0.sample.of_entries;
        let own = self
            .request
            .terms()
            .map(|term| term.to_string())
            .filter(|name| of_entries.contains(name));
        let names: Vec<String> = own.map(|name| format!("“{name}”")).collect();
        let names = (!names.is_empty()).then(|| listed(&names, 6))?;
        Some(format!(
            "These terms differ only between entries, so they are counted in each entry’s predicted value: {names}."
        ))
    }

    /// Names the sites that the second stage does without, each with the cause.
    fn describe_left_out(&self) -> Option<String> {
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
        let rest = self
            .sole_site()
            .map(|site| format!(" The ranking is that of {} alone.", self.site_name(site)));
        let sites = (!left_out.is_empty()).then(|| listed(&left_out, 6))?;
        Some(format!(
            "Left out of the ranking over sites: {sites}.{}",
            rest.unwrap_or_default()
        ))
    }

    fn describe_without_error(&self) -> Option<String> {
        let over = self.over_sites.as_ref().filter(|over| over.fit.is_ok())?;
        let names: Vec<&String> = over
            .without_error
            .iter()
            .map(|&site| &self.harvest.sites[site])
            .collect();
        Some(match names.len() {
            0 => return None,
            all if all == over.sites.len() => {
                "No site has the replicates to estimate a plot’s error, so that is part of the G×E variance.".to_owned()
            }
            _ => format!(
                "Without the replicates to estimate a plot’s error, and so given that of the other sites: {}.",
                listed(&names, 6)
            ),
        })
    }
}
