//! The design as a graph and as a heat map, linked to each other and to the block editor.

use super::editor_state::{EditorState, Target};
use crate::app::ui::{DesignGraph, VarianceMap};
use crate::blocks::design::{Kind, Place};
use leptos::prelude::*;

#[component]
pub fn Views() -> impl IntoView {
    let editor = EditorState::get();
    let site = editor.inspection.site;
    let figures = editor.inspection.figures;
    let subdesign = Memo::new(move |_| site.read().design().subdesign());
    let names = Memo::new(move |_| {
        site.read()
            .design()
            .blocks()
            .iter()
            .map(|block| block.name.clone())
            .collect::<Vec<_>>()
    });
    // The entry of each edge.
    let entries = Memo::new(move |_| {
        let plots = site.read().design().replications();
        let site = site.get();
        (0..plots.len())
            .filter(|&entry| plots[entry] == 2 && site.design().entries()[entry].kind == Kind::Test)
            .collect::<Vec<_>>()
    });
    let held_edge = Signal::derive(move || {
        editor
            .held_entry()
            .and_then(|entry| entries.read().binary_search(&entry).ok())
    });
    let pick_edge = Callback::new(move |edge: usize| {
        let entry = entries.read_untracked()[edge];
        let held = editor.held.get_untracked();
        // A second click takes the entry's other plot.
        let is_next =
            |&(place, plot): &(Place, crate::blocks::design::Plot)| plot.entry == entry && Some(place) != held;
        if let Some((place, _)) = editor.with_design(|design| design.plots().find(is_next)) {
            editor.pick_up(place);
        }
    });
    let pick_block = Callback::new(move |block| _ = editor.drop_on(Target::Block(block)));
    let cut_off = Signal::derive(move || {
        figures
            .get()
            .map(|it| it.evaluation.groups.iter().skip(1).flatten().copied().collect())
            .unwrap_or_default()
    });
    let has_other_links = move || {
        let has_checks = site
            .read()
            .design()
            .entries()
            .iter()
            .any(|entry| entry.kind == Kind::Check);
        has_checks
            || figures
                .get()
                .is_some_and(|it| it.evaluation.replicated > entries.read().len())
    };
    let heat_map = Memo::new(move |_| {
        figures
            .get()
            .and_then(|it| it.heat_map.clone())
            .filter(|map| map.side > 1)
    });
    view! {
        <section class="panel design-views" aria-label="Views">
            <figure class="stack">
                <h2>"Graph"</h2>
                <DesignGraph
                    subdesign
                    names
                    lit=editor.lit
                    cut_off
                    marked_edge=held_edge
                    on_edge=pick_edge
                    on_block=pick_block
                />
                <figcaption class="hint">
                    "A point for each block, and a line for each entry with two plots."
                    {move || {
                        has_other_links()
                            .then_some(" Checks and entries with more plots link blocks too, but are not drawn.")
                    }}
                </figcaption>
            </figure>
            <figure class="stack" class:stale=editor.inspection.pending>
                <h2>"Variances between blocks"</h2>
                <VarianceMap map=heat_map names lit=editor.lit />
            </figure>
        </section>
    }
}
