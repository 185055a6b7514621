//! The plots on which some blocks hang: without one of them, the design would fall into two groups.
//!
//! They are the bridges of the graph that has a vertex for each block and each entry, and an edge for each plot. One
//! depth-first walk finds them all, in O(plots).

use super::{Design, Kind, Place};
use crate::numeric::order;
use std::ops::Range;

/// A plot that is the only link between some blocks and the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OnlyLink {
    /// The plot.
    pub plot: Place,
    /// The blocks on its smaller side, rising.
    pub blocks: Vec<usize>,
}

/// The state of the walk. Blocks are the first vertices, and entries the rest.
struct LinkWalk {
    /// For each vertex, its neighbours, each with the plot that joins them.
    edges: Vec<Vec<(usize, Place)>>,
    /// When each vertex was reached, from 1.
    reached: Vec<usize>,
    /// The blocks, in the order in which they were reached. Those below any one vertex are a range of this.
    order: Vec<usize>,
}

/// A vertex that the walk has not finished with.
struct Visit {
    vertex: usize,
    came_by: Option<Place>,
    next_edge: usize,
    /// The earliest vertex that is joined to any below this one.
    earliest: usize,
    first_block: usize,
}

impl LinkWalk {
    /// Walks the group of block `root`. Gives each bridge, with the blocks beyond it as a range of `order`.
    fn bridges(&mut self, root: usize, blocks: usize) -> Vec<(Place, Range<usize>)> {
        let mut path = Vec::<Visit>::new();
        let mut bridges = Vec::new();
        let mut clock = 0;
        let mut arrival = Some((root, None));
        loop {
            if let Some((vertex, came_by)) = arrival.take() {
                clock += 1;
                self.reached[vertex] = clock;
                path.push(Visit {
                    vertex,
                    came_by,
                    next_edge: 0,
                    earliest: clock,
                    first_block: self.order.len(),
                });
                self.order.extend((vertex < blocks).then_some(vertex));
            }
            let Some(visit) = path.last_mut() else { return bridges };
            if let Some(&(other, plot)) = self.edges[visit.vertex].get(visit.next_edge) {
                visit.next_edge += 1;
                if self.reached[other] == 0 {
                    arrival = Some((other, Some(plot)));
                } else if Some(plot) != visit.came_by {
                    visit.earliest = visit.earliest.min(self.reached[other]);
                }
            } else if let (Some(done), Some(above)) = (path.pop(), path.last_mut()) {
                above.earliest = above.earliest.min(done.earliest);
                let is_bridge = done.earliest == self.reached[done.vertex] && done.first_block < self.order.len();
                bridges.extend(
                    done.came_by
                        .filter(|_| is_bridge)
                        .map(|plot| (plot, done.first_block..self.order.len())),
                );
            }
        }
    }
}

impl Design {
    /// Each set of blocks that hangs on one plot, the largest sets first. Where both plots of a twin are such links,
    /// one stands for both.
    pub fn only_links(&self) -> Vec<OnlyLink> {
        let blocks = self.blocks.len();
        let replications = self.replications();
        let mut edges = vec![Vec::new(); blocks + self.entries.len()];
        for (place, plot) in self.plots() {
            if replications[plot.entry] > 1 && self.entries[plot.entry].kind != Kind::Filler {
                edges[place.block].push((blocks + plot.entry, place));
                edges[blocks + plot.entry].push((place.block, place));
            }
        }
        let mut walk = LinkWalk {
            reached: vec![0; edges.len()],
            edges,
            order: Vec::new(),
        };
        let mut links = Vec::new();
        for root in 0..blocks {
            if walk.reached[root] > 0 {
                continue;
            }
            walk.order.clear();
            let mut bridges = walk.bridges(root, blocks);
            bridges.dedup_by(|later, first| later.1 == first.1);
            for (plot, beyond) in bridges {
                let mut blocks = walk.order.clone();
                let far_side: Vec<usize> = blocks.drain(beyond).collect();
                if far_side.len() <= blocks.len() {
                    blocks = far_side;
                }
                blocks.sort_unstable();
                links.push(OnlyLink { plot, blocks });
            }
        }
        order::sort_by_key(&mut links, |link| {
            (std::cmp::Reverse(link.blocks.len()), link.blocks[0])
        });
        links
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::{Entry, Plot};
    use crate::blocks::evaluate::reference::random_design;
    use crate::numeric::random::Random;
    use std::collections::BTreeSet;

    /// The groups that losing the plot at `place` makes, if it parts any. The plot's ground stays, as a single.
    fn new_groups(design: &Design, place: Place) -> BTreeSet<Vec<usize>> {
        let mut blocks = design.blocks().to_vec();
        let lost = std::mem::replace(
            &mut blocks[place.block].plots[place.plot],
            Plot::of(design.entries().len()),
        );
        if design.replications()[lost.entry] == 1 || design.entries()[lost.entry].kind == Kind::Filler {
            return BTreeSet::new();
        }
        let entries = [
            design.entries(),
            &[Entry {
                name: "Lost".to_owned(),
                kind: Kind::Test,
            }],
        ]
        .concat();
        let groups = Design::new(entries, blocks).unwrap().groups();
        groups
            .into_iter()
            .filter(|group| !design.groups().contains(group))
            .collect()
    }

    #[test]
    fn the_only_links_are_the_plots_whose_loss_parts_a_group() {
        let mut random = Random::new(3);
        let mut found = 0;
        for design in std::iter::repeat_with(|| random_design(&mut random)).take(300) {
            let mut partings: BTreeSet<_> = design.plots().map(|(place, _)| new_groups(&design, place)).collect();
            partings.remove(&BTreeSet::new());
            for link in design.only_links() {
                let sides = new_groups(&design, link.plot);
                assert!(sides.contains(&link.blocks) && sides.iter().all(|side| side.len() >= link.blocks.len()));
                assert!(partings.remove(&sides), "{link:?} is listed twice");
                found += 1;
            }
            assert!(partings.is_empty(), "{partings:?} were missed");
        }
        assert!(found > 50);
    }
}
