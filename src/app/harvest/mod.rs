//! The Harvest screen: from a file of values to a ranking, with the model behind it and maps of the field; and on to
//! next season's lines.

mod analyser;
mod columns;
mod correcting;
mod downloads;
mod exclusions;
mod fit_panel;
mod kinship;
mod loading;
mod maps;
mod model_editor;
mod plot_map;
mod ranking_table;
mod seasons;
mod selection;
mod sites_panel;
mod suspicions;
mod trait_editor;
mod years;

use super::field::harvest_sheet_buttons;
use super::route::Route;
use super::session::Session;
use super::ui::for_each_trial;
use super::ui::inputs::{NameSelect, fold};
use super::{lazy, traits};
use crate::app::prelude::*;
use crate::teach::simulated_harvest::{RankingScore, Simulated};
use crate::trial::Change;
use analyser::Analyser;
use correcting::Corrector;
use leptos::ev;
use loading::Loader;

#[component]
pub fn HarvestScreen() -> impl IntoView {
    || for_each_trial(screen)
}

fn screen() -> AnyView {
    let session = Session::get();
    let analyser = Analyser::follow(session);
    let loader = Loader::new(session, analyser);
    Corrector::provide(analyser);
    let has_harvest = Memo::new(move |_| analyser.harvest.read().is_some());
    // A table that is dropped here is a harvest. The window takes any other drop for a list or a layout.
    let hold = |event: ev::DragEvent| {
        event.prevent_default();
        event.stop_propagation();
    };
    let dropped = move |event: ev::DragEvent| {
        let file = event.data_transfer().and_then(|data| data.files()?.get(0));
        if let Some(file) = file.filter(|file| !file.name().ends_with(".json")) {
            hold(event);
            loader.take(file);
        }
    };
    view! {
        <div class="harvest stack" on:dragover=hold on:drop=dropped>
            {move || if has_harvest.get() { analysed(analyser, loader) } else { start(session, analyser, loader) }}
        </div>
    }
    .into_any()
}

fn start(session: Session, analyser: Analyser, loader: Loader) -> AnyView {
    let open = move || {
        let trial = session.trial();
        format!("The open trial is “{}”: {}.", trial.name(), trial.describe_size())
    };
    let has_book = Memo::new(move |_| session.trial().unready_site(session.site_index()).is_none());
    view! {
        <div class="stack harvest-start">
            <h1>"Read the harvest"</h1>
            {loader.review()}
            <section class="panel stack" aria-label="Load the values" hidden=move || loader.is_reviewing()>
                <h2>"From yields to a ranking"</h2>
                <p>
                    "Fill in the harvest sheet, or add a column for each trait to the field book. Then load it here. Twinplot takes the field’s \
                     trend out of the values and ranks the entries. Nothing leaves your device."
                </p>
                <p class="hint">
                    "That file, or an export of the Field Book app, is joined to the open trial by the plots’ names. \
                     Any other table with a column of entries opens as a trial of its own. Leave a lost \
                     plot blank, or write NA."
                </p>
                <div class="row">
                    {loader.button("Load a harvest…", true)}{move || has_book.get().then(harvest_sheet_buttons)}
                </div>
            </section>
            <div hidden=move || {
                loader.is_reviewing()
            }>{traits::panel("Traits to record, and yield from plot weights")}</div>
            <section class="panel stack" aria-label="Simulate" hidden=move || loader.is_reviewing()>
                <h2>"No harvest yet?"</h2>
                <p>
                    {open}
                    " Grow it on a made-up field, and see how well the ranking finds the entries that are truly best."
                </p>
                <div>
                    <button on:click=move |_| analyser.simulate()>"Try a simulated harvest"</button>
                </div>
            </section>
        </div>
    }
    .into_any()
}

fn analysed(analyser: Analyser, loader: Loader) -> AnyView {
    let session = Session::get();
    let is_selecting = Memo::new(move |_| *session.route.read() == Route::Selection);
    let plots = move || {
        analyser.with_shown(|analysis, at| analysis.harvest.describe_lost(analysis.column(), at.map(|it| it.site)))
    };
    let step = move |(label, route): (&'static str, Route)| {
        let is_selection = route == Route::Selection;
        view! {
            <button
                aria-pressed=move || (is_selecting.get() == is_selection).to_string()
                on:click=move |_| session.go(route.clone())
            >
                {label}
            </button>
        }
    };
    let note = |text: String| view! { <p class="callout warning">{text}</p> };
    view! {
        {loader.review()}
        {Corrector::get().dialog()}
        <div class="harvest-title">
            <div>
                <h1>{move || analyser.trial.read().name().to_owned()}</h1>
                <p class="muted" id="harvest-summary" hidden=move || is_selecting.get()>
                    {plots}
                </p>
            </div>
            <div class="segmented" role="group" aria-label="What to do with the harvest">
                {[("Analyse a trait", Route::Harvest), ("Select lines", Route::Selection)].map(step)}
            </div>
            {move || {
                (!is_selecting.get())
                    .then(|| untrack(|| {
                        view! {
                            {choosers(analyser)}
                            {downloads::buttons(analyser)}
                        }
                    }))
            }}
        </div>
        {move || {
            (!is_selecting.get())
                .then(|| untrack(|| {
                    view! {
                        {read_as(analyser, loader)}
                        {suspicions::callouts(analyser, loader)}
                    }
                }))
        }}
        {move || analyser.is_simulated.get().then(|| simulation(analyser))}
        {move || analyser.trial.read().notes_on_harvest().map(note).collect_view()}
        {move || analyser.doubts().into_iter().map(note).collect_view()}
        {analyser.status()}
        {move || {
            let make = if is_selecting.get() { |analyser, _| line_selection(analyser) } else { one_trait };
            untrack(|| make(analyser, loader))
        }}
    }
    .into_any()
}

