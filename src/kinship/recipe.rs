//! All that K is made from, with any column of the harvest read out.

use super::{Kinship, Matching, PackedKinship, Pedigree, PedigreeError, present_name};
use crate::limits::LimitError;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Why there is no K.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum KinshipError {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Pedigree(#[from] PedigreeError),
    #[error("The matrix that was saved with the trial is damaged. Load its file again.")]
    Damaged,
    #[error("The names in the {0} are not those of the entries.")]
    OtherNames(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Relatives {
    /// Each line with its family.
    Families(Vec<(String, String)>),
    /// The same, where sisters share half of their variance, and not all that K holds.
    FullSibs(Vec<(String, String)>),
    Pedigree {
        pedigree: Arc<Pedigree>,
        are_inbred: bool,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct KinshipRecipe {
    pub observed: Option<Arc<PackedKinship>>,
    pub expected: Option<Relatives>,
    /// Lines, each with the entry that it is.
    pub same: Vec<(String, String)>,
}

impl KinshipRecipe {
    /// What sentences call the observed part and the expected one.
    pub const PARTS: [&str; 2] = ["markers or matrix", "pedigree or families"];

    pub fn is_empty(&self) -> bool {
        self.observed.is_none() && self.expected.is_none()
    }

    /// The lines of each part that it has, as that calls them.
    pub fn lines(&self) -> [Option<Vec<&str>>; 2] {
        let expected = self.expected.as_ref().map(|relatives| match relatives {
            Relatives::Families(lines) | Relatives::FullSibs(lines) => {
                lines.iter().map(|line| line.0.as_str()).collect()
            }
            Relatives::Pedigree { pedigree, .. } => pedigree.names().collect(),
        });
        let observed = self
            .observed
            .as_ref()
            .map(|it| it.names.iter().map(String::as_str).collect());
        [observed, expected]
    }

    /// For data that cannot tell how sisters differ from the noise. With families alone, they would all be ranked alike.
    pub fn with_families_as_full_sibs(mut self) -> Self {
        if let Some(Relatives::Families(lines)) = &mut self.expected {
            self.expected = Some(Relatives::FullSibs(std::mem::take(lines)));
        }
        self
    }

    /// How the names in each part match the `entries`.
    pub fn matchings(&self, entries: &[&str]) -> [Option<Matching>; 2] {
        self.lines().map(|lines| {
            let present: Vec<&str> = lines?.into_iter().map(|line| present_name(line, &self.same)).collect();
            Some(Matching::of(&present, entries))
        })
    }

    /// Refuses a part that has hardly any of the `entries`.
    pub fn check_names(&self, entries: &[&str]) -> Result<(), KinshipError> {
        let mut parts = self.matchings(entries).into_iter().zip(Self::PARTS);
        let unmatched = parts.find(|(matching, _)| matching.as_ref().is_some_and(|it| it.matched < 2));
        unmatched.map_or(Ok(()), |(_, part)| Err(KinshipError::OtherNames(part.to_owned())))
    }

    /// `None` if it is empty.
    pub fn kinship(&self) -> Result<Option<Kinship>, KinshipError> {
        let observed = self
            .observed
            .as_ref()
            .map(|it| it.unpacked().ok_or(KinshipError::Damaged))
            .transpose()?;
        let expected = match &self.expected {
            Some(Relatives::Families(lines)) => Some(Kinship::of_families(lines)?),
            Some(Relatives::FullSibs(lines)) => Some(Kinship::of_families(lines)?.halved_between_lines()),
            Some(Relatives::Pedigree { pedigree, are_inbred }) => Some(pedigree.kinship(*are_inbred)?),
            None => None,
        };
        Ok(match [observed, expected].map(|part| Some(part?.renamed(&self.same))) {
            [Some(observed), Some(expected)] => Some(observed.joined_to(&expected)?),
            [observed, expected] => observed.or(expected),
        })
    }
}
