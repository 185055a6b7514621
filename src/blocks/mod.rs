//! The paper's world: entries in blocks, with no positions, sites or files.
//!
//! Entries and blocks are plain numbers here, as they are the rows and columns of matrices.

pub mod construct;
pub mod design;
pub mod evaluate;
pub mod search;
