//! The figures of the site on show, and of every site side by side.

use crate::app::session::Session;
use crate::app::workers;
use crate::trial::tasks::Measure;
use crate::trial::{Figures, Site, balance};
use crate::words::{ATTAINED, efficiency, percent};
use leptos::prelude::*;
use leptos::task::spawn_local;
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
        let (measured, busy) = (Self(RwSignal::new(Vec::new())), StoredValue::new(false));
        let next = move || {
            let sites = 0..session.trial().sites.len();
            std::iter::once(session.site_index()).chain(sites).find(|&site| !measured.is_fresh(session, site))
        };
        Effect::new(move || {
            measured.0.write_untracked().resize(session.trial().sites.len(), None);
            if busy.get_value() {
                return;
            }
            busy.set_value(true);
            spawn_local(async move {
                while let Some(index) = (!busy.is_disposed()).then(|| untrack(next)).flatten() {
                    let site = session.trial_now().sites[index].clone();
                    match workers::background().run(Measure(site.design.clone())).await {
                        Ok(figures) => drop(measured.0.try_update(|records| {
                            records.resize(records.len().max(index + 1), None);
                            let before = records[index].as_ref().and_then(|record| record.figures.mean_variance);
                            records[index] = Some(Record { site, figures, before });
                        })),
                        Err(error) => {
                            session.messages.worker_failed(&error);
                            break;
                        }
                    }
                }
                busy.try_set_value(false);
            });
        });
        measured
    }

    fn get(self, site: usize) -> Option<Record> {
        self.0.read().get(site)?.clone()
    }

    fn is_fresh(self, session: Session, site: usize) -> bool {
        self.get(site).zip(session.trial().sites.get(site)).is_some_and(|(record, now)| Arc::ptr_eq(&record.site, now))
    }
}

#[component]
pub fn SiteFigures(measured: Measured) -> impl IntoView {
    let session = Session::get();
    let body = move || measured.get(session.site_index()).map(|record| site_figures(&record));
    view! {
        <section class="panel stack site-figures" aria-label="Figures">
            <div class="row apart"><h2>"Figures"</h2><a href="#/design">"Improve or audit"</a></div>
            <div class="stack" class:stale=move || !measured.is_fresh(session, session.site_index())>{body}</div>
        </section>
    }
    .into_any()
}

fn site_figures(Record { figures, before, .. }: &Record) -> AnyView {
    let [_, entries, replicated, _, _, _, _, mean, worst, ..] = figures.cells();
    let mut lines = vec![
        ("Entries, v", entries),
        ("With two or more plots, u", replicated),
        ("Average variance", mean),
        ("Worst variance", worst),
    ];
    let bounds = [(Figures::HEADINGS[9], figures.a_eff), (Figures::HEADINGS[10], figures.a_eff_sharp)];
    lines.extend(bounds.into_iter().filter_map(|(label, value)| Some((label, efficiency(value?, 3)))));
    let lines =
        lines.into_iter().map(|(label, value)| view! { <div class="field"><dt>{label}</dt><dd>{value}</dd></div> });
    let change =
        before.zip(figures.mean_variance).map(|(before, now)| now / before - 1.0).filter(|it| it.abs() > ATTAINED);
    let change = change.map(|change| {
        let way = if change > 0.0 { "raised" } else { "lowered" };
        view! { <p class="callout">{format!("The last change {way} the average variance by {}.", percent(change.abs()))}</p> }
    });
    let meaning = figures.meaning.clone();
    view! { <dl>{lines.collect_view()}</dl>{change}<p class="hint">"Variances are in units of σ². "{meaning}</p> }
        .into_any()
}

/// A row a site, if there are several.
#[component]
pub fn AllSites(measured: Measured) -> impl IntoView {
    let session = Session::get();
    let count = Memo::new(move |_| session.trial().sites.len());
    let row = move |site: usize| {
        let cells = move || {
            let cells = measured.get(site).map(|record| record.figures.cells()).unwrap_or_default();
            cells.into_iter().map(|cell| view! { <td class="number">{cell}</td> }).collect_view()
        };
        let name = move || session.trial().sites.get(site).map(|site| site.name.clone());
        let shown = move || (session.site_index() == site).to_string();
        view! { <tr><th scope="row"><button class="quiet" aria-pressed=shown on:click=move |_| session.choose_site(site)>{name}</button></th>{cells}</tr> }
    };
    move || {
        (count.get() > 1).then(|| {
            let headings = Figures::HEADINGS.into_iter().map(|heading| view! { <th>{heading}</th> }).collect_view();
            view! {
                <section class="panel stack all-sites" aria-label="All sites">
                    <h2>"All sites"</h2>
                    <div class="scroll">
                        <table><thead><tr><th>"Site"</th>{headings}</tr></thead><tbody>{(0..count.get()).map(row).collect_view()}</tbody></table>
                    </div>
                    <p>{move || balance(&session.trial().sites)}</p>
                    <p class="hint">"The figures are for each site alone. No combined efficiency is computed."</p>
                </section>
            }
            .into_any()
        })
    }
}
