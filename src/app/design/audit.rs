//! The audit of a layout that was opened: how much lower its average variance could be.

use super::rival::own_worker;
use crate::app::inspection::Inspection;
use crate::app::session::Session;
use crate::app::workers;
use crate::search::Settings;
use crate::search::tasks::Weigh;
use crate::words;
use leptos::prelude::*;

#[component]
pub fn Audit() -> impl IntoView {
    let (session, site) = (Session::get(), Inspection::get().site);
    let shown = Memo::new(move |_| (session.opened.get(), session.site_index()));
    // The design as it was opened. Once it is edited, "Find best design" answers the same question.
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
        let (after, same) = (weighed.after?.mean, "With the same entries, replications and block sizes");
        let (text, is_better) = match weighed.before.map(|before| 1.0 - after / before.mean) {
            None => (format!("{same}, a connected design has an average variance of {after:.4}."), true),
            Some(gain) if gain > 1e-9 => {
                (format!("{same}, the average variance could be {} lower: {after:.4}.", words::percent(gain)), true)
            }
            Some(_) => (format!("{same}, a quick search finds nothing better."), false),
        };
        let take =
            move |_| session.replace_design("taking the audit’s design", weighed.design.clone(), &settings.origin());
        Some(
            view! { <div class="callout" id="audit"><p><b>"Audit. "</b>{text}</p><button hidden=!is_better on:click=take>"Use that design"</button></div> },
        )
    }
}