/// Of the trait and the site that are on show.
fn choosers(analyser: Analyser) -> AnyView {
    let traits = analyser.traits;
    let chosen_trait = Signal::derive(move || {
        traits
            .read()
            .iter()
            .position(|it| *it == analyser.request.read().trait_name)
            .unwrap_or(0)
    });
    let sites = Memo::new(move |_| {
        let Some(analysis) = analyser.analysis.get().filter(|it| it.sites.len() > 1) else {
            return Vec::new();
        };
        let names = analysis.sites.iter().map(|site| analysis.site_name(site));
        ["All sites"].into_iter().chain(names).map(str::to_owned).collect()
    });
    view! {
        <div class="row">
            <NameSelect
                label="Trait"
                options=traits
                value=chosen_trait
                on_change=move |index: usize| analyser.choose_trait(traits.read_untracked()[index].clone())
            />
            <div hidden=move || sites.read().is_empty()>
                <NameSelect
                    label="Site"
                    options=sites
                    value=Signal::derive(move || analyser.site.get().map_or(0, |site| site + 1))
                    on_change=move |index: usize| analyser.site.set(index.checked_sub(1))
                />
            </div>
        </div>
    }
    .into_any()
}

fn read_as(analyser: Analyser, loader: Loader) -> AnyView {
    let session = Session::get();
    let words = move || {
        let harvest = analyser.harvest.get()?;
        Some(format!("Read as {}.", session.trial().read_as().describe(&harvest)))
    };
    view! {
        <p id="read-as" hidden=move || analyser.is_simulated.get()>
            {words}
            " "
            <span class="small-buttons" hidden=move || session.trial().read_as().0.is_empty()>
                {loader.button_to_read_otherwise()}
            </span>
        </p>
    }
    .into_any()
}

/// The ranking of the trait on show, with its model and its maps.
fn one_trait(analyser: Analyser, loader: Loader) -> AnyView {
    let session = Session::get();
    let has_kinship_gain = Memo::new(move |_| {
        analyser.with_shown(|analysis, at| Some(analysis.genetics_at(at)?.fit.has_kinship())) == Some(Some(true))
    });
    let has_structure = Memo::new(move |_| {
        analyser.with_shown(|analysis, at| Some(analysis.genetics_at(at)?.fit.between.is_some())) == Some(Some(true))
    });
    let has_others = !session.trial_now().analysis().others.is_empty();
    let remove = move |_| _ = session.commit("removing the harvest", Change::RemoveValues);
    view! {
        <div
            class="harvest-columns"
            class:stale=move || analyser.progress.get().is_some()
            hidden=move || analyser.analysis.read().is_none()
        >
            <div class="stack">
                {ranking_table::panel(analyser)} {move || has_kinship_gain.get().then(|| kinship_gain(analyser))}
                <section class="panel" aria-label="The sites" hidden=move || !has_structure.get()>
                    {fold("How the sites agree, and each line’s stability", false, move || site_agreement(analyser))}
                </section> {maps::panel(analyser, loader)}
            </div>
            <div class="stack">
                {fit_panel::panel(analyser)} {kinship::panel(analyser)}
                <section class="panel" aria-label="Other years" hidden=move || analyser.is_simulated.get()>
                    {fold("Analyse with other years’ trials", has_others, move || other_years(analyser))}
                </section> {trait_editor::panel(analyser)}
                <div hidden=move || {
                    analyser.is_simulated.get()
                }>{traits::panel("Traits to record, and yield from plot weights")}</div>
            </div>
        </div>
        <div class="row" hidden=move || analyser.is_simulated.get()>
            {loader.button("Load more values…", false)}
            <button class="quiet" on:click=remove>
                "Remove the harvest"
            </button>
        </div>
    }
    .into_any()
}

lazy::parts! {
    /// What kinship has changed, and the lines' principal components.
    kinship_gain(analyser: Analyser) => kinship::gain::panel(analyser);
    /// The sites' genetic correlations, and performance against stability.
    site_agreement(analyser: Analyser) => sites_panel::contents(analyser);
    /// The choice of other trials.
    other_years(analyser: Analyser) => years::chooser(analyser);
    /// Every line with every trait, and the choice among them.
    line_selection(analyser: Analyser) => selection::screen(analyser);
}

/// Says that nothing here is real, and how near the ranking comes to the truth.
fn simulation(analyser: Analyser) -> AnyView {
    let scores = move || {
        let ranking = analyser.ranking.get().filter(|_| analyser.progress.get().is_none())?;
        let [ranked, raw] = analyser.simulated.read().as_ref()?.scores(&ranking)?;
        let words = |RankingScore { correlation, found, .. }: RankingScore| {
            format!("{found}, with a correlation of {correlation:.2}")
        };
        Some(format!(
            "Of the {} entries that are truly best, the ranking finds {} to the truth. The raw means find {}.",
            ranked.of,
            words(ranked),
            words(raw)
        ))
    };
    view! {
        <div class="callout warning">
            <div class="row apart">
                <p>
                    <b>{Simulated::TRAIT}": these values are made up, and are not saved. "</b>
                    <span id="simulation-scores">{scores}</span>
                </p>
                <div class="row">
                    <button on:click=move |_| analyser.simulate()>"Another season"</button>
                    <button on:click=move |_| analyser.simulated.set(None)>"End the simulation"</button>
                </div>
            </div>
        </div>
    }
    .into_any()
}
