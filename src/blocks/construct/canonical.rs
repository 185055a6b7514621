//! One labelling for each small multigraph, so that relabellings of a subdesign can be told to be the same.
//!
//! Vertices are coloured by what they are joined to until the colours settle. Where a colour is still shared, each of
//! its vertices is singled out in turn, and the least result is kept. Colours are hashes: a collision could only leave
//! more to try, since the result is always a relabelling of the graph itself.

use super::all_pairs;
use crate::blocks::design::Subdesign;

/// The most vertices.
pub const MOST_BLOCKS: usize = 12;

/// The number of edges between each two vertices. Vertices past the number of blocks have none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Graph([[u8; MOST_BLOCKS]; MOST_BLOCKS]);

type Colours = [u64; MOST_BLOCKS];

/// Spreads a colour's bits (the finaliser of SplitMix64).
pub fn scrambled(colour: u64) -> u64 {
    let bits = colour.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl Graph {
    /// With one more edge.
    pub fn with(mut self, (a, b): (usize, usize)) -> Self {
        self.0[a][b] += 1;
        self.0[b][a] += 1;
        self
    }

    /// The number of edges at `vertex`.
    pub fn degree(&self, vertex: usize) -> usize {
        self.0[vertex].iter().map(|&edges| usize::from(edges)).sum()
    }

    /// Its edges in lexicographic order.
    pub fn subdesign(&self, blocks: usize) -> Subdesign {
        super::sharing(blocks, |a, b| usize::from(self.0[a][b]))
    }

    /// Whether exchanging two vertices leaves the graph as it is.
    fn are_twins(&self, a: usize, b: usize) -> bool {
        (0..MOST_BLOCKS).all(|other| other == a || other == b || self.0[a][other] == self.0[b][other])
    }

    /// The labelling that all relabellings of its first `blocks` vertices share.
    pub fn canonical(&self, blocks: usize) -> Self {
        self.least(blocks, [0; MOST_BLOCKS])
    }

    fn least(&self, blocks: usize, mut colours: Colours) -> Self {
        let mut order: [usize; MOST_BLOCKS] = std::array::from_fn(|vertex| vertex);
        let order = &mut order[..blocks];
        let mut distinct = 0;
        loop {
            let marks = colours.map(scrambled);
            for (vertex, colour) in colours[..blocks].iter_mut().enumerate() {
                let around = self.0[vertex][..blocks].iter().zip(marks);
                *colour = around.fold(marks[vertex].rotate_left(17), |sum, (&edges, mark)| {
                    sum.wrapping_add(mark.wrapping_mul(weight(edges)))
                });
            }
            order.sort_unstable_by_key(|&vertex| colours[vertex]);
            let before = std::mem::replace(&mut distinct, order.chunk_by(|&a, &b| colours[a] == colours[b]).count());
            if distinct == blocks || distinct <= before {
                break;
            }
        }
        // The order within a colour does not matter if its vertices are all twins.
        let mut cells = order.chunk_by(|&a, &b| colours[a] == colours[b]);
        let Some(cell) = cells.find(|cell| cell[1..].iter().any(|&other| !self.are_twins(cell[0], other))) else {
            let mut sorted = Self::default();
            for (a, b) in all_pairs(blocks) {
                sorted.0[a][b] = self.0[order[a]][order[b]];
                sorted.0[b][a] = sorted.0[a][b];
            }
            return sorted;
        };
        let unlike = (0..cell.len()).filter(|&i| !cell[..i].iter().any(|&earlier| self.are_twins(earlier, cell[i])));
        let singled_out = |index: usize| {
            let mut colours = colours;
            colours[cell[index]] = !colours[cell[index]];
            self.least(blocks, colours)
        };
        unlike.map(singled_out).min().expect("a cell has a first vertex")
    }
}

/// Far from linear, so that a double edge and two single ones weigh differently.
fn weight(edges: u8) -> u64 {
    u64::from(edges).pow(5)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn relabellings_share_one_form() {
        let mut random = Random::new(13);
        for _ in 0..2_000 {
            let blocks = 2 + random.below(MOST_BLOCKS - 1);
            let mut labels: Vec<usize> = (0..blocks).collect();
            random.shuffle(&mut labels);
            // Half are circulants, whose vertices all look alike.
            let steps = random.bits();
            let circulant = random.below(2) == 0;
            let pairs: Vec<_> = all_pairs(blocks)
                .filter(|(a, b)| {
                    if circulant {
                        steps >> (b - a).min(blocks + a - b) & 1 == 1
                    } else {
                        random.below(4) == 0
                    }
                })
                .collect();
            let graph = pairs.iter().copied().fold(Graph::default(), Graph::with);
            let relabelled = pairs
                .iter()
                .map(|&(a, b)| (labels[a], labels[b]))
                .fold(Graph::default(), Graph::with);
            assert_eq!(graph.canonical(blocks), relabelled.canonical(blocks));
        }
    }
}
