//! Improving designs. `docs/search.md` describes the method.
//!
//! A search is a fixed list of rounds, each of a few seeded [`SearchJob`]s. The jobs of a round may run anywhere and in
//! any order, so the result depends on the inputs and the seed alone.

mod budget;
mod connect;
mod contest;
mod cost;
mod gain;
mod irregular;
mod job;
mod minimax;
mod objective;
mod plan;
mod problem;
mod repair;
mod rounds;
mod scan;
mod starts;
mod state;
mod swap_effect;
mod swap_scores;
mod verdict;
mod walk;
mod worst_pairs;

#[cfg(test)]
mod tests;

pub use budget::{Budget, MILLISECOND, SECOND};
pub use gain::{Gain, Variances};
pub use job::{ScoredAssignment, SearchJob};
pub use repair::Repair;
pub use rounds::Rounds;
pub use swap_effect::{SwapEffect, Tone};
pub use swap_scores::{Suggestion, SwapOutcome, SwapScores};
pub use verdict::Searched;

use crate::blocks::design::{Design, Size, SizeError, Subdesign};
use crate::blocks::evaluate::{Criterion, bounds};
use crate::words::{ATTAINED, is_attained};
use plan::{Parent, SearchStep};
use problem::{PosedDesign, SearchProblem};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How much work a search may do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Effort {
    /// Milliseconds at the paper's sizes.
    Quick,
    /// About a second.
    #[default]
    Standard,
    /// Many times that.
    Thorough,
}

impl Effort {
    /// Its name in lower case.
    pub fn word(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Standard => "standard",
            Self::Thorough => "thorough",
        }
    }
}

/// All that settles a search's result, besides its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// What to minimise.
    pub criterion: Criterion,
    /// How hard to try.
    pub effort: Effort,
    /// Another seed tries other moves.
    pub seed: u64,
}

impl Settings {
    /// A quick search for a low A.
    pub fn quick(seed: u64) -> Self {
        Self {
            criterion: Criterion::A,
            effort: Effort::Quick,
            seed,
        }
    }

    /// How `design` was made, given that this search returned it.
    pub fn origin(self, design: &Design) -> Searched {
        if has_moves(design) {
            Searched::Finished(self)
        } else {
            Searched::NothingToChoose
        }
    }

    /// After a search for A or MV, the quick search for the other, which shows what each costs.
    pub fn for_other_criterion(self) -> Option<Self> {
        let criterion = match self.criterion {
            Criterion::A => Criterion::Mv,
            Criterion::Mv => Criterion::A,
            Criterion::A1 | Criterion::A2 => return None,
        };
        Some(Self {
            criterion,
            effort: Effort::Quick,
            ..self
        })
    }
}

/// How good an arrangement is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SearchScore {
    /// The criterion.
    pub value: f64,
    /// What breaks its ties: A when the criterion is MV, and otherwise the criterion again.
    pub a: f64,
}

impl SearchScore {
    /// Whether it is better than `other` by more than rounding error.
    pub fn beats(self, other: Self) -> bool {
        let below = |first: f64, second: f64| first < second * (1.0 - ATTAINED);
        below(self.value, other.value) || !below(other.value, self.value) && below(self.a, other.a)
    }
}

/// A search under way.
pub struct Search {
    source: PosedDesign,
    problem: Arc<SearchProblem>,
    settings: Settings,
    bound: Option<f64>,
    rounds: std::vec::IntoIter<Vec<SearchStep>>,
    /// The answer of each job that has been handed out, once it has one.
    answers: Vec<Option<ScoredAssignment>>,
    /// Whether the first job, which scores the start, has answered.
    is_start_scored: bool,
    /// The work of each job of the whole search.
    work: Vec<u64>,
    work_done: u64,
}

impl Search {
    /// A search from `design`, which may be disconnected.
    pub fn new(design: &Design, settings: Settings) -> Self {
        let source = PosedDesign::of(design);
        let problem = Arc::new(source.problem.clone());
        let rounds = if source.has_moves() {
            plan::rounds(&problem, settings)
        } else {
            Vec::new()
        };
        Self {
            bound: bound(&source, settings.criterion),
            work: rounds.iter().flatten().map(|step| step.work + 1).collect(),
            rounds: rounds.into_iter(),
            answers: Vec::new(),
            is_start_scored: false,
            work_done: 0,
            source,
            problem,
            settings,
        }
    }

    /// What has been found, best first. Of those that tie only the earliest counts, so the user's design wins a tie.
    /// Nothing counts until the start has its score, as it may be worse than the start.
    fn ranked(&self) -> Vec<&ScoredAssignment> {
        let mut ranked: Vec<&ScoredAssignment> = Vec::new();
        for found in self.answers.iter().flatten().filter(|_| self.is_start_scored) {
            let place = ranked.iter().take_while(|other| other.score.beats(found.score)).count();
            if ranked.get(place).is_none_or(|other| found.score.beats(other.score)) {
                ranked.insert(place, found);
            }
        }
        ranked
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        self.work_done as f64 / self.work.iter().sum::<u64>().max(1) as f64
    }

    /// The tightest proved bound on the criterion.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The score of the start, once that is known. A disconnected start is scored as its repair.
    pub fn start(&self) -> Option<SearchScore> {
        self.answers.first()?.as_ref().map(|found| found.score)
    }

