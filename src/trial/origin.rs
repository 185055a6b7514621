//! How a site's design was made. The sentence that users read is derived from it.

use crate::blocks::search::Searched;
use std::fmt;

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
    Constructed(String),
    /// Blocks that the user typed.
    Typed,
    /// A layout file.
    Loaded,
    /// A lesson.
    Lesson,
    /// A saved file that says only this.
    Described(String),
}

impl Origin {
    /// Whether a search of ours has had its go at the design, so that an audit would find little.
    pub fn is_searched(&self) -> bool {
        matches!(
            self,
            Self::SetUp | Self::Searched(Searched::Finished(_) | Searched::Stopped(..))
        )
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
            Self::Searched(searched) => return searched.fmt(f),
            Self::SetUp => "Found by a quick search for a low average variance.",
            Self::Constructed(words) | Self::Described(words) => words,
            Self::Typed => "Typed in by hand.",
            Self::Loaded => "Loaded from a file.",
            Self::Lesson => "From a lesson.",
        })
    }
}
