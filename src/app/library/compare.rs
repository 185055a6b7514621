//! Several designs overlaid on one chart.

use super::with_subscripts;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::{EfficiencyChart, Icon, icons};
use crate::blocks::construct::{DesignCard, PublishedTable};
use crate::chart::Series;
use crate::words::counted;

/// The chart has this many kinds of line.
const MOST: usize = 6;

thread_local! {
    /// Outlives the screen, so that a visit to the editor does not clear the chart. `None` until the first visit.
    static COMPARED: ArcRwSignal<Option<Vec<Series>>> = ArcRwSignal::new(None);
}

fn compared() -> Vec<Series> {
    COMPARED.with(Get::get).unwrap_or_default()
}

fn change(edit: impl FnOnce(&mut Vec<Series>)) {
    COMPARED.with(|compared| compared.update(|series| edit(series.get_or_insert_default())));
}

fn series(card: &DesignCard) -> Option<Series> {
    let size = format!("({}, {})", card.size.twice, card.size.blocks());
    let mut label = if card.name.ends_with(&size) {
        card.name.clone()
    } else {
        format!("{} {size}", card.name)
    };
    if card.size.checks > 0 {
        label += &format!(", {}", counted(card.size.checks, "check"));
    }
    Some(Series {
        label,
        about: String::new(),
        curve: card.curve.clone()?,
    })
}

/// Starts the chart with seven entries of Table 1 spread over more and more blocks, unless the user has begun it.
pub fn suggest(tables: &[PublishedTable]) {
    if COMPARED.with(|compared| compared.read_untracked().is_none()) {
        let cards = tables[0]
            .rows
            .iter()
            .map(|row| &row.card)
            .filter(|card| card.size.twice == 7);
        change(|compared| compared.extend(cards.filter_map(series).take(3)));
    }
}

/// A checkbox that puts the card's design on the chart.
pub fn tick(card: &DesignCard) -> AnyView {
    let messages = Session::get().messages;
    let Some(series) = series(card) else {
        return ().into_any();
    };
    let label = format!("On the chart: {}", series.label);
    let shown = series.clone();
    let toggle = move |_| {
        change(|compared| match compared.iter().position(|other| *other == series) {
            Some(index) => _ = compared.remove(index),
            None if compared.len() < MOST => compared.push(series.clone()),
            None => {
                messages.tell(format!(
                    "The chart holds {MOST} designs, so {} has made way.",
                    compared.remove(0).label
                ));
                compared.push(series.clone());
            }
        });
    };
    let is_compared = move || compared().contains(&shown);
    view! { <input type="checkbox" aria-label=label prop:checked=is_compared on:change=toggle /> }.into_any()
}

#[component]
pub fn Comparison() -> impl IntoView {
    let is_empty = Memo::new(|_| compared().is_empty());
    let item = |(index, series): (usize, Series)| {
        let remove = move |_| change(|compared| _ = compared.remove(index));
        view! {
            <button on:click=remove>
                <span class="unseen">"Take off the chart: "</span>
                {with_subscripts(&series.label)}
                <Icon path=icons::CLOSE />
            </button>
        }
    };
    let chart = move || {
        (!is_empty.get()).then(|| {
            view! {
                <EfficiencyChart series=Signal::derive(compared)>
                    <button class="quiet" on:click=|_| change(Vec::clear)>
                        "Clear the chart"
                    </button>
                </EfficiencyChart>
            }
            .into_any()
        })
    };
    view! {
        <aside class="panel stack comparison" aria-label="Comparison">
            <h2>"A-efficiency against block size"</h2>
            <p class="hint">
                "Tick up to six designs. An efficiency compares a design only with others of its own size, so a higher \
                 curve need not mean a smaller variance."
            </p>
            {chart}
            <div class="row small-buttons">{move || compared().into_iter().enumerate().map(item).collect_view()}</div>
        </aside>
    }
}
