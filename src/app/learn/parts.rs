//! What every lesson is made of.

use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::{Session, UNTITLED};
use crate::blocks::design::{Design, Subdesign};
use crate::trial::{Origin, Trial};

/// A lesson's words.
pub struct Prose {
    /// A question to try before reading on, and its answer.
    pub guess: (&'static str, &'static str),
    /// The explanation, as HTML.
    pub text: &'static str,
    /// The contents of a MathML `<math>`.
    pub formula: &'static str,
    /// Each symbol as HTML, and its meaning.
    pub symbols: &'static [(&'static str, &'static str)],
}

/// A lesson: the live figure first, then the words, and last the way into the editor.
pub fn lesson(picture: AnyView, controls: AnyView, prose: &Prose, design: Signal<Design>) -> AnyView {
    let session = Session::get();
    let open = move |_| {
        session.open_sample(Trial::sketch(UNTITLED, design.get_untracked(), Origin::Lesson));
        session.go(Route::design());
    };
    let symbol = |&(symbol, meaning): &(&'static str, &'static str)| {
        view! {
            <dt inner_html=symbol />
            <dd>{meaning}</dd>
        }
    };
    view! {
        <div class="live">
            <div class="stack picture">{picture}</div>
            <div class="stack controls">{controls}</div>
        </div>
        <details class="guess">
            <summary>
                <b>"Guess first. "</b>
                {prose.guess.0}
            </summary>
            <p>{prose.guess.1}</p>
        </details>
        <div class="prose" inner_html=prose.text />
        <div class="formula" inner_html=format!(r#"<math display="block">{}</math>"#, prose.formula) />
        <details class="symbols">
            <summary>"What the symbols mean"</summary>
            <dl>{prose.symbols.iter().map(symbol).collect_view()}</dl>
        </details>
        <div class="to-editor">
            <button class="primary" on:click=open>
                "Open this design in the editor"
            </button>
        </div>
    }
    .into_any()
}

/// A figure that answers the lesson's control. Browser tests find it by `id`.
#[component]
pub fn Reading(
    id: &'static str,
    label: &'static str,
    #[prop(into)] value: Signal<String>,
    #[prop(optional)] second: bool,
) -> impl IntoView {
    view! {
        <p class="reading" class:second=second role="status">
            <span>{label}</span>
            " "
            <b id=id>{value}</b>
        </p>
    }
}

/// A slider over whole numbers.
#[component]
pub fn Slider(label: &'static str, range: (usize, usize), value: RwSignal<usize>) -> impl IntoView {
    let slide = move |event| {
        if let Ok(number) = event_target_value(&event).parse() {
            value.set(number);
        }
    };
    view! {
        <label class="slider">
            <span>{label}": "<b aria-hidden="true">{value}</b></span>
            <input type="range" min=range.0 max=range.1 prop:value=move || value.get().to_string() on:input=slide />
        </label>
    }
}

/// "1" to `blocks`.
pub fn block_names(blocks: usize) -> Vec<String> {
    (1..=blocks).map(|number| number.to_string()).collect()
}

/// The design of a lesson's subdesign.
pub fn filled(subdesign: &Subdesign, block_size: usize) -> Design {
    subdesign.filled(block_size).expect("the lessons' designs are small")
}

/// A variance in units of σ², or that there is none.
pub fn variance_text(variance: Option<f64>) -> String {
    variance.map_or("none: it cannot be estimated".to_owned(), |variance| {
        format!("{variance:.3} σ²")
    })
}
