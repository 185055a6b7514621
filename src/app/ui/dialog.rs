//! A modal dialog. The browser's own keeps the focus inside, closes on Escape, and gives the focus back.

use super::{Icon, icons};
use crate::app::prelude::*;
use leptos::html;

/// A dialog whose contents exist only while it is open. End them with a `<footer class="actions">` of buttons.
#[component]
pub fn Dialog(
    /// Whether it is open. Closing it sets this to false.
    open: RwSignal<bool>,
    #[prop(into)] title: Signal<String>,
    /// For tables and previews.
    #[prop(optional)]
    wide: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let element = NodeRef::<html::Dialog>::new();
    let is_open = Memo::new(move |_| open.get());
    Effect::new(move || match element.get() {
        Some(dialog) if is_open.get() => drop(dialog.show_modal()),
        Some(dialog) => dialog.close(),
        None => {}
    });
    // The event comes late, and by then the dialog may have been opened again.
    let closed = move |_| {
        if element
            .try_get_untracked()
            .flatten()
            .is_some_and(|dialog| !dialog.open())
        {
            open.try_set(false);
        }
    };
    view! {
        <dialog node_ref=element class:wide=wide aria-label=title on:close=closed>
            <div class="dialog-title">
                <h2>{title}</h2>
                <button class="quiet" aria-label="Close" on:click=move |_| open.set(false)>
                    <Icon path=icons::CLOSE />
                </button>
            </div>
            <div class="dialog-body">{move || is_open.get().then(|| untrack(|| children()))}</div>
        </dialog>
    }
}
