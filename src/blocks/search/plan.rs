//! How a search spends its effort: which jobs run in which round. Budgets are in work, never in seconds.

use super::budget::{self, LAST_MINIMAX_DESCENT, LEAST_MINIMAX};
use super::cost::{Costs, move_cost};
use super::job::{SearchMethod, Start};
use super::problem::SearchProblem;
use super::starts::StartPattern;
use super::{Effort, Settings};
use crate::blocks::evaluate::Criterion;

/// Which arrangement a job is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parent {
    /// The user's.
    Own,
    /// The one of this rank among those that earlier rounds found, from 0.
    Ranked(usize),
}

/// A job that is yet to be made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchStep {
    pub parent: Parent,
    pub start: Start,
    pub method: SearchMethod,
    pub work: u64,
}

/// The jobs of a round of the longer searches. More cores than this do not make those faster.
const LANES: usize = 4;

fn fresh(pattern: StartPattern, method: SearchMethod, work: u64) -> SearchStep {
    SearchStep {
        parent: Parent::Own,
        start: Start::Random(pattern),
        method,
        work,
    }
}

fn onward(rank: usize, method: SearchMethod, work: u64) -> SearchStep {
    SearchStep {
        parent: Parent::Ranked(rank),
        start: Start::Given,
        method,
        work,
    }
}

/// The rounds of annealing in a standard search and in a thorough one. They explore and refine by turns.
const STANDARD_ROUNDS: usize = 2;
const THOROUGH_ROUNDS: usize = 6;
/// The descents' work in one cycle of annealing, in a quick search and in a longer one; and the most cycles.
const QUICK_CYCLE: u64 = 20;
const LONG_CYCLE: u64 = 300;
const MOST_CYCLES: u64 = 50;
/// The heat that refines a good design without undoing it.
const COOL: f64 = 0.15;
/// A quick search tries this many starts with hubs for each descent that it can afford, and at least two.
const STARTS_A_DESCENT: u64 = 4;
/// With fewer replicated plots than this to a block, designs with hubs can beat even ones.
const SPARSE: f64 = 3.5;
/// A design is small if a descent takes less work than this: up to about ten blocks.
const SMALL_DESCENT: u64 = 40_000;
/// With more blocks than this, moves for MV are judged by the worst pairs alone.
const MOST_BLOCKS_ANNEALED: usize = 128;
/// With few replicated plots an annealing does better, for as long as it can be afforded.
const MOST_SPARSE_BLOCKS_ANNEALED: usize = 400;
/// That gets an annealing's work over this.
const RELIEVING_SHARE: u64 = 4;

/// The rounds of a search. The first scores the user's design and then the guideline's, and the last descends from
/// the best of all, which may be a design that no walk has ended on.
pub fn rounds(problem: &SearchProblem, settings: Settings) -> Vec<Vec<SearchStep>> {
    let descent = Costs::of(problem).descent();
    let work = budget::of_search(settings.effort, descent);
    let sparse = sparse_patterns(problem);
    let most_annealed = if sparse.is_empty() {
        MOST_BLOCKS_ANNEALED
    } else {
        MOST_SPARSE_BLOCKS_ANNEALED
    };
    // The worst pairs are of singles only if most blocks have some.
    let relieves = problem.blocks() > most_annealed && problem.singles() >= 2 * problem.blocks();
    let plan = SearchPlan {
        sparse,
        descent,
        for_mv: settings.criterion == Criterion::Mv,
        relieves,
    };
    let measure = |start| SearchStep {
        parent: Parent::Own,
        start,
        method: SearchMethod::Measure,
        work: 0,
    };
    let mut rounds = vec![vec![measure(Start::Given), measure(Start::Guideline)]];
    if !problem.replicates.is_empty() {
        rounds.push(vec![fresh(StartPattern::Lattice, SearchMethod::Descend, work)]);
    }
    rounds.extend(match settings.effort {
        Effort::Quick => plan.quick(work),
        Effort::Standard => plan.long(STANDARD_ROUNDS, work),
        Effort::Thorough => plan.long(THOROUGH_ROUNDS, work),
    });
    let plots = problem.pinned.len() as u64;
    let blocks = problem.blocks();
    let minimax_sweep = (plots * (plots / 2 + blocks as u64)).saturating_mul(move_cost(blocks, 0));
    rounds.push(match settings.criterion {
        Criterion::Mv if minimax_sweep > LAST_MINIMAX_DESCENT / 2 => Vec::new(),
        Criterion::Mv => vec![onward(0, SearchMethod::MinimaxDescent, LAST_MINIMAX_DESCENT)],
        _ => vec![onward(0, SearchMethod::Descend, budget::of_last_descent(descent))],
    });
    rounds
}

struct SearchPlan {
    /// The starts that suit few replicated plots, likeliest first; none if those are plentiful.
    sparse: Vec<StartPattern>,
    descent: u64,
    for_mv: bool,
    /// Whether the design is too large to anneal for MV.
    relieves: bool,
}

