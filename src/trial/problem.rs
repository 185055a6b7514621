//! Why a plan cannot be carried out, and the nearest plans that can.

use super::{Doubling, Draft, Room, describe_field};
use crate::limits::LimitError;
use crate::words::counted;
use std::sync::Arc;

/// One change to a draft.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Draw this many entries for two plots.
    Twice(u32),
    /// Give this site another field.
    Room(usize, Room),
    /// Have this many sites.
    Sites(usize),
    /// Let the seed stocks limit nothing.
    IgnoreStock,
    /// Tell repeated names apart.
    RenameRepeats,
}

impl Remedy {
    /// What it does, as a button says it.
    pub fn label(self) -> String {
        match self {
            Self::Twice(0) => "Give every entry one plot".to_owned(),
            Self::Twice(count) => format!("Give two plots to {}", counted(count as usize, "entry")),
            Self::Room(_, Room::Any) => "Propose a field".to_owned(),
            Self::Room(_, Room::Field(rows, columns)) => format!("Use {}", describe_field(rows, columns)),
            Self::Room(_, Room::BlockSize(plots)) => format!("Use blocks of {}", counted(plots as usize, "plot")),
            Self::Room(_, Room::Blocks(blocks)) => format!("Use {}", counted(blocks as usize, "block")),
            Self::Sites(count) => format!("Use {}", counted(count, "site")),
            Self::IgnoreStock => "Ignore the seed stocks".to_owned(),
            Self::RenameRepeats => "Add (2), (3) and so on to the repeats".to_owned(),
        }
    }

    /// Makes the change. Sites that had the same field as the one at fault change with it.
    pub fn apply(self, draft: &mut Draft) {
        match self {
            Self::Twice(count) => draft.plan.doubling = Doubling::Drawn(count),
            Self::Room(site, room) => {
                let faulty = draft.plan.sites.get(site).map(|site| site.room);
                draft.plan.sites.iter_mut().filter(|site| Some(site.room) == faulty).for_each(|site| site.room = room);
            }
            Self::Sites(count) => draft.plan.set_site_count(count),
            Self::IgnoreStock => draft.plan.grams_per_plot = None,
            Self::RenameRepeats => Arc::make_mut(&mut draft.list).rename_repeats(),
        }
    }
}

/// What stands in the way, in the user's numbers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    /// The cause.
    pub message: String,
    /// Changes that remove it.
    pub remedies: Vec<Remedy>,
}

impl Problem {
    /// A problem with its remedies.
    pub fn new(message: String, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        Self { message, remedies: remedies.into_iter().collect() }
    }
}

impl From<LimitError> for Problem {
    fn from(error: LimitError) -> Self {
        Self::new(error.to_string(), [])
    }
}
