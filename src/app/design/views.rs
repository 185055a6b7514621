//! The design as a graph and as a heat map, linked to each other and to the block editor.

use super::drawings::{graph, heat_map, subdesign};
use super::editor_state::EditorState;
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::ui::MOST_NAMED;

#[component]
pub fn Views() -> impl IntoView {
    let editor = EditorState::get();
    let is_large = Memo::new(move |_| editor.drawn_site.read().design().blocks().len() > MOST_NAMED);
    let small = move || {
        let caption = "A point for each block, and a line for each entry with two plots.";
        view! {
            {graph(editor, subdesign(editor), Signal::default(), Signal::default(), caption.into())}
            <figure class="stack" class:stale=move || editor.is_stale.get()>
                <h2>"Variances between blocks"</h2>
                {heat_map(editor)}
            </figure>
        }
        .into_any()
    };
    view! {
        <section class="panel design-views" aria-label="Views">
            {move || if is_large.get() { large_views() } else { small() }}
        </section>
    }
}

lazy::parts! {
    /// The graph of a design with many blocks, and how its variances are spread.
    large_views() => super::large_views::large_views();
}
