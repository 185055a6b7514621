//! Twinplot designs partially replicated field trials and shows how close to optimal they are.
//!
//! The product is a web page and a command line. The crate's modules are private, so that only the command line,
//! the page's links and the saved files are interfaces that later releases must keep.

// Each program uses a part of the core. Dead code is reported by the build that has all of them.
#![cfg_attr(not(all(feature = "page", feature = "cli")), allow(dead_code, unused_imports))]

mod blocks;
mod field;
mod formats;
mod harvest;
mod jobs;
mod kinship;
mod limits;
mod numeric;
mod selection;
mod sites;
mod teach;
mod trial;
mod words;

#[cfg(feature = "page")]
mod app;
#[cfg(any(feature = "page", feature = "cli", test))]
mod chart;
#[cfg(feature = "cli")]
mod cli;

/// Where this package's own programs start. Not for other crates: it changes without notice.
#[doc(hidden)]
pub mod programs {
    #[cfg(feature = "page")]
    pub use crate::app::start as page;
    #[cfg(feature = "cli")]
    pub use crate::cli::run as command_line;
    pub use crate::jobs::answer as job;
    #[cfg(all(feature = "worker", feature = "files"))]
    pub use crate::jobs::files::serve as files_worker;
    #[cfg(feature = "worker")]
    pub use crate::jobs::worker::{serve_compute as compute_worker, serve_engines as engines_worker};
}
