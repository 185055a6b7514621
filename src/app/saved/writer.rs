//! The code that writes saved files. It is large, so a visitor who only looks does not wait for it.
//!
//! A page that is closing or has crashed cannot wait for it either. So it is fetched before there is anything to write:
//! at the first touch, and when a trial is opened.

use crate::app::lazy;
use crate::app::prelude::*;
use crate::formats::saved::{self, set_up};
use crate::formats::stored::StoredWork;
use crate::trial::{Draft, Trial};
use leptos::task::spawn_local;
use std::cell::Cell;

/// The functions, once they are loaded.
#[derive(Clone, Copy)]
pub struct Writer {
    pub trial: fn(&Trial) -> String,
    pub set_up: fn(&Draft) -> String,
    /// Packs work into one value of local or session storage.
    pub value: fn(&StoredWork) -> String,
}

thread_local! {
    static LOADED: Cell<Option<Writer>> = const { Cell::new(None) };
}

lazy::loader!(
    writer,
    Writer,
    Writer {
        trial: saved::write,
        set_up: set_up::write,
        value: StoredWork::value,
    }
);

/// The writer, if it is here already.
pub fn loaded() -> Option<Writer> {
    LOADED.get()
}

/// The writer, unless it cannot be fetched.
pub async fn load() -> Option<Writer> {
    if loaded().is_none() {
        LOADED.set(Some(writer().await.ok()?));
    }
    loaded()
}

/// Calls `then` with the answer of [`load`]: at once, if the writer is here already.
pub fn with(then: Box<dyn FnOnce(Option<Writer>)>) {
    match loaded() {
        Some(writer) => then(Some(writer)),
        None => spawn_local(async move { then(load().await) }),
    }
}

/// Starts to fetch it.
pub fn load_soon() {
    with(Box::new(|_| ()));
}

pub fn load_at_first_touch() {
    for touch in ["pointerdown", "keydown"] {
        let _ = window_event_listener_untyped(touch, |_| load_soon());
    }
}
