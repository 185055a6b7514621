//! Work that waits in local storage to be moved into the database.
//!
//! A page that is going away cannot wait for the database, so it leaves its last changes here. Releases 1 and 2 kept
//! their trials here, and a tab of theirs may still be doing so.

use super::keys::TRIAL;
use crate::app::storage::{keys_in, local, put_in, remove_from, value_in};
use crate::formats::stored::{self, StoredWork};

/// Then comes the key of the copy that the work would be in a conflict, which names both its key and its writer.
const JOURNAL: &str = "twinplot/journal/";

/// One value that waits.
pub struct Waiting {
    /// Its key in local storage.
    place: String,
    value: String,
}

impl Waiting {
    /// The key under which it is listed for as long as it cannot be moved.
    pub fn listed_key(&self) -> &str {
        self.place.strip_prefix(JOURNAL).unwrap_or(&self.place)
    }

    /// The key that it is meant for.
    pub fn key(&self) -> &str {
        self.place
            .strip_prefix(JOURNAL)
            .map_or(&self.place, stored::original_key)
    }

    pub fn work(&self) -> StoredWork {
        StoredWork::of_value(&self.value)
    }

    /// Removes it, unless a tab has written another value in its place.
    pub fn remove(&self) {
        if value_in(local(), &self.place).as_ref() == Some(&self.value) {
            remove_from(local(), &self.place);
        }
    }
}

fn places() -> Vec<String> {
    [keys_in(local(), TRIAL), keys_in(local(), JOURNAL)].concat()
}

/// Whether nothing waits.
pub fn is_empty() -> bool {
    places().is_empty()
}

/// All that waits.
pub fn waiting() -> Vec<Waiting> {
    let read = |place: String| value_in(local(), &place).map(|value| Waiting { place, value });
    places().into_iter().filter_map(read).collect()
}

fn place(key: &str, writer: &str) -> String {
    format!("{JOURNAL}{}", stored::copy_key(key, writer))
}

/// Leaves a `value` for `key`, in place of that `writer`'s last. Says whether there was room.
pub fn put(key: &str, writer: &str, value: &str) -> bool {
    put_in(local(), &place(key, writer), value)
}

/// Takes back what `writer` has left for `key`.
pub fn withdraw(key: &str, writer: &str) {
    remove_from(local(), &place(key, writer));
}
