//! The map's panel: its search, labels, zoom and legend, round the picture and the field book.

mod book_table;
mod inspector;
mod paint;
mod picture;
mod shading;
mod viewer;

use super::panels::replacing::Replacing;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{Select, Tick};
use crate::app::ui::{Icon, icons};
use crate::trial::Role;
use crate::words::counted;
use book_table::BookTable;
use inspector::Inspector;
use picture::{Picture, STEP};
use viewer::{Labels, Viewer};

const LABELS: [Labels; 3] = [Labels::AsFit, Labels::Names, Labels::Numbers];

#[component]
pub fn MapPanel() -> impl IntoView {
    let viewer = Viewer::new(Session::get());
    let shows_weakness = RwSignal::new(false);
    // A search for an entry that has been replaced goes on to the new one.
    let sown = Replacing::get().sown;
    Effect::watch(
        move || viewer.scene.track(),
        move |_, _, _| {
            let name = std::mem::take(&mut *sown.write_untracked());
            if !name.is_empty() && !viewer.query.read_untracked().is_empty() {
                viewer.query.set(name);
            }
        },
        false,
    );
    let shows_book = RwSignal::new(true);
    let layer = shading::layer(viewer, shows_weakness);
    let has_no_guards = move || viewer.scene.get().is_none_or(|scene| scene.site.guards() == 0);
    let has_no_replicates = move || {
        viewer
            .scene
            .get()
            .is_none_or(|scene| scene.site.design().replicate_count() < 2)
    };
    let key = |role: Role| {
        view! {
            <li>
                <span class=format!("swatch role-{}", role as usize) />
                {role.label()}
            </li>
        }
    };
    let disabled = move |at_end: fn(Viewer) -> bool| move || at_end(viewer).to_string();
    let whole = disabled(|viewer| viewer.zoom.get() <= 1.0);
    view! {
        <section class="panel stack map-panel" aria-label="Map">
            <div class="row apart">
                <Search viewer=viewer />
                <ul class="row map-key" aria-label="Legend">
                    {Role::ALL.into_iter().map(key).collect_view()}
                    <li hidden=has_no_guards>
                        <span class="swatch guard" />
                        "Guard"
                    </li>
                    <li hidden=has_no_replicates>
                        <span class="swatch between-replicates" />
                        "Between replicates"
                    </li>
                </ul>
                <div class="row no-print">
                    <Select
                        label="Show"
                        options=&["automatic", "names", "numbers"]
                        value=Signal::derive(move || viewer.labels.get() as usize)
                        on_change=move |index: usize| viewer.show(LABELS[index])
                    />
                    <button
                        aria-label="Zoom out"
                        aria-disabled=whole
                        on:click=move |_| viewer.zoom_by(1.0 / STEP, None)
                    >
                        <Icon path=icons::MINUS />
                    </button>
                    <button
                        aria-label="Zoom in"
                        aria-disabled=disabled(|it| it.zoom.get() >= it.closest())
                        on:click=move |_| viewer.zoom_by(STEP, None)
                    >
                        <Icon path=icons::PLUS />
                    </button>
                    <button aria-disabled=whole on:click=move |_| viewer.zoom_by(0.0, None)>
                        "Fit"
                    </button>
                </div>
            </div>
            <div class="map-and-book">
                <div class="stack">
                    <Picture viewer layer />
                    <Inspector viewer layer />
                </div>
                {move || shows_book.get().then(|| view! { <BookTable viewer /> })}
            </div>
            <div class="row map-options no-print">
                <Tick label="Show the field book" value=shows_book on_change=move |on| shows_book.set(on) />
                <Tick
                    label="Show where comparisons are weakest"
                    value=shows_weakness
                    on_change=move |on| shows_weakness.set(on)
                />
                <p class="hint" id="layer-key">
                    {move || layer.get().map(|layer| layer.key())}
                </p>
            </div>
        </section>
    }
    .into_any()
}

#[component]
fn Search(viewer: Viewer) -> impl IntoView {
    let step = move |after: Option<usize>| {
        let found = viewer.found.get_untracked().unwrap_or_default();
        let next = found
            .iter()
            .position(|&plot| Some(plot) == after)
            .map_or(0, |at| (at + 1) % found.len());
        if let Some(&plot) = found.get(next) {
            viewer.select(plot);
        }
    };
    let typed = move |event| {
        viewer.query.set(event_target_value(&event));
        viewer.selected.set(None);
        step(None);
    };
    let count = move || {
        viewer.found.read().as_ref().map(|found| {
            if found.is_empty() {
                "None at this site".to_owned()
            } else {
                counted(found.len(), "plot")
            }
        })
    };
    let next = move || step(viewer.selected.get_untracked());
    view! {
        <div class="row no-print">
            <input
                type="search"
                placeholder="Find an entry or a plot"
                aria-label="Find an entry or a plot"
                prop:value=viewer.query
                on:input=typed
                on:keydown=move |event| {
                    if event.key() == "Enter" {
                        next()
                    }
                }
            />
            <span class="hint" role="status" id="found-plots">
                {count}
            </span>
            <button
                class="quiet"
                hidden=move || viewer.found.read().as_ref().is_none_or(|found| found.len() < 2)
                on:click=move |_| next()
            >
                "Next"
            </button>
        </div>
    }
    .into_any()
}
