//! Carries a fitted field from the Harvest screen to the set-up of each new trial, until the user forgets it.

use super::ui::Messenger;
use crate::formats::saved::fitted_field::{self, KEY};
use crate::harvest::FittedField;
use crate::trial::Draft;
use leptos::prelude::window;

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

/// Stores the field of the trial called `from`, and says whether the browser took it.
pub fn keep(from: &str, field: FittedField) -> bool {
    storage().is_some_and(|storage| storage.set_item(KEY, &fitted_field::write(from, field)).is_ok())
}

/// `draft` on the stored field, if there is one. The user is told.
pub fn applied(draft: Draft, messages: Messenger) -> Draft {
    let Some((from, field)) = storage().and_then(|storage| fitted_field::read(&storage.get_item(KEY).ok()??)) else {
        return draft;
    };
    let forget = || _ = storage().map(|storage| storage.remove_item(KEY));
    messages.offer(
        format!("This set-up starts from the field that was fitted to “{from}”."),
        "Not for later trials",
        forget,
    );
    draft.on(field)
}
