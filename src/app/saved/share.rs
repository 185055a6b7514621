//! The share dialog: a link that holds the whole trial, or a file when the link would be too long.

use super::autosave::Autosave;
use crate::app::prelude::*;
use crate::app::route::Route;
use crate::formats::link;
use crate::words::grouped;
use leptos::html;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

/// Mail and chat programs are apt to cut a longer link.
const SAFE_LENGTH: usize = 2_000;

#[component]
pub fn Share(autosave: Autosave) -> impl IntoView {
    let Some(packed) = link::write(&autosave.session.trial_now()) else {
        return view! {
            <p>
                "This trial is too large for a link. Send it as a file: whoever gets it can drop it on Twinplot's page."
            </p>
            <footer class="actions">
                <button class="primary" on:click=move |_| autosave.download()>
                    "Download the file"
                </button>
            </footer>
        }
        .into_any();
    };
    let here = window().location().href().unwrap_or_default();
    let address = format!(
        "{}{}",
        here.split('#').next().unwrap_or_default(),
        Route::Open(packed).href()
    );
    let harvest = match autosave.session.trial_now().has_values() {
        true => "It holds the harvest too, with every value that was loaded.",
        false => "It holds no harvest.",
    };
    let caution = (address.len() > SAFE_LENGTH).then(|| {
        let length = grouped(address.len() as u64);
        let text = format!(
            "This link has {length} characters, and some mail and chat programs cut long links. The file is safer."
        );
        view! { <p class="callout warning">{text}</p> }
    });
    let input = NodeRef::<html::Input>::new();
    let outcome = RwSignal::new("");
    let copy = move |_| {
        let Some(input) = input.get_untracked() else { return };
        input.select();
        spawn_local(async move {
            // A page that is not served over HTTPS has no clipboard.
            let clipboard = window().navigator().clipboard();
            let copied =
                !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(&input.value())).await.is_ok();
            outcome.try_set(if copied {
                "Copied."
            } else {
                "The link is selected: copy it with your keyboard or menu."
            });
        });
    };
    view! {
        <p>
            "The link holds the whole trial as it is now, with the names of its entries. Whoever opens it gets \
             their own copy. Nothing is sent to a server. " {harvest}
        </p>
        <input class="share-link" type="text" readonly aria-label="Link" node_ref=input value=address />
        {caution}
        <footer class="actions">
            <p class="hint share-outcome" role="status">
                {outcome}
            </p>
            <button on:click=move |_| autosave.download()>"Download the file"</button>
            <button class="primary" on:click=copy>
                "Copy the link"
            </button>
        </footer>
    }
    .into_any()
}
