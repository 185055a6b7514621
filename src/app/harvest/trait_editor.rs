//! The name, the unit and the direction of the trait on show.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{TextField, Tick, fold};
use crate::trial::{Change, Trait};

pub fn panel(analyser: Analyser) -> AnyView {
    view! {
        <section class="panel" aria-label="About the trait" hidden=move || analyser.is_simulated.get()>
            {fold("The trait’s name, unit and direction", false, move || form(analyser))}
        </section>
    }
    .into_any()
}

fn form(analyser: Analyser) -> AnyView {
    let session = Session::get();
    let shown = Memo::new(move |_| {
        let name = analyser.request.read().trait_name.clone();
        session
            .trial()
            .traits()
            .iter()
            .find(|known| known.name == name)
            .cloned()
    });
    let change = move |label: &str, change: &dyn Fn(&mut Trait)| {
        let Some(mut known) = shown.get_untracked() else { return };
        let old = known.name.clone();
        change(&mut known);
        let Trait { name, measure, .. } = known;
        session.commit(label, Change::DescribeTrait { old, name, measure });
    };
    let text = move |part: fn(Trait) -> String| Signal::derive(move || shown.get().map(part).unwrap_or_default());
    view! {
        <div class="stack">
            <TextField
                label="Name of the trait"
                value=text(|known| known.name)
                on_change=move |name: String| change("renaming the trait", &|known| known.name.clone_from(&name))
            />
            <TextField
                label="Unit"
                value=text(|known| known.measure.unit)
                on_change=move |unit: String| change(
                    "the trait’s unit",
                    &|known| known.measure.unit.clone_from(&unit),
                )
            />
            <Tick
                label="Lower is better"
                value=Signal::derive(move || shown.get().is_some_and(|known| known.measure.is_lower_better))
                on_change=move |is_lower| change(
                    "the trait’s direction",
                    &|known| known.measure.is_lower_better = is_lower,
                )
            />
        </div>
    }
    .into_any()
}
