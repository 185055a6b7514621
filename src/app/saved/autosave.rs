//! Autosave: keeps the open trial in the browser, and says so when it cannot.

use super::failure::{StoreError, StoreFailure};
use super::files::{download_stored, download_trial};
use super::keeper::{Keeper, Keepsake};
use super::keys::TRIAL;
use super::{bookmarks, browser, store, writer};
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::formats::stored::Card;
use crate::trial::Trial;
use leptos::task::spawn_local;
use std::cell::Cell;
use std::sync::Arc;

thread_local! {
    static STARTED: Cell<Option<Autosave>> = const { Cell::new(None) };
    /// The open trial, where a panic cannot leave it locked or borrowed.
    static LATEST: Cell<Option<Arc<Trial>>> = const { Cell::new(None) };
}

/// Whether the open trial is in the browser's storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveStatus {
    /// It is an unchanged sample, or another tab has deleted it.
    NotKept,
    Saving,
    Saved,
    Failed(StoreFailure),
}

/// The open trial as autosave last saw it.
#[derive(Clone)]
struct Held {
    /// The count of [`Session::opened`] that it belongs to.
    opened: u32,
    trial: Arc<Trial>,
    keeper: Keeper,
    /// The key that the user knows it by. The keeper's differs from the moment of a conflict until that is told.
    key: String,
}

impl Held {
    fn of(session: Session, keeper: Keeper) -> Self {
        Self {
            opened: session.opened.get_untracked(),
            trial: session.trial_now(),
            key: keeper.key(),
            keeper,
        }
    }
}

/// Looks after the open trial.
#[derive(Clone, Copy)]
pub struct Autosave {
    pub session: Session,
    pub status: RwSignal<SaveStatus>,
    /// Changes whenever the stored trials may have.
    pub stored: Trigger,
    /// Whether the list of trials is open.
    pub is_listing: RwSignal<bool>,
    held: StoredValue<Held>,
    sample: StoredValue<Arc<Trial>>,
}

impl Autosave {
    /// Starts autosave, once, before any screen exists.
    pub(super) fn start(session: Session) -> Self {
        let autosave = Self {
            session,
            status: RwSignal::new(SaveStatus::NotKept),
            stored: Trigger::new(),
            is_listing: RwSignal::new(false),
            held: StoredValue::new(Held::of(session, Keeper::new(TRIAL, Card::default()))),
            sample: StoredValue::new(session.trial_now()),
        };
        STARTED.set(Some(autosave));
        Effect::new(move || {
            session.opened.track();
            LATEST.set(Some(session.trial()));
            untrack(|| autosave.follow());
        });
        autosave
    }

    /// The one autosave.
    pub fn get() -> Self {
        STARTED.get().expect("autosave is started before any screen exists")
    }

    /// The open trial's keeper.
    pub fn keeper(self) -> Keeper {
        self.held.read_value().keeper.clone()
    }

    /// The key under which the open trial is kept.
    pub fn key(self) -> String {
        self.keeper().key()
    }

    /// The open trial's name, with its label if it is an earlier version. Reactive.
    pub fn title(self) -> String {
        self.stored.track();
        self.status.track();
        let name = self.session.trial().name().to_owned();
        match self.keeper().card().before {
            Some(change) => format!("{name} (before {change})"),
            None => name,
        }
    }

    /// The notice of a failure lasts as long as the failure does.
    pub(super) fn report(self, status: SaveStatus) {
        let (before, messages) = (self.status.get_untracked(), self.session.messages);
        if status == before {
            return;
        }
        if let SaveStatus::Failed(failure) = before {
            messages.withdraw(&not_saved(failure));
        }
        if let SaveStatus::Failed(failure) = status {
            messages.offer(not_saved(failure), "Download", move || self.download());
        }
        self.status.set(status);
    }

    /// Catches up with the session, which may have changed its trial or opened another.
    pub fn follow(self) {
        let trial = self.session.trial_now();
        let Held {
            opened, trial: seen, ..
        } = self.held.get_value();
        if opened != self.session.opened.get_untracked() {
            self.hold(Keeper::new(TRIAL, Card::default()), SaveStatus::NotKept);
            match self.session.is_sample.get_untracked() {
                true => self.remember_sample(trial),
                false => self.take_change(),
            }
        } else if !Arc::ptr_eq(&seen, &trial) {
            self.take_change();
        }
    }

