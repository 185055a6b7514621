//! An analysis under way, as rounds of jobs: every model of every site; then the chosen models' intervals, and the
//! sites together; and last any further fit.

use super::analysis::{OverSites, Staged};
use super::further_fit::{FurtherModel, FurtherOutcome, Genetics};
use super::reml::{FitError, FitOutcome, Progress, SecondStageFit, SiteEstimate, StructureSearch};
use super::sampling::{Sampler, numbered};
use super::{Analysis, Candidate, Harvest, Parameter, RandomPart, Request, Sample, SiteAnalysis};
use crate::blocks::design::Kind;
use crate::blocks::search::Rounds;
use crate::kinship::KinshipRecipe;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::Arc;

/// The steps that a fit seldom passes. It serves only for showing progress.
const USUAL_STEPS: f64 = 16.0;
/// A further fit of more values than this takes a browser minutes.
const LONG_FURTHER_FIT: usize = 3_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FitJob {
    Site(Arc<Sample>, Progress),
    Interval(Arc<Sample>, Vec<(Parameter, f64)>),
    Together(Vec<SiteEstimate>),
    Further(Arc<FurtherModel>, StructureSearch),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FitAnswer {
    Site(FitOutcome),
    Interval(Option<[f64; 2]>),
    Together(Result<SecondStageFit, FitError>),
    Further(Result<FurtherOutcome, FitError>),
}

impl FitJob {
    pub fn run(self) -> FitAnswer {
        match self {
            Self::Site(sample, progress) => FitAnswer::Site(sample.go_on(progress)),
            Self::Interval(sample, parameters) => FitAnswer::Interval(sample.heritability_interval(&parameters)),
            Self::Together(estimates) => FitAnswer::Together(SecondStageFit::of(estimates)),
            Self::Further(model, tried) => FitAnswer::Further(model.go_on(tried)),
        }
    }
}

/// A trait that cannot be analysed at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("No entry has a number under “{0}”.")]
pub struct NoValues(String);

/// A candidate that needs a job.
struct Task {
    site: usize,
    candidate: usize,
    /// `None` once it is finished.
    progress: Option<Progress>,
}

impl Task {
    fn of(site: usize, candidate: usize) -> Self {
        Self {
            site,
            candidate,
            progress: Some(Progress::default()),
        }
    }
}

enum FittingStage {
    Sites,
    Together,
    /// With the structures that have been tried.
    Further(StructureSearch),
    Done,
}

pub struct Fitting {
    /// A fit that is not finished stands in it as not converged.
    analysis: Analysis,
    tasks: Vec<Task>,
    stage: FittingStage,
    kinship: KinshipRecipe,
    /// An earlier analysis's further fit.
    earlier: Option<(Arc<FurtherModel>, Arc<Genetics>)>,
}

impl Fitting {
    /// Sets the work out. A fit that an `earlier` analysis has for the very same sample is not made again.
    pub fn new(harvest: Arc<Harvest>, request: Request, earlier: Option<&Analysis>) -> Result<Self, NoValues> {
        let no_values = || NoValues(request.trait_name.clone());
        let column = harvest.column(&request.trait_name).ok_or_else(no_values)?;
        let mut used = vec![Vec::new(); harvest.sites.len()];
        for (index, plot) in harvest.plots.iter().enumerate() {
            used[plot.site].extend((plot.kind != Kind::Filler && column.in_use(index).is_some()).then_some(index));
        }
        let sampler = Sampler::new(&harvest, &request);
        let (mut sites, mut tasks) = (Vec::new(), Vec::new());
        for (site, mut plots) in used.into_iter().enumerate().filter(|(_, plots)| !plots.is_empty()) {
            let mut lacking: Vec<_> = plots
                .iter()
                .filter_map(|&plot| Some((plot, sampler.lacking(plot)?)))
                .collect();
            // If no plot has a term, it is the model that fails.
            if lacking.len() == plots.len() {
                lacking.clear();
            }
            plots.retain(|plot| lacking.binary_search_by_key(plot, |it| it.0).is_err());
            let values: Vec<f64> = plots.iter().filter_map(|&plot| column.in_use(plot)).collect();
            let known = earlier
                .iter()
                .flat_map(|earlier| &earlier.sites)
                .find(|earlier| earlier.site == site);
            let mut candidates = Vec::new();
            for errors in sampler.candidates(&plots) {
                let (sample, fit) = match sampler.sample(&errors, &plots, &values) {
                    Ok(sample) => (sample, Err(FitError::NotConverged)),
                    Err(error) => (Sample::default(), Err(error)),
                };
                let mut known = known.iter().flat_map(|known| &known.candidates);
                let same = known.find(|it| *it.sample == sample && !sample.values.is_empty());
                if same.is_none() && !sample.values.is_empty() {
                    tasks.push(Task::of(sites.len(), candidates.len()));
                }
                candidates.push(Candidate {
                    errors,
                    fit: same.map_or(fit, |same| same.fit.clone()),
                    interval: same.and_then(|same| same.interval),
                    sample: Arc::new(sample),
                });
            }
            sites.push(SiteAnalysis {
                site,
                plots,
                lacking,
                candidates,
            });
        }
        if sites.is_empty() {
            return Err(no_values());
        }
        // The largest models take longest, so they start first.
        tasks.reverse();
        Ok(Self {
            analysis: Analysis {
                harvest,
                request,
                sites,
                over_sites: None,
                has_kinship: false,
                further_model: None,
                further_fit: None,
            },
            tasks,
            stage: FittingStage::Sites,
            kinship: KinshipRecipe::default(),
            earlier: earlier.and_then(|earlier| earlier.further_model.clone().zip(earlier.further_fit.clone()?.ok())),
        })
    }

    /// With the lines' `kinship`, unless that is empty.
    pub fn with_kinship(mut self, kinship: KinshipRecipe) -> Self {
        self.analysis.has_kinship = !kinship.is_empty();
        Self { kinship, ..self }
    }

    /// Whether only the further fit is left. The analysis can then be had without it.
    pub fn is_at_further_fit(&self) -> bool {
        matches!(self.stage, FittingStage::Further(_))
    }

    /// Whether it is likely to take minutes.
    pub fn is_long(&self) -> bool {
        const WORK_A_MINUTE: f64 = 1.5e10;
        let work = |task: &Task| {
            self.analysis.sites[task.site].candidates[task.candidate]
                .sample
                .work_a_step()
        };
        match self.analysis.further_model.as_ref() {
            Some(model) => model.size() > LONG_FURTHER_FIT,
            None => self.tasks.iter().map(work).sum::<f64>() > WORK_A_MINUTE,
        }
    }

    /// What it is doing, as sentences.
    pub fn describe_work(&self) -> String {
        let work = match self.is_at_further_fit() {
            true if self.analysis.has_kinship => "Fitting with kinship…",
            true => "Fitting the sites together…",
            false => "Fitting the models…",
        };
        work.to_owned()
            + if self.is_long() {
                " With so many plots, that takes minutes."
            } else {
                ""
            }
    }

    /// The share of the work that is done, roughly. The further fit counts afresh.
    pub fn progress(&self) -> f64 {
        if let FittingStage::Further(tried) = &self.stage {
            return tried.progress();
        }
        let done = |task: &Task| {
            task.progress
                .as_ref()
                .map_or(1.0, |it| (it.steps as f64 / USUAL_STEPS).min(0.9))
        };
        // The intervals and the second stage come after the tasks.
        0.85 * self.tasks.iter().map(done).sum::<f64>() / self.tasks.len().max(1) as f64
    }

    /// The result, once the rounds are over.
    pub fn into_analysis(self) -> Analysis {
        self.analysis
    }

    /// Tries noise alone at each site whose data could bear none of the usual models.
    fn simplify(&mut self) {
        let is_chosen = self.analysis.request.errors.is_none();
        for (index, site) in self.analysis.sites.iter_mut().enumerate().filter(|_| is_chosen) {
            let is_too_rich = matches!(site.best(), Err(FitError::Confounded(_) | FitError::TooFewPlots { .. }));
            if is_too_rich && site.candidates.iter().all(|it| !it.errors.factors.is_empty()) {
                let sample = Sample {
                    random: Vec::new(),
                    ..Sample::clone(&site.candidates[0].sample)
                };
                self.tasks.push(Task::of(index, site.candidates.len()));
                site.candidates.push(Candidate {
                    errors: RandomPart::default(),
                    sample: Arc::new(sample),
                    fit: Err(FitError::NotConverged),
                    interval: None,
                });
            }
        }
    }

    fn unfinished_fits(&self) -> Vec<(usize, FitJob)> {
        let job = |(number, task): (usize, &Task)| {
            let sample = self.analysis.sites[task.site].candidates[task.candidate].sample.clone();
            Some((number, FitJob::Site(sample, task.progress.clone()?)))
        };
        self.tasks.iter().enumerate().filter_map(job).collect()
    }

    /// Each has the number of its site.
    fn intervals(&self) -> Vec<(usize, FitJob)> {
        let job = |(number, site): (usize, &SiteAnalysis)| {
            let (best, fit) = site.best().ok()?;
            let is_wanted = fit.heritability.is_some() && best.interval.is_none();
            is_wanted.then(|| (number, FitJob::Interval(best.sample.clone(), fit.parameters.clone())))
        };
        self.analysis.sites.iter().enumerate().filter_map(job).collect()
    }

    /// Until it is finished, it stands in the analysis as stopped.
    fn begin_further_fit(&mut self) -> FittingStage {
        let model = match self.analysis.further_model(&self.kinship) {
            Ok(Some(model)) => Arc::new(model),
            refusal => {
                self.analysis.further_fit = refusal.err().map(Err);
                return FittingStage::Done;
            }
        };
        let known = self
            .earlier
            .take()
            .filter(|earlier| earlier.0 == model)
            .map(|earlier| earlier.1);
        let stage = known
            .as_ref()
            .map_or(FittingStage::Further(StructureSearch::default()), |_| {
                FittingStage::Done
            });
        (self.analysis.further_model, self.analysis.further_fit) = (Some(model), Some(known.ok_or(FitError::Stopped)));
        stage
    }

    /// Notes which sites and entries the second stage has, and returns their estimates.
    fn begin_second_stage(&mut self) -> Vec<SiteEstimate> {
        let analysis = &self.analysis;
        let harvest = &analysis.harvest;
        let staged: Vec<_> = analysis
            .sites
            .iter()
            .filter_map(|site| Some((site, site.for_second_stage(analysis)?)))
            .collect();
        let plot_error = usual_plot_error(&staged);
        let is_fixed = |plot: &&super::HarvestedPlot| analysis.request.checks_are_fixed && plot.kind == Kind::Check;
        let fixed: HashSet<&str> = harvest
            .plots
            .iter()
            .filter(is_fixed)
            .map(|plot| plot.entry.as_str())
            .collect();
        let names: Vec<&str> = staged.iter().flat_map(|(site, _)| site.entry_names(harvest)).collect();
        let all = staged
            .iter()
            .enumerate()
            .flat_map(|(site, (_, own))| own.iter().map(move |own| (site, own)));
        let (mut estimates, mut entries) = (Vec::new(), Vec::new());
        for (((site, own), entry), name) in all.zip(numbered(names.iter())).zip(&names) {
            estimates.push(SiteEstimate {
                site,
                entry,
                is_fixed: fixed.contains(name),
                value: own.value,
                variance: own.variance.unwrap_or(plot_error.unwrap_or(0.0) / own.plots as f64),
            });
            entries.extend((entry == entries.len()).then(|| (*name).to_owned()));
        }
        let lacks_error = |(_, own): &&(_, Vec<Staged>)| own[0].variance.is_none();
        self.analysis.over_sites = Some(OverSites {
            sites: staged.iter().map(|(site, _)| site.site).collect(),
            without_error: staged.iter().filter(lacks_error).map(|(site, _)| site.site).collect(),
            entries,
            estimates: estimates.clone(),
            fit: Err(FitError::NotConverged),
        });
        estimates
    }
}

/// The median, over the sites that can estimate it, of the variance of the error in one plot.
fn usual_plot_error(staged: &[(&SiteAnalysis, Vec<Staged>)]) -> Option<f64> {
    let of_site = |(_, own): &(_, Vec<Staged>)| {
        let total: Option<f64> = own.iter().map(|it| Some(it.variance? * it.plots as f64)).sum();
        Some(total? / own.len() as f64)
    };
    let mut errors: Vec<f64> = staged.iter().filter_map(of_site).collect();
    errors.sort_by(f64::total_cmp);
    errors.get(errors.len() / 2).copied()
}

impl Rounds for Fitting {
    type Job = FitJob;
    type Answer = FitAnswer;

    fn next_round(&mut self) -> Option<Vec<(usize, FitJob)>> {
        if self.unfinished_fits().is_empty() {
            self.simplify();
        }
        let mut jobs = self.unfinished_fits();
        if jobs.is_empty() && matches!(self.stage, FittingStage::Sites) {
            self.stage = FittingStage::Together;
            jobs = self.intervals();
            if self.analysis.sites.len() > 1 {
                jobs.push((self.analysis.sites.len(), FitJob::Together(self.begin_second_stage())));
            }
        }
        if jobs.is_empty() && matches!(self.stage, FittingStage::Together) {
            self.stage = self.begin_further_fit();
        }
        if let (FittingStage::Further(tried), Some(model)) = (&self.stage, &self.analysis.further_model) {
            jobs.push((0, FitJob::Further(model.clone(), tried.clone())));
        }
        Some(jobs).filter(|jobs| !jobs.is_empty())
    }

    fn record(&mut self, number: usize, answer: FitAnswer) {
        match answer {
            FitAnswer::Site(FitOutcome::Unfinished(progress)) => self.tasks[number].progress = Some(progress),
            FitAnswer::Site(FitOutcome::Finished(fit)) => {
                let task = &mut self.tasks[number];
                task.progress = None;
                self.analysis.sites[task.site].candidates[task.candidate].fit = fit.map(Arc::new);
            }
            FitAnswer::Interval(interval) => {
                let site = &mut self.analysis.sites[number];
                if let Some(best) = site.best_index() {
                    site.candidates[best].interval = interval;
                }
            }
            FitAnswer::Together(fit) => {
                if let Some(over_sites) = &mut self.analysis.over_sites {
                    over_sites.fit = fit;
                }
            }
            FitAnswer::Further(outcome) => {
                let fit = match outcome {
                    Ok(FurtherOutcome::Unfinished(tried)) => return self.stage = FittingStage::Further(tried),
                    Ok(FurtherOutcome::Finished(genetics)) => Ok(genetics),
                    Err(error) => Err(error),
                };
                (self.stage, self.analysis.further_fit) = (FittingStage::Done, Some(fit));
            }
        }
    }

    fn run(job: FitJob) -> FitAnswer {
        job.run()
    }
}
