//! Scores every move of one entry at once: the search's inner loop.
//!
//! For an entry in blocks a and b, all that its moves need from G and H is each block's distance from a and from b,
//! where the distance between two blocks is the quadratic form of their difference. Those go in a small table. Each
//! partner then gives two moves, one for each plot of the entry, which share their loads and fill a vector register.

use super::objective::{dot, mass};
use super::state::{Move, Partner, State};
use crate::random::Random;

/// With more twice-replicated entries than this, a random sample of them is in play at a time.
const MOST_IN_PLAY: usize = 2_048;
/// The partners that a plot of an irregular entry tries, each of which takes the slow scoring.
const IRREGULAR_TRIES: usize = 96;
/// The search shuns moves that nearly disconnect the design, as they magnify rounding error.
const LEAST_RATIO: f64 = 1e-4;
/// A change in the value below this share of it is rounding error.
pub const NEGLIGIBLE: f64 = 1e-12;
const NOISE_TABLE: usize = 8_192;

/// The same quantity for a partner's two moves.
type Two = [f64; 2];

#[inline(always)]
fn two(value: impl Fn(usize) -> f64) -> Two {
    [value(0), value(1)]
}

/// An entry with two unpinned plots. Distances here and in [`Reach`] are divided by four, as the formulas want.
#[derive(Clone, Copy)]
struct Twin {
    first_plot: u32,
    blocks: [u16; 2],
    /// The distance between its blocks, by G and by H.
    span: Two,
}

/// A block's distances from the two blocks of the entry being scanned.
#[derive(Clone, Copy, Default)]
struct Reach {
    g: Two,
    h: Two,
}

/// The best move so far. Each move's change is lowered by its own random amount, so that at a temperature above zero
/// the winner is drawn from the Boltzmann distribution over the moves and staying put.
struct Contest {
    bar: f64,
    negligible: f64,
    winner: Option<(Move, f64)>,
}

impl Contest {
    fn enter(&mut self, step: Move, change: f64, noise: f64) {
        if change - noise < self.bar && change.abs() > self.negligible {
            (self.bar, self.winner) = (change - noise, Some((step, change)));
        }
    }

    /// Enters two moves whose changes are `gain / ratio`. Nearly all fail the first test, which needs no division.
    #[inline(always)]
    fn enter_two(&mut self, gain: Two, ratio: Two, noise: Two, step: impl Fn(usize) -> Move) {
        let limit = two(|i| (self.bar + noise[i]) * ratio[i]);
        if (gain[0] < limit[0]) | (gain[1] < limit[1]) {
            for i in (0..2).filter(|&i| gain[i] < limit[i] && ratio[i] > LEAST_RATIO) {
                self.enter(step(i), gain[i] / ratio[i], noise[i]);
            }
        }
    }
}

/// Finds moves for a [`State`]. Tell it of each move that is taken.
pub struct Scanner {
    /// The first plot of each entry with two unpinned plots.
    all_twins: Vec<usize>,
    /// The unpinned plots of other replicated entries.
    irregular: Vec<usize>,
    twins: Vec<Twin>,
    reach: Vec<Reach>,
    /// The diagonals of G and H.
    diagonal: Vec<Two>,
    /// Each block's part in the change of W when a twin's plot and a single change places.
    slope: Vec<f64>,
    /// Gumbel variates.
    noise: Vec<Two>,
}

impl Scanner {
    /// A scanner for `state`.
    pub fn new(state: &State, random: &mut Random) -> Self {
        let problem = state.problem;
        let is_twin = |plots: &std::ops::Range<usize>| problem.pinned[plots.clone()] == [false, false];
        let irregular = problem.entries().filter(|plots| !is_twin(plots)).flatten();
        let mut gumbel = || -libm::log(-libm::log(random.unit().max(1e-12)));
        let noise = (0..NOISE_TABLE.min(8 * (problem.pinned.len() + problem.blocks()))).map(|_| [gumbel(), gumbel()]);
        let mut scanner = Self {
            all_twins: problem.entries().filter(is_twin).map(|plots| plots.start).collect(),
            irregular: irregular.filter(|&plot| !problem.pinned[plot]).collect(),
            twins: Vec::new(),
            reach: vec![Reach::default(); problem.blocks()],
            diagonal: Vec::new(),
            slope: Vec::new(),
            noise: noise.collect(),
        };
        scanner.deal(state, random);
        scanner
    }

