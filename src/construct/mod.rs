//! The paper's constructions, one family a file.

pub mod tasks;
