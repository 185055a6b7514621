//! The block editor's list of rows: its pages, its columns, and the cue that there are more.

use super::block_row::block_row;
use super::dragging::Dragging;
use super::editor_state::EditorState;
use super::rows::{rows, usual_width};
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::{after_paint, element_width, item_by_item};
use crate::words::counted;
use leptos::html;
use std::collections::HashSet;

/// More blocks than this are shown a page at a time.
pub const PAGE: usize = 200;

#[component]
pub fn Blocks() -> impl IntoView {
    let editor = EditorState::get();
    let site = editor.inspection.site;
    let count = Memo::new(move |_| site.read().design().blocks().len());
    let opened = RwSignal::new(HashSet::new());
    let chosen_page = RwSignal::new(0);
    // Rows are opened by their place, which means another block at another site or once a block has gone.
    let session = Session::get();
    let shape = Memo::new(move |_| (session.site_index(), count.get()));
    Effect::watch(move || shape.get(), move |_, _, _| opened.set(HashSet::new()), false);
    let page = Memo::new(move |_| chosen_page.get().min((count.get() - 1) / PAGE));
    Effect::new(move || {
        if let Some(held) = editor.held.get() {
            chosen_page.set(held.block / PAGE);
        }
    });
    let on_page = Memo::new(move |_| page.get() * PAGE..((page.get() + 1) * PAGE).min(count.get()));
    let list = NodeRef::<html::Div>::new();
    Effect::new(move || {
        if let Some(block) = editor.pointed.read().as_ref().map(|case| case.blocks[0]) {
            chosen_page.set(block / PAGE);
            request_animation_frame(move || scroll_to(block));
        }
    });
    // Moves leave it as it is, so that no row shifts under the pointer.
    let chips = Memo::new(move |_| usual_width(site.read().design()));
    let is_whole = RwSignal::new(false);
    let is_cut = is_cut_short(list, move || {
        shape.track();
        opened.track();
        page.track();
        chips.track();
    });
    // These restyle every row.
    let is_scored = after_paint(Memo::new(move |_| editor.effects().is_some()));
    let is_holding = after_paint(Memo::new(move |_| editor.held.read().is_some()));
    let dragging = Dragging::new(editor, list, opened);
    let pager = move |index: usize| {
        let label = format!("{}–{}", index * PAGE + 1, ((index + 1) * PAGE).min(count.get()));
        view! {
            <button aria-pressed=move || (page.get() == index).to_string() on:click=move |_| chosen_page.set(index)>
                {label}
            </button>
        }
    };
    view! {
        <div class="segmented" role="group" aria-label="Blocks on show" hidden=move || count.get() <= PAGE>
            {move || (0..count.get().div_ceil(PAGE)).map(pager).collect_view()}
        </div>
        <div
            class="blocks"
            class:whole=is_whole
            style=move || format!("--chips:{}", chips.get())
            class:scored=is_scored
            class:holding=is_holding
            node_ref=list
            role="group"
            tabindex="0"
            aria-label="Block editor. The arrow keys move between plots and blocks. Enter picks a plot up, and \
            drops it."
            on:pointerdown=move |event| dragging.press(&event)
            on:pointermove=move |event| dragging.travel(&event)
            on:pointerup=move |event| dragging.release(&event)
            on:pointercancel=move |_| dragging.cancel()
            on:pointerleave=move |_| dragging.point_at(None)
            on:touchmove=move |event| dragging.keep_from_scrolling(&event)
            on:contextmenu=move |event| dragging.keep_menu_shut(&event)
            on:focusin=move |event| dragging.focus(&event)
            on:click=move |event| dragging.click(&event)
            on:keydown=move |event| dragging.key(&event)
        >
            {item_by_item(rows(editor, on_page, opened), block_row)}
        </div>
        <button
            class="quiet link"
            id="more-blocks"
            hidden=move || !is_cut.get() && !is_whole.get()
            on:click=move |_| is_whole.set(!is_whole.get_untracked())
        >
            {move || match is_whole.get() {
                true => "Show fewer blocks".to_owned(),
                false => format!("Scroll for more, or show all {}", counted(on_page.read().len(), "block")),
            }}
        </button>
        {dragging.ghost()}
    }
}

/// Whether some of `list` is out of sight. It is measured again when its width changes, or whatever `track` reads.
fn is_cut_short(list: NodeRef<html::Div>, track: impl Fn() + 'static) -> RwSignal<bool> {
    let is_cut = RwSignal::new(false);
    let width = element_width(list);
    Effect::new(move || {
        track();
        width.track();
        if let Some(list) = list.get() {
            request_animation_frame(move || _ = is_cut.try_set(list.scroll_height() > list.client_height() + 4));
        }
    });
    is_cut
}

fn scroll_to(block: usize) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(web_sys::ScrollLogicalPosition::Nearest);
    if let Ok(Some(row)) = document().query_selector(&format!(".block[data-block='{block}']")) {
        row.scroll_into_view_with_scroll_into_view_options(&options);
    }
}
