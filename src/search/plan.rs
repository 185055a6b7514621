//! How a search spends its effort: which pieces run in which round. Budgets are in work, never in seconds.

use super::cost::{Costs, move_cost};
use super::piece::{Method, Start};
use super::problem::Problem;
use super::starts::Shape;
use super::{Effort, Settings};
use crate::evaluate::Criterion;

/// Which arrangement a piece is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parent {
    /// The user's.
    Own,
    /// The one of this rank among those that earlier rounds found, from 0.
    Ranked(usize),
}

/// A piece that is yet to be made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub parent: Parent,
    pub start: Start,
    pub method: Method,
    pub work: u64,
}

/// The pieces of a round of the longer searches. More cores than this do not make those faster.
const LANES: usize = 4;

fn fresh(shape: Shape, method: Method, work: u64) -> Step {
    Step { parent: Parent::Own, start: Start::Random(shape), method, work }
}

fn onward(rank: usize, method: Method, work: u64) -> Step {
    Step { parent: Parent::Ranked(rank), start: Start::Given, method, work }
}

/// The least work for which an annealing for MV finds its temperature.
const LEAST_MINIMAX: u64 = 4_000_000;
/// A design is small if a descent takes less work than this: up to about ten blocks.
const SMALL_DESCENT: u64 = 40_000;
/// With more blocks than this, moves for MV are judged by the worst pairs alone.
const MOST_BLOCKS_ANNEALED: usize = 128;
/// With few replicated plots an annealing does better, for as long as it can be afforded.
const MOST_SPARSE_BLOCKS_ANNEALED: usize = 400;
/// That gets an annealing's work over this.
const RELIEVING_SHARE: u64 = 4;
/// The work allowed for the last descent in MV. A move costs b² there, so a large design goes without.
const LAST_MINIMAX_DESCENT: u64 = 200_000_000;
/// The most work for the last descent in a sum, which only the largest designs reach.
const LAST_DESCENT: u64 = 2_000_000_000;

/// The rounds of a search. The first scores the user's design and then the guideline's, and the last descends from
/// the best of all, which may be a design that no walk has ended on.
pub fn rounds(problem: &Problem, settings: Settings) -> Vec<Vec<Step>> {
    // The yardstick for all the budgets.
    let descent = Costs::of(problem).descent();
    // Up to `times` descents while that is cheap, but never fewer than `least`; and never more than `most` work.
    let budget =
        |times: u64, cheap: u64, least: u64, most: u64| (times * descent).min(cheap).max(least * descent).min(most);
    let standard = budget(3_000, 600_000_000, 30, 10_000_000_000).max(20_000_000);
    let sparse = sparse_shapes(problem);
    let most_annealed = if sparse.is_empty() { MOST_BLOCKS_ANNEALED } else { MOST_SPARSE_BLOCKS_ANNEALED };
    // The worst pairs are of singles only if most blocks have some.
    let relieves = problem.blocks() > most_annealed && problem.singles() >= 2 * problem.blocks();
    let plan = Plan { sparse, descent, for_mv: settings.criterion == Criterion::Mv, relieves };
    let measure = |start| Step { parent: Parent::Own, start, method: Method::Measure, work: 0 };
    let mut rounds = vec![vec![measure(Start::Given), measure(Start::Guideline)]];
    rounds.extend(match settings.effort {
        Effort::Quick => plan.quick(budget(200, 6_000_000, 2, 2_000_000_000).max(budget(8, 150_000_000, 0, u64::MAX))),
        Effort::Standard => plan.long(2, standard),
        Effort::Thorough => plan.long(6, (16 * standard).min(80_000_000_000)),
    });
    let (plots, blocks) = (problem.pinned.len() as u64, problem.blocks());
    let minimax_sweep = (plots * (plots / 2 + blocks as u64)).saturating_mul(move_cost(blocks, 0));
    rounds.push(match settings.criterion {
        Criterion::Mv if minimax_sweep > LAST_MINIMAX_DESCENT / 2 => Vec::new(),
        Criterion::Mv => vec![onward(0, Method::MinimaxDescent, LAST_MINIMAX_DESCENT)],
        _ => vec![onward(0, Method::Descend, (20 * descent).min(LAST_DESCENT))],
    });
    rounds
}

struct Plan {
    /// The starts that suit few replicated plots, likeliest first; none if those are plentiful.
    sparse: Vec<Shape>,
    descent: u64,
    for_mv: bool,
    /// Whether the design is too large to anneal for MV.
    relieves: bool,
}

