//! The search for a low MV.
//!
//! Many pairs share the largest variance, so few moves change it. This anneals a smooth stand-in instead: the sum of
//! a high power of each pair's excess over the mean. That costs b² a move, so moves that would raise A by much are
//! dropped first, in constant time. The best is kept by MV itself, and then by A. In a large design even that is too
//! slow, so there the moves are judged by the worst pairs alone, and only the best of many is tried in full.

use super::SearchScore;
use super::contest::NEGLIGIBLE;
use super::cost::move_cost;
use super::problem::Assignment;
use super::scan::random_partner;
use super::state::{Move, Partner, SearchState};
use super::worst_pairs::{self, WorstPairs};
use crate::numeric::kernels::add_products;
use crate::numeric::random::Random;

/// The least share of random moves that get past the test on A. With few blocks it is 1/b, as they cost little.
const PASSING: f64 = 0.03;
/// The share of those that are taken, at the start of an annealing and at its end.
const HOT: f64 = 0.1;
const COLD: f64 = 0.005;
/// In a large design: the worst pairs that are watched, for each block, and the steps before their floor is set anew.
const WATCHED: usize = 2;
const STEPS_A_FLOOR: usize = 8;
/// The moves that are drawn for one step, each for the plot in the hottest block among up to so many.
const SAMPLE: usize = 3_000;
const MOST_DRAWS: usize = 16;

/// The variances of the pairs that could be the worst.
///
/// An entry whose blocks all hold singles is never in the worst pair, as one of those singles does worse. That leaves
/// the blocks with singles, and the replicated entries with a plot elsewhere.
#[derive(Default)]
struct PairVariances {
    /// 1 + Gⱼⱼ for a block with singles, and −∞ for any other.
    own: Vec<f64>,
    variances: Vec<f64>,
}

impl PairVariances {
    /// Lists the variances for `g`, in the state's arrangement changed by `step`.
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn list(&mut self, state: &SearchState, step: Option<Move>, g: &[f64]) {
        let b = state.problem.blocks();
        let ends = step.map(|step| (step, state.arrangement[step.plot], state.target(step.partner)));
        let singles = |block: usize| match ends {
            Some((
                Move {
                    partner: Partner::Single(_),
                    ..
                },
                from,
                to,
            )) => state.singles_in(block) + usize::from(block == from) - usize::from(block == to),
            _ => state.singles_in(block),
        };
        let block_of = |plot: usize| match ends {
            Some((step, _, to)) if step.plot == plot => to,
            Some((step, from, _)) if step.partner == Partner::Plot(plot) => from,
            _ => state.arrangement[plot],
        };
        let Self { own, variances } = self;
        own.clear();
        own.extend((0..b).map(|j| {
            if singles(j) > 0 {
                1.0 + g[j * b + j]
            } else {
                f64::NEG_INFINITY
            }
        }));
        variances.clear();
        variances.extend((0..b).any(|j| singles(j) > 1).then_some(2.0));
        for j in (1..b).filter(|&j| own[j] > 0.0) {
            variances.extend(
                own.iter()
                    .zip(&g[j * b..][..j])
                    .map(|(other, between)| own[j] + other - 2.0 * between),
            );
        }
        let everywhere = state.problem.singles() > 1;
        if everywhere && own.iter().all(|&own| own > 0.0) {
            return;
        }
        let mut exposed: Vec<Vec<usize>> = (state.problem.entries().take(state.problem.tests))
            .filter(|plots| !everywhere || plots.clone().any(|plot| own[block_of(plot)] < 0.0))
            .map(|plots| plots.map(block_of).collect())
            .collect();
        // Two of a kind are enough to stand for all the entries that lie in the same blocks.
        exposed.iter_mut().for_each(|blocks| blocks.sort_unstable());
        exposed.sort_unstable();
        let exposed: Vec<&Vec<usize>> = exposed
            .chunk_by(|a, b| a == b)
            .flat_map(|same| same.iter().take(2))
            .collect();
        let mean_over = |blocks: &[usize], value: &dyn Fn(usize) -> f64| {
            blocks.iter().map(|&j| value(j)).sum::<f64>() / blocks.len() as f64
        };
        let mut owns = Vec::new();
        for blocks in &exposed {
            let potential: Vec<f64> = (0..b).map(|j| mean_over(blocks, &|i| g[i * b + j])).collect();
            let its = 1.0 / blocks.len() as f64 + mean_over(blocks, &|j| potential[j]);
            variances.extend(
                own.iter()
                    .zip(&potential)
                    .map(|(other, between)| its + other - 2.0 * between),
            );
            variances.extend(
                owns.iter()
                    .zip(&exposed)
                    .map(|(other, at)| its + other - 2.0 * mean_over(at, &|j| potential[j])),
            );
            owns.push(its);
        }
    }

