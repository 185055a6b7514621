//! Says when the app works offline, and brings in an update: save, ask, then reload.

use super::messenger::Messenger;
use super::saved;
use crate::app::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;

// In `public/offline.js`.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = watchReleases)]
    fn watch(tell: &JsValue);
    #[wasm_bindgen(js_name = takeUpdate)]
    fn update();
}

/// The line at the foot of every screen.
#[component]
pub fn Footer(messages: Messenger) -> impl IntoView {
    let is_ready = RwSignal::new(false);
    let listener = Closure::<dyn Fn(String)>::new(move |news: String| {
        is_ready.set(true);
        match news.as_str() {
            "stored" => messages.announce("Twinplot now works offline."),
            "update" => messages.offer("A new version of Twinplot is ready.", "Save and reload", move || {
                reload(messages)
            }),
            _ => {}
        }
    });
    watch(&listener.into_js_value());
    view! {
        <footer class="foot hint no-print">
            <span>
                "After R. A. Bailey and R. Mukerjee, "
                <cite>"Efficient partially replicated block designs with each replication number one or two"</cite>"."
            </span>
            <span>
                "Nothing leaves this device. "<span class="badge" id="offline" hidden=move || !is_ready.get()>
                    "Works offline"
                </span>
            </span>
        </footer>
    }
}

fn reload(messages: Messenger) {
    spawn_local(async move {
        if saved::flush().await {
            update();
        } else {
            let text =
                "Your work could not be stored in the browser, so reloading would lose it. Save it as a file first.";
            messages.ask("Reload without saving?", text, "Reload anyway", update);
        }
    });
}
