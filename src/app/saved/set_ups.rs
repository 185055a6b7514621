//! Keeps unfinished set-ups: a new trial's, and a revision of a trial's own.

use super::autosave::Autosave;
use super::failure::{StoreError, StoreFailure};
use super::files::download_set_up;
use super::keeper::{Keeper, Keepsake};
use super::keys::SET_UP;
use super::{bookmarks, store};
use crate::app::storage::{local, of_tab, put_in, remove_from, value_in};
use crate::formats::saved::{self, set_up};
use crate::formats::stored::{self, Card, StoredWork};
use crate::trial::Draft;
use crate::words::counted;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::sync::Arc;

/// In session storage: the bookmark of the new trial's set-up that this tab has open.
const OWN: &str = "twinplot/own-set-up";

thread_local! {
    /// The failure that the user has been told of.
    static REPORTED: RefCell<Option<(StoreFailure, Keeper)>> = const { RefCell::new(None) };
    /// The keys that this page has discarded. The database may be listed before it has caught up.
    static DISCARDED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// That of the open trial. It is taken from the stored card if it can be, as a later release may write the same trial
/// in other bytes.
fn fingerprint_of_open() -> String {
    let autosave = Autosave::get();
    autosave.follow();
    let keeper = autosave.keeper();
    Some(keeper.card().fingerprint)
        .filter(|stored| !stored.is_empty() && !keeper.is_behind())
        .unwrap_or_else(|| stored::fingerprint(&saved::write(&autosave.session.trial_now())))
}

/// A keeper for the set-up of a new trial.
pub fn keeper_of_new() -> Keeper {
    Keeper::new(SET_UP, Card::default())
}

/// A keeper for a revision of the open trial as it is now.
pub fn keeper_of_revision() -> Keeper {
    let fingerprint = fingerprint_of_open();
    let labels = Card {
        revises: Some((Autosave::get().key(), fingerprint)),
        ..Card::default()
    };
    Keeper::new(SET_UP, labels)
}

/// Notes that the revision which `keeper` keeps has followed the open trial to what it is now.
pub fn follow_open_trial(keeper: &Keeper) {
    keeper.set_revises(keeper_of_revision().card().revises);
}

/// Whether the set-up with this `card` revises the open trial as it no longer is.
pub fn is_outdated(card: &Card) -> bool {
    card.revises
        .as_ref()
        .is_some_and(|(_, then)| *then != fingerprint_of_open())
}

/// Notes the set-up that this tab is to come back into after a reload, if any.
pub fn remember_own(keeper: Option<&Keeper>) {
    remove_from(of_tab(), OWN);
    if let Some(keeper) = keeper {
        put_in(of_tab(), OWN, &keeper.bookmark());
    }
}

/// Whether [`own`] may find one.
pub fn has_own() -> bool {
    [OWN, set_up::KEY].iter().any(|key| value_in(of_tab(), key).is_some())
}

fn not_saved(failure: StoreFailure) -> String {
    format!("This set-up is not being saved, as {failure}. Download it to keep your work.")
}

/// Stores `draft` once the user pauses, or says why it cannot.
pub fn keep(keeper: &Keeper, draft: Draft) {
    keeper.change(Keepsake::SetUp(Arc::new(draft)));
    let saving = save(keeper.clone());
    keeper.after_pause(Box::new(|| spawn_local(saving)));
}

async fn save(keeper: Keeper) {
    let failure = keeper.save().await.err();
    report(failure.map(|failure| (failure, keeper)));
}

/// The notice of a failure is given once, and lasts as long as the failure does.
fn report(failed: Option<(StoreFailure, Keeper)>) {
    let before = REPORTED.replace(failed.clone());
    if before == failed {
        return;
    }
    let messages = Autosave::get().session.messages;
    if let Some((failure, _)) = before {
        messages.withdraw(&not_saved(failure));
    }
    if let Some((failure, keeper)) = failed {
        messages.offer(not_saved(failure), "Download", move || {
            if let Some(Keepsake::SetUp(draft)) = keeper.unstored() {
                keeper.note_download();
                download_set_up(draft, messages);
            }
        });
    }
}

/// Deletes a set-up, unless another tab has changed it since.
pub fn discard(keeper: Keeper) {
    if !keeper.is_used() {
        return;
    }
    report(None);
    store::take_waiting(&keeper.key());
    DISCARDED.with_borrow_mut(|discarded| discarded.push(keeper.key()));
    keeper.change(Keepsake::Nothing);
    // So that the very next tab knows, and a later visit deletes it if this one cannot.
    keeper.write_to_journal();
    let deleting = keeper.clone();
    let delete = async move { _ = deleting.save().await.inspect_err(|_| deleting.give_up()) };
    keeper.after_pause(Box::new(|| spawn_local(delete)));
}

/// Moves the set-ups that releases 1 and 2 left, for this tab and for any. One that cannot be read stays where it is.
///
/// Gives this tab's, if there was no moving it.
async fn move_bare() -> Option<Draft> {
    let mut unmoved = None;
    for (storage, is_own) in [(of_tab(), true), (local(), false)] {
        let Some(value) = value_in(storage.clone(), set_up::KEY) else {
            continue;
        };
        let Some(draft) = set_up::read_bare(&value) else {
            continue;
        };
        // The same value always gets the same key and revision, so to move it twice changes nothing.
        let card = Card {
            name: draft.name.clone(),
            size: counted(draft.list.entries.len(), "row"),
            time: js_sys::Date::now(),
            revision: stored::fingerprint(&value),
            ..Card::default()
        };
        let (key, body) = (format!("{SET_UP}{}", card.revision), set_up::write(&draft));
        let moved = store::put(&key, &StoredWork { card, body }).await;
        let is_moved = moved.is_ok_and(|(key, _)| !is_own || put_in(of_tab(), OWN, &key));
        if is_moved && value_in(storage.clone(), set_up::KEY) == Some(value) {
            remove_from(storage, set_up::KEY);
        } else if is_own {
            unmoved = Some(draft);
        }
    }
    unmoved
}

/// The unfinished set-ups of new trials and of the open one, with their keys, the latest first.
pub async fn unfinished() -> Vec<(String, Card)> {
    move_bare().await;
    let mut cards = store::list(SET_UP).await.cards;
    let open = Autosave::get().key();
    cards.retain(|(key, card)| {
        let is_discarded = DISCARDED.with_borrow(|discarded| discarded.contains(key));
        !is_discarded && card.revises.as_ref().is_none_or(|(trial, _)| *trial == open)
    });
    cards
}

/// The set-up under `key`, with a keeper for it.
pub async fn load(key: &str) -> Result<(Keeper, Draft), StoreError> {
    let StoredWork { card, body } = store::get(key).await?;
    let draft = set_up::read(&stored::file(&body)?)?;
    Ok((Keeper::of_stored(key.to_owned(), card), draft))
}

/// The set-up that this tab had open before a reload.
pub async fn own() -> Result<Option<(Keeper, Draft)>, StoreError> {
    if let Some(draft) = move_bare().await {
        return Ok(Some((keeper_of_new(), draft)));
    }
    let cards = unfinished().await;
    let found = value_in(of_tab(), OWN).and_then(|bookmark| bookmarks::find(&bookmark, &cards));
    match found {
        Some((key, _)) => load(key).await.map(Some),
        None => Ok(None),
    }
}
