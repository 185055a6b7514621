//! Blocks typed or pasted as the paper writes them.

use super::bench::Bench;
use crate::app::ui::{Dialog, Segmented};
use crate::design::Size;
use crate::formats::braces;
use leptos::prelude::*;

#[component]
pub fn TypedBlocks(open: RwSignal<bool>) -> impl IntoView {
    view! { <Dialog open title="Type blocks"><Form open /></Dialog> }
}

#[component]
fn Form(open: RwSignal<bool>) -> impl IntoView {
    let bench = Bench::get();
    let (current, size) = bench.with_design(|design| (design.subdesign(), design.size()));
    let (form, typed) = (RwSignal::new(0), RwSignal::new(None::<String>));
    let text = Memo::new(move |_| typed.get().unwrap_or_else(|| braces::write(&current, form.get() == 1)));
    let (checks, block_size) =
        size.map_or((0, 0), |size| (size.checks, size.block_sizes.into_iter().max().unwrap_or(0)));
    let read = Memo::new(move |_| {
        let subdesign = braces::read(&text.read(), form.get() == 1).map_err(|error| error.to_string())?;
        let block_size = block_size.max(subdesign.smallest_block_size() + checks);
        let size = Size { checks, ..Size::equal(subdesign.pairs.len(), subdesign.blocks, block_size) };
        let design = subdesign.filled_to(&size).map_err(|error| error.to_string())?;
        Ok::<_, String>((design, size.describe()))
    });
    let take = move |_| {
        if let Ok((design, _)) = read.get_untracked() {
            open.set(false);
            bench.adopt("typing blocks", design, "Typed in by hand.");
        }
    };
    let explanation = move || match form.get() {
        0 => "Each pair of braces is a block, and lists its entries that have two plots. Singles fill the rest.",
        _ => "Each pair of braces is an entry with two plots, and lists its two blocks.",
    };
    view! {
        <Segmented label="What the braces hold" options=&["Subdesign", "Its dual"] chosen=form />
        <p class="hint">{explanation}</p>
        <textarea rows="8" aria-label="Blocks" spellcheck="false" prop:value=text on:input=move |event| typed.set(Some(event_target_value(&event))) />
        <p class="callout" class:error=move || read.read().is_err() role="status">
            {move || read.with(|read| read.as_ref().map_or_else(String::clone, |(_, size)| format!("{size}.")))}
        </p>
        <footer class="actions">
            <button on:click=move |_| open.set(false)>"Cancel"</button>
            <button class="primary" disabled=move || read.read().is_err() on:click=take>"Use these blocks"</button>
        </footer>
    }
}
