//! What looks like a typo in the trait's values, each with its remedy.

use super::analyser::Analyser;
use super::correcting::Corrector;
use super::loading::Loader;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::harvest::Suspicion;
use crate::trial::{Change, SiteIndex};
use crate::words::counted;
use leptos::ev;

/// The most that are on show at once.
const LISTED: usize = 4;

pub fn callouts(analyser: Analyser, loader: Loader) -> impl IntoView {
    let (session, corrector) = (Session::get(), Corrector::get());
    move || {
        let harvest = analyser.harvest.get().filter(|_| !analyser.is_simulated.get())?;
        let column = harvest.column(&analyser.request.read().trait_name)?;
        let callout = |suspicion: &Suspicion| {
            let trait_name = column.name.clone();
            let is_own = match *suspicion {
                Suspicion::OtherUnits { site, .. } => site < session.trial_now().sites().len(),
                _ => suspicion.plots()?.0.iter().any(|&plot| analyser.is_own(plot)),
            };
            let (label, step, change) = match (suspicion, suspicion.plots()) {
                (&Suspicion::OtherUnits { site, ratio }, _) => {
                    let (site, factor) = (SiteIndex::new(site), Suspicion::factor_for(ratio));
                    let change = Change::Rescale {
                        trait_name,
                        site,
                        factor,
                    };
                    (format!("Multiply its values by {factor}"), "rescaling a site", change)
                }
                (_, plots) => {
                    let (plots, reason) = plots?;
                    let label = if plots.len() == 1 { "Exclude it" } else { "Exclude them" };
                    let (plots, reason) = (plots.to_vec(), Some(reason.to_owned()));
                    (
                        label.to_owned(),
                        "excluding plots",
                        Change::Exclude {
                            trait_name,
                            plots,
                            reason,
                        },
                    )
                }
            };
            // By the second click of a double one, another remedy has moved under the pointer.
            let act = move |event: ev::MouseEvent| _ = event.detail() < 2 && session.commit(step, change.clone());
            let (sources, correct) = match suspicion.plots() {
                Some((&[plot], _)) => (
                    session.trial_now().describe_sources(&column.name, plot),
                    corrector.button(plot, "screen"),
                ),
                _ => (None, Some(loader.button("Load a corrected file…", false))),
            };
            let is_grave = suspicion.is_grave();
            let warning = is_grave.then_some(" If so, the ranking is wrong until that is corrected.");
            Some(view! {
                <div class="callout suspicion" class:error=is_grave class:warning=!is_grave>
                    <div class="row apart small-buttons">
                        <p>
                            {suspicion.describe(&harvest, column)}{warning}" "{sources}
                            {(!is_own).then_some(" It is in another trial: open that to correct it.")}
                        </p>
                        <div class="row" hidden=!is_own>
                            {correct}
                            <button on:click=act>{label}</button>
                        </div>
                    </div>
                </div>
            })
        };
        let mut suspicions = harvest.suspicions(column);
        suspicions.sort_by_key(|suspicion| !suspicion.is_grave());
        let more = suspicions.len().saturating_sub(LISTED);
        Some(view! {
            {suspicions.iter().take(LISTED).filter_map(callout).collect_view()}
            <p class="hint" hidden=more == 0>
                {format!("{} to follow, once those are corrected.", counted(more, "more doubt"))}
            </p>
        })
    }
}
