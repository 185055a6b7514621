//! A trait analysed: each site's models with their fits, and the fit over the sites.

use super::further_fit::{FurtherModel, Genetics};
use super::reml::{FitError, SecondStageFit, SiteEstimate};
use super::{Column, Fit, Harvest, Parameter, RandomPart, Request, Sample};
use crate::field::Cell;
use crate::words::significant;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// A plot is flagged if it lies further than this many standard errors from its prediction. By chance, one in 2,000
/// does.
pub(super) const OUTLYING: f64 = 3.5;

/// The share of a trend's variance that shows between the plots in these `cells`. The rest is a level that all share.
///
/// It is 1 less the mean correlation of two different plots: exactly in a full rectangle, and nearly in another field.
fn share_within_field(cells: &[Cell], rho_row: f64, rho_column: f64) -> f64 {
    let plots = cells.len() as f64;
    let mean_correlation = |rho: f64, line: fn(&Cell) -> u32| {
        let mut shares = BTreeMap::<u32, f64>::new();
        cells
            .iter()
            .for_each(|cell| *shares.entry(line(cell)).or_default() += 1.0 / plots);
        let pairs = shares
            .iter()
            .flat_map(|first| shares.iter().map(move |second| (first, second)));
        pairs
            .map(|(a, b)| a.1 * b.1 * libm::pow(rho, a.0.abs_diff(*b.0).into()))
            .sum::<f64>()
    };
    let of_all_pairs = mean_correlation(rho_row, |cell| cell.0) * mean_correlation(rho_column, |cell| cell.1);
    (1.0 - of_all_pairs) * plots / (plots - 1.0)
}

/// Cullis's heritability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heritability {
    pub value: f64,
    /// Its 95% interval.
    pub interval: Option<[f64; 2]>,
}

impl Heritability {
    /// Its figures, each with its name. The first is called `name`.
    fn lines(self, name: &str) -> Vec<(String, String)> {
        let interval = self
            .interval
            .map(|[low, high]| ("Its 95% interval".to_owned(), format!("{low:.2} to {high:.2}")));
        [(name.to_owned(), format!("{:.3}", self.value))]
            .into_iter()
            .chain(interval)
            .collect()
    }
}

impl fmt::Display for Heritability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}", self.value)?;
        self.interval
            .map_or(Ok(()), |[low, high]| write!(f, " ({low:.2} to {high:.2})"))
    }
}

/// One model for one site.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub errors: RandomPart,
    /// It is empty if the model's terms could not be had.
    pub sample: Arc<Sample>,
    pub fit: Result<Arc<Fit>, FitError>,
    /// The 95% interval of its heritability, if it is the chosen model.
    pub interval: Option<[f64; 2]>,
}

impl Candidate {
    /// If its data can give one.
    pub fn heritability(&self) -> Option<Heritability> {
        Some(Heritability {
            value: self.fit.as_ref().ok()?.heritability?,
            interval: self.interval,
        })
    }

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
        let heritability = self.heritability().into_iter().flat_map(|it| it.lines("Heritability"));
        heritability.chain(fit.parameters.iter().filter_map(line)).collect()
    }
}

/// What a site says of an entry, for the second stage.
pub(super) struct Staged {
    pub value: f64,
    /// That of its error, if the site can estimate it.
    pub variance: Option<f64>,
    pub plots: usize,
}

/// A site that has values of the trait.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteAnalysis {
    /// Which of the harvest's sites it is.
    pub site: usize,
    /// The harvest's plots that are in use, in the order of the samples.
    pub plots: Vec<usize>,
    /// Those, rising, that have a value and are not used, each with the term that it lacks.
    pub lacking: Vec<(usize, String)>,
    /// The simplest first. There is at least one.
    pub candidates: Vec<Candidate>,
}

impl SiteAnalysis {
    /// Which model has the lowest AIC, if any has a fit.
    pub(super) fn best_index(&self) -> Option<usize> {
        let aic = |index: usize| Some((index, self.candidates[index].fit.as_ref().ok()?.aic()));
        let best = (0..self.candidates.len())
            .filter_map(aic)
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(best.0)
    }

    /// That model and its fit; or why even the simplest has none.
    pub fn best(&self) -> Result<(&Candidate, &Fit), &FitError> {
        let candidate = &self.candidates[self.best_index().unwrap_or(0)];
        Ok((candidate, candidate.fit.as_ref()?))
    }

    /// Each entry's value, if no model has a fit only because all plots of each have the same, as flags and scores can.
    pub fn exact_values(&self) -> Option<Vec<f64>> {
        let sample = &self.candidates[0].sample;
        let mut values = Vec::new();
        for (&entry, &value) in sample.entries.iter().zip(&sample.values) {
            values.extend((entry == values.len()).then_some(value));
            (values[entry] == value).then_some(())?;
        }
        Some(values).filter(|_| self.best().err() == Some(&FitError::NoVariation))
    }

    /// Whether its entries can be put in order.
    pub fn has_ranking(&self) -> bool {
        self.best().is_ok() || self.exact_values().is_some()
    }

