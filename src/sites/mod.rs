//! Several sites as one design: the combined figures, their bound, and who goes where.
//!
//! `docs/sites.md` has the model and the proofs.

pub mod allocation;
mod bound;
mod combined;
mod incidence;

#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;

pub use combined::{Combined, Curve, Interaction, InteractionError};
pub use incidence::{EntryPlots, Incidence, describe_unlinked};
