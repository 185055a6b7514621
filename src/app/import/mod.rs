//! The import dialog, open while `Session::importing` is set. A file may also be dropped or pasted anywhere.

mod controls;
mod importer;
mod review;

use super::lazy;
use super::session::Session;
use super::ui::{Dialog, Icon, icons};
use crate::app::prelude::*;
use crate::trial::EntryList;
pub use importer::{Importer, within_limit};
use leptos::{ev, html};
use review::Review;
use wasm_bindgen::JsCast;

const ACCEPTED: &str = ".csv,.tsv,.txt,.tab,.dat,.xlsx,.xlsm,.xls,.ods,.json,text/*";

#[component]
pub fn ImportDialog() -> impl IntoView {
    let session = Session::get();
    let importer = Importer::new(session);
    let is_over = accept_drops(importer);
    let _ = window_event_listener(ev::paste, move |event| paste(importer, event.unchecked_ref()));
    let has_source = Memo::new(move |_| importer.name.read().is_some());
    let title = Signal::derive(move || importer.name.get().unwrap_or_else(|| "Open a file".to_owned()));
    view! {
        <Dialog open=session.importing title wide=true>
            {move || match has_source.get() {
                true => review(importer),
                false => view! { <Start importer /> }.into_any(),
            }}
        </Dialog>
        <div class="drop-veil" hidden=move || !is_over.get()>
            <p>"Drop an entry list, a layout or a saved trial"</p>
        </div>
    }
}

/// Takes a file dropped anywhere on the page, and says whether one is being held over it.
fn accept_drops(importer: Importer) -> RwSignal<bool> {
    let is_over = RwSignal::new(false);
    let files = |event: &ev::DragEvent| {
        event
            .data_transfer()
            .filter(|data| data.types().includes(&"Files".into(), 0))
    };
    let _ = window_event_listener(ev::dragover, move |event| {
        if files(&event).is_some() {
            event.prevent_default();
            is_over.set(true);
        }
    });
    let _ = window_event_listener(ev::dragleave, move |_| is_over.set(false));
    let _ = window_event_listener(ev::drop, move |event| {
        is_over.set(false);
        if let Some(files) = files(&event).and_then(|data| data.files()) {
            event.prevent_default();
            importer.take_files(&files);
        }
    });
    is_over
}

/// Takes pasted cells or a pasted file, unless they are meant for a text box or another dialog.
fn paste(importer: Importer, event: &web_sys::ClipboardEvent) {
    let target = event
        .target()
        .and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    let is_within = |selector| {
        target
            .as_ref()
            .is_some_and(|it| matches!(it.closest(selector), Ok(Some(_))))
    };
    let is_importing = importer.session.importing.get_untracked();
    let is_for_other = is_within("textarea, input:not([type=file])") || !is_importing && is_within("dialog");
    let is_for_empty_box = is_within("#pasted:placeholder-shown");
    let Some(data) = event.clipboard_data().filter(|_| is_for_empty_box || !is_for_other) else {
        return;
    };
    // A spreadsheet offers a picture of the cells beside their text.
    let text = data.get_data("text/plain").unwrap_or_default();
    if text.trim().contains(['\n', '\r', '\t', '{']) {
        event.prevent_default();
        importer.take_text(text);
    } else if let Some(files) = data.files().filter(|files| files.length() > 0) {
        event.prevent_default();
        importer.take_files(&files);
    }
}

/// The dialog before it has anything to read.
#[component]
fn Start(importer: Importer) -> impl IntoView {
    let picker = NodeRef::<html::Input>::new();
    let typed = RwSignal::new(String::new());
    let picked = move |event| {
        if let Some(files) = event_target::<web_sys::HtmlInputElement>(&event).files() {
            importer.take_files(&files);
        }
    };
    let pick = move |_| picker.get_untracked().map_or((), |picker| picker.click());
    view! {
        <div class="import-start">
            <div class="drop-zone">
                <Icon path=icons::OPEN />
                <button class="primary" autofocus on:click=pick>
                    "Choose a file"
                </button>
                <input type="file" accept=ACCEPTED hidden node_ref=picker on:change=picked />
                <p class="muted">"or drop one anywhere on the page"</p>
                <p class="hint">"Excel, ods, CSV or text. It stays on this device."</p>
            </div>
            <div class="stack">
                <label for="pasted">"Or paste cells from a spreadsheet"</label>
                <textarea
                    id="pasted"
                    rows="6"
                    wrap="off"
                    spellcheck="false"
                    placeholder="name\treps\nLine 1\t2\nLine 2\t1"
                    on:input=move |event| typed.set(event_target_value(&event))
                />
                <div class="row apart">
                    <button on:click=move |_| {
                        importer.hand_over("Sample trial".to_owned(), EntryList::sample())
                    }>"Use a sample list"</button>
                    <button
                        disabled=move || typed.read().trim().is_empty()
                        on:click=move |_| importer.take_text(typed.get_untracked())
                    >
                        "Read this text"
                    </button>
                </div>
            </div>
        </div>
        <dl class="import-forms">
            <div>
                <dt>"An entry list"</dt>
                <dd>
                    "A column of names, with replications, checks, seed stock or sites if you have them. It becomes \
                     a field book."
                </dd>
            </div>
            <div>
                <dt>"A layout"</dt>
                <dd>
                    "A row for each plot with its entry and block, or a grid of names, from any tool. It is \
                     evaluated as it stands."
                </dd>
            </div>
            <div>
                <dt>"A saved trial"</dt>
                <dd>"A .twinplot.json file. It opens just as it was saved."</dd>
            </div>
        </dl>
    }
    .into_any()
}

lazy::parts! {
    /// The dialog's view of a file.
    review(importer: Importer) => view! { <Review importer /> };
}
