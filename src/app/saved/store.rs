//! All that the browser keeps: what is in the database, and what still waits in the journal.
//!
//! A value leaves the journal only after its copy is committed, and to move it twice changes nothing. So the move may be
//! cut off anywhere. What cannot be moved is listed and opened where it lies.

use super::failure::{StoreError, StoreFailure};
use super::journal::{self, Waiting};
use super::{bookmarks, database};
use crate::formats::stored::{self, Card, StoredWork};
use crate::trial::Trial;

/// Stores `work`, as [`database::put`] does. A new earlier version is left out if there is one just like it.
pub async fn put(key: &str, work: &StoredWork) -> Result<(String, Card), StoreFailure> {
    let card = &work.card;
    if card.before.is_some() && card.parent.is_empty() && !card.fingerprint.is_empty() {
        let is_same = |(_, other): &(String, Card)| other.before.is_some() && other.fingerprint == card.fingerprint;
        if let Some(same) = database::cards().await?.into_iter().find(is_same) {
            return Ok(same);
        }
    }
    database::put(key, work).await
}

async fn move_waiting() {
    for waiting in journal::waiting() {
        if let Ok((key, _)) = put(waiting.key(), &waiting.work()).await {
            bookmarks::redirect(waiting.key(), &key);
            waiting.remove();
        }
    }
}

/// What is stored under the keys with one prefix.
pub struct Listing {
    /// The keys and their cards, the latest first.
    pub cards: Vec<(String, Card)>,
    /// Why the database's are missing from them, if they are.
    pub failure: Option<StoreFailure>,
}

/// Moves what waits, and lists the keys that start with `prefix`.
pub async fn list(prefix: &str) -> Listing {
    move_waiting().await;
    let found = database::cards().await;
    let failure = found.as_ref().err().copied();
    let mut cards = found.unwrap_or_default();
    for waiting in journal::waiting() {
        let work = waiting.work();
        if !work.is_deletion() {
            cards.retain(|(key, _)| key != waiting.listed_key());
            cards.push((waiting.listed_key().to_owned(), work.card));
        }
    }
    cards.retain(|(key, _)| key.starts_with(prefix));
    cards.sort_unstable_by_key(|(_, card)| std::cmp::Reverse(card.time as u64));
    Listing { cards, failure }
}

fn waiting_under(key: &str) -> Option<Waiting> {
    journal::waiting()
        .into_iter()
        .find(|waiting| waiting.listed_key() == key)
}

/// The work that is listed under `key`.
pub async fn get(key: &str) -> Result<StoredWork, StoreError> {
    if let Some(waiting) = waiting_under(key) {
        return Ok(waiting.work());
    }
    let work = database::get(key).await.map_err(StoreError::NotRead)?;
    work.ok_or(StoreError::Deleted)
}

/// The trial that is listed under `key`, with its card.
pub async fn load(key: &str) -> Result<(Card, Trial), StoreError> {
    let StoredWork { card, body } = get(key).await?;
    Ok((card, stored::read(&body)?))
}

/// Deletes the work that is listed under `key`, and gives it.
pub async fn take(key: &str) -> Result<Option<StoredWork>, StoreFailure> {
    match take_waiting(key) {
        None => database::take(key).await,
        work => Ok(work),
    }
}

/// The same, if that is in the journal.
pub fn take_waiting(key: &str) -> Option<StoredWork> {
    let waiting = waiting_under(key)?;
    waiting.remove();
    Some(waiting.work())
}
