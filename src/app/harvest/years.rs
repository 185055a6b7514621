//! Analysing other stored trials together with the open one.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::saved::{Autosave, other_trials};
use crate::app::session::Session;
use crate::app::ui::inputs::TextField;
use crate::app::workers::Latest;
use crate::formats::stored::Card;
use crate::harvest::OtherTrial;
use crate::trial::Change;
use crate::words::counted;

/// A tick for each stored trial, and for each that was chosen and is no longer there.
pub fn chooser(analyser: Analyser) -> AnyView {
    let (session, autosave) = (Session::get(), Autosave::get());
    let stored = RwSignal::new(None::<Vec<(String, Card)>>);
    let work = Latest::new();
    Effect::new(move || {
        autosave.stored.track();
        work.start(async move {
            let cards = Some(other_trials::list(autosave).await);
            if cards != stored.get_untracked() {
                stored.set(cards);
            }
        });
    });
    // The key that a chosen trial has here, which is another if it came as a file.
    let key_of = move |other: &OtherTrial| {
        let found = stored
            .read()
            .as_ref()
            .and_then(|cards| other_trials::find(cards, other).cloned());
        found.map_or_else(|| other.key.clone(), |(key, _)| key)
    };
    let rows = Memo::new(move |_| {
        let row = |(key, card): (String, Card)| (OtherTrial { key, name: card.name }, card.size);
        let mut rows: Vec<(OtherTrial, String)> = stored.get()?.into_iter().map(row).collect();
        for other in &analyser.request.read().others {
            if rows.iter().all(|row| row.0.key != key_of(other)) {
                rows.push((other.clone(), "Not in this browser".to_owned()));
            }
        }
        Some(rows)
    });
    let tick = move |(trial, size): (OtherTrial, String)| {
        let (name, key) = (trial.name.clone(), trial.key.clone());
        let is_chosen = move || analyser.request.read().others.iter().any(|other| key_of(other) == key);
        let changed = move |event| {
            let is_on = event_target_checked(&event);
            analyser.ask(|request| {
                request.others.retain(|other| untrack(|| key_of(other)) != trial.key);
                request.others.extend(is_on.then(|| trial.clone()));
            });
        };
        view! {
            <label class="tick">
                <input type="checkbox" prop:checked=is_chosen on:change=changed />
                <span>{name}" "<span class="hint">{size}</span></span>
            </label>
        }
    };
    let year = Signal::derive(move || {
        let trial = session.trial();
        let first = trial.sites()[0]
            .year
            .filter(|&year| trial.sites().iter().all(|site| site.year == Some(year)));
        first.map(|year| year.to_string()).unwrap_or_default()
    });
    let date = move |text: String| match text.parse().ok() {
        None if !text.is_empty() => session
            .messages
            .error(format!("A year has four digits, and “{text}” has not.")),
        year => _ = session.commit("the year", Change::SetYear { only: None, year }),
    };
    let places = move || {
        let harvest = analyser.harvest.get().filter(|it| !it.seasons().is_empty())?;
        let mut locations: Vec<String> = (0..harvest.sites.len())
            .map(|site| harvest.environment(site).location.to_lowercase())
            .collect();
        locations.sort_unstable();
        locations.dedup();
        let (seasons, locations) = (
            counted(harvest.seasons().len(), "season"),
            counted(locations.len(), "location"),
        );
        Some(format!(
            "Now: {} at {locations} in {seasons}.",
            counted(harvest.sites.len(), "site")
        ))
    };
    view! {
        <div class="stack other-trials">
            <p class="hint">
                "Trials are linked by their lines’ names and by this trial’s kinship, and their traits by name. Sites of \
                 one name are one location, unless the Field screen gives them another."
            </p>
            {move || rows.get().map(|rows| rows.into_iter().map(tick).collect_view())}
            <p hidden=move || {
                rows.read().as_ref().is_none_or(|rows| !rows.is_empty())
            }>
                "No other trial is stored in this browser. Open another year’s saved file or harvest once, and it is \
                 listed here."
            </p>
            <TextField label="This trial’s year" value=year on_change=date />
            <p class="when-filled">{places}</p>
        </div>
    }
    .into_any()
}
