//! A connected arrangement with the matrices that score any move in constant time.
//!
//! A swap of two plots changes D by −(xyᵀ + yxᵀ) and W by xzᵀ + zxᵀ, where x is the difference of the two blocks'
//! unit vectors. With G = D⁺ and H = GWG at hand, scoring it reads a few entries, and taking it costs 6b².

use super::objective::{EntryPart, Objective, dot};
use super::problem::{Assignment, SearchProblem};
use crate::blocks::evaluate::Criterion;
use crate::numeric::kernels::{add_multiples, add_products, add_rows, each, inverse, mirror};

/// A move that multiplies det D by less than this disconnects the design: what is left is rounding error.
pub const DISCONNECTS: f64 = 1e-7;

/// A move with more terms than this has those of each block added up, so that a check costs its blocks, not its plots.
const MOST_TERMS: usize = 16;

/// A plot of an entry in play, and what it changes places with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// An index into the arrangement.
    pub plot: usize,
    /// The other plot.
    pub partner: Partner,
}

/// The other plot of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partner {
    /// A plot of another entry in play.
    Plot(usize),
    /// A single in this block.
    Single(usize),
}

/// One block's part in y, and in the sparse part of z.
#[derive(Clone, Copy)]
struct BlockTerm {
    block: usize,
    y: f64,
    z: f64,
}

/// A move in the terms of the update.
#[derive(Clone, Default)]
struct MoveTerms {
    from: usize,
    to: usize,
    terms: Vec<BlockTerm>,
    /// How much (m, s) passes from one block to the other.
    flow: [f64; 2],
}

/// G after a move is G + x·x′ᵀ + y·y′ᵀ.
#[derive(Clone, Default)]
pub struct Update {
    /// Gx.
    pub x: Vec<f64>,
    /// Gy.
    pub y: Vec<f64>,
    /// The new G times y.
    pub x_new: Vec<f64>,
    /// The new G times x.
    pub y_new: Vec<f64>,
}

/// What the score of a move is made from: `gxy` is xᵀGy, and so on.
pub struct Products {
    pub gxx: f64,
    pub gxy: f64,
    pub gyy: f64,
    pub hxx: f64,
    pub hxy: f64,
    pub hyy: f64,
    pub gxz: f64,
    pub gyz: f64,
}

impl Products {
    /// The change in the value, unless the move multiplies det D by less than `least_ratio`. The products with z
    /// leave out its multiple of x, which is −`curvature`.
    #[inline]
    pub fn change(self, curvature: f64, least_ratio: f64) -> Option<f64> {
        let Self {
            gxx,
            gxy,
            gyy,
            hxx,
            hxy,
            hyy,
            gxz,
            gyz,
        } = self;
        let kappa = 1.0 - gxy;
        let gxz = gxz - curvature * gxx;
        let gyz = gyz - curvature * gxy;
        let ratio = kappa * kappa - gxx * gyy;
        (ratio > least_ratio).then(|| (gyy * hxx + gxx * (hyy + 2.0 * gyz) + 2.0 * kappa * (hxy + gxz)) / ratio)
    }
}

/// An arrangement, ready for moves.
#[derive(Clone)]
pub struct SearchState<'a> {
    /// What is fixed.
    pub problem: &'a SearchProblem,
    /// What is minimised.
    pub objective: Objective,
    /// Where the plots are.
    pub arrangement: Assignment,
    /// The unpinned singles in each block.
    pub spare: Vec<usize>,
    /// The objective's value.
    pub value: f64,
    /// D⁺.
    pub g: Vec<f64>,
    /// GWG.
    pub h: Vec<f64>,
    /// Gm and Gs.
    pub potentials: [Vec<f64>; 2],
    moves_since_refresh: usize,
    shape: MoveTerms,
    update: Update,
    scratch: [Vec<f64>; 3],
}

impl<'a> SearchState<'a> {
    /// The state of a connected arrangement, in O(b³).
    pub fn new(problem: &'a SearchProblem, criterion: Criterion, arrangement: Assignment) -> Self {
        let mut state = Self::unready(problem, criterion, arrangement);
        state.refresh(true);
        state
    }

