//! Autosave: keeps the open trial in the browser, and says so when it cannot.
//!
//! A tab writes over a stored trial only if that is still the revision which the tab last read or wrote. Otherwise
//! its work goes under a new key, and both versions are kept.

use super::store::{self, Failure, StoreError};
use super::{LATEST, download_trial};
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::formats::stored::{self, Card};
use crate::trial::Trial;
use leptos::ev;
use leptos::task::spawn_local;
use std::sync::Arc;
use std::time::Duration;

/// Whether the open trial is in the browser's storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It is an unchanged sample, or another tab has deleted it.
    NotKept,
    Saved,
    Failed(Failure),
}

/// The open trial as autosave last saw it.
struct Held {
    /// The count of [`Session::opened`] that it belongs to.
    opened: u32,
    trial: Arc<Trial>,
    key: String,
    /// The card that this tab last read or wrote under `key`.
    card: Option<Card>,
    /// Whether `trial` has changes that are not stored.
    is_dirty: bool,
    /// Whether the user has `trial` as a file.
    is_downloaded: bool,
    /// Whether another tab is known to have written under `key` since.
    is_overtaken: bool,
}

impl Held {
    fn of(session: Session) -> Self {
        Self {
            opened: session.opened.get_untracked(),
            trial: session.trial_now(),
            key: store::new_key(),
            card: None,
            is_dirty: !session.is_sample.get_untracked(),
            is_downloaded: false,
            is_overtaken: false,
        }
    }
}

/// Looks after the open trial.
#[derive(Clone, Copy)]
pub struct Autosave {
    pub session: Session,
    pub status: RwSignal<Status>,
    /// Changes whenever the stored trials may have.
    pub stored: Trigger,
    held: StoredValue<Held>,
    is_due: StoredValue<bool>,
    sample: StoredValue<Arc<Trial>>,
}

impl Autosave {
    /// Starts autosave.
    pub fn start(session: Session) -> Self {
        let autosave = Self {
            session,
            status: RwSignal::new(Status::NotKept),
            stored: Trigger::new(),
            held: StoredValue::new(Held::of(session)),
            is_due: StoredValue::new(false),
            sample: StoredValue::new(session.trial_now()),
        };
        Effect::new(move || {
            session.opened.track();
            let trial = session.trial();
            LATEST.set(Some(trial.clone()));
            untrack(|| autosave.follow());
            autosave.save_soon(&trial);
        });
        let _ = window_event_listener(ev::storage, move |event| autosave.other_tab_wrote(&event));
        // A phone may end a hidden page without any further event.
        for leaving in ["pagehide", "visibilitychange"] {
            let _ = window_event_listener_untyped(leaving, move |_| {
                autosave.save();
            });
        }
        let _ = window_event_listener_untyped("beforeunload", move |event| {
            if !autosave.save() {
                event.prevent_default();
            }
        });
        autosave
    }

    /// The key under which the open trial is kept.
    pub fn key(self) -> String {
        self.held.read_value().key.clone()
    }

    /// If the open trial is an earlier version of another, the change that replaced it. Reactive.
    pub fn replaced_by(self) -> Option<String> {
        self.stored.track();
        self.status.track();
        self.held.read_value().card.as_ref()?.before.clone()
    }

    /// The notice of a failure lasts as long as the failure does.
    fn report(self, status: Status) {
        if let Status::Failed(failure) = self.status.get_untracked() {
            self.session.messages.withdraw(&not_saved(failure));
        }
        self.status.set(status);
    }

    /// Catches up with the session. A trial that has been replaced is stored first, or else offered as a file.
    fn follow(self) {
        let trial = self.session.trial_now();
        if self.held.read_value().opened != self.session.opened.get_untracked() {
            if let Err(failure) = self.write() {
                self.offer_left_behind(failure);
            }
            self.held.set_value(Held::of(self.session));
            self.report(Status::NotKept);
            store::remember_sample(self.session.is_sample.get_untracked().then_some(&*trial));
        } else if !Arc::ptr_eq(&self.held.read_value().trial, &trial) {
            self.held
                .update_value(|held| (held.trial, held.is_dirty, held.is_downloaded) = (trial, true, false));
        }
    }

    fn offer_left_behind(self, failure: Failure) {
        let held = self.held.read_value();
        if !held.is_downloaded {
            let trial = held.trial.clone();
            let text = format!("“{}” was closed without being saved, as {failure}.", trial.name);
            self.session
                .messages
                .offer(text, "Download it", move || download_trial(&trial));
        }
    }

    /// Saves after the change has been painted, and a large trial less often.
    fn save_soon(self, trial: &Trial) {
        if !self.is_due.get_value() {
            self.is_due.set_value(true);
            let wait = Duration::from_millis(if trial.plot_count() > 5_000 { 400 } else { 40 });
            let save = move || {
                self.is_due.set_value(false);
                self.save();
            };
            set_timeout(save, wait);
        }
    }

