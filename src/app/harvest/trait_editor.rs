//! The name, the unit and the direction of the trait on show.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::traits;
use crate::app::ui::inputs::{TextField, Tick, fold};
use crate::trial::Trait;

pub fn panel(analyser: Analyser) -> AnyView {
    view! {
        <section class="panel" aria-label="About the trait" hidden=move || analyser.is_simulated.get()>
            {fold("The trait’s name and unit", false, move || form(analyser))}
        </section>
    }
    .into_any()
}

/// The trait on show. Reactive.
fn shown(session: Session, analyser: Analyser) -> Option<Trait> {
    let (trial, request) = (session.trial(), analyser.request.read());
    trial
        .traits()
        .iter()
        .find(|known| known.name == request.trait_name)
        .cloned()
}

fn describe(session: Session, analyser: Analyser, label: &str, change: impl FnOnce(&mut Trait)) {
    if let Some(known) = untrack(|| shown(session, analyser)) {
        traits::describe(session, known, label, change);
    }
}

/// The tick that turns the ranking round.
pub fn direction(analyser: Analyser) -> AnyView {
    let session = Session::get();
    let turn = move |is_lower| {
        describe(session, analyser, "the trait’s direction", |it| {
            it.measure.is_lower_better = is_lower
        })
    };
    view! {
        <div hidden=move || analyser.is_simulated.get()>
            <Tick
                label="Lower is better"
                value=Signal::derive(move || shown(session, analyser).is_some_and(|it| it.measure.is_lower_better))
                on_change=turn
            />
        </div>
    }
    .into_any()
}

fn form(analyser: Analyser) -> AnyView {
    let session = Session::get();
    let text =
        move |part: fn(Trait) -> String| Signal::derive(move || shown(session, analyser).map(part).unwrap_or_default());
    let rename = move |name| describe(session, analyser, "renaming the trait", |it| it.name = name);
    let set_unit = move |unit| describe(session, analyser, "the trait’s unit", |it| it.measure.unit = unit);
    view! {
        <div class="stack">
            <TextField label="Name of the trait" value=text(|known| known.name) on_change=rename />
            <TextField label="Unit" value=text(|known| known.measure.unit) on_change=set_unit />
        </div>
    }
    .into_any()
}
