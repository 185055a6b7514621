//! Scores every move of one plot of any entry: one with three or more plots, a pinned one, or a check.
//!
//! Let a plot of entry e leave block a for block c, and one of entry f come back. With n an entry's plots in each
//! block and x = e_c − e_a, put u_e = n_e + x/2 and u_f = n_f − x/2. Then y = u_e/r_e − u_f/r_f, and the sparse part
//! of z is ω_e u_e − ω_f u_f. So a move needs only the products of x, n_e and n_f through G and H. Those within one
//! entry are kept, and the rest come from Gn_e and Hn_e, in constant time a move.

use super::contest::{Contest, LEAST_RATIO};
use super::objective::{EntryPart, dot};
use super::state::{Move, Partner, Products, SearchState};
use std::ops::Range;

/// A figure through G, and the same through H.
type FigurePair = [f64; 2];

/// An entry's plots in one block.
#[derive(Clone, Copy)]
struct Holding {
    block: usize,
    plots: f64,
    /// One of them that may move. Any other would make the same move.
    free: Option<usize>,
    /// Gn and Hn at this block.
    reach: FigurePair,
}

/// What a move needs to know of one entry.
#[derive(Clone, Copy)]
struct Side {
    part: EntryPart,
    /// nᵀGn and nᵀHn.
    own: FigurePair,
    /// nᵀGm and nᵀGs.
    potential: [f64; 2],
}

/// The entries that a plot may change places with, as they lie now.
#[derive(Default)]
pub struct Partners {
    /// The first plot of each.
    pub entries: Vec<usize>,
    /// Whether a move has been taken since `sides` and `holdings` were worked out.
    pub is_stale: bool,
    sides: Vec<(Side, Range<usize>)>,
    holdings: Vec<Holding>,
    /// Gn and Hn for the entry that is being scanned.
    reach: Vec<FigurePair>,
}

fn between(state: &SearchState, first: usize, second: usize) -> FigurePair {
    let at = first * state.spare.len() + second;
    [state.g[at], state.h[at]]
}

fn potential(state: &SearchState, block: usize) -> [f64; 2] {
    [state.potentials[0][block], state.potentials[1][block]]
}

/// Σ n times `value`, over an entry's blocks.
fn total(holdings: &[Holding], value: impl Fn(&Holding) -> FigurePair) -> FigurePair {
    holdings.iter().fold([0.0; 2], |sum, holding| {
        let value = value(holding);
        [sum[0] + holding.plots * value[0], sum[1] + holding.plots * value[1]]
    })
}

/// Adds the blocks of the entry that has `plot` to `holdings`, and sums the entry up.
fn side(state: &SearchState, plot: usize, holdings: &mut Vec<Holding>) -> Side {
    let plots = state.problem.entry_of(plot);
    let start = holdings.len();
    for plot in plots.clone() {
        let block = state.arrangement[plot];
        let free = (!state.problem.pinned[plot]).then_some(plot);
        match holdings[start..].iter_mut().find(|holding| holding.block == block) {
            Some(holding) => (holding.plots, holding.free) = (holding.plots + 1.0, holding.free.or(free)),
            None => holdings.push(Holding {
                block,
                plots: 1.0,
                free,
                reach: [0.0; 2],
            }),
        }
    }
    let own = &mut holdings[start..];
    for index in 0..own.len() {
        let block = own[index].block;
        own[index].reach = total(own, |other| between(state, block, other.block));
    }
    Side {
        part: state.objective.part(state.problem, &plots),
        own: total(own, |holding| holding.reach),
        potential: total(own, |holding| potential(state, holding.block)),
    }
}

impl Partners {
    fn refresh(&mut self, state: &SearchState) {
        self.sides.clear();
        self.holdings.clear();
        for &plot in &self.entries {
            let start = self.holdings.len();
            let side = side(state, plot, &mut self.holdings);
            self.sides.push((side, start..self.holdings.len()));
        }
        self.is_stale = false;
    }

