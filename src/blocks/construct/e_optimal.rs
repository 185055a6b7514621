//! The two E-optimal two-replicate designs of Appendix 1(C).
//!
//! Among subdesigns with the same number of entries in every block, none has a larger least eigenvalue.

use super::{Recipe, egd, sharing};
use crate::blocks::design::Subdesign;

/// The cube for 8 blocks, and for 7 the complement of the cycle.
pub fn build(blocks: usize) -> Subdesign {
    if blocks == 8 {
        egd::build(&[2, 2, 2])
    } else {
        sharing(7, |a, b| usize::from(!matches!(b - a, 1 | 6)))
    }
}

/// The member with `blocks` blocks, if there is one.
pub fn with(blocks: usize) -> Option<Recipe> {
    matches!(blocks, 7 | 8).then_some(Recipe::EOptimal { blocks })
}

/// The construction in words.
pub fn how(blocks: usize) -> &'static str {
    if blocks == 8 {
        "An E-optimal design: the 8 blocks are the corners of a cube, and the two ends of each edge share an entry."
    } else {
        "An E-optimal design: the 7 blocks stand in a ring, and every two that are not neighbours share an entry."
    }
}

#[cfg(test)]
mod tests {
    use super::super::enumerate::Multigraphs;
    use super::super::recipe::tests::eigenvalues;
    use super::*;

    #[test]
    fn no_regular_subdesign_has_a_larger_least_eigenvalue() {
        for (blocks, degree) in [(8, 3), (7, 4)] {
            let regular = Multigraphs {
                blocks,
                most: degree,
                connected: true,
            }
            .with(blocks * degree / 2);
            let largest = regular.map(|subdesign| eigenvalues(&subdesign)[0]).fold(0.0, f64::max);
            assert_eq!(build(blocks).degrees(), vec![degree; blocks]);
            assert!(
                (eigenvalues(&build(blocks))[0] - largest).abs() < 1e-9,
                "{blocks} blocks: {largest}"
            );
        }
    }
}
