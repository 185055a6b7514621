//! The panel of a site's field: its maps and its variogram, with the outliers and the plots that are set aside.

use super::analyser::Analyser;
use super::exclusions::{self, PlotSelection};
use super::loading::Loader;
use super::plot_map::SiteMaps;
use crate::app::prelude::*;
use crate::app::ui::LineChart;
use crate::chart::LinePlot;
use crate::harvest::Ranked;
use std::sync::Arc;

const HOW_TO_POINT: &str = "Point at a plot for its entry and value. Click or drag over plots to select them, and then correct or exclude them.";

pub fn panel(analyser: Analyser, loader: Loader) -> AnyView {
    let maps = Memo::new(move |_| {
        analyser
            .with_shown(|analysis, at| analysis.maps(at?))
            .flatten()
            .map(Arc::new)
    });
    let selection = PlotSelection::following(analyser);
    let site_maps = SiteMaps {
        maps,
        selection,
        pointed: RwSignal::new(None),
        anchor: RwSignal::new(None),
    };
    let pointed = move || {
        let (maps, cell) = (maps.get()?, site_maps.pointed.get()?);
        analyser
            .with_shown(|analysis, _| maps.describe(analysis, cell))
            .flatten()
    };
    let variogram = Signal::derive(move || {
        let names = ["Between rows", "Between columns"].map(str::to_owned);
        let lines: Vec<_> = names
            .into_iter()
            .zip(maps.read().as_ref()?.variogram.clone())
            .filter(|line| line.1.len() > 1)
            .collect();
        (!lines.is_empty()).then_some(LinePlot {
            title: "Variogram, as a share of the variance",
            against: "Plots apart",
            lines,
            marked: None,
        })
    });
    let why_none = move || {
        analyser.with_shown(|_, at| match at {
            None => "Choose a site above to see its maps.",
            Some(_) => "There are no maps, as the plots do not each have a row and a column of their own.",
        })
    };
    let can_be_corrected = move || {
        let is_in_doubt = |entry: &Ranked| entry.flagged + entry.set_aside > 0;
        let ranking = analyser.ranking.get().filter(|_| !analyser.is_simulated.get());
        ranking.is_some_and(|ranking| ranking.entries.iter().any(is_in_doubt))
    };
    let has_maps = move || maps.read().is_some();
    view! {
        <section class="panel stack" aria-label="The field">
            <h2>"The field"</h2>
            <p class="hint" hidden=has_maps>
                {why_none}
            </p>
            <div class="stack" hidden=move || !has_maps()>
                <p id="pointed-plot" class:hint=move || pointed().is_none()>
                    {move || pointed().unwrap_or(HOW_TO_POINT.to_owned())}
                </p>
                <div class="harvest-maps">
                    {site_maps.figure("Raw values", |maps| &maps.raw)}
                    {site_maps.figure("Spatial trend", |maps| &maps.trend)}
                    {site_maps.figure("Residuals, in standard errors", |maps| &maps.residuals)}
                </div>
                <p class="hint">
                    "A frame marks an outlier, and a cross a plot that is lost or excluded. The residuals should show \
                     no pattern."
                </p>
            </div>
            {exclusions::by_column(analyser, selection)}
            {exclusions::selection_bar(analyser, selection)}
            <div class="beside-chart">
                <div class="stack">
                    <h3 id="outliers" tabindex="-1">
                        "Outliers and excluded plots"
                    </h3>
                    {move || analyser.with_shown(|analysis, at| exclusions::list(analyser, analysis, at))}
                    <div class="row small-buttons" hidden=move || !can_be_corrected()>
                        <span class="hint">"With many typos, correct your file."</span>
                        {loader.button("Load a corrected file…", false)}
                    </div>
                </div>
                <div hidden=move || variogram.read().is_none()>
                    <LineChart plot=variogram />
                </div>
            </div>
        </section>
    }
    .into_any()
}
