//! The rules: how many lines to keep, and what is wanted of each trait.

use super::selector::Selector;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::NumberField;
use crate::app::ui::inputs::{DecimalField, NameSelect};
use crate::selection::{Aim, SelectionRules, TabledTrait};
use crate::trial::Change;
use crate::words::{counted, typed_decimal};
use std::ops::Bound;

const DIRECTIONS: [&str; 3] = ["Higher is better", "Lower is better", "Near a target"];

/// With more traits than this, their limits start folded.
const MOST_UNFOLDED: usize = 3;

pub fn panel(selector: Selector) -> AnyView {
    let traits = move |is_ingredient: bool| {
        let which = selector.with(|it| {
            Vec::from_iter((0..it.aims.len()).filter(|&index| it.table.traits[index].is_ingredient == is_ingredient))
        });
        which.unwrap_or_default()
    };
    let aims = move |are_ingredients: bool| {
        view! {
            <For
                each=move || traits(are_ingredients)
                key=|&of_trait| of_trait
                children=move |of_trait| aim(selector, of_trait)
            />
        }
        .into_any()
    };
    let forget_idle = move |_| {
        selector.change("forgetting a trait’s weight", |it| SelectionRules {
            aims: it.aims.clone(),
            ..it.rules.clone()
        })
    };
    let by_hand = Memo::new(move |_| {
        selector
            .with(|it| it.rules.by_hand.iter().filter(|word| word.is_kept.is_some()).count())
            .unwrap_or(0)
    });
    view! {
        <section class="panel stack selection-rules" aria-label="Rules">
            {how_many(selector)}
            {aims(false)}
            <details hidden=move || traits(true).is_empty()>
                <summary>"What the yield is derived from"</summary>
                <div class="stack">{aims(true)}</div>
            </details>
            <p class="hint">
                "A line’s index adds up its traits, each in standard deviations of the lines and times its weight. \
                A limit keeps a line out, whatever its index."
            </p>
            <div
                class="small-buttons"
                hidden=move || selector.with(|it| it.idle_aims().count()) == Some(0) || !selector.is_complete()
            >
                <button on:click=forget_idle>"Forget the traits that have no predicted values"</button>
            </div>
            <div class="small-buttons" hidden=move || by_hand.get() == 0>
                <button on:click=move |_| {
                    selector.change("clearing the choices by hand", |it| it.rules.by_rule_alone())
                }>
                    {move || format!("Let the rules decide on the {} changed by hand", counted(by_hand.get(), "line"))}
                </button>
            </div>
        </section>
    }
    .into_any()
}

fn how_many(selector: Selector) -> AnyView {
    let messages = Session::get().messages;
    let headers = Memo::new(move |_| selector.with(|it| it.table.headers.clone()).unwrap_or_default());
    let column = Memo::new(move |_| selector.with(|it| it.family_column).flatten());
    let keep = move |keep: usize| {
        selector.change("the number to keep", |it| SelectionRules {
            keep: Some(keep as u32),
            ..it.rules.clone()
        })
    };
    let kept = Memo::new(move |_| selector.settled.read().as_ref().map_or(0, |it| it.keep));
    let try_keeping = move |event| match event_target_value(&event).parse() {
        Ok(keep @ 1..) => selector.try_out(|it| SelectionRules {
            keep: Some(keep),
            ..it.rules.clone()
        }),
        _ => selector.end_trying(),
    };
    let cap = move |most: Option<f64>| match most {
        Some(most) if most < 1.0 || most.fract() != 0.0 => {
            messages.tell("The limit on a family is a whole number from 1 up, or blank for none.")
        }
        _ => selector.change("the limit on a family", |it| SelectionRules {
            per_family: most.map(|most| most as u32),
            ..it.rules.clone()
        }),
    };
    // Until a column is known, the first choice is none.
    let unchosen = move || usize::from(column.get().is_none());
    let options = move || {
        ["Choose a column".to_owned()]
            .into_iter()
            .take(unchosen())
            .chain(headers.get())
            .collect::<Vec<_>>()
    };
    let choose = move |index: usize| {
        let family = index
            .checked_sub(untrack(unchosen))
            .map(|index| headers.get_untracked().swap_remove(index));
        selector.change("the column of families", |it| SelectionRules {
            family,
            ..it.rules.clone()
        });
    };
    let per_family = Signal::derive(move || selector.with(|it| it.rules.per_family).flatten().map(f64::from));
    view! {
        <div class="stack how-many">
            <div on:input=try_keeping on:focusout=move |_| selector.end_trying()>
                <NumberField label="Lines to keep" min=1 value=kept on_change=keep />
            </div>
            <div class="stack" hidden=move || headers.read().is_empty() && per_family.get().is_none()>
                <DecimalField label="At most from one family" value=per_family on_change=cap />
                <div class="field">
                    <span>"Families are in"</span>
                    <NameSelect
                        label="Families are in"
                        options=Signal::derive(options)
                        value=Signal::derive(move || column.get().unwrap_or(0))
                        on_change=choose
                    />
                </div>
            </div>
        </div>
    }
    .into_any()
}

