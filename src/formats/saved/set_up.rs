//! A set-up in progress, as the browser keeps it and as a worker is sent it.

use super::choices::{ListRecord, PlanRecord};
use crate::trial::Draft;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::sync::Arc;

/// Where it is stored. The last part is the version of the value.
pub const KEY: &str = "twinplot/set-up/1";

#[derive(Serialize, Deserialize)]
struct DraftRecord {
    name: String,
    list: ListRecord,
    plan: PlanRecord,
}

impl Serialize for Draft {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { name, list, plan, .. } = self;
        DraftRecord {
            name: name.clone(),
            list: (&**list).into(),
            plan: plan.into(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Draft {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let DraftRecord { name, list, plan } = DraftRecord::deserialize(deserializer)?;
        let draft = Self {
            name,
            list: Arc::new(list.into()),
            plan: plan.into(),
            standing: None,
        };
        draft.list.check().map_err(D::Error::custom)?;
        draft.plan.check().map_err(D::Error::custom)?;
        Ok(draft)
    }
}

/// The value to store.
pub fn write(draft: &Draft) -> String {
    serde_json::to_string(draft).expect("a draft has only text keys")
}

/// The set-up in a stored value, if it is sound.
pub fn read(value: &str) -> Option<Draft> {
    serde_json::from_str(value).ok()
}