    fn largest(&self) -> f64 {
        self.variances.iter().fold(
            0.0,
            |largest, &variance| if variance > largest { variance } else { largest },
        )
    }

    fn all_below(&self, level: f64) -> bool {
        self.variances.iter().all(|&variance| variance < level)
    }

    /// A variance that about `count` pairs exceed, judged from a sample.
    fn exceeded_by(&self, count: usize) -> f64 {
        const STRIDE: usize = 17;
        let mut sample: Vec<f64> = self
            .variances
            .iter()
            .step_by(STRIDE)
            .copied()
            .filter(|it| it.is_finite())
            .collect();
        let rank = (count / STRIDE).min(sample.len().saturating_sub(1));
        if sample.is_empty() {
            0.0
        } else {
            *sample.select_nth_unstable_by(rank, |a, b| b.total_cmp(a)).1
        }
    }

    fn mean(&self) -> f64 {
        let real = || self.variances.iter().filter(|variance| variance.is_finite());
        real().sum::<f64>() / real().count().max(1) as f64
    }

    /// Σ ((variance − `floor`) / `width`)⁸ over the pairs above the floor.
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn energy(&self, floor: f64, width: f64) -> f64 {
        let mut sums = [0.0; 4];
        let mut add = |chunk: &[f64]| {
            for (sum, variance) in sums.iter_mut().zip(chunk) {
                *sum += worst_pairs::energy(*variance, floor, width);
            }
        };
        let (chunks, rest) = self.variances.as_chunks::<4>();
        for chunk in chunks.iter() {
            add(chunk);
        }
        add(rest);
        sums.iter().sum()
    }
}

/// MV of a state.
pub fn largest_variance(state: &SearchState) -> f64 {
    let mut pairs = PairVariances::default();
    pairs.list(state, None, &state.g);
    pairs.largest()
}

/// A state on the move toward a low MV.
pub struct Minimax<'a> {
    state: SearchState<'a>,
    random: Random,
    pairs: PairVariances,
    /// G after the move that is being tried.
    trial: Vec<f64>,
    work: u64,
    /// The best arrangement so far, with its MV and A.
    pub best: (Assignment, SearchScore),
}

impl<'a> Minimax<'a> {
    /// Starts from `state`, whose objective is A.
    pub fn new(state: SearchState<'a>, random: Random) -> Self {
        let best = (
            state.arrangement.clone(),
            SearchScore {
                value: largest_variance(&state),
                a: state.value,
            },
        );
        Self {
            trial: state.g.clone(),
            state,
            random,
            pairs: PairVariances::default(),
            work: 0,
            best,
        }
    }

    /// A random move, with its change in A, if that is below `most`. `self.pairs` then has the variances after it.
    fn try_move(&mut self, most: f64) -> Option<(Move, f64)> {
        let plot = self.random.below(self.state.arrangement.len());
        let step = Move {
            plot,
            partner: random_partner(&self.state, &mut self.random),
        };
        // A move that leaves A as it is nearly always gives the same design under other labels.
        let negligible = NEGLIGIBLE * self.state.value;
        let change = self
            .change_in_a(step)
            .filter(|&change| change < most && change.abs() > negligible)?;
        self.list_pairs_after(step);
        Some((step, change))
    }

