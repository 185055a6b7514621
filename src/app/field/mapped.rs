//! The screen once the site on show has a field: its map, its figures, and the way out for its files.

use super::arranger::Arranger;
use super::begun::fresh_seed;
use super::export::ExportButtons;
use super::map::MapPanel;
use super::panels::figures::{AllSites, Measured, SiteFigures};
use super::panels::numbering::NumberingTools;
use super::panels::replacing::{ReplaceDialog, Replacing};
use super::panels::tools::{NextSteps, RandomiseTools, TrialTools};
use super::panels::under_model::{ModelPanel, UnderModel};
use super::together::SitesTogether;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::traits;
use crate::app::ui::SiteChooser;
use crate::field::{Randomisation, describe_field};
use crate::trial::{Change, Shortfall, Shuffle};
use crate::words::counted;

#[component]
pub fn Mapped() -> impl IntoView {
    let session = Session::get();
    let measured = Measured::follow(session);
    Arranger::provide(session);
    UnderModel::provide(session);
    Replacing::provide();
    let warnings = move || {
        let trial = session.trial();
        let clash = trial.check_plot_names().err().map(|why| why.to_string());
        let warning = |text: String| {
            view! {
                <p class="callout warning" role="status">
                    {text}
                </p>
            }
        };
        clash
            .into_iter()
            .chain(Shortfall::describe(&trial.over_stock()))
            .chain(trial.describe_spoilt_replicates())
            .map(warning)
            .collect_view()
    };
    let summary = move || {
        let site = session.site();
        let field = site.field()?;
        let plots = counted(site.design().plot_count(), "plot");
        let mut blocks = counted(site.design().blocks_in_use(), "block");
        if let replicates @ 1.. = site.design().replicate_count() {
            blocks += &format!(" and {}", counted(replicates, "replicate"));
        }
        let guards = if site.guards() > 0 {
            format!(", with {}", counted(site.guards(), "guard"))
        } else {
            String::new()
        };
        let (rows, columns) = site.extent();
        Some(format!(
            "{plots} in {blocks}{guards}, on {}. {}.",
            describe_field(rows, columns),
            field.history()
        ))
    };
    view! {
        <div class="mapped">
            <div class="mapped-title">
                <div>
                    <h1>{move || session.trial().name().to_owned()}</h1>
                    <p class="muted" id="field-summary">
                        {summary}
                    </p>
                </div>
                <SiteChooser />
                <ExportButtons />
            </div>
            <div class="stack mapped-main">
                <Unready />
                {warnings}
                <MapPanel />
            </div>
            <div class="stack mapped-side">
                <SiteFigures measured=measured />
                <NextSteps />
                <NumberingTools />
                <ReplaceDialog />
            </div>
            <div class="stack mapped-more">
                {traits::panel("Traits to record")} <div class="mapped-tools">
                    <TrialTools />
                    <div class="stack">
                        <RandomiseTools />
                        <ModelPanel />
                    </div>
                </div> <SitesTogether /> <AllSites measured=measured />
            </div>
        </div>
    }
    .into_any()
}

/// Says which site keeps the field book from being made: the one on show, if that is one.
#[component]
fn Unready() -> impl IntoView {
    let arranger = Arranger::get();
    let session = Session::get();
    move || {
        let trial = session.trial();
        let index = trial.unready_site(session.site_index())?;
        let site = &trial[index];
        let has_field = site.field().is_some();
        let (why, label) = match has_field {
            true => (
                "has a new design, which must be randomised before it is exported",
                "Randomise it",
            ),
            false => (
                "has no field yet, so there is no field book for the whole trial",
                "Lay it out",
            ),
        };
        let rules = trial.plan().and_then(|plan| plan.arranging);
        let mend = move |_| match has_field {
            true if let Some(rules) = rules => arranger.start("randomising", index, fresh_seed(), rules),
            true => {
                let shuffle = Shuffle::Plain(Randomisation::usual(fresh_seed()));
                session.commit(
                    "randomising",
                    Change::Randomise {
                        only: Some(index),
                        shuffle,
                    },
                );
            }
            false => session.choose_site(index),
        };
        let text = format!("“{}” {why}.", site.name);
        Some(
            view! {
                <div class="callout warning">
                    <div class="row apart">
                        <p>{text}</p>
                        <button class="primary" on:click=mend>
                            {label}
                        </button>
                    </div>
                </div>
            }
            .into_any(),
        )
    }
}
