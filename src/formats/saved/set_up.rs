//! A set-up in progress, as a tab keeps it through a reload.

use super::choices::{ListRecord, PlanRecord};
use crate::trial::Draft;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Where it is stored. The last part is the version of the value.
pub const KEY: &str = "twinplot/set-up/1";

#[derive(Serialize, Deserialize)]
struct DraftRecord {
    name: String,
    list: ListRecord,
    plan: PlanRecord,
}

/// The value to store.
pub fn write(Draft { name, list, plan }: &Draft) -> String {
    let record = DraftRecord {
        name: name.clone(),
        list: (&**list).into(),
        plan: plan.into(),
    };
    serde_json::to_string(&record).expect("a draft has only text keys")
}

/// The set-up in a stored value, if it is sound.
pub fn read(value: &str) -> Option<Draft> {
    let DraftRecord { name, list, plan } = serde_json::from_str(value).ok()?;
    let draft = Draft {
        name,
        list: Arc::new(list.into()),
        plan: plan.into(),
    };
    (draft.list.check().is_ok() && draft.plan.check().is_ok()).then_some(draft)
}
