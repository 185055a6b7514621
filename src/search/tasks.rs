//! Searching as work for the compute worker.

use super::{Advice, Piece, Settings, Suggestion, any_design, improve};
use crate::design::{Design, Place, Size};
use crate::task::{Answer, Task, attempt};
use serde::{Deserialize, Serialize};

/// Finds a design of a size, in one go.
#[derive(Serialize, Deserialize)]
pub struct Build(pub Size, pub Settings);

impl Task for Build {
    const NAME: &'static str = "build";
    type Output = Result<Design, String>;

    fn run(self) -> Self::Output {
        any_design(&self.0).map(|design| improve(&design, self.1)).map_err(|error| error.to_string())
    }
}

/// Improves a design, in one go.
#[derive(Serialize, Deserialize)]
pub struct Improve(pub Design, pub Settings);

impl Task for Improve {
    const NAME: &'static str = "improve";
    type Output = Design;

    fn run(self) -> Design {
        improve(&self.0, self.1)
    }
}

/// Scores the swaps of one plot.
#[derive(Serialize, Deserialize)]
pub struct Advise(pub Design, pub Place);

impl Task for Advise {
    const NAME: &'static str = "advise";
    type Output = Advice;

    fn run(self) -> Advice {
        Advice::of(&self.0, self.1)
    }
}

/// Finds the best single swap.
#[derive(Serialize, Deserialize)]
pub struct Suggest(pub Design);

impl Task for Suggest {
    const NAME: &'static str = "suggest";
    type Output = Option<Suggestion>;

    fn run(self) -> Self::Output {
        Suggestion::best(&self.0)
    }
}

/// Runs the request if it is one of this folder's.
pub fn dispatch(name: &str, request: &str) -> Answer {
    attempt::<Piece>(name, request)
        .or_else(|| attempt::<Build>(name, request))
        .or_else(|| attempt::<Improve>(name, request))
        .or_else(|| attempt::<Advise>(name, request))
        .or_else(|| attempt::<Suggest>(name, request))
}