    /// A state with G and the value alone, at half the cost. It cannot score moves.
    pub fn measured(problem: &'a SearchProblem, criterion: Criterion, arrangement: Assignment) -> Self {
        let mut state = Self::unready(problem, criterion, arrangement);
        state.refresh(false);
        state
    }

    fn unready(problem: &'a SearchProblem, criterion: Criterion, arrangement: Assignment) -> Self {
        Self {
            problem,
            objective: Objective::new(problem, criterion),
            spare: problem.spare(&arrangement),
            arrangement,
            value: 0.0,
            g: Vec::new(),
            h: Vec::new(),
            potentials: Default::default(),
            moves_since_refresh: 0,
            shape: MoveTerms::default(),
            update: Update::default(),
            scratch: Default::default(),
        }
    }

    /// The number of singles in `block`, pinned or not.
    pub fn singles_in(&self, block: usize) -> usize {
        self.spare[block] + self.problem.plots[block] - self.problem.room[block]
    }

    /// Computes everything afresh, which clears the rounding error of the updates.
    fn refresh(&mut self, with_h: bool) {
        let b = self.problem.blocks();
        let objective = self.objective;
        let mut information = vec![0.0; b * b];
        let mut sparse = vec![0.0; b * b];
        let singles: Vec<f64> = (0..b).map(|block| self.singles_in(block) as f64).collect();
        let mut masses = [vec![0.0; b], singles];
        let problem = self.problem;
        let in_play = problem
            .entries()
            .map(|plots| (objective.part(problem, &plots), &self.arrangement[plots]));
        let fixed = problem
            .fixed_checks
            .iter()
            .map(|blocks| (objective.check(blocks.len()), &blocks[..]));
        for (EntryPart { share, weight, mass }, blocks) in in_play.chain(fixed) {
            let mut sorted = blocks.to_vec();
            sorted.sort_unstable();
            let counts: Vec<_> = sorted
                .chunk_by(|a, b| a == b)
                .map(|run| (run[0], run.len() as f64))
                .collect();
            for &(i, here) in &counts {
                information[i * b + i] += here;
                sparse[i * b + i] += objective.alpha / 2.0 * here;
                masses[0][i] += mass[0] * here;
                for &(j, there) in &counts {
                    information[i * b + j] -= share * here * there;
                    sparse[i * b + j] += weight * here * there;
                }
            }
        }
        (0..b).for_each(|i| sparse[i * b + i] += (objective.alpha / 2.0 + objective.weight(1)) * masses[1][i]);

        self.g = centred_inverse(information, b);
        self.potentials = masses.each_ref().map(|masses| {
            let mut potential = vec![0.0; b];
            add_rows(&mut potential, masses, &self.g, b);
            potential
        });
        let [gm, gs] = &self.potentials;
        let mixed: Vec<[f64; 2]> = (0..b).map(|i| objective.mix([gm[i], gs[i]])).collect();
        let dense: f64 = (0..b).map(|i| dot(mixed[i], [masses[0][i], masses[1][i]])).sum();
        self.value = objective.constant + sparse.iter().zip(&self.g).map(|(w, g)| w * g).sum::<f64>() - dense;
        self.moves_since_refresh = 0;
        if with_h {
            let mut half = vec![0.0; b * b];
            half.chunks_exact_mut(b)
                .zip(sparse.chunks_exact(b))
                .for_each(|(row, w)| add_rows(row, w, &self.g, b));
            self.h = vec![0.0; b * b];
            for (i, row) in self.h.chunks_exact_mut(b).enumerate() {
                add_rows(&mut row[..=i], &self.g[i * b..][..b], &half, b);
                add_multiples(&mut row[..=i], each(mixed[i], |factor| -factor), [gm, gs]);
            }
            mirror(&mut self.h, b);
        }
    }

    /// The block that a move's plot goes to.
    pub fn target(&self, partner: Partner) -> usize {
        match partner {
            Partner::Plot(plot) => self.arrangement[plot],
            Partner::Single(block) => block,
        }
    }

    /// Whether a move is allowed and changes anything.
    pub fn allows(&self, Move { plot, partner }: Move) -> bool {
        let partner_is_free = match partner {
            Partner::Plot(other) => !self.problem.pinned[other] && !self.problem.entry_of(plot).contains(&other),
            Partner::Single(block) => self.spare[block] > 0,
        };
        let (from, to) = (self.arrangement[plot], self.target(partner));
        partner_is_free && !self.problem.pinned[plot] && from != to && self.problem.in_one_replicate(from, to)
    }

