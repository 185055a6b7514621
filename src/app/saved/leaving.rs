//! Sees that no change is lost when the page is hidden, closed or reloaded.

use super::autosave::Autosave;
use super::keeper::{self, Keeper};
use crate::app::prelude::*;
use leptos::task::spawn_local;

pub fn listen(autosave: Autosave) {
    // A phone may end a hidden page without any further event, and iOS has no `beforeunload`.
    for leaving in ["visibilitychange", "pagehide", "beforeunload"] {
        let _ = window_event_listener_untyped(leaving, move |event| {
            autosave.follow();
            let is_at_risk = |keeper: &&Keeper| {
                let is_safe = keeper.write_to_journal() && keeper.failure().is_none();
                !is_safe && !keeper.is_downloaded()
            };
            if keeper::behind().iter().filter(is_at_risk).count() > 0 {
                event.prevent_default();
            }
            spawn_local(async { _ = flush().await });
        });
    }
}

/// Stores every change now, and says whether all of the work is safe: stored, downloaded, or not worth keeping.
pub async fn flush() -> bool {
    let autosave = Autosave::get();
    autosave.save().await;
    let mut is_safe = true;
    for keeper in keeper::behind() {
        let failure = match keeper == autosave.keeper() {
            true => keeper.failure(),
            false => keeper.save().await.err(),
        };
        is_safe &= failure.is_none() || keeper.is_downloaded();
    }
    is_safe
}