    /// The number of things to scan: twins in play, then irregular plots.
    pub fn rows(&self) -> usize {
        self.twins.len() + self.irregular.len()
    }

    /// Whether a sweep over the rows sees every entry.
    pub fn is_complete(&self) -> bool {
        self.twins.len() == self.all_twins.len()
    }

    /// The work of scanning `row`.
    pub fn cost(&self, state: &State, row: usize) -> u64 {
        match row.checked_sub(self.twins.len()) {
            None => (60 + 2 * self.twins.len() + 5 * self.reach.len()) as u64,
            Some(index) => {
                let terms = state.problem.entry_of(self.irregular[index]).len() as u64 + 3;
                IRREGULAR_TRIES as u64 * (50 + 2 * terms * terms)
            }
        }
    }

    /// Chooses the twins in play and their order, for a new sweep.
    pub fn deal(&mut self, state: &State, random: &mut Random) {
        random.shuffle(&mut self.all_twins);
        let twin = |&plot: &usize| Twin { first_plot: plot as u32, blocks: [0; 2], span: [0.0; 2] };
        self.twins.clear();
        self.twins.extend(self.all_twins.iter().take(MOST_IN_PLAY).map(twin));
        self.follow(state);
    }

    /// Catches up with a move.
    pub fn follow(&mut self, state: &State) {
        let b = state.problem.blocks();
        self.diagonal.clear();
        self.diagonal.extend((0..b).map(|j| [state.g[j * b + j], state.h[j * b + j]]));
        let (mixed, weight) = (state.objective.mix(single_flow()), state.objective.weight(1));
        let pull = |j: usize| dot(mixed, [state.potentials[0][j], state.potentials[1][j]]);
        self.slope.clear();
        self.slope.extend((0..b).map(|j| -weight * self.diagonal[j][0] / 2.0 - pull(j)));
        for twin in &mut self.twins {
            let [c, d] = [0, 1].map(|i| state.arrangement[twin.first_plot as usize + i]);
            let between = [state.g[c * b + d], state.h[c * b + d]];
            twin.blocks = [c as u16, d as u16];
            twin.span = two(|i| (self.diagonal[c][i] + self.diagonal[d][i]) / 4.0 - between[i] / 2.0);
        }
    }

    /// A move for `row` and its change, drawn at `temperature`; at zero, the best. It must beat `bar` to be taken.
    pub fn scan(
        &mut self,
        state: &mut State,
        row: usize,
        temperature: f64,
        bar: f64,
        random: &mut Random,
    ) -> Option<(Move, f64)> {
        let staying = temperature * self.noise[random.below(self.noise.len())][0];
        let mut contest = Contest { bar: bar - staying, negligible: NEGLIGIBLE * state.value, winner: None };
        if let Some(&twin) = self.twins.get(row) {
            let offset = random.below(self.noise.len() - self.twins.len() - self.reach.len());
            self.measure_from(state, twin);
            self.scan_twins(twin, temperature, offset, &mut contest);
            self.scan_singles(state, twin, temperature, offset + self.twins.len(), &mut contest);
        } else {
            let plot = self.irregular[row - self.twins.len()];
            for _ in 0..IRREGULAR_TRIES {
                let step = Move { plot, partner: random_partner(state, random) };
                if let Some(change) = state.allows(step).then(|| state.score(step)).flatten() {
                    contest.enter(step, change, temperature * self.noise[random.below(self.noise.len())][0]);
                }
            }
        }
        contest.winner
    }

    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn measure_from(&mut self, state: &State, twin: Twin) {
        let (b, ends) = (self.reach.len(), twin.blocks.map(usize::from));
        let (g, h) = (ends.map(|end| &state.g[end * b..][..b]), ends.map(|end| &state.h[end * b..][..b]));
        let (own_g, own_h) = (two(|i| self.diagonal[ends[i]][0]), two(|i| self.diagonal[ends[i]][1]));
        for (j, (reach, diagonal)) in self.reach.iter_mut().zip(&self.diagonal[..b]).enumerate() {
            reach.g = two(|i| (own_g[i] + diagonal[0]) * 0.25 - g[i][j] * 0.5);
            reach.h = two(|i| (own_h[i] + diagonal[1]) * 0.25 - h[i][j] * 0.5);
        }
    }

