//! A set-up in progress, as a file, which the browser also keeps, and as a worker is sent it.

use super::choices::{ListRecord, PlanRecord};
use super::field::PlotSizeRecord;
use super::kinship::KinshipRecord;
use super::selection::SelectionRecord;
use super::values::TraitRecord;
use super::{SET_UP_FORMAT, SavedError, VERSION, unreadable, version_of};
use crate::trial::{Draft, Inheritance};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::sync::Arc;

/// Where releases 1 and 2 stored a set-up, as its bare record.
pub const KEY: &str = "twinplot/set-up/1";

#[derive(Serialize, Deserialize)]
struct SetUpFile {
    format: String,
    version: u64,
    set_up: Draft,
}

#[derive(Serialize, Deserialize)]
struct DraftRecord {
    name: String,
    list: ListRecord,
    plan: PlanRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    inherits: Option<InheritanceRecord>,
}

#[derive(Serialize, Deserialize)]
struct InheritanceRecord {
    from: String,
    fitted_field: bool,
    kinship: KinshipRecord,
    traits: Vec<TraitRecord>,
    selection: SelectionRecord,
    plot_size: Option<PlotSizeRecord>,
    year: Option<u32>,
    locations: Vec<(String, String)>,
}

impl From<Inheritance> for InheritanceRecord {
    fn from(it: Inheritance) -> Self {
        Self {
            from: it.from,
            fitted_field: it.has_field,
            kinship: it.kinship.into(),
            traits: it.traits.iter().map(Into::into).collect(),
            selection: it.selection.into(),
            plot_size: it.plot_size.map(Into::into),
            year: it.year,
            locations: it.locations,
        }
    }
}

impl From<InheritanceRecord> for Inheritance {
    fn from(it: InheritanceRecord) -> Self {
        Self {
            from: it.from,
            has_field: it.fitted_field,
            kinship: it.kinship.into(),
            traits: it.traits.into_iter().map(Into::into).collect(),
            selection: it.selection.into(),
            plot_size: it.plot_size.map(Into::into),
            year: it.year,
            locations: it.locations,
        }
    }
}

impl Serialize for Draft {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            name,
            list,
            plan,
            inheritance,
            ..
        } = self;
        DraftRecord {
            name: name.clone(),
            list: (&**list).into(),
            plan: plan.into(),
            inherits: inheritance.as_deref().cloned().map(Into::into),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Draft {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let DraftRecord {
            name,
            list,
            plan,
            inherits,
        } = DraftRecord::deserialize(deserializer)?;
        let draft = Self {
            name,
            list: Arc::new(list.into()),
            plan: plan.into(),
            standing: None,
            inheritance: inherits.map(|record| Arc::new(record.into())),
        };
        draft.list.check().map_err(D::Error::custom)?;
        draft.plan.check().map_err(D::Error::custom)?;
        Ok(draft)
    }
}

/// The set-up as a file.
pub fn write(draft: &Draft) -> String {
    let file = SetUpFile {
        format: SET_UP_FORMAT.to_owned(),
        version: VERSION,
        set_up: draft.clone(),
    };
    serde_json::to_string(&file).expect("a draft has only text keys")
}

/// The set-up in a file, checked.
pub fn read(text: &str) -> Result<Draft, SavedError> {
    let text = text.trim_start_matches('\u{feff}');
    version_of(text, SET_UP_FORMAT)?;
    let file: SetUpFile = serde_json::from_str(text).map_err(unreadable)?;
    Ok(file.set_up)
}

/// The set-up in a value under [`KEY`], if it is sound.
pub fn read_bare(value: &str) -> Option<Draft> {
    serde_json::from_str(value).ok()
}
