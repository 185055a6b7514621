//! Chooses the structure between sites. Each starts from the one before it, and no factor is added after one that gained
//! nothing.

use super::genetic_values::GeneticFit;
use super::over_sites::{RoughFit, StackedSites};
use super::structures::Between;
use crate::harvest::reml::FitError;
use serde::{Deserialize, Serialize};

/// Unless it is asked for, a richer structure needs this many values for each of its parameters.
const VALUES_A_PARAMETER: usize = 10;
/// And its AIC must be this much below that of compound symmetry. A smaller gain is often chance in a small trial, and
/// the sites then get weights that spoil the ranking.
const CLEAR_GAIN: f64 = 10.0;
/// With more values than this a structure takes long, and is a job of its own.
const MOST_IN_ONE_JOB: usize = 2_000;

/// The structures that have been fitted so far, the simplest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StructureSearch(Vec<(Between, Result<RoughFit, FitError>)>);

impl StructureSearch {
    /// The share of the work that is done, roughly.
    pub fn progress(&self) -> f64 {
        self.0.len() as f64 / (Between::ALL.len() + 1) as f64
    }

    fn fitted(&self) -> impl DoubleEndedIterator<Item = &RoughFit> {
        self.0.iter().filter_map(|(_, fit)| fit.as_ref().ok())
    }

    fn lowest(&self) -> Option<&RoughFit> {
        self.fitted().min_by(|a, b| a.aic.total_cmp(&b.aic))
    }

    fn best(&self) -> Option<&RoughFit> {
        let is_simplest = |fit: &RoughFit| fit.structure == Between::Compound;
        let cost = |fit: &RoughFit| fit.aic + if is_simplest(fit) { 0.0 } else { CLEAR_GAIN };
        let sound = self
            .fitted()
            .filter(|fit| is_simplest(fit) || !fit.takes_a_site_as_exact);
        sound.min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    fn next(&self, sites: &StackedSites, asked: Option<Between>) -> Option<Between> {
        let Some(&(last, _)) = self.0.last() else {
            return Some(Between::Compound);
        };
        let next = *Between::ALL.get(self.0.len())?;
        let parameters = next.structure(sites.location_count())?.parameter_count();
        let has_gained = last.factors().is_none() || self.lowest().is_some_and(|lowest| lowest.structure == last);
        let is_worth_trying = has_gained && VALUES_A_PARAMETER * parameters <= sites.value_count();
        asked.map_or(is_worth_trying, |asked| asked != last).then_some(next)
    }

    /// Goes on for one job. At the end it gives the structure that is `asked` for, or else the one that AIC chooses.
    pub fn go_on(&mut self, sites: &StackedSites, asked: Option<Between>) -> Result<Option<GeneticFit>, FitError> {
        if let Some(asked) = asked.filter(|asked| asked.structure(sites.location_count()).is_none()) {
            return Err(FitError::TooFewSitesFor(asked.to_string()));
        }
        while let Some(next) = self.next(sites, asked) {
            let fit = sites.rough_fit(next, self.fitted().next_back());
            self.0.push((next, fit));
            if sites.value_count() > MOST_IN_ONE_JOB {
                return Ok(None);
            }
        }
        let last = self.0[self.0.len() - 1].1.as_ref().map_err(Clone::clone);
        let kept = self.best().filter(|_| asked.is_none()).map_or(last, Ok)?;
        let mut fit = sites.final_fit(kept)?;
        let aic = |rough: &RoughFit| if rough == kept { fit.aic } else { rough.aic };
        let tried = self
            .0
            .iter()
            .map(|(structure, rough)| (*structure, rough.as_ref().map(aic).map_err(Clone::clone)));
        let tried: Vec<_> = tried.collect();
        if let Some(between) = &mut fit.between {
            between.tried = tried;
        }
        Ok(Some(fit))
    }
}
