//! Hands out sites and then second plots, always to a line that has the fewest.
//!
//! Where a line's sites are full, others make way for it along a shortest chain of sites, as in a matching. So the
//! counts come out as even as the seed and the ties allow.

use super::{Allocation, Demand};
use crate::numeric::random::Random;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// What is being handed out.
#[derive(Clone, Copy, PartialEq)]
enum WhichPlot {
    First = 0,
    Second = 1,
}

/// A way to move one unit of load from a site to another: these lines exchange their plots at the two.
type Shift = [Option<usize>; 2];

pub struct Filling<'a> {
    demand: &'a Demand,
    allocation: &'a mut Allocation,
    /// The first plots at each site, and the second plots.
    loads: [Vec<usize>; 2],
    /// The most that each site may have, of what is being handed out.
    limits: Vec<usize>,
    /// The sites from which no chain leads to room.
    is_closed: Vec<bool>,
}

impl<'a> Filling<'a> {
    pub fn new(demand: &'a Demand, allocation: &'a mut Allocation) -> Self {
        let loads = [1, 2].map(|plots| {
            (0..allocation.sites)
                .map(|site| allocation.count(site, plots))
                .collect()
        });
        Self {
            demand,
            allocation,
            loads,
            limits: Vec::new(),
            is_closed: Vec::new(),
        }
    }

    pub fn meet_quotas(mut self, random: &mut Random) {
        let quotas = &self.demand.sites;
        let limits = |limit: &dyn Fn(usize) -> usize| (0..quotas.len()).map(limit).collect::<Vec<_>>();
        let beside_twins = limits(&|site| quotas[site].room.saturating_sub(quotas[site].twins));
        let twins = limits(&|site| quotas[site].twins);
        let entries: usize = quotas.iter().map(|quota| quota.entries).sum();
        self.hand_out(WhichPlot::First, limits(&|site| quotas[site].entries), entries, random);
        // Ties may have kept a site short, and then the others take more.
        self.hand_out(WhichPlot::First, beside_twins.clone(), entries, random);
        self.hand_out(WhichPlot::Second, twins.clone(), usize::MAX, random);
        // Seed that was kept back for twins may be left with lines that are doubled wherever they are.
        while self.hand_out(WhichPlot::First, beside_twins.clone(), usize::MAX, random)
            && self.hand_out(WhichPlot::Second, twins.clone(), usize::MAX, random)
        {}
    }

    pub fn add_twins(mut self, more: &[usize], random: &mut Random) {
        let limits = self.loads[WhichPlot::Second as usize]
            .iter()
            .zip(more)
            .map(|(twins, more)| twins + more)
            .collect();
        self.hand_out(WhichPlot::Second, limits, usize::MAX, random);
    }

    fn at(&self, line: usize, site: usize) -> u8 {
        self.allocation.of_line(line)[site]
    }

    fn set(&mut self, line: usize, site: usize, plots: u8) {
        let before = std::mem::replace(&mut self.allocation.of_line_mut(line)[site], plots);
        for (level, load) in (1..).zip(&mut self.loads) {
            load[site] = load[site] + usize::from(plots >= level) - usize::from(before >= level);
        }
    }

    fn has_room(&self, plot: WhichPlot, site: usize) -> bool {
        self.loads[plot as usize][site] < self.limits[site]
    }

    /// Gives out plots of one kind, within `limits`, until there are `total` of them. Says whether it gave any.
    fn hand_out(&mut self, plot: WhichPlot, limits: Vec<usize>, total: usize, random: &mut Random) -> bool {
        self.is_closed = vec![false; limits.len()];
        self.limits = limits;
        let before: usize = self.loads[plot as usize].iter().sum();
        let room = (self.limits.iter().zip(&self.loads[plot as usize])).map(|(most, load)| most.saturating_sub(*load));
        let wanted = room.fold(0, usize::saturating_add).min(total.saturating_sub(before));
        let mut queue: BinaryHeap<_> = (0..self.demand.lines.len())
            .filter_map(|line| self.claim(plot, line, random))
            .collect();
        let mut given = 0;
        while given < wanted
            && let Some((.., line)) = queue.pop()
        {
            if self.give(plot, line, random) {
                given += 1;
                queue.extend(self.claim(plot, line, random));
            }
        }
        given > 0
    }

