//! Heat-bath annealing: each visit scores every swap of one plot, and draws among them and staying put.

use super::spacing::Spacing;
use super::state::ArrangingState;
use super::{Arranged, ArrangingScore, Reach, Rules};
use crate::blocks::design::{Block, Place};
use crate::blocks::evaluate::pair_count;
use crate::field::Layout;
use crate::field::layout::Grid;
use crate::numeric::random::Random;

/// A change in A below this share of it is rounding error, and no move.
const NEGLIGIBLE: f64 = 1e-10;
/// A swap that is this many temperatures worse than the best is never drawn.
const HOPELESS: f64 = 9.0;
/// A fault costs as much as one entry's variances growing by this many times their average: more than a swap gains,
/// and less than cutting an entry off.
const FAULT: f64 = 4.0;
/// The first guess at the temperature, as a share of one entry's variances.
const FIRST_TEMPERATURE: f64 = 1e-3;
/// How far one visit moves the temperature towards the wanted heat.
const STEERING: f64 = 0.05;

/// An annealing.
pub struct ArrangingWalk<'a> {
    layout: &'a Layout,
    grid: Grid,
    state: ArrangingState,
    spacing: Spacing,
    random: Random,
    reach: Reach,
    /// The spots of the unpinned plots of each block, and then those of all blocks.
    open: Vec<Vec<usize>>,
    /// The plots that are visited, as (entry, which of its plots): the unpinned ones of replicated entries and checks.
    movers: Vec<(usize, usize)>,
    /// One entry's share of A at the start, which is the scale of a swap.
    scale: f64,
    temperature: f64,
    faults: i64,
    best: (ArrangingScore, Vec<usize>),
    /// Room for a visit's swaps, as (spot, cost).
    swaps: Vec<(usize, f64)>,
}

impl<'a> ArrangingWalk<'a> {
    /// From `layout` as it is.
    pub fn new(layout: &'a Layout, rules: &Rules, random: Random) -> Self {
        let grid = Grid::of(layout);
        let state = ArrangingState::new(layout, &grid, &rules.model);
        let spacing = Spacing::new(layout, &grid, rules.twin_distance);
        let is_free = |place: &Place| layout.design.plot(*place).is_some_and(|plot| !plot.pinned);
        let mut open = vec![Vec::new(); layout.cells.len()];
        for (spot, place) in grid
            .places
            .iter()
            .enumerate()
            .filter_map(|(spot, place)| Some((spot, place.filter(is_free)?)))
        {
            open[place.block].push(spot);
        }
        open.push(open.concat());
        let mut movers = Vec::new();
        for (entry, spots) in grid.spots_of.iter().enumerate() {
            let moves = |&spot: &usize| {
                (spots.len() > 1 || spacing.is_check_at(spot)) && grid.places[spot].filter(is_free).is_some()
            };
            movers.extend(
                (0..spots.len())
                    .filter(|&copy| moves(&spots[copy]))
                    .map(|copy| (entry, copy)),
            );
        }
        let scale = state.value / state.tests;
        let faults = spacing.faults();
        Self {
            best: (
                ArrangingScore {
                    faults,
                    mean_variance: state.value / pair_count(state.tests as usize),
                },
                spacing.entry_at.clone(),
            ),
            temperature: FIRST_TEMPERATURE * scale,
            reach: rules.reach,
            swaps: Vec::new(),
            layout,
            grid,
            state,
            spacing,
            random,
            open,
            movers,
            scale,
            faults,
        }
    }

    /// Visits every plot `sweeps` times. The heat, which is the chance that a visit would rather go uphill than stay,
    /// falls geometrically between the two `heats`. The `temperature` that gives the first may be known.
    pub fn anneal(&mut self, sweeps: u64, heats: [f64; 2], temperature: Option<f64>) {
        self.temperature = temperature.unwrap_or(self.temperature);
        let visits = (sweeps * self.movers.len() as u64).max(1);
        let cooling = libm::pow(heats[1] / heats[0], 1.0 / visits as f64);
        let mut heat = heats[0];
        for _ in 0..sweeps {
            self.random.shuffle(&mut self.movers);
            for index in 0..self.movers.len() {
                let uphill = self.visit(index, self.temperature);
                let steered = self.temperature * (1.0 + STEERING * (heat - uphill) / heat.sqrt());
                self.temperature = steered.clamp(NEGLIGIBLE * self.scale, FAULT * self.scale / HOPELESS);
                heat *= cooling;
            }
        }
    }

