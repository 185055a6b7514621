//! Selecting lines: the rules beside one table of all traits, the pictures, and the way on to next season.

mod aims;
mod line_dialog;
mod pictures;
mod selector;
mod table;

use super::analyser::Analyser;
use super::downloads;
use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::Session;
use crate::app::ui::text_table;
use crate::chart::SelectionPicture;
use crate::formats::export::results::selection::SelectionFormat;
use crate::selection::Selection;
use crate::words::counted;
use selector::Selector;

pub fn screen(analyser: Analyser) -> AnyView {
    let selector = Selector::follow(analyser);
    let has_table = Memo::new(move |_| selector.selection.read().is_some());
    let contents = move || {
        view! {
            <div class="selection" class:stale=move || !selector.is_ready()>
                {decision(selector)}
                {aims::panel(selector)}
                <div class="stack selection-lines">{cautions(selector)}{table::panel(selector)}</div>
                {gains(selector)}
                {pictures::panel(selector)}
            </div>
            {line_dialog::dialog(selector)}
        }
    };
    view! {
        {selector.status()}
        {move || has_table.get().then(|| untrack(contents))}
    }
    .into_any()
}

/// How many are chosen, the files, and the button that sows them.
fn decision(selector: Selector) -> AnyView {
    let session = Session::get();
    let is_ready = Signal::derive(move || selector.is_complete());
    let file = move |(format, label): (SelectionFormat, &'static str)| {
        let make = move |()| {
            let trial = session.trial_now();
            let mark = if selector.analyser.is_simulated.get() {
                ", with made-up values"
            } else {
                ""
            };
            let trial = trial.renamed(&format!("{}{mark}", trial.name()));
            selector.with(|it| {
                (
                    format.file_name(trial.name()),
                    format.contents(&trial, it, SelectionPicture::for_report),
                )
            })
        };
        downloads::button(label, false, is_ready, Callback::new(make))
    };
    let can_advance =
        move || is_ready.get() && selector.with(|it| it.fates.iter().any(|fate| fate.is_chosen())) == Some(true);
    let advance = move |_| {
        if let Some(draft) = untrack(|| {
            selector
                .with(|it| session.trial_now().advanced(it))
                .filter(|_| can_advance())
        }) {
            session.incoming_set_up.set(Some(draft));
            session.go(Route::Field);
        }
    };
    let files = [
        (SelectionFormat::List, "Chosen lines, CSV"),
        (SelectionFormat::Xlsx, "Excel"),
        (SelectionFormat::Report, "Selection report"),
    ];
    view! {
        <div class="panel row apart decision">
            <h2 id="decision" aria-live="polite">
                {move || selector.with(Selection::describe)}
            </h2>
            <div class="row">
                {files.map(file)}
                <button
                    class="primary"
                    hidden=move || selector.analyser.is_simulated.get()
                    aria-disabled=move || (!can_advance()).to_string()
                    on:click=advance
                >
                    "Advance to next season"
                </button>
            </div>
        </div>
    }
    .into_any()
}

fn gains(selector: Selector) -> AnyView {
    view! {
        <section class="panel stack gains-of-traits" aria-label="Expected gain">
            <h2>"Expected gain"</h2>
            {move || selector.with(|it| text_table("The gain in each trait", &it.gains()))}
            <p class="when-filled" id="cost-of-cap">
                {move || selector.with(Selection::describe_costs)}
            </p>
            <p class="hint">{Selection::MEANING_OF_GAIN}</p>
        </section>
    }
    .into_any()
}

/// Those of the choice are in view, and those of the traits folded.
fn cautions(selector: Selector) -> AnyView {
    let of_choice = Memo::new(move |_| selector.with(Selection::cautions).unwrap_or_default());
    let of_traits = Memo::new(move |_| selector.with(Selection::cautions_on_traits).unwrap_or_default());
    let with_no_family = Memo::new(move |_| {
        let first = |it: &Selection| {
            let line = it
                .chosen_with_no_family()
                .into_iter()
                .find(|&line| selector.can_change_family(it, line))?;
            Some((line, it.table.lines[line].name.clone()))
        };
        selector.with(first).flatten()
    });
    let sentences =
        |all: Memo<Vec<String>>| move || all.get().into_iter().map(|text| view! { <p>{text}</p> }).collect_view();
    view! {
        <div class="callout warning" id="selection-cautions" hidden=move || of_choice.read().is_empty()>
            {sentences(of_choice)}
            <div class="small-buttons" hidden=move || with_no_family.read().is_none()>
                <button on:click=move |_| {
                    with_no_family.get_untracked().into_iter().for_each(|(line, _)| selector.open(line))
                }>{move || with_no_family.get().map(|(_, name)| format!("Give {name} a family…"))}</button>
            </div>
        </div>
        <details class="callout warning trait-cautions" hidden=move || of_traits.read().is_empty()>
            <summary>
                {move || format!("{} on the traits’ values and models", counted(of_traits.read().len(), "note"))}
            </summary>
            {sentences(of_traits)}
            <p>"To exclude plots or change a model, go to “Analyse a trait”."</p>
        </details>
    }
    .into_any()
}
