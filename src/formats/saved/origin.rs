//! The record of how a design was made. A site's `origin` key has the sentence, for people; its `made` key has this.

use super::mirror::mirror;
use crate::blocks::evaluate::Criterion;
use crate::blocks::search::{Effort, Searched, Settings};
use crate::trial::Origin;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OriginRecord {
    /// A search that was stopped has no seed.
    Search {
        criterion: CriterionRecord,
        effort: EffortRecord,
        #[serde(skip_serializing_if = "Option::is_none")]
        seed: Option<u64>,
    },
    NothingToChoose,
    SetUp,
    /// The sentence says which.
    Construction,
    Typed,
    Loaded,
    Lesson,
    AsHarvested,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CriterionRecord {
    A,
    Mv,
    A1,
    A2,
}
mirror!(enum CriterionRecord, Criterion: A, Mv, A1, A2);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EffortRecord {
    Quick,
    Standard,
    Thorough,
}
mirror!(enum EffortRecord, Effort: Quick, Standard, Thorough);

impl OriginRecord {
    /// `None` if the sentence is all that is known.
    pub fn of(origin: &Origin) -> Option<Self> {
        Some(match *origin {
            Origin::Unknown | Origin::Described(_) => return None,
            Origin::Edited(ref start) => return Self::of(start),
            Origin::Searched(Searched::Finished(Settings {
                criterion,
                effort,
                seed,
            })) => Self::Search {
                criterion: criterion.into(),
                effort: effort.into(),
                seed: Some(seed),
            },
            Origin::Searched(Searched::Stopped(criterion, effort)) => Self::Search {
                criterion: criterion.into(),
                effort: effort.into(),
                seed: None,
            },
            Origin::Searched(Searched::NothingToChoose) => Self::NothingToChoose,
            Origin::SetUp => Self::SetUp,
            Origin::Constructed(_) => Self::Construction,
            Origin::Typed => Self::Typed,
            Origin::Loaded => Self::Loaded,
            Origin::Lesson => Self::Lesson,
            Origin::AsHarvested => Self::AsHarvested,
        })
    }

    /// The origin that a site's three keys give.
    pub fn origin(made: Option<Self>, sentence: String, is_edited: bool) -> Origin {
        if is_edited {
            return Self::origin(made, Origin::sentence_before_edits(&sentence).to_owned(), false).edited();
        }
        match made {
            None if sentence.is_empty() => Origin::Unknown,
            None => Origin::Described(sentence),
            Some(Self::Search {
                criterion,
                effort,
                seed: Some(seed),
            }) => Searched::Finished(Settings {
                criterion: criterion.into(),
                effort: effort.into(),
                seed,
            })
            .into(),
            Some(Self::Search {
                criterion,
                effort,
                seed: None,
            }) => Searched::Stopped(criterion.into(), effort.into()).into(),
            Some(Self::NothingToChoose) => Searched::NothingToChoose.into(),
            Some(Self::AsHarvested) => Origin::AsHarvested,
            Some(Self::SetUp) => Origin::SetUp,
            Some(Self::Construction) => Origin::Constructed(sentence),
            Some(Self::Typed) => Origin::Typed,
            Some(Self::Loaded) => Origin::Loaded,
            Some(Self::Lesson) => Origin::Lesson,
        }
    }
}
