//! What is asked of the reader of a file of kinship, and what it gives.

use crate::kinship::{Expected, KinshipFile, KinshipSources, MarkerRules, PackedKinship, Pedigree};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// What a file is said to hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum KinshipForm {
    Markers(MarkerRules),
    Matrix,
    Pedigree,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum KinshipContents {
    Observed(Arc<PackedKinship>),
    Pedigree(Arc<Pedigree>),
}

/// Those with the notes on them; or why the file cannot be read.
pub type KinshipReading = Result<(KinshipContents, Vec<String>), String>;

impl KinshipContents {
    /// Puts it among the `sources`, in place of any of its kind, with its file's `name` and the `notes` on it.
    pub fn add_to(self, sources: &mut KinshipSources, name: String, notes: Vec<String>) {
        match self {
            Self::Observed(contents) => sources.observed = Some(KinshipFile { name, notes, contents }),
            Self::Pedigree(contents) => {
                sources.expected = Some(Expected::Pedigree(KinshipFile { name, notes, contents }))
            }
        }
    }
}
