//! Takes one trial or set-up into the browser's storage, change after change.
//!
//! A keeper writes over only what it last read or wrote. Otherwise its work goes to a copy, and both are kept.

use super::failure::StoreFailure;
use super::writer::{self, Writer};
use super::{database, journal, keys, store};
use crate::app::lazy;
use crate::app::prelude::*;
use crate::formats::stored::{self, Card, StoredWork};
use crate::trial::{Draft, Trial};
use crate::words::counted;
use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

thread_local! {
    /// The keepers with a change that is not stored yet.
    static BEHIND: RefCell<Vec<Keeper>> = const { RefCell::new(Vec::new()) };
}

/// What a keeper is to have under its key.
#[derive(Clone)]
pub enum Keepsake {
    Trial(Arc<Trial>),
    SetUp(Arc<Draft>),
    Nothing,
}

impl Keepsake {
    /// How long the user must have paused before it is written. To write it holds the page up in proportion to its
    /// size, so a large one waits until a run of edits is over.
    fn pause(&self) -> Duration {
        let size = match self {
            Self::Trial(trial) => trial.plot_count(),
            Self::SetUp(draft) => draft.list.entries.len(),
            Self::Nothing => 0,
        };
        Duration::from_millis((size as u64 / 100).max(40))
    }
}

/// What has become of a keeper's key in other tabs.
pub enum Elsewhere {
    Untouched,
    Changed,
    Deleted,
}

struct KeeperState {
    key: String,
    writer: String,
    changes: u32,
    /// The card that it last read or wrote. Until then, only the labels that the work is to have.
    card: Card,
    unstored: Option<Keepsake>,
    /// The last change that the journal was offered, and whether it had room.
    journalled: Option<(u32, bool)>,
    is_downloaded: bool,
    failure: Option<StoreFailure>,
    timer: Option<TimeoutHandle>,
}

impl KeeperState {
    fn unstored_work(&self, write: Writer) -> Option<StoredWork> {
        let (name, size, body) = match self.unstored.as_ref()? {
            Keepsake::Trial(trial) => (trial.name(), trial.describe_size(), (write.trial)(trial)),
            Keepsake::SetUp(draft) => (
                &*draft.name,
                counted(draft.list.entries.len(), "row"),
                (write.set_up)(draft),
            ),
            Keepsake::Nothing => ("", String::new(), stored::DELETION.to_owned()),
        };
        // To rename a trial is to take it as one in its own right.
        let keeps_labels = self.card.name == name;
        let card = Card {
            name: name.to_owned(),
            size,
            time: js_sys::Date::now(),
            revision: format!("{}.{}", self.writer, self.changes),
            parent: self.card.revision.clone(),
            forked: self.card.forked && keeps_labels,
            before: self.card.before.clone().filter(|_| keeps_labels),
            fingerprint: stored::fingerprint(&body),
            revises: self.card.revises.clone(),
        };
        Some(StoredWork { card, body })
    }
}

/// One writer of one key. Its clones are the same keeper.
#[derive(Clone)]
pub struct Keeper {
    state: Arc<Mutex<KeeperState>>,
    /// Held for as long as it uses the database.
    turn: Arc<futures::lock::Mutex<()>>,
}

impl PartialEq for Keeper {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.state, &other.state)
    }
}

impl Keeper {
    /// For work that is not stored yet, under a key that starts with `prefix`. Its card gets the `labels`.
    pub fn new(prefix: &str, labels: Card) -> Self {
        Self::of_stored(format!("{prefix}{}", keys::unique()), labels)
    }

