//! "Nearly" designs: a construction with a few entries added or deleted, to reach the exact u and fit the blocks.
//!
//! Each change is the one that leaves the least A; then each is reconsidered in the light of the others. With
//! μⱼ = kⱼ − dⱼ/2 + c/2, A is a constant plus v Σ μⱼGⱼⱼ − μᵀGμ. An entry changes G by rank one, so keeping Gμ and
//! G diag(μ) G scores a change in O(1). Cost: O(b³) once, and O(b²) a change.

use super::Built;
use super::network::Network;
use crate::blocks::design::{Size, Subdesign};
use crate::numeric::symmetric::{Symmetric, cell, dot};
use crate::words::{counted, listed};

/// Reconsidering stops after this many visits to pairs of blocks.
const REVIEW_WORK: usize = 40_000;

/// A change must gain this share of v to displace an earlier one, so that rounding does not decide a tie.
const TIE: f64 = 1e-9;

/// Deleting an entry that alone links two parts of the design leaves a pivot of 0; any other leaves at least 2/b.
const LEAST_PIVOT: f64 = 1e-5;

/// How far u may be from a construction's: about one plot a block, as in the paper's boldest case, Example 4(b).
pub fn slack(blocks: usize) -> usize {
    blocks.div_ceil(2).clamp(3, 24)
}

/// An entry added to two blocks, or deleted from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkChange {
    /// The blocks, the lower first.
    pub pair: (usize, usize),
    /// Whether it is added.
    pub added: bool,
}

impl LinkChange {
    fn undone(self) -> Self {
        Self {
            added: !self.added,
            ..self
        }
    }

    /// Makes the change. A new entry comes last.
    pub fn apply(self, subdesign: &mut Subdesign) {
        if self.added {
            subdesign.pairs.push(self.pair);
        } else if let Some(entry) = subdesign.pairs.iter().rposition(|&pair| pair == self.pair) {
            subdesign.pairs.remove(entry);
        }
    }
}

/// " Then 2 entries are added to blocks {1, 18} and {10, 27}.", and likewise for deletions.
pub fn in_words(changes: &[LinkChange]) -> String {
    let sentence = |added: bool, verb: &str, preposition: &str| {
        let pairs = changes
            .iter()
            .filter(|change| change.added == added)
            .map(|change| change.pair);
        let pairs: Vec<String> = pairs.map(|(a, b)| format!("{{{}, {}}}", a + 1, b + 1)).collect();
        let count = counted(pairs.len(), "entry");
        let is = if pairs.len() == 1 { "is" } else { "are" };
        (!pairs.is_empty()).then(|| format!(" Then {count} {is} {verb} {preposition} blocks {}.", listed(&pairs, 7)))
    };
    [sentence(false, "deleted", "from"), sentence(true, "added", "to")]
        .into_iter()
        .flatten()
        .collect()
}

/// A construction made to fit a size.
#[derive(Clone, Debug)]
pub struct Fitted {
    /// The result.
    pub built: Built,
    /// What was changed.
    pub changes: Vec<LinkChange>,
    /// Its network, if fitting it took one.
    pub network: Option<Network>,
}

/// Brings `base` to `size`. `None` if the blocks cannot hold it, or not without more than a few changes.
pub fn fit(base: Built, size: &Size) -> Option<Fitted> {
    let plots = size.test_plots();
    let subdesign = fullest_in_largest(base.subdesign, &plots);
    let excess: usize = subdesign
        .degrees()
        .iter()
        .zip(&plots)
        .map(|(d, plots)| d.saturating_sub(*plots))
        .sum();
    if excess == 0 && subdesign.pairs.len() == size.twice {
        return Some(Fitted {
            built: Built {
                subdesign,
                how: base.how,
            },
            changes: Vec::new(),
            network: None,
        });
    }
    if excess > 2 * slack(plots.len()) {
        return None;
    }
    let mut state = ScoredNetwork::new(Network::new(subdesign, size.checks), plots, size.entries());
    let changes = state.reach(size.twice)?;
    let built = Built {
        subdesign: state.network.subdesign.clone(),
        how: base.how + &in_words(&changes),
    };
    Some(Fitted {
        built,
        changes,
        network: Some(state.network),
    })
}