    /// Takes each plot's best swap until there is none, for at most this many `sweeps`.
    pub fn descend(&mut self, sweeps: u64) {
        let mut idle = 0;
        for visit in 0..sweeps * self.movers.len() as u64 {
            let before = self.state.value;
            self.visit((visit % self.movers.len() as u64) as usize, 0.0);
            idle = if self.state.value == before { idle + 1 } else { 0 };
            if idle == self.movers.len() {
                return;
            }
        }
    }

    /// Scores the swaps of one of the movers, and perhaps takes one. Returns the heat that it found.
    fn visit(&mut self, mover: usize, temperature: f64) -> f64 {
        let (entry, copy) = self.movers[mover];
        let spot = self.spacing.spots_of(entry)[copy];
        self.score_swaps(spot, temperature);
        let least = self.swaps.iter().map(|&(_, cost)| cost).fold(0.0, f64::min);
        if temperature == 0.0 {
            if let Some(&(other, _)) = self.swaps.iter().find(|&&(_, cost)| cost == least && cost < 0.0) {
                self.take(spot, other);
            }
            return 0.0;
        }

        let staying = libm::exp(least / temperature);
        let mut total = staying;
        let mut uphill = 0.0;
        for (_, cost) in &mut self.swaps {
            let odds = libm::exp(-cost.abs() / temperature);
            let weight = if *cost > 0.0 {
                odds * staying
            } else {
                libm::exp((least - *cost) / temperature)
            };
            uphill += if *cost > 0.0 { odds } else { 0.0 };
            total += weight;
            *cost = total;
        }
        let drawn = self.random.unit() * total;
        if drawn >= staying
            && let Some(&(other, _)) = self.swaps.iter().find(|&&(_, cumulative)| drawn < cumulative)
        {
            self.take(spot, other);
        }
        uphill / (1.0 + uphill)
    }

    /// Lists the swaps of the plot at `spot` that have a chance, with their costs.
    fn score_swaps(&mut self, spot: usize, temperature: f64) {
        let block_at = |spot: usize| self.grid.places[spot].map_or(0, |place| place.block);
        let replicate_at = |spot: usize| self.layout.design.blocks()[block_at(spot)].replicate;
        let entry = self.spacing.entry_at[spot];
        // A check stays in its blocks, as its plots are counted by the block.
        let roams = self.reach == Reach::AcrossBlocks && !self.spacing.is_check_at(spot);
        let partners = &self.open[if roams { self.open.len() - 1 } else { block_at(spot) }];
        let bar = if self.spacing.is_at_fault(spot) {
            f64::INFINITY
        } else {
            HOPELESS * temperature
        };
        let negligible = NEGLIGIBLE * self.state.value;
        self.state.visit(spot);
        self.swaps.clear();
        for &other in partners {
            let change = self.state.score(other);
            if change >= bar || self.spacing.entry_at[other] == entry {
                continue;
            }
            let is_bound = || self.spacing.is_check_at(other) || replicate_at(other) != replicate_at(spot);
            if block_at(other) != block_at(spot) && is_bound() {
                continue;
            }
            let cost = change + FAULT * self.scale * self.spacing.score(spot, other) as f64;
            if cost.abs() > negligible && cost < HOPELESS * temperature {
                self.swaps.push((other, cost));
            }
        }
    }

    fn take(&mut self, spot: usize, other: usize) {
        self.faults += self.spacing.score(spot, other);
        self.spacing.take(spot, other);
        self.state.take(other);
        let score = ArrangingScore {
            faults: self.faults,
            mean_variance: self.state.value / pair_count(self.state.tests as usize),
        };
        if score.beats(self.best.0) {
            self.best.0 = score;
            self.best.1.clone_from(&self.spacing.entry_at);
        }
    }

    /// The best arrangement that it has passed through.
    pub fn best(&self) -> Arranged {
        let entries_of = |block: &Block| block.plots.iter().map(|plot| plot.entry).collect();
        let mut entries: Vec<Vec<usize>> = self.layout.design.blocks().iter().map(entries_of).collect();
        for (place, &entry) in self.grid.places.iter().zip(&self.best.1) {
            if let Some(place) = place {
                entries[place.block][place.plot] = entry;
            }
        }
        Arranged {
            entries,
            score: self.best.0,
            temperature: self.temperature,
        }
    }
}