    /// For the work that was read from `key`, with this `card`.
    pub fn of_stored(key: String, card: Card) -> Self {
        let state = KeeperState {
            key,
            writer: keys::unique(),
            changes: 0,
            card,
            unstored: None,
            journalled: None,
            is_downloaded: false,
            failure: None,
            timer: None,
        };
        Self {
            state: Arc::new(Mutex::new(state)),
            turn: Arc::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, KeeperState> {
        self.state.lock().expect("a panic ends the page")
    }

    /// Where its work is. A conflict changes that.
    pub fn key(&self) -> String {
        self.state().key.clone()
    }

    /// What finds its work after a reload, even if the last change then turns out to conflict.
    pub fn bookmark(&self) -> String {
        let state = self.state();
        stored::copy_key(&state.key, &state.writer)
    }

    /// The card that it last read or wrote.
    pub fn card(&self) -> Card {
        self.state().card.clone()
    }

    /// Notes the trial's state that its set-up now revises.
    pub fn set_revises(&self, revises: Option<(String, String)>) {
        self.state().card.revises = revises;
    }

    /// Whether it has ever had any work.
    pub fn is_used(&self) -> bool {
        let state = self.state();
        state.changes > 0 || !state.card.revision.is_empty()
    }

    /// Whether it has a change that is not stored.
    pub fn is_behind(&self) -> bool {
        self.state().unstored.is_some()
    }

    /// That change.
    pub fn unstored(&self) -> Option<Keepsake> {
        self.state().unstored.clone()
    }

    /// Why its last write failed, if it did.
    pub fn failure(&self) -> Option<StoreFailure> {
        self.state().failure
    }

    /// Whether the user has its latest change as a file.
    pub fn is_downloaded(&self) -> bool {
        self.state().is_downloaded
    }

    pub fn note_download(&self) {
        self.state().is_downloaded = true;
    }

    /// Takes a change. From now on it goes to the journal if the page is left.
    pub fn change(&self, keepsake: Keepsake) {
        writer::load_soon();
        let mut state = self.state();
        state.changes += 1;
        state.is_downloaded = false;
        if state.unstored.replace(keepsake).is_none() {
            BEHIND.with_borrow_mut(|behind| behind.push(self.clone()));
        }
    }

    /// Calls `save` once the user pauses, in place of any call that is still to come.
    pub fn after_pause(&self, save: Box<dyn FnOnce()>) {
        let mut state = self.state();
        if let Some(timer) = state.timer.take() {
            timer.clear();
        }
        let pause = state.unstored.as_ref().map(Keepsake::pause);
        state.timer = pause.and_then(|pause| set_timeout_with_handle(save, pause).ok());
    }

    /// Stops trying to store its last change.
    pub fn give_up(&self) {
        self.state().unstored = None;
        BEHIND.with_borrow_mut(|behind| behind.retain(|keeper| keeper != self));
    }

    /// Stores its last change, unless that is done.
    pub async fn save(&self) -> Result<(), StoreFailure> {
        let outcome = match self.is_behind() {
            true => store_change(self.clone()).await,
            false => Ok(Ok(())),
        };
        let outcome = outcome.unwrap_or(Err(StoreFailure::NotLoaded));
        self.state().failure = outcome.err();
        outcome
    }

    /// Takes a change and makes one attempt to store it.
    pub async fn save_once(&self, keepsake: Keepsake) -> Result<(), StoreFailure> {
        self.change(keepsake);
        self.save().await.inspect_err(|_| self.give_up())
    }

    /// The part of [`Keeper::save`] that is loaded when it is first needed.
    async fn write(&self) -> Result<(), StoreFailure> {
        let write = writer::load().await.ok_or(StoreFailure::NotLoaded)?;
        let _turn = self.turn.lock().await;
        let (key, change, work) = {
            let state = self.state();
            (state.key.clone(), state.changes, state.unstored_work(write))
        };
        let Some(work) = work else { return Ok(()) };
        let (stored_key, card) = store::put(&key, &work).await?;
        let is_latest = {
            let mut state = self.state();
            if state.journalled.take_if(|(last, _)| *last <= change).is_some() {
                journal::withdraw(&key, &state.writer);
            }
            (state.key, state.card) = (stored_key, card);
            state.changes == change
        };
        if is_latest {
            self.give_up();
        }
        Ok(())
    }

    /// Leaves its last change in the journal, at once. Says whether that could be done.
    pub fn write_to_journal(&self) -> bool {
        let Some(write) = writer::loaded() else { return false };
        let mut state = self.state();
        if state.journalled.is_none_or(|(last, _)| last < state.changes) {
            let put = |work| journal::put(&state.key, &state.writer, &(write.value)(&work));
            let had_room = state.unstored_work(write).is_none_or(put);
            state.journalled = Some((state.changes, had_room));
        }
        state.journalled.is_some_and(|(_, had_room)| had_room)
    }

    /// Looks at what is under its key now. `None` if it has had nothing there, or the database does not answer.
    pub async fn look_elsewhere(&self) -> Option<Elsewhere> {
        let _turn = self.turn.lock().await;
        let key = self.key();
        let cards = database::cards().await.ok()?;
        let waits = journal::waiting().iter().any(|waiting| waiting.listed_key() == key);
        let state = self.state();
        let is_own = |card: &Card| card.revision == state.card.revision || card.writer() == state.writer;
        match cards.iter().find(|(stored_key, _)| *stored_key == key) {
            _ if waits || state.card.revision.is_empty() => None,
            None => Some(Elsewhere::Deleted),
            Some((_, card)) if is_own(card) => Some(Elsewhere::Untouched),
            Some(_) => Some(Elsewhere::Changed),
        }
    }
}

/// The keepers with a change that is not stored yet.
pub fn behind() -> Vec<Keeper> {
    BEHIND.with_borrow(Vec::clone)
}

lazy::tasks! {
    /// Writes a change to the browser's database.
    store_change(keeper: Keeper) -> Result<(), StoreFailure> = keeper.write();
}
