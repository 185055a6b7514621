//! The cycle and queen-bee designs, for u = b and u = b − 1 (Section 5 and Appendix 1(A)).
//!
//! All are one shape: a ring of blocks through block 1, the queen, with every other block hung on the queen. A ring
//! of one block is the queen bee with u = b − 1, and a ring of all of them is the cycle. Ours: where the queen's block
//! is too small, the blocks next in line take what it cannot hold.

use super::Recipe;
use crate::blocks::design::Subdesign;

/// A ring of `ring` blocks with the rest hung on it, and at most `most` ≥ 2 twice-replicated plots in a block.
///
/// A ring with blocks to hang needs `most` ≥ 3.
pub fn build(blocks: usize, ring: usize, most: usize) -> Subdesign {
    let mut pairs: Vec<(usize, usize)> = (1..ring).map(|block| (block - 1, block)).collect();
    pairs.extend((ring > 1).then_some((0, ring - 1)));
    let room = |block: usize| most - if block >= ring { 1 } else { 2 * usize::from(ring > 1) };
    let hosts = (0..blocks).flat_map(|block| std::iter::repeat_n(block, room(block)));
    pairs.extend(hosts.zip(ring..blocks));
    Subdesign { blocks, pairs }
}

/// The members worth trying in blocks with room for `most` entries, the likeliest first.
pub fn all(blocks: usize, most: usize) -> Vec<Recipe> {
    let hung = [4, 3].into_iter().filter(|&ring| ring < blocks && most > 2);
    let rings = [1, blocks].into_iter().chain(hung);
    rings
        .map(|ring| Recipe::QueenBee {
            blocks,
            ring,
            most: most.clamp(2, blocks),
        })
        .collect()
}

/// A short name.
pub fn name(blocks: usize, ring: usize) -> String {
    match ring {
        1 => "Queen bee".to_owned(),
        _ if ring == blocks => "Cycle".to_owned(),
        _ => format!("Queen bee on a ring of {ring}"),
    }
}

/// The construction in words.
pub fn how(blocks: usize, ring: usize, most: usize) -> String {
    let overflow = if blocks - ring + 2 * usize::from(ring > 1) > most {
        " it has room for, and the blocks next in line take the rest"
    } else {
        ""
    };
    match ring {
        1 => format!("The dual of a queen-bee design: one block shares an entry with every other block{overflow}."),
        _ if ring == blocks => format!("A cycle: the {blocks} blocks stand in a ring, and neighbours share an entry."),
        _ => format!(
            "A queen bee on a ring: neighbours in a ring of {ring} blocks share an entry, and one of those blocks \
             shares an entry with every block outside the ring{overflow}."
        ),
    }
}
