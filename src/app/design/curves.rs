//! The chart of the current design, beside one that the user has pinned.

use super::editor_state::EditorState;
use super::size_builder::SizeBuilder;
use crate::app::session::Session;
use crate::app::ui::{EfficiencyChart, Icon, icons};
use crate::blocks::design::{Keep, Size};
use crate::chart::Series;
use leptos::prelude::*;

#[derive(Clone, Copy)]
struct Pinned(RwSignal<Option<Series>>);

pub fn provide() {
    provide_context(Pinned(RwSignal::new(None)));
}

#[component]
pub fn Curves() -> impl IntoView {
    let editor = EditorState::get();
    let builder = SizeBuilder::get();
    let messages = Session::get().messages;
    let Pinned(pinned) = expect_context();
    let figures = editor.inspection.figures;
    let curve = Memo::new(move |_| figures.read().as_ref().and_then(|it| it.evaluation.curve.clone()));
    let size = Memo::new(move |_| figures.read().as_ref()?.evaluation.size.clone());
    let current = Memo::new(move |_| size.read().as_ref().map(Size::mean_block_size));
    let series = Memo::new(move |_| {
        let label = if size.read().as_ref().and_then(Size::block_size).is_some() {
            "This design"
        } else {
            "This design in equal blocks"
        };
        curve
            .get()
            .map(|curve| Series {
                label: label.to_owned(),
                curve,
            })
            .into_iter()
            .chain(pinned.get())
            .collect::<Vec<_>>()
    });
    let pick = Callback::new(move |k: usize| match curve.get_untracked() {
        Some(curve) if editor.keep.get_untracked() == Keep::BlockSizes => {
            builder.ask(Size {
                checks: curve.checks,
                ..Size::equal(curve.twice, curve.blocks, k.max(curve.k0()))
            });
        }
        _ => messages
            .tell("This trial’s own entries settle its block size. The Field screen can fit them to other blocks."),
    });
    let toggle = move |_| {
        let named = |curve: crate::blocks::evaluate::Curve| Series {
            label: format!("Pinned: u = {}, b = {}", curve.twice, curve.blocks),
            curve,
        };
        pinned.set(
            curve
                .get_untracked()
                .filter(|_| pinned.read_untracked().is_none())
                .map(named),
        );
    };
    view! {
        <div
            class="stack divided"
            id="curve"
            class:stale=editor.inspection.pending
            hidden=move || curve.read().is_none()
        >
            <EfficiencyChart series current on_pick=pick>
                <button class="grow" on:click=toggle>
                    <Icon path=icons::PIN />
                    {move || if pinned.read().is_some() { "Unpin the curve" } else { "Pin to compare" }}
                </button>
            </EfficiencyChart>
        </div>
    }
}
