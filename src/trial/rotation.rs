//! Draws the entries that get a second plot, rotating them over the sites (Section 10 of the paper).
//!
//! First each line gets a quota of second plots, raising the lowest counts first within the seed stocks. Then each
//! site takes the lines with most quota left, which by the Gale–Ryser theorem meets every quota that can be met
//! when all sites have the same entries. Ties are broken at random. Cost: O(plots · log plots).

use super::roster::Roster;
use crate::numeric::random::Random;
use std::cmp::Reverse;

/// Apart from the streams that randomise the sites.
const STREAM: u64 = 1 << 32;

/// Gives a second plot to `wanted[site]` singles at each site, or to as many as can have one. Returns how many did.
pub fn double(roster: &mut Roster, wanted: &[usize], seed: u32) -> Vec<usize> {
    let mut random = Random::stream(seed.into(), STREAM);
    let mut allowed = roster.second_plots();
    let mut quotas = quotas(
        roster,
        &allowed,
        wanted.iter().fold(0, |sum, &n| n.saturating_add(sum)),
        &mut random,
    );
    let mut given = Vec::new();
    for (members, &wanted) in roster.sites.iter_mut().zip(wanted) {
        let mut singles: Vec<_> = members
            .iter_mut()
            .filter(|it| it.is_single() && allowed[it.line] > 0)
            .collect();
        random.shuffle(&mut singles);
        singles.sort_by_key(|member| Reverse(quotas[member.line]));
        singles.truncate(wanted);
        given.push(singles.len());
        for member in singles {
            member.plots = 2;
            allowed[member.line] -= 1;
            quotas[member.line] -= 1;
        }
    }
    given
}

/// Shares `total` second plots among the lines, so that they are doubled as equally often as `allowed` lets them be.
fn quotas(roster: &Roster, allowed: &[usize], total: usize, random: &mut Random) -> Vec<isize> {
    let mut doubled = vec![0; allowed.len()];
    roster
        .sites
        .iter()
        .flatten()
        .filter(|it| !it.check && it.plots > 1)
        .for_each(|member| doubled[member.line] += 1);
    let mut lines: Vec<usize> = (0..allowed.len()).collect();
    random.shuffle(&mut lines);
    let mut steps = Vec::new();
    for line in lines {
        steps.extend((0..allowed[line]).map(|step| (doubled[line] + step, line)));
    }
    steps.sort_by_key(|&(level, _)| level);
    let mut quotas = vec![0; allowed.len()];
    steps.into_iter().take(total).for_each(|(_, line)| quotas[line] += 1);
    quotas
}
