//! The chart of the current design, beside one that the user has pinned.

use super::editor_state::EditorState;
use super::size_builder::SizeBuilder;
use crate::app::inspection::Evaluated;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::{EfficiencyChart, Icon, icons};
use crate::blocks::design::{Keep, Size};
use crate::blocks::evaluate::EfficiencyCurve;
use crate::chart::Series;

#[derive(Clone, Copy)]
struct Pinned(RwSignal<Option<Series>>);

pub fn provide() {
    provide_context(Pinned(RwSignal::new(None)));
}

fn dimensions(curve: &EfficiencyCurve) -> String {
    format!("u = {}, b = {}", curve.twice, curve.blocks)
}

#[component]
pub fn Curves() -> impl IntoView {
    let editor = EditorState::get();
    let builder = SizeBuilder::get();
    let Pinned(pinned) = expect_context();
    let session = Session::get();
    let size = Memo::new(move |_| editor.drawn_figures()?.evaluation.size.clone());
    let current = Memo::new(move |_| size.read().as_ref().map(Size::mean_block_size));
    // The curve, and where its design is from.
    let own = Memo::new(move |_| {
        let Evaluated { site, figures } = editor.drawn.get()?;
        let curve = figures?.evaluation.curve.clone()?;
        let site_name = (session.trial().sites().len() > 1).then(|| site.name.clone());
        let edited = site.origin.is_edited().then(|| "edited".to_owned());
        let parts: Vec<String> = site_name
            .into_iter()
            .chain([site.origin.in_brief()])
            .chain(edited)
            .collect();
        Some((curve, parts.join(", ")))
    });
    let series = Memo::new(move |_| {
        let label = if size.read().as_ref().and_then(Size::block_size).is_some() {
            "This design"
        } else {
            "This design in equal blocks"
        };
        let this = own.get().map(|(curve, source)| Series {
            label: label.to_owned(),
            about: format!("{} · {source}", dimensions(&curve)),
            curve,
        });
        this.into_iter().chain(pinned.get()).collect::<Vec<_>>()
    });
    let pick = Callback::new(move |k: usize| match own.get_untracked() {
        Some((curve, _)) if editor.keep.get_untracked() == Keep::BlockSizes => {
            builder.ask(Size {
                checks: curve.checks,
                ..Size::equal(curve.twice, curve.blocks, k.max(curve.k0()))
            });
        }
        _ => session
            .messages
            .tell("This trial’s own entries settle its block size. The Field screen can fit them to other blocks."),
    });
    let toggle = move |_| {
        let named = |(curve, about)| Series {
            label: format!("Pinned: {}", dimensions(&curve)),
            about,
            curve,
        };
        pinned.update(|pinned| *pinned = own.get_untracked().filter(|_| pinned.is_none()).map(named));
    };
    view! {
        <div
            class="stack divided"
            id="curve"
            class:stale=move || editor.is_stale.get()
            hidden=move || own.read().is_none()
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
