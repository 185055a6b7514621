//! Saved work: autosave, the list of trials, the saved file and the share link.
//!
//! A `keeper` takes each trial or set-up into the `store`, which is the `database` and the `journal` together.

mod arriving;
mod autosave;
mod bookmarks;
mod browser;
mod controls;
mod database;
mod earlier;
mod failure;
mod files;
mod journal;
mod keeper;
mod keys;
mod leaving;
mod other_tabs;
pub mod other_trials;
mod reminder;
pub mod set_ups;
mod share;
mod store;
mod trials;
mod writer;

pub use arriving::{follow_route, resume};
pub use autosave::{Autosave, rescue};
pub use controls::{SavedControls, save_as_set_up};
pub use earlier::keep_earlier;
pub use failure::StoreError;
pub use files::download_stored;
pub use keeper::Keeper;
pub use leaving::flush;
pub use reminder::{remind_to_keep_file, withdraw_reminder};

use super::session::Session;

/// Starts autosave. Called once, before any screen exists.
pub fn install(session: Session) {
    let autosave = Autosave::start(session);
    writer::load_at_first_touch();
    leaving::listen(autosave);
    other_tabs::listen(autosave);
}