    /// The strength of the line's claim to one more plot, if it can have one. The fewest plots come first.
    fn claim(&self, plot: WhichPlot, line: usize, random: &mut Random) -> Option<(Reverse<usize>, usize, u64, usize)> {
        let wanted = &self.demand.lines[line];
        let plots: usize = self
            .allocation
            .of_line(line)
            .iter()
            .map(|&plots| usize::from(plots))
            .sum();
        let sites = self.allocation.sites_of(line);
        let (can_take, preference) = match plot {
            // A line has one second plot a site at most, so seed past that is of use only at another site.
            WhichPlot::First => (sites < wanted.most_sites, usize::from(wanted.seed > 2 * sites)),
            // A twin adds less to ρ than a site would, and the line with more sites misses that least.
            WhichPlot::Second => (plots < 2 * sites, sites),
        };
        (can_take && plots < wanted.seed).then(|| (Reverse(plots), preference, random.bits(), line))
    }

    /// Gives `line` one more plot, at the emptiest site that it can have it at, unless no way can be made.
    fn give(&mut self, plot: WhichPlot, line: usize, random: &mut Random) -> bool {
        let level = plot as u8;
        let sites = self.limits.len();
        let first = random.below(sites);
        loop {
            let fullness = |site: usize| (self.loads[plot as usize][site] as f64 + 0.5) / self.limits[site] as f64;
            let possible = (first..sites).chain(0..first).filter(|&site| {
                self.at(line, site) == level && !self.is_closed[site] && !self.demand.lines[line].barred.contains(&site)
            });
            let Some(site) = possible.min_by(|&a, &b| fullness(a).total_cmp(&fullness(b))) else {
                return false;
            };
            let had_room = self.has_room(plot, site);
            self.set(line, site, level + 1);
            if had_room || self.relieve(plot, site) {
                return true;
            }
            self.set(line, site, level);
        }
    }

    /// Passes one unit of load from `start` along a chain to a site with room, or else closes every site it reached.
    fn relieve(&mut self, plot: WhichPlot, start: usize) -> bool {
        let sites = self.limits.len();
        let mut came_from: Vec<Option<usize>> = vec![None; sites];
        came_from[start] = Some(start);
        let mut queue = VecDeque::from([start]);
        let mut order: Vec<usize> = (0..sites).filter(|&site| !self.is_closed[site]).collect();
        order.sort_by_key(|&site| !self.has_room(plot, site));
        while let Some(from) = queue.pop_front() {
            for &to in &order {
                if came_from[to].is_none() && self.shift(plot, from, to).is_some() {
                    came_from[to] = Some(from);
                    if self.has_room(plot, to) && self.pass_along(plot, &came_from, to) {
                        return true;
                    }
                    queue.push_back(to);
                }
            }
        }
        for (is_closed, reached) in self.is_closed.iter_mut().zip(came_from) {
            *is_closed |= reached.is_some();
        }
        false
    }

    /// Makes the shifts of the chain that ends at `end`, last first. If one spoils another, it takes them back.
    fn pass_along(&mut self, plot: WhichPlot, came_from: &[Option<usize>], end: usize) -> bool {
        let mut made = Vec::new();
        let mut to = end;
        while let Some(from) = came_from[to].filter(|&from| from != to) {
            let Some(shift) = self.shift(plot, from, to) else {
                made.into_iter()
                    .rev()
                    .for_each(|(shift, from, to)| self.exchange(shift, from, to));
                return false;
            };
            self.exchange(shift, from, to);
            made.push((shift, from, to));
            to = from;
        }
        true
    }

    fn exchange(&mut self, shift: Shift, first: usize, second: usize) {
        for line in shift.into_iter().flatten() {
            let plots = [first, second].map(|site| self.at(line, site));
            self.set(line, first, plots[1]);
            self.set(line, second, plots[0]);
        }
    }

    /// A way to move one first plot, or one second plot and no first ones, from one site to another.
    fn shift(&self, plot: WhichPlot, from: usize, to: usize) -> Option<Shift> {
        let with = |plots: [u8; 2]| {
            (0..self.demand.lines.len()).find(|&line| {
                [self.at(line, from), self.at(line, to)] == plots
                    && self.demand.lines[line].can_exchange([from, to], plots)
            })
        };
        let alone = |line| [Some(line), None];
        match plot {
            WhichPlot::First => with([1, 0]).map(alone),
            WhichPlot::Second => with([2, 1])
                .map(alone)
                .or_else(|| Some([Some(with([2, 0])?), Some(with([0, 1])?)])),
        }
    }
}
