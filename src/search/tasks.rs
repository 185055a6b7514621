//! This folder's work for the compute worker.

use crate::task::Answer;

/// Runs the request if it is one of this folder's.
pub fn dispatch(_name: &str, _request: &str) -> Answer {
    None
}
