//! The strip under the blocks: what is in hand, what dropping it would do, and what else can be done with it.

use super::dragging::focus_soon;
use super::editor_state::{EditorState, Target};
use crate::app::prelude::*;
use crate::app::ui::{Icon, icons};
use crate::blocks::design::{Edit, Place};
use crate::blocks::evaluate::best_block_for_second_plot;
use crate::blocks::search::{Suggestion, SwapEffect, SwapOutcome};

#[component]
pub fn SelectionBar() -> impl IntoView {
    let editor = EditorState::get();
    let status = move || match (editor.held.get(), editor.suggestion.get()) {
        (Some(held), _) => holding(editor, held),
        (None, Some(Suggestion { plot, partner, a })) => {
            let effect = editor
                .inspection
                .fresh_figures()
                .map(|figures| outcome(SwapEffect::of(SwapOutcome::Gives(a), &figures.evaluation)));
            format!(
                "Best move: swap {} with {}{}.",
                editor.name(plot),
                editor.name(partner),
                effect.unwrap_or_default()
            )
        }
        (None, None) => "Drag a plot to another block or plot. Or tap it, then tap its new place.".to_owned(),
    };
    let actions = move || match (editor.held.get(), editor.suggestion.get()) {
        (Some(held), _) => plot_actions(editor, held),
        (None, Some(Suggestion { plot, partner, .. })) => {
            let take = move |_| {
                editor.apply(Edit::Swap(plot, partner));
                focus_soon(partner);
            };
            view! {
                <button class="primary" on:click=take>
                    "Make this move"
                </button>
                <button on:click=move |_| editor.put_back()>"Dismiss"</button>
            }
            .into_any()
        }
        (None, None) => ().into_any(),
    };
    view! {
        <div class="hand" class:active=move || editor.held.read().is_some() || editor.suggestion.read().is_some()>
            <p id="hand" role="status">
                {status}
            </p>
            <div class="row small-buttons">{actions}</div>
        </div>
    }
}

fn outcome(effect: SwapEffect) -> String {
    format!(": {}", effect.describe())
}

fn holding(editor: EditorState, held: Place) -> String {
    let Some(target) = editor.over.get().filter(|target| target.block() != held.block) else {
        return format!(
            "Holding {}. Each block shows what dropping it there would do.",
            editor.name(held)
        );
    };
    let place = match target {
        Target::Plot(place) => format!("Swap with {}", editor.name(place)),
        Target::Block(block) => editor
            .with_design(|design| format!("Drop in block {}", design.blocks().get(block).map_or("", |it| &it.name))),
    };
    let effect = editor.effects().and_then(|effect| effect(target));
    format!("{place}{}.", effect.map(outcome).unwrap_or_default())
}

fn plot_actions(editor: EditorState, held: Place) -> AnyView {
    let Some((plot, plots)) =
        editor.with_design(|design| design.plot(held).map(|it| (it, design.replications()[it.entry])))
    else {
        return ().into_any();
    };
    let make = move |edit: Edit| {
        move |_| {
            editor.apply(edit.clone());
            focus_soon(held);
        }
    };
    let (label, replicate) = match plots {
        1 => {
            let figures = untrack(|| editor.inspection.figures());
            let block = editor.with_design(|design| best_block_for_second_plot(design, figures.as_deref(), held.block));
            (
                "Add a second plot",
                Edit::AddPlot {
                    entry: plot.entry,
                    block,
                },
            )
        }
        _ => ("Remove this plot", Edit::RemovePlot(held)),
    };
    view! {
        <button title="The search leaves a pinned plot in its block" on:click=make(Edit::TogglePin(held))>
            <Icon path=icons::PIN />
            {if plot.pinned { "Unpin" } else { "Pin" }}
        </button>
        <button on:click=make(replicate)>{label}</button>
        <button on:click=make(Edit::RemoveEntry(plot.entry))>"Remove entry"</button>
        <button on:click=move |_| {
            editor.put_back();
            focus_soon(held);
        }>"Put back"</button>
    }
    .into_any()
}
