//! How a site's design was made. The sentence that users read is derived from it.

use crate::blocks::search::{Searched, Settings};
use std::fmt;

// Saved files have these two in their sentences, so they stay as they are.
const EDITED: &str = "Edited.";
const BEFORE: &str = " Before that: ";

/// Where a design came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// Nothing is known.
    #[default]
    Unknown,
    /// A search that the user ran, or that a size started.
    Searched(Searched),
    /// The quick search of a trial's set-up. Its seed is fixed, and not shown, lest it be taken for the trial's.
    SetUp,
    /// One of the paper's constructions, with its account of itself.
    /// They start with its name, if it has one.
    Constructed(String),
    /// Blocks that the user typed.
    Typed,
    /// A layout file.
    Loaded,
    /// A lesson.
    Lesson,
    /// The layout that an older saved file kept with its harvest, where the trial's own had changed since.
    AsHarvested,
    /// A saved file that says only this.
    Described(String),
    /// One of the others, with its blocks changed since.
    Edited(Box<Origin>),
}

impl Origin {
    /// The same design, after a change to its blocks.
    pub fn edited(&self) -> Self {
        Self::Edited(Box::new(self.before_edits().clone()))
    }

    /// Whether its blocks were changed since it was made.
    pub fn is_edited(&self) -> bool {
        matches!(self, Self::Edited(_))
    }

    /// Where it came from in the first place.
    pub fn before_edits(&self) -> &Self {
        match self {
            Self::Edited(start) => start,
            start => start,
        }
    }

    /// Whether it may have been made by another tool, and so is worth an audit.
    pub fn is_from_outside(&self) -> bool {
        matches!(
            self.before_edits(),
            Self::Unknown | Self::Typed | Self::Loaded | Self::AsHarvested | Self::Described(_)
        )
    }

    /// Where it came from in the first place, short enough for a chart's legend.
    pub fn in_brief(&self) -> String {
        match self.before_edits() {
            Self::Searched(Searched::Finished(Settings { criterion, effort, .. }))
            | Self::Searched(Searched::Stopped(criterion, effort)) => {
                format!("{} search for {}", effort.word(), criterion.symbol())
            }
            Self::SetUp => "quick search for A".to_owned(),
            Self::Constructed(words) => {
                let name = words.split(". ").next().and_then(|first| first.split(": ").next());
                name.filter(|name| name.len() < words.len())
                    .unwrap_or("constructed")
                    .to_owned()
            }
            Self::Typed => "typed in".to_owned(),
            Self::Loaded => "from a file".to_owned(),
            Self::Lesson => "from a lesson".to_owned(),
            _ => "as given".to_owned(),
        }
    }

    /// The sentence from before the edits, out of that of an edited design.
    pub fn sentence_before_edits(sentence: &str) -> &str {
        sentence
            .strip_prefix(EDITED)
            .map_or(sentence, |rest| rest.trim_start_matches(BEFORE))
    }
}

impl From<Searched> for Origin {
    fn from(searched: Searched) -> Self {
        Self::Searched(searched)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unknown => "",
            Self::Edited(start) if **start == Self::Unknown => EDITED,
            Self::Edited(start) => return write!(f, "{EDITED}{BEFORE}{start}"),
            Self::Searched(searched) => return searched.fmt(f),
            Self::SetUp => "Found by a quick search for a low average variance.",
            Self::Constructed(words) | Self::Described(words) => words,
            Self::Typed => "Typed in by hand.",
            Self::Loaded => "Loaded from a file.",
            Self::Lesson => "From a lesson.",
            Self::AsHarvested => "The layout as it was when its harvest was loaded.",
        })
    }
}
