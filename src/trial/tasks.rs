//! This folder's work for the compute worker.

use super::Figures;
use crate::design::Design;
use crate::formats::export::Export;
use crate::task::{Answer, Task, attempt};
use serde::{Deserialize, Serialize};

/// The search's seed is not the trial's: the trial's seed decides who is where, and never how good the design is.
const SEARCH_SEED: u64 = 1;

/// A dealt design, rearranged for a low average variance.
pub fn arranged(dealt: &Design) -> Design {
    crate::search::quick(dealt, SEARCH_SEED)
}

/// How such a design was made, in words. The search's own seed is left out, lest it be taken for the trial's.
pub fn origin(arranged: &Design) -> String {
    match crate::search::has_moves(arranged) {
        true => "Found by a quick search for a low average variance.".to_owned(),
        false => crate::search::UNSEARCHED.to_owned(),
    }
}

/// Rearranges a dealt design, and evaluates the result.
#[derive(Serialize, Deserialize)]
pub struct Arrange(pub Design);

impl Task for Arrange {
    const NAME: &'static str = "arrange";
    type Output = (Design, Figures);

    fn run(self) -> Self::Output {
        let design = arranged(&self.0);
        let figures = Figures::of(&design);
        (design, figures)
    }
}

/// Evaluates one site.
#[derive(Serialize, Deserialize)]
pub struct Measure(pub Design);

impl Task for Measure {
    const NAME: &'static str = "measure";
    type Output = Figures;

    fn run(self) -> Figures {
        Figures::of(&self.0)
    }
}

/// Runs the request if it is one of this folder's.
pub fn dispatch(name: &str, request: &str) -> Answer {
    attempt::<Arrange>(name, request)
        .or_else(|| attempt::<Measure>(name, request))
        .or_else(|| attempt::<Export>(name, request))
}
