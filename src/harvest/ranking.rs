//! The entries in order of their predictions, at one site or over all.

use super::reml::Estimate;
use super::{Analysis, Genetics, RankedLines, SiteAnalysis};
use crate::blocks::design::Kind;
use crate::words::{NO_FIGURE, counted, listed, significant};
use std::collections::{HashMap, HashSet};

/// Independent errors give a difference √2 times an entry's own standard error. Under this ratio, much is shared.
const SHARED_BELOW: f64 = 1.2;

/// One entry. Whatever it has no values or no fit for is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranked {
    /// From 1 for the best prediction. Equal predictions have one rank.
    pub rank: Option<usize>,
    pub entry: String,
    pub is_check: bool,
    /// Its plots that are in use.
    pub plots: usize,
    /// How many of them are flagged as outlying.
    pub flagged: usize,
    /// Its plots that the user has set aside.
    pub set_aside: usize,
    pub raw_mean: Option<f64>,
    pub estimate: Option<Estimate>,
    /// With kinship, the additive part of its effect.
    pub breeding_value: Option<f64>,
    /// With kinship, that of its effect.
    pub reliability: Option<f64>,
    /// Its prediction less the mean of the checks'.
    pub from_checks: Option<f64>,
    /// In a ranking over sites, its prediction at each of [`Ranking::sites`].
    pub at_sites: Vec<Option<f64>>,
}

impl Ranked {
    /// The headings of the first of [`Self::numbers`]. A ranking puts its [`Estimator`] in place of the second.
    pub const HEADINGS: [&str; 8] = [
        "Rank",
        "Predicted value",
        "Standard error",
        "Breeding value",
        "Reliability",
        "Minus checks’ mean",
        "Raw mean",
        "Plots",
    ];

    /// Whether it is predicted from its relatives alone.
    pub fn is_untested(&self) -> bool {
        self.plots == 0 && self.estimate.is_some()
    }

    /// Its figures under those headings, and then at each site.
    pub fn numbers(&self) -> Vec<Option<f64>> {
        let own = [
            self.rank.map(|rank| rank as f64),
            self.estimate.map(|it| it.prediction),
            self.estimate.and_then(|it| it.standard_error),
            self.breeding_value,
            self.reliability,
            self.from_checks,
            self.raw_mean,
            Some(self.plots as f64),
        ];
        [&own[..], &self.at_sites].concat()
    }
}

/// What kind of value a ranking is by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimator {
    /// A BLUP that draws on relatives.
    WithKinship,
    /// A BLUP from the second stage.
    OverSites,
    Blup,
    /// The same for the test entries, beside checks that are fixed.
    BlupOfTests,
    Blue,
    /// The one plot of each entry, less the field's effects.
    Adjusted,
    /// No model was fitted.
    Raw,
}

impl Estimator {
    pub fn heading(self) -> &'static str {
        match self {
            Self::WithKinship | Self::OverSites | Self::Blup | Self::BlupOfTests => "BLUP",
            Self::Blue => "BLUE",
            Self::Adjusted => "Adjusted value",
            Self::Raw => "Value",
        }
    }

    /// What that means, and how to use it.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::WithKinship => {
                "A line’s BLUP (best linear unbiased prediction) is its total value, from its own plots and its \
                 relatives’: choose varieties by it. The breeding value is the part that a line passes on, as a \
                 distance from the mean: choose parents by that. The reliability, from 0 to 1, says how well the total \
                 is known."
            }
            Self::OverSites => {
                "An entry’s BLUP (best linear unbiased prediction) is its mean at the average site, drawn towards the \
                 trial’s mean as far as its data are weak. Each site’s column has its value from that site alone."
            }
            Self::Blup => {
                "An entry’s BLUP (best linear unbiased prediction) has the field’s trend taken out, and is drawn towards \
                 the mean as far as its data are weak. The truth is within two standard errors of it about 19 times in 20."
            }
            Self::BlupOfTests => {
                "A test entry’s BLUP (best linear unbiased prediction) has the field’s trend taken out, and is drawn \
                 towards the mean as far as its data are weak. The checks are fixed, so their values are BLUEs, which are not."
            }
            Self::Blue => {
                "An entry’s BLUE (best linear unbiased estimate) is its value in an average plot, with the field’s trend \
                 taken out."
            }
            Self::Adjusted => {
                "The adjusted value is the entry’s one plot, with the field’s trend taken out. It still holds that \
                 plot’s residual."
            }
            Self::Raw => "With no model, there are only the raw means. They still hold the field’s trend.",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ranking {
    pub estimator: Estimator,
    /// The best prediction first, and those with none last.
    pub entries: Vec<Ranked>,
    /// In a ranking over sites, their names.
    pub sites: Vec<String>,
}

impl Analysis {
    /// The ways in which the ranking can be limited, the first being not at all.
    pub fn choices_of_lines(&self) -> Vec<RankedLines> {
        let has_untested = self.genetics().is_some_and(|it| it.names.len() > it.tested);
        let seasons = self.harvest.seasons().into_iter().map(RankedLines::OfSeason);
        [RankedLines::All]
            .into_iter()
            .chain(has_untested.then_some(RankedLines::Sown))
            .chain(seasons)
            .collect()
    }

