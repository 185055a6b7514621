//! The upgrade from version 1, which said how a design was made only in a sentence.
//!
//! The sentences here are those that version 1 wrote. They stay as they are, whatever Twinplot says today.

use crate::blocks::evaluate::Criterion;
use crate::blocks::search::{Effort, Searched, Settings};
use crate::trial::Origin;

/// What a sentence of version 1 says, if Twinplot wrote it.
pub fn origin(sentence: &str) -> Option<Origin> {
    Some(match sentence {
        "Found by a quick search for a low average variance." => Origin::SetUp,
        "Made without a search, as there was nothing to choose." => Searched::NothingToChoose.into(),
        "Typed in by hand." => Origin::Typed,
        "Loaded from a file." => Origin::Loaded,
        "From a lesson." => Origin::Lesson,
        _ => search(sentence)?.into(),
    })
}

fn search(sentence: &str) -> Option<Searched> {
    let (effort, rest) = sentence.strip_prefix("Found by a ")?.split_once(" search for a low ")?;
    let (criterion, end) = rest.strip_suffix('.')?.split_once(", ")?;
    let effort = match effort {
        "quick" => Effort::Quick,
        "standard" => Effort::Standard,
        "thorough" => Effort::Thorough,
        _ => return None,
    };
    let criterion = match criterion {
        "A" => Criterion::A,
        "MV" => Criterion::Mv,
        "A₁" => Criterion::A1,
        "A₂" => Criterion::A2,
        _ => return None,
    };
    if end == "stopped early" {
        return Some(Searched::Stopped(criterion, effort));
    }
    let seed = end.strip_prefix("with seed ")?.parse().ok()?;
    Some(Searched::Finished(Settings {
        criterion,
        effort,
        seed,
    }))
}