    /// The score of the paper's guideline's design, if there is one and it is known yet.
    pub fn guideline(&self) -> Option<SearchScore> {
        self.answers.get(1)?.as_ref().map(|found| found.score)
    }

    /// The best score so far.
    pub fn best(&self) -> Option<SearchScore> {
        self.ranked().first().map(|found| found.score)
    }

    /// The best design so far: the start itself, unless something beats it.
    pub fn design(&self) -> Design {
        self.ranked().first().map_or(self.source.design.clone(), |found| {
            self.source.rearranged(&found.arrangement)
        })
    }
}

impl Rounds for Search {
    type Job = SearchJob;
    type Answer = Option<ScoredAssignment>;

    /// It ends when the effort is spent or a bound is attained.
    fn next_round(&mut self) -> Option<Vec<(usize, SearchJob)>> {
        let attained = self
            .best()
            .zip(self.bound)
            .is_some_and(|(best, bound)| is_attained(bound / best.value));
        // Under MV, a design that attains the bound may still be beaten on A.
        if attained && self.settings.criterion != Criterion::Mv {
            return None;
        }
        let steps = self.rounds.next()?;
        let ranked = self.ranked();
        // The last round only makes sure that no single move improves the best.
        if self.rounds.len() == 0 && ranked.first().is_some_and(|best| best.is_settled) {
            return None;
        }
        let job = |(step, number): (SearchStep, usize)| {
            let given = match step.parent {
                Parent::Ranked(rank) if !ranked.is_empty() => &ranked[rank % ranked.len()].arrangement,
                _ => &self.source.arrangement,
            };
            let SearchStep {
                start, method, work, ..
            } = step;
            let problem = self.problem.clone();
            let Settings { criterion, seed, .. } = self.settings;
            let stream = (seed, number as u64);
            (
                number,
                SearchJob {
                    problem,
                    given: given.clone(),
                    criterion,
                    bound: self.bound,
                    start,
                    method,
                    work,
                    stream,
                },
            )
        };
        let jobs: Vec<(usize, SearchJob)> = steps.into_iter().zip(self.answers.len()..).map(job).collect();
        self.answers.resize(self.answers.len() + jobs.len(), None);
        Some(jobs)
    }

    fn record(&mut self, number: usize, answer: Option<ScoredAssignment>) {
        self.answers[number] = answer;
        self.is_start_scored |= number == 0;
        self.work_done += self.work[number];
    }

    fn run(job: SearchJob) -> Option<ScoredAssignment> {
        job.run()
    }
}

/// The best that a search on this thread finds. It has the entries, replications and block sizes of `design`, with
/// fillers, pinned plots and the checks of every block where they were; it is connected if it can be, and never worse.
pub fn improve(design: &Design, settings: Settings) -> Design {
    let mut search = Search::new(design, settings);
    search.finish();
    search.design()
}

/// The tightest bound that holds for every design that a search can reach.
fn bound(source: &PosedDesign, criterion: Criterion) -> Option<f64> {
    match &source.problem.size {
        Some(size) => criterion.bound(size),
        None if criterion == Criterion::A => bounds::replication_bound(&source.design)
            .filter(|it| !it.proof.holds_checks())
            .map(|it| it.value),
        None => None,
    }
}

/// Whether a search has anything to try: with one block, say, or with only singles and checks in every block, not.
pub fn has_moves(design: &Design) -> bool {
    PosedDesign::of(design).has_moves()
}

/// Whether a quick search of `design` takes only a moment under any criterion, and so may start unasked.
pub fn takes_a_moment(design: &Design) -> bool {
    const MOST_BLOCKS: usize = 40;
    const MOST_REPLICATED: usize = 400;
    let replicated = design.replications().into_iter().filter(|&plots| plots > 1).count();
    design.blocks().len() <= MOST_BLOCKS && replicated <= MOST_REPLICATED
}

/// [`improve`] with a quick search for a low A.
pub fn quick(design: &Design, seed: u64) -> Design {
    improve(design, Settings::quick(seed))
}

/// Some design of `size`, for a search to start from.
pub fn any_design(size: &Size) -> Result<Design, SizeError> {
    size.check()?;
    let blocks: Vec<usize> = (0..size.blocks()).collect();
    let plots = starts::deal(&blocks, &mut size.test_plots(), 2 * size.twice);
    let pairs = plots.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    Ok(Subdesign {
        blocks: size.blocks(),
        pairs,
    }
    .filled_to(size)
    .expect("the size has been checked"))
}

/// `design` with its own twice-replicated entries placed as those of `model`, if the two have one size and no plot is
/// pinned.
pub fn transplant(design: &Design, model: &Design) -> Option<Design> {
    let source = PosedDesign::of(design);
    let arrangement = source
        .problem
        .arrange(&model.subdesign())
        .filter(|_| source.problem.size == model.size())?;
    Some(source.rearranged(&arrangement))
}

/// `design` made connected by as few swaps as will do it, if any will.
pub fn reconnect(design: &Design) -> Option<Design> {
    let source = PosedDesign::of(design);
    let mut arrangement = source.arrangement.clone();
    connect::connect(&source.problem, &mut arrangement).then(|| source.rearranged(&arrangement))
}