    /// The one that was asked for, if it is still among them.
    pub fn ranked_lines(&self) -> RankedLines {
        let asked = Some(self.request.ranked.clone());
        asked
            .filter(|asked| *asked != RankedLines::All && self.choices_of_lines().contains(asked))
            .unwrap_or_default()
    }

    /// The ranking at one of [`Self::sites`]; or with none, over them all.
    pub fn ranking(&self, at: Option<&SiteAnalysis>) -> Ranking {
        let (genetics, is_whole) = (self.genetics_at(at), at.is_none());
        let at = at.or(self.sole_site());
        let estimator = match at {
            _ if genetics.is_some_and(|it| it.fit.has_kinship()) => Estimator::WithKinship,
            None => Estimator::OverSites,
            Some(site) if site.best().is_err() => Estimator::Raw,
            Some(site) if site.candidates[0].sample.further_plots() == 0 => Estimator::Adjusted,
            Some(_) if self.request.entries_are_fixed => Estimator::Blue,
            Some(_) if self.request.checks_are_fixed => Estimator::BlupOfTests,
            Some(_) => Estimator::Blup,
        };
        let column = self.column();
        let estimates: HashMap<&str, Estimate> = match (at, self.over_sites.as_ref().zip(self.together())) {
            (Some(site), _) => self.estimates_at(site),
            (None, Some((over, fit))) => over
                .entries
                .iter()
                .map(String::as_str)
                .zip(fit.entries.iter().copied())
                .collect(),
            (None, None) => HashMap::new(),
        };
        let sites: Vec<&SiteAnalysis> = self.sites.iter().filter(|_| at.is_none()).collect();
        let at_sites: Vec<_> = sites.iter().map(|site| self.estimates_at(site)).collect();
        let mut entries: Vec<Ranked> = Vec::new();
        let flagged: HashSet<usize> = self
            .sites
            .iter()
            .flat_map(SiteAnalysis::outliers)
            .map(|outlier| outlier.0)
            .collect();
        let lacking: HashSet<usize> = self
            .sites
            .iter()
            .flat_map(|site| &site.lacking)
            .map(|it| it.0)
            .collect();
        let mut index_of = HashMap::new();
        for (index, plot) in self.harvest.plots.iter().enumerate() {
            if plot.kind == Kind::Filler || at.is_some_and(|at| at.site != plot.site) {
                continue;
            }
            let name = plot.entry.as_str();
            let rank = *index_of.entry(name).or_insert_with(|| {
                entries.push(Ranked {
                    entry: name.to_owned(),
                    estimate: estimates.get(name).copied(),
                    at_sites: at_sites.iter().map(|site| Some(site.get(name)?.prediction)).collect(),
                    ..Ranked::default()
                });
                entries.len() - 1
            });
            let entry = &mut entries[rank];
            entry.is_check |= plot.kind == Kind::Check;
            entry.set_aside += usize::from(column.why_set_aside(index).is_some());
            if let Some(value) = column.in_use(index).filter(|_| !lacking.contains(&index)) {
                entry.plots += 1;
                entry.flagged += usize::from(flagged.contains(&index));
                *entry.raw_mean.get_or_insert(0.0) += value;
            }
        }
        let (sown, has_kinship) = (entries.len(), genetics.is_some_and(|it| it.fit.has_kinship()));
        for (name, value) in genetics.iter().flat_map(|genetics| genetics.lines()) {
            let index = *index_of.entry(name).or_insert_with(|| {
                entries.push(Ranked {
                    entry: name.to_owned(),
                    at_sites: vec![None; sites.len()],
                    ..Ranked::default()
                });
                entries.len() - 1
            });
            let entry = &mut entries[index];
            (entry.estimate, entry.breeding_value, entry.reliability) = (
                Some(value.estimate),
                value.breeding_value,
                value.reliability.filter(|_| has_kinship),
            );
        }
        match self.ranked_lines() {
            RankedLines::Sown => entries.truncate(sown),
            RankedLines::OfSeason(season) if is_whole => {
                let names = self.harvest.entries_of_season(&season);
                entries.retain(|entry| names.contains(entry.entry.as_str()));
            }
            RankedLines::All | RankedLines::OfSeason(_) => {}
        }
        complete(&mut entries, column.measure.is_lower_better);
        Ranking {
            estimator,
            entries,
            sites: sites.iter().map(|site| self.site_name(site).to_owned()).collect(),
        }
    }

