//! One layer of a site's maps, with its rows' and columns' numbers and its scale. Plots are pointed at and selected on it.

use super::exclusions::PlotSelection;
use crate::app::prelude::*;
use crate::app::ui::shaded_grid;
use crate::harvest::{MapLayer, Maps};
use leptos::{ev, html};
use std::sync::Arc;

/// The most numbers along a side.
const TICKS: usize = 8;

/// What the three maps share. Cells count row by row, as in [`Maps`].
#[derive(Clone, Copy)]
pub struct SiteMaps {
    pub maps: Memo<Option<Arc<Maps>>>,
    pub selection: PlotSelection,
    pub pointed: RwSignal<Option<usize>>,
    /// Where a drag began, while it lasts.
    pub anchor: RwSignal<Option<usize>>,
}

const CROSS: &str = "l1 1m0 -1l-1 1";
const FRAME: &str = "h1v1h-1z";

/// A path with a `shape` on each of `cells`.
fn path(maps: &Maps, class: &str, cells: impl IntoIterator<Item = usize>, shape: &str) -> String {
    let columns = maps.lines.columns.len();
    let at = |cell: usize| format!("M{} {}{shape}", cell % columns, cell / columns);
    let shapes: String = cells.into_iter().map(at).collect();
    format!(r#"<path class="{class}" d="{shapes}"/>"#)
}

/// Some of a side's `numbers`, each placed by its middle.
fn ticks(numbers: &[u32], side: &'static str) -> impl IntoView + use<> {
    let tick = |(index, number): (usize, &u32)| {
        let along = 100.0 * (index as f64 + 0.5) / numbers.len() as f64;
        view! { <span style=(side, format!("{along:.2}%"))>{*number}</span> }
    };
    let step = numbers.len().div_ceil(TICKS).max(1);
    numbers.iter().enumerate().step_by(step).map(tick).collect_view()
}

impl SiteMaps {
    /// The plots that are being dragged over.
    fn dragged(self, maps: &Maps) -> Vec<usize> {
        let corners = self.anchor.get().zip(self.pointed.get());
        corners.map_or_else(Vec::new, |(from, to)| maps.plots_between(from, to))
    }

    /// Drawn apart from the values, which do not change as the pointer moves.
    fn overlay(self, maps: &Maps) -> String {
        let (selected, mut dragged) = (self.selection.plots.read(), self.dragged(maps));
        dragged.sort_unstable();
        let is_marked = |plot: usize| selected.binary_search(&plot).or(dragged.binary_search(&plot)).is_ok();
        let marked = (0..maps.plots.len()).filter(|&cell| maps.plots[cell].is_some_and(is_marked));
        let pointed = self.pointed.get().filter(|&cell| cell < maps.plots.len());
        format!(
            r#"<svg viewBox="0 0 {} {}" preserveAspectRatio="none">{}{}</svg>"#,
            maps.lines.columns.len(),
            maps.lines.rows.len(),
            path(maps, "selected", marked, FRAME),
            path(maps, "pointed", pointed, FRAME)
        )
    }

    pub fn figure(self, title: &'static str, layer: fn(&Maps) -> &MapLayer) -> AnyView {
        let Self {
            maps, pointed, anchor, ..
        } = self;
        let ground = NodeRef::<html::Div>::new();
        let cell_at = move |event: &ev::PointerEvent| {
            let (maps, area) = (
                maps.get_untracked()?,
                ground.get_untracked()?.get_bounding_client_rect(),
            );
            let along = |share: f64, count: usize| ((share * count as f64) as usize).min(count - 1);
            let columns = maps.lines.columns.len();
            let row = along(
                (f64::from(event.client_y()) - area.top()) / area.height(),
                maps.lines.rows.len(),
            );
            Some(row * columns + along((f64::from(event.client_x()) - area.left()) / area.width(), columns))
        };
        let pressed = move |event: ev::PointerEvent| {
            if let Some(ground) = ground.get_untracked().filter(|_| event.button() == 0) {
                let _ = ground.set_pointer_capture(event.pointer_id());
                pointed.set(cell_at(&event));
                anchor.set(cell_at(&event));
            }
        };
        let moved = move |event: ev::PointerEvent| {
            if cell_at(&event) != pointed.get_untracked() {
                pointed.set(cell_at(&event));
            }
        };
        let released = move |_| {
            if let Some(maps) = maps.get_untracked() {
                self.selection.toggle(&untrack(|| self.dragged(&maps)));
            }
            anchor.set(None);
        };
        // A finger leaves as soon as it is lifted, and its plot should stay on show.
        let left = move |event: ev::PointerEvent| {
            if event.pointer_type() == "mouse" {
                pointed.set(None);
            }
        };
        let picture = |maps: Arc<Maps>, layer: &MapLayer| {
            let marks = [
                ("lost", &maps.lost, CROSS),
                ("aside", &maps.set_aside, CROSS),
                ("outlier", &maps.outliers, FRAME),
            ];
            let marks = marks.map(|(class, cells, shape)| path(&maps, class, cells.iter().copied(), shape));
            shaded_grid(
                &layer.values,
                maps.lines.columns.len(),
                layer.strongest,
                &marks.concat(),
            )
        };
        let scale = move || {
            maps.get()
                .map(|maps| layer(&maps).scale().map(|text| view! { <span>{text}</span> }))
        };
        view! {
            <figure class="plot-map">
                <figcaption>{title}</figcaption>
                <div class="column-numbers" aria-hidden="true">
                    {move || maps.get().map(|maps| ticks(&maps.lines.columns, "left"))}
                </div>
                <div class="row-numbers" aria-hidden="true">
                    {move || maps.get().map(|maps| ticks(&maps.lines.rows, "top"))}
                </div>
                <div
                    class="ground"
                    role="img"
                    aria-label=title
                    node_ref=ground
                    on:pointerdown=pressed
                    on:pointermove=moved
                    on:pointerup=released
                    on:pointercancel=move |_| anchor.set(None)
                    on:pointerleave=left
                >
                    <div inner_html=move || maps.get().map(|it| picture(it.clone(), layer(&it))).unwrap_or_default() />
                    <div
                        class="overlay"
                        inner_html=move || maps.get().map(|it| self.overlay(&it)).unwrap_or_default()
                    />
                </div>
                <div class="colour-scale">{scale}</div>
            </figure>
        }
        .into_any()
    }
}
