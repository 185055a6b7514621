//! An analysis under way, as rounds of jobs: every model of every site, and then the sites together.

use super::analysis::OverSites;
use super::model::numbered;
use super::reml::{FitError, FitOutcome, Progress, SecondStageFit, SiteEstimate};
use super::{Analysis, Candidate, Harvest, RandomPart, Request, Sample, SiteAnalysis};
use crate::blocks::design::Kind;
use crate::blocks::search::Rounds;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The steps that a fit seldom passes. It serves only for showing progress.
const USUAL_STEPS: f64 = 16.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FitJob {
    Site(Arc<Sample>, Progress),
    Together(Vec<SiteEstimate>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FitAnswer {
    Site(FitOutcome),
    Together(Result<SecondStageFit, FitError>),
}

impl FitJob {
    pub fn run(self) -> FitAnswer {
        match self {
            Self::Site(sample, progress) => FitAnswer::Site(sample.go_on(progress)),
            Self::Together(estimates) => FitAnswer::Together(SecondStageFit::of(estimates)),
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

pub struct Fitting {
    /// A fit that is not finished stands in it as not converged.
    analysis: Analysis,
    tasks: Vec<Task>,
}

impl Fitting {
    /// Sets the work out. A fit that an `earlier` analysis has for the very same sample is not made again.
    pub fn new(harvest: Arc<Harvest>, request: Request, earlier: Option<&Analysis>) -> Result<Self, NoValues> {
        let no_values = || NoValues(request.trait_name.clone());
        let column = harvest.column(&request.trait_name).ok_or_else(no_values)?;
        let mut used = vec![(Vec::new(), Vec::new()); harvest.sites.len()];
        for (index, plot) in harvest
            .plots
            .iter()
            .enumerate()
            .filter(|(_, plot)| plot.kind != Kind::Filler)
        {
            if let Some(value) = column.in_use(index) {
                used[plot.site].0.push(index);
                used[plot.site].1.push(value);
            }
        }
        let mut sites = Vec::new();
        let mut tasks = Vec::new();
        for (site, (plots, values)) in used.into_iter().enumerate().filter(|(_, used)| !used.0.is_empty()) {
            let known = earlier
                .iter()
                .flat_map(|earlier| &earlier.sites)
                .find(|earlier| earlier.site == site);
            let mut candidates = Vec::new();
            for errors in request.errors.clone().map_or_else(
                || RandomPart::candidates(&harvest, &plots, &request.fixed),
                |only| vec![only],
            ) {
                let (sample, fit) = match request.sample(&errors, &harvest, &plots, &values) {
                    Err(error) => (Sample::default(), Err(error)),
                    Ok(sample) => {
                        let same = known
                            .iter()
                            .flat_map(|known| &known.candidates)
                            .find(|it| *it.sample == sample);
                        if same.is_none() {
                            tasks.push(Task {
                                site: sites.len(),
                                candidate: candidates.len(),
                                progress: Some(Progress::default()),
                            });
                        }
                        (
                            sample,
                            same.map_or(Err(FitError::NotConverged), |same| same.fit.clone()),
                        )
                    }
                };
                candidates.push(Candidate {
                    errors,
                    sample: Arc::new(sample),
                    fit,
                });
            }
            sites.push(SiteAnalysis {
                site,
                plots,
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
            },
            tasks,
        })
    }

    /// The share of the work that is done, roughly.
    pub fn progress(&self) -> f64 {
        let done = |task: &Task| {
            task.progress
                .as_ref()
                .map_or(1.0, |it| (it.steps as f64 / USUAL_STEPS).min(0.9))
        };
        self.tasks.iter().map(done).sum::<f64>() / self.tasks.len().max(1) as f64
    }

    /// The result, once the rounds are over.
    pub fn into_analysis(self) -> Analysis {
        self.analysis
    }

    /// Notes which sites and entries the second stage has, and returns their estimates.
    fn begin_second_stage(&mut self) -> Vec<SiteEstimate> {
        let analysis = &self.analysis;
        let mut sites = Vec::new();
        let mut names = Vec::new();
        let mut estimates = Vec::new();
        for site in &analysis.sites {
            if let Some(Ok(staged)) = site.best().ok().map(|(_, fit)| &fit.for_second_stage) {
                estimates.extend(staged.iter().map(|&(value, variance)| SiteEstimate {
                    site: sites.len(),
                    entry: 0,
                    value,
                    variance,
                }));
                names.extend(site.entry_names(&analysis.harvest));
                sites.push(site.site);
            }
        }
        let mut entries = Vec::new();
        for ((estimate, entry), name) in estimates.iter_mut().zip(numbered(names.iter())).zip(&names) {
            estimate.entry = entry;
            entries.extend((entry == entries.len()).then(|| (*name).to_owned()));
        }
        self.analysis.over_sites = Some(OverSites {
            sites,
            entries,
            fit: Err(FitError::NotConverged),
        });
        estimates
    }
}

impl Rounds for Fitting {
    type Job = FitJob;
    type Answer = FitAnswer;

    fn next_round(&mut self) -> Option<Vec<(usize, FitJob)>> {
        let job = |(number, task): (usize, &Task)| {
            let sample = self.analysis.sites[task.site].candidates[task.candidate].sample.clone();
            Some((number, FitJob::Site(sample, task.progress.clone()?)))
        };
        let jobs: Vec<(usize, FitJob)> = self.tasks.iter().enumerate().filter_map(job).collect();
        if !jobs.is_empty() {
            return Some(jobs);
        }
        let has_second_stage_to_do = self.analysis.sites.len() > 1 && self.analysis.over_sites.is_none();
        has_second_stage_to_do.then(|| vec![(0, FitJob::Together(self.begin_second_stage()))])
    }

    fn record(&mut self, number: usize, answer: FitAnswer) {
        match answer {
            FitAnswer::Site(FitOutcome::Unfinished(progress)) => self.tasks[number].progress = Some(progress),
            FitAnswer::Site(FitOutcome::Finished(fit)) => {
                let task = &mut self.tasks[number];
                task.progress = None;
                self.analysis.sites[task.site].candidates[task.candidate].fit = fit.map(Arc::new);
            }
            FitAnswer::Together(fit) => {
                if let Some(over_sites) = &mut self.analysis.over_sites {
                    over_sites.fit = fit;
                }
            }
        }
    }

    fn run(job: FitJob) -> FitAnswer {
        job.run()
    }
}
