//! The traits that are to be recorded, and the yield that is derived from them. The Field and Harvest screens share it.

use super::lazy;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{DecimalField, NameSelect, Select, TextField, Tick, fold};
use crate::app::ui::{Icon, icons};
use crate::trial::{Change, PlotArea, Trait, WeightUnit, YieldFormula};
use leptos::ev;

/// A panel that is folded until it is wanted.
pub fn panel(summary: &'static str) -> AnyView {
    view! {
        <section class="panel" id="traits" aria-label="Traits to record">
            {fold(summary, false, traits_to_record)}
        </section>
    }
    .into_any()
}

/// Opens the [`panel`], and takes the user to it.
pub fn unfold() {
    if let Ok(Some(summary)) = document().query_selector("#traits summary") {
        let _ = summary
            .parent_element()
            .map(|details| details.set_attribute("open", ""));
        summary.scroll_into_view();
        let _ = leptos::wasm_bindgen::JsCast::unchecked_into::<web_sys::HtmlElement>(summary).focus();
    }
}

lazy::parts! {
    /// The list of traits, and the formula.
    traits_to_record() => editor();
}

fn editor() -> AnyView {
    let session = Session::get();
    let planned =
        Memo::new(move |_| Vec::from_iter(session.trial().traits().iter().filter(|it| it.is_planned).cloned()));
    let typed = RwSignal::new(String::new());
    let add = move |event: ev::SubmitEvent| {
        event.prevent_default();
        if session.commit(
            "adding a trait",
            Change::PlanTrait(typed.get_untracked().trim().to_owned()),
        ) {
            typed.set(String::new());
        }
    };
    let row = move |place: usize| {
        planned_trait(
            session,
            Memo::new(move |_| planned.read().get(place).cloned().unwrap_or_default()),
        )
    };
    view! {
        <div class="stack planned-traits">
            <p class="hint">
                "The harvest sheet, and the trait file for the Field Book app, have a column for each trait that you name here. If you name none, they have one for yield."
            </p>
            <For each=move || 0..planned.read().len() key=|&place| place children=row />
            <form class="row" on:submit=add>
                <input
                    type="text"
                    aria-label="A trait to record, with its unit in brackets"
                    placeholder="height (cm)"
                    prop:value=typed
                    on:input=move |event| typed.set(event_target_value(&event))
                />
                <button type="submit">
                    <Icon path=icons::PLUS />
                    "Add the trait"
                </button>
            </form>
            {fold("Derive yield in t/ha from plot weights", false, move || formula_editor(session))}
        </div>
    }
    .into_any()
}

/// Commits a `change` to the name, the unit or the direction of a trait. `label` finishes "Undo …".
pub fn describe(session: Session, mut known: Trait, label: &str, change: impl FnOnce(&mut Trait)) {
    let old = known.name.clone();
    change(&mut known);
    session.commit(
        label,
        Change::DescribeTrait {
            old,
            name: known.name,
            measure: known.measure,
        },
    );
}

fn planned_trait(session: Session, known: Memo<Trait>) -> AnyView {
    let rename = move |name| {
        describe(session, known.get_untracked(), "renaming the trait", |it| {
            it.name = name
        })
    };
    let set_unit = move |unit| {
        describe(session, known.get_untracked(), "the trait’s unit", |it| {
            it.measure.unit = unit
        })
    };
    let turn = move |is_lower| {
        describe(session, known.get_untracked(), "the trait’s direction", |it| {
            it.measure.is_lower_better = is_lower
        })
    };
    let remove = move |_| _ = session.commit("removing a trait", Change::UnplanTrait(known.get_untracked().name));
    let formula = move || Some(format!("Derived from {}.", known.read().formula.as_ref()?.describe()));
    view! {
        <div class="row planned-trait" role="group" aria-label=move || known.get().name>
            <TextField label="Name" value=Signal::derive(move || known.get().name) on_change=rename />
            <fieldset disabled=move || formula().is_some()>
                <TextField label="Unit" value=Signal::derive(move || known.get().measure.unit) on_change=set_unit />
            </fieldset>
            <Tick
                label="Lower is better"
                value=Signal::derive(move || known.read().measure.is_lower_better)
                on_change=turn
            />
            <button class="quiet" aria-label=move || format!("Remove {}", known.read().name) on:click=remove>
                <Icon path=icons::CLOSE />
            </button>
            <p class="hint when-filled">{formula}</p>
        </div>
    }
    .into_any()
}

