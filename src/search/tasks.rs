//! Searching as work for the compute worker.

use super::verdict::nothing_to_try;
use super::{Advice, Piece, Settings, Suggestion, any_design, has_moves, improve};
use crate::design::{Design, Place, Size};
use crate::evaluate::{Criterion, Evaluation, evaluate};
use crate::task::{Answer, Task, attempt};
use crate::words;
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
    /// How much can still be gained on the design that was found, as a sentence.
    pub guarantee: Option<String>,
}

impl Weighed {
    /// Whether the design that was found is better than the start by enough to show in the figures.
    pub fn is_better(&self, criterion: Criterion) -> bool {
        let figure = |it: Variances| if criterion == Criterion::Mv { it.worst } else { it.mean };
        let is_lower = |after| self.before.is_none_or(|before| words::is_visibly_lower(figure(after), figure(before)));
        self.after.is_some_and(is_lower)
    }

    /// What a quick search for a low A gains, and how much is provably left after that. `None` if no design of these
    /// plots is connected.
    pub fn audit(&self) -> Option<String> {
        let gain = self.gain()?;
        // If the design stays, its own figures say what is left.
        let left = self.guarantee.as_ref().filter(|_| self.is_better(Criterion::A));
        Some(left.map_or(gain.clone(), |left| format!("{gain} {left}")))
    }

    fn gain(&self) -> Option<String> {
        let after = self.after?.mean;
        let same = "With the same entries, replications and block sizes";
        Some(match self.before.map(|before| 1.0 - after / before.mean) {
            None => format!("{same}, a connected design has an average variance of {after:.4}."),
            Some(gain) if self.is_better(Criterion::A) => {
                format!("{same}, the average variance could be {} lower: {after:.4}.", words::percent(gain))
            }
            Some(gain) if gain > words::ATTAINED => {
                format!("{same}, a quick search finds nothing better to four decimals.")
            }
            Some(_) if has_moves(&self.design) => format!("{same}, a quick search finds nothing better."),
            Some(_) => nothing_to_try(&self.design).to_owned(),
        })
    }
}

impl Task for Weigh {
    const NAME: &'static str = "weigh search";
    type Output = Weighed;

    fn run(self) -> Weighed {
        let variances = |evaluation: &Evaluation| {
            Some(Variances { mean: evaluation.mean_variance()?, worst: evaluation.criteria.as_ref()?.mv.variance })
        };
        let design = improve(&self.0, self.1);
        let found = evaluate(&design);
        Weighed {
            before: variances(&evaluate(&self.0)),
            after: variances(&found),
            guarantee: found.efficiencies.sharp.as_ref().map(|sharp| sharp.guarantee_of_another()),
            design,
        }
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
