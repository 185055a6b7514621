//! What the user sees if the page panics: what happened, and the work to download.

use super::{saved, ui};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// Shows the `crash` dialog of `index.html` on a panic. It needs no Rust to work, as none can run afterwards.
pub fn install() {
    std::panic::set_hook(Box::new(|panic| {
        web_sys::console::error_1(&panic.to_string().into());
        // There is nowhere left to report a failure to report.
        let _ = show(&panic.to_string());
    }));
}

fn show(cause: &str) -> Result<(), JsValue> {
    let element = |id| document().get_element_by_id(id).ok_or(JsValue::NULL);
    element("crash-cause")?.set_text_content(Some(cause));
    if let Some(work) = saved::rescue() {
        let link = element("crash-work")?;
        link.set_attribute("href", &ui::object_url(work.as_bytes(), "application/json")?)?;
        link.remove_attribute("hidden")?;
    }
    wasm_bindgen::JsCast::unchecked_into::<web_sys::HtmlDialogElement>(element("crash")?).show_modal()
}