    /// Enters every move of `plot` in `contest`, each with the next of `noise`. Those with singles may be left out.
    pub fn scan(
        &mut self,
        state: &SearchState,
        plot: usize,
        with_singles: bool,
        mut noise: impl FnMut() -> f64,
        contest: &mut Contest,
    ) {
        if self.is_stale {
            self.refresh(state);
        }
        let mut holdings = Vec::new();
        let moving = side(state, plot, &mut holdings);
        self.reach.clear();
        self.reach
            .extend((0..state.spare.len()).map(|block| total(&holdings, |it| between(state, it.block, block))));
        let mover = Mover {
            state,
            side: moving,
            from: state.arrangement[plot],
            reach: &self.reach,
        };
        let mut enter = |partner, change: Option<f64>| {
            if let Some(change) = change {
                contest.enter(Move { plot, partner }, change, noise());
            }
        };

        let can_reach = |to: usize| to != mover.from && state.problem.in_one_replicate(mover.from, to);
        let own_entry = state.problem.entry_of(plot).start;
        for (_, (other, span)) in self
            .entries
            .iter()
            .zip(&self.sides)
            .filter(|(first, _)| **first != own_entry)
        {
            let holdings = &self.holdings[span.clone()];
            let across = total(holdings, |holding| self.reach[holding.block]);
            let at_from = total(holdings, |holding| between(state, mover.from, holding.block));
            for holding in holdings.iter().filter(|holding| can_reach(holding.block)) {
                if let Some(partner) = holding.free {
                    let along = [0, 1].map(|i| holding.reach[i] - at_from[i]);
                    enter(
                        Partner::Plot(partner),
                        mover.change(other, holding.block, along, across),
                    );
                }
            }
        }
        let part = state.objective.test(1);
        for to in (0..state.spare.len()).filter(|&to| with_singles && can_reach(to) && state.spare[to] > 0) {
            let single = Side {
                part,
                own: between(state, to, to),
                potential: potential(state, to),
            };
            let along = [0, 1].map(|i| single.own[i] - between(state, mover.from, to)[i]);
            enter(Partner::Single(to), mover.change(&single, to, along, self.reach[to]));
        }
    }
}

/// The plot that is being scanned.
struct Mover<'a> {
    state: &'a SearchState<'a>,
    side: Side,
    from: usize,
    reach: &'a [FigurePair],
}

/// The products of x, u_e and u_f through one matrix.
struct Gram {
    xx: f64,
    xe: f64,
    xf: f64,
    ee: f64,
    ef: f64,
    ff: f64,
}

impl Gram {
    /// With x, for the vector `of[0]`·u_e − `of[1]`·u_f.
    fn with_x(&self, of: [f64; 2]) -> f64 {
        of[0] * self.xe - of[1] * self.xf
    }

    /// Between two such vectors.
    fn between(&self, first: [f64; 2], second: [f64; 2]) -> f64 {
        first[0] * second[0] * self.ee - (first[0] * second[1] + first[1] * second[0]) * self.ef
            + first[1] * second[1] * self.ff
    }
}

impl Mover<'_> {
    /// What changing places with `other`'s plot in block `to` adds to the value. `along` is the product of x with
    /// n_f, and `across` that of n_e with n_f.
    #[inline]
    fn change(&self, other: &Side, to: usize, along: FigurePair, across: FigurePair) -> Option<f64> {
        let state = self.state;
        let from = self.from;
        let own = &self.side;
        let ends = [
            between(state, from, from),
            between(state, to, to),
            between(state, from, to),
        ];
        let [g, h] = [0, 1].map(|i| {
            let xx = ends[0][i] + ends[1][i] - 2.0 * ends[2][i];
            let xe = self.reach[to][i] - self.reach[from][i];
            let xf = along[i];
            Gram {
                xx,
                xe: xe + xx / 2.0,
                xf: xf - xx / 2.0,
                ee: own.own[i] + xe + xx / 4.0,
                ef: across[i] + (xf - xe) / 2.0 - xx / 4.0,
                ff: other.own[i] - xf + xx / 4.0,
            }
        });
        let y = [own.part.share, other.part.share];
        let z = [own.part.weight, other.part.weight];
        let flow = [0, 1].map(|i| own.part.mass[i] - other.part.mass[i]);
        let mixed = state.objective.mix(flow);
        let pull_x = dot(mixed, potential(state, to)) - dot(mixed, potential(state, from));
        let pull_y =
            y[0] * (dot(mixed, own.potential) + pull_x / 2.0) - y[1] * (dot(mixed, other.potential) - pull_x / 2.0);
        let products = Products {
            gxx: g.xx,
            gxy: g.with_x(y),
            gyy: g.between(y, y),
            hxx: h.xx,
            hxy: h.with_x(y),
            hyy: h.between(y, y),
            gxz: g.with_x(z) - pull_x,
            gyz: g.between(y, z) - pull_y,
        };
        products.change(dot(mixed, flow) / 2.0, LEAST_RATIO)
    }
}
