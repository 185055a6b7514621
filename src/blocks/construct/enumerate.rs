//! Every binary subdesign of a small size, once each up to relabelling.
//!
//! A tree is a smaller tree with a leaf added. Any other connected graph stays connected without one of its edges, so
//! adding an edge in every way to each graph of one level gives all of the next. Cost: b²/2 canonical forms a graph.

use super::all_pairs;
use super::canonical::Graph;
use crate::blocks::design::Subdesign;
use std::collections::BTreeSet;

/// Loopless multigraphs on a number of vertices.
#[derive(Clone, Copy, Debug)]
pub struct Multigraphs {
    /// Vertices, up to [`super::canonical::MOST_BLOCKS`].
    pub blocks: usize,
    /// The largest degree allowed.
    pub most: usize,
    /// Whether to leave out disconnected graphs.
    pub connected: bool,
}

impl Multigraphs {
    /// The graphs with the fewest edges, then those with one more, and so on.
    pub fn levels(self) -> impl Iterator<Item = Vec<Graph>> {
        let mut level = vec![Graph::default()];
        for leaf in (1..self.blocks).filter(|_| self.connected) {
            level = self.grown(
                &level,
                leaf + 1,
                &(0..leaf).map(|stem| (stem, leaf)).collect::<Vec<_>>(),
            );
        }
        let pairs: Vec<(usize, usize)> = all_pairs(self.blocks).collect();
        (0..).map(move |step: usize| {
            if step > 0 {
                level = self.grown(&level, self.blocks, &pairs);
            }
            level.clone()
        })
    }

    /// The subdesigns with `twice` entries.
    pub fn with(self, twice: usize) -> impl Iterator<Item = Subdesign> {
        let steps = twice.checked_sub(if self.connected { self.blocks - 1 } else { 0 });
        let level = steps.and_then(|steps| self.levels().nth(steps)).unwrap_or_default();
        level.into_iter().map(move |graph| graph.subdesign(self.blocks))
    }

    fn grown(self, level: &[Graph], blocks: usize, pairs: &[(usize, usize)]) -> Vec<Graph> {
        let mut next = BTreeSet::new();
        for graph in level {
            for &pair in pairs
                .iter()
                .filter(|&&(a, b)| graph.degree(a).max(graph.degree(b)) < self.most)
            {
                next.insert(graph.with(pair).canonical(blocks));
            }
        }
        next.into_iter().collect()
    }
}
