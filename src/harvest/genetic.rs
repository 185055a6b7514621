//! What an analysis hands to its further fit, and what it says of the result.

use super::further_fit::{FurtherData, FurtherModel, Genetics, SiteErrors, StagedSite};
use super::reml::{FitError, SiteEstimate};
use super::sampling::numbered;
use super::{Analysis, SiteAnalysis};
use crate::kinship::{KinshipRecipe, Relatives};
use crate::limits::Limit;
use crate::words::counted;
use std::collections::HashSet;

/// Up to this many entries summed over the sites, and twice as many plots at each, the second stage has the sites' full
/// information without being asked. [`FitError::LargeUnasked`] says so.
const MOST_UNASKED: usize = 1_000;

/// What kinship has changed, against the same model with independent lines.
#[derive(Clone, Debug, PartialEq)]
pub struct KinshipGain {
    /// By how much it has lowered the AIC.
    pub aic: f64,
    /// The mean reliability of the lines that have values: without it, if the data can give that, and with it.
    pub reliabilities: (Option<f64>, f64),
    /// How many of those lines make a tenth.
    pub tenth: usize,
    /// The lines that are in the top tenth only with it, and those that are only without it, the best first.
    pub entered: Vec<String>,
    pub left: Vec<String>,
}

impl KinshipGain {
    /// What the AIC says, as a sentence.
    pub fn verdict(&self) -> String {
        match self.aic {
            gain if gain > 0.0 => {
                format!("The AIC is {gain:.1} lower with kinship, so relatives do perform alike here.")
            }
            gain => format!(
                "The AIC is {:.1} higher with kinship, so these data show no gain from it.",
                gain.abs()
            ),
        }
    }
}

impl Analysis {
    /// The name of each location of these `sites`, and which of them each has. Within one season, or at one location,
    /// each site counts as a location.
    fn locations_of(&self, sites: &[usize]) -> (Vec<String>, Vec<usize>) {
        let grown: Vec<_> = sites.iter().map(|&site| self.harvest.environment(site)).collect();
        let places = numbered(grown.iter().map(|it| it.location.to_lowercase()));
        if grown.iter().all(|it| it.season == grown[0].season) || places.iter().all(|&place| place == 0) {
            let names = sites.iter().map(|&site| self.harvest.sites[site].clone());
            return (names.collect(), (0..sites.len()).collect());
        }
        let mut names = Vec::new();
        for (it, &place) in grown.into_iter().zip(&places) {
            names.extend((place == names.len()).then_some(it.location));
        }
        (names, places)
    }

    fn data_over_sites(&self, is_asked: bool) -> Result<(Vec<String>, FurtherData), FitError> {
        let over = self.over_sites.as_ref().ok_or(FitError::TooFewSites)?;
        over.fit.as_ref().map_err(Clone::clone)?;
        let analysed = || self.sites.iter().filter(|site| over.sites.contains(&site.site));
        if !is_asked
            && (over.estimates.len() > MOST_UNASKED || analysed().any(|site| site.plots.len() > 2 * MOST_UNASKED))
        {
            return Err(FitError::LargeUnasked);
        }
        let (locations, places) = self.locations_of(&over.sites);
        let staged = |((own, site), location): ((&[SiteEstimate], &SiteAnalysis), usize)| {
            let best = site.best().ok().filter(|_| !over.without_error.contains(&site.site));
            let of_fit =
                best.and_then(|(best, _)| Some(SiteErrors::OfFit(best.sample.clone(), best.fit.clone().ok()?)));
            StagedSite {
                location,
                entries: own.iter().map(|it| it.entry).collect(),
                values: own.iter().map(|it| it.value).collect(),
                errors: of_fit.unwrap_or_else(|| SiteErrors::Independent(own.iter().map(|it| it.variance).collect())),
            }
        };
        let by_site = over.estimates.chunk_by(|a, b| a.site == b.site);
        let mut fixed_checks: Vec<usize> = over
            .estimates
            .iter()
            .filter(|it| it.is_fixed)
            .map(|it| it.entry)
            .collect();
        fixed_checks.sort_unstable();
        fixed_checks.dedup();
        let data = FurtherData::Sites {
            sites: by_site.zip(analysed()).zip(places).map(staged).collect(),
            locations,
            fixed_checks,
            between: self.request.between,
        };
        Ok((over.entries.clone(), data))
    }

