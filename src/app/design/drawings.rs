//! The graph and the heat map, tied to the editor's state.

use super::editor_state::{EditorState, Target};
use crate::app::prelude::*;
use crate::app::ui::{DesignGraph, VarianceMap};
use crate::blocks::design::{Block, Kind, Place, Plot, Spot, Subdesign};

pub(super) fn subdesign(editor: EditorState) -> Memo<Subdesign> {
    Memo::new(move |_| editor.drawn_site.read().design().subdesign())
}

pub(super) fn names(editor: EditorState) -> Memo<Vec<String>> {
    let name = |block: &Block| block.name.clone();
    Memo::new(move |_| editor.drawn_site.read().design().blocks().iter().map(name).collect())
}

pub(super) fn heat_map(editor: EditorState) -> AnyView {
    let map = Memo::new(move |_| editor.drawn_figures()?.heat_map.clone().filter(|map| map.side > 1));
    view! { <VarianceMap map names=names(editor) lit=editor.lit /> }.into_any()
}

/// The graph with its `caption`. `spots` and `only` are [`DesignGraph`]'s.
pub(super) fn graph(
    editor: EditorState,
    subdesign: Memo<Subdesign>,
    spots: Signal<Vec<Spot>>,
    only: Signal<Vec<usize>>,
    caption: Signal<&'static str>,
) -> AnyView {
    let site = editor.drawn_site;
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
        let is_next = |&(place, plot): &(Place, Plot)| plot.entry == entry && Some(place) != held;
        if let Some((place, _)) = editor.with_design(|design| design.plots().find(is_next)) {
            editor.pick_up(place);
        }
    });
    let pick_block = Callback::new(move |block| _ = editor.drop_on(Target::Block(block)));
    let cut_off = Memo::new(move |_| site.read().design().groups().into_iter().skip(1).flatten().collect());
    let has_other_links = Memo::new(move |_| {
        let site = site.get();
        let mut entries = site.design().entries().iter().zip(site.design().replications());
        entries.any(|(entry, plots)| entry.kind == Kind::Check || entry.kind == Kind::Test && plots > 2)
    });
    view! {
        <figure class="stack">
            <h2>"Graph"</h2>
            <DesignGraph
                subdesign
                names=names(editor)
                spots
                only
                lit=editor.lit
                cut_off
                marked_edge=held_edge
                on_edge=pick_edge
                on_block=pick_block
            />
            <figcaption class="hint">
                {caption}
                {move || {
                    has_other_links
                        .get()
                        .then_some(" Checks and entries with more plots link blocks too, but are not drawn.")
                }}
            </figcaption>
        </figure>
    }
    .into_any()
}