/// Renumbers unequal blocks so that the largest hold the most twice-replicated plots.
fn fullest_in_largest(mut subdesign: Subdesign, plots: &[usize]) -> Subdesign {
    let degrees = subdesign.degrees();
    let blocks = subdesign.blocks;
    if [&degrees[..], plots]
        .iter()
        .all(|counts| counts.iter().any(|&count| count != counts[0]))
    {
        let falling = |counts: &[usize]| {
            let mut order: Vec<usize> = (0..blocks).collect();
            order.sort_by_key(|&block| std::cmp::Reverse(counts[block]));
            order
        };
        let mut place = vec![0; blocks];
        falling(&degrees)
            .into_iter()
            .zip(falling(plots))
            .for_each(|(from, to)| place[from] = to);
        subdesign
            .pairs
            .iter_mut()
            .for_each(|(a, b)| (*a, *b) = (place[*a].min(place[*b]), place[*a].max(place[*b])));
    }
    subdesign
}

/// A network, with what it takes to score a change.
struct ScoredNetwork {
    network: Network,
    plots: Vec<usize>,
    /// v, once all the changes are made.
    entries: f64,
    /// The entries that each two blocks share.
    shared: Vec<u32>,
    /// μ.
    mass: Vec<f64>,
    /// Gμ.
    potential: Vec<f64>,
    /// G diag(μ) G.
    square: Symmetric,
}

impl ScoredNetwork {
    fn new(network: Network, plots: Vec<usize>, entries: usize) -> Self {
        let blocks = plots.len();
        let mut shared = vec![0; cell(blocks, 0)];
        for &(a, b) in network.subdesign.pairs.iter() {
            shared[cell(a, b)] += 1;
        }
        let mass = |block: usize| plots[block] as f64 + (network.checks as f64 - network.degrees[block] as f64) / 2.0;
        let mass: Vec<f64> = (0..blocks).map(mass).collect();
        let mut square = Symmetric::filled(blocks, 0.0);
        let mut potential = Vec::new();
        for block in 0..blocks {
            let column = network.inverse.column(block);
            square.add_outer(mass[block], &column);
            potential.push(dot(&column, &mass));
        }
        Self {
            network,
            plots,
            entries: entries as f64,
            shared,
            mass,
            potential,
            square,
        }
    }

    /// Empties overfull blocks, then adds or deletes entries until there are `twice`.
    fn reach(&mut self, twice: usize) -> Option<Vec<LinkChange>> {
        let blocks = self.plots.len();
        let mut changes = Vec::new();
        while !self.network.fits(&self.plots) {
            let over = |block: usize| self.network.degrees[block] > self.plots[block];
            let change = self.best(false, |a, b| over(a) && over(b));
            changes.push(self.take(change.or_else(|| self.best(false, |a, b| over(a) || over(b)))?));
        }
        let mut settled = changes.len();
        while self.network.subdesign.pairs.len() != twice {
            if let Some(change) = self.best(self.network.subdesign.pairs.len() < twice, |_, _| true) {
                changes.push(self.take(change));
                continue;
            }
            // All the room is in one block: an entry of two other blocks makes way for two that it shares with them.
            let roomy = (0..blocks).find(|&block| self.network.degrees[block] + 2 <= self.plots[block]);
            let roomy = roomy.filter(|_| self.network.subdesign.pairs.len() < twice)?;
            let freed = self.best(false, |a, b| a != roomy && b != roomy)?;
            let joined = |end: usize| LinkChange {
                pair: (end.min(roomy), end.max(roomy)),
                added: true,
            };
            for change in [freed, joined(freed.pair.0), joined(freed.pair.1)] {
                self.take(change);
                match changes.iter().position(|&earlier| earlier == change.undone()) {
                    Some(earlier) => _ = changes.remove(earlier),
                    None => changes.push(change),
                }
            }
            settled = changes.len();
        }
        self.review(&mut changes[settled..]);
        changes.sort_by_key(|change| change.pair);
        (changes.len() <= 3 * slack(blocks)).then_some(changes)
    }

    /// Undoes each change in turn and makes the best instead, until none moves or the work is spent.
    fn review(&mut self, changes: &mut [LinkChange]) {
        let mut unmoved = 1;
        for index in (0..changes.len()).cycle().take(REVIEW_WORK / self.plots.len().pow(2)) {
            if unmoved >= changes.len() {
                break;
            }
            let old = changes[index];
            self.take(old.undone());
            changes[index] = self.take(self.best(old.added, |_, _| true).unwrap_or(old));
            unmoved = if changes[index] == old { unmoved + 1 } else { 1 };
        }
    }