/// Gives a trait the direction that is `chosen` among [`DIRECTIONS`].
fn direct(selector: Selector, session: Session, of_trait: usize, figures: &TabledTrait, chosen: usize) {
    let target = (chosen == 2).then(|| typed_decimal(&figures.written(Some(figures.mean))).unwrap_or(0.0));
    let trial = session.trial_now();
    let known = trial
        .traits()
        .iter()
        .find(|known| known.name == figures.name && target.is_none());
    let turn = known.cloned().map(|mut known| {
        known.measure.is_lower_better = chosen == 1;
        Change::DescribeTrait {
            old: known.name.clone(),
            name: known.name,
            measure: known.measure,
        }
    });
    selector.change_with("the trait’s direction", turn, |it| {
        it.with_aim(of_trait, |aim| aim.target = target)
    });
}

fn aim(selector: Selector, of_trait: usize) -> AnyView {
    let session = Session::get();
    let aim = Memo::new(move |_| {
        selector
            .with(|it| it.aims.get(of_trait).cloned())
            .flatten()
            .unwrap_or_default()
    });
    let figures = Memo::new(move |_| {
        selector
            .with(|it| it.table.traits.get(of_trait).cloned())
            .flatten()
            .unwrap_or_default()
    });
    let change =
        move |label: &str, change: &dyn Fn(&mut Aim)| selector.change(label, |it| it.with_aim(of_trait, change));
    let weight_in = |event| typed_decimal(&event_target_value(&event)).unwrap_or(0.0);
    let weigh = move |weight: f64| change("the weight", &|aim| aim.weight = weight);
    let type_weight = move |weight: Option<f64>| weigh(weight.unwrap_or(0.0));
    let direction = Signal::derive(move || match aim.read().target {
        Some(_) => 2,
        None => usize::from(figures.read().is_lower_better),
    });
    let limit = move |label: &'static str, end: usize| {
        let set = move |value: Option<f64>| {
            let bound = value.map_or(Bound::Unbounded, Bound::Included);
            change("the limit", &|aim| {
                *[&mut aim.limits.low, &mut aim.limits.high][end] = bound
            });
        };
        view! { <DecimalField label=label value=Signal::derive(move || aim.read().limits.ends()[end]) on_change=set /> }
    };
    let limits = move || match aim.read().limits.to_string() {
        limits if limits.is_empty() => "No limit".to_owned(),
        limits => format!("Limit: {limits}"),
    };
    let starts_open = untrack(|| selector.with(|it| it.aims.len() <= MOST_UNFOLDED)) == Some(true);
    let gain = move || {
        let gain = selector.with(|it| {
            (of_trait < it.aims.len())
                .then(|| it.gain_of(&it.chosen(), of_trait))
                .flatten()
        });
        format!("gain {}", figures.read().written_change(gain.flatten()))
    };
    view! {
        <div class="stack aim" role="group" aria-label=move || figures.get().name>
            <div class="row apart">
                <h3>{move || figures.get().title}</h3>
                <span class="muted">{gain}</span>
            </div>
            <div class="row weight">
                <input
                    type="range"
                    min="0"
                    max="2"
                    step="0.05"
                    aria-label=move || format!("Weight of {}", figures.read().name)
                    prop:value=move || aim.read().weight
                    on:input=move |event| {
                        selector.try_out(|it| it.with_aim(of_trait, |aim| aim.weight = weight_in(event)))
                    }
                    on:change=move |event| weigh(weight_in(event))
                    on:blur=move |_| selector.end_trying()
                />
                <DecimalField
                    label="Weight"
                    value=Signal::derive(move || Some(aim.read().weight))
                    on_change=type_weight
                />
            </div>

            <div class="row apart" hidden=move || selector.analyser.is_simulated.get()>
                <NameSelect
                    label="Direction"
                    options=DIRECTIONS.map(str::to_owned).to_vec()
                    value=direction
                    on_change=move |chosen| direct(selector, session, of_trait, &figures.get_untracked(), chosen)
                />
                <div hidden=move || direction.get() != 2>
                    <DecimalField
                        label="Target"
                        value=Signal::derive(move || aim.read().target)
                        on_change=move |target| change("the target", &|aim| aim.target = target)
                    />
                </div>
            </div>
            <details open=starts_open>
                <summary>{limits}</summary>
                <div class="row apart">{limit("At least", 0)}{limit("At most", 1)}</div>
            </details>
        </div>
    }
    .into_any()
}
