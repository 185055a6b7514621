//! A chart of a few lines, drawn to the width that it has.

use super::element_width;
use crate::app::prelude::*;
use crate::chart::LinePlot;
use leptos::html;

#[component]
pub fn LineChart(#[prop(into)] plot: Signal<Option<LinePlot>>) -> impl IntoView {
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let svg = move || {
        plot.get()
            .zip(width.get())
            .map(|(plot, width)| plot.svg(width.max(240.0)))
            .unwrap_or_default()
    };
    let label = move || {
        plot.read().as_ref().map_or("A chart".to_owned(), |plot| {
            format!("{}. Along: {}", plot.title, plot.against)
        })
    };
    view! { <div class="chart" role="img" aria-label=label node_ref=area inner_html=svg /> }.into_any()
}