impl SearchPlan {
    /// Annealing in cycles of about `descents` descents' work each, as several short runs beat a long one.
    fn anneal(&self, heat: f64, descents: u64, work: u64) -> SearchMethod {
        SearchMethod::Anneal {
            cycles: (work / (descents * self.descent)).clamp(1, MOST_CYCLES),
            heat,
        }
    }

    /// With few replicated plots, MV prefers stars or an even spread, and a descent in A would undo either.
    fn opening(&self, pattern: StartPattern, work: u64) -> SearchStep {
        let method = match pattern {
            StartPattern::Stars(_) if self.for_mv && self.relieves => {
                return fresh(pattern, SearchMethod::Relieve, work / RELIEVING_SHARE);
            }
            StartPattern::Stars(_) if self.for_mv => SearchMethod::Minimax { focus: 1.0 },
            StartPattern::Even if self.for_mv => SearchMethod::Rewire,
            _ => SearchMethod::Descend,
        };
        fresh(pattern, method, work)
    }

    fn quick(&self, work: u64) -> Vec<Vec<SearchStep>> {
        let anneal = self.anneal(COOL, QUICK_CYCLE, work);
        let mut rounds = if self.sparse.is_empty() {
            vec![vec![fresh(StartPattern::Even, anneal, work)]]
        } else {
            let patterns = self
                .sparse
                .iter()
                .take((STARTS_A_DESCENT * work / self.descent).max(2) as usize)
                .chain([&StartPattern::Even]);
            vec![
                patterns.map(|&pattern| self.opening(pattern, work)).collect(),
                vec![onward(0, anneal, work)],
            ]
        };
        if self.for_mv && self.relieves {
            rounds.push(vec![onward(0, SearchMethod::Relieve, 2 * work / RELIEVING_SHARE)]);
        } else if self.for_mv {
            let work = 2 * work.max(LEAST_MINIMAX);
            let mut steps = [1.0, 0.25]
                .map(|focus| onward(0, SearchMethod::Minimax { focus }, work))
                .to_vec();
            // In a small design the best for MV can be far from the best for A, and more starts cost little.
            if self.descent < SMALL_DESCENT {
                steps.extend(
                    [StartPattern::Even, StartPattern::Halves]
                        .map(|pattern| fresh(pattern, SearchMethod::Minimax { focus: 0.5 }, work)),
                );
            }
            rounds.push(steps);
        }
        rounds
    }

    fn long(&self, count: usize, total: u64) -> Vec<Vec<SearchStep>> {
        let work = total / (count * LANES) as u64;
        let anneal = |heat| self.anneal(heat, LONG_CYCLE, work);
        let minimax = |rank, focus| match self.relieves {
            true => onward(rank, SearchMethod::Relieve, work / RELIEVING_SHARE),
            false => onward(rank, SearchMethod::Minimax { focus }, work),
        };
        let patterns = self.sparse.iter().chain(&[StartPattern::Even, StartPattern::Halves]);
        let mut openings: Vec<SearchStep> = patterns.map(|&pattern| self.opening(pattern, work)).collect();
        openings.extend([0, 1].map(|rank| onward(rank, SearchMethod::Descend, work)));
        // Cool runs refine a good design. Hot ones can fall into a highly regular one that cool ones never reach.
        let exploring = [
            onward(0, anneal(COOL), work),
            onward(1, anneal(0.35), work),
            fresh(StartPattern::Halves, anneal(0.3), work),
            fresh(StartPattern::Even, anneal(0.7), work),
        ];
        let refining = [(0, COOL), (0, 0.3), (1, 0.2), (2, 0.6)].map(|(rank, heat)| onward(rank, anneal(heat), work));
        let for_mv = [minimax(0, 1.0), minimax(0, 0.5), minimax(1, 1.5), minimax(2, 0.25)];
        let mut rounds = vec![openings];
        for round in 0..count {
            if round % 2 == 0 || !self.for_mv {
                rounds.push(if round % 2 == 0 { exploring } else { refining }.to_vec());
            }
            rounds.extend(self.for_mv.then(|| for_mv.to_vec()));
        }
        rounds
    }
}

/// The starts with hubs, if the design is [`SPARSE`].
fn sparse_patterns(problem: &SearchProblem) -> Vec<StartPattern> {
    let b = problem.blocks();
    let plots = problem.pinned.len();
    let room = problem.room.iter().copied().max().unwrap_or(0);
    if plots == 0 || plots as f64 >= SPARSE * b as f64 || room < 2 || !problem.replicates.is_empty() {
        return Vec::new();
    }
    // So many full blocks would hold one plot of every replicated entry; and so many, all but one plot a block.
    let hubs = (plots / 2).div_ceil(room);
    let stars = plots.saturating_sub(b).div_ceil(room - 1).max(1);
    let counts = [
        hubs + 1 + hubs / 4,
        hubs.div_ceil(2),
        2 * hubs + 1,
        (hubs * 3 / 4).max(1),
    ];
    let mut patterns = vec![StartPattern::Hubs(hubs), StartPattern::Stars(stars)];
    for pattern in counts.into_iter().filter(|&count| count < b).map(StartPattern::Hubs) {
        patterns.extend((!patterns.contains(&pattern)).then_some(pattern));
    }
    patterns
}
