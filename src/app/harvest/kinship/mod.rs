//! The panel in which kinship is given: by a column that the trial has, or by a file.

pub mod gain;
mod names;
mod reading;
mod sources;

use super::analyser::Analyser;
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::ui::inputs::fold;
use crate::kinship::Expected;
use reading::KinshipReader;

lazy::parts! {
    /// The sources that are in use, and how their names match.
    kinship_in_use(analyser: Analyser) => sources::in_use(analyser);
    /// Every other way to give kinship.
    more_kinship(reader: KinshipReader) => sources::more(reader);
}

pub fn panel(analyser: Analyser) -> AnyView {
    let reader = KinshipReader::new(analyser);
    let is_in_use = Memo::new(move |_| !analyser.kinship.read().is_empty());
    let likely = Memo::new(move |_| {
        let harvest = analyser
            .harvest
            .get()
            .filter(|_| analyser.kinship.read().expected.is_none());
        harvest.map(|harvest| harvest.kinship_columns(true)).unwrap_or_default()
    });
    let offer = move |column: Expected| {
        let label = format!("Use {}", column.describe());
        view! { <button on:click=move |_| sources::use_column(analyser, &column)>{label}</button> }
    };
    view! {
        <section class="panel stack kinship" aria-label="Kinship">
            <h2>"Kinship"</h2>
            <p class="hint" hidden=move || is_in_use.get()>
                "With families, a pedigree or markers, each line’s BLUP draws on its relatives’ plots too."
            </p>
            {move || is_in_use.get().then(|| kinship_in_use(analyser))}
            {move || likely.get().into_iter().take(2).map(offer).collect_view()}
            {reader.marker_button()}
            {reader.status()}
            {fold("Other sources and settings", false, move || more_kinship(reader))}
        </section>
    }
    .into_any()
}