    fn remember_sample(self, sample: Arc<Trial>) {
        bookmarks::forget_sample();
        writer::with(Box::new(move |write| {
            if let Some(write) =
                write.filter(|_| Arc::ptr_eq(&sample, &self.session.trial_now()) && !self.keeper().is_used())
            {
                bookmarks::remember_sample(&sample, write);
            }
        }));
    }

    /// Has the open trial stored soon, even if it has not changed.
    pub(super) fn take_change(self) {
        let (trial, keeper) = (self.session.trial_now(), self.keeper());
        self.held.write_value().trial = trial.clone();
        keeper.change(Keepsake::Trial(trial));
        keeper.after_pause(Box::new(move || self.save_soon()));
        bookmarks::remember_trial(&keeper.bookmark());
        if keeper.failure().is_none() {
            self.report(SaveStatus::Saving);
        }
    }

    /// Gives the session's trial to `keeper`. The one before it is stored, or else offered as a file.
    fn hold(self, keeper: Keeper, status: SaveStatus) {
        let Held {
            trial, keeper: left, ..
        } = self.held.get_value();
        self.held.set_value(Held::of(self.session, keeper));
        self.report(status);
        self.stored.notify();
        spawn_local(async move {
            // To try again could bring back a trial that is being deleted.
            let failure = match left.failure() {
                None => left.save().await.err(),
                failure => failure,
            };
            left.give_up();
            self.stored.notify();
            if let Some(failure) = failure.filter(|_| !left.is_downloaded()) {
                let text = format!("“{}” was closed without being saved, as {failure}.", trial.name());
                let messages = self.session.messages;
                messages.offer(text, "Download it", move || download_trial(trial.clone(), messages));
            }
        });
    }

    /// Starts to store the open trial now.
    pub fn save_soon(self) {
        spawn_local(self.save());
    }

    /// Stores the open trial now, and shows how that went.
    pub async fn save(self) {
        self.follow();
        let keeper = self.keeper();
        if !keeper.is_behind() {
            return;
        }
        let outcome = keeper.save().await;
        if keeper != self.keeper() {
            return;
        }
        if let Err(failure) = outcome {
            return self.report(SaveStatus::Failed(failure));
        }
        browser::ask_to_persist();
        if std::mem::replace(&mut self.held.write_value().key, keeper.key()) != keeper.key() {
            let text = "Another tab changed this trial too, so this tab now works on a copy. Both are in your trials.";
            let messages = self.session.messages;
            messages.offer(text, "Show trials", move || self.is_listing.set(true));
        }
        self.report(match keeper.is_behind() {
            true => SaveStatus::Saving,
            false => SaveStatus::Saved,
        });
        self.stored.notify();
    }

    /// Downloads the open trial.
    pub fn download(self) {
        self.follow();
        self.keeper().note_download();
        download_trial(self.session.trial_now(), self.session.messages);
    }

    /// Opens a stored trial, or says why it cannot be opened.
    pub async fn open(self, key: &str) -> Result<(), StoreError> {
        self.save().await;
        writer::load_soon();
        let (card, trial) = store::load(key).await?;
        self.follow();
        self.session.open_new(trial);
        let keeper = Keeper::of_stored(key.to_owned(), card);
        bookmarks::remember_trial(&keeper.bookmark());
        self.hold(keeper, SaveStatus::Saved);
        LATEST.set(Some(self.session.trial_now()));
        Ok(())
    }

    /// Opens a stored trial. One that cannot be opened is left as it is, and offered as a file.
    pub async fn open_or_explain(self, key: String) {
        let Err(why) = self.open(&key).await else { return };
        let messages = self.session.messages;
        let text = format!("A saved trial could not be opened. {why}");
        if !matches!(why, StoreError::Unreadable(_)) {
            return messages.error(text);
        }
        messages.offer(format!("{text} It is kept as it is."), "Download it", move || {
            let key = key.clone();
            spawn_local(async move {
                if let Err(why) = download_stored(&key).await {
                    messages.error(why.to_string());
                }
            });
        });
    }

    /// Opens the first visit's sample.
    pub fn open_sample(self) {
        self.session.open_sample((*self.sample.get_value()).clone());
        self.follow();
    }
}

/// The saved file of the latest state, without using the reactive system.
pub fn rescue() -> Option<String> {
    let (trial, write) = (LATEST.take()?, writer::loaded()?);
    Some((write.trial)(&trial))
}

fn not_saved(failure: StoreFailure) -> String {
    format!("This trial is not being saved, as {failure}. Download it to keep your work.")
}
