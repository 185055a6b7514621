//! The chart of A-efficiency against block size, made to answer the pointer and the keyboard.

use super::{Dialog, Icon, download, icons};
use crate::app::prelude::*;
use crate::chart::{EfficiencyPlot, Series};
use crate::words;
use leptos::{ev, html};
use wasm_bindgen::prelude::*;

/// The width of a downloaded chart, in pixels.
const SAVED_WIDTH: f64 = 720.0;

const HOW_TO_READ: &str = "<var>k</var><sub>0</sub> is the smallest block size that holds the replicated entries and one more plot, and \
    from <var>k<sub>α</sub></var> on the efficiency is at least <var>α</var>. Larger blocks hold more unreplicated entries, so the \
    number of entries, <var>v</var>, grows with <var>k</var>.";

/// Calls `measure` once an element is on the page, and whenever its size changes.
pub(super) fn observe_size(element: NodeRef<html::Div>, measure: impl Fn() + Copy + 'static) {
    let observing = StoredValue::new_local(None::<(web_sys::ResizeObserver, Closure<dyn Fn()>)>);
    Effect::new(move || {
        let Some(element) = element.get() else { return };
        measure();
        // Redrawing within the observer's own call would change the size again, which browsers report as an error.
        let listener = Closure::<dyn Fn()>::new(move || request_animation_frame(measure));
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
}

/// The width of an element in pixels, as it changes; `None` until it is on the page.
pub fn element_width(element: NodeRef<html::Div>) -> ReadSignal<Option<f64>> {
    let (width, set_width) = signal(None);
    observe_size(element, move || {
        let now = element
            .try_get_untracked()
            .flatten()
            .map(|element| f64::from(element.client_width()))
            .filter(|&width| width > 0.0);
        if now.is_some() && width.try_get_untracked().is_some_and(|before| before != now) {
            set_width.set(now);
        }
    });
    width
}

/// Up to six curves, with a line on how to read them, their downloads, and a larger view.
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
    let is_enlarged = RwSignal::new(false);
    let save = move |save: fn(&EfficiencyPlot)| {
        move |_| {
            if let Some(plot) = EfficiencyPlot::new(series.get_untracked(), current.get_untracked(), SAVED_WIDTH) {
                save(&plot);
            }
        }
    };
    view! {
        {picture(series, current, on_pick)}
        <div class="row small-buttons chart-tools">
            {children.map(|children| children())} <button class="quiet enlarge" on:click=move |_| is_enlarged.set(true)>
                <Icon path=icons::ENLARGE />
                "Enlarge"
            </button> <button class="quiet" aria-label="Download the chart as SVG" on:click=save(save_svg)>
                <Icon path=icons::DOWNLOAD />
                "SVG"
            </button> <button class="quiet" aria-label="Download the chart's values" on:click=save(save_table)>
                <Icon path=icons::DOWNLOAD />
                "Values"
            </button>
        </div>
        <Dialog open=is_enlarged title="A-efficiency against block size" wide=true>
            {picture(series, current, on_pick)}
        </Dialog>
    }
}

fn picture(series: Signal<Vec<Series>>, current: Signal<Option<usize>>, on_pick: Option<Callback<usize>>) -> AnyView {
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let plot = Memo::new(move |_| EfficiencyPlot::new(series.get(), current.get(), width.get()?.max(240.0)));
    let pointed = RwSignal::new(None::<usize>);
    // The block size under the pointer, unless that is over the legend.
    let under = move |event: &ev::MouseEvent| {
        let bounds = area.get_untracked()?.get_bounding_client_rect();
        // Presentation mode zooms the chart.
        let scale = width.get_untracked()? / bounds.width();
        let x = (f64::from(event.client_x()) - bounds.left()) * scale;
        let y = (f64::from(event.client_y()) - bounds.top()) * scale;
        let plot = plot.read_untracked();
        plot.as_ref()
            .filter(|plot| y < plot.extent().1 + 22.0)
            .map(|plot| plot.k_at(x))
    };
    let pick = move |k: Option<usize>| {
        if let Some((on_pick, k)) = on_pick.zip(k) {
            on_pick.run(k);
        }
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
        let describe = |series: &Series| format!("{}: {}. ", series.name(), series.threshold_labels().join(", "));
        let designs: String = series.read().iter().map(describe).collect();
        format!("A-efficiency against block size. {designs}The arrow keys read out its values.")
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
                on:click=move |event| pick(under(&event))
                on:keydown=key
            />
            <div aria-live="polite">{move || Some(readout(plot.read().as_ref()?, pointed.get()?, width.get()?))}</div>
        </div>
        <p class="hint chart-key" inner_html=HOW_TO_READ />
    }
    .into_any()
}

fn readout(plot: &EfficiencyPlot, k: usize, width: f64) -> AnyView {
    let x = plot.x_of(k);
    let (top, bottom) = plot.extent();
    let line = |label: String, value: Option<f64>| {
        let value = value.map_or("too small a block".to_owned(), |value| words::efficiency(value, 3));
        view! {
            <div>
                <span>{label}</span>
                " "
                <b>{value}</b>
            </div>
        }
    };
    let label = |series: &Series| match series.curve.entries(k) {
        Some(v) => format!("{}, v = {}", series.label, words::grouped(v as u64)),
        None => series.label.clone(),
    };
    let first = &plot.series()[0].curve;
    let mut lines: Vec<_> = plot
        .series()
        .iter()
        .map(|series| line(label(series), series.at(k)))
        .collect();
    if first.class().is_some() && k >= first.k0() {
        lines.insert(1, line("By the sharper bound".to_owned(), first.sharp_efficiency(k)));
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
