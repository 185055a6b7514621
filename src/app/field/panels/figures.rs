//! The figures of the site on show, and of every site side by side.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::is_open;
use crate::app::workers::{self, Latest};
use crate::jobs::Measure;
use crate::trial::{Figures, Site, SiteIndex};
use crate::words::{ATTAINED, efficiency, percent};
use std::sync::Arc;

/// A site's figures, and its average variance before the change that led to them.
#[derive(Clone)]
struct Record {
    site: Arc<Site>,
    figures: Figures,
    before: Option<f64>,
}

/// Every site's figures, as a worker gets to them.
#[derive(Clone, Copy)]
pub struct Measured(RwSignal<Vec<Option<Record>>>);

impl Measured {
    /// Measures each site that changes, the one on show first.
    pub fn follow(session: Session) -> Self {
        let measured = Self(RwSignal::new(Vec::new()));
        let work = Latest::new();
        Effect::new(move || {
            let trial = session.trial();
            measured.0.write_untracked().resize(trial.sites().len(), None);
            let next = move || {
                let mut sites = std::iter::once(session.site_index()).chain(session.trial().site_indices());
                sites.find(|&site| !measured.is_fresh(session, site))
            };
            work.start(async move {
                while let Some(index) = untrack(next) {
                    let site = session.trial_now()[index].clone();
                    let figures = match workers::background().run(Measure(site.design().clone())).await {
                        Ok(figures) => figures,
                        Err(error) => return session.messages.worker_failed(&error),
                    };
                    let record = &mut measured.0.write()[index.index()];
                    let before = record.as_ref().and_then(|record| record.figures.mean_variance);
                    *record = Some(Record { site, figures, before });
                }
            });
        });
        measured
    }

    fn get(self, site: SiteIndex) -> Option<Record> {
        self.0.read().get(site.index())?.clone()
    }

    fn is_fresh(self, session: Session, site: SiteIndex) -> bool {
        self.get(site)
            .zip(session.trial().site(site))
            .is_some_and(|(record, now)| Arc::ptr_eq(&record.site, now))
    }
}

#[component]
pub fn SiteFigures(measured: Measured) -> impl IntoView {
    let session = Session::get();
    let is_unfolded = RwSignal::new(false);
    let body = move || {
        measured
            .get(session.site_index())
            .map(|record| site_figures(&record, is_unfolded))
    };
    view! {
        <section class="panel stack site-figures" aria-label="Figures">
            <div class="row apart">
                <h2>"Figures"</h2>
                <a href="#/design">"Improve or audit"</a>
            </div>
            <div class="stack" class:stale=move || !measured.is_fresh(session, session.site_index())>
                {body}
            </div>
        </section>
    }
    .into_any()
}

fn site_figures(Record { figures, before, .. }: &Record, is_unfolded: RwSignal<bool>) -> AnyView {
    let [_, entries, replicated, _, _, _, _, mean, worst, ..] = figures.cells();
    let mut lines = vec![
        (Figures::HEADINGS[1], entries),
        (Figures::HEADINGS[2], replicated),
        (Figures::HEADINGS[8], worst),
    ];
    let bounds = [
        (Figures::HEADINGS[9], figures.a_eff),
        (Figures::HEADINGS[10], figures.a_eff_sharp),
    ];
    lines.extend(
        bounds
            .into_iter()
            .filter_map(|(label, value)| Some((label, efficiency(value?, 3)))),
    );
    let line = |(label, value): (&'static str, String)| {
        view! {
            <div class="field">
                <dt>{label}</dt>
                <dd>{value}</dd>
            </div>
        }
    };
    let change = before
        .zip(figures.mean_variance)
        .map(|(before, now)| now / before - 1.0)
        .filter(|it| it.abs() > ATTAINED);
    let change = change.map(|change| {
        let way = if change > 0.0 { "raised" } else { "lowered" };
        let text = format!(
            "The last change {way} the average variance by {}.",
            percent(change.abs())
        );
        view! { <p class="callout">{text}</p> }
    });
    let meaning = figures.meaning.clone();
    let verdict = figures
        .leaves_little_to_gain()
        .then_some("The blocks are well chosen. ");
    view! {
        <dl class="lead">
            {line((Figures::HEADINGS[7], if figures.mean_variance.is_some() { mean + " σ²" } else { mean }))}
        </dl>
        {change}
        <p class="hint">
            <b>{verdict}</b>
            {meaning}
        </p>
        <details open=is_unfolded.get_untracked() on:toggle=move |event| is_unfolded.set(is_open(&event))>
            <summary>"More figures"</summary>
            <dl>{lines.into_iter().map(line).collect_view()}</dl>
            <p class="hint">
                "These are variances of a difference between two entries, in units of the plot variance σ², if the soil \
                 differs only from block to block. Lower is better."
            </p>
        </details>
    }
    .into_any()
}

/// A row a site, if there are several.
#[component]
pub fn AllSites(measured: Measured) -> impl IntoView {
    let session = Session::get();
    let count = Memo::new(move |_| session.trial().sites().len());
    let row = move |site: SiteIndex| {
        let cells = move || {
            let cells = measured
                .get(site)
                .map(|record| record.figures.cells())
                .unwrap_or_default();
            cells
                .into_iter()
                .map(|cell| view! { <td class="number">{cell}</td> })
                .collect_view()
        };
        let name = move || session.trial().site(site).map(|site| site.name.clone());
        let shown = move || (session.site_index() == site).to_string();
        view! {
            <tr>
                <th scope="row">
                    <button class="quiet" aria-pressed=shown on:click=move |_| session.choose_site(site)>
                        {name}
                    </button>
                </th>
                {cells}
            </tr>
        }
    };
    move || {
        (count.get() > 1).then(|| {
            let headings = Figures::HEADINGS
                .into_iter()
                .map(|heading| view! { <th>{heading}</th> })
                .collect_view();
            view! {
                <section class="panel stack all-sites" aria-label="All sites">
                    <h2>"All sites"</h2>
                    <div class="scroll">
                        <table>
                            <thead>
                                <tr>
                                    <th>"Site"</th>
                                    {headings}
                                </tr>
                            </thead>
                            <tbody>{(0..count.get()).map(SiteIndex::new).map(row).collect_view()}</tbody>
                        </table>
                    </div>

                    <p class="hint">"These figures are for each site alone."</p>
                </section>
            }
            .into_any()
        })
    }
}
