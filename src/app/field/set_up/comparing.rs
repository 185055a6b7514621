//! The set-up's comparison of other ways to spend the plots, each of which can be taken.

use super::form::Form;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{InteractionField, fold};
use crate::app::ui::{LineChart, Segmented};
use crate::app::workers::{Channel, Latest};
use crate::chart::LinePlot;
use crate::field::describe_change;
use crate::jobs::TryPlan;
use crate::trial::{Alternative, Outlook, Question};
use crate::words::grouped;

/// The button of the notice that another plan was taken.
pub const GO_BACK: &str = "Go back";

const QUESTIONS: [(Question, &str); 3] = [
    (
        Question::Sites,
        "The same plots, on equal fields. More sites cost more to run, which this does not count.",
    ),
    (
        Question::Twins,
        "Replicated entries cost some precision over the sites, but only they and the checks measure a site’s error and \
         trend.",
    ),
    (
        Question::Checks,
        "Checks in every block link the blocks, but they take plots that could test entries.",
    ),
];

/// A plan, and once it has been tried, what it gives or why it cannot be made.
#[derive(Clone)]
struct Compared {
    plan: Alternative,
    outcome: Option<Result<Outlook, String>>,
}

impl Compared {
    fn outlook(&self) -> Option<&Outlook> {
        self.outcome.as_ref()?.as_ref().ok()
    }
}

#[component]
pub fn ComparePlans(form: Form) -> impl IntoView {
    view! {
        <section class="panel" aria-label="Compare plans">
            {fold("Compare plans: more sites, replication or checks?", false, move || comparison(form))}
        </section>
    }
    .into_any()
}

/// The present plan and then its alternatives, which a worker tries in turn.
fn follow(form: Form, question: RwSignal<usize>) -> RwSignal<Vec<Compared>> {
    let messages = Session::get().messages;
    let compared = RwSignal::new(Vec::new());
    let worker = Channel::own();
    let work = Latest::new();
    Effect::new(move || {
        let draft = form.draft.get();
        let Ok(resolved) = form.outcome.get() else {
            compared.set(Vec::new());
            return work.cancel();
        };
        let mut plans = draft.alternatives(&resolved, QUESTIONS[question.get()].0);
        plans.insert(
            0,
            Alternative {
                label: "This plan".to_owned(),
                draft,
            },
        );
        compared.set(
            plans
                .iter()
                .map(|plan| Compared {
                    plan: plan.clone(),
                    outcome: None,
                })
                .collect(),
        );
        let worker = worker.clone();
        work.start(async move {
            for (index, Alternative { draft, .. }) in plans.into_iter().enumerate() {
                let outcome = match worker.run(TryPlan(draft.clone())).await {
                    Ok(Some(outlook)) => outlook.map_err(|limit| limit.to_string()),
                    Ok(None) => Err(draft.obstacle().map(|error| error.to_string()).unwrap_or_default()),
                    Err(error) => return messages.worker_failed(&error),
                };
                compared.write()[index].outcome = Some(outcome);
            }
        });
    });
    compared
}

fn comparison(form: Form) -> AnyView {
    let question = RwSignal::new(0);
    let compared = follow(form, question);
    let interaction = form.read(|plan| plan.interaction);
    let rows = move || {
        let compared = compared.read();
        let present = compared.first().and_then(|first| Some(first.outlook()?.figures?.mean));
        compared
            .iter()
            .enumerate()
            .map(|(index, it)| row(form, it, index > 0, present))
            .collect_view()
    };
    let plot = Signal::derive(move || {
        let line = |it: &Compared| {
            let points = LinePlot::points(&it.outlook()?.curve, |figures| figures.mean);
            (!points.is_empty()).then(|| (it.plan.label.clone(), points))
        };
        let lines: Vec<_> = compared.read().iter().filter_map(line).collect();
        (!lines.is_empty())
            .then(|| LinePlot::over_interaction("Average variance over the sites", lines, interaction.get()))
    });
    let hint = move || match compared.read().len() {
        0 => "There is nothing to compare until this plan can be met.",
        1 => "This plan has no such alternative.",
        _ => QUESTIONS[question.get()].1,
    };
    view! {
        <div class="stack plans">
            <div>
                <Segmented label="What to vary" options=&["Sites", "Replication", "Checks"] chosen=question />
            </div>
            <div class="scroll" tabindex="0" role="group" aria-label="The plans">
                <table>
                    <thead>
                        <tr>
                            <th>"Plan"</th>
                            <th class="number">"Variance"</th>
                            <th class="number">"Change"</th>
                            <th class="number">"Plots"</th>
                            <th class="number">"Sites per entry"</th>
                            <th class="number">"Replicated"</th>
                        </tr>
                    </thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <p class="hint">{hint}</p>
            <div class="beside-chart">
                <LineChart plot=plot />
                <div class="stack">
                    <InteractionField
                        value=interaction
                        on_change=move |value| form.draft.write().plan.interaction = value
                    />
                    <p class="hint">
                        "The variance is the average for a difference between two entries’ means over sites, with \
                         fixed blocks and independent errors. Lower is better."
                    </p>
                </div>
            </div>
        </div>
    }
    .into_any()
}

/// `present` is the present plan's average variance.
fn row(form: Form, compared: &Compared, is_other: bool, present: Option<f64>) -> AnyView {
    let messages = Session::get().messages;
    let Alternative { label, draft } = compared.plan.clone();
    let cells = match &compared.outcome {
        None => view! {
            <td colspan="5" class="muted">
                "…"
            </td>
        }
        .into_any(),
        Some(Err(why)) => view! {
            <td colspan="5" class="hint">
                {why.clone()}
            </td>
        }
        .into_any(),
        Some(Ok(outlook)) => {
            let mean = outlook.figures.map(|figures| figures.mean);
            let change = mean
                .zip(present)
                .filter(|_| is_other)
                .map(|(mean, present)| describe_change(mean / present - 1.0));
            [
                mean.map_or("not linked".to_owned(), |mean| format!("{mean:.3}")),
                change.unwrap_or_default(),
                grouped(outlook.plots as u64),
                format!("{:.1}", outlook.sites_an_entry),
                format!("{:.0}%", 100.0 * outlook.doubled),
            ]
            .map(|text| view! { <td class="number">{text}</td> })
            .into_any()
        }
    };
    let set = move |draft| {
        if form.draft.try_set(draft).is_none() {
            form.notice_fields();
        }
    };
    let taken = format!("The plan is changed: {label}.");
    let take = move |_| {
        let before = form.draft.get_untracked();
        messages.offer(taken.clone(), GO_BACK, move || set(before.clone()));
        set(draft.clone());
    };
    let can_take = is_other && compared.outlook().is_some();
    let name = format!("Take: {label}");
    view! {
        <tr>
            <th scope="row">
                <div class="row apart small-buttons">
                    <span>{label}</span>
                    <button hidden=!can_take aria-label=name on:click=take>
                        "Take"
                    </button>
                </div>
            </th>
            {cells}
        </tr>
    }
    .into_any()
}
