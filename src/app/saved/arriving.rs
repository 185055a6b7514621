//! What the page opens on: the last trial and screen, or the trial in a link.

use super::autosave::Autosave;
use super::keys::{SET_UP, TRIAL};
use super::{bookmarks, browser, journal, store};
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::Session;
use crate::app::workers::{Latest, WorkerError};
use crate::formats::{link, stored};

/// Goes back to the last trial, and to the last screen unless the address names one.
pub async fn resume(session: Session) -> Result<(), WorkerError> {
    if matches!(&*session.route.read_untracked(), Route::Design(query) if !query.is_empty()) {
        return Ok(());
    }
    if let Some(sample) = bookmarks::last_sample() {
        return reopen_sample(session, sample).await;
    }
    // A first visit does without the code for the database.
    let has_been_here = !bookmarks::last_trials().is_empty() || !journal::is_empty() || browser::has_database().await;
    if has_been_here && open_last(Autosave::get()).await? && !Route::is_named() {
        let furthest = if session.trial_now().is_mapped() {
            Route::Field
        } else {
            Route::design()
        };
        session.redirect(bookmarks::last_screen().map_or(furthest, |href| Route::of(&href)));
    }
    Ok(())
}

/// Opens this tab's trial, or else the last that any tab had open, or else the latest. Says whether there is one.
async fn open_last_trial(autosave: Autosave) -> bool {
    let store::Listing { cards, failure } = store::list(TRIAL).await;
    match failure {
        Some(failure) => {
            let text = format!("Your saved trials could not be read, as {failure}.");
            autosave.session.messages.error(text);
        }
        None => drop_revisions_of_deleted_trials(&cards).await,
    }
    let noted = bookmarks::last_trials();
    let last = noted.iter().find_map(|bookmark| bookmarks::find(bookmark, &cards));
    let Some((key, _)) = last.or_else(|| cards.iter().find(|(_, card)| card.before.is_none())) else {
        return false;
    };
    autosave.open_or_explain(key.clone()).await;
    true
}

/// Not at the deletion itself, since that can be undone.
async fn drop_revisions_of_deleted_trials(trials: &[(String, stored::Card)]) {
    for (key, card) in store::list(SET_UP).await.cards {
        if let Some((revised, _)) = card.revises
            && trials.iter().all(|(trial, _)| *trial != revised)
        {
            // The next visit tries again.
            let _ = store::take(&key).await;
        }
    }
}

/// Opens the sample that this tab had before a reload.
fn open_stored_sample(session: Session, value: &str) {
    match stored::read(value) {
        Ok(trial) => session.open_sample(trial),
        Err(why) => session
            .messages
            .error(format!("The design that was open could not be opened again. {why}")),
    }
}

/// From now on, opens `Route::Open` links and notes the screen to come back to.
pub fn follow_route(session: Session) {
    let opening = Latest::new();
    Effect::new(move || match session.route.get() {
        Route::Open(packed) => opening.start(async move {
            if let Err(error) = open_link(session, packed).await {
                session.messages.worker_failed(&error);
            }
        }),
        route if !session.is_sample.get() => bookmarks::remember_screen(&route.screen().href()),
        _ => {}
    });
}

/// The link is taken out of the history, so that neither a reload nor the back button opens a second copy.
fn open_packed(session: Session, packed: &str) {
    match link::read(packed) {
        Ok(trial) => {
            let screen = if trial.has_values() {
                Route::Harvest
            } else {
                Route::Field.for_trial(&trial)
            };
            session
                .messages
                .tell(format!("Opened “{}” from a link, as your own copy.", trial.name()));
            session.open_new(trial);
            session.redirect(screen);
        }
        Err(error) => {
            session.messages.error(error.to_string());
            session.redirect(Route::design());
        }
    }
}

lazy::tasks! {
    /// Opens the trial that was last open, and says whether there is one.
    open_last(autosave: Autosave) -> bool = open_last_trial(autosave);
}

lazy::actions! {
    /// Opens the sample from before a reload.
    reopen_sample(session: Session, value: String) => open_stored_sample(session, &value);
    /// Opens a shared trial.
    open_link(session: Session, packed: String) => open_packed(session, &packed);
}
