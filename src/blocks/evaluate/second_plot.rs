//! Where one more second plot would help most, judged from the figures at hand and with no search.

use super::Inspected;
use crate::blocks::design::{Design, Edit, Place};

/// A single, and the block for its second plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SecondPlot {
    /// Where the single is.
    pub single: Place,
    /// Its entry.
    pub entry: usize,
    /// Where its second plot goes.
    pub block: usize,
}

impl SecondPlot {
    /// For a single of the worst-linked block. `None` if the design has no unpinned single.
    pub fn most_needed(design: &Design, figures: Option<&Inspected>) -> Option<Self> {
        let neediest = figures.and_then(|figures| match &figures.heat_map {
            Some(map) => Some(map.worst.0),
            None => figures.evaluation.groups.last().map(|group| group[0]),
        });
        let spare = design.spare_singles();
        let in_neediest = neediest.and_then(|block| *spare.get(block)?);
        let single = in_neediest.or(spare.into_iter().flatten().next())?;
        let block = best_block_for_second_plot(design, figures, single.block);
        Some(Self {
            single,
            entry: design.plot(single)?.entry,
            block,
        })
    }

    /// The edit that adds it.
    pub fn edit(self) -> Edit {
        Edit::AddPlot {
            entry: self.entry,
            block: self.block,
        }
    }

    /// What that edit does to `design`, as a sentence.
    pub fn describe(self, design: &Design) -> String {
        let entry = &design.entries()[self.entry].name;
        let from = &design.blocks()[self.single.block].name;
        let to = &design.blocks()[self.block].name;
        format!("Entry {entry} of block {from} gets a second plot, in block {to}.")
    }
}

/// A block with a single to spare that is as badly linked to block `from` as any.
pub fn best_block_for_second_plot(design: &Design, figures: Option<&Inspected>, from: usize) -> usize {
    let distance = |block: usize| match figures {
        _ if block == from => -1.0,
        Some(Inspected {
            heat_map: Some(map), ..
        }) => map.between(from, block).unwrap_or(0.0),
        Some(Inspected {
            evaluation,
            heat_map: None,
        }) => {
            let is_linked = evaluation
                .groups
                .iter()
                .any(|group| group.contains(&from) && group.contains(&block));
            f32::from(!is_linked)
        }
        None => 0.0,
    };
    let spare = design.spare_singles();
    let has_spare = |block: usize| block != from && spare[block].is_some();
    let compare = |&a: &usize, &b: &usize| {
        has_spare(a)
            .cmp(&has_spare(b))
            .then(distance(a).total_cmp(&distance(b)))
    };
    (0..spare.len()).max_by(compare).unwrap_or(from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;

    fn blocks_joined(pairs: &[(usize, usize)], block_size: usize) -> Option<[usize; 2]> {
        let design = Subdesign {
            blocks: 4,
            pairs: pairs.to_vec(),
        }
        .filled(block_size)
        .unwrap();
        let plot = SecondPlot::most_needed(&design, Some(&Inspected::of(&design)))?;
        Some([plot.single.block.min(plot.block), plot.single.block.max(plot.block)])
    }

    #[test]
    fn a_second_plot_closes_a_chain_or_links_a_block_that_is_cut_off() {
        assert_eq!(blocks_joined(&[(1, 0), (0, 3), (3, 2)], 4), Some([1, 2]));
        assert_eq!(blocks_joined(&[(0, 2), (2, 3)], 4), Some([1, 3]));
        assert_eq!(blocks_joined(&[(0, 1), (1, 2), (2, 3), (0, 3)], 2), None);
    }
}
