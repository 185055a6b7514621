//! The line under the map: the plot that is pointed at, in words, and the way to swap it.

use super::viewer::{Scene, Viewer};
use crate::trial::Role;
use crate::words::listed;
use leptos::prelude::*;

/// The entry's name, and the rest.
fn describe(scene: &Scene, index: usize) -> Option<(String, String)> {
    let (map, plot) = (&scene.map, scene.map.plots.get(index)?);
    let mut twins: Vec<u32> = scene.twins(index).into_iter().map(|twin| map.plots[twin].number).collect();
    twins.sort_unstable();
    let others = listed(&twins.iter().map(u32::to_string).collect::<Vec<_>>(), 4);
    let role = match (plot.role, twins.len()) {
        (Role::Single, _) => "Its only plot".to_owned(),
        (Role::Twin, 1) => format!("Its twin is plot {others}"),
        (Role::Twin, _) => format!("Its twins are plots {others}"),
        (Role::Check, 0) => "A check".to_owned(),
        (Role::Check, _) => format!("A check, also in {others}"),
        (Role::Filler, _) => "A filler".to_owned(),
    };
    let (row, column, block) =
        (map.rows[plot.y]?, map.columns[plot.x]?, &scene.site.design.blocks()[plot.place.block].name);
    Some((
        scene.name(plot).to_owned(),
        format!("Plot {}, row {row}, column {column}, block {block}. {role}.", plot.number),
    ))
}

#[component]
pub fn Inspector(viewer: Viewer) -> impl IntoView {
    let shown = Memo::new(move |_| describe(&*viewer.scene.get()?, viewer.hovered.get().or(viewer.selected.get())?));
    let number = move |plot: RwSignal<Option<usize>>| Some(viewer.scene.get()?.map.plots.get(plot.get()?)?.number);
    let words = move || {
        shown
            .get()
            .map_or("Point at a plot to see its entry and its twin. Select one to swap it.".to_owned(), |it| it.1)
    };
    let prompt = move || number(viewer.held).map(|held| format!(" Choose the plot to swap with plot {held}."));
    let label = move || match number(viewer.held) {
        Some(_) => Some("Cancel the swap".to_owned()),
        None => number(viewer.selected).map(|plot| format!("Swap plot {plot}…")),
    };
    let toggle = move |_| {
        viewer.held.set(viewer.selected.get_untracked().filter(|_| viewer.held.get_untracked().is_none()));
        viewer.scroller.get_untracked().into_iter().for_each(|map| drop(map.focus()));
    };
    view! {
        <div class="inspector">
            <p role="status" id="plot-details">
                <b>{move || shown.get().map(|it| it.0)}</b>" "<span class="muted">{words}</span><b>{prompt}</b>
            </p>
            <button hidden=move || label().is_none() on:click=toggle>{label}</button>
        </div>
    }
    .into_any()
}
