//! After a search for A or MV: the design that the other criterion prefers, where there is one, and what each costs.

use crate::app::inspection::Inspection;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{self, Channel};
use crate::blocks::evaluate::Criterion;
use crate::blocks::search::{Settings, Variances, takes_a_moment};
use crate::jobs::Improve;
use crate::trial::{Change, DesignChange};

/// `settings` are those of the search for the other criterion.
#[component]
pub fn CriterionTradeoff(settings: Settings) -> impl IntoView {
    let session = Session::get();
    let site = Inspection::get().site;
    let starts_unasked = takes_a_moment(site.read_untracked().design());
    let is_asked = RwSignal::new(false);
    let gain = workers::derive(Channel::own(), move || {
        (starts_unasked || is_asked.get()).then(|| Improve(site.get_untracked().design().clone(), settings))
    });
    let figure = if settings.criterion == Criterion::Mv {
        "worst"
    } else {
        "average"
    };
    let status = move || match gain.fresh() {
        _ if !is_asked.get() => None,
        None => Some("Searching…".to_owned()),
        Some(gain) if gain.is_better(settings.criterion) => None,
        Some(_) => Some(format!("A quick search finds no lower {figure} variance.")),
    };
    let offer = (!starts_unasked).then(|| {
        view! {
            <button class="quiet link" id="seek-rival" hidden=is_asked on:click=move |_| is_asked.set(true)>
                {format!("Look for a lower {figure} variance")}
            </button>
            <p class="hint when-filled" role="status">
                {status}
            </p>
        }
    });
    let found = move || {
        let gain = gain.fresh().filter(|gain| gain.is_better(settings.criterion))?;
        let own = gain.before?;
        let other = gain.after?;
        let take = move |_| {
            let origin = settings.origin(&gain.design).into();
            let found = DesignChange::Found(gain.design.clone(), origin);
            session.commit(
                "taking the other design",
                Change::Design(session.site_index_now(), found),
            );
        };
        let callout = view! {
            <div class="callout" id="rival">
                <p>
                    <b>"A and MV disagree. "</b>
                    {own.describe_tradeoff(other)}
                </p>
                <table class="hint">
                    <thead>
                        <tr>
                            <td />
                            <th class="number">"Average"</th>
                            <th class="number">"Worst"</th>
                        </tr>
                    </thead>
                    <tbody>{row("This", own)}{row("Other", other)}</tbody>
                </table>
                <button on:click=take>"Use the other design"</button>
            </div>
        };
        Some(callout.into_any())
    };
    (offer, found)
}

fn row(name: &'static str, Variances { mean, worst }: Variances) -> impl IntoView {
    view! {
        <tr>
            <th scope="row">{name}</th>
            <td class="number">{format!("{mean:.4}")}</td>
            <td class="number">{format!("{worst:.4}")}</td>
        </tr>
    }
}
