//! What the editor shows about single moves: where a plot could go, and the best swap of all.

use super::problem::PosedDesign;
use super::scan::Scanner;
use super::state::{Move, Partner, SearchState};
use crate::blocks::design::{Design, Place};
use crate::blocks::evaluate::{Criterion, evaluate};
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};

/// In a disconnected design each move is evaluated in full. This limits the sum of b³ + plots over those.
const MOST_SLOW_WORK: u64 = 400_000_000;
/// The most work to find the best single swap.
const MOST_SCANNING: u64 = 3_000_000_000;

/// What a swap would leave.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SwapOutcome {
    /// A connected design with this A.
    Gives(f64),
    /// A design with fewer groups than now, whose A is not known.
    Links,
    /// A disconnected design.
    Apart,
}

/// What each swap of one plot would do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SwapScores {
    /// For each block, the plot that a drop on the block itself would swap with: a single if it has one that is not
    /// pinned, and otherwise its best partner.
    pub blocks: Vec<Option<(Place, SwapOutcome)>>,
    /// The swaps with plots of other entries that can move, in order of place. Left out in a disconnected design.
    pub plots: Vec<(Place, SwapOutcome)>,
}

impl SwapScores {
    /// For the plot at `place`. It is empty unless a search could move that plot, and it is not a single.
    pub fn of(design: &Design, place: Place) -> Self {
        let source = PosedDesign::of(design);
        let Some(plot) = source
            .places
            .iter()
            .position(|&at| at == place)
            .filter(|&plot| !source.problem.pinned[plot])
        else {
            return Self::default();
        };
        let mut scores = Self {
            blocks: vec![None; design.blocks().len()],
            plots: Vec::new(),
        };
        let own_block = source.arrangement[plot];
        let others = (0..source.places.len())
            .filter(|&other| !source.problem.pinned[other] && !source.problem.entry_of(plot).contains(&other));
        let mut partners: Vec<(Place, Partner)> = others
            .filter(|&other| source.arrangement[other] != own_block)
            .map(|other| (source.places[other], Partner::Plot(other)))
            .collect();
        let singles = source
            .singles
            .iter()
            .enumerate()
            .filter(|&(block, _)| block != own_block);
        partners.extend(singles.filter_map(|(block, singles)| Some((*singles.last()?, Partner::Single(block)))));

        let groups = design.groups().len();
        if groups > 1 {
            for &(at, _) in partners.iter() {
                scores.blocks[at.block] = Some((at, SwapOutcome::Apart));
            }
            let b = design.blocks().len() as u64;
            let is_cheap = b * (b.pow(3) + 100 * design.plot_count() as u64) <= MOST_SLOW_WORK;
            for (at, outcome) in scores.blocks.iter_mut().flatten() {
                let mut after = design.clone();
                after.swap(place, *at);
                let groups_after = after.groups().len();
                let criteria = (groups_after == 1 && is_cheap)
                    .then(|| evaluate(&after).criteria)
                    .flatten();
                *outcome = criteria.map_or(
                    if groups_after < groups {
                        SwapOutcome::Links
                    } else {
                        SwapOutcome::Apart
                    },
                    |it| SwapOutcome::Gives(it.a()),
                );
            }
            return scores;
        }
        let mut state = SearchState::new(&source.problem, Criterion::A, source.arrangement.clone());
        for (at, partner) in partners {
            let outcome = state
                .score(Move { plot, partner })
                .map_or(SwapOutcome::Apart, |change| SwapOutcome::Gives(state.value + change));
            let is_single = matches!(partner, Partner::Single(_));
            if is_single || scores.blocks[at.block].is_none_or(|(_, best)| outcome.is_better_than(best)) {
                scores.blocks[at.block] = Some((at, outcome));
            }
            scores.plots.extend((!is_single).then_some((at, outcome)));
        }
        scores.plots.sort_by_key(|&(at, _)| at);
        scores
    }

    /// The plot that a drop on `block` would swap with, and the outcome.
    pub fn with_block(&self, block: usize) -> Option<(Place, SwapOutcome)> {
        *self.blocks.get(block)?
    }

    /// The outcome of a swap with the plot at `place`.
    pub fn with_plot(&self, place: Place) -> Option<SwapOutcome> {
        let index = self.plots.binary_search_by_key(&place, |&(at, _)| at).ok()?;
        Some(self.plots[index].1)
    }
}

impl SwapOutcome {
    fn is_better_than(self, other: Self) -> bool {
        match (self, other) {
            (Self::Gives(a), Self::Gives(other)) => a < other,
            (this, other) => other == Self::Apart && this != other,
        }
    }
}

/// The swap that lowers A the most.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suggestion {
    /// The plot of a replicated entry or a check.
    pub plot: Place,
    /// What it changes places with.
    pub partner: Place,
    /// A afterwards.
    pub a: f64,
}

impl Suggestion {
    /// `None` if the design is disconnected or no swap lowers A. Past 2,048 replicated entries, or a few seconds'
    /// work, it is the best among a sample.
    pub fn best(design: &Design) -> Option<Self> {
        let source = PosedDesign::of(design);
        let problem = &source.problem;
        if design.groups().len() != 1 || problem.blocks() < 2 {
            return None;
        }
        let state = SearchState::new(problem, Criterion::A, source.arrangement.clone());
        let mut random = Random::new(0);
        let mut scanner = Scanner::new(&state, &mut random);
        let rows = (scanner.rows() as u64).min(MOST_SCANNING / scanner.cost(scanner.rows().saturating_sub(1)));
        let moves = (0..rows as usize).filter_map(|row| scanner.scan(&state, row, 0.0, 0.0, &mut random));
        let (step, change) = moves.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let partner = match step.partner {
            Partner::Plot(other) => source.places[other],
            Partner::Single(block) => *source.singles[block].last()?,
        };
        Some(Self {
            plot: source.places[step.plot],
            partner,
            a: state.value + change,
        })
    }
}