    fn shape_up(&mut self, Move { plot, partner }: Move) {
        let from = self.arrangement[plot];
        let to = self.target(partner);
        let in_play = |plot: usize| {
            let plots = self.problem.entry_of(plot);
            (self.objective.part(self.problem, &plots), plots, plot)
        };
        let other = match partner {
            Partner::Plot(other) => in_play(other),
            Partner::Single(_) => (self.objective.test(1), 0..1, 0),
        };
        let mut middle = BlockTerm {
            block: from,
            y: 0.0,
            z: 0.0,
        };
        let mut flow = [0.0; 2];
        self.shape.terms.clear();
        for ((EntryPart { share, weight, mass }, plots, moving), sign) in [(in_play(plot), 1.0), (other, -1.0)] {
            let y = sign * share;
            let z = sign * weight;
            let staying = plots.filter(|&plot| plot != moving);
            self.shape.terms.extend(staying.map(|plot| BlockTerm {
                block: self.arrangement[plot],
                y,
                z,
            }));
            // The moving plot counts half in each block.
            middle.y += y / 2.0;
            middle.z += z / 2.0;
            flow = [flow[0] + sign * mass[0], flow[1] + sign * mass[1]];
        }
        if middle.y != 0.0 || middle.z != 0.0 {
            self.shape.terms.extend([middle, BlockTerm { block: to, ..middle }]);
        }
        if self.shape.terms.len() > MOST_TERMS {
            self.shape.merge_terms();
        }
        self.shape.from = from;
        self.shape.to = to;
        self.shape.flow = flow;
    }

    /// What a move would add to the value, or `None` if it would disconnect the design.
    pub fn score(&mut self, step: Move) -> Option<f64> {
        self.shape_up(step);
        let b = self.problem.blocks();
        let MoveTerms { from, to, terms, flow } = &self.shape;
        let mixed = self.objective.mix(*flow);
        let pull = |j: usize| dot(mixed, [self.potentials[0][j], self.potentials[1][j]]);
        let along_x = |matrix: &[f64], j: usize| matrix[to * b + j] - matrix[from * b + j];
        let [gxx, hxx] = each([&self.g, &self.h], |matrix| {
            along_x(matrix, *to) - along_x(matrix, *from)
        });
        let mut gxy = 0.0;
        let mut gyy = 0.0;
        let mut hxy = 0.0;
        let mut hyy = 0.0;
        let mut gxz = pull(*from) - pull(*to);
        let mut gyz = 0.0;
        for term in terms {
            gxy += term.y * along_x(&self.g, term.block);
            hxy += term.y * along_x(&self.h, term.block);
            gxz += term.z * along_x(&self.g, term.block);
            gyz -= term.y * pull(term.block);
            for other in terms {
                let at = term.block * b + other.block;
                gyy += term.y * other.y * self.g[at];
                hyy += term.y * other.y * self.h[at];
                gyz += term.y * other.z * self.g[at];
            }
        }
        Products {
            gxx,
            gxy,
            gyy,
            hxx,
            hxy,
            hyy,
            gxz,
            gyz,
        }
        .change(dot(mixed, *flow) / 2.0, DISCONNECTS)
    }

    /// How many blocks the last move that was scored involved, which its cost grows with.
    pub fn terms(&self) -> usize {
        self.shape.terms.len()
    }

    /// Sets `sum` to `matrix` times the sparse vector with these terms.
    fn times(sum: &mut Vec<f64>, matrix: &[f64], b: usize, terms: impl Iterator<Item = (usize, f64)>) {
        sum.clear();
        sum.resize(b, 0.0);
        terms.for_each(|(block, factor)| add_multiples(sum, [factor], [&matrix[block * b..][..b]]));
    }

