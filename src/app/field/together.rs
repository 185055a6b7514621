//! The open trial's sites as one design: the combined figures, their chart, and who is where.

use super::overview::OverviewTables;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::LineChart;
use crate::app::ui::inputs::{InteractionField, fold};
use crate::app::workers::{self, Channel};
use crate::chart::LinePlot;
use crate::jobs::Combine;
use crate::sites::{Combined, Interaction, describe_unlinked};
use crate::trial::Overview;
use std::sync::Arc;

/// It is absent from a trial with one site.
#[component]
pub fn SitesTogether() -> impl IntoView {
    let session = Session::get();
    let several = Memo::new(move |_| session.trial().sites().len() > 1);
    let tables = move || {
        let overview = Memo::new(move |_| Some(Arc::new(Overview::of_trial(&session.trial()))));
        let name = Signal::derive(move || session.trial().name().to_owned());
        view! { <OverviewTables overview=overview trial_name=name /> }.into_any()
    };
    move || {
        several.get().then(|| {
            view! {
                <section class="panel stack together" aria-label="The sites together">
                    <h2>"The sites together"</h2>
                    {fold("Combined figures", false, move || combined(session))}
                    {fold("See who goes where", false, tables)}
                </section>
            }
        })
    }
}

fn combined(session: Session) -> AnyView {
    let interaction = RwSignal::new(
        session
            .trial_now()
            .plan()
            .as_ref()
            .map(|plan| plan.interaction)
            .unwrap_or_default(),
    );
    let incidence = Memo::new(move |_| session.trial().incidence());
    let here = workers::derive(Channel::own(), move || {
        Some(Combine(incidence.get(), vec![interaction.get()]))
    });
    let curve = workers::derive(Channel::own(), move || {
        Some(Combine(incidence.get(), Interaction::RANGE.to_vec()))
    });
    let sentence = |text: String| view! { <p class="callout warning">{text}</p> }.into_any();
    let figures = move || match here.value.get().as_deref() {
        None => view! { <p class="hint">"Working them out…"</p> }.into_any(),
        Some(Err(limit)) => sentence(limit.to_string()),
        Some(Ok(points)) => match points.first() {
            Some((_, figures)) => figure_list(figures),
            None => sentence(
                describe_unlinked(&incidence.read().groups(), &session.trial().site_names())
                    .unwrap_or_else(|| "There are no two test entries to compare.".to_owned()),
            ),
        },
    };
    let plot = Signal::derive(move || {
        let answer = curve.value.get()?;
        let curve = (*answer).as_ref().ok().filter(|curve| !curve.is_empty())?;
        let line = |name: &str, figure| (name.to_owned(), LinePlot::points(curve, figure));
        let lines = vec![
            line("Average", |it| it.mean),
            line("Worst", |it| it.worst),
            line("Bound on the average", |it| it.bound),
        ];
        Some(LinePlot::over_interaction(
            "Variance of a difference",
            lines,
            interaction.get(),
        ))
    });
    view! {
        <div class="beside-chart">
            <div class="stack">
                <InteractionField value=interaction on_change=move |value| interaction.set(value) />
                <div class="stack combined-figures" class:stale=here.pending>
                    {figures}
                </div>
            </div>
            <div class:stale=curve.pending>
                <LineChart plot=plot />
            </div>
        </div>
    }
    .into_any()
}

fn figure_list(figures: &Combined) -> AnyView {
    let line = |(name, value): (&'static str, String)| {
        view! {
            <div class="field">
                <dt>{name}</dt>
                <dd>{value}</dd>
            </div>
        }
    };
    view! {
        <dl>{figures.lines().map(line)}</dl>
        <p class="hint">{Combined::MEANING}" "{figures.guarantee()}</p>
    }
    .into_any()
}
