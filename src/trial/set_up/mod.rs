//! From an entry list and the user's choices to sites.
//!
//! A list and a `Plan` make a `Draft`. Its `ResolvedPlan` settles who is planted where and in what blocks; each site is
//! then allocated, searched, laid out and randomised. A draft that revises a trial starts from that trial's sites.

pub mod advancing;
pub mod block_layout;
pub mod building;
pub mod comparison;
pub mod everywhere;
pub mod initial_allocation;
pub mod plan;
pub mod plan_error;
pub mod resolved_plan;
pub mod resolved_site;
pub mod revision;
pub mod roster;
pub mod rotation;
pub mod sharing;

#[cfg(test)]
mod tests;
