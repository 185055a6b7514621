//! The guideline of Section 9.2 for one size, and the alternatives of Section 9.1.

use super::card::{details, load_button};
use super::{waiting, with_subscripts};
use crate::app::inspection::Inspection;
use crate::app::prelude::*;
use crate::app::workers::{self, Channel};
use crate::blocks::construct::alternatives::{Alternatives, fall_to_pay};
use crate::blocks::construct::{Advice, DesignCard, RouteOutcome};
use crate::blocks::design::{Design, Size};
use crate::blocks::evaluate::{Criterion, LOOSE};
use crate::jobs::{FindAlternatives, FollowGuideline};
use crate::trial::Origin;
use crate::words::{ATTAINED, counted, efficiency, grouped, percent};

const HEADINGS: [&str; 6] = [
    "Two plots, u",
    "Entries, v",
    "Blocks",
    "A-efficiency",
    "Average variance",
    "To pay, σ² must fall",
];

type OnLoad = Callback<(Design, Origin)>;

/// The paper's guideline for `size`. `on_load` gets the design that the user picks, and how it was made.
#[component]
pub fn Guideline(
    #[prop(into)] size: Signal<Size>,
    #[prop(into)] on_load: OnLoad,
    /// What decides between the constructions.
    #[prop(optional, into)]
    criterion: Signal<Criterion>,
) -> impl IntoView {
    let worker = Channel::own();
    let inspection = Inspection::get();
    let size = Memo::new(move |_| size.get());
    let advice = workers::derive(worker.clone(), move || {
        Some(FollowGuideline(size.get(), criterion.get()))
    });
    let others = workers::derive(worker, move || Some(FindAlternatives(size.get())));
    let routes = move || match advice.fresh().as_deref() {
        Some(Ok(advice)) => routes(advice, on_load),
        Some(Err(why)) => view! {
            <p class="callout error" role="alert">
                {why.to_string()}
            </p>
        }
        .into_any(),
        None => waiting(advice.pending, "Trying each construction…"),
    };
    let alternatives = move || {
        let advice = advice.fresh()?;
        let size = size.get();
        let advice = (*advice).as_ref().ok()?;
        let Some(others) = others.fresh() else {
            return Some(waiting(others.pending, "Looking at nearby sizes…"));
        };
        let open = inspection.figures();
        let yardstick = advice.yardstick(&size, open.as_ref().map(|open| &open.evaluation));
        Some(alternatives(&others, yardstick, size.blocks(), on_load))
    };
    view! {
        <div class="guideline stack">
            <p class="muted">
                {move || {
                    format!(
                        "The paper’s constructions for {} in all; {}.",
                        counted(size.read().entries(), "entry"),
                        size.read().describe(),
                    )
                }}
            </p>
            {routes}
            {alternatives}
        </div>
    }
}

fn routes(advice: &Advice, on_load: OnLoad) -> AnyView {
    let route = |(index, RouteOutcome { title, design: outcome }): (usize, &RouteOutcome)| {
        let is_best = advice.best == Some(index);
        let body = match outcome {
            Ok(card) => view! {
                <div class="row apart">
                    <p>
                        <b>{with_subscripts(&card.name)}</b>
                        " "
                        {is_best.then(|| view! { <span class="badge">"Best of these"</span> })}
                    </p>
                    {load_button(card, "Load", if is_best { "primary" } else { "" }, on_load)}
                </div>
                {details(card)}
            }
            .into_any(),
            Err(why) => view! { <p class="muted">{with_subscripts(&format!("Does not apply. {why}"))}</p> }.into_any(),
        };
        view! {
            <li class:best=is_best class:applies=outcome.is_ok()>
                <h3>{title.clone()}</h3>
                <div class="stack">{body}</div>
            </li>
        }
    };
    let none = advice.best.is_none().then(|| {
        view! {
            <p class="callout warning">
                "No construction comes near this size. The search on the Design screen works for any size, and is \
                 measured against the same bounds. Or see whether a nearby size would suit you."
            </p>
        }
    });
    view! {
        {none}
        <ul class="routes">{advice.routes.iter().enumerate().map(route).collect_view()}</ul>
    }
    .into_any()
}

