//! Saved work: autosave, the list of trials, the saved file and the share link.

mod autosave;
mod share;
mod store;
mod trials;

pub use autosave::Autosave;
pub use share::Share;
pub use trials::Trials;

use super::lazy;
use super::route::Route;
use super::session::Session;
use super::ui::{Dialog, Icon, download, file_stem, icons};
use super::workers::{Latest, WorkerError};
use crate::app::prelude::*;
use crate::formats::{link, saved, stored};
use crate::trial::{Replaced, SiteIndex, Trial};
use autosave::Status;
use leptos::ev;
use std::cell::Cell;
use std::sync::Arc;

const LIST_ICON: &str = "M7.5 5.5h9m-9 4.5h9m-9 4.5h9M3.5 5.5H4M3.5 10H4m-.5 4.5H4";
const WARNING_ICON: &str = "M10 3 2.5 16.5h15zm0 5v4m0 2.2v.1";
const SHARE_ICON: &str = "M8.5 11.5l3-3M9 6l1.5-1.5a3.5 3.5 0 0 1 5 5L14 11m-3 3-1.5 1.5a3.5 3.5 0 0 1-5-5L6 9";

thread_local! {
    /// The autosave, and whether the list of trials is open.
    static INSTALLED: Cell<Option<(Autosave, RwSignal<bool>)>> = const { Cell::new(None) };
    /// The open trial, where a panic cannot leave it locked or borrowed.
    static LATEST: Cell<Option<Arc<Trial>>> = const { Cell::new(None) };
}

fn installed() -> (Autosave, RwSignal<bool>) {
    INSTALLED.get().expect("`install` is called before any screen exists")
}

/// Starts autosave. Called once, before any screen exists.
pub fn install(session: Session) {
    INSTALLED.set(Some((Autosave::start(session), RwSignal::new(false))));
}

/// Goes back to the last trial, and to the last screen unless the address names one.
pub async fn resume(session: Session) -> Result<(), WorkerError> {
    let link_builds_design = matches!(&*session.route.read_untracked(), Route::Design(query) if !query.is_empty());
    if !link_builds_design && let Some(sample) = store::last_sample() {
        lazy::reopen_sample(session, sample).await?;
    } else if !link_builds_design && let Some(key) = store::last() {
        lazy::open_stored(installed().0, key).await?;
        if !Route::is_named() {
            let furthest = if session.trial_now().is_mapped() {
                Route::Field
            } else {
                Route::design()
            };
            session.redirect(store::last_screen().map_or(furthest, |href| Route::of(&href)));
        }
    }
    LATEST.set(Some(session.trial_now()));
    Ok(())
}

/// Opens the sample that this tab had before a reload.
pub fn reopen_sample(session: Session, value: &str) {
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
            if let Err(error) = lazy::open_link(session, packed).await {
                session.messages.worker_failed(&error);
            }
        }),
        route if !session.is_sample.get() => store::remember_screen(&route.screen().href()),
        _ => {}
    });
}

/// The link is taken out of the history, so that neither a reload nor the back button opens a second copy.
pub fn open_link(session: Session, packed: &str) {
    match link::read(packed) {
        Ok(trial) => {
            let has_field = trial[SiteIndex::FIRST].field().is_some();
            session
                .messages
                .tell(format!("Opened “{}” from a link, as your own copy.", trial.name));
            session.open_new(trial);
            session.redirect(if has_field { Route::Field } else { Route::design() });
        }
        Err(error) => {
            session.messages.error(error.to_string());
            session.redirect(Route::design());
        }
    }
}

/// Saves now, and says whether the work is safely stored.
pub async fn flush() -> bool {
    installed().0.save()
}

/// Keeps a trial that a change has replaced. If the browser will not, the user gets it as a file.
pub fn keep_earlier(Replaced { trial, before }: &Replaced) {
    let autosave = installed().0;
    match store::put_earlier(trial, before) {
        Ok(()) => autosave
            .session
            .messages
            .tell(format!("The trial as it was before {before} is kept under Trials.")),
        Err(failure) => {
            download_file(&format!("{} before {before}", trial.name), &saved::write(trial));
            let text = format!("The trial as it was before {before} has been downloaded, as {failure}.");
            autosave.session.messages.error(text);
        }
    }
    autosave.stored.notify();
}

/// The saved file of the latest state, without using the reactive system.
pub fn rescue() -> Option<String> {
    LATEST.take().map(|trial| saved::write(&trial))
}

/// The open trial's name, with its label if it is an earlier version. Reactive.
pub fn title(session: Session) -> String {
    let name = session.trial().name.clone();
    match installed().0.replaced_by() {
        Some(change) => format!("{name} (before {change})"),
        None => name,
    }
}

fn show_trials() {
    installed().1.set(true);
}

fn download_file(name: &str, file: &str) {
    download(
        &format!("{}.twinplot.json", file_stem(name)),
        "application/json",
        file.as_bytes(),
    );
}

fn download_trial(trial: &Trial) {
    download_file(&trial.name, &saved::write(trial));
}

/// Downloads a stored trial as it is, whether or not this release can open it.
fn download_stored(key: &str) {
    let Some(value) = store::get(key) else { return };
    let name = stored::card(&value).map_or("Unreadable trial".to_owned(), |card| card.name);
    download_file(&name, &stored::file(&value).unwrap_or(value));
}

/// The header's Save, Share and Trials buttons, with their dialogs.
#[component]
pub fn SavedControls() -> impl IntoView {
    let (autosave, listing) = installed();
    let sharing = RwSignal::new(false);
    let has_failed = Memo::new(move |_| matches!(autosave.status.get(), Status::Failed(_)));
    let _ = window_event_listener(ev::keydown, move |event| {
        if (event.ctrl_key() || event.meta_key()) && !event.shift_key() && event.key().eq_ignore_ascii_case("s") {
            event.prevent_default();
            autosave.download();
        }
    });
    let status = move || match autosave.status.get() {
        Status::NotKept => "Your trials. This one is kept once you change it.".to_owned(),
        Status::Saved => "Your trials. This one is saved in this browser.".to_owned(),
        Status::Failed(failure) => format!("Your trials. This one is not saved, as {failure}."),
    };
    view! {
        <button class="quiet" title="Download this trial as a file" on:click=move |_| autosave.download()>
            <Icon path=icons::DOWNLOAD />
            <span class="wide-only">"Save"</span>
        </button>
        <button class="quiet" title="Make a link to this trial" on:click=move |_| sharing.set(true)>
            <Icon path=SHARE_ICON />
            <span class="wide-only">"Share"</span>
        </button>
        <button
            id="trials"
            class="quiet"
            class:unsaved=move || has_failed.get()
            title=status
            on:click=move |_| listing.set(true)
        >
            {move || view! { <Icon path=if has_failed.get() { WARNING_ICON } else { LIST_ICON } /> }}
            <span class="wide-only">{move || if has_failed.get() { "Trials (not saved)" } else { "Trials" }}</span>
        </button>
        <Dialog open=sharing title="Share this trial">
            {lazy::share(autosave)}
        </Dialog>
        <Dialog open=listing title="Your trials" wide=true>
            {lazy::trials(autosave, listing)}
        </Dialog>
    }
}
