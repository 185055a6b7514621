//! Keeps a new trial's set-up: in the tab's own storage through a reload, and in the browser's past the tab's end.

use crate::app::storage::{local, of_tab, put_in, remove_from, value_in};
use crate::formats::saved::set_up::{self, KEY};
use crate::trial::Draft;

/// Stores `draft`, and says whether both storages took it.
pub fn keep(draft: &Draft) -> bool {
    forget();
    let value = set_up::write(draft);
    [of_tab(), local()].map(|storage| put_in(storage, KEY, &value)) == [true, true]
}

/// Drops this tab's set-up. One that another tab has left stays.
pub fn forget() {
    if value_in(of_tab(), KEY) == value_in(local(), KEY) {
        discard_unfinished();
    }
    remove_from(of_tab(), KEY);
}

/// The set-up that was under way before a reload, if there was one and it is sound.
pub fn restore() -> Option<Draft> {
    set_up::read(&value_in(of_tab(), KEY)?)
}

/// The last set-up that any tab has left unfinished.
pub fn unfinished() -> Option<Draft> {
    set_up::read(&value_in(local(), KEY)?)
}

/// Drops that.
pub fn discard_unfinished() {
    remove_from(local(), KEY);
}
