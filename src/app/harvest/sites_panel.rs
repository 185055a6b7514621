//! How the sites agree on the lines, and each line's performance against its stability.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::ui::scatter_chart;
use crate::chart::ScatterPlot;
use crate::harvest::{Between, BetweenSites};

/// A table that is shaded by its numbers.
fn correlations(names: &[String], between: &BetweenSites) -> AnyView {
    let row = |(first, name): (usize, &String)| {
        let cell = |second: usize| {
            let correlation = between.correlation(first, second);
            let colour = if correlation.is_some_and(|it| it < 0.0) {
                "second"
            } else {
                "accent"
            };
            let strength = 45.0 * correlation.unwrap_or(0.0).abs();
            view! {
                <td
                    class="number"
                    style=format!("background: color-mix(in srgb, var(--{colour}) {strength:.0}%, var(--paper))")
                >
                    {correlation.map_or("–".to_owned(), |it| format!("{it:.2}"))}
                </td>
            }
        };
        view! {
            <tr>
                <th scope="row">{name.clone()}</th>
                {(0..names.len()).map(cell).collect_view()}
                <td class="number">
                    {between.explained[first].map_or("–".to_owned(), |it| format!("{:.0}%", 100.0 * it))}
                </td>
            </tr>
        }
    };
    view! {
        <table id="site-correlations">
            <thead>
                <tr>
                    <td />
                    {names
                        .iter()
                        .map(|name| {
                            view! {
                                <th scope="col" class="number">
                                    {name.clone()}
                                </th>
                            }
                        })
                        .collect_view()}
                    <th scope="col" class="number">
                        "Shared"
                    </th>
                </tr>
            </thead>
            <tbody>{names.iter().enumerate().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

pub fn contents(analyser: Analyser) -> AnyView {
    let table = move || {
        let analysis = analyser.analysis.get()?;
        let genetics = analysis.genetics()?;
        Some(correlations(&genetics.locations, genetics.fit.between.as_ref()?))
    };
    let is_compound = move || {
        let structure = analyser.with_shown(|analysis, _| Some(analysis.genetics()?.fit.between.as_ref()?.structure));
        structure == Some(Some(Between::Compound))
    };
    let stability = Memo::new(move |_| ScatterPlot::of_stability(&*analyser.analysis.get()?));
    let meaning = move || match *stability.read() {
        Some(_) => {
            "Instability is how far a line’s BLUPs at its sites stray from what its overall value would lead you to expect, in the \
             trait’s units. The best tenth are coloured. A line that was grown in only one place is not drawn."
        }
        None => "There is no chart of stability, as no line is seen to do better in one place than in another.",
    };
    view! {
        <div class="stack model-editor">
            <h3>"Genetic correlations"</h3>
            <div class="scroll" tabindex="0" role="group" aria-label="Genetic correlations">
                {table}
            </div>
            <p class="hint">
                "Near 1, two places rank the lines alike. “Shared” is the part of a place’s genetic variance that it has \
                 in common with the others."
                <span hidden=move || {
                    !is_compound()
                }>
                    " Compound symmetry gives every pair one correlation. With three or more places, choose a structure \
                     with factors under “Change the model” to let them differ."
                </span>
            </p>
            <h3>"Performance and stability"</h3>
            {scatter_chart(stability, "stability.svg")}
            <p class="hint">{meaning}</p>
        </div>
    }
    .into_any()
}
