//! The least change that links a disconnected design.

use super::reconnect;
use crate::blocks::design::{Design, Keep};

/// A design that has been linked, by how.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repair {
    /// By swaps, which keep every replication.
    Swaps(Design),
    /// By second plots for some singles.
    SecondPlots(Design),
}

impl Repair {
    /// Swaps if they will do, and otherwise second plots. `None` if pins stand in the way of both.
    pub fn of(design: &Design, keep: Keep) -> Option<Self> {
        reconnect(design)
            .map(Self::Swaps)
            .or_else(|| design.linked_by_second_plots(keep).map(Self::SecondPlots))
    }

    /// What was done, as a sentence.
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Swaps(_) => "A few plots have changed places, and the blocks are linked.",
            Self::SecondPlots(_) => "No swap could link the blocks, so more entries have two plots.",
        }
    }

    /// The linked design.
    pub fn into_design(self) -> Design {
        match self {
            Self::Swaps(design) | Self::SecondPlots(design) => design,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;

    #[test]
    fn second_plots_are_added_only_when_swaps_cannot_link_the_blocks() {
        let repair = |pairs| Repair::of(&Subdesign { blocks: 3, pairs }.filled(4).unwrap(), Keep::Entries).unwrap();
        assert!(matches!(repair(vec![(0, 1), (0, 1)]), Repair::Swaps(design) if design.groups().len() == 1));
        assert!(matches!(repair(vec![(0, 1)]), Repair::SecondPlots(design) if design.groups().len() == 1));
    }
}
