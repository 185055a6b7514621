//! Draws the entries that get a second plot, rotating them over the sites (Section 10 of the paper).
//!
//! First each line gets a quota of second plots, raising the lowest counts first within the seed stocks. Then each
//! site takes the lines with most quota left, which by the Gale–Ryser theorem meets every quota that can be met
//! when all sites have the same entries. Ties are broken at random. Cost: O(plots · log plots).

use crate::numeric::random::Random;
use crate::trial::set_up::roster::{Member, Roster};
use std::cmp::Reverse;

/// Apart from the streams that randomise the sites.
const STREAM: u64 = 1 << 32;

/// Gives a second plot to `wanted[site]` singles at each site, or to as many as can have one. Returns how many did.
pub fn double(roster: &mut Roster, wanted: &[usize], seed: u32) -> Vec<usize> {
    let mut random = Random::stream(seed.into(), STREAM);
    let mut given = double_favoured(roster, wanted, &mut random);
    let wanted: Vec<usize> = wanted
        .iter()
        .zip(&given)
        .map(|(wanted, given)| wanted - given)
        .collect();
    let mut allowed = roster.second_plots();
    let mut quotas = quotas(
        roster,
        &allowed,
        wanted.iter().fold(0, |sum, &n| n.saturating_add(sum)),
        &mut random,
    );
    for ((members, wanted), given) in roster.sites.iter_mut().zip(wanted).zip(&mut given) {
        let mut singles: Vec<_> = members
            .iter_mut()
            .filter(|it| it.is_single() && allowed[it.line] > 0)
            .collect();
        random.shuffle(&mut singles);
        singles.sort_by_key(|member| Reverse(quotas[member.line]));
        singles.truncate(wanted);
        *given += singles.len();
        for member in singles {
            member.plots = 2;
            allowed[member.line] -= 1;
            quotas[member.line] -= 1;
        }
    }
    given
}

/// Gives each site's favoured singles a second plot, or a random few if it wants fewer. Returns how many got one.
fn double_favoured(roster: &mut Roster, wanted: &[usize], random: &mut Random) -> Vec<usize> {
    let mut allowed = roster.second_plots();
    let mut given = vec![0; wanted.len()];
    for (site, (members, draw)) in roster.sites.iter_mut().zip(&roster.draws).enumerate() {
        let is_favoured = |member: &&mut Member| {
            member.is_single() && allowed[member.line] > 0 && draw.favoured.binary_search(&member.row).is_ok()
        };
        let mut favoured: Vec<_> = members.iter_mut().filter(is_favoured).collect();
        if favoured.len() > wanted[site] {
            random.shuffle(&mut favoured);
            favoured.truncate(wanted[site]);
        }
        given[site] = favoured.len();
        for member in favoured {
            member.plots = 2;
            allowed[member.line] -= 1;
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
