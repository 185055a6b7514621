//! Improving designs.

pub mod tasks;
