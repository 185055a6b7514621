//! Which entries go to which sites, and which get a second plot there.
//!
//! The combined variance is nearly all the mean of 2/ρ, which is convex in an entry's sites and in its plots. So
//! `filling` hands both out a round at a time. `evening` then moves entries between sites, with those counts held.

mod evening;
mod filling;

use super::Interaction;
use crate::numeric::random::Random;
use filling::Filling;

/// A test entry, and what limits where it goes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TestLine {
    /// The most plots that it can have in all.
    pub seed: usize,
    /// The most sites that it goes to. It is no less than the number of `required` ones, and nor is `seed`.
    pub most_sites: usize,
    /// Its family, numbered from 0.
    pub family: Option<usize>,
    /// The sites that it must go to.
    pub required: Vec<usize>,
    /// The sites that it must not go to.
    pub barred: Vec<usize>,
}

impl TestLine {
    /// Whether its ties let it have `plots` at `site`.
    pub fn allows(&self, site: usize, plots: u8) -> bool {
        let against = if plots == 0 { &self.required } else { &self.barred };
        !against.contains(&site)
    }

    /// Whether they let it exchange the `plots` that it has at two `sites`.
    fn can_exchange(&self, sites: [usize; 2], plots: [u8; 2]) -> bool {
        self.allows(sites[0], plots[1]) && self.allows(sites[1], plots[0])
    }
}

/// What is wanted at a site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quota {
    /// Its entries.
    pub entries: usize,
    /// Those of them with two plots.
    pub twins: usize,
    /// The most test plots. Entries go past their number, up to this, if other sites cannot take them.
    pub room: usize,
}

/// The lines, and the sites to share them among.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Demand {
    pub lines: Vec<TestLine>,
    pub sites: Vec<Quota>,
}

/// Each line's plots at each site: none, one or two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allocation {
    sites: usize,
    plots: Vec<u8>,
}

impl Allocation {
    /// The plots of `line` at each site.
    pub fn of_line(&self, line: usize) -> &[u8] {
        &self.plots[line * self.sites..][..self.sites]
    }

    fn of_line_mut(&mut self, line: usize) -> &mut [u8] {
        &mut self.plots[line * self.sites..][..self.sites]
    }

    /// The number of sites that `line` goes to.
    pub fn sites_of(&self, line: usize) -> usize {
        self.of_line(line).iter().filter(|&&plots| plots > 0).count()
    }

    /// The plots of all lines at `site`.
    pub fn plots_at(&self, site: usize) -> usize {
        self.count(site, 1) + self.count(site, 2)
    }

    /// The number of lines with at least these `plots` at `site`.
    pub fn count(&self, site: usize, plots: u8) -> usize {
        self.plots
            .iter()
            .skip(site)
            .step_by(self.sites)
            .filter(|&&its| its >= plots)
            .count()
    }
}

impl Demand {
    /// Meets the quotas as far as the seed and the ties allow. The counts are final, but the links may be uneven.
    pub fn filled(&self, random: &mut Random) -> Allocation {
        let sites = self.sites.len();
        let mut allocation = Allocation {
            sites,
            plots: vec![0; self.lines.len() * sites],
        };
        for (line, wanted) in self.lines.iter().enumerate() {
            wanted
                .required
                .iter()
                .for_each(|&site| allocation.of_line_mut(line)[site] = 1);
        }
        Filling::new(self, &mut allocation).meet_quotas(random);
        allocation
    }

    /// Gives each site up to so many `more` twins, as far as the seed allows.
    pub fn add_twins(&self, allocation: &mut Allocation, more: &[usize], random: &mut Random) {
        Filling::new(self, allocation).add_twins(more, random);
    }

    /// Evens out the links between sites and the families of an `allocation` that was [`Self::filled`].
    pub fn even_out(&self, allocation: &mut Allocation, interaction: Interaction, random: &mut Random) {
        evening::even_out(self, allocation, interaction, random);
    }
}

/// Shares `total` in proportion to `weights`, within each share's `ranges`, and as much of it as those allow.
pub fn apportion(total: usize, weights: &[usize], ranges: &[(usize, usize)]) -> Vec<usize> {
    let mut shares: Vec<usize> = ranges.iter().map(|range| range.0).collect();
    for _ in shares.iter().sum()..total {
        let load = |at: usize| (shares[at] as f64 + 0.5) / weights[at] as f64;
        let open = (0..shares.len()).filter(|&at| shares[at] < ranges[at].1);
        let Some(next) = open.min_by(|&a, &b| load(a).total_cmp(&load(b))) else {
            break;
        };
        shares[next] += 1;
    }
    shares
}
