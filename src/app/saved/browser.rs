//! The browser's small services around the database. A browser may lack any of them.

use js_sys::{Array, Promise, Reflect};
use std::cell::Cell;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::BroadcastChannel;

/// Of the database, and of the channel between tabs.
pub const NAME: &str = "twinplot";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = indexedDB)]
    fn databases() -> Result<Promise, JsValue>;
    #[wasm_bindgen(catch, js_namespace = ["navigator", "storage"])]
    fn persist() -> Result<Promise, JsValue>;
}

thread_local! {
    static CHANNEL: Option<BroadcastChannel> = BroadcastChannel::new(NAME).ok();
    static HAS_ASKED: Cell<bool> = const { Cell::new(false) };
}

/// Whether the database is known to exist. Asking does not create it.
pub async fn has_database() -> bool {
    let Ok(asking) = databases() else { return false };
    let is_ours = |database: JsValue| Reflect::get(&database, &"name".into()).is_ok_and(|name| name == NAME);
    let all = JsFuture::from(asking).await;
    all.is_ok_and(|all| all.unchecked_into::<Array>().iter().any(is_ours))
}

/// Asks the browser not to clear the storage by itself, once a visit. Firefox puts the question to the user.
pub fn ask_to_persist() {
    if !HAS_ASKED.replace(true) {
        // Whatever the answer, there is nothing else to do.
        drop(persist().map(JsFuture::from));
    }
}

/// Tells every other tab that the database has changed.
pub fn tell_other_tabs() {
    // A tab that is not told still finds out when it next writes.
    CHANNEL.with(|channel| _ = channel.as_ref().map(|channel| channel.post_message(&JsValue::NULL)));
}

/// Calls `listener` whenever another tab has changed the database.
pub fn listen_to_other_tabs(listener: impl Fn() + 'static) {
    let listener = Closure::<dyn Fn()>::new(listener).into_js_value();
    CHANNEL.with(|channel| {
        if let Some(channel) = channel {
            channel.set_onmessage(Some(listener.unchecked_ref()));
        }
    });
}