    /// The further fit that is due, if one is; or why it cannot be made.
    pub(super) fn further_model(&self, kinship: &KinshipRecipe) -> Result<Option<FurtherModel>, FitError> {
        let (tested, data) = match self.sole_site() {
            Some(_) if kinship.is_empty() => return Ok(None),
            Some(_) if self.request.entries_are_fixed => return Err(FitError::EntriesAreFixed),
            Some(site) => {
                let (best, _) = site.best().map_err(Clone::clone)?;
                let names = site.entry_names(&self.harvest).into_iter().map(str::to_owned);
                (
                    names.collect(),
                    FurtherData::OneSite(best.sample.clone(), best.fit.clone()?),
                )
            }
            None => self.data_over_sites(!kinship.is_empty() || self.request.between.is_some())?,
        };
        kinship.check_names(&Vec::from_iter(tested.iter().map(String::as_str)))?;
        let kinship = match &data {
            FurtherData::OneSite(sample, _) if sample.further_plots() == 0 => {
                kinship.clone().with_families_as_full_sibs()
            }
            _ => kinship.clone(),
        };
        let model = FurtherModel { tested, data, kinship };
        Limit::DenseValues.check(model.size() as u64)?;
        Ok(Some(model))
    }

    /// What kinship has changed, if the ranking has it.
    pub fn kinship_gain(&self) -> Option<KinshipGain> {
        let Genetics { names, tested, fit, .. } = self.genetics()?;
        let without = fit.without_kinship.as_ref()?;
        let sign = if self.column().measure.is_lower_better {
            1.0
        } else {
            -1.0
        };
        let tenth = tested.div_ceil(10);
        let top = |prediction: &dyn Fn(usize) -> f64| {
            let mut order: Vec<usize> = (0..*tested).collect();
            order.sort_by(|&a, &b| (sign * prediction(a)).total_cmp(&(sign * prediction(b))));
            order[..tenth].to_vec()
        };
        let tops = [
            top(&|line| fit.lines[line].estimate.prediction),
            top(&|line| without.predictions[line]),
        ];
        let [entered, left] = [0, 1].map(|which| {
            let other: HashSet<&usize> = tops[1 - which].iter().collect();
            tops[which]
                .iter()
                .filter(|line| !other.contains(line))
                .map(|&line| names[line].clone())
                .collect()
        });
        Some(KinshipGain {
            aic: without.aic - fit.aic,
            reliabilities: (without.reliability, fit.mean_reliability(*tested)),
            tenth,
            entered,
            left,
        })
    }

    /// How the sites were combined, as sentences.
    pub fn describe_second_stage(&self) -> Option<String> {
        self.together().filter(|_| self.sole_site().is_none())?;
        let Some((genetics, between)) = self.genetics().and_then(|it| Some((it, it.fit.between.as_ref()?))) else {
            let why = self.why_no_genetics().filter(|_| !self.is_further_fit_asked());
            let text = "Each site has its own model. A second stage then weights their estimates by their precision, with random entries and G×E.";
            return Some(why.map_or(text.to_owned(), |why| format!("{text} {why}")));
        };
        let places = match genetics.is_over_years {
            true => format!(
                "the {}, each over its years",
                counted(genetics.locations.len(), "location")
            ),
            false => "sites".to_owned(),
        };
        let is_chosen = self.request.between.is_none() && between.tried.len() > 1;
        Some(format!(
            "Each site has its own model. A second stage then combines the sites, counting each as far as it is precise. \
             The structure between {places}{} is {}{}.",
            if genetics.is_over_years { "," } else { "" },
            between.structure.title(),
            if is_chosen {
                ", which fits best by Akaike’s criterion (AIC)"
            } else {
                ""
            }
        ))
    }

    /// What a fit with kinship is, and what it has changed, as sentences.
    pub fn describe_kinship(&self) -> Option<String> {
        self.genetics().filter(|it| it.fit.has_kinship())?;
        let verdict = self.kinship_gain().map(|gain| gain.verdict() + " ").unwrap_or_default();
        Some(format!(
            "The ranking is from a further fit, with the lines’ kinship. {verdict}Each site’s own figures, the \
             heritabilities and the residuals are from the fits without it."
        ))
    }

    /// What to know of the further fit before trusting it.
    pub(super) fn caution_on_genetics(&self) -> Option<String> {
        let Some(genetics) = self.genetics() else {
            return self.describe_missing_genetics();
        };
        if matches!(
            self.further_model.as_ref()?.kinship.expected,
            Some(Relatives::FullSibs(_))
        ) {
            let text = "No entry has a second plot, so the data cannot say how much sisters differ. They are taken to be \
                        full sibs, which share half of their genetic variance.";
            return Some(text.to_owned());
        }
        let name = &genetics.locations[genetics.fit.between.as_ref()?.taken_as_exact?];
        Some(format!(
            "This structure takes the unreplicated plots at {name} as almost free of error, so the other sites hardly count, and \
             the standard errors are too small. Compound symmetry is safer here."
        ))
    }

    /// Says that the ranking lacks what was asked for, and why.
    fn describe_missing_genetics(&self) -> Option<String> {
        let why = self.why_no_genetics().filter(|_| self.is_further_fit_asked())?;
        let lacks = if self.has_kinship {
            "kinship"
        } else {
            "the structure between sites"
        };
        let has_ranking = self.together().is_some() || self.sole_site().is_some_and(SiteAnalysis::has_ranking);
        has_ranking.then(|| format!("This ranking is without {lacks}. {why}"))
    }
}
