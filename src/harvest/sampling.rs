//! From a site's plots and a request to the models that are tried, and the sample of each.

use super::reml::{FitError, Regressor, Sample};
use super::{Harvest, ModelTerm, RandomPart, Request, Source, Value};
use crate::blocks::design::Kind;
use crate::field::Cell;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

/// The term that gives each check a fixed effect.
const CHECKS: &str = "each check";
/// With fewer second and further plots, a model without a plot's own noise would pass that off as the entries' merit.
const TO_TELL_NOISE: usize = 50;

/// Numbers `values` from 0, in the order in which they first come.
pub(super) fn numbered<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    values.map(number).collect()
}

impl ModelTerm {
    fn regressor(&self, harvest: &Harvest, plots: &[usize]) -> Result<Regressor, FitError> {
        let missing = |source: &Source, plot: usize| FitError::MissingTerm {
            term: source.name().to_owned(),
            plot: harvest.plots[plot].label(),
            needs_number: matches!(self, Self::Line(_)),
        };
        match self {
            Self::Line(source) => {
                let number = |&plot: &usize| {
                    source
                        .value(harvest, plot)
                        .number()
                        .ok_or_else(|| missing(source, plot))
                };
                plots.iter().map(number).collect::<Result<_, _>>().map(Regressor::Line)
            }
            Self::Factor(sources) => {
                let label = |source: &Source, plot: usize| match source.value(harvest, plot) {
                    Value::Missing => Err(missing(source, plot)),
                    value => Ok(value.to_string()),
                };
                let level = |&plot: &usize| sources.iter().map(|source| label(source, plot)).collect();
                let levels: Vec<Vec<String>> = plots.iter().map(level).collect::<Result<_, _>>()?;
                Ok(Regressor::Levels(numbered(levels.into_iter())))
            }
        }
    }
}

/// Where each of `plots` lies, if each has a place of its own.
pub(super) fn positions(harvest: &Harvest, plots: &[usize]) -> Result<Vec<Cell>, FitError> {
    let mut seen = HashSet::new();
    let cell = |&plot: &usize| harvest.plots[plot].cell.filter(|&cell| seen.insert(cell));
    plots
        .iter()
        .map(cell)
        .collect::<Option<_>>()
        .ok_or(FitError::NoPositions)
}

impl Harvest {
    /// Whether `values` are the same on all plots of each entry, of which some have several.
    fn goes_with_entries<T: PartialEq>(&self, values: impl Iterator<Item = Option<T>>) -> bool {
        let mut firsts = HashMap::new();
        let mut count = 0;
        for (plot, value) in self.plots.iter().zip(values).filter(|(_, value)| value.is_some()) {
            count += 1;
            match firsts.get(&plot.entry) {
                None => _ = firsts.insert(&plot.entry, value),
                Some(first) if *first != value => return false,
                Some(_) => {}
            }
        }
        count > firsts.len()
    }
}

/// What the samples of all sites share.
pub(super) struct Sampler<'a> {
    harvest: &'a Harvest,
    request: &'a Request,
    /// The names of the request's terms that go with the entry, as a family does.
    of_entries: Vec<String>,
}

impl<'a> Sampler<'a> {
    pub fn new(harvest: &'a Harvest, request: &'a Request) -> Self {
        let goes_with_entries = |source: &Source| {
            let value = |plot| Some(source.value(harvest, plot)).filter(|value| *value != Value::Missing);
            matches!(source, Source::Named(_)) && harvest.goes_with_entries((0..harvest.plots.len()).map(value))
        };
        let of_entries = request
            .terms()
            .filter(|term| term.sources().iter().all(goes_with_entries));
        Self {
            harvest,
            request,
            of_entries: of_entries.map(|term| term.to_string()).collect(),
        }
    }

    /// The first of the request's columns under which a `plot` has nothing that its term can use.
    pub fn lacking(&self, plot: usize) -> Option<String> {
        self.request
            .terms()
            .find_map(|term| match term.regressor(self.harvest, &[plot]) {
                Err(FitError::MissingTerm { term, .. }) => Some(term),
                _ => None,
            })
    }

