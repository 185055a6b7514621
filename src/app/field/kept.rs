//! Keeps a new trial's set-up in the tab's own storage, so that a reload does not lose the list or the choices.

use crate::trial::Draft;
use leptos::prelude::window;

/// The last part is the version of the value, a `Draft` as JSON.
const KEY: &str = "twinplot/set-up/1";

fn storage() -> Option<web_sys::Storage> {
    window().session_storage().ok()?
}

/// Stores `draft`, and says whether the browser took it.
pub fn keep(draft: &Draft) -> bool {
    forget();
    storage().zip(serde_json::to_string(draft).ok()).is_some_and(|(storage, text)| storage.set_item(KEY, &text).is_ok())
}

/// Drops what is stored.
pub fn forget() {
    // Storage that cannot be written holds nothing of ours.
    let _ = storage().map(|storage| storage.remove_item(KEY));
}

/// The set-up that was under way before a reload, if there was one and it is sound.
pub fn restore() -> Option<Draft> {
    let draft: Draft = serde_json::from_str(&storage()?.get_item(KEY).ok()??).ok()?;
    draft.list.check().and(draft.plan.check()).ok().map(|()| draft)
}
