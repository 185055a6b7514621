//! The paper's constructions, one family a file, and its guideline for choosing among them.
//!
//! A subdesign is a graph here: a vertex for each block, and an edge for each twice-replicated entry. That graph is
//! the paper's dual, a design in blocks of two. `docs/constructions.md` describes the families.

mod advice;
pub mod alternatives;
mod canonical;
mod card;
pub mod catalogue;
mod e_optimal;
mod egd;
mod enumerate;
pub mod guideline;
pub mod latin;
mod linked;
mod nearly;
mod network;
mod optimality;
mod pbib;
mod published;
mod queen_bee;
mod recipe;
mod refusal;

pub use advice::{Advice, RouteOutcome};
pub use card::{CardRequest, Claim, DesignCard};
pub use optimality::{Basis, Proved, Standing};
pub use pbib::Scheme;
pub use published::tables::{Figure, PublishedRow, PublishedTable, compute as published_tables};
pub use recipe::Recipe;
pub use refusal::{NoDesign, RecipeError};

use crate::blocks::design::Subdesign;
use serde::{Deserialize, Serialize};

/// A subdesign, and how it was made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Built {
    /// The twice-replicated entries.
    pub subdesign: Subdesign,
    /// The construction, in whole sentences.
    pub how: String,
}

/// The nonzero eigenvalues of a graph's Laplacian, each with its multiplicity.
type Spectrum = Vec<(f64, usize)>;

/// The subdesign in which blocks `first < second` share `shared(first, second)` entries, in lexicographic order.
fn sharing(blocks: usize, shared: impl Fn(usize, usize) -> usize) -> Subdesign {
    let pairs = all_pairs(blocks).flat_map(|(a, b)| std::iter::repeat_n((a, b), shared(a, b)));
    Subdesign {
        blocks,
        pairs: pairs.collect(),
    }
}

/// Every `(first, second)` with `first < second < count`, in lexicographic order.
fn all_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second)))
}
