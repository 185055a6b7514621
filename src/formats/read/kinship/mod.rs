//! Files that say how lines are related: markers, a pedigree, or the matrix itself.

mod calls;
mod header;
mod markers;
mod matrix;
mod pedigree;
mod records;

#[cfg(test)]
mod tests;

pub use markers::read_markers;
pub use matrix::read_matrix;
pub use pedigree::read_pedigree;
