//! Randomisation: entries to roles, blocks to places, and plots within blocks (Section 2 of the paper).
//!
//! Each step only relabels, so no criterion changes. A pinned plot keeps its entry and its block. Cost: O(plots).

use super::{Cell, separate_twins};
use crate::blocks::design::{Block, Design, Kind};
use crate::numeric::random::Random;

/// How a randomisation is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Randomisation {
    /// Its seed.
    pub seed: u32,
    /// Whether an entry's plots are kept from lying side by side.
    pub twins_apart: bool,
}

impl Randomisation {
    /// The usual one with this seed.
    pub fn usual(seed: u32) -> Self {
        Self {
            seed,
            twins_apart: true,
        }
    }
}

/// `design` randomised into `cells`. Each `site` has its own stream of the seed.
///
/// An `earlier` randomisation is undone first, so a seed gives the same layout whatever seeds were tried before it.
pub fn randomised(
    design: &Design,
    cells: &[Vec<Cell>],
    site: usize,
    earlier: Option<u32>,
    how: Randomisation,
) -> Design {
    let stream = |seed: u32| Random::stream(seed.into(), site as u64);
    let mut blocks = design.blocks().to_vec();
    if let Some(seed) = earlier {
        Relabelling::draw(design, &mut stream(seed))
            .inverse()
            .apply(&mut blocks);
    }
    let mut random = stream(how.seed);
    Relabelling::draw(design, &mut random).apply(&mut blocks);
    for block in &mut blocks {
        block.plots.sort_by_key(|plot| (plot.entry, plot.pinned));
        random.shuffle(&mut block.plots);
    }
    if how.twins_apart {
        separate_twins::separate(&mut blocks, cells, &repeated(design), &mut random);
    }
    design.with_blocks(blocks).expect("relabelling keeps a design valid")
}

/// For each entry, its kind if it is a test entry or a check with more than one plot.
pub fn repeated(design: &Design) -> Vec<Option<Kind>> {
    let entries = design.entries().iter().zip(design.replications());
    entries
        .map(|(entry, plots)| (entry.kind != Kind::Filler && plots > 1).then_some(entry.kind))
        .collect()
}

/// Where each entry's plots go, and where each block's contents go.
struct Relabelling {
    entries: Vec<usize>,
    blocks: Vec<usize>,
}

impl Relabelling {
    /// Exchanges test entries that have equally many plots, and blocks of equal size in one replicate.
    fn draw(design: &Design, random: &mut Random) -> Self {
        let is_test = design.entries().iter().map(|entry| entry.kind == Kind::Test);
        let mut entries: Vec<_> = is_test
            .zip(design.replications())
            .map(|(test, plots)| test.then_some(plots))
            .collect();
        let class = |block: &Block| Some((block.replicate, block.plots.len()));
        let mut blocks: Vec<_> = design.blocks().iter().map(class).collect();
        for (place, plot) in design.plots().filter(|(_, plot)| plot.pinned) {
            entries[plot.entry] = None;
            blocks[place.block] = None;
        }
        Self {
            entries: permutation(&entries, random),
            blocks: permutation(&blocks, random),
        }
    }

    fn inverse(&self) -> Self {
        let invert = |to: &[usize]| {
            let mut from = vec![0; to.len()];
            to.iter().enumerate().for_each(|(index, &image)| from[image] = index);
            from
        };
        Self {
            entries: invert(&self.entries),
            blocks: invert(&self.blocks),
        }
    }

    /// A block's name and its replicate belong to its place in the field, and stay there.
    fn apply(&self, blocks: &mut [Block]) {
        let contents: Vec<_> = blocks
            .iter_mut()
            .map(|block| std::mem::take(&mut block.plots))
            .collect();
        for (mut plots, &place) in contents.into_iter().zip(&self.blocks) {
            plots.iter_mut().for_each(|plot| plot.entry = self.entries[plot.entry]);
            blocks[place].plots = plots;
        }
    }
}

/// A uniform permutation of the things within each class. A thing with no class stays.
fn permutation<Class: Ord + Copy>(classes: &[Option<Class>], random: &mut Random) -> Vec<usize> {
    let mut images: Vec<usize> = (0..classes.len()).collect();
    let mut movable: Vec<usize> = (0..classes.len()).filter(|&index| classes[index].is_some()).collect();
    movable.sort_by_key(|&index| classes[index]);
    for members in movable.chunk_by(|&a, &b| classes[a] == classes[b]) {
        let mut shuffled = members.to_vec();
        random.shuffle(&mut shuffled);
        members
            .iter()
            .zip(shuffled)
            .for_each(|(&member, image)| images[member] = image);
    }
    images
}
