//! The panel for the plots' numbers, their names, and the order of the harvest.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::NumberField;
use crate::app::ui::inputs::{Select, TextField, Tick, fold};
use crate::field::{Corner, Numbering};
use crate::trial::{Book, Change, NameTemplate};

/// The labels of a walk's corner, its direction and its turning.
const WALK: [&str; 3] = ["Start at", "Walk along", "Serpentine: turn back at each end"];
const HARVEST: [&str; 3] = ["Harvest from", "Harvest along", "Turn back at each end"];

const CORNERS: [Corner; 4] = [
    Corner::TopLeft,
    Corner::TopRight,
    Corner::BottomLeft,
    Corner::BottomRight,
];

#[component]
pub fn NumberingTools() -> impl IntoView {
    let session = Session::get();
    let rule = Memo::new(move |_| session.site().field()?.numbering);
    let part = move |part: fn(Numbering) -> usize| Signal::derive(move || part(rule.get().unwrap_or_default()));
    let apply = move |only, change: &dyn Fn(&mut Numbering)| {
        let mut numbering = rule.get_untracked().unwrap_or_default();
        change(&mut numbering);
        session.commit("numbering the plots", Change::Renumber { only, numbering });
    };
    let change = move |change: &dyn Fn(&mut Numbering)| apply(Some(session.site_index_now()), change);
    let controls = move || {
        let by_block = Signal::derive(move || rule.get().is_some_and(|rule| rule.by_block));
        view! {
            {walk(WALK, Signal::derive(move || rule.get().unwrap_or_default()), move |to| change(&|it| *it = to))}
            <Tick label="By block: 101, 201, …" value=by_block on_change=move |on| change(&|it| it.by_block = on) />
            <NumberField
                label="First number"
                min=1
                max=Numbering::MOST_FIRST as usize
                disabled=by_block
                value=part(|it| it.first as usize)
                on_change=move |first: usize| change(&|it| it.first = first as u32)
            />
        }
        .into_any()
    };
    let given = move || {
        view! {
            <p class="hint">"The plots have the numbers that your file gave them."</p>
            <button on:click=move |_| change(&|_| ())>"Number them anew"</button>
        }
        .into_any()
    };
    let has_rule = Memo::new(move |_| rule.get().is_some());
    let differs = move || {
        let trial = session.trial();
        has_rule.get()
            && trial
                .sites()
                .iter()
                .filter_map(|site| site.field())
                .any(|field| field.numbering != rule.get())
    };
    view! {
        <section class="panel stack" aria-label="Plot numbers">
            <h2>"Plot numbers"</h2>
            {move || if has_rule.get() { controls() } else { given() }}
            <button hidden=move || !differs() on:click=move |_| apply(None, &|_| ())>
                "Number every site this way"
            </button>
            {fold("Plot names", false, plot_names)}
            {fold("Harvest order", false, harvest_order)}
        </section>
    }
    .into_any()
}

fn walk(
    labels: [&'static str; 3],
    rule: Signal<Numbering>,
    on_change: impl Fn(Numbering) + Copy + Send + Sync + 'static,
) -> AnyView {
    view! {
        <Select
            label=labels[0]
            options=&["top left", "top right", "bottom left", "bottom right"]
            value=Signal::derive(move || rule.get().corner as usize)
            on_change=move |index: usize| on_change(Numbering {
                corner: CORNERS[index],
                ..rule.get_untracked()
            })
        />
        <Select
            label=labels[1]
            options=&["rows", "columns"]
            value=Signal::derive(move || usize::from(rule.get().by_column))
            on_change=move |index: usize| on_change(Numbering {
                by_column: index == 1,
                ..rule.get_untracked()
            })
        />
        <Tick
            label=labels[2]
            value=Signal::derive(move || rule.get().serpentine)
            on_change=move |serpentine| on_change(Numbering {
                serpentine,
                ..rule.get_untracked()
            })
        />
    }
    .into_any()
}

fn plot_names() -> AnyView {
    let session = Session::get();
    let named = move |text: &str| -> Result<Change, Box<dyn std::error::Error>> {
        let change = Change::NamePlots(if text.is_empty() {
            NameTemplate::default()
        } else {
            text.parse()?
        });
        session.trial_now().apply(&change)?;
        Ok(change)
    };
    let refusal = RwSignal::new(None);
    let typed = move |text: String| {
        let outcome = named(&text).map(|change| session.commit("naming the plots", change));
        refusal.set(
            outcome
                .err()
                .map(|why| format!("The template “{text}” cannot be used. {why}")),
        );
    };
    let example = move || {
        let trial = session.trial();
        let book = Book::of(&trial, Some(session.site_index())).ok()?;
        let (site, line) = book.lines().next()?;
        Some(format!("The first plot is {}. ", site.plot_name(line)))
    };
    view! {
        <div class="stack plot-names">
            <TextField
                label="Template"
                value=Signal::derive(move || session.trial().plot_names().to_string())
                on_change=typed
            />
            <p class="callout error" role="alert" hidden=move || refusal.read().is_none()>
                {refusal}
            </p>
            <p class="hint" id="first-plot">
                {example}
                {NameTemplate::WORDS}
            </p>
        </div>
    }
    .into_any()
}

fn harvest_order() -> AnyView {
    let session = Session::get();
    let order = Memo::new(move |_| session.trial().harvest_order());
    let set = move |order| _ = session.commit("the harvest’s order", Change::OrderHarvest(order));
    let toggled = move |differs: bool| {
        // It starts across the way that the plots were numbered.
        let sown = session
            .site_now()
            .field()
            .and_then(|field| field.numbering)
            .unwrap_or_default();
        set(differs.then_some(Numbering {
            by_column: !sown.by_column,
            ..sown
        }));
    };
    let differs = Memo::new(move |_| order.get().is_some());
    view! {
        <div class="stack">
            <Tick label="Harvest in another order than the plots’ numbers" value=differs on_change=toggled />
            <div class="stack" hidden=move || !differs.get()>
                {walk(HARVEST, Signal::derive(move || order.get().unwrap_or_default()), move |to| set(Some(to)))}
                <p class="hint">
                    "The field book gains a column for it. Under “Labels and more…” is a harvest sheet in this order."
                </p>
            </div>
        </div>
    }
    .into_any()
}
