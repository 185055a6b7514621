//! The chart of A-efficiency against block size, made to answer the pointer and the keyboard.

use super::{Icon, download, icons};
use crate::chart::{EfficiencyPlot, Series};
use crate::words;
use leptos::prelude::*;
use leptos::{ev, html};
use wasm_bindgen::prelude::*;

/// The width of an element in pixels, as it changes; `None` until it is on the page.
pub fn element_width(element: NodeRef<html::Div>) -> ReadSignal<Option<f64>> {
    let (width, set_width) = signal(None);
    let observing = StoredValue::new_local(None::<(web_sys::ResizeObserver, Closure<dyn Fn()>)>);
    Effect::new(move || {
        let Some(element) = element.get() else { return };
        let measured = element.clone();
        let measure = move || {
            let now = Some(f64::from(measured.client_width())).filter(|&width| width > 0.0);
            if now.is_some() && width.try_get_untracked().is_some_and(|before| before != now) {
                set_width.set(now);
            }
        };
        measure();
        // Redrawing within the observer's own call would change the size again, which browsers report as an error.
        let listener = Closure::<dyn Fn()>::new(move || request_animation_frame(measure.clone()));
        if let Ok(observer) = web_sys::ResizeObserver::new(listener.as_ref().unchecked_ref()) {
            observer.observe(&element);
            observing.set_value(Some((observer, listener)));
        }
    });
    on_cleanup(move || {
        observing.try_with_value(|it| {
            if let Some((observer, _)) = it {
                observer.disconnect();
            }
        });
    });
    width
}

/// Up to six curves. The first has its thresholds marked.
#[component]
pub fn EfficiencyChart(
    #[prop(into)] series: Signal<Vec<Series>>,
    /// The block size to mark.
    #[prop(optional, into)]
    current: Signal<Option<usize>>,
    /// Gets the block size that the user picks by a click or by Enter.
    #[prop(optional, into)]
    on_pick: Option<Callback<usize>>,
    /// More buttons, beside the downloads.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let plot = Memo::new(move |_| EfficiencyPlot::new(series.get(), current.get(), width.get()?.max(240.0)));
    let pointed = RwSignal::new(None::<usize>);
    let under = move |event: &ev::MouseEvent| {
        // As a share of the width, because presentation mode zooms the chart.
        let bounds = area.get_untracked()?.get_bounding_client_rect();
        let x = (f64::from(event.client_x()) - bounds.left()) / bounds.width() * width.get_untracked()?;
        plot.read_untracked().as_ref().map(|plot| plot.k_at(x))
    };
    let pick = move |k: Option<usize>| {
        if let Some((on_pick, k)) = on_pick.zip(k) {
            on_pick.run(k);
        }
    };
    let click = move |event: ev::MouseEvent| {
        let on_data = plot
            .read_untracked()
            .as_ref()
            .is_some_and(|plot| f64::from(event.offset_y()) < plot.extent().1 + 22.0);
        pick(under(&event).filter(|_| on_data));
    };
    let key = move |event: ev::KeyboardEvent| {
        let Some((first, last)) = plot.read_untracked().as_ref().map(EfficiencyPlot::span) else {
            return;
        };
        let k = pointed.get_untracked().or(current.get_untracked()).unwrap_or(first);
        match event.key().as_str() {
            "ArrowLeft" => pointed.set(Some(k.saturating_sub(1).max(first))),
            "ArrowRight" => pointed.set(Some((k + 1).min(last))),
            "Enter" | " " => pick(Some(k)),
            _ => return,
        }
        event.prevent_default();
    };
    let summary = move || {
        let thresholds = plot
            .read()
            .as_ref()
            .map(|plot| plot.threshold_labels().join(", "))
            .unwrap_or_default();
        format!("A-efficiency against block size. {thresholds}. The arrow keys read out its values.")
    };
    let save = move |save: fn(&EfficiencyPlot)| {
        move |_| {
            if let Some(plot) = &*plot.read_untracked() {
                save(plot);
            }
        }
    };
    view! {
        <div class="chart" class:picks=on_pick.is_some() node_ref=area>
            <div
                class="chart-image"
                role="img"
                tabindex="0"
                aria-label=summary
                inner_html=move || plot.read().as_ref().map(EfficiencyPlot::svg)
                on:pointermove=move |event| pointed.set(under(&event))
                on:pointerleave=move |_| pointed.set(None)
                on:blur=move |_| pointed.set(None)
                on:click=click
                on:keydown=key
            />
            <div aria-live="polite">{move || Some(readout(plot.read().as_ref()?, pointed.get()?, width.get()?))}</div>
        </div>
        <div class="row small-buttons">
            {children.map(|children| children())}
            <button class="quiet" aria-label="Download the chart as SVG" on:click=save(save_svg)>
                <Icon path=icons::DOWNLOAD />
                "SVG"
            </button> <button class="quiet" aria-label="Download the chart's values" on:click=save(save_table)>
                <Icon path=icons::DOWNLOAD />
                "Values"
            </button>
        </div>
    }
}

fn readout(plot: &EfficiencyPlot, k: usize, width: f64) -> AnyView {
    let x = plot.x_of(k);
    let (top, bottom) = plot.extent();
    let line = |label: &str, value: Option<f64>| {
        let value = value.map_or("too small a block".to_owned(), |value| words::efficiency(value, 3));
        view! {
            <div>
                <span>{label.to_owned()}</span>
                " "
                <b>{value}</b>
            </div>
        }
    };
    let first = &plot.series()[0].curve;
    let mut lines: Vec<_> = plot
        .series()
        .iter()
        .map(|series| line(&series.label, series.at(k)))
        .collect();
    if first.class().is_some() && k >= first.k0() {
        lines.insert(1, line("Sharper bound", first.sharp_efficiency(k)));
    }
    let side = if x < width / 2.0 {
        format!("left:{}px", x + 10.0)
    } else {
        format!("right:{}px", width - x + 10.0)
    };
    view! {
        <div class="chart-cursor" style=format!("left:{x}px;top:{top}px;height:{}px", bottom - top) />
        <div class="chart-readout" style=format!("{side};top:{}px", bottom - 6.0)>
            <b>{format!("k = {k}")}</b>
            {lines}
        </div>
    }
    .into_any()
}

fn save_svg(plot: &EfficiencyPlot) {
    download("efficiency.svg", "image/svg+xml", plot.svg().as_bytes());
}

fn save_table(plot: &EfficiencyPlot) {
    download(
        "efficiency.csv",
        "text/csv",
        crate::formats::delimited::write(plot.table()).as_bytes(),
    );
}
