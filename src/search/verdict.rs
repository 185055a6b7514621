//! What a search did, in words. None of them claims work that was not done.

use super::{Search, Settings};
use crate::design::Design;
use crate::evaluate::Criterion;
use crate::words;

/// Why a search has nothing to try in `design`, which is connected.
pub fn nothing_to_try(design: &Design) -> &'static str {
    if design.groups().concat().len() < 2 {
        "With one block there is nothing to arrange, so no search was run."
    } else if design.plots().any(|(_, plot)| plot.pinned) {
        "The pins leave no plot that is worth moving, so no search was run."
    } else {
        "Only singles can change places here, which changes no figure, so no search was run."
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
        if was_cut_short { format!("Stopped. {result}") } else { result }
    }

    /// How its best design was made. The seed alone would not find that of a search that was cut short.
    pub fn origin(&self, was_cut_short: bool) -> String {
        let Settings { effort, criterion, .. } = self.settings;
        if was_cut_short {
            format!("{} {} search for a low {}, stopped early.", Settings::ORIGIN, effort.word(), criterion.symbol())
        } else {
            self.settings.origin(&self.source.design)
        }
    }
}
