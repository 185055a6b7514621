//! Choosing a field model by its picture, with every number and the rules of arranging folded away.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{Select, TextField, Tick};
use crate::app::ui::{NumberField, shaded_grid};
use crate::blocks::search::Effort;
use crate::field::arrange::{Reach, Rules};
use crate::field::{FieldModel, NOT_TOUCHING, Preset, Term};
use crate::numeric::random::Random;
use crate::teach::soil;

const EFFORTS: [Effort; 3] = [Effort::Quick, Effort::Standard, Effort::Thorough];
/// A picture's side in plots, the effect that it draws at full strength, and the seed of a typical one.
const SIDE: usize = 16;
const STRONGEST: f64 = 3.5;
const SEED: u64 = 4;

fn picture(model: &FieldModel) -> String {
    shaded_grid(&soil(model, SIDE, SIDE, &mut Random::new(SEED)), SIDE, STRONGEST, "")
}

#[component]
pub fn RulesEditor(#[prop(into)] rules: Signal<Rules>, #[prop(into)] on_change: Callback<Rules>) -> impl IntoView {
    let messages = Session::get().messages;
    let change = move |change: &dyn Fn(&mut Rules)| {
        let mut changed = rules.get_untracked();
        change(&mut changed);
        on_change.run(changed);
    };
    let card = move |preset: Preset| {
        view! {
            <label class="ground-card">
                <input
                    type="radio"
                    name="model"
                    prop:checked=move || rules.get().model.preset() == Some(preset)
                    on:change=move |_| change(&|rules| rules.model = preset.model())
                />
                <span class="soil" aria-hidden="true" inner_html=picture(&preset.model()) />
                <span class="ground-words">
                    <b>{preset.title()}</b>
                    <span class="hint">{preset.description()}</span>
                </span>
            </label>
        }
    };
    let number = move |term: Term| {
        let typed = move |text: String| match rules.get_untracked().model.with_typed(term, &text) {
            Ok(model) => change(&|rules| rules.model = model),
            Err(why) => messages.tell(why.to_string()),
        };
        view! {
            <TextField
                label=term.label()
                value=Signal::derive(move || rules.get().model[term].to_string())
                on_change=typed
            />
        }
    };
    let own = move || {
        let model = rules.get().model;
        model.preset().is_none().then(|| {
            view! {
                <p class="row own-soil">
                    <span class="soil" aria-hidden="true" inner_html=picture(&model) />
                    "In use: a field model of its own, which was fitted to a harvest or typed below."
                </p>
            }
        })
    };
    let reach = move |across| {
        change(&|rules| {
            rules.reach = if across {
                Reach::AcrossBlocks
            } else {
                Reach::WithinBlocks
            }
        })
    };
    let effort = Signal::derive(move || {
        EFFORTS
            .iter()
            .position(|&effort| effort == rules.get().effort)
            .unwrap_or(0)
    });
    view! {
        <fieldset class="ground-cards">
            <legend class="unseen">"The kind of field"</legend>
            {Preset::ALL.map(card)}
        </fieldset>
        {own}
        <details>
            <summary>"Numbers and options"</summary>
            <div class="model-numbers">
                {Term::ALL.into_iter().filter(|&term| term != Term::Entries).map(number).collect_view()}
            </div>
            <p class="hint">"Type a variance for each effect, or inf to make it fixed."</p>
            <div class="model-numbers">
                <NumberField
                    label="Least distance between an entry’s plots"
                    min=NOT_TOUCHING as usize
                    max=1_000
                    value=Signal::derive(move || rules.get().twin_distance as usize)
                    on_change=move |plots: usize| change(&|rules| rules.twin_distance = plots as u32)
                />
                <Select
                    label="Effort"
                    options=&["quick", "standard: seconds", "thorough: a minute"]
                    value=effort
                    on_change=move |index: usize| change(&|rules| rules.effort = EFFORTS[index])
                />
            </div>
            <Tick
                label="Let entries change blocks"
                value=Signal::derive(move || rules.get().reach == Reach::AcrossBlocks)
                on_change=reach
            />
            <p class="hint">"That gains a little more in the field, but gives up the block design and its proof."</p>
        </details>
    }
    .into_any()
}