    /// The models that are tried for these `plots` of a site. Each has the design's blocks and replicates, unless they are fixed.
    pub fn candidates(&self, plots: &[usize]) -> Vec<RandomPart> {
        let Self { harvest, request, .. } = *self;
        if let Some(only) = &request.errors {
            return vec![only.clone()];
        }
        // A factor is left out if it has one level, or a level for each plot, or only repeats an earlier one.
        let mut seen = vec![vec![0; plots.len()], (0..plots.len()).collect()];
        for term in &request.fixed {
            if let Ok(Regressor::Levels(levels)) = term.regressor(harvest, plots) {
                seen.push(levels);
            }
        }
        let mut is_new = |source: &Source| match ModelTerm::of(source.clone()).regressor(harvest, plots) {
            Ok(Regressor::Levels(levels)) if !seen.contains(&levels) => {
                seen.push(levels);
                true
            }
            _ => false,
        };
        let mut factors = |sources: &[Source]| -> Vec<Vec<Source>> {
            let new = sources.iter().filter(|source| is_new(source));
            new.map(|source| vec![source.clone()]).collect()
        };
        let blocks = factors(&[Source::Block, Source::Replicate]);
        let all = [blocks.clone(), factors(&[Source::Row, Source::Column])].concat();
        let entries: HashSet<&String> = plots.iter().map(|&plot| &harvest.plots[plot].entry).collect();
        let further_plots = plots.len() - entries.len();
        let may_lack_noise = further_plots >= TO_TELL_NOISE || request.entries_are_fixed && further_plots > 0;
        let has_positions = positions(harvest, plots).is_ok();
        let models = [
            (&blocks, false, true),
            (&all, false, true),
            (&blocks, true, false),
            (&blocks, true, true),
            (&all, true, true),
        ];
        let mut models: Vec<RandomPart> = models
            .into_iter()
            .filter(|&(_, has_trend, has_nugget)| (has_positions || !has_trend) && (has_nugget || may_lack_noise))
            .map(|(factors, has_trend, has_nugget)| RandomPart {
                factors: factors.clone(),
                has_trend,
                has_nugget,
            })
            .collect();
        models.dedup();
        models
    }

    /// The sample of these `plots` of a site, which have these `values`.
    pub fn sample(&self, errors: &RandomPart, plots: &[usize], values: &[f64]) -> Result<Sample, FitError> {
        let Self { harvest, request, .. } = *self;
        let named = |term: &ModelTerm| Ok((term.to_string(), term.regressor(harvest, plots)?));
        let factor = |sources: &Vec<Source>| match named(&ModelTerm::Factor(sources.clone()))? {
            (name, Regressor::Levels(levels)) => Ok((name, levels)),
            (_, Regressor::Line(_)) => unreachable!("a factor has levels"),
        };
        let in_steps = |cells: Vec<Cell>| {
            let [down, across] = harvest.steps_at(harvest.plots[plots[0]].site);
            cells.iter().map(|cell| Cell(cell.0 / down, cell.1 / across)).collect()
        };
        let mut sample = Sample {
            values: values.to_vec(),
            entries: numbered(plots.iter().map(|&plot| &harvest.plots[plot].entry)),
            entries_are_fixed: false,
            fixed: request.fixed.iter().map(named).collect::<Result<_, FitError>>()?,
            random: errors.factors.iter().map(factor).collect::<Result<_, FitError>>()?,
            of_entries: self.of_entries.clone(),
            fixed_checks: Vec::new(),
            trend: errors
                .has_trend
                .then(|| positions(harvest, plots).map(in_steps))
                .transpose()?,
            has_nugget: errors.has_nugget || !errors.has_trend,
        };
        // With one plot an entry, fixed entries would leave nothing to fit the field to.
        if request.entries_are_fixed && sample.further_plots() > 0 {
            sample.entries_are_fixed = true;
            sample.fixed.retain(|(name, _)| !self.of_entries.contains(name));
        } else if request.checks_are_fixed {
            self.fix_checks(&mut sample, plots);
        }
        Ok(sample)
    }

    /// Gives each check a fixed effect, if at least two lines are left to be random.
    fn fix_checks(&self, sample: &mut Sample, plots: &[usize]) {
        let checks = || {
            let entries = plots.iter().zip(&sample.entries);
            entries.map(|(&plot, &entry)| (self.harvest.plots[plot].kind == Kind::Check).then_some(entry))
        };
        let mut fixed: Vec<usize> = checks().flatten().collect();
        fixed.sort_unstable();
        fixed.dedup();
        if !fixed.is_empty() && fixed.len() + 2 <= plots.len() - sample.further_plots() {
            let levels = Regressor::Levels(numbered(checks()));
            sample.fixed.insert(0, (CHECKS.to_owned(), levels));
            sample.of_entries.push(CHECKS.to_owned());
            sample.fixed_checks = fixed;
        }
    }
}
