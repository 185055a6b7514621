//! The line under the map: the plot that is pointed at, in words, and the way to swap it.

use super::shading::Layer;
use super::viewer::{Scene, Viewer};
use crate::app::field::panels::replacing::Replacing;
use crate::app::prelude::*;
use std::sync::Arc;

/// The entry's name, and the rest.
fn describe(scene: &Scene, index: usize) -> Option<(String, String)> {
    let name = scene.name(scene.map.plots.get(index)?);
    Some((name.to_owned(), scene.map.describe(scene.site.design(), index)?))
}

#[component]
pub fn Inspector(viewer: Viewer, layer: Memo<Option<Arc<Layer>>>) -> impl IntoView {
    let shown = Memo::new(move |_| describe(&*viewer.scene.get()?, viewer.hovered.get().or(viewer.selected.get())?));
    let number = move |plot: RwSignal<Option<usize>>| Some(viewer.scene.get()?.map.plots.get(plot.get()?)?.number);
    let words = move || {
        shown.get().map_or(
            "Point at or tap a plot to see its entry. Select one to swap it.".to_owned(),
            |it| it.1,
        )
    };
    let shaded = move || layer.get()?.describe(viewer.hovered.get().or(viewer.selected.get())?);
    let prompt = move || number(viewer.held).map(|held| format!(" Choose the plot to swap with plot {held}."));
    let label = move || match number(viewer.held) {
        Some(_) => Some("Cancel the swap".to_owned()),
        None => number(viewer.selected).map(|plot| format!("Swap plot {plot}…")),
    };
    let replacing = Replacing::get();
    let replace = move |_| {
        if let Some((name, _)) = untrack(|| describe(&*viewer.scene.get()?, viewer.selected.get()?)) {
            replacing.open(&name);
        }
    };
    let toggle = move |_| {
        viewer.held.set(
            viewer
                .selected
                .get_untracked()
                .filter(|_| viewer.held.get_untracked().is_none()),
        );
        if let Some(map) = viewer.scroller.get_untracked() {
            let _ = map.focus();
        }
    };
    view! {
        <div class="inspector">
            <p role="status" id="plot-details">
                <b>{move || shown.get().map(|it| it.0)}</b>
                " "
                <span class="muted">{words}</span>
                {shaded}
                <b>{prompt}</b>
            </p>
            <div class="row" hidden=move || label().is_none()>
                <button on:click=toggle>{label}</button>
                <button hidden=move || viewer.held.get().is_some() on:click=replace>
                    "Replace its entry…"
                </button>
            </div>
        </div>
    }
    .into_any()
}
