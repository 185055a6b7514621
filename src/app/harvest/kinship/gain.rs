//! What kinship has changed in this trial, beside a picture of how its lines are related.

use super::super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::ui::scatter_chart;
use crate::chart::ScatterPlot;
use crate::harvest::KinshipGain;
use crate::words::{counted, grouped, listed};

/// The lines that are named of those that entered the top tenth, and of those that left it.
const NAMED: usize = 20;

fn figures(gain: &KinshipGain) -> AnyView {
    let reliability = match gain.reliabilities {
        (Some(without), with) => {
            format!("The lines’ mean reliability is {without:.2} without it, and {with:.2} with it.")
        }
        (None, with) => {
            format!("The lines’ mean reliability is {with:.2}. Without kinship these data cannot give one.")
        }
    };
    let tenth = match gain.entered.len() {
        0 => format!("The top tenth, of {}, is the same.", counted(gain.tenth, "line")),
        count => format!(
            "It changes {} of the {} in the top tenth.",
            grouped(count as u64),
            counted(gain.tenth, "line")
        ),
    };
    let names = |title: &'static str, names: &[String]| {
        view! {
            <p class="hint" hidden=names.is_empty()>
                <b>{title}</b>
                {listed(names, NAMED)}
                "."
            </p>
        }
    };
    view! {
        <p>{gain.verdict()}</p>
        <p>{reliability}</p>
        <p>{tenth}</p>
        {names("Entered: ", &gain.entered)}
        {names("Left: ", &gain.left)}
    }
    .into_any()
}

pub fn panel(analyser: Analyser) -> AnyView {
    let components = Memo::new(move |_| {
        let analysis = analyser.analysis.get()?;
        let families = analysis.harvest.families(analyser.kinship.read().expected.as_ref());
        Some(ScatterPlot::of_components(
            analysis.genetics()?.components.as_ref()?,
            &families,
        ))
    });
    view! {
        <section class="panel stack" aria-label="What kinship changed">
            <h2>"What kinship changed"</h2>
            <div class="beside-chart">
                <div class="stack" id="kinship-gain">
                    {move || Some(figures(&analyser.analysis.get()?.kinship_gain()?))}
                    <p class="hint" hidden=move || components.read().is_none()>
                        "The chart has the first two principal components of the kinship, with a colour for each family \
                         that a column names. With markers, a line far from its family may be mislabelled."
                    </p>
                </div>
                {scatter_chart(components, "principal_components.svg")}
            </div>
        </section>
    }
    .into_any()
}
