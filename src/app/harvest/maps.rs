//! The maps of a site's values, trend and residuals, its variogram, and the outliers with a way to set them aside.

use super::analyser::Analyser;
use super::loading::Loader;
use crate::app::prelude::*;
use crate::app::ui::{LineChart, shaded_grid};
use crate::chart::LinePlot;
use crate::field::Cell;
use crate::harvest::{Analysis, Maps, Ranked, SiteAnalysis};

/// The most outliers that are listed.
const LISTED: usize = 30;

/// A cross on each lost plot and each that is set aside, and a frame round each outlier.
fn marks(maps: &Maps) -> String {
    let path = |class: &str, cells: &[usize], shape: &str| {
        let at = |cell: &usize| format!("M{} {}{shape}", cell % maps.columns, cell / maps.columns);
        format!(
            r#"<path class="{class}" d="{}"/>"#,
            cells.iter().map(at).collect::<String>()
        )
    };
    let cross = "l1 1m0 -1l-1 1";
    path("lost", &maps.lost, cross)
        + &path("aside", &maps.set_aside, cross)
        + &path("outlier", &maps.outliers, "h1v1h-1z")
}

pub fn panel(analyser: Analyser, loader: Loader) -> AnyView {
    let maps = Memo::new(move |_| analyser.with_shown(|analysis, at| analysis.maps(at?)).flatten());
    let figure = move |title: &'static str, layer: fn(&Maps) -> (&[f64], f64)| {
        let picture = move || {
            maps.read().as_ref().map(|maps| {
                let (values, strongest) = layer(maps);
                shaded_grid(values, maps.columns, strongest, &marks(maps))
            })
        };
        view! {
            <figure class="stack">
                <figcaption>{title}</figcaption>
                <div role="img" aria-label=title inner_html=move || picture().unwrap_or_default() />
            </figure>
        }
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
                <div class="harvest-maps">
                    {figure("Raw values", |maps| (&maps.raw, 2.5 * maps.spread))}
                    {figure("Fitted trend", |maps| (&maps.trend, 2.5 * maps.spread))}
                    {figure("Residuals", |maps| (&maps.residuals, 3.5))}
                </div>
                <p class="hint">
                    "Teal is above the average and brown below, with the first row at the top. A frame marks an \
                     outlier, and a cross a plot that is lost or set aside. The residuals should show no pattern."
                </p>
            </div>
            <div class="beside-chart">
                <div class="stack">
                    <h3 id="outliers">"Outliers"</h3>
                    {move || analyser.with_shown(|analysis, at| outliers(analyser, analysis, at))}
                    <div class="row small-buttons" hidden=move || !can_be_corrected()>
                        <span class="hint">"To correct a slip, mend it in your file."</span>
                        {loader.button("Load the mended file…", false)}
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

fn outliers(analyser: Analyser, analysis: &Analysis, at: Option<&SiteAnalysis>) -> AnyView {
    let plots = &analysis.harvest.plots;
    let column = analysis.column();
    let is_shown = |site: usize| at.is_none_or(|at| at.site == site);
    let flagged = analysis
        .sites
        .iter()
        .filter(|site| is_shown(site.site))
        .flat_map(SiteAnalysis::outliers);
    let mut flagged: Vec<(usize, Option<f64>)> = flagged.map(|(plot, residual)| (plot, Some(residual))).collect();
    let more = flagged.len().saturating_sub(LISTED);
    flagged.truncate(LISTED);
    let aside = column
        .set_aside
        .iter()
        .filter(|&&plot| is_shown(plots[plot].site))
        .map(|&plot| (plot, None));
    let item = |(index, residual): (usize, Option<f64>)| {
        let plot = &plots[index];
        let site = if at.is_none() {
            format!("{}, plot", analysis.harvest.sites[plot.site])
        } else {
            "Plot".to_owned()
        };
        let name = format!("{site} {}", plot.label());
        let place = plot
            .cell
            .filter(|_| plot.number.is_some())
            .map(|Cell(row, column)| format!(", row {row}, column {column}"));
        let (state, verb) = match residual {
            Some(residual) => (
                format!(
                    "which is {:.1} standard errors too {}",
                    residual.abs(),
                    if residual > 0.0 { "high" } else { "low" }
                ),
                "Set aside",
            ),
            None => ("and is set aside".to_owned(), "Bring back"),
        };
        let text = format!(
            "{name}{}. Its value is {}, {state}",
            place.unwrap_or_default(),
            column.values[index]
        );
        // By the second click of a double one, another plot has moved under the pointer.
        let act = move |event: leptos::ev::MouseEvent| {
            if event.detail() < 2 {
                analyser.set_aside(index, residual.is_some());
            }
        };
        view! {
            <li class="row apart">
                <span>{text}</span>
                <button aria-label=format!("{verb}: {name}") on:click=act>
                    {verb}
                </button>
            </li>
        }
    };
    let hint = match (flagged.len(), more) {
        (0, _) => "No plot in use is flagged.".to_owned(),
        (_, 0) => "Look for a slip before you set one aside. A very good entry with one plot is flagged too, and a \
                   slip in one twin may flag the other."
            .to_owned(),
        (_, more) => format!("And {more} more."),
    };
    view! {
        <ul class="stack small-buttons outliers">{flagged.into_iter().chain(aside).map(item).collect_view()}</ul>
        <p class="hint">{hint}</p>
    }
    .into_any()
}
