//! The views of a design with so many blocks that a ring of lines and a heat map would each be one blur.

use super::drawings;
use super::editor_state::EditorState;
use crate::app::prelude::*;
use crate::app::ui::Segmented;
use crate::app::workers;
use crate::blocks::design::Spot;
use crate::blocks::evaluate::Distribution;
use crate::jobs::DrawGraph;
use crate::trial::Case;

pub fn large_views() -> AnyView {
    let editor = EditorState::get();
    let shown = RwSignal::new(0);
    view! {
        {graph(editor)}
        <figure class="stack large-view" class:stale=move || editor.is_stale.get()>
            <h2>"Variances between blocks"</h2>
            <Segmented label="Show the variances" options=&["Summed up", "Pair by pair"] chosen=shown />
            {move || if shown.get() == 0 { summary(editor) } else { drawings::heat_map(editor) }}
        </figure>
    }
    .into_any()
}

/// A sparse graph is laid out whole. Of a dense one, only a few blocks' lines are drawn.
fn graph(editor: EditorState) -> AnyView {
    let subdesign = drawings::subdesign(editor);
    let is_sparse = Memo::new(move |_| subdesign.read().is_sparse());
    let spots = RwSignal::new(Vec::<Spot>::new());
    let drawing = workers::derive(workers::background(), move || {
        is_sparse
            .get()
            .then(|| DrawGraph(subdesign.get(), spots.get_untracked()))
    });
    Effect::new(move || spots.set(drawing.value.get().as_deref().cloned().unwrap_or_default()));
    let only = Memo::new(move |_| {
        let worst = || Some(editor.drawn_figures()?.heat_map.as_ref()?.worst);
        if is_sparse.get() {
            Vec::new()
        } else {
            worst().map_or(vec![0], |(first, second)| vec![first, second])
        }
    });
    let caption = Signal::derive(move || match is_sparse.get() {
        true => "A point for each block, and a line for each entry with two plots. Linked blocks lie close.",
        false => {
            "A point for each block. Of the many lines, one for each entry with two plots, only the worst pair’s are \
             drawn. Point at a block for its own."
        }
    });
    drawings::graph(editor, subdesign, spots.into(), only.into(), caption)
}

fn summary(editor: EditorState) -> AnyView {
    let names = drawings::names(editor);
    let found = Memo::new(move |_| {
        let figures = editor.drawn_figures()?;
        let map = figures.heat_map.as_ref()?;
        Some((map.distribution.clone()?, map.is_of_singles))
    });
    let text = move |words: fn(&Distribution) -> String| move || found.read().as_ref().map(|found| words(&found.0));
    let bars = text(|found| {
        let tallest = found.shares.iter().copied().fold(0.0, f64::max);
        // A rare variance, as the worst often is, must still show.
        let height = |share: f64| {
            if share > 0.0 {
                (100.0 * share / tallest).max(2.0)
            } else {
                0.0
            }
        };
        let bar = |&share: &f64| format!(r#"<span style="height:{:.0}%"></span>"#, height(share));
        found.shares.iter().map(bar).collect()
    });
    let caption = move || match &*found.read() {
        None => "There are no variances between blocks to show.",
        Some((_, true)) => "How many comparisons have each variance, among unreplicated entries in different blocks.",
        Some((_, false)) => {
            "With no unreplicated entries to compare, these are the variances between the blocks themselves."
        }
    };
    let weak = move |rank: usize| {
        let own = Memo::new(move |_| found.read().as_ref()?.0.weakest.get(rank).copied());
        let case = move || {
            own.get().map(|(block, _)| Case {
                label: format!("Block {}", names.read().get(block).map_or("", String::as_str)),
                blocks: vec![block],
                plots: Vec::new(),
            })
        };
        let light = move |is_lit: bool| {
            editor
                .lit
                .set(own.get_untracked().filter(|_| is_lit).map(|own| (own.0, own.0)))
        };
        let show = move |_| {
            if let Some(case) = untrack(case) {
                editor.point_out(&case);
            }
        };
        view! {
            <li hidden=move || own.read().is_none()>
                <button
                    class="quiet"
                    aria-pressed=move || (*editor.pointed.read() == case()).to_string()
                    on:click=show
                    on:pointerenter=move |_| light(true)
                    on:pointerleave=move |_| light(false)
                >
                    <span>{move || case().map(|case| case.label)}</span>
                    " "
                    <span>{move || own.get().map(|(_, variance)| format!("{variance:.3} σ²"))}</span>
                </button>
            </li>
        }
    };
    view! {
        <p class="hint">{caption}{text(|found| format!(" Their mean is {:.3} σ².", found.mean))}</p>
        <div class="stack small-buttons" id="distribution" hidden=move || found.read().is_none()>
            <div>
                <div class="bars" role="img" aria-label="A histogram of the variances" inner_html=bars />
                <div class="row apart hint">
                    <span>{text(|found| format!("{:.3}", found.range.0))}</span>
                    <span>{text(|found| format!("{:.3}", found.range.1))}</span>
                </div>
            </div>
            <h3>"The weakest blocks, on average"</h3>
            <ol class="weakest">{(0..Distribution::WEAKEST).map(weak).collect_view()}</ol>
        </div>
    }
    .into_any()
}
