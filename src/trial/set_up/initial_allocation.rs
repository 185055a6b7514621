//! A first allocation of a site's entries to its blocks, as a start for the search.

use crate::blocks::design::{Block, Design, Entry, Kind, Plot};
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
    fn scatter(&mut self, mut entries: impl Iterator<Item = usize>) {
        let mut random = Random::new(1);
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
        let mut allocator = Allocator {
            blocks: (1..=count)
                .map(|number| Block {
                    name: number.to_string(),
                    plots: Vec::new(),
                })
                .collect(),
            sizes: site.layout.block_sizes(site.plots()),
            next: 0,
        };
        let (mut checks, mut tests): (Vec<usize>, Vec<usize>) =
            (0..members.len()).partition(|&entry| members[entry].check);
        let times = if self.plan.checks_per_block { count } else { 1 };
        checks.sort_by_key(|&check| Reverse(members[check].plots));
        for &check in &checks {
            (0..members[check].plots * times).for_each(|_| allocator.put_in_next(check));
        }
        (0..site.more_checks)
            .for_each(|plot| allocator.put_in_next(checks[(plot % count + plot / count) % checks.len()]));
        (0..site.fillers).for_each(|_| allocator.put_in_next(members.len()));
        tests.sort_by_key(|&entry| Reverse(members[entry].plots));
        allocator.scatter(
            tests
                .into_iter()
                .flat_map(|entry| std::iter::repeat_n(entry, members[entry].plots)),
        );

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
        Design::new(entries, allocator.blocks).expect("a resolved plan is within the limits, and its names differ")
    }
}
