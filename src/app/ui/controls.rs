//! Inputs.

use crate::app::session::Session;
use leptos::prelude::*;

/// A labelled whole number. It reports a value when the user has finished typing it, or steps it.
#[component]
pub fn NumberField(
    label: &'static str,
    /// The paper's symbol.
    #[prop(optional)]
    symbol: &'static str,
    #[prop(into)] value: Signal<usize>,
    #[prop(into)] on_change: Callback<usize>,
    #[prop(optional)] min: usize,
    #[prop(optional, into)] disabled: Signal<bool>,
) -> impl IntoView {
    let messages = Session::get().messages;
    let changed = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        let number = input.value_as_number();
        if number >= min as f64 && number.fract() == 0.0 {
            on_change.run(number.min(1e9) as usize);
        } else {
            messages.tell(format!("“{label}” takes a whole number from {min} up."));
        }
        // The value may have been refused, or changed to fit.
        if let Some(value) = value.try_get_untracked() {
            input.set_value(&value.to_string());
        }
    };
    view! {
        <label class="field">
            <span>{label}{(!symbol.is_empty()).then(|| view! { ", "<var>{symbol}</var> })}</span>
            <input type="number" inputmode="numeric" min=min disabled=disabled prop:value=move || value.get().to_string() on:change=changed />
        </label>
    }
}

/// A choice among a few, all in sight. `chosen` is an index into `options`.
#[component]
pub fn Segmented(label: &'static str, options: &'static [&'static str], chosen: RwSignal<usize>) -> impl IntoView {
    let option = move |(index, &text): (usize, &&'static str)| {
        view! { <button aria-pressed=move || (chosen.get() == index).to_string() on:click=move |_| chosen.set(index)>{text}</button> }
    };
    view! { <div class="segmented" role="group" aria-label=label>{options.iter().enumerate().map(option).collect_view()}</div> }
}

/// Chooses the site on show. It is absent from a trial with one site.
#[component]
pub fn SiteChooser() -> impl IntoView {
    let session = Session::get();
    let names = Memo::new(move |_| session.trial().sites.iter().map(|site| site.name.clone()).collect::<Vec<_>>());
    let option = move |(index, name): (usize, String)| {
        view! { <option value=index prop:selected=move || session.site_index() == index>{name}</option> }
    };
    let choose = move |event| session.choose_site(event_target_value(&event).parse().unwrap_or(0));
    move || {
        (names.read().len() > 1).then(|| {
            let options = names.get().into_iter().enumerate().map(option).collect_view();
            view! { <label class="field"><span>"Site"</span><select on:change=choose>{options}</select></label> }
        })
    }
}