    /// The addition or deletion that leaves the least A, among the possible ones that are `allowed`.
    fn best(&self, added: bool, allowed: impl Fn(usize, usize) -> bool) -> Option<LinkChange> {
        let (sign, half) = if added { (1.0, 0.5) } else { (-1.0, -0.5) };
        let own = self.network.inverse.diagonal();
        let own_square = self.square.diagonal();
        let y = &self.potential;
        let has_room = |block: usize| self.network.degrees[block] < self.plots[block];
        let mut least = f64::INFINITY;
        let mut best = None;
        for b in (1..own.len()).filter(|&b| !added || has_room(b)) {
            let row = self
                .network
                .inverse
                .before_diagonal(b)
                .iter()
                .zip(self.square.before_diagonal(b));
            for (a, (&cross, &cross_square)) in row.enumerate() {
                let possible = if added {
                    has_room(a)
                } else {
                    self.shared[cell(a, b)] > 0
                };
                let at_a = own[a] - cross;
                let at_b = cross - own[b];
                let pivot = 2.0 + sign * (at_a - at_b);
                if !possible || pivot < LEAST_PIVOT || !allowed(a, b) {
                    continue;
                }
                let spread = own_square[a] + own_square[b] - 2.0 * cross_square - half * (at_a * at_a + at_b * at_b);
                let drift = y[a] - y[b] - half * (at_a + at_b);
                let from_mass = sign * (y[a] + y[b]) - (own[a] + own[b]) * (half * self.entries + 0.25) - cross / 2.0;
                let rise = from_mass + sign * (drift * drift - self.entries * spread) / pivot;
                if rise < least - TIE * self.entries {
                    least = rise;
                    best = Some(LinkChange { pair: (a, b), added });
                }
            }
        }
        best
    }

    fn take(&mut self, change: LinkChange) -> LinkChange {
        let (a, b) = change.pair;
        let step = if change.added { 1 } else { -1 };
        let sign = f64::from(step);
        let g = self.network.inverse.difference(a, b);
        let h = self.square.difference(a, b);
        let scale = sign / (2.0 + sign * (g[a] - g[b]));
        self.network.inverse.add_outer(-scale, &g);
        let along = scale * dot(&g, &self.mass);
        self.potential
            .iter_mut()
            .zip(&g)
            .for_each(|(value, g)| *value -= along * g);
        // The square gains gzᵀ + zgᵀ, which is half of (g + z)(g + z)ᵀ − (g − z)(g − z)ᵀ.
        let z = || {
            g.iter()
                .zip(&h)
                .map(|(g, h_here)| scale * (scale * (h[a] - h[b]) * g / 2.0 - h_here))
        };
        for side in [1.0, -1.0] {
            self.square.add_outer(
                side / 2.0,
                &g.iter().zip(z()).map(|(g, z)| g + side * z).collect::<Vec<_>>(),
            );
        }
        for block in [a, b] {
            let column = self.network.inverse.column(block);
            self.square.add_outer(-sign / 2.0, &column);
            self.potential
                .iter_mut()
                .zip(&column)
                .for_each(|(value, cell)| *value -= sign / 2.0 * cell);
            self.mass[block] -= sign / 2.0;
            self.network.degrees[block] = self.network.degrees[block].wrapping_add_signed(step as isize);
        }
        self.shared[cell(a, b)] = self.shared[cell(a, b)].wrapping_add_signed(step);
        change.apply(&mut self.network.subdesign);
        change
    }
}

#[cfg(test)]
mod tests {
    use super::super::all_pairs;
    use super::*;
    use crate::blocks::evaluate::{Criterion, reference::assert_close};
    use crate::numeric::random::Random;

    #[test]
    fn each_change_is_the_best_of_all_by_a_fresh_evaluation() {
        let mut random = Random::new(12);
        for _ in 0..60 {
            let blocks = 3 + random.below(5);
            let checks = random.below(2);
            let mut pairs: Vec<_> = (1..blocks).map(|block| (random.below(block), block)).collect();
            pairs.extend((0..5).map(|_| all_pairs(blocks).cycle().nth(random.below(50)).unwrap()));
            let plots: Vec<usize> = (0..blocks).map(|_| 16 + random.below(9)).collect();
            let mut state = ScoredNetwork::new(Network::new(Subdesign { blocks, pairs }, checks), plots.clone(), 0);
            for added in [true, false, false, true, false] {
                let now = state.network.subdesign.clone();
                let twice = if added {
                    now.pairs.len() + 1
                } else {
                    now.pairs.len() - 1
                };
                let after = |pair| {
                    let mut changed = now.clone();
                    LinkChange { pair, added }.apply(&mut changed);
                    let valid = changed.pairs.len() == twice && (checks > 0 || changed.is_connected());
                    valid.then(|| Network::new(changed, checks).value(&plots, Criterion::A))
                };
                state.entries = (plots.iter().sum::<usize>() - twice) as f64;
                state.take(state.best(added, |_, _| true).unwrap());
                let least = all_pairs(blocks).filter_map(after).fold(f64::INFINITY, f64::min);
                assert_close(state.network.value(&plots, Criterion::A), least);
            }
        }
    }
}
