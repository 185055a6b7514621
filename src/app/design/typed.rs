//! Blocks typed or pasted as the paper writes them.

use super::editor_state::EditorState;
use crate::app::prelude::*;
use crate::app::ui::Segmented;
use crate::formats::braces;
use crate::trial::Origin;

#[component]
pub fn TypedBlocks(open: RwSignal<bool>) -> impl IntoView {
    let editor = EditorState::get();
    let (current, size) = editor.with_design(|design| (design.subdesign(), design.size()));
    let form = RwSignal::new(0);
    let typed = RwSignal::new(None::<String>);
    let text = Memo::new(move |_| typed.get().unwrap_or_else(|| braces::write(&current, form.get() == 1)));
    let read = Memo::new(move |_| {
        let subdesign = braces::read(&text.read(), form.get() == 1).map_err(|error| error.to_string())?;
        let size = subdesign.size_like(size.as_ref());
        let design = subdesign.filled_to(&size).map_err(|error| error.to_string())?;
        Ok::<_, String>((design, size.describe()))
    });
    let take = move |_| {
        if let Ok((design, _)) = read.get_untracked() {
            open.set(false);
            editor.adopt("typing blocks", design, Origin::Typed);
        }
    };
    let explanation = move || match form.get() {
        0 => {
            "Each pair of braces is a block, and lists its entries that have two plots. Unreplicated entries fill the rest."
        }
        _ => "Each pair of braces is an entry with two plots, and lists its two blocks.",
    };
    view! {
        <Segmented label="What the braces hold" options=&["Subdesign", "Its dual"] chosen=form />
        <p class="hint">{explanation}</p>
        <textarea
            rows="8"
            aria-label="Blocks"
            spellcheck="false"
            prop:value=move || text.get()
            on:input=move |event| typed.set(Some(event_target_value(&event)))
        />
        <p class="callout" class:error=move || read.read().is_err() role="status">
            {move || read.with(|read| read.as_ref().map_or_else(String::clone, |(_, size)| format!("{size}.")))}
        </p>
        <footer class="actions">
            <button on:click=move |_| open.set(false)>"Cancel"</button>
            <button class="primary" disabled=move || read.read().is_err() on:click=take>
                "Use these blocks"
            </button>
        </footer>
    }
}
