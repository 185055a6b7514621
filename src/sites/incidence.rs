//! Where every entry's plots lie, over the blocks of all sites together.

use crate::blocks::design::{Design, Kind, LinkedGroups};
use crate::words::listed;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::HashMap;

/// An entry's plots at all sites.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EntryPlots {
    /// The block of each plot, rising.
    pub blocks: Vec<usize>,
    /// Whether it is a check at any site. If so, it informs the comparisons and is in none.
    pub is_check: bool,
}

/// A whole trial, without its fillers and the blocks that have nothing else.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Incidence {
    /// The site of each block, rising.
    pub site_of_block: Vec<usize>,
    pub entries: Vec<EntryPlots>,
}

impl Incidence {
    /// From each site's design. An entry is known by its name.
    pub fn of<'a>(designs: impl IntoIterator<Item = &'a Design>) -> Self {
        let mut incidence = Self::default();
        let mut index_of = HashMap::new();
        for (site, design) in designs.into_iter().enumerate() {
            for block in design.blocks() {
                let number = incidence.site_of_block.len();
                let sown = block.plots.iter().map(|plot| &design.entries()[plot.entry]);
                for entry in sown.filter(|entry| entry.kind != Kind::Filler) {
                    incidence.site_of_block.resize(number + 1, site);
                    let index = *index_of.entry(&entry.name).or_insert(incidence.entries.len());
                    incidence.entries.resize_with(index_of.len(), EntryPlots::default);
                    incidence.entries[index].blocks.push(number);
                    incidence.entries[index].is_check |= entry.kind == Kind::Check;
                }
            }
        }
        incidence
    }

    /// Whether the figures of a trial with so many `blocks` are quick enough to work out unasked.
    pub fn takes_a_moment(blocks: usize) -> bool {
        blocks <= 600
    }

    /// The blocks of `entry`'s plots, a site at a time.
    pub fn by_site<'a>(&'a self, entry: &'a EntryPlots) -> impl Iterator<Item = &'a [usize]> {
        entry
            .blocks
            .chunk_by(|&a, &b| self.site_of_block[a] == self.site_of_block[b])
    }

    /// The sites of each group of linked blocks, the group with most blocks first. A connected trial has one group.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let blocks = self.site_of_block.len();
        let mut groups = LinkedGroups::new(blocks);
        for pair in self.entries.iter().flat_map(|entry| entry.blocks.windows(2)) {
            groups.join(pair[0], pair[1]);
        }
        let mut members = vec![Vec::new(); blocks];
        for (block, &site) in self.site_of_block.iter().enumerate() {
            members[groups.root(block)].push(site);
        }
        members.retain(|sites| !sites.is_empty());
        members.sort_by_key(|sites| Reverse(sites.len()));
        members.iter_mut().for_each(Vec::dedup);
        members
    }
}

/// Names what is cut off from the first of `groups`, as sentences. `None` if nothing is.
pub fn describe_unlinked(groups: &[Vec<usize>], site_names: &[&str]) -> Option<String> {
    let (main, rest) = groups.split_first().filter(|(_, rest)| !rest.is_empty())?;
    let mut cut_off = rest.concat();
    cut_off.sort_unstable();
    cut_off.dedup();
    let (partly, wholly): (Vec<usize>, Vec<usize>) = cut_off.into_iter().partition(|site| main.contains(site));
    let names = |sites: &[usize]| listed(&sites.iter().map(|&site| site_names[site]).collect::<Vec<_>>(), 12);
    let mut sentences = Vec::new();
    if !wholly.is_empty() {
        sentences.push(format!("No entry links {} to {}.", names(&wholly), names(main)));
    }
    if !partly.is_empty() {
        sentences.push(format!(
            "Some blocks at {} share no entry with the rest.",
            names(&partly)
        ));
    }
    Some(sentences.join(" ") + " So some entries cannot be compared over the sites.")
}
