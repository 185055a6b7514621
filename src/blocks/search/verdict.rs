//! What a search did, in words. None of them claims work that was not done.

use super::{Effort, Search, Settings};
use crate::blocks::design::Design;
use crate::blocks::evaluate::Criterion;
use crate::words;
use std::fmt;

/// How a design came out of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Searched {
    /// The search ran to its end, so its settings find the design again.
    Finished(Settings),
    /// It was cut short. The seed would not find the design again, and is not kept.
    Stopped(Criterion, Effort),
    /// It had no move to try.
    NothingToChoose,
}

impl fmt::Display for Searched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Finished(Settings {
                criterion,
                effort,
                seed,
            }) => {
                write!(
                    f,
                    "Found by a {} search for a low {}, with randomisation number {seed}.",
                    effort.word(),
                    criterion.symbol()
                )
            }
            Self::Stopped(criterion, effort) => {
                write!(
                    f,
                    "Found by a {} search for a low {}, stopped early.",
                    effort.word(),
                    criterion.symbol()
                )
            }
            Self::NothingToChoose => f.write_str("Made without a search, as there was nothing to choose."),
        }
    }
}

/// Why a search has nothing to try in `design`, which is connected.
pub fn nothing_to_try(design: &Design) -> &'static str {
    if design.groups().concat().len() < 2 {
        "With one block there is nothing to arrange, so no search was run."
    } else if design.plots().any(|(_, plot)| plot.pinned) {
        "The pins leave no plot that is worth moving, so no search was run."
    } else {
        "Only unreplicated entries can change places here, which changes no figure, so no search was run."
    }
}

impl Search {
    /// How the search ended.
    pub fn verdict(&self, was_cut_short: bool) -> String {
        let subject = match self.settings.criterion {
            Criterion::A => "The average variance",
            Criterion::Mv => "The worst variance",
            criterion => criterion.symbol(),
        };
        let was_disconnected = self.source.design.groups().len() > 1;
        let result = match self.start().zip(self.best()) {
            None if was_cut_short => "The design is unchanged.".to_owned(),
            None if was_disconnected => "No swap of plots can link these blocks. Use Repair first.".to_owned(),
            None => nothing_to_try(&self.source.design).to_owned(),
            Some(_) if was_disconnected => "The blocks are now linked.".to_owned(),
            Some((start, best)) if best.value < start.value * (1.0 - words::ATTAINED) => {
                format!("{subject} fell by {}.", words::percent(1.0 - best.value / start.value))
            }
            Some((start, best)) if best.beats(start) => format!("{subject} is the same, and the average is lower."),
            Some(_) => "Nothing better than this design was found.".to_owned(),
        };
        if was_cut_short {
            format!("Stopped. {result}")
        } else {
            result
        }
    }

    /// How its best design was made.
    pub fn origin(&self, was_cut_short: bool) -> Searched {
        if was_cut_short {
            Searched::Stopped(self.settings.criterion, self.settings.effort)
        } else {
            self.settings.origin(&self.source.design)
        }
    }
}
