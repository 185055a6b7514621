//! The panels round the map: what is done next, randomising, and the trial's names and ground.

use super::replacing::Replacing;
use crate::app::field::arranger::Arranger;
use crate::app::field::begun::{begin, fresh_seed};
use crate::app::field::placing::Reshape;
use crate::app::marking::MarkButton;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::traits;
use crate::app::ui::inputs::{RANDOMISATION_NUMBER, TWINS_APART, TextField, Tick, fold};
use crate::app::ui::{LARGEST_SEED, NumberField};
use crate::field::Randomisation;
use crate::trial::{Change, Draft, PlotSize, Shuffle, SiteIndex};
use crate::words::counted;

/// A tick that widens a panel's changes from the site on show to all, and the site that they are then limited to.
fn scope(session: Session, label: &'static str) -> (AnyView, impl Fn() -> Option<SiteIndex> + Copy + Send + Sync) {
    let all = RwSignal::new(false);
    let tick = view! {
        <div hidden=move || session.trial().sites().len() == 1>
            <Tick label=label value=all on_change=move |on| all.set(on) />
        </div>
    };
    (tick.into_any(), move || {
        untrack(|| (!all.get()).then(|| session.site_index()))
    })
}

#[component]
pub fn RandomiseTools() -> impl IntoView {
    let session = Session::get();
    let (tick, only) = scope(session, "Randomise every site");
    let made = Memo::new(move |_| session.site().field()?.randomisation());
    let how = move || made.get().unwrap_or(Randomisation::usual(0));
    let arranger = Arranger::get();
    let arranged_by = Memo::new(move |_| Some(session.site().field()?.arranged?.rules));
    let change = move |shuffle| Change::Randomise { only: only(), shuffle };
    let plainly = move |how| _ = session.commit("randomising", change(Shuffle::Plain(how)));
    let randomise = move |how: Randomisation| {
        let to_arrange = session.trial_now().arranged_sites(only());
        arranger.arrange("randomising", change(Shuffle::AsBefore(how)), to_arrange);
    };
    let settings = move || {
        view! {
            <NumberField
                label=RANDOMISATION_NUMBER
                max=LARGEST_SEED
                value=Signal::derive(move || how().seed as usize)
                on_change=move |seed: usize| randomise(Randomisation {
                    seed: seed as u32,
                    ..untrack(how)
                })
            />
            <div hidden=move || arranged_by.get().is_some()>
                <Tick
                    label=TWINS_APART
                    value=Signal::derive(move || how().twins_apart)
                    on_change=move |twins_apart| randomise(Randomisation {
                        twins_apart,
                        ..untrack(how)
                    })
                />
            </div>
        }
    };
    let is_made = Memo::new(move |_| made.get().is_some());
    let touching = move || {
        let count = session.site().twins_side_by_side();
        (count > 0)
            .then(|| view! { <p class="hint">{format!("Plots of the same entry lie side by side for {}.", counted(count, "entry"))}</p> })
    };
    view! {
        <section class="panel stack" aria-label="Randomisation">
            <h2>"Randomisation"</h2>
            {move || is_made.get().then(settings)}
            {touching}
            {tick}
            <button on:click=move |_| randomise(Randomisation {
                seed: fresh_seed(),
                ..untrack(how)
            })>{move || if is_made.get() { "Randomise again" } else { "Randomise" }}</button>
            <button class="quiet" hidden=move || arranged_by.get().is_none() on:click=move |_| plainly(untrack(how))>
                "Randomise only, with no arranging"
            </button>
        </section>
    }
    .into_any()
}

/// What a user most often does before taking the files, the likeliest first.
#[component]
pub fn NextSteps() -> impl IntoView {
    let session = Session::get();
    let revise = move |_| begin(session, Draft::revision_of(&session.trial_now(), fresh_seed()), true);
    let replacing = Replacing::get();
    view! {
        <section class="panel stack" aria-label="Before you sow">
            <h2>"Before you sow"</h2>
            <button on:click=revise>"Change entries, sites or blocks"</button>
            <button on:click=move |_| replacing.open("")>"Replace an entry…"</button>
            <button on:click=|_| traits::unfold()>"Name the traits"</button>
        </section>
    }
    .into_any()
}