/// Chooses the trait that has something, or a new one with its `usual` name. With a word for `none`, it may be none.
fn source_chooser(
    label: &'static str,
    [usual, none]: [&'static str; 2],
    recorded: Memo<Vec<String>>,
    chosen: Signal<Option<String>>,
    choose: Callback<Option<String>>,
) -> AnyView {
    let choices = Memo::new(move |_| {
        let mut choices = Vec::from_iter((!none.is_empty()).then_some(None));
        choices.extend(recorded.get().into_iter().map(Some));
        for name in [chosen.get(), Some(usual.to_owned())].into_iter().flatten() {
            if choices
                .iter()
                .flatten()
                .all(|known| known.to_lowercase() != name.to_lowercase())
            {
                choices.push(Some(name));
            }
        }
        choices
    });
    let word = move |choice: Option<String>| match choice {
        Some(name) if recorded.read().contains(&name) => name,
        Some(name) => format!("{name} (new)"),
        None => none.to_owned(),
    };
    view! {
        <div class="field">
            <span>{label}</span>
            <NameSelect
                label=label
                options=Signal::derive(move || choices.get().into_iter().map(word).collect::<Vec<_>>())
                value=Signal::derive(move || choices.read().iter().position(|it| *it == chosen.get()).unwrap_or(0))
                on_change=move |index: usize| choose.run(choices.get_untracked().swap_remove(index))
            />
        </div>
    }
    .into_any()
}

fn formula_editor(session: Session) -> AnyView {
    let recorded = Memo::new(move |_| {
        let trial = session.trial();
        let traits = trial
            .traits()
            .iter()
            .filter(|known| !known.is_of_layout && known.formula.is_none());
        Vec::from_iter(traits.map(|known| known.name.clone()))
    });
    let saved = Memo::new(move |_| session.trial().proposed_yield());
    let form = RwSignal::new(saved.get_untracked());
    Effect::new(move || form.set(saved.get()));
    let formula = move || form.get().1;
    let area = move || match formula().area {
        PlotArea::Same(area) => (Some(area).filter(|&area| area != 0.0), None),
        PlotArea::Recorded(name) => (None, Some(name)),
    };
    let set_area =
        move |name: Option<String>| form.write().1.area = name.map_or(PlotArea::Same(0.0), PlotArea::Recorded);
    let set_weight = move |name: Option<String>| {
        let (trial, (_, formula)) = (session.trial_now(), &mut *form.write());
        formula.weight = name.unwrap_or_default();
        let known = trial.traits().iter().find(|known| known.name == formula.weight);
        formula.unit = known
            .and_then(|known| WeightUnit::of_trait(&known.name, &known.measure))
            .unwrap_or(formula.unit);
    };
    let type_area = move |area: Option<f64>| form.write().1.area = PlotArea::Same(area.unwrap_or(0.0));
    let type_moisture =
        move |percent: Option<f64>| form.write().1.standard_moisture = percent.unwrap_or(YieldFormula::USUAL_MOISTURE);
    let derive = move |_| {
        let (name, formula) = form.get_untracked();
        session.commit("deriving the yield", Change::DeriveYield(name, formula));
    };
    let is_derived = move || session.trial().traits().iter().any(|known| known.formula.is_some());
    view! {
        <div class="stack yield-formula">
            {source_chooser(
                "The plot’s weight",
                ["weight", ""],
                recorded,
                Signal::derive(move || Some(formula().weight)),
                Callback::new(set_weight),
            )}
            <Select
                label="Weighed in"
                options=&WeightUnit::SYMBOLS
                value=Signal::derive(move || formula().unit as usize)
                on_change=move |index: usize| form.write().1.unit = WeightUnit::ALL[index]
            />
            {source_chooser(
                "Harvested area",
                ["area", "all the same"],
                recorded,
                Signal::derive(move || area().1),
                Callback::new(set_area),
            )} <div hidden=move || area().1.is_some()>
                <DecimalField label="Area of a plot, m²" value=Signal::derive(move || area().0) on_change=type_area />
            </div>
            {source_chooser(
                "Moisture, %",
                ["moisture", "not measured"],
                recorded,
                Signal::derive(move || formula().moisture),
                Callback::new(move |name| form.write().1.moisture = name),
            )} <div hidden=move || formula().moisture.is_none()>
                <DecimalField
                    label="Standard moisture, %"
                    value=Signal::derive(move || Some(formula().standard_moisture))
                    on_change=type_moisture
                />
            </div> <div hidden=is_derived>
                <TextField
                    label="Name of the result"
                    value=Signal::derive(move || form.get().0)
                    on_change=move |name| form.write().0 = name
                />
            </div>
            <button on:click=derive>
                {move || if is_derived() { "Change the formula" } else { "Derive the yield" }}
            </button>
        </div>
    }
    .into_any()
}
