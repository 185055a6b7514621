//! How a search spends its effort: which pieces run in which round. Budgets are in work, never in seconds.

use super::piece::{Method, Start};
use super::problem::Problem;
use super::starts::Shape;
use super::walk::{knob, move_cost};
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

/// The rounds of a search. The first scores the user's design and then the guideline's.
pub fn rounds(problem: &Problem, settings: Settings) -> Vec<Vec<Step>> {
    let (b, u) = (problem.blocks(), problem.entries().len());
    let sweep = (u * (60 + 2 * u.min(2_048) + 5 * b)) as u64;
    // About the work of one descent from a random start.
    let descent = u as u64 * move_cost(b, u) + 5 * sweep;
    let step = |parent, start, method, work| Step { parent, start, method, work };
    let fresh = |shape, method, work| step(Parent::Own, Start::Random(shape), method, work);
    let mut rounds =
        vec![[Start::Given, Start::Guideline].map(|start| step(Parent::Own, start, Method::Measure, 0)).to_vec()];

    let hubs: Vec<Shape> = hub_counts(problem).into_iter().map(Shape::Hubs).collect();
    let quick = (knob("QMIN", 5e6) as u64).max((knob("QX", 2.0) * descent as f64) as u64).min(2_000_000_000);
    if settings.effort == Effort::Quick {
        let cycles = (quick / (knob("QC", 30.0) as u64 * descent + 1)).clamp(1, 50);
        let anneal = Method::Anneal { cycles, heat: knob("QHOT", 0.2) };
        if hubs.is_empty() {
            rounds.push(vec![fresh(Shape::Even, anneal, quick)]);
        } else {
            let shapes =
                hubs.iter().copied().chain([Shape::Even]).take((4 * quick / (descent + 1)).clamp(2, 8) as usize);
            rounds.push(shapes.map(|shape| fresh(shape, Method::Descend, quick)).collect());
            rounds.push(vec![step(Parent::Ranked(0), Start::Given, anneal, quick)]);
        }
        if settings.criterion == Criterion::Mv {
            rounds.push(vec![step(Parent::Ranked(0), Start::Given, Method::Minimax { focus: 1.0 }, 4 * quick)]);
        }
        return rounds;
    }

    let standard = (knob("SX", 40.0) as u64 * descent)
        .max((knob("SY", 3000.0) as u64 * descent).min(1_000_000_000))
        .clamp(50_000_000, 12_000_000_000);
    let (count, total) =
        if settings.effort == Effort::Standard { (2, standard) } else { (6, (standard * 16).min(100_000_000_000)) };
    const LANES: usize = 4;
    let work = total / (count * LANES) as u64;
    let anneal = |heat| Method::Anneal { cycles: (work / (knob("SC", 300.0) as u64 * descent + 1)).clamp(1, 50), heat };
    let shapes = hubs.iter().copied().chain([Shape::Even, Shape::Halves]);
    let mut openings: Vec<Step> = shapes.map(|shape| fresh(shape, Method::Descend, work)).collect();
    openings.extend([0, 1].map(|rank| step(Parent::Ranked(rank), Start::Given, Method::Descend, work)));
    rounds.push(openings);
    for round in 0..count {
        let lane = |lane: usize| match settings.criterion {
            Criterion::Mv if round > 0 || lane > 0 => step(
                Parent::Ranked(lane / 2),
                Start::Given,
                Method::Minimax { focus: [1.0, 0.5, 1.5, 0.25][lane] },
                2 * work,
            ),
            _ => step(Parent::Ranked(lane), Start::Given, anneal(knob("HOT", 0.4)), work),
        };
        rounds.push((0..LANES).map(lane).collect());
    }
    rounds
}

/// The numbers of hubs to try, likeliest first. There are none unless replicated plots are scarce.
fn hub_counts(problem: &Problem) -> Vec<usize> {
    let (b, plots) = (problem.blocks(), problem.pinned.len());
    if plots == 0 || 2 * plots >= 7 * b {
        return Vec::new();
    }
    // This many full blocks would hold one plot of every replicated entry.
    let full = (plots / 2).div_ceil(problem.room.iter().copied().max().unwrap_or(1).max(1));
    let mut counts = vec![full, full + 1 + full / 4, full.div_ceil(2), 2 * full + 1, full * 3 / 4];
    counts.retain(|&count| (1..b).contains(&count));
    let mut seen = Vec::new();
    counts.retain(|count| {
        !seen.contains(count) && {
            seen.push(*count);
            true
        }
    });
    counts
}