    /// How a move that keeps the design connected would change G, in O(b).
    pub fn preview(&mut self, step: Move) -> &Update {
        self.shape_up(step);
        let b = self.problem.blocks();
        let shape = &self.shape;
        let Update { x, y, x_new, y_new } = &mut self.update;
        Self::times(x, &self.g, b, shape.x());
        Self::times(y, &self.g, b, shape.y());
        let gxx = product(shape.x(), x);
        let kappa = 1.0 - product(shape.x(), y);
        let gyy = product(shape.y(), y);
        let ratio = kappa * kappa - gxx * gyy;
        for (new, factors) in [(x_new, [gyy, kappa]), (y_new, [kappa, gxx])] {
            new.clear();
            new.resize(b, 0.0);
            add_multiples(new, each(factors, |factor| factor / ratio), [x, y]);
        }
        &self.update
    }

    /// What [`Self::preview`] last gave.
    pub fn previewed(&self) -> &Update {
        &self.update
    }

    /// Takes a move that keeps the design connected, and that [`Self::score`] puts at `change`.
    pub fn take(&mut self, step: Move, change: f64) {
        self.preview(step);
        let b = self.problem.blocks();
        let shape = &self.shape;
        let Update { x, y, x_new, y_new } = &self.update;
        let [p, q, gz] = &mut self.scratch;
        Self::times(p, &self.h, b, shape.x());
        Self::times(q, &self.h, b, shape.y());
        let hxx = product(shape.x(), p);
        let hxy = product(shape.x(), q);
        let hyy = product(shape.y(), q);
        add_multiples(p, [hxx / 2.0, hxy / 2.0], [x_new, y_new]);
        add_multiples(q, [hxy / 2.0, hyy / 2.0], [x_new, y_new]);

        let mixed = self.objective.mix(shape.flow);
        let [gm, gs] = &self.potentials;
        Self::times(
            gz,
            &self.g,
            b,
            shape
                .terms
                .iter()
                .filter(|term| term.z != 0.0)
                .map(|term| (term.block, term.z)),
        );
        add_multiples(gz, [-mixed[0], -mixed[1], -dot(mixed, shape.flow) / 2.0], [gm, gs, x]);
        add_multiples(
            q,
            [1.0, product(shape.x(), gz), product(shape.y(), gz)],
            [gz, x_new, y_new],
        );
        for (potential, flow) in self.potentials.iter_mut().zip(shape.flow) {
            let factors = [product(shape.x(), potential), product(shape.y(), potential) + flow];
            add_multiples(potential, factors, [x_new, y_new]);
        }
        add_products(&mut self.g, [x, y], [x_new, y_new]);
        add_products(&mut self.h, [x_new, p, y_new, q], [p, x_new, q, y_new]);

        self.value += change;
        self.arrangement[step.plot] = shape.to;
        match step.partner {
            Partner::Plot(other) => self.arrangement[other] = shape.from,
            Partner::Single(_) => {
                self.spare[shape.to] -= 1;
                self.spare[shape.from] += 1;
            }
        }
        self.moves_since_refresh += 1;
        if self.moves_since_refresh > 100 + 4 * b {
            self.refresh(true);
        }
    }
}

impl MoveTerms {
    fn merge_terms(&mut self) {
        self.terms.sort_by_key(|term| term.block);
        self.terms.dedup_by(|later, first| {
            let is_same_block = later.block == first.block;
            if is_same_block {
                first.y += later.y;
                first.z += later.z;
            }
            is_same_block
        });
    }

    fn x(&self) -> impl Iterator<Item = (usize, f64)> {
        [(self.to, 1.0), (self.from, -1.0)].into_iter()
    }

    fn y(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.terms.iter().map(|term| (term.block, term.y))
    }
}

fn product(sparse: impl Iterator<Item = (usize, f64)>, dense: &[f64]) -> f64 {
    sparse.map(|(block, factor)| factor * dense[block]).sum()
}

/// D⁺ of a connected design. Adding to one diagonal entry grounds that block and keeps D sparse; centring the rows
/// and columns of that inverse then gives the Moore–Penrose one.
fn centred_inverse(mut information: Vec<f64>, b: usize) -> Vec<f64> {
    information[b * b - 1] += 1.0;
    let mut g = inverse(&information, b);
    let means: Vec<f64> = g
        .chunks_exact(b)
        .map(|row| row.iter().sum::<f64>() / b as f64)
        .collect();
    let mean = means.iter().sum::<f64>() / b as f64;
    for (row, own) in g.chunks_exact_mut(b).zip(&means) {
        row.iter_mut()
            .zip(&means)
            .for_each(|(value, other)| *value += mean - (own + other));
    }
    g
}