    /// `None` if the move is not allowed, or would disconnect the design.
    fn change_in_a(&mut self, step: Move) -> Option<f64> {
        self.work += 60;
        let change = self.state.allows(step).then(|| self.state.score(step))?;
        // A move of twins has up to four terms, which the charge above covers.
        self.work += 2 * (self.state.terms().pow(2) as u64).saturating_sub(16);
        change
    }

    fn list_pairs_after(&mut self, step: Move) {
        self.trial.copy_from_slice(&self.state.g);
        let update = self.state.preview(step);
        add_products(&mut self.trial, [&update.x, &update.y], [&update.x_new, &update.y_new]);
        self.pairs.list(&self.state, Some(step), &self.trial);
        let b = self.state.problem.blocks() as u64;
        let exposed = (self.pairs.variances.len() as u64).saturating_sub(b * b / 2);
        self.work +=
            150 + 20 * b + b * b / 2 + 6 * exposed + self.state.arrangement.len() as u64 * u64::from(exposed > 0) * 20;
    }

    fn take(&mut self, (step, change): (Move, f64)) {
        self.state.take(step, change);
        self.work += move_cost(self.state.problem.blocks(), 0);
        let score = SearchScore {
            value: self.pairs.largest(),
            a: self.state.value,
        };
        if score.beats(self.best.1) {
            self.best = (self.state.arrangement.clone(), score);
        }
    }

    /// Anneals for `work`. `focus`, up to 1, is the share of the way from the worst pair to the mean that counts.
    pub fn anneal(&mut self, work: u64, focus: f64, bound: f64) {
        const STAGES: u64 = 64;
        let mut temperature: f64 = 0.01;
        let mut weighed: f64 = 0.0;
        // A move may cost this much A, so steered that a share of the moves gets past.
        let mut allowance = self.state.value * 1e-4;
        let start = self.work;
        let passing = PASSING.max(1.0 / self.state.problem.blocks() as f64);
        for stage in 0..STAGES {
            self.pairs.list(&self.state, None, &self.state.g);
            let width = (focus * (self.best.1.value - self.pairs.mean())).max(1e-4);
            let floor = self.best.1.value - width;
            let mut energy = self.pairs.energy(floor, width);

            let share = HOT * libm::pow(COLD / HOT, stage as f64 / STAGES as f64);
            while self.work < start + work * (stage + 1) / STAGES && self.best.1.value > bound {
                let luck = -libm::log(self.random.unit().max(1e-12));
                let tried = self.try_move(allowance * luck);
                allowance *= 1.0 + 0.01 * (passing - f64::from(tried.is_some()));
                allowance = allowance.clamp(self.state.value * 1e-12, self.state.value);
                let Some(found) = tried else { continue };
                let after = self.pairs.energy(floor, width);
                // A move to the same design under other labels says nothing about the temperature.
                if (after - energy).abs() <= 1e-9 * energy {
                    continue;
                }
                let accepted = after < energy * (1.0 - temperature * libm::log(self.random.unit().max(1e-12)));
                // Steering is brisk at first, so that even a short run finds its temperature.
                weighed += 1.0;
                let steering = 0.02 + 16.0 / (20.0 + weighed);
                temperature = (temperature * (1.0 + steering * (share - f64::from(accepted)))).clamp(1e-9, 1e9);
                // The stand-in may dislike a design with many pairs just under the worst, though its MV is the best
                // yet.
                if accepted || self.pairs.all_below(self.best.1.value * (1.0 - crate::words::ATTAINED)) {
                    energy = after;
                    self.take(found);
                }
            }
        }
    }

