//! The audit of a layout that was opened: how much lower its average variance could be.

use super::rival::own_worker;
use crate::app::inspection::Inspection;
use crate::app::session::Session;
use crate::app::workers;
use crate::design::Kind;
use crate::evaluate::Criterion;
use crate::search::Settings;
use crate::search::tasks::Weigh;
use leptos::prelude::*;

#[component]
pub fn Audit() -> impl IntoView {
    let (session, site) = (Session::get(), Inspection::get().site);
    let shown = Memo::new(move |_| {
        let kinds: Vec<Kind> =
            site.read().design.entries().iter().map(|entry| entry.kind).filter(|&kind| kind != Kind::Test).collect();
        (session.opened.get(), session.site_index(), kinds)
    });
    // The design as it was opened, or as its checks and fillers were last marked. Once it is edited, "Find best design" answers the same question.
    let audited = Memo::new(move |_| {
        shown.get();
        Some(site.get_untracked())
            .filter(|site| !session.is_sample.get_untracked() && !site.origin.starts_with(Settings::ORIGIN))
    });
    let is_current =
        Memo::new(move |_| audited.read().as_ref().is_some_and(|audited| audited.design == site.read().design));
    let settings = Settings::quick(1);
    let weighed = workers::derive(own_worker(), move || audited.get().map(|site| Weigh(site.design.clone(), settings)));
    move || {
        let weighed = weighed.fresh().filter(|_| is_current.get())?;
        let (text, is_better) = (weighed.audit()?, weighed.is_better(Criterion::A));
        let take = move |_| {
            session.replace_design(
                "taking the audit’s design",
                weighed.design.clone(),
                &settings.origin(&weighed.design),
            )
        };
        Some(
            view! { <div class="callout" id="audit"><p><b>"Audit. "</b>{text}</p><button hidden=!is_better on:click=take>"Use that design"</button></div> },
        )
    }
}
