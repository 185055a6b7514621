//! Inputs.

use crate::app::messenger::Messenger;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::limits::Limit;
use crate::trial::SiteIndex;
use crate::words::grouped;
use std::ops::RangeInclusive;

/// The largest seed that a trial can store.
pub const LARGEST_SEED: usize = u32::MAX as usize;

/// The whole number in `input`. One that is not `allowed` is refused, with a message, before anything is made of it.
pub fn typed_number(
    input: &web_sys::HtmlInputElement,
    label: &str,
    allowed: RangeInclusive<usize>,
    messages: Messenger,
) -> Option<usize> {
    let number = input.value_as_number();
    let (min, max) = allowed.into_inner();
    let is_allowed = (min as f64..=max as f64).contains(&number) && number.fract() == 0.0;
    if number > max as f64 {
        messages.tell(format!(
            "“{label}” takes at most {}, not {}.",
            grouped(max as u64),
            input.value()
        ));
    } else if !is_allowed {
        messages.tell(format!("“{label}” takes a whole number from {min} up."));
    }
    is_allowed.then_some(number as usize)
}

/// A labelled whole number. It reports a value when the user has finished typing it, or steps it.
#[component]
pub fn NumberField(
    #[prop(into)] label: String,
    /// The paper's symbol.
    #[prop(optional)]
    symbol: &'static str,
    #[prop(into)] value: Signal<usize>,
    #[prop(into)] on_change: Callback<usize>,
    #[prop(optional)] min: usize,
    /// Unless it says otherwise, a number counts something of which no trial has more than it has plots.
    #[prop(default = Limit::Plots.most())]
    max: usize,
    #[prop(optional, into)] disabled: Signal<bool>,
    /// Whether it also reports a number that is typed over the same one, as when the user takes a proposal for good.
    #[prop(optional)]
    holds: bool,
) -> impl IntoView {
    let messages = Session::get().messages;
    let (name, is_unreported) = (StoredValue::new(label.clone()), StoredValue::new(false));
    let changed = move |input: web_sys::HtmlInputElement| {
        is_unreported.set_value(false);
        if let Some(number) = typed_number(&input, &name.get_value(), min..=max, messages) {
            on_change.run(number);
        }
        // The value may have been refused, or changed to fit.
        if let Some(value) = value.try_get_untracked() {
            input.set_value(&value.to_string());
        }
    };
    view! {
        <label class="field">
            <span>
                {label}
                {(!symbol.is_empty())
                    .then(|| {
                        view! {
                            ", "
                            <var>{symbol}</var>
                        }
                    })}
            </span>
            <input
                type="number"
                inputmode="numeric"
                min=min
                disabled=disabled
                prop:value=move || value.get().to_string()
                on:input=move |_| is_unreported.set_value(holds)
                on:change=move |event| changed(event_target(&event))
                on:blur=move |event| {
                    if is_unreported.try_get_value() == Some(true) {
                        changed(event_target(&event));
                    }
                }
            />
        </label>
    }
}

/// A choice among a few, all in sight. `chosen` is an index into `options`.
#[component]
pub fn Segmented(label: &'static str, options: &'static [&'static str], chosen: RwSignal<usize>) -> impl IntoView {
    let option = move |(index, &text): (usize, &&'static str)| {
        view! {
            <button aria-pressed=move || (chosen.get() == index).to_string() on:click=move |_| chosen.set(index)>
                {text}
            </button>
        }
    };
    view! {
        <div class="segmented" role="group" aria-label=label>
            {options.iter().enumerate().map(option).collect_view()}
        </div>
    }
}

/// Chooses the site on show. It is absent from a trial with one site.
#[component]
pub fn SiteChooser() -> impl IntoView {
    let session = Session::get();
    let names = Memo::new(move |_| {
        session
            .trial()
            .sites()
            .iter()
            .map(|site| site.name.clone())
            .collect::<Vec<_>>()
    });
    let option = move |(index, name): (usize, String)| {
        view! {
            <option value=index prop:selected=move || session.site_index().index() == index>
                {name}
            </option>
        }
    };
    let choose = move |event| session.choose_site(SiteIndex::new(event_target_value(&event).parse().unwrap_or(0)));
    move || {
        (names.read().len() > 1).then(|| {
            let options = names.get().into_iter().enumerate().map(option).collect_view();
            view! {
                <label class="field">
                    <span>"Site"</span>
                    <select on:change=choose>{options}</select>
                </label>
            }
        })
    }
}

/// A view that is made afresh for each value of `key`, so that nothing typed or unfolded for one is left for the next.
/// A view that is only run again keeps its elements, and with them their state.
pub fn afresh_for_each(key: Signal<usize>, make: Callback<usize, AnyView>) -> AnyView {
    view! { <For each=move || [key.get()] key=|&key| key children=move |key| untrack(|| make.run(key)) /> }.into_any()
}

/// The same, for each trial that is opened.
pub fn for_each_trial(make: fn() -> AnyView) -> AnyView {
    let opened = Session::get().opened;
    afresh_for_each(
        Signal::derive(move || opened.get() as usize),
        Callback::new(move |_| make()),
    )
}
