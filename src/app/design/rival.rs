//! After a search for A or MV: the design that the other criterion prefers, where there is one, and what each costs.

use crate::app::inspection::Inspection;
use crate::app::session::Session;
use crate::app::workers::{self, Channel};
use crate::design::Design;
use crate::evaluate::Criterion;
use crate::search::tasks::Weigh;
use crate::search::{Effort, Settings};
use crate::words;
use leptos::prelude::*;

/// The search for the other criterion starts by itself only in a design so small that it takes a moment.
const MOST_BLOCKS_UNASKED: usize = 40;
const MOST_REPLICATED_UNASKED: usize = 400;

/// A worker of its own that ends with the component, so that a slow answer holds nothing else up.
pub fn own_worker() -> Channel {
    let worker = StoredValue::new_local(Channel::new("compute"));
    on_cleanup(move || worker.with_value(Channel::stop));
    worker.get_value()
}

#[component]
pub fn Rival(settings: Settings) -> impl IntoView {
    let (session, site) = (Session::get(), Inspection::get().site);
    let other = match settings.criterion {
        Criterion::A => Some(Criterion::Mv),
        Criterion::Mv => Some(Criterion::A),
        Criterion::A1 | Criterion::A2 => None,
    };
    let settings = Settings { criterion: other.unwrap_or_default(), effort: Effort::Quick, ..settings };
    let is_small = |design: &Design| {
        let replicated = design.replications().into_iter().filter(|&plots| plots > 1).count();
        design.blocks().len() <= MOST_BLOCKS_UNASKED && replicated <= MOST_REPLICATED_UNASKED
    };
    let (is_unasked, is_asked) = (is_small(&site.read_untracked().design), RwSignal::new(false));
    let weighed = workers::derive(own_worker(), move || {
        other.filter(|_| is_unasked || is_asked.get()).map(|_| Weigh(site.get_untracked().design.clone(), settings))
    });
    let offer = move || {
        let figure = if other.filter(|_| !is_unasked)? == Criterion::Mv { "worst" } else { "average" };
        let status = match weighed.fresh() {
            _ if !is_asked.get() => None,
            None => Some("Searching…".to_owned()),
            Some(weighed) if weighed.is_better(other?) => None,
            Some(_) => Some(format!("A quick search finds no lower {figure} variance.")),
        };
        Some(view! {
            <button class="quiet link" id="seek-rival" hidden=is_asked on:click=move |_| is_asked.set(true)>
                {format!("Look for a lower {figure} variance")}
            </button>
            <p class="hint when-filled" role="status">{status}</p>
        })
    };
    let found = move || {
        let weighed = weighed.fresh()?;
        let (own, rival) = (weighed.before?, weighed.after?);
        let is_better = weighed.is_better(other?);
        let row = |name: &'static str, mean: f64, worst: f64| {
            view! { <tr><th scope="row">{name}</th><td class="number">{format!("{mean:.4}")}</td><td class="number">{format!("{worst:.4}")}</td></tr> }
        };
        let change = |new: f64, old: f64| {
            format!("{} {}", words::percent((new / old - 1.0).abs()), if new > old { "higher" } else { "lower" })
        };
        let text = format!(
            "Another design has a worst variance {} and an average {}.",
            change(rival.worst, own.worst),
            change(rival.mean, own.mean)
        );
        let take = move |_| {
            session.replace_design("taking the other design", weighed.design.clone(), &settings.origin(&weighed.design))
        };
        is_better.then(|| {
            view! {
                <div class="callout" id="rival">
                    <p><b>"A and MV disagree. "</b>{text}</p>
                    <table class="hint">
                        <thead><tr><td /><th class="number">"Average"</th><th class="number">"Worst"</th></tr></thead>
                        <tbody>{row("This", own.mean, own.worst)}{row("Other", rival.mean, rival.worst)}</tbody>
                    </table>
                    <button on:click=take>"Use the other design"</button>
                </div>
            }
            .into_any()
        })
    };
    (offer, found)
}
