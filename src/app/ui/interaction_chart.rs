//! The chart of variances against the entry-by-site variance, drawn to the width that it has.

use super::element_width;
use crate::chart::InteractionPlot;
use leptos::html;
use leptos::prelude::*;

#[component]
pub fn InteractionChart(#[prop(into)] plot: Signal<Option<InteractionPlot>>) -> impl IntoView {
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let svg = move || {
        plot.get()
            .zip(width.get())
            .map(|(plot, width)| plot.svg(width.max(240.0)))
            .unwrap_or_default()
    };
    view! {
        <div
            class="chart"
            role="img"
            aria-label="The variance of a comparison, against the entry-by-site variance"
            node_ref=area
            inner_html=svg
        />
    }
    .into_any()
}
