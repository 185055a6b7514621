//! Linked block designs (Section 4.1): every two blocks share λ entries.

use super::{Recipe, Spectrum, sharing};
use crate::blocks::design::Subdesign;
use crate::words::counted;

/// The complete graph with each edge `lambda` times.
pub fn build(blocks: usize, lambda: usize) -> Subdesign {
    sharing(blocks, |_, _| lambda)
}

/// The one eigenvalue λb.
pub fn spectrum(blocks: usize, lambda: usize) -> Spectrum {
    vec![((lambda * blocks) as f64, blocks - 1)]
}

/// The members on either side of `twice`. Checks link the blocks by themselves, so with them λ may be 0.
pub fn near(twice: usize, blocks: usize, has_checks: bool) -> Vec<Recipe> {
    let below = twice / (blocks * (blocks - 1) / 2);
    let lambdas = (below..=below + 1).filter(|&lambda| lambda > 0 || has_checks);
    lambdas.map(|lambda| Recipe::Linked { blocks, lambda }).collect()
}

/// The construction in words.
pub fn how(blocks: usize, lambda: usize) -> String {
    if lambda == 0 {
        return "The plain augmented design: the checks link the blocks.".to_owned();
    }
    format!(
        "A linked block design: every two of the {blocks} blocks share {}.",
        counted(lambda, "entry")
    )
}
