//! What the user sees if the page stops: what happened, and the work to download.
//!
//! `public/boot.js` shows the `crash` dialog of `index.html`, since running out of memory stops the page with no panic.

use super::{saved, ui};
use crate::app::prelude::*;
use std::cell::Cell;
use wasm_bindgen::prelude::*;

/// Enough to write the saved file of a trial with some 50,000 plots. It is never touched, so it takes no real memory.
const RESERVED_BYTES: usize = 16_000_000;

thread_local! {
    /// Memory that is set aside for rescuing the work.
    static RESERVE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Sends a panic's message to the dialog, and offers the work in it.
pub fn install() {
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.to_string();
        web_sys::console::error_1(&cause.as_str().into());
        // There is nowhere left to report a failure to report.
        let _ = show(&cause);
    }));
    // These are made now, as there may be no memory for them later.
    RESERVE.set(Vec::with_capacity(RESERVED_BYTES));
    let listener = Closure::<dyn Fn()>::new(|| drop(offer_work())).into_js_value();
    let _ = element("crash")
        .and_then(|dialog| dialog.add_event_listener_with_callback("stopped", listener.unchecked_ref()));
}

fn element(id: &str) -> Result<web_sys::Element, JsValue> {
    document().get_element_by_id(id).ok_or(JsValue::NULL)
}

/// The dialog comes first, as making the file may fail in its turn. A panic that follows a crash is not its cause.
fn show(cause: &str) -> Result<(), JsValue> {
    let dialog: web_sys::HtmlDialogElement = element("crash")?.unchecked_into();
    if !dialog.open() {
        element("crash-cause")?.set_text_content(Some(cause));
        dialog.show_modal()?;
    }
    offer_work()
}

fn offer_work() -> Result<(), JsValue> {
    drop(RESERVE.take());
    if let Some(work) = saved::rescue() {
        let link = element("crash-work")?;
        link.set_attribute("href", &ui::object_url(work.as_bytes(), "application/json")?)?;
        link.remove_attribute("hidden")?;
    }
    Ok(())
}
