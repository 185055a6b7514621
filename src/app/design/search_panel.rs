//! "Find best design": the search's settings, its progress and its verdict.

use super::criterion_tradeoff::CriterionTradeoff;
use super::search_runner::{SearchRun, SearchRunner};
use crate::app::inspection::Inspection;
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{RANDOMISATION_NUMBER, Select};
use crate::app::ui::{LARGEST_SEED, NumberField, Segmented, element_width};
use crate::blocks::evaluate::Criterion;
use crate::blocks::search::{Effort, Settings};
use leptos::html;

const CRITERIA: [&str; 4] = [
    "Average variance, A",
    "Worst variance, MV",
    "Both unreplicated, A₁",
    "Either unreplicated, A₂",
];

#[component]
pub fn SearchPanel() -> impl IntoView {
    let runner = SearchRunner::get();
    let site = Inspection::get().site;
    let SearchRunner {
        criterion,
        effort,
        seed,
        ..
    } = runner;
    let go = move |_| {
        let criterion = [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2][criterion.get_untracked()];
        let effort = [Effort::Quick, Effort::Standard, Effort::Thorough][effort.get_untracked()];
        match untrack(|| runner.is_running()) {
            true => runner.stop(),
            false => runner.start(Settings {
                criterion,
                effort,
                seed: seed.get_untracked() as u64,
            }),
        }
    };
    // A search is about one site, and its verdict about one design. Each goes when that does.
    let session = Session::get();
    let is_of_this = move |run: &SearchRun| {
        run.site == session.site_index() && (run.verdict.is_none() || *run.design == *site.read().design())
    };
    let run = Memo::new(move |_| runner.run.read().as_ref().filter(|run| is_of_this(run)).cloned());
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let trace = move || {
        Some(
            run.get()
                .filter(|run| !run.trace.points.is_empty())?
                .trace
                .svg(width.get()?),
        )
    };
    let other_search = Memo::new(move |_| {
        run.get()
            .filter(|run| run.verdict.is_some())?
            .settings
            .for_other_criterion()
    });
    view! {
        <div class="stack divided">
            <button class="primary" id="find" on:click=go>
                {move || if runner.is_running() { "Stop, and keep the best so far" } else { "Find best design" }}
            </button>
            <progress
                aria-label="Search"
                hidden=move || !runner.is_running()
                value=move || run.read().as_ref().map_or(0.0, |run| run.progress)
            />
            <p id="verdict" class="when-filled" role="status">
                {move || run.get().and_then(|run| run.verdict)}
            </p>
            <div
                node_ref=area
                class="chart trace"
                role="img"
                aria-label="The search’s best figure against time"
                hidden=move || run.read().is_none()
                inner_html=trace
            />
            {move || other_search.get().map(tradeoff)}
            <details>
                <summary>"Search options"</summary>
                <div class="stack">
                    <Select
                        label="Lower"
                        options=&CRITERIA
                        value=criterion
                        on_change=move |index| criterion.set(index)
                    />
                    <Segmented label="Effort" options=&["Quick", "Standard", "Thorough"] chosen=effort />
                    <NumberField
                        label=RANDOMISATION_NUMBER
                        max=LARGEST_SEED
                        value=seed
                        on_change=move |value| seed.set(value)
                    />
                    <p class="hint">
                        "The search starts from this design and never returns a worse one. Pinned plots stay in \
                         their blocks."
                    </p>
                </div>
            </details>
        </div>
    }
}

lazy::parts! {
    /// After a search, the design that the other criterion prefers.
    tradeoff(settings: Settings) => view! { <CriterionTradeoff settings /> };
}
