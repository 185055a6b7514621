//! Searching as work for the compute worker.

use super::{Advice, Piece, Settings, Suggestion, any_design, improve};
use crate::design::{Design, Place, Size};
use crate::evaluate::evaluate;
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

/// Improves a design in one go, and measures it before and after.
#[derive(Serialize, Deserialize)]
pub struct Weigh(pub Design, pub Settings);

/// A design's average and largest variance.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Variances {
    /// The average.
    pub mean: f64,
    /// The largest.
    pub worst: f64,
}

/// The answer to [`Weigh`]. A disconnected design has no variances.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weighed {
    /// The design that was found.
    pub design: Design,
    /// The variances of the start.
    pub before: Option<Variances>,
    /// Those of the design that was found.
    pub after: Option<Variances>,
}

impl Task for Weigh {
    const NAME: &'static str = "weigh search";
    type Output = Weighed;

    fn run(self) -> Weighed {
        let variances = |design: &Design| {
            let evaluation = evaluate(design);
            Some(Variances { mean: evaluation.mean_variance()?, worst: evaluation.criteria?.mv.variance })
        };
        let design = improve(&self.0, self.1);
        Weighed { before: variances(&self.0), after: variances(&design), design }
    }
}

/// Scores the swaps of one plot.
#[derive(Serialize, Deserialize)]
pub struct Advise(pub Design, pub Place);

impl Task for Advise {
    const NAME: &'static str = "score swaps";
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
        .or_else(|| attempt::<Weigh>(name, request))
        .or_else(|| attempt::<Advise>(name, request))
        .or_else(|| attempt::<Suggest>(name, request))
}
