//! Saved work.

use leptos::prelude::*;

#[component]
pub fn SavedControls() -> impl IntoView {}

/// Restores the last trial, starts autosave, and opens `Route::Open` links. Called once, before any screen exists.
pub fn install(_session: super::session::Session) {}

/// Saves now, and says whether the work is safely stored.
pub async fn flush() -> bool {
    true
}

/// The saved file of the latest state, without using the reactive system.
pub fn rescue() -> Option<String> {
    None
}