#[component]
pub fn TrialTools() -> impl IntoView {
    let session = Session::get();
    let reshaping = RwSignal::new(false);
    let is_sketch = Memo::new(move |_| session.trial().is_sketch());
    let rename = move |change: Change| {
        let is_exported = session.trial_now().sites().iter().any(|site| site.stem.is_some());
        if session.commit("renaming", change) && is_exported {
            session
                .messages
                .tell("Exported plots keep their names. For new ones, copy the trial under Trials.");
        }
    };
    let rename_trial = move |name| rename(Change::RenameTrial(name));
    let side = move |label: &'static str, is_width: bool| {
        let of = move |size: PlotSize| if is_width { size.width } else { size.length };
        let value = Signal::derive(move || {
            session
                .trial()
                .plot_size()
                .map(|size| of(size).to_string())
                .unwrap_or_default()
        });
        let typed = move |text: String| {
            // What is no number is refused with the other sizes that no plot has. The first side makes a square.
            let metres = text.replace(',', ".").parse().unwrap_or(0.0);
            let size = session.trial_now().plot_size().unwrap_or(PlotSize {
                length: metres,
                width: metres,
            });
            let size = if is_width {
                PlotSize { width: metres, ..size }
            } else {
                PlotSize { length: metres, ..size }
            };
            session.commit(
                "the plots’ size",
                Change::SetPlotSize((!text.is_empty()).then_some(size)),
            );
        };
        view! { <TextField label=label value=value on_change=typed /> }
    };
    let rename_site = move |name| rename(Change::RenameSite(session.site_index_now(), name));
    view! {
        <section class="panel stack" aria-label="Trial">
            <h2>"Trial"</h2>
            <TextField
                label="Trial name"
                value=Signal::derive(move || session.trial().name().to_owned())
                on_change=rename_trial
            />
            <TextField
                label="Site name"
                value=Signal::derive(move || session.site().name.clone())
                on_change=rename_site
            />
            {fold("Location and year", false, move || location_and_year(session))}
            {side("Plot length, m", false)}
            {side("Plot width, m", true)}
            <button hidden=move || session.site().surroundings().next().is_some() on:click=move |_| reshaping.set(true)>
                "Change the field’s shape"
            </button>
            {move || (!is_sketch.get()).then(|| view! { <MarkButton /> })}
            <button on:click=move |_| session.importing.set(true)>"Open another list"</button>
            <Reshape open=reshaping />
        </section>
    }
    .into_any()
}

/// Of the site on show. They go into the files for databases.
fn location_and_year(session: Session) -> AnyView {
    let (tick, only) = scope(session, "The year is that of every site");
    let share_year = move |_| {
        if let (None, year @ Some(_)) = (only(), untrack(|| session.site().year)) {
            session.commit("the year", Change::SetYear { only: None, year });
        }
    };
    let locate = move |text: String| {
        let location = Some(text).filter(|text| !text.is_empty());
        session.commit(
            "the site’s location",
            Change::Locate(session.site_index_now(), location),
        );
    };
    let date = move |text: String| match text.parse().ok() {
        None if !text.is_empty() => session
            .messages
            .error(format!("A year has four digits, and “{text}” has not.")),
        year => _ = session.commit("the year", Change::SetYear { only: only(), year }),
    };
    view! {
        <div class="stack">
            <TextField
                label="Location, if not the site’s name"
                value=Signal::derive(move || session.site().location.clone().unwrap_or_default())
                on_change=locate
            />
            <div on:change=share_year>{tick}</div>
            <TextField
                label="Year of the harvest"
                value=Signal::derive(move || session.site().year.map(|year| year.to_string()).unwrap_or_default())
                on_change=date
            />
        </div>
    }
    .into_any()
}
