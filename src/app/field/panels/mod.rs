//! The panels beside the map: its figures, and the tools that change a mapped trial.

pub mod figures;
pub mod numbering;
pub mod replacing;
pub mod tools;
pub mod under_model;
