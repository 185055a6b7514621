//! Scores every move of one entry at once: the search's inner loop.
//!
//! For an entry in blocks a and b, all that its moves need from G and H is each block's distance from a and from b,
//! where the distance between two blocks is the quadratic form of their difference. Those go in a small table. Each
//! partner then gives two moves, one for each plot of the entry, which share their loads and fill a vector register.

use super::contest::{Contest, LEAST_RATIO, NEGLIGIBLE};
use super::cost::{Costs, MOST_IN_PLAY};
use super::irregular::Partners;
use super::objective::{dot, mass};
use super::state::{Move, Partner, SearchState};
use crate::numeric::kernels::each;
use crate::numeric::random::Random;
use crate::numeric::simd::F64x2;

const NOISE_TABLE: usize = 8_192;

/// An entry with two unpinned plots. Distances here and in [`BlockDistances`] are divided by four, as the formulas
/// want.
#[derive(Clone, Copy)]
struct Twin {
    first_plot: u32,
    blocks: [u16; 2],
    /// The distance between its blocks, by G and by H.
    span: [f64; 2],
}

/// A block's distances from the two blocks of the entry being scanned.
#[derive(Clone, Copy)]
struct BlockDistances {
    g: F64x2,
    h: F64x2,
}

impl Contest {
    /// Enters two moves whose changes are `gain / ratio`. Nearly all fail the first test, which needs no division.
    #[inline(always)]
    fn enter_two(
        &mut self,
        state: &SearchState,
        gain: F64x2,
        ratio: F64x2,
        noise: F64x2,
        first_plot: u32,
        partner: Partner,
    ) {
        if gain.any_below((F64x2::both(self.bar) + noise) * ratio) {
            let first_plot = first_plot as usize;
            let gain = gain.values();
            let ratio = ratio.values();
            let noise = noise.values();
            let is_allowed = |i: usize| {
                let (from, to) = (state.arrangement[first_plot + i], state.target(partner));
                partner != Partner::Plot(first_plot) && state.problem.in_one_replicate(from, to)
            };
            for i in (0..2).filter(|&i| ratio[i] > LEAST_RATIO && is_allowed(i)) {
                self.enter(
                    Move {
                        plot: first_plot + i,
                        partner,
                    },
                    gain[i] / ratio[i],
                    noise[i],
                );
            }
        }
    }
}

/// Finds moves for a [`SearchState`]. Tell it of each move that is taken.
pub struct Scanner {
    /// Whether to leave out the swaps with a single, so that each block keeps its number of singles.
    pub keeps_degrees: bool,
    /// The first plot of each entry with two unpinned plots.
    all_twins: Vec<usize>,
    /// The unpinned plots of the other entries.
    irregular: Vec<usize>,
    /// The first plot of every entry, if there are irregular plots to pair with them.
    all_entries: Vec<usize>,
    partners: Partners,
    /// What its work costs.
    pub costs: Costs,
    twins: Vec<Twin>,
    reach: Vec<BlockDistances>,
    /// The diagonals of G and H.
    diagonal: Vec<[f64; 2]>,
    /// Each block's part in the change of W when a twin's plot and a single change places.
    slope: Vec<f64>,
    /// Gumbel variates.
    noise: Vec<[f64; 2]>,
}

