//! A disconnected design: which blocks are cut off, and the least change that links them.

use super::bench::Bench;
use crate::app::session::Session;
use crate::evaluate::terms::what_is_missing;
use crate::search::reconnect;
use leptos::prelude::*;

#[component]
pub fn Repair() -> impl IntoView {
    let (bench, session) = (Bench::get(), Session::get());
    let messages = session.messages;
    let why = Memo::new(move |_| {
        let figures = bench.inspection.figures.get().filter(|figures| figures.0.groups.len() > 1)?;
        what_is_missing(&figures.0, &bench.inspection.site.read().design)
    });
    let repair = move |_| {
        let keep = bench.keep.get_untracked();
        let by_swaps =
            bench.with_design(reconnect).map(|it| (it, "A few plots have changed places, and the blocks are linked."));
        let by_plots = || {
            bench
                .with_design(|it| it.linked_by_second_plots(keep))
                .map(|it| (it, "No swap could link the blocks, so more entries have two plots."))
        };
        match by_swaps.or_else(by_plots) {
            Some((design, how)) => {
                if session.commit("the repair", untrack(|| session.trial().replanted(session.site_index(), design))) {
                    messages.tell(how);
                }
            }
            None => messages.error("Pinned plots stand in the way of a repair. Unpin some, then try again."),
        }
    };
    move || {
        why.get().map(|why| {
            view! {
                <div class="callout warning" id="disconnected">
                    <p><b>"The design is disconnected. "</b>{why}</p>
                    <div class="row small-buttons"><button on:click=repair>"Repair"</button></div>
                </div>
            }
        })
    }
}
