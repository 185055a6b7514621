//! The catalogue of Section 5 and Appendix 2, by our own enumeration, and proofs of optimality for small sizes.
//!
//! `catalogue.txt` saves the wait. A test writes it afresh and compares; `TWINPLOT_UPDATE=1` makes that test save it.

use super::canonical::MOST_BLOCKS;
use super::enumerate::Multigraphs;
use super::network::Network;
use crate::blocks::design::{Size, Subdesign};
use crate::blocks::evaluate::Criterion;
use crate::words::grouped;
use serde::{Deserialize, Serialize};

/// A line for each size: b, u, the number of classes, MV_min, d_cat and d_MV. A block is one hexadecimal digit.
const TABLE: &str = include_str!("catalogue.txt");

/// The largest u for each b: as far as an enumeration goes in a second or two.
const REACH: [usize; MOST_BLOCKS + 1] = [0, 0, 14, 30, 30, 19, 15, 13, 12, 12, 12, 12, 12];

/// With checks the disconnected subdesigns count too, so a proof keeps to the paper's u + b.
const REACH_WITH_CHECKS: usize = 16;

/// The most designs that a proof compares, when unequal blocks multiply them.
const MOST_COMPARED: usize = 400_000;

/// What the enumeration found for one (u, b).
#[derive(Clone, Debug, PartialEq)]
pub struct CatalogueEntry {
    /// The connected binary subdesigns, up to relabelling.
    pub classes: usize,
    /// The least largest variance in a design of b treatments in u blocks of two.
    pub mv_min: f64,
    /// The subdesign whose dual is A-optimal.
    pub d_cat: Subdesign,
    /// The subdesign whose dual is MV-optimal; of several, the one whose dual is best in A.
    pub mv_optimal: Subdesign,
}

/// The largest u that is catalogued for `blocks`, if any is.
pub fn reach(blocks: usize) -> Option<usize> {
    REACH.get(blocks).copied().filter(|&most| most > 0)
}

/// The catalogue's entry for (u, b).
pub fn entry(twice: usize, blocks: usize) -> Option<CatalogueEntry> {
    let key = format!("{blocks} {twice} ");
    let mut fields = TABLE.lines().find_map(|line| line.strip_prefix(&key))?.split(' ');
    let subdesign = |digits: &str| {
        let ends: Vec<usize> = digits
            .chars()
            .filter_map(|digit| Some(digit.to_digit(16)? as usize))
            .collect();
        Subdesign {
            blocks,
            pairs: ends.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect(),
        }
    };
    Some(CatalogueEntry {
        classes: fields.next()?.parse().ok()?,
        mv_min: fields.next()?.parse().ok()?,
        d_cat: subdesign(fields.next()?),
        mv_optimal: subdesign(fields.next()?),
    })
}

/// How far the catalogue goes for `blocks`, in words.
pub fn extent(blocks: usize) -> String {
    match reach(blocks) {
        Some(most) => format!(
            "With {blocks} blocks the catalogue goes from u = {} to u = {most}.",
            blocks - 1
        ),
        None => format!("The catalogue goes up to {MOST_BLOCKS} blocks; past that there are too many designs to list."),
    }
}

/// An entry's construction in words.
pub fn how(twice: usize, blocks: usize, for_mv: bool) -> String {
    let classes = grouped(entry(twice, blocks).map_or(0, |entry| entry.classes) as u64);
    let variance = if for_mv { "largest" } else { "average" };
    format!(
        "From the paper’s catalogue: of the ways to link {blocks} blocks by {twice} entries \
         ({classes} in all), the one with the least {variance} variance between blocks."
    )
}

/// The outcome of a complete enumeration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Enumerated {
    /// The least value of the criterion.
    pub optimum: f64,
    /// The designs that were compared, to follow "optimal among".
    pub class: String,
}

/// As [`proofs`], for one criterion.
#[cfg(test)]
pub fn proof(size: &Size, criterion: Criterion) -> Option<Enumerated> {
    proofs(size, [criterion]).map(|[proof]| proof)
}

/// The least value of each criterion over the binary designs of `size`: those with no entry twice in one block.
///
/// `None` where there is no such design, or where listing them would take more than a few seconds.
pub fn proofs<const N: usize>(size: &Size, criteria: [Criterion; N]) -> Option<[Enumerated; N]> {
    let twice = size.twice;
    let blocks = size.blocks();
    let checks = size.checks;
    size.check().ok()?;
    if twice > reach(blocks)? || checks > 0 && twice + blocks > REACH_WITH_CHECKS {
        return None;
    }
    let plots = size.test_plots();
    let class = Multigraphs {
        blocks,
        most: plots.iter().copied().max()?,
        connected: checks == 0,
    };
    let subdesigns: Vec<Subdesign> = class.with(twice).collect();
    let orders = arrangements(plots, MOST_COMPARED / subdesigns.len().max(1))?;
    let mut least = [f64::INFINITY; N];
    for network in subdesigns.into_iter().map(|subdesign| Network::new(subdesign, checks)) {
        for plots in orders.iter().filter(|plots| network.fits(plots)) {
            least = std::array::from_fn(|index| least[index].min(network.value(plots, criteria[index])));
        }
    }
    // With only b − 1 entries to link the blocks, none can be spared to lie twice in one.
    let all = twice == 0 || checks == 0 && twice + 1 == blocks;
    let class = if all {
        "all designs of this size"
    } else {
        "all designs of this size with no entry twice in a block"
    };
    least.iter().all(|value| value.is_finite()).then(|| {
        least.map(|optimum| Enumerated {
            optimum,
            class: class.into(),
        })
    })
}

/// The different orders of `items`, unless there are more than `most`.
fn arrangements(mut items: Vec<usize>, most: usize) -> Option<Vec<Vec<usize>>> {
    items.sort_unstable();
    let mut orders = vec![items.clone()];
    while let Some(rise) = items.windows(2).rposition(|pair| pair[0] < pair[1]) {
        let larger = items
            .iter()
            .rposition(|&item| item > items[rise])
            .filter(|_| orders.len() < most)?;
        items.swap(rise, larger);
        items[rise + 1..].reverse();
        orders.push(items.clone());
    }
    Some(orders)
}

#[cfg(test)]
mod tests;