impl Scanner {
    /// A scanner for `state`.
    pub fn new(state: &SearchState, random: &mut Random) -> Self {
        let problem = state.problem;
        let irregular: Vec<usize> = problem.irregular_plots().collect();
        let mut gumbel = || -libm::log(-libm::log(random.unit().max(1e-12)));
        let noise = (0..NOISE_TABLE.min(8 * (problem.pinned.len() + problem.blocks()))).map(|_| [gumbel(), gumbel()]);
        let mut scanner = Self {
            keeps_degrees: false,
            all_twins: problem
                .entries()
                .filter(|plots| problem.is_twin(plots))
                .map(|plots| plots.start)
                .collect(),
            all_entries: problem
                .entries()
                .filter(|_| !irregular.is_empty())
                .map(|plots| plots.start)
                .collect(),
            irregular,
            partners: Partners::default(),
            costs: Costs::of(problem),
            twins: Vec::new(),
            reach: vec![
                BlockDistances {
                    g: F64x2::both(0.0),
                    h: F64x2::both(0.0)
                };
                problem.blocks()
            ],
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
        self.all_twins.len().max(self.all_entries.len()) <= MOST_IN_PLAY
    }

    /// The work of scanning `row`.
    pub fn cost(&self, row: usize) -> u64 {
        if row < self.twins.len() {
            self.costs.twin_visit
        } else {
            self.costs.irregular_visit
        }
    }

    /// Chooses the entries to scan and their order, for a new sweep.
    pub fn deal(&mut self, state: &SearchState, random: &mut Random) {
        random.shuffle(&mut self.all_twins);
        let twin = |&plot: &usize| Twin {
            first_plot: plot as u32,
            blocks: [0; 2],
            span: [0.0; 2],
        };
        self.twins.clear();
        self.twins.extend(self.all_twins.iter().take(MOST_IN_PLAY).map(twin));
        random.shuffle(&mut self.irregular);
        random.shuffle(&mut self.all_entries);
        self.partners.entries = self.all_entries.iter().copied().take(MOST_IN_PLAY).collect();
        self.follow(state);
    }

    /// Catches up with a move.
    pub fn follow(&mut self, state: &SearchState) {
        let b = state.problem.blocks();
        self.partners.is_stale = true;
        self.diagonal.clear();
        self.diagonal
            .extend((0..b).map(|j| [state.g[j * b + j], state.h[j * b + j]]));
        let mixed = state.objective.mix(single_flow());
        let weight = state.objective.weight(1);
        let pull = |j: usize| dot(mixed, [state.potentials[0][j], state.potentials[1][j]]);
        self.slope.clear();
        self.slope
            .extend((0..b).map(|j| -weight * self.diagonal[j][0] / 2.0 - pull(j)));
        for twin in &mut self.twins {
            let [c, d] = each([0, 1], |i| state.arrangement[twin.first_plot as usize + i]);
            let between = [state.g[c * b + d], state.h[c * b + d]];
            twin.blocks = [c as u16, d as u16];
            twin.span = each([0, 1], |i| {
                (self.diagonal[c][i] + self.diagonal[d][i]) / 4.0 - between[i] / 2.0
            });
        }
    }

    /// A move for `row` and its change, drawn at `temperature`; at zero, the best. It must beat `bar` to be taken.
    pub fn scan(
        &mut self,
        state: &SearchState,
        row: usize,
        temperature: f64,
        bar: f64,
        random: &mut Random,
    ) -> Option<(Move, f64)> {
        let staying = temperature * self.noise[random.below(self.noise.len())][0];
        let mut contest = Contest {
            bar: bar - staying,
            negligible: NEGLIGIBLE * state.value,
            winner: None,
        };
        if let Some(&twin) = self.twins.get(row) {
            let offset = random.below(self.noise.len() - self.twins.len() - self.reach.len());
            self.measure_from(state, twin);
            self.scan_twins(state, twin, temperature, offset, &mut contest);
            if !self.keeps_degrees {
                self.scan_singles(state, twin, temperature, offset + self.twins.len(), &mut contest);
            }
        } else {
            let plot = self.irregular[row - self.twins.len()];
            let mut variates = self.noise.iter().cycle().skip(random.below(self.noise.len()));
            let noise = || variates.next().map_or(0.0, |variate| temperature * variate[0]);
            self.partners
                .scan(state, plot, !self.keeps_degrees, noise, &mut contest);
        }
        contest.winner
    }

    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn measure_from(&mut self, state: &SearchState, twin: Twin) {
        let b = self.reach.len();
        let ends = each(twin.blocks, usize::from);
        let g = each(ends, |end| &state.g[end * b..][..b]);
        let h = each(ends, |end| &state.h[end * b..][..b]);
        let [own_g, own_h] = each([0, 1], |matrix| {
            F64x2::new(each(ends, |end| self.diagonal[end][matrix]))
        });
        let quarter = F64x2::both(0.25);
        let half = F64x2::both(0.5);
        for (j, (reach, diagonal)) in self.reach.iter_mut().zip(&self.diagonal[..b]).enumerate() {
            reach.g = (own_g + F64x2::both(diagonal[0])) * quarter - F64x2::new([g[0][j], g[1][j]]) * half;
            reach.h = (own_h + F64x2::both(diagonal[1])) * quarter - F64x2::new([h[0][j], h[1][j]]) * half;
        }
    }

    /// Entries in (a, b) and (c, d) become (c, b) and (a, d), or (a, c) and (b, d).
    #[inline(never)]
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn scan_twins(&self, state: &SearchState, twin: Twin, temperature: f64, offset: usize, contest: &mut Contest) {
        let base_g = F64x2::both(1.0 - twin.span[0]);
        let base_h = F64x2::both(twin.span[1]);
        let four = F64x2::both(4.0);
        let temperature = F64x2::both(temperature);
        let reach = &self.reach[..];
        for (other, &noise) in self.twins.iter().zip(&self.noise[offset..]) {
            let c = &reach[usize::from(other.blocks[0])];
            let d = &reach[usize::from(other.blocks[1])];
            let kappa = (base_g - F64x2::both(other.span[0])) + (c.g.flipped() + d.g);
            let hxy = (base_h + F64x2::both(other.span[1])) - (c.h.flipped() + d.h);
            let gxx = four * c.g;
            let gyy = d.g.flipped();
            let gain = four * c.h * gyy + gxx * d.h.flipped() + (kappa + kappa) * hxy;
            let partner = Partner::Plot(other.first_plot as usize);
            contest.enter_two(
                state,
                gain,
                kappa * kappa - gxx * gyy,
                temperature * F64x2::new(noise),
                twin.first_plot,
                partner,
            );
        }
    }

    /// An entry in (a, b) becomes (c, b) or (a, c), and a single of c takes its place.
    #[inline(never)]
    #[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
    fn scan_singles(&self, state: &SearchState, twin: Twin, temperature: f64, offset: usize, contest: &mut Contest) {
        let curvature = F64x2::both(dot(state.objective.mix(single_flow()), single_flow()) / 2.0);
        let [weight, span_g, span_h] = each([state.objective.weight(1), twin.span[0], twin.span[1]], F64x2::both);
        let [quarter, half, one, four, temperature] = each([0.25, 0.5, 1.0, 4.0, temperature], F64x2::both);
        let own = F64x2::new(each(twin.blocks, |block| self.slope[usize::from(block)]));
        let base = own.flipped() - own * half;
        let blocks = self
            .reach
            .iter()
            .zip(&self.slope)
            .zip(&state.spare)
            .zip(&self.noise[offset..]);
        for (block, (((c, &slope), &spare), &noise)) in blocks.enumerate() {
            if spare == 0 {
                continue;
            }
            let slope = F64x2::both(slope);
            let staying_g = c.g.flipped();
            let staying_h = c.h.flipped();
            let gxx = four * c.g;
            let gxy = span_g - staying_g;
            let gyy = (span_g + staying_g) * half - c.g * quarter;
            let hyy = (span_h + staying_h) * half - c.h * quarter;
            let gxz = slope - own - curvature * gxx;
            let twice_gyz = base - slope * half - weight * (c.g - span_g - staying_g) - (curvature + curvature) * gxy;
            let kappa = one - gxy;
            let gain = four * c.h * gyy + gxx * (hyy + twice_gyz) + (kappa + kappa) * (span_h - staying_h + gxz);
            let noise = temperature * F64x2::new(noise);
            contest.enter_two(
                state,
                gain,
                kappa * kappa - gxx * gyy,
                noise,
                twin.first_plot,
                Partner::Single(block),
            );
        }
    }
}

/// The (m, s) that goes with a twin's plot when it changes places with a single.
fn single_flow() -> [f64; 2] {
    each([0, 1], |i| mass(2)[i] - mass(1)[i])
}

/// Any plot of an entry in play, or a single of any block.
pub fn random_partner(state: &SearchState, random: &mut Random) -> Partner {
    let choice = random.below(state.arrangement.len() + state.spare.len());
    choice
        .checked_sub(state.arrangement.len())
        .map_or(Partner::Plot(choice), Partner::Single)
}
