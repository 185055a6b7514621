//! Choosing the lines for next season from the predictions of all their traits. `docs/selection.md` is the manual.
//!
//! The analyses make a [`LineTable`], once. With the user's [`SelectionRules`] that makes a [`Selection`], which takes
//! one sort and no fit, so that it can follow a slider.

mod allowed;
mod cautions;
mod choice;
mod gain;
mod listing;
mod profile;
mod rules;
mod table;

#[cfg(test)]
mod tests;

pub use allowed::Allowed;
pub use choice::{LineFate, Selection};
pub use listing::{LineColumn, LineListing};
pub use rules::{Aim, ByHand, RulesError, SelectionRules};
pub use table::{LineTable, TabledTrait, traits_to_select};
