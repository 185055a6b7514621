//! Keeps a new trial's set-up in the tab's own storage, so that a reload does not lose the list or the choices.

use crate::formats::saved::set_up::{self, KEY};
use crate::trial::Draft;
use leptos::prelude::window;

fn storage() -> Option<web_sys::Storage> {
    window().session_storage().ok()?
}

/// Stores `draft`, and says whether the browser took it.
pub fn keep(draft: &Draft) -> bool {
    forget();
    storage().is_some_and(|storage| storage.set_item(KEY, &set_up::write(draft)).is_ok())
}

/// Drops what is stored.
pub fn forget() {
    // Storage that cannot be written holds nothing of ours.
    let _ = storage().map(|storage| storage.remove_item(KEY));
}

/// The set-up that was under way before a reload, if there was one and it is sound.
pub fn restore() -> Option<Draft> {
    set_up::read(&storage()?.get_item(KEY).ok()??)
}
