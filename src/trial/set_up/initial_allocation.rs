//! A first allocation of a site's entries to its blocks, as a start for the search.

use crate::blocks::design::{Block, Design, Entry, Kind, Plot, Size};
use crate::numeric::random::Random;
use crate::trial::{Draft, ResolvedSite};
use std::cmp::Reverse;

/// Blocks that are being filled in turn.
struct Allocator {
    blocks: Vec<Block>,
    sizes: Vec<usize>,
    next: usize,
}

impl Allocator {
    fn has_room(&self, block: usize) -> bool {
        self.blocks[block].plots.len() < self.sizes[block]
    }

    /// Puts a plot in the next block that has room.
    fn put_in_next(&mut self, entry: usize) {
        let count = self.blocks.len();
        if let Some(block) = (self.next..self.next + count)
            .map(|it| it % count)
            .find(|&block| self.has_room(block))
        {
            self.blocks[block].plots.push(Plot::of(entry));
            self.next = block + 1;
        }
    }

    /// Fills the blocks in rounds, each in a new order, so that twins link many different pairs of blocks.
    fn scatter(&mut self, mut entries: impl Iterator<Item = usize>, mut random: Random) {
        let mut open: Vec<usize> = (0..self.blocks.len()).collect();
        while !open.is_empty() {
            open.retain(|&block| self.has_room(block));
            random.shuffle(&mut open);
            for &block in &open {
                let Some(entry) = entries.next() else { return };
                self.blocks[block].plots.push(Plot::of(entry));
            }
        }
    }
}

impl Draft {
    /// The site's entries in blocks of the right sizes, with checks and fillers spread evenly. A site that a revision
    /// keeps has its own design.
    pub fn initial_allocation(&self, site: &ResolvedSite) -> Design {
        if let Some(kept) = &site.kept {
            return kept.design().clone();
        }
        let members = &site.members;
        let count = site.layout.blocks as usize;
        let (mut checks, mut tests): (Vec<usize>, Vec<usize>) =
            (0..members.len()).partition(|&entry| members[entry].check);
        checks.sort_by_key(|&check| Reverse(members[check].plots));
        tests.sort_by_key(|&entry| Reverse(members[entry].plots));
        let replicates = self.plan.replicates as usize;
        let each = count / replicates;
        let times = if self.plan.checks_per_block { count } else { 1 };
        let plots_of = |entry: usize, times: usize| std::iter::repeat_n(entry, members[entry].plots * times);
        let further_check = |plot: usize| checks[(plot % each + plot / each) % checks.len()];
        let mut plots: Vec<usize> = checks.iter().flat_map(|&check| plots_of(check, times)).collect();
        plots.extend((0..site.more_checks).map(|plot| further_check(plot / replicates)));
        plots.extend(std::iter::repeat_n(members.len(), site.fillers));
        let first_test = plots.len();
        plots.extend(tests.into_iter().flat_map(|entry| plots_of(entry, 1)));

        // The replicates take the plots in turn, which parts each entry's.
        let mut blocks = Vec::new();
        for replicate in 0..replicates {
            let own = (replicate..plots.len()).step_by(replicates);
            let block = |index: usize| Block {
                replicate: (replicates > 1).then_some(replicate as u32 + 1),
                ..Block::called((replicate * each + index + 1).to_string())
            };
            let mut allocator = Allocator {
                blocks: (0..each).map(block).collect(),
                sizes: Size::holding(own.len(), 0, each, 0).block_sizes,
                next: 0,
            };
            for plot in own.clone().filter(|&plot| plot < first_test) {
                allocator.put_in_next(plots[plot]);
            }
            let of_tests = own.filter(|&plot| plot >= first_test).map(|plot| plots[plot]);
            allocator.scatter(of_tests, Random::new(1 + replicate as u64));
            blocks.append(&mut allocator.blocks);
        }

        let kind = |check| if check { Kind::Check } else { Kind::Test };
        let mut entries: Vec<Entry> = members
            .iter()
            .map(|it| Entry {
                name: self.list.entries[it.row].name.clone(),
                kind: kind(it.check),
            })
            .collect();
        if site.fillers > 0 {
            entries.push(Entry {
                name: self.plan.filler_name(&self.list),
                kind: Kind::Filler,
            });
        }
        Design::new(entries, blocks).expect("a resolved plan is within the limits, and its names differ")
    }
}
