//! Arranging the plots for a field model. This is ours: the paper names it as an open problem.
//!
//! Like the block search, it is a fixed list of rounds of seeded jobs, so its result depends on the layout, the rules
//! and the seed alone. `docs/field-model.md` describes the method.

mod plan;
mod spacing;
mod state;
mod swap_changes;
mod walk;

#[cfg(test)]
mod tests;

pub use swap_changes::swap_changes;

use super::{FieldModel, Layout, NOT_TOUCHING};
use crate::blocks::design::Design;
use crate::blocks::search::{Effort, Rounds};
use crate::limits::LimitError;
use crate::numeric::random::Random;
use crate::words::ATTAINED;
use plan::ArrangingStep;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use walk::ArrangingWalk;

/// How far a plot may move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reach {
    /// Each entry stays in its blocks, so the block design and its proof stay as they are.
    #[default]
    WithinBlocks,
    /// Test entries may change blocks, within their replicates.
    AcrossBlocks,
}

/// What an arrangement is for, and how hard it is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules {
    /// The field. Entries are taken as fixed, whatever it says of them.
    pub model: FieldModel,
    pub reach: Reach,
    /// The least [`super::Cell::distance`] that is wanted between two plots of a test entry.
    pub twin_distance: u32,
    pub effort: Effort,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            model: FieldModel::default(),
            reach: Reach::default(),
            twin_distance: NOT_TOUCHING,
            effort: Effort::Quick,
        }
    }
}

/// How good an arrangement is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArrangingScore {
    /// Its breaches of the rules of spacing.
    pub faults: i64,
    /// Its average variance, with large variances standing in for fixed factors. It steers, and is never shown.
    mean_variance: f64,
}

impl ArrangingScore {
    fn beats(self, other: Self) -> bool {
        let is_lower = self.mean_variance < other.mean_variance * (1.0 - ATTAINED);
        self.faults < other.faults || self.faults == other.faults && is_lower
    }
}

/// A job's result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arranged {
    /// For each block, the entry in each of its plots.
    entries: Vec<Vec<usize>>,
    score: ArrangingScore,
    temperature: f64,
}

impl Arranged {
    fn applied_to(&self, layout: &Layout) -> Layout {
        let mut blocks = layout.design.blocks().to_vec();
        for (plot, &entry) in blocks
            .iter_mut()
            .flat_map(|block| &mut block.plots)
            .zip(self.entries.iter().flatten())
        {
            plot.entry = entry;
        }
        let design = layout.design.with_blocks(blocks).expect("swaps keep a design valid");
        Layout {
            design,
            cells: layout.cells.clone(),
        }
    }
}

/// One seeded share of an arranging.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ArrangeJob {
    layout: Arc<Layout>,
    rules: Rules,
    step: ArrangingStep,
    /// The temperature that its parent ended at.
    temperature: Option<f64>,
    /// The seed, and this job's number.
    stream: (u64, u64),
}

impl ArrangeJob {
    /// Does the work.
    pub fn run(self) -> Arranged {
        let mut random = Random::stream(self.stream.0, self.stream.1);
        let start = match self.step.parent {
            None => Arc::new(self.layout.shuffled(&mut random)),
            Some(_) => self.layout,
        };
        let mut walk = ArrangingWalk::new(&start, &self.rules, random);
        walk.anneal(self.step.sweeps, self.step.heats, self.temperature);
        walk.descend(self.step.descents);
        walk.best()
    }
}

/// An arranging under way.
pub struct Arranging {
    start: Arc<Layout>,
    rules: Rules,
    seed: u64,
    rounds: std::vec::IntoIter<Vec<ArrangingStep>>,
    /// The answer of each job that has been handed out, once it has one.
    answers: Vec<Option<Arranged>>,
    /// The number of the first job of the last round that was handed out.
    last_round: usize,
    jobs: usize,
}

impl Arranging {
    /// From a random order of `layout`'s plots within their blocks. Pinned plots and fillers stay where they lie.
    pub fn new(layout: Layout, rules: Rules, seed: u64) -> Result<Self, LimitError> {
        layout.check_limits()?;
        let rounds = plan::rounds(&layout, rules.effort);
        let jobs = rounds.iter().map(Vec::len).sum();
        Ok(Self {
            start: Arc::new(layout),
            rules,
            seed,
            rounds: rounds.into_iter(),
            answers: Vec::new(),
            last_round: 0,
            jobs,
        })
    }

    /// Whether what is left is likely to take minutes.
    pub fn is_long(&self) -> bool {
        plan::is_long(&self.start, self.rounds.as_slice())
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        self.answers.iter().flatten().count() as f64 / self.jobs.max(1) as f64
    }

    /// The best design so far, once a job has ended; or the start, if there is nothing to arrange.
    pub fn design(&self) -> Option<Design> {
        match ranked(&self.answers).first() {
            Some(best) => Some(best.applied_to(&self.start).design),
            None => (self.jobs == 0).then(|| self.start.design.clone()),
        }
    }
}

/// The design that arranging on this thread gives.
pub fn arranged(layout: Layout, rules: Rules, seed: u64) -> Result<Design, LimitError> {
    let mut arranging = Arranging::new(layout, rules, seed)?;
    arranging.finish();
    Ok(arranging.design().expect("every job has ended"))
}

/// Best first. Of those that tie, the earliest is first.
fn ranked(answers: &[Option<Arranged>]) -> Vec<&Arranged> {
    let mut ranked: Vec<&Arranged> = Vec::new();
    for answer in answers.iter().flatten() {
        ranked.insert(
            ranked
                .iter()
                .take_while(|other| !answer.score.beats(other.score))
                .count(),
            answer,
        );
    }
    ranked
}

impl Rounds for Arranging {
    type Job = ArrangeJob;
    type Answer = Arranged;

    fn next_round(&mut self) -> Option<Vec<(usize, ArrangeJob)>> {
        let steps = self.rounds.next()?;
        let parents = ranked(&self.answers[self.last_round..]);
        let job = |(step, number): (ArrangingStep, usize)| {
            let layout = match step.parent {
                Some(rank) => Arc::new(parents[rank].applied_to(&self.start)),
                None => self.start.clone(),
            };
            let temperature = step.parent.map(|rank| parents[rank].temperature);
            (
                number,
                ArrangeJob {
                    layout,
                    rules: self.rules,
                    step,
                    temperature,
                    stream: (self.seed, number as u64),
                },
            )
        };
        let jobs: Vec<_> = steps.into_iter().zip(self.answers.len()..).map(job).collect();
        self.last_round = self.answers.len();
        self.answers.resize(self.answers.len() + jobs.len(), None);
        Some(jobs)
    }

    fn record(&mut self, number: usize, answer: Arranged) {
        self.answers[number] = Some(answer);
    }

    fn run(job: ArrangeJob) -> Arranged {
        job.run()
    }
}
