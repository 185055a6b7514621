//! One of the paper's tables.

use super::card::{details, open_button, size_line};
use super::filter::Filter;
use super::{compare, with_subscripts};
use crate::app::prelude::*;
use crate::app::ui::Dialog;
use crate::blocks::construct::{DesignCard, Figure, PublishedRow, PublishedTable};

/// What the headings that start so mean.
const MEANINGS: [(&str, &str); 10] = [
    ("u", "u entries have two plots each, in b blocks."),
    ("v", "There are v entries in all, in blocks of k plots."),
    ("f", "A share f of the entries have one plot."),
    (
        "k_0",
        "k_0 is the smallest block size that holds the design. From k_0.95 on, its A-efficiency is at least \
         0.95, and likewise for the other levels; the paper writes X for a level not reached by k = 20.",
    ),
    (
        "A_eff",
        "A_eff is the paper’s bound on the average variance of a difference between two entries, over the \
         design’s own.",
    ),
    (
        "Sharper",
        "Sharper is that efficiency against our own bound, which is closer.",
    ),
    (
        "MV_eff",
        "MV_eff is a bound on the largest variance of a difference, over the design’s own.",
    ),
    ("k*", "Equation (20) holds from block size k* on."),
    ("k⁺", "Equation (21) holds from k⁺ on."),
    (
        "Compared",
        "Compared counts the subdesigns of that size, up to relabelling.",
    ),
];

/// The table with its notes. A design's name shows its details.
pub fn table(subject: &'static str, table: &PublishedTable, filter: Filter) -> AnyView {
    let whole = StoredValue::new(table.clone());
    let none_fits = move || whole.with_value(|table| filter.get().count(table) == 0);
    let chosen = RwSignal::new(None::<DesignCard>);
    let open = RwSignal::new(false);
    let show = Callback::new(move |card| {
        chosen.set(Some(card));
        open.set(true);
    });
    let rows = move || {
        let sizes = filter.get();
        whole
            .read_value()
            .rows
            .iter()
            .filter(|it| sizes.admits(it))
            .map(|it| row(it, show))
            .collect::<Vec<_>>()
    };
    let heading = |text: &String| {
        view! {
            <th scope="col" class="number">
                {with_subscripts(text)}
            </th>
        }
    };
    let used = MEANINGS
        .iter()
        .filter(|(start, _)| table.columns.iter().any(|column| column.starts_with(start)));
    let meanings = used.map(|(_, meaning)| *meaning).collect::<Vec<_>>().join(" ");
    let title = Signal::derive(move || chosen.read().as_ref().map(|card| card.name.clone()).unwrap_or_default());
    let in_full = move || {
        chosen.read().as_ref().map(|card| {
            view! {
                {size_line(card)}
                {details(card)}
                <footer class="actions">{open_button(card, "Open in the editor", "primary")}</footer>
            }
        })
    };
    view! {
        <h2>{subject}" "<span class="muted">{format!("· {} of the paper", table.name)}</span></h2>
        <p>{with_subscripts(&table.about)}</p>
        <div class="scroll published small-buttons">
            <table aria-label=table.name.clone()>
                <thead>
                    <tr>
                        <th scope="col">"Chart"</th>
                        <th scope="col">"Design"</th>
                        <th scope="col">
                            <span class="unseen">"Editor"</span>
                        </th>
                        {table.columns.iter().map(heading).collect_view()}
                        <th scope="col">"Proved optimal"</th>
                    </tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
        <p class="callout" hidden=move || !none_fits()>
            "No design here is of that size. The counts above say which tables have one, and the advice is for \
             any size."
        </p>
        <p class="hint">{with_subscripts(&meanings)}</p>
        <p class="hint">
            "Choose a design’s name for its construction, and for the proof and the class behind “optimal”. A design \
             that is listed without k is proved and opened at k = 20. Where the paper prints another figure, that \
             stands under ours; some of its figures are cut off where ours are rounded."
        </p>
        <Dialog open=open title=title>
            {in_full}
        </Dialog>
    }
    .into_any()
}

fn row(row: &PublishedRow, show: Callback<DesignCard>) -> AnyView {
    let card = row.card.clone();
    let cell = |figures: &Vec<Figure>| view! { <td class="number">{figures.iter().map(figure).collect_view()}</td> };
    let optimal = row.card.optimal.iter().map(|claim| {
        view! {
            <span class="badge">{claim.criterion.symbol()}</span>
            " "
        }
    });
    view! {
        <tr>
            <td>
                <label class="tick">{compare::tick(&row.card)}</label>
            </td>
            <th scope="row">
                <button class="name" aria-haspopup="dialog" on:click=move |_| show.run(card.clone())>
                    {with_subscripts(&row.card.name)}
                </button>
                {row.construction.clone().map(|name| view! { <small>{name}</small> })}
            </th>
            <td>{open_button(&row.card, "Open", "")}</td>
            {row.cells.iter().map(cell).collect_view()}
            <td class="proved">{optimal.collect_view()}</td>
        </tr>
    }
    .into_any()
}

fn figure(figure: &Figure) -> AnyView {
    let (value, aside) = figure
        .computed
        .split_at(figure.computed.find(" (").unwrap_or(figure.computed.len()));
    view! {
        <div>
            {figure.condition.as_ref().map(|condition| view! { <span class="aside">{format!("{condition}: ")}</span> })}
            {value.to_owned()} <span class="aside">{aside.to_owned()}</span>
            {figure
                .printed
                .as_ref()
                .map(|printed| view! { <small class="printed">{format!("paper: {printed}")}</small> })}
        </div>
    }
    .into_any()
}
