//! Labelled inputs that show a value and report a change.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::sites::{Interaction, InteractionError};
use crate::words::typed_decimal;
use wasm_bindgen::JsCast;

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

/// A number that may have a fraction, or be left blank. Anything else is refused with a message.
#[component]
pub fn DecimalField(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<Option<f64>>,
    #[prop(into)] on_change: Callback<Option<f64>>,
) -> impl IntoView {
    let (messages, name) = (Session::get().messages, label.clone());
    let changed = move |text: String| match typed_decimal(&text) {
        None if !text.is_empty() => messages.tell(format!("“{name}” takes a number, and “{text}” is not one.")),
        number => on_change.run(number),
    };
    let text = Signal::derive(move || value.get().map(|number| number.to_string()).unwrap_or_default());
    view! {
        <div class="decimal">
            <TextField label=label value=text on_change=changed />
        </div>
    }
    .into_any()
}

/// A hidden input, whose file goes to `take`, and what opens it.
pub fn file_picker(take: Callback<web_sys::File>) -> (AnyView, impl Fn() + Copy + Send + Sync) {
    let input = NodeRef::<leptos::html::Input>::new();
    let picked = move |event: leptos::ev::Event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            take.run(file);
        }
        input.set_value("");
    };
    let view = view! { <input type="file" hidden node_ref=input on:change=picked /> };
    (view.into_any(), move || {
        input.get_untracked().map_or((), |input| input.click())
    })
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

/// A drop-down list of the user's own names. `value` is an index into `options`.
#[component]
pub fn NameSelect(
    #[prop(into)] label: String,
    #[prop(into)] options: Signal<Vec<String>>,
    #[prop(into)] value: Signal<usize>,
    #[prop(into)] on_change: Callback<usize>,
) -> impl IntoView {
    let option = move |(index, name): (usize, String)| {
        view! {
            <option value=index prop:selected=move || value.get() == index>
                {name}
            </option>
        }
    };
    view! {
        <select aria-label=label on:change=move |event| on_change.run(event_target_value(&event).parse().unwrap_or(0))>
            {move || options.get().into_iter().enumerate().map(option).collect_view()}
        </select>
    }
}

/// The entry-by-site variance. What is not one is refused with a message.
#[component]
pub fn InteractionField(
    #[prop(into)] value: Signal<Interaction>,
    #[prop(into)] on_change: Callback<Interaction>,
) -> impl IntoView {
    let messages = Session::get().messages;
    let changed = move |text: String| match text.parse() {
        Ok(interaction) => on_change.run(interaction),
        Err::<_, InteractionError>(error) => messages.tell(error.to_string()),
    };
    view! {
        <div class="short-number">
            <TextField
                label="G×E variance, γ"
                value=Signal::derive(move || value.get().to_string())
                on_change=changed
            />
        </div>
        <p class="hint">
            "How much an entry’s merit differs from site to site, in units of the error variance. If you do not know \
             it, read the chart over its whole range."
        </p>
    }
    .into_any()
}

/// Whether the `<details>` that was `toggled` is now open.
pub fn is_open(toggled: &web_sys::Event) -> bool {
    event_target::<web_sys::Element>(toggled).has_attribute("open")
}

/// A `<details>` whose contents exist only while it is open, so that they do no work unasked.
pub fn fold(summary: &'static str, starts_open: bool, contents: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    let is_unfolded = RwSignal::new(starts_open);
    let is_shown = Memo::new(move |_| is_unfolded.get());
    let toggled = move |event| is_unfolded.set(is_open(&event));
    view! {
        <details open=starts_open on:toggle=toggled>
            <summary>{summary}</summary>
            {move || is_shown.get().then(|| untrack(&contents))}
        </details>
    }
    .into_any()
}

/// What keeping twins apart is called, wherever it is offered.
pub const TWINS_APART: &str = "Keep an entry’s plots from lying side by side";

/// What the seed of a random draw is called, since to a breeder seed is what is sown.
pub const RANDOMISATION_NUMBER: &str = "Randomisation number";

/// Brings the first input that matches `selector` into view, with its text selected for typing over.
pub fn type_in(selector: &str) {
    if let Ok(Some(input)) = document().query_selector(selector) {
        let input: web_sys::HtmlInputElement = input.unchecked_into();
        let _ = input.focus();
        input.select();
    }
}

/// Gives the focus to the element that has this `id`.
pub fn focus_on(id: &str) {
    if let Some(element) = document().get_element_by_id(id) {
        _ = element.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}