    /// Saves now. Says whether the work is safe: stored, downloaded, or not worth keeping.
    pub fn save(self) -> bool {
        self.follow();
        let Err(failure) = self.write() else { return true };
        if self.status.get_untracked() != Status::Failed(failure) {
            self.report(Status::Failed(failure));
            self.session
                .messages
                .offer(not_saved(failure), "Download", move || self.download());
        }
        self.held.read_value().is_downloaded
    }

    fn write(self) -> Result<(), Failure> {
        let mut held = self.held.write_value();
        if !held.is_dirty {
            return Ok(());
        }
        let is_taken =
            store::get(&held.key).is_some_and(|value| revision(&stored::card(&value)) != revision(&held.card));
        let (key, before) = match is_taken {
            true => (
                store::new_key(),
                Card {
                    name: held.trial.name.clone(),
                    forked: true,
                    ..Card::default()
                },
            ),
            false => (held.key.clone(), held.card.clone().unwrap_or_default()),
        };
        held.card = Some(store::put(&key, &held.trial, &before)?);
        store::remember(&key);
        held.key = key;
        held.is_dirty = false;
        held.is_overtaken = false;
        drop(held);
        if is_taken {
            let text = "Another tab changed this trial too, so this tab now works on a copy. Both are in your trials.";
            self.session.messages.offer(text, "Show trials", super::show_trials);
        }
        self.report(Status::Saved);
        self.stored.notify();
        Ok(())
    }

    fn other_tab_wrote(self, event: &web_sys::StorageEvent) {
        self.stored.notify();
        let key = self.key();
        let own = self.held.read_value().card.clone();
        // An event with no key says that all of the storage was cleared.
        let Some(own) = own.filter(|_| event.key().is_none_or(|changed| changed == key)) else {
            return;
        };
        let Some(value) = store::get(&key) else {
            self.report(Status::NotKept);
            let trial = self.held.read_value().trial.clone();
            let text = format!("“{}” was deleted in another tab.", trial.name);
            return self
                .session
                .messages
                .offer(text, "Keep it", move || self.keep_deleted(&key, &trial, &own));
        };
        if stored::card(&value).is_some_and(|card| card.revision == own.revision) {
            return self.report(Status::Saved);
        }
        if std::mem::replace(&mut self.held.write_value().is_overtaken, true) {
            return;
        }
        if event
            .new_value()
            .and_then(|value| stored::card(&value))
            .is_some_and(|card| card.parent == own.revision)
        {
            let text = format!(
                "“{}” was changed in another tab. A change here will be saved as a copy.",
                own.name
            );
            let messages = self.session.messages;
            messages.offer(text, "Load that version", move || {
                let opening = lazy::open_stored(self, key.clone());
                spawn_local(async move { opening.await.unwrap_or_else(|error| messages.worker_failed(&error)) });
            });
        } else {
            // The two tabs wrote at the same moment, and this one's write was lost.
            self.keep();
        }
    }

    /// Stores the open trial, even if it has not changed.
    pub fn keep(self) {
        self.follow();
        self.held.write_value().is_dirty = true;
        self.save();
    }

    /// Stores again the `trial` that was under `key`, whether or not it is still the open one.
    fn keep_deleted(self, key: &str, trial: &Trial, card: &Card) {
        if key == self.key() {
            self.keep();
        } else if store::get(key).is_none() {
            if let Err(failure) = store::put(key, trial, card) {
                self.session
                    .messages
                    .error(StoreError::NotRestored(failure).to_string());
            }
            self.stored.notify();
        }
    }

    /// Downloads the open trial.
    pub fn download(self) {
        self.follow();
        self.held.write_value().is_downloaded = true;
        download_trial(&self.session.trial_now());
    }

    /// Opens a stored trial, or says why it cannot be opened.
    pub fn open(self, key: &str) -> Result<(), StoreError> {
        self.save();
        let (card, trial) = store::load(key)?;
        self.session.open_new(trial);
        self.follow();
        self.held
            .update_value(|held| (held.key, held.card, held.is_dirty) = (key.to_owned(), card, false));
        store::remember(key);
        self.report(Status::Saved);
        self.stored.notify();
        Ok(())
    }

    /// Opens a stored trial. One that cannot be opened is left as it is, and offered as a file.
    pub fn open_or_explain(self, key: &str) {
        if let Err(why) = self.open(key) {
            let text = format!("A saved trial could not be opened. {why} It is kept as it is.");
            let key = key.to_owned();
            self.session
                .messages
                .offer(text, "Download it", move || super::download_stored(&key));
        }
    }

    /// Opens the first visit's sample.
    pub fn open_sample(self) {
        self.session.open_sample((*self.sample.get_value()).clone());
        self.follow();
        self.stored.notify();
    }
}

fn not_saved(failure: Failure) -> String {
    format!("This trial is not being saved, as {failure}. Download it to keep your work.")
}

fn revision(card: &Option<Card>) -> Option<&str> {
    card.as_ref().map(|card| card.revision.as_str())
}
