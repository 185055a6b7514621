//! Makes an arrangement connected with as few swaps as it has groups to join.
//!
//! A plot is redundant if its entry is linked to its block without it. Swapping one with any plot of another group
//! joins the two groups and splits neither.

use super::problem::SearchProblem;
use crate::blocks::design::LinkedGroups;

/// Swaps plots until `arrangement` is connected. Returns false if it finds no way.
pub fn connect(problem: &SearchProblem, arrangement: &mut [usize]) -> bool {
    loop {
        let (mut groups, redundant) = link(problem, arrangement);
        let roots: Vec<usize> = (0..problem.blocks()).map(|block| groups.root(block)).collect();
        if roots.iter().all(|&root| root == 0) {
            return true;
        }
        let spare = problem.spare(arrangement);
        let mut from_each_group = redundant;
        let group_of = |plot: usize| (roots[arrangement[plot]], problem.replicates.get(arrangement[plot]));
        from_each_group.sort_by_key(|&plot| group_of(plot));
        from_each_group.dedup_by_key(|plot| group_of(*plot));
        let swapped = from_each_group.into_iter().any(|plot| {
            let from = arrangement[plot];
            let is_apart = |block: usize| roots[block] != roots[from] && problem.in_one_replicate(from, block);
            let roomiest = (0..spare.len())
                .filter(|&block| is_apart(block) && spare[block] > 0)
                .max_by_key(|&block| spare[block]);
            let partner = (0..arrangement.len()).find(|&other| !problem.pinned[other] && is_apart(arrangement[other]));
            match (roomiest, partner) {
                (Some(block), _) => arrangement[plot] = block,
                (None, Some(other)) => arrangement.swap(plot, other),
                (None, None) => return false,
            }
            true
        });
        if !swapped {
            return false;
        }
    }
}

/// The groups of blocks, and the redundant plots that may move.
fn link(problem: &SearchProblem, arrangement: &[usize]) -> (LinkedGroups, Vec<usize>) {
    // Entries are vertices too, after the blocks, so that each plot is an edge.
    let mut groups = LinkedGroups::new(problem.blocks() + problem.entries().len());
    for pair in problem.fixed_checks.iter().flat_map(|blocks| blocks.windows(2)) {
        groups.join(pair[0], pair[1]);
    }
    let mut redundant = Vec::new();
    for pinned in [true, false] {
        for (entry, plots) in problem.entries().enumerate() {
            for plot in plots.filter(|&plot| problem.pinned[plot] == pinned) {
                if !groups.join(arrangement[plot], problem.blocks() + entry) && !pinned {
                    redundant.push(plot);
                }
            }
        }
    }
    (groups, redundant)
}
