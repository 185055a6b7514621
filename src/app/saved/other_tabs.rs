//! Tells the user when another tab changes or deletes the open trial.

use super::autosave::{Autosave, SaveStatus};
use super::browser;
use super::failure::StoreError;
use super::keeper::{Elsewhere, Keeper, Keepsake};
use crate::app::lazy;
use crate::app::prelude::*;
use crate::trial::Trial;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::sync::Arc;

thread_local! {
    /// The bookmark of the last keeper whose trial was said to have been changed elsewhere. That is said once.
    static OVERTAKEN: RefCell<String> = const { RefCell::new(String::new()) };
}

pub fn listen(autosave: Autosave) {
    browser::listen_to_other_tabs(move || {
        autosave.stored.notify();
        if autosave.keeper().is_used() {
            // If this cannot be loaded, the next write still finds any conflict.
            spawn_local(async move { _ = load_and_check(autosave).await });
        }
    });
}

/// Sees what has been done to the open trial elsewhere, and says so.
pub async fn check_stored(autosave: Autosave) {
    let keeper = autosave.keeper();
    let elsewhere = keeper.look_elsewhere().await;
    // A change that is still to be written brings a deleted trial back, or makes a copy of a changed one.
    if keeper != autosave.keeper() || keeper.is_behind() {
        return;
    }
    let (trial, messages) = (autosave.session.trial_now(), autosave.session.messages);
    let was_deleted = format!("“{}” was deleted in another tab.", trial.name());
    match elsewhere {
        Some(Elsewhere::Untouched) => {
            messages.withdraw(&was_deleted);
            autosave.report(SaveStatus::Saved);
        }
        Some(Elsewhere::Deleted) if autosave.status.get_untracked() != SaveStatus::NotKept => {
            autosave.report(SaveStatus::NotKept);
            let keep = move || spawn_local(keep_deleted(autosave, keeper.clone(), trial.clone()));
            messages.offer(was_deleted, "Keep it", keep);
        }
        Some(Elsewhere::Changed) if OVERTAKEN.replace(keeper.bookmark()) != keeper.bookmark() => {
            let text = format!(
                "“{}” was changed in another tab. A change here will be saved as a copy.",
                trial.name()
            );
            let key = keeper.key();
            let load = move || spawn_local(autosave.open_or_explain(key.clone()));
            messages.offer(text, "Load that version", load);
        }
        _ => {}
    }
}

/// Stores again the `trial` that `keeper` had, whether or not it is still the open one.
async fn keep_deleted(autosave: Autosave, keeper: Keeper, trial: Arc<Trial>) {
    if keeper == autosave.keeper() {
        autosave.take_change();
        autosave.save().await;
    } else if let Some(Elsewhere::Deleted) = keeper.look_elsewhere().await {
        if let Err(failure) = keeper.save_once(Keepsake::Trial(trial)).await {
            let why = StoreError::NotRestored(failure);
            autosave.session.messages.error(why.to_string());
        }
        autosave.stored.notify();
    }
}

lazy::tasks! {
    /// The same, loaded when another tab first changes anything.
    load_and_check(autosave: Autosave) -> () = check_stored(autosave);
}