impl Plan {
    /// Annealing in cycles of about `descents` descents' work each, as several short runs beat a long one.
    fn anneal(&self, heat: f64, descents: u64, work: u64) -> Method {
        Method::Anneal { cycles: (work / (descents * self.descent)).clamp(1, 50), heat }
    }

    /// With few replicated plots, MV prefers stars or an even spread, and a descent in A would undo either.
    fn opening(&self, shape: Shape, work: u64) -> Step {
        let method = match shape {
            Shape::Stars(_) if self.for_mv && self.relieves => {
                return fresh(shape, Method::Relieve, work / RELIEVING_SHARE);
            }
            Shape::Stars(_) if self.for_mv => Method::Minimax { focus: 1.0 },
            Shape::Even if self.for_mv => Method::Rewire,
            _ => Method::Descend,
        };
        fresh(shape, method, work)
    }

    fn quick(&self, work: u64) -> Vec<Vec<Step>> {
        let anneal = self.anneal(0.15, 20, work);
        let mut rounds = if self.sparse.is_empty() {
            vec![vec![fresh(Shape::Even, anneal, work)]]
        } else {
            let shapes = self.sparse.iter().take((4 * work / self.descent).max(2) as usize).chain([&Shape::Even]);
            vec![shapes.map(|&shape| self.opening(shape, work)).collect(), vec![onward(0, anneal, work)]]
        };
        if self.for_mv && self.relieves {
            rounds.push(vec![onward(0, Method::Relieve, 2 * work / RELIEVING_SHARE)]);
        } else if self.for_mv {
            let work = 2 * work.max(LEAST_MINIMAX);
            let mut steps = [1.0, 0.25].map(|focus| onward(0, Method::Minimax { focus }, work)).to_vec();
            // In a small design the best for MV can be far from the best for A, and more starts cost little.
            if self.descent < SMALL_DESCENT {
                steps.extend(
                    [Shape::Even, Shape::Halves].map(|shape| fresh(shape, Method::Minimax { focus: 0.5 }, work)),
                );
            }
            rounds.push(steps);
        }
        rounds
    }

    fn long(&self, count: usize, total: u64) -> Vec<Vec<Step>> {
        let work = total / (count * LANES) as u64;
        let anneal = |heat| self.anneal(heat, 300, work);
        let minimax = |rank, focus| match self.relieves {
            true => onward(rank, Method::Relieve, work / RELIEVING_SHARE),
            false => onward(rank, Method::Minimax { focus }, work),
        };
        let shapes = self.sparse.iter().chain(&[Shape::Even, Shape::Halves]);
        let mut openings: Vec<Step> = shapes.map(|&shape| self.opening(shape, work)).collect();
        openings.extend([0, 1].map(|rank| onward(rank, Method::Descend, work)));
        // Cool runs refine a good design. Hot ones can fall into a highly regular one that cool ones never reach.
        let exploring = [
            onward(0, anneal(0.15), work),
            onward(1, anneal(0.35), work),
            fresh(Shape::Halves, anneal(0.3), work),
            fresh(Shape::Even, anneal(0.7), work),
        ];
        let refining = [(0, 0.15), (0, 0.3), (1, 0.2), (2, 0.6)].map(|(rank, heat)| onward(rank, anneal(heat), work));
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

/// The starts with hubs, if a block has fewer than 3.5 replicated plots on average.
fn sparse_shapes(problem: &Problem) -> Vec<Shape> {
    let (b, plots) = (problem.blocks(), problem.pinned.len());
    let room = problem.room.iter().copied().max().unwrap_or(0);
    if plots == 0 || 2 * plots >= 7 * b || room < 2 {
        return Vec::new();
    }
    // So many full blocks would hold one plot of every replicated entry; and so many, all but one plot a block.
    let (hubs, stars) = ((plots / 2).div_ceil(room), plots.saturating_sub(b).div_ceil(room - 1).max(1));
    let counts = [hubs + 1 + hubs / 4, hubs.div_ceil(2), 2 * hubs + 1, (hubs * 3 / 4).max(1)];
    let mut shapes = vec![Shape::Hubs(hubs), Shape::Stars(stars)];
    for shape in counts.into_iter().filter(|&count| count < b).map(Shape::Hubs) {
        shapes.extend((!shapes.contains(&shape)).then_some(shape));
    }
    shapes
}
