//! IndexedDB: a card and a body under each key, which one transaction changes together.
//!
//! Each transaction has a connection of its own. So no tab blocks a later release's upgrade, and a connection that the
//! browser has dropped, as Safari does in the background, is never used again.
//!
//! Run these futures to their end, and not in a `Latest`: the browser calls back into them.

use super::browser;
use super::failure::StoreFailure;
use crate::formats::stored::{self, Card, StoredWork, Succession};
use futures::channel::oneshot;
use futures::future::{Either, select};
use idb::{DatabaseEvent, Factory, ObjectStore, ObjectStoreParams, Transaction};
use wasm_bindgen::prelude::*;
use web_sys::DomException;

/// Versions 1 and 2 were in local storage.
const VERSION: u32 = 3;
const CARDS: &str = "cards";
const BODIES: &str = "bodies";

// `idb` has no way to ask that a write be on the disk before it counts as done.
#[wasm_bindgen]
extern "C" {
    type Connection;
    #[wasm_bindgen(method, catch)]
    fn transaction(this: &Connection, stores: Vec<JsValue>, mode: &str, options: JsValue) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method)]
    fn close(this: &Connection);
}

fn failure_named(exception: Option<&DomException>) -> StoreFailure {
    match exception.map(DomException::name).as_deref() {
        Some("QuotaExceededError") => StoreFailure::Full,
        Some("VersionError") => StoreFailure::Newer,
        Some("SecurityError" | "InvalidStateError") => StoreFailure::Blocked,
        _ => StoreFailure::Broken,
    }
}

impl From<idb::Error> for StoreFailure {
    fn from(error: idb::Error) -> Self {
        match &error {
            idb::Error::DomException(exception) => failure_named(Some(exception)),
            idb::Error::AddFailed(thrown) | idb::Error::UpdateFailed(thrown) => failure_named(thrown.dyn_ref()),
            idb::Error::IndexedDbOpenFailed(_) => Self::Blocked,
            _ => Self::Broken,
        }
    }
}

/// One transaction on both stores. It changes nothing unless it is finished.
struct Access {
    transaction: Transaction,
    cards: ObjectStore,
    bodies: ObjectStore,
    is_over: bool,
}

impl Access {
    async fn begin(mode: &str) -> Result<Self, StoreFailure> {
        let factory = Factory::new().map_err(|_| StoreFailure::Blocked)?;
        let mut opening = factory.open(browser::NAME, Some(VERSION))?;
        opening.on_upgrade_needed(|event| {
            for name in [CARDS, BODIES] {
                // Without its stores, the transaction below fails.
                let _ = event
                    .database()
                    .and_then(|database| database.create_object_store(name, ObjectStoreParams::new()));
            }
        });
        let connection: Connection = JsValue::from(opening.await?).unchecked_into();
        let transaction = js_sys::JSON::parse(r#"{"durability":"strict"}"#)
            .and_then(|options| connection.transaction(vec![CARDS.into(), BODIES.into()], mode, options));
        // It closes once the transaction is over.
        connection.close();
        let transaction = Transaction::try_from(transaction.map_err(|_| StoreFailure::Broken)?)?;
        Ok(Self {
            cards: transaction.object_store(CARDS)?,
            bodies: transaction.object_store(BODIES)?,
            transaction,
            is_over: false,
        })
    }

    async fn card(&self, key: &str) -> Result<Option<Card>, StoreFailure> {
        Ok(self.cards.get(JsValue::from(key))?.await?.map(card_in))
    }

    async fn work(&self, key: &str) -> Result<Option<StoredWork>, StoreFailure> {
        let Some(card) = self.card(key).await? else {
            return Ok(None);
        };
        let body = self.bodies.get(JsValue::from(key))?.await?;
        let body = body.and_then(|body| body.as_string()).unwrap_or_default();
        Ok(Some(StoredWork { card, body }))
    }

    fn delete(&self, key: &str) -> Result<(), StoreFailure> {
        self.cards.delete(JsValue::from(key))?;
        self.bodies.delete(JsValue::from(key))?;
        Ok(())
    }

    /// Waits for the commit. Awaiting the transaction itself would not give the cause of an abort.
    async fn finish(mut self) -> Result<(), StoreFailure> {
        let (complete, completed) = oneshot::channel();
        let (abort, aborted) = oneshot::channel();
        self.transaction.on_complete(move |_| _ = complete.send(()));
        self.transaction.on_abort(move |_| _ = abort.send(()));
        let end = select(completed, aborted).await;
        self.is_over = true;
        match end {
            Either::Left(_) => Ok(()),
            Either::Right(_) => Err(failure_named(self.transaction.error().as_ref())),
        }
    }
}

impl Drop for Access {
    fn drop(&mut self) {
        if !self.is_over {
            // The browser may have aborted it already.
            let _ = self.cards.transaction().abort();
        }
    }
}

fn card_in(value: JsValue) -> Card {
    Card::read(&value.as_string().unwrap_or_default())
}

/// Every key with its card.
pub async fn cards() -> Result<Vec<(String, Card)>, StoreFailure> {
    let access = Access::begin("readonly").await?;
    let keys = access.cards.get_all_keys(None, None)?.await?;
    let cards = access.cards.get_all(None, None)?.await?;
    access.finish().await?;
    let pairs = keys.into_iter().zip(cards);
    Ok(pairs
        .filter_map(|(key, card)| Some((key.as_string()?, card_in(card))))
        .collect())
}

/// What is under `key`.
pub async fn get(key: &str) -> Result<Option<StoredWork>, StoreFailure> {
    let access = Access::begin("readonly").await?;
    let work = access.work(key).await?;
    access.finish().await.map(|()| work)
}

/// Stores `work` under `key` if it follows from what is there, and otherwise beside it as a copy. Gives the key that
/// it is under, and its card there. A deletion deletes there instead.
pub async fn put(key: &str, work: &StoredWork) -> Result<(String, Card), StoreFailure> {
    let (mut key, mut card) = (key.to_owned(), work.card.clone());
    let access = Access::begin("readwrite").await?;
    loop {
        match card.succession(access.card(&key).await?.as_ref()) {
            Succession::Follows => break,
            Succession::IsStored => return access.finish().await.map(|()| (key, card)),
            Succession::Conflicts => (key, card.forked) = (stored::copy_key(&key, card.writer()), true),
        }
    }
    if work.is_deletion() {
        access.delete(&key)?;
    } else {
        let at = JsValue::from(&key);
        access.bodies.put(&JsValue::from(&work.body), Some(&at))?;
        access.cards.put(&JsValue::from(card.write()), Some(&at))?;
    }
    access.finish().await?;
    browser::tell_other_tabs();
    Ok((key, card))
}

/// Deletes what is under `key`, and gives it.
pub async fn take(key: &str) -> Result<Option<StoredWork>, StoreFailure> {
    let access = Access::begin("readwrite").await?;
    let work = access.work(key).await?;
    access.delete(key)?;
    access.finish().await?;
    browser::tell_other_tabs();
    Ok(work)
}
