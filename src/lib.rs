//! Twinplot designs partially replicated field trials and shows how close to optimal they are.
//!
//! The product is a web page and a command line. The crate's modules are private, so that only the command line,
//! the page's links and the saved files are interfaces that later releases must keep.

// Each program uses a part of the core. Dead code is reported by the build that has all of them.
#![cfg_attr(not(all(feature = "page", feature = "cli")), allow(dead_code, unused_imports))]

mod construct;
mod design;
mod evaluate;
mod formats;
mod limits;
mod random;
mod search;
mod task;
mod trial;
mod words;
