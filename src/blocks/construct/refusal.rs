//! Why a construction cannot be made, and why a route of the guideline has none for a size.

use super::catalogue;
use crate::blocks::design::SizeError;
use crate::limits::LimitError;
use crate::words::{counted, grouped};
use serde::{Deserialize, Serialize};

/// Why a family has no member with the parameters asked for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum RecipeError {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Size(#[from] SizeError),
    #[error("A construction needs at least 2 blocks.")]
    TooFewBlocks,
    #[error("With λ = 0 the blocks are not linked. Make λ at least 1.")]
    NoLambda,
    #[error("With λ₂ = 0 these blocks are not all linked. Make λ₂ at least 1.")]
    NoSecondLambda,
    #[error("An EGD design needs two or more sides, each at least 2, such as 3, 4, 4.")]
    EgdSides,
    #[error("{}", catalogue::extent(*.blocks))]
    NotCatalogued { blocks: usize },
    #[error("The ring takes at least 1 block, and at most all of them.")]
    RingSize,
    #[error("The blocks have too little room for this design.")]
    NoRoomForRing,
    #[error("The two E-optimal designs have 7 and 8 blocks.")]
    NoEOptimal,
    #[error("A group divisible design needs at least 2 groups of at least 2 blocks.")]
    TooFewGroups,
    #[error("A triangular design needs at least 5 symbols.")]
    TooFewSymbols,
    #[error("A Latin-square type design needs a side of at least 3.")]
    SideTooShort,
    #[error("A side of {side} takes at least 2 constraints and at most {most}.")]
    Constraints { side: usize, most: usize },
    #[error("A cyclic design needs a prime number of blocks of the form 4t + 1 (5, 13, 17, 29, …), not {blocks}.")]
    NotCyclic { blocks: usize },
    #[error("This design has u = {}. Adding or deleting a few entries gives from {} to {}.",
        grouped(*.exact as u64), grouped(*.least as u64), grouped(*.most as u64))]
    TooManyChanges { exact: usize, least: usize, most: usize },
    #[error("The added entries do not fit. Try larger blocks.")]
    NoRoomForChanges,
}

/// Why a route of the guideline gives no design of a size.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum NoDesign {
    #[error("With one block there is nothing to arrange.")]
    OneBlock,
    #[error("The nearest, {nearest}, needs more room for entries with two plots than these blocks have.")]
    NoRoom { nearest: String },
    #[error("{}", catalogue::extent(*.blocks))]
    NotCatalogued { blocks: usize },
    /// The `nearest` member has u = `twice`, which is `gap` from the size's, where `slack` would do.
    #[error("With {} the nearest, {nearest}, has u = {}. That is {} from yours, and at most {slack} are added or \
        deleted.",
        counted(*.blocks, "block"), grouped(*.twice as u64), counted(*.gap, "entry"))]
    TooFar {
        blocks: usize,
        nearest: String,
        twice: usize,
        gap: usize,
        slack: usize,
    },
    #[error("The blocks must fill an array, and {blocks} is prime.")]
    Prime { blocks: usize },
    #[error("None of the association schemes has {blocks} blocks.")]
    NoScheme { blocks: usize },
    #[error("It cannot be evaluated.")]
    NoFigures,
}
