//! The browser's two small, synchronous storages. Either is `None` where the browser does not let the page use it.

use crate::app::prelude::window;
use web_sys::Storage;

/// What every tab shares, and what outlasts them.
pub fn local() -> Option<Storage> {
    window().local_storage().ok()?
}

/// What lasts for as long as this tab does, through reloads.
pub fn of_tab() -> Option<Storage> {
    window().session_storage().ok()?
}

pub fn value_in(storage: Option<Storage>, key: &str) -> Option<String> {
    storage?.get_item(key).ok()?
}

/// The keys that start with `prefix`.
pub fn keys_in(storage: Option<Storage>, prefix: &str) -> Vec<String> {
    let Some(storage) = storage else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
    keys.filter(|key| key.starts_with(prefix)).collect()
}

/// Stores `value`, and says whether the browser took it.
pub fn put_in(storage: Option<Storage>, key: &str, value: &str) -> bool {
    storage.is_some_and(|storage| storage.set_item(key, value).is_ok())
}

pub fn remove_from(storage: Option<Storage>, key: &str) {
    // Storage that cannot be written holds nothing of ours.
    let _ = storage.map(|storage| storage.remove_item(key));
}