    /// Entries in (a, b) and (c, d) become (c, b) and (a, d), or (a, c) and (b, d).
    #[inline(never)]
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn scan_twins(&self, twin: Twin, temperature: f64, offset: usize, contest: &mut Contest) {
        let (base_g, base_h) = (1.0 - twin.span[0], twin.span[1]);
        for (other, noise) in self.twins.iter().zip(&self.noise[offset..]) {
            let (c, d) = (&self.reach[usize::from(other.blocks[0])], &self.reach[usize::from(other.blocks[1])]);
            let kappa = two(|i| (base_g - other.span[0]) + (c.g[1 - i] + d.g[i]));
            let hxy = two(|i| (base_h + other.span[1]) - (c.h[1 - i] + d.h[i]));
            let ratio = two(|i| kappa[i] * kappa[i] - 4.0 * (c.g[i] * d.g[1 - i]));
            let gain = two(|i| 4.0 * (d.g[1 - i] * c.h[i] + c.g[i] * d.h[1 - i]) + 2.0 * (kappa[i] * hxy[i]));
            let ratio = if other.first_plot == twin.first_plot { [0.0; 2] } else { ratio };
            contest.enter_two(gain, ratio, two(|i| temperature * noise[i]), |i| Move {
                plot: twin.first_plot as usize + i,
                partner: Partner::Plot(other.first_plot as usize),
            });
        }
    }

    /// An entry in (a, b) becomes (c, b) or (a, c), and a single of c takes its place.
    #[inline(never)]
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn scan_singles(&self, state: &State, twin: Twin, temperature: f64, offset: usize, contest: &mut Contest) {
        let curvature = dot(state.objective.mix(single_flow()), single_flow()) / 2.0;
        let (weight, [span_g, span_h]) = (state.objective.weight(1), twin.span);
        let own = two(|i| self.slope[usize::from(twin.blocks[i])]);
        let blocks = self.reach.iter().zip(&self.slope).zip(&state.spare).zip(&self.noise[offset..]);
        for (block, (((c, &slope), _), noise)) in blocks.enumerate().filter(|(_, ((_, spare), _))| **spare > 0) {
            let (gxx, gxy) = (two(|i| 4.0 * c.g[i]), two(|i| span_g - c.g[1 - i]));
            let gyy = two(|i| (span_g + c.g[1 - i]) * 0.5 - c.g[i] * 0.25);
            let hyy = two(|i| (span_h + c.h[1 - i]) * 0.5 - c.h[i] * 0.25);
            let gxz = two(|i| slope - own[i] - curvature * gxx[i]);
            let twice_gyz = two(|i| {
                own[1 - i] - (own[i] + slope) * 0.5 - weight * (c.g[i] - span_g - c.g[1 - i]) - 2.0 * curvature * gxy[i]
            });
            let kappa = two(|i| 1.0 - gxy[i]);
            let ratio = two(|i| kappa[i] * kappa[i] - gxx[i] * gyy[i]);
            let gain = two(|i| {
                4.0 * gyy[i] * c.h[i]
                    + gxx[i] * (hyy[i] + twice_gyz[i])
                    + 2.0 * kappa[i] * (span_h - c.h[1 - i] + gxz[i])
            });
            contest.enter_two(gain, ratio, two(|i| temperature * noise[i]), |i| Move {
                plot: twin.first_plot as usize + i,
                partner: Partner::Single(block),
            });
        }
    }
}

/// The (m, s) that goes with a twin's plot when it changes places with a single.
fn single_flow() -> Two {
    two(|i| mass(2)[i] - mass(1)[i])
}

/// Any plot of a replicated entry, or a single of any block.
pub fn random_partner(state: &State, random: &mut Random) -> Partner {
    let choice = random.below(state.arrangement.len() + state.spare.len());
    choice.checked_sub(state.arrangement.len()).map_or(Partner::Plot(choice), Partner::Single)
}
