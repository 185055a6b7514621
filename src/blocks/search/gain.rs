//! What a search gains on a design, for the audit and for the choice between A and MV.

use super::verdict::nothing_to_try;
use super::{Settings, has_moves, improve};
use crate::blocks::design::Design;
use crate::blocks::evaluate::{Criterion, Evaluation, evaluate};
use crate::words;
use serde::{Deserialize, Serialize};

/// A design's average and largest variance.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Variances {
    /// The average.
    pub mean: f64,
    /// The largest.
    pub worst: f64,
}

impl Variances {
    fn of(evaluation: &Evaluation) -> Option<Self> {
        Some(Self {
            mean: evaluation.mean_variance()?,
            worst: evaluation.criteria.as_ref()?.mv.variance,
        })
    }

    /// What taking a design with the `other` variances would trade, as a sentence.
    pub fn describe_tradeoff(self, other: Self) -> String {
        let change = |new: f64, old: f64| {
            let way = if new > old { "higher" } else { "lower" };
            format!("{} {way}", words::percent((new / old - 1.0).abs()))
        };
        let worst = change(other.worst, self.worst);
        let mean = change(other.mean, self.mean);
        format!("Another design has a worst variance {worst} and an average {mean}.")
    }
}

/// A search's result beside its start. A disconnected design has no variances.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gain {
    /// The design that was found.
    pub design: Design,
    /// The variances of the start.
    pub before: Option<Variances>,
    /// Those of the design that was found.
    pub after: Option<Variances>,
    /// How much can still be gained on the design that was found, as a sentence.
    pub guarantee: Option<String>,
}

impl Gain {
    /// Searches from `start` on this thread, and measures both designs.
    pub fn of(start: &Design, settings: Settings) -> Self {
        let design = improve(start, settings);
        let found = evaluate(&design);
        Self {
            before: Variances::of(&evaluate(start)),
            after: Variances::of(&found),
            guarantee: found
                .efficiencies
                .sharp
                .as_ref()
                .map(|sharp| sharp.guarantee_of_another()),
            design,
        }
    }

    /// Whether the design that was found is better than the start by enough to show in the figures.
    pub fn is_better(&self, criterion: Criterion) -> bool {
        let figure = |it: Variances| if criterion == Criterion::Mv { it.worst } else { it.mean };
        let is_lower = |after| {
            self.before
                .is_none_or(|before| words::is_visibly_lower(figure(after), figure(before)))
        };
        self.after.is_some_and(is_lower)
    }

    /// What a quick search for a low A gains, and how much is provably left after that. `None` if no design of these
    /// plots is connected.
    pub fn audit(&self) -> Option<String> {
        let gain = self.describe()?;
        // If the design stays, its own figures say what is left.
        let left = self.guarantee.as_ref().filter(|_| self.is_better(Criterion::A));
        Some(left.map_or(gain.clone(), |left| format!("{gain} {left}")))
    }

    fn describe(&self) -> Option<String> {
        let after = self.after?.mean;
        let same = "With the same entries, replications and block sizes";
        Some(match self.before.map(|before| 1.0 - after / before.mean) {
            None => format!("{same}, a connected design has an average variance of {after:.4}."),
            Some(gain) if self.is_better(Criterion::A) => {
                format!(
                    "{same}, the average variance could be {} lower: {after:.4}.",
                    words::percent(gain)
                )
            }
            Some(gain) if gain > words::ATTAINED => {
                format!("{same}, a quick search finds nothing better to four decimals.")
            }
            Some(_) if has_moves(&self.design) => format!("{same}, a quick search finds nothing better."),
            Some(_) => nothing_to_try(&self.design).to_owned(),
        })
    }
}
