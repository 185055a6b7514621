//! A chart of many points, drawn to the width that it has. It names the one that is pointed at, and can be saved.

use super::{download, element_width};
use crate::app::prelude::*;
use crate::chart::ScatterPlot;
use leptos::{ev, html};

/// Of the file that is saved, in pixels.
const SAVED_WIDTH: f64 = 720.0;

pub fn scatter_chart(plot: Memo<Option<ScatterPlot>>, file_name: &'static str) -> AnyView {
    let area = NodeRef::<html::Div>::new();
    let measured = element_width(area);
    let width = move || Some(measured.get()?.max(240.0));
    let svg = move || Some(plot.read().as_ref()?.svg(width()?));
    let label = move || {
        plot.read()
            .as_ref()
            .map(|plot| format!("{}. Along: {}", plot.title, plot.against))
    };
    let place = RwSignal::new(None);
    let pointed = move || Some(plot.read().as_ref()?.nearest(width()?, place.get()?)?.name.clone());
    let point =
        move |event: ev::PointerEvent| place.set(Some((f64::from(event.offset_x()), f64::from(event.offset_y()))));
    let save = move |_| {
        if let Some(plot) = &*plot.read_untracked() {
            download(file_name, "image/svg+xml", plot.svg(SAVED_WIDTH).as_bytes());
        }
    };
    view! {
        <div class="stack" hidden=move || plot.read().is_none()>
            <div
                class="chart picks scatter"
                role="img"
                aria-label=label
                node_ref=area
                inner_html=move || svg().unwrap_or_default()
                on:pointermove=point
                on:pointerdown=point
            />
            <div class="row apart small-buttons">
                <p class="pointed-line" class:hint=move || pointed().is_none()>
                    {move || pointed().unwrap_or("Point at a line to see its name.".to_owned())}
                </p>
                <button class="quiet" on:click=save>
                    "Save as SVG"
                </button>
            </div>
        </div>
    }
    .into_any()
}