/// `current` is the average variance to compare with, and whose it is. `blocks` is the present number.
fn alternatives(others: &Alternatives, current: (f64, &str), blocks: usize, on_load: OnLoad) -> AnyView {
    let list = |title: &'static str, cards: &[DesignCard], otherwise: &'static str| {
        let body = if cards.is_empty() {
            view! { <p class="muted">{otherwise}</p> }.into_any()
        } else {
            view! {
                <div class="scroll small-buttons">
                    <table aria-label=title>
                        <thead>
                            <tr>
                                <th scope="col">"Design"</th>
                                {HEADINGS
                                    .map(|text| {
                                        view! {
                                            <th scope="col" class="number">
                                                {text}
                                            </th>
                                        }
                                    })}
                                <th scope="col">
                                    <span class="unseen">"Editor"</span>
                                </th>
                            </tr>
                        </thead>
                        <tbody>
                            {cards.iter().map(|card| alternative(card, current.0, blocks, on_load)).collect_view()}
                        </tbody>
                    </table>
                </div>
            }
            .into_any()
        };
        view! {
            <h3>{title}</h3>
            {body}
        }
    };
    let (variance, whose) = current;
    let mut cards = others.smaller_blocks.iter().chain(&others.neat);
    let loose = cards.any(|card| card.efficiencies.has_loose_bound()).then_some(LOOSE);
    view! {
        <div class="stack alternatives">
            {list(
                "The same entries in more, smaller blocks",
                &others.smaller_blocks,
                "No construction comes near with up to three times as many blocks.",
            )}
            {list(
                "Small changes that reach a neat design",
                &others.neat,
                "No exact construction has nearly the same number of entries with two plots.",
            )}
            <p class="hint">
                {format!(
                    "An efficiency compares designs of one size only, so between sizes go by the average variance: \
                     {variance:.4} σ² for {whose}. Smaller blocks raise that multiple, but tend to be more uniform, \
                     which lowers the variance of a plot, σ². It pays if σ² falls by the share shown. \
                     Each further block also takes a plot of every check. ",
                )} {loose}
            </p>
        </div>
    }
    .into_any()
}

fn alternative(card: &DesignCard, current: f64, present_blocks: usize, on_load: OnLoad) -> AnyView {
    let size = &card.size;
    let figures = &card.efficiencies;
    let least = size.block_sizes.iter().min().unwrap_or(&0);
    let most = size.block_sizes.iter().max().unwrap_or(&0);
    let blocks = format!(
        "{} of {least}{}",
        size.blocks(),
        if least < most {
            format!(" to {most}")
        } else {
            String::new()
        }
    );
    let by_paper = figures
        .paper
        .as_ref()
        .map(|paper| format!("{} by (9)", efficiency(paper.a_eff, 3)));
    let by_ours = figures
        .sharp
        .as_ref()
        .map(|sharp| format!("{} by ours", efficiency(sharp.a_eff, 3)));
    let fall = fall_to_pay(current, card.mean_variance);
    let fall = if fall <= ATTAINED {
        "pays already".to_owned()
    } else if size.blocks() == present_blocks {
        "blocks unchanged".to_owned()
    } else {
        percent(fall)
    };
    let cell = |(lines, heading): (Vec<String>, &'static str)| {
        view! {
            <td class="number" data-heading=heading>
                {lines.into_iter().map(|line| view! { <div>{line}</div> }).collect_view()}
            </td>
        }
    };
    let cells = [
        vec![grouped(size.twice as u64)],
        vec![grouped(size.entries() as u64)],
        vec![blocks],
        by_paper.into_iter().chain(by_ours).collect(),
        vec![format!("{:.4} σ²", card.mean_variance)],
        vec![fall],
    ];
    view! {
        <tr>
            <th scope="row">{with_subscripts(&card.name)}</th>
            {cells.into_iter().zip(HEADINGS).map(cell).collect_view()}
            <td class="number">{load_button(card, "Load", "", on_load)}</td>
        </tr>
    }
    .into_any()
}