    /// Each entry's estimate, in the samples' order. A site with too little to estimate an error from has its raw means.
    pub(super) fn for_second_stage(&self, analysis: &Analysis) -> Option<Vec<Staged>> {
        let sample = &self.candidates[0].sample;
        let mut totals = vec![(0.0, 0); sample.values.len() - sample.further_plots()];
        for (&entry, value) in sample.entries.iter().zip(&sample.values) {
            totals[entry] = (totals[entry].0 + value, totals[entry].1 + 1);
        }
        let is_plain = analysis.request.terms().next().is_none();
        let estimates: Vec<(f64, f64)> = match self.best() {
            Ok((_, fit)) => fit.for_second_stage.clone().ok()?,
            Err(FitError::NoVariation | FitError::TooFewPlots { .. }) if is_plain => totals
                .iter()
                .map(|&(total, plots)| (total / plots as f64, 0.0))
                .collect(),
            Err(_) => return None,
        };
        let has_error = estimates.iter().any(|estimate| estimate.1 > 0.0);
        let staged = |((value, variance), (_, plots))| Staged {
            value,
            variance: has_error.then_some(variance),
            plots,
        };
        Some(estimates.into_iter().zip(totals).map(staged).collect())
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

    /// The mean of its plots that are in use.
    pub fn mean(&self, column: &Column) -> f64 {
        self.plots.iter().filter_map(|&plot| column.in_use(plot)).sum::<f64>() / self.plots.len() as f64
    }

    /// The standard deviation of a plot's error, with any trend within the field, over that mean. It needs replicates, and values that
    /// are measured from zero.
    pub fn coefficient_of_variation(&self, column: &Column) -> Option<f64> {
        let (best, fit) = self.best().ok()?;
        let [nugget, spatial, rho_row, rho_column] = [
            Parameter::Nugget,
            Parameter::Spatial,
            Parameter::RhoRow,
            Parameter::RhoColumn,
        ]
        .map(|it| fit.get(it).unwrap_or(0.0));
        let within = best
            .sample
            .trend
            .as_deref()
            .map_or(0.0, |cells| share_within_field(cells, rho_row, rho_column));
        let error = nugget + spatial * within;
        let is_measured = column.coding.is_none() && best.sample.values.iter().all(|&value| value >= 0.0);
        (is_measured && best.sample.further_plots() > 0).then(|| error.sqrt() / self.mean(column))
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
    /// Those that cannot estimate a plot's error themselves.
    pub without_error: Vec<usize>,
    /// The name of each entry of its fit.
    pub entries: Vec<String>,
    /// Site by site.
    pub estimates: Vec<SiteEstimate>,
    pub fit: Result<SecondStageFit, FitError>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    pub harvest: Arc<Harvest>,
    pub request: Request,
    pub sites: Vec<SiteAnalysis>,
    /// If two or more sites have values.
    pub over_sites: Option<OverSites>,
    /// Whether it was asked to use kinship.
    pub has_kinship: bool,
    /// The fit with kinship or with a structure between sites, if one is due: its model, and its result.
    pub further_model: Option<Arc<FurtherModel>>,
    pub further_fit: Option<Result<Arc<Genetics>, FitError>>,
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

    /// The further fit, if the ranking is from one.
    pub fn genetics(&self) -> Option<&Genetics> {
        self.further_fit.as_ref()?.as_deref().ok()
    }

    /// The same, if that is the ranking `at` one site, or with none over them all.
    pub fn genetics_at(&self, at: Option<&SiteAnalysis>) -> Option<&Genetics> {
        self.genetics().filter(|_| at.is_none() || self.sites.len() == 1)
    }

    pub fn why_no_genetics(&self) -> Option<&FitError> {
        self.further_fit.as_ref()?.as_ref().err()
    }

    /// Whether the user has asked for what only the further fit can give.
    pub fn is_further_fit_asked(&self) -> bool {
        self.has_kinship || self.request.between.is_some()
    }

    /// The site that the whole ranking rests on, if there is only one, or only one can be used.
    pub fn sole_site(&self) -> Option<&SiteAnalysis> {
        match self.over_sites.as_ref().map(|over| &over.sites[..]) {
            None => self.sites.first(),
            Some(&[only]) => self.sites.iter().find(|site| site.site == only && site.has_ranking()),
            Some(_) => None,
        }
    }

    /// The heritability and the variances over the sites, each with its name, as a user reads them.
    pub fn lines_over_sites(&self) -> Vec<(String, String)> {
        let Some((over, fit)) = self.over_sites.as_ref().zip(self.together()) else {
            return Vec::new();
        };
        let heritability = Heritability {
            value: fit.heritability,
            interval: Some(fit.interval),
        };
        let interaction = match over.without_error == over.sites {
            true => "G×E and residual variance",
            false => "G×E variance",
        };
        let variances = [("Genetic variance", fit.of_entries), ("G×E variance", fit.interaction)];
        let mut lines = heritability.lines("Heritability over sites");
        match self.genetics() {
            Some(genetics) => lines.extend(genetics.parameter_lines()),
            None => lines.extend(variances.map(|(name, variance)| (name.to_owned(), significant(variance, 4)))),
        }
        let noisy = lines.iter_mut().filter(|line| line.0 == "G×E variance");
        noisy.for_each(|line| interaction.clone_into(&mut line.0));
        lines
    }
}

#[test]
fn the_share_of_a_trend_within_a_field_is_one_less_the_mean_correlation_of_its_pairs() {
    let cells = Vec::from_iter((1..=5).flat_map(|row| (1..=4).map(move |column| Cell(row, column))));
    for (rho_row, rho_column) in [(0.0, 0.0), (0.6, -0.3), (0.99, 0.99)] {
        let pairs = cells
            .iter()
            .flat_map(|a| cells.iter().map(move |b| (a, b)))
            .filter(|(a, b)| a != b);
        let along = |rho: f64, a: u32, b: u32| libm::pow(rho, a.abs_diff(b).into());
        let total: f64 = pairs
            .map(|(a, b)| along(rho_row, a.0, b.0) * along(rho_column, a.1, b.1))
            .sum();
        assert!((share_within_field(&cells, rho_row, rho_column) - (1.0 - total / 380.0)).abs() < 1e-12);
    }
}
