//! The strip under the blocks: what is in hand, what dropping it would do, and what else can be done with it.

use super::bench::{Bench, Effect, Target};
use super::dragging::focus_soon;
use super::tools::farthest_block;
use crate::app::ui::{Icon, icons};
use crate::design::{Edit, Place};
use crate::search::{Drop, Suggestion};
use leptos::prelude::*;

#[component]
pub fn Hand() -> impl IntoView {
    let bench = Bench::get();
    let status = move || match (bench.held.get(), bench.suggestion.get()) {
        (Some(held), _) => holding(bench, held),
        (None, Some(Suggestion { plot, partner, a })) => {
            let effect = bench.inspection.figures.get().map(|figures| outcome(Effect::of(Drop::Gives(a), &figures.0)));
            format!(
                "Best single move: swap {} with {}{}.",
                bench.name(plot),
                bench.name(partner),
                effect.unwrap_or_default()
            )
        }
        (None, None) => {
            "Drag a plot to another block or onto another plot. Or tap it, then tap where it should go.".to_owned()
        }
    };
    let actions = move || match (bench.held.get(), bench.suggestion.get()) {
        (Some(held), _) => plot_actions(bench, held),
        (None, Some(Suggestion { plot, partner, .. })) => {
            let take = move |_| {
                bench.apply(Edit::Swap(plot, partner));
                focus_soon(partner);
            };
            view! {
                <button class="primary" on:click=take>"Make this move"</button>
                <button on:click=move |_| bench.put_back()>"Dismiss"</button>
            }
            .into_any()
        }
        (None, None) => ().into_any(),
    };
    view! {
        <div class="hand" class:active=move || bench.held.read().is_some() || bench.suggestion.read().is_some()>
            <p id="hand" role="status">{status}</p>
            <div class="row small-buttons">{actions}</div>
        </div>
    }
}

fn outcome(Effect { figure, change, .. }: Effect) -> String {
    if figure.is_empty() { format!(": {change}") } else { format!(": {figure} ({change})") }
}

fn holding(bench: Bench, held: Place) -> String {
    let Some(target) = bench.over.get().filter(|target| target.block() != held.block) else {
        return format!("Holding {}. Each block shows what dropping it there would do.", bench.name(held));
    };
    let place = match target {
        Target::Plot(place) => format!("Swap with {}", bench.name(place)),
        Target::Block(block) => bench
            .with_design(|design| format!("Drop in block {}", design.blocks().get(block).map_or("", |it| &it.name))),
    };
    format!("{place}{}.", bench.effect(target).map(outcome).unwrap_or_default())
}

fn plot_actions(bench: Bench, held: Place) -> AnyView {
    let Some((plot, plots)) =
        bench.with_design(|design| design.plot(held).map(|it| (it, design.replications()[it.entry])))
    else {
        return ().into_any();
    };
    let make = move |edit: Edit| {
        move |_| {
            bench.apply(edit.clone());
            focus_soon(held);
        }
    };
    let (label, replicate) = match plots {
        1 => ("Add a second plot", Edit::AddPlot { entry: plot.entry, block: farthest_block(bench, held.block) }),
        _ => ("Remove this plot", Edit::RemovePlot(held)),
    };
    view! {
        <button title="The search leaves a pinned plot in its block" on:click=make(Edit::TogglePin(held))>
            <Icon path=icons::PIN />{if plot.pinned { "Unpin" } else { "Pin" }}
        </button>
        <button on:click=make(replicate)>{label}</button>
        <button on:click=make(Edit::RemoveEntry(plot.entry))>"Remove entry"</button>
        <button on:click=move |_| { bench.put_back(); focus_soon(held); }>"Put back"</button>
    }
    .into_any()
}
