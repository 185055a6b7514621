//! The files that users bring and take away, one format a file.

pub mod braces;
pub mod choices;
pub mod delimited;
pub mod export;
pub mod findings;
pub mod kinship_file;
pub mod layout;
pub mod link;
#[cfg(feature = "files")]
mod read;
pub mod reading;
pub mod saved;
#[cfg(feature = "files")]
pub mod script;
pub mod site_list;
pub mod stored;
pub mod wording;
pub mod workbook;

pub use choices::Choices;
#[cfg(all(feature = "files", feature = "worker"))]
pub use read::{Wanted, read};
#[cfg(feature = "files")]
pub use read::{read_ground, read_harvest, read_kinship, read_sites};
