//! Keeps a new trial's set-up: in the tab's own storage through a reload, and in the browser's past the tab's end.

use crate::formats::saved::set_up::{self, KEY};
use crate::trial::Draft;
use leptos::prelude::window;
use web_sys::Storage;

fn of_tab() -> Option<Storage> {
    window().session_storage().ok()?
}

fn of_browser() -> Option<Storage> {
    window().local_storage().ok()?
}

fn value_in(storage: Option<Storage>) -> Option<String> {
    storage?.get_item(KEY).ok()?
}

fn remove_from(storage: Option<Storage>) {
    // Storage that cannot be written holds nothing of ours.
    let _ = storage.map(|storage| storage.remove_item(KEY));
}

/// Stores `draft`, and says whether both storages took it.
pub fn keep(draft: &Draft) -> bool {
    forget();
    let value = set_up::write(draft);
    let store = |storage: Option<Storage>| storage.is_some_and(|storage| storage.set_item(KEY, &value).is_ok());
    [of_tab(), of_browser()].map(store) == [true, true]
}

/// Drops this tab's set-up. One that another tab has left stays.
pub fn forget() {
    if value_in(of_tab()) == value_in(of_browser()) {
        discard_unfinished();
    }
    remove_from(of_tab());
}

/// The set-up that was under way before a reload, if there was one and it is sound.
pub fn restore() -> Option<Draft> {
    set_up::read(&value_in(of_tab())?)
}

/// The last set-up that any tab has left unfinished.
pub fn unfinished() -> Option<Draft> {
    set_up::read(&value_in(of_browser())?)
}

/// Drops that.
pub fn discard_unfinished() {
    remove_from(of_browser());
}