    /// How far apart two entries must usually be to differ, in sentences: at one site, or with none, over them all.
    pub fn describe_difference(&self, at: Option<&SiteAnalysis>) -> Option<String> {
        let (variance, entries) = match (self.genetics_at(at), at.or(self.sole_site())) {
            (Some(Genetics { fit, .. }), _) => (
                fit.error_of_difference,
                &Vec::from_iter(fit.lines.iter().map(|line| line.estimate)),
            ),
            (_, Some(site)) => {
                let (_, fit) = site.best().ok()?;
                (fit.variance_of_difference()?, &fit.entries)
            }
            (_, None) => self.together().map(|fit| (fit.error_of_difference, &fit.entries))?,
        };
        let error = Some(variance).filter(|&variance| variance > 0.0)?.sqrt();
        let mut text = format!(
            "The LSD (least significant difference, at 5%) is about {}: two entries that are closer than that may differ \
             only by chance. The average standard error of a difference is {}.",
            significant(2.0 * error, 2),
            significant(error, 2)
        );
        let own = entries.iter().filter_map(|entry| entry.standard_error).sum::<f64>() / entries.len() as f64;
        if error < SHARED_BELOW * own {
            text += " An entry’s own standard error is so large because it includes the doubt about the trial’s \
                     overall level, which all entries share. That level need not be the raw mean.";
        }
        Some(text)
    }

    fn estimates_at(&self, site: &SiteAnalysis) -> HashMap<&str, Estimate> {
        let estimates = match (site.best(), site.exact_values()) {
            (Ok((_, fit)), _) => fit.entries.clone(),
            (_, values) => {
                let values = values.unwrap_or_default();
                let mean = values.iter().sum::<f64>() / values.len() as f64;
                let exact = |&prediction: &f64| Estimate {
                    prediction,
                    standard_error: None,
                    effect: prediction - mean,
                };
                values.iter().map(exact).collect()
            }
        };
        site.entry_names(&self.harvest).into_iter().zip(estimates).collect()
    }
}

/// Turns totals into means, compares with the checks, and ranks.
fn complete(entries: &mut [Ranked], is_lower_better: bool) {
    let prediction = |entry: &Ranked| Some(entry.estimate?.prediction);
    let checks: Vec<f64> = entries
        .iter()
        .filter(|entry| entry.is_check)
        .filter_map(prediction)
        .collect();
    let of_checks = (!checks.is_empty()).then(|| checks.iter().sum::<f64>() / checks.len() as f64);
    let sign = if is_lower_better { 1.0 } else { -1.0 };
    let worst_last = |entry: &Ranked| prediction(entry).map_or(f64::INFINITY, |value| sign * value);
    entries.sort_by(|a, b| worst_last(a).total_cmp(&worst_last(b)));
    let mut before = (0, None);
    for (index, entry) in entries.iter_mut().enumerate() {
        entry.raw_mean = entry.raw_mean.map(|total| total / entry.plots as f64);
        entry.from_checks = prediction(entry).zip(of_checks).map(|(own, checks)| own - checks);
        if prediction(entry) != before.1 {
            before = (index + 1, prediction(entry));
        }
        entry.rank = entry.estimate.map(|_| before.0);
    }
}

impl Ranking {
    /// Names the entries whose place rests on a flagged plot, if there are any.
    pub fn describe_flagged(&self) -> Option<String> {
        let names: Vec<&str> = self
            .entries
            .iter()
            .filter(|it| it.flagged > 0)
            .map(|it| it.entry.as_str())
            .collect();
        let plots = counted(self.entries.iter().map(|entry| entry.flagged).sum(), "outlier");
        (!names.is_empty()).then(|| format!("This ranking includes {plots}, in the plots of {}.", listed(&names, 4)))
    }

    /// Each column of [`Ranked::numbers`] that any entry has, with its heading.
    pub fn columns(&self) -> Vec<(usize, String)> {
        let mut own = Ranked::HEADINGS;
        own[1] = self.estimator.heading();
        let headings = own.into_iter().map(str::to_owned).chain(self.sites.iter().cloned());
        let is_used =
            |(column, _): &(usize, String)| self.entries.iter().any(|entry| entry.numbers()[*column].is_some());
        headings.enumerate().filter(is_used).collect()
    }

    /// An entry's [`Ranked::numbers`], as a user reads them. One that does not exist is a dash.
    pub fn figures(&self, entry: &Ranked) -> Vec<String> {
        let decimals = self.decimals();
        let is_count = |column: usize| column == 0 || column == Ranked::HEADINGS.len() - 1;
        let figure = |(column, number): (usize, Option<f64>)| match number {
            Some(count) if is_count(column) => count.to_string(),
            Some(share) if Ranked::HEADINGS.get(column) == Some(&"Reliability") => format!("{share:.2}"),
            Some(number) => format!("{number:.decimals$}"),
            None => NO_FIGURE.to_owned(),
        };
        entry.numbers().into_iter().enumerate().map(figure).collect()
    }

    /// The decimals that show a usual standard error, or else a usual mean, to two digits.
    pub fn decimals(&self) -> usize {
        let size = |entry: &Ranked| {
            entry
                .estimate
                .and_then(|it| it.standard_error)
                .or(entry.raw_mean.map(|mean| mean.abs() / 10.0))
        };
        let usual = self
            .entries
            .iter()
            .filter_map(size)
            .find(|&size| size > 0.0)
            .unwrap_or(1.0);
        (1.0 - libm::log10(usual).floor()).clamp(0.0, 9.0) as usize
    }
}
