//! The stored trials beside the open one, for an analysis over years.

use super::autosave::Autosave;
use super::failure::StoreError;
use super::keys::TRIAL;
use super::store;
use crate::formats::stored::Card;
use crate::harvest::OtherTrial;
use crate::trial::Trial;
use futures::channel::oneshot;
use leptos::task::spawn_local;

/// Lets `work` run to its end even if its answer is no longer wanted. A request to the database that is dropped while
/// it waits leaves the browser calling a listener that has gone.
async fn to_its_end<T: 'static>(work: impl Future<Output = T> + 'static) -> T {
    let (reply, answer) = oneshot::channel();
    spawn_local(async move { _ = reply.send(work.await) });
    answer.await.expect("the task is never dropped before its end")
}

/// Their keys and cards, the latest first. Earlier versions are not among them.
pub async fn list(autosave: Autosave) -> Vec<(String, Card)> {
    let mut cards = to_its_end(store::list(TRIAL)).await.cards;
    cards.retain(|(key, card)| card.before.is_none() && *key != autosave.key());
    cards
}

/// Which of those `cards` is `wanted`: the one with its key, or else the only one with its name.
pub fn find<'a>(cards: &'a [(String, Card)], wanted: &OtherTrial) -> Option<&'a (String, Card)> {
    let mut named = cards.iter().filter(|(_, card)| card.name == wanted.name);
    let by_name = named.next().filter(|_| named.next().is_none());
    cards.iter().find(|(key, _)| *key == wanted.key).or(by_name)
}

/// The trial that is stored under `key`.
pub async fn load(key: &str) -> Result<Trial, StoreError> {
    let key = key.to_owned();
    Ok(to_its_end(async move { store::load(&key).await }).await?.1)
}
