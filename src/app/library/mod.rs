//! The Library screen: the paper's tables computed live, a form for any construction, and the guideline.

mod card;
mod compare;
mod filter;
mod form;
mod guideline;
mod sizing;
mod tables;

pub use guideline::Guideline;

use super::route::Route;
use super::session::Session;
use super::workers::{self, Channel};
use crate::app::prelude::*;
use crate::blocks::design::Design;
use crate::jobs::Tabulate;
use crate::trial::{Origin, Trial};

/// Each section's address, its name, and where the paper has it. The first ones are the paper's tables, in the order
/// they are computed.
const SECTIONS: [(&str, &str, &str); 10] = [
    ("table-1", "Few blocks", "Table 1"),
    ("table-2", "Partially balanced", "Table 2"),
    ("table-3", "Large trials", "Table 3"),
    ("table-a1", "Worst cases, partially balanced", "Table A.1"),
    ("examples", "Nearly balanced", "Examples"),
    ("section-9", "Large trials, small blocks", "Section 9"),
    ("appendix-1", "Special cases", "Appendix 1"),
    ("appendix-2", "Worst cases, few blocks", "Appendix 2"),
    ("build", "Build a design", ""),
    ("guideline", "Advice for a size", "Guideline"),
];
const FORM: usize = 8;
const GUIDELINE: usize = 9;

#[component]
pub fn LibraryScreen() -> impl IntoView {
    let session = Session::get();
    let section = Memo::new(move |_| match &*session.route.read() {
        Route::Library(rest) => SECTIONS
            .iter()
            .position(|(path, ..)| path.eq_ignore_ascii_case(rest))
            .unwrap_or(0),
        _ => 0,
    });
    let tables = workers::derive(Channel::own(), || Some(Tabulate));
    Effect::new(move || {
        if let Some(tables) = tables.value.get() {
            compare::suggest(&tables);
        }
    });
    let filter = filter::Filter::new();
    let link = move |(index, (path, name, source)): (usize, (&str, &'static str, &'static str))| {
        let fitting = move || Some(filter.get_if_set()?.count(tables.value.get()?.get(index)?));
        let current = move || (section.get() == index).then_some("page");
        view! {
            <a href=Route::Library(path.to_owned()).href() aria-current=current>
                {name}
                " "
                <small>{source}</small>
                " "
                {move || fitting().map(|count| view! { <span class="badge">{count}</span> })}
            </a>
        }
    };
    let has_table = Memo::new(move |_| section.get() < FORM);
    let contents = move || match section.get() {
        FORM => view! { <form::Form /> }.into_any(),
        GUIDELINE => view! { <sizing::GuidelineForAnySize /> }.into_any(),
        index => match tables.value.get() {
            Some(tables) => tables::table(SECTIONS[index].1, &tables[index], filter),
            None => waiting(tables.pending, "Building and evaluating the paper’s designs…"),
        },
    };
    view! {
        <div class="library" class:chartless=move || section.get() == GUIDELINE>
            <header class="stack">
                <h1>"Library"</h1>
                <p class="muted">
                    "The designs of Bailey and Mukerjee’s "
                    <cite>"Efficient partially replicated block designs with each replication number one or two"</cite>
                    ". Each is built from its rule and evaluated here, on your device."
                </p>
                <nav aria-label="Library">{SECTIONS.into_iter().enumerate().map(link).collect_view()}</nav>
                {move || has_table.get().then(|| filter.inputs())}
            </header>
            <section class="panel stack">{contents}</section>
            <compare::Comparison />
        </div>
    }
}

/// What stands in for a worker's answer until it comes.
fn waiting(pending: ReadSignal<bool>, doing: &'static str) -> AnyView {
    let text = move || {
        if pending.get() {
            doing
        } else {
            "There is no result. Reload the page to try again."
        }
    };
    view! {
        <p class="muted" role="status">
            {text}
        </p>
        <progress aria-label=doing hidden=move || !pending.get() />
    }
    .into_any()
}

/// Shows a design in the editor, as a trial of its own.
fn open_in_editor(session: Session, name: &str, design: Design, origin: Origin) {
    session.open_sample(Trial::sketch(name, design, origin));
    session.go(Route::design());
}

/// Text in which an underscore starts a subscript: "d_cat(7, 4)", "k_0.95".
fn with_subscripts(text: &str) -> AnyView {
    let mut parts = text.split('_');
    let first = parts.next().unwrap_or_default().to_owned();
    let part = |part: &str| {
        let (low, rest) = part.split_at(part.find([' ', '(', ',']).unwrap_or(part.len()));
        view! {
            <sub>{low.to_owned()}</sub>
            {rest.to_owned()}
        }
    };
    view! { <span>{first}{parts.map(part).collect_view()}</span> }.into_any()
}
