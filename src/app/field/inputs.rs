//! Labelled inputs that show a value and report a change.

use leptos::prelude::*;

/// A checkbox. It shows `value` even if the change is refused.
#[component]
pub fn Tick(
    label: &'static str,
    #[prop(into)] value: Signal<bool>,
    #[prop(into)] on_change: Callback<bool>,
) -> impl IntoView {
    let changed = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        on_change.run(input.checked());
        input.set_checked(value.try_get_untracked().unwrap_or_default());
    };
    view! {
        <label class="tick">
            <input type="checkbox" prop:checked=value on:change=changed />
            {label}
        </label>
    }
}

/// One of a `group` of radio buttons, with a `detail` at its right.
#[component]
pub fn Radio(
    group: &'static str,
    #[prop(into)] label: Signal<String>,
    #[prop(optional, into)] detail: Signal<String>,
    #[prop(into)] chosen: Signal<bool>,
    #[prop(into)] on_choose: Callback<()>,
) -> impl IntoView {
    view! {
        <label class="tick radio">
            <input type="radio" name=group prop:checked=chosen on:change=move |_| on_choose.run(()) />
            <span>{label}</span>
            <span class="number muted">{detail}</span>
        </label>
    }
}

/// A line of text, reported without the spaces around it when the user has finished typing.
#[component]
pub fn TextField(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] on_change: Callback<String>,
) -> impl IntoView {
    let changed = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        on_change.run(input.value().trim().to_owned());
        input.set_value(&value.try_get_untracked().unwrap_or_default());
    };
    view! {
        <label class="field text">
            <span>{label}</span>
            <input type="text" prop:value=value on:change=changed />
        </label>
    }
}

/// A drop-down list. `value` is an index into `options`.
#[component]
pub fn Select(
    label: &'static str,
    options: &'static [&'static str],
    #[prop(into)] value: Signal<usize>,
    #[prop(into)] on_change: Callback<usize>,
) -> impl IntoView {
    let changed = move |event| {
        let select: web_sys::HtmlSelectElement = event_target(&event);
        on_change.run(select.selected_index().max(0) as usize);
        select.set_selected_index(value.try_get_untracked().unwrap_or_default() as i32);
    };
    let option = move |(index, &text): (usize, &&'static str)| {
        view! { <option prop:selected=move || value.get() == index>{text}</option> }
    };
    view! {
        <label class="field">
            <span>{label}</span>
            <select on:change=changed>{options.iter().enumerate().map(option).collect_view()}</select>
        </label>
    }
}

/// What keeping twins apart is called, wherever it is offered.
pub const TWINS_APART: &str = "Keep twins from lying side by side";