    /// For `work`, takes the move that does most for the worst pairs among a sample, if it lowers the stand-in.
    pub fn relieve(&mut self, work: u64, bound: f64) {
        let blocks = self.state.problem.blocks();
        let limit = self.work + work;
        let mut allowance = self.state.value * 1e-6;
        while self.work < limit && self.best.1.value > bound {
            self.pairs.list(&self.state, None, &self.state.g);
            let floor = self.pairs.exceeded_by(WATCHED * blocks) - 1e-6;
            let width = self.pairs.largest() - floor;
            let mut energy = self.pairs.energy(floor, width);
            for _ in 0..STEPS_A_FLOOR {
                let worst = WorstPairs::of(&self.state, floor, width, 2 * WATCHED * blocks);
                self.work += move_cost(blocks, 0) / 2;
                let Some(found) = self.best_of_a_sample(&worst, &mut allowance) else {
                    continue;
                };
                self.list_pairs_after(found.0);
                let after = self.pairs.energy(floor, width);
                if after < energy {
                    energy = after;
                    self.take(found);
                }
            }
        }
    }

    /// The move that `worst` likes best, among those that raise A by less than `allowance`, which is steered.
    fn best_of_a_sample(&mut self, worst: &WorstPairs, allowance: &mut f64) -> Option<(Move, f64)> {
        let mut best = None;
        let mut least = 0.0;
        for _ in 0..SAMPLE {
            let heat = |plot: &usize| worst.heat[self.state.arrangement[*plot]];
            let draws = 1 + self.random.below(MOST_DRAWS);
            let plots = (0..draws).map(|_| self.random.below(self.state.arrangement.len()));
            let plot = plots.max_by(|a, b| heat(a).total_cmp(&heat(b)))?;
            let step = Move {
                plot,
                partner: random_partner(&self.state, &mut self.random),
            };
            let change = self.change_in_a(step).filter(|change| change < allowance);
            *allowance *= 1.0 + 0.01 * (PASSING - f64::from(change.is_some()));
            *allowance = allowance.clamp(self.state.value * 1e-12, self.state.value);
            let Some(change) = change else { continue };
            self.state.preview(step);
            self.work += worst.cost();
            let energy = worst.change(&self.state.g, self.state.previewed());
            if energy < least {
                best = Some((step, change));
                least = energy;
            }
        }
        best
    }

    /// Tries every move in turn, and takes any that lowers MV, or keeps it and lowers A. Says whether it came to a
    /// design that no move improves before it had done `work`.
    pub fn descend(&mut self, work: u64) -> bool {
        let plots = self.state.arrangement.len();
        let blocks = self.state.problem.blocks();
        let mut idle = 0;
        for plot in (0..plots).cycle() {
            idle += 1;
            for partner in (plot + 1..plots)
                .map(Partner::Plot)
                .chain((0..blocks).map(Partner::Single))
            {
                if self.work >= work {
                    return false;
                }
                let step = Move { plot, partner };
                let Some(change) = self.change_in_a(step) else { continue };
                self.list_pairs_after(step);
                if (SearchScore {
                    value: self.pairs.largest(),
                    a: self.state.value + change,
                })
                .beats(self.best.1)
                {
                    self.take((step, change));
                    idle = 0;
                }
            }
            if idle == plots {
                break;
            }
        }
        true
    }

    /// Goes back to the best arrangement, and for `work` takes any move that lowers MV, or keeps it and lowers A.
    pub fn polish(&mut self, work: u64) {
        self.state = SearchState::new(
            self.state.problem,
            crate::blocks::evaluate::Criterion::A,
            self.best.0.clone(),
        );
        let limit = self.work + work;
        while self.work < limit {
            let most = if self.random.below(8) == 0 { f64::MAX } else { 0.0 };
            if let Some(found) = self.try_move(most)
                && (SearchScore {
                    value: self.pairs.largest(),
                    a: self.state.value + found.1,
                })
                .beats(self.best.1)
            {
                self.take(found);
            }
        }
    }
}
