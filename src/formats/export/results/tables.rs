//! An analysis as tables.

use crate::formats::export::plain;
use crate::formats::workbook::{CellValue, Sheet, Workbook};
use crate::harvest::{Analysis, Ranked, Ranking, Regressor, Sample, SiteAnalysis};
use crate::trial::OwnColumns;

/// The columns that every table of plots starts with. A column for each term follows.
pub const PLOT_COLUMNS: [&str; 9] = [
    "site", "plot", "entry", "row", "column", "block", "value", "trend", "residual",
];

pub fn number(value: Option<f64>) -> CellValue {
    value.map_or(CellValue::Empty, CellValue::Number)
}

/// To eight digits, which is more than any fit is sure of.
pub fn rounded(value: Option<f64>) -> CellValue {
    number(value.and_then(|value| format!("{value:.7e}").parse().ok()))
}

/// A row an entry: its figures, its prediction at each site, and the user's `own` columns.
pub fn ranking(ranking: &Ranking, own: &OwnColumns) -> Vec<Vec<CellValue>> {
    let ours = [
        "rank",
        "entry",
        "type",
        "prediction",
        "standard_error",
        "effect",
        "from_checks",
        "raw_mean",
        "plots",
        "flagged_plots",
        "set_aside_plots",
    ];
    let has_genetics = ranking.entries.iter().any(|entry| entry.reliability.is_some());
    let further = if has_genetics { 2 } else { 0 };
    let ours = [&ours[..], &["breeding_value", "reliability"][..further]].concat();
    let theirs = ranking.sites.iter().cloned().chain(own.headers());
    let header = plain::headers(&ours, &[], theirs)
        .into_iter()
        .map(CellValue::Text)
        .collect();
    let row = |it: &Ranked| {
        let figures = [
            it.estimate.map(|its| its.prediction),
            it.estimate.and_then(|its| its.standard_error),
            it.estimate.map(|its| its.effect),
            it.from_checks,
            it.raw_mean,
            Some(it.plots as f64),
            Some(it.flagged as f64),
            Some(it.set_aside as f64),
        ];
        let start = [
            number(it.rank.map(|rank| rank as f64)),
            it.entry.as_str().into(),
            match it {
                Ranked { is_check: true, .. } => "check",
                it if it.is_untested() => "untested",
                _ => "test",
            }
            .into(),
        ];
        start
            .into_iter()
            .chain(
                figures
                    .iter()
                    .chain(&[it.breeding_value, it.reliability][..further])
                    .chain(&it.at_sites)
                    .copied()
                    .map(rounded),
            )
            .chain(own.cells(&it.entry).map(CellValue::Text))
            .collect()
    };
    [header].into_iter().chain(ranking.entries.iter().map(row)).collect()
}

/// Each term of `sample`, under the header of its column.
pub fn terms(sample: &Sample) -> Vec<(String, Regressor)> {
    let fixed = sample
        .fixed
        .iter()
        .map(|(name, regressor)| (format!("{name} (fixed)"), regressor.clone()));
    fixed
        .chain(
            sample
                .random
                .iter()
                .map(|(name, levels)| (format!("{name} (random)"), Regressor::Levels(levels.clone()))),
        )
        .collect()
}

/// The headers of the terms of every site's chosen model.
pub fn term_columns(analysis: &Analysis) -> Vec<String> {
    let mut headers = Vec::new();
    for (candidate, _) in analysis.sites.iter().filter_map(|site| site.best().ok()) {
        for (header, _) in terms(&candidate.sample) {
            if !headers.contains(&header) {
                headers.push(header);
            }
        }
    }
    headers
}

/// A row for each plot that is in use. A factor's levels are numbered.
pub fn plots(analysis: &Analysis) -> Vec<Vec<CellValue>> {
    let headers = term_columns(analysis);
    let column = analysis.column();
    let mut rows = vec![
        PLOT_COLUMNS
            .into_iter()
            .chain(headers.iter().map(String::as_str))
            .map(CellValue::from)
            .collect(),
    ];
    for site in &analysis.sites {
        let best = site.best().ok();
        let own = best.map(|(candidate, _)| terms(&candidate.sample)).unwrap_or_default();
        for (index, &at) in site.plots.iter().enumerate() {
            let plot = &analysis.harvest.plots[at];
            let fit = best.map(|(_, fit)| fit.plots[index]);
            let term = |header: &String| match &own.iter().find(|term| term.0 == *header)?.1 {
                Regressor::Levels(levels) => Some(levels[index] as f64 + 1.0),
                Regressor::Line(values) => Some(values[index]),
            };
            let start = [
                analysis.site_name(site).into(),
                number(plot.number.map(f64::from)),
                plot.entry.as_str().into(),
                number(plot.cell.map(|cell| cell.0.into())),
                number(plot.cell.map(|cell| cell.1.into())),
                plot.block.as_str().into(),
                number(column.in_use(at)),
                rounded(fit.map(|fit| fit.trend)),
                rounded(fit.and_then(|fit| fit.residual)),
            ];
            rows.push(start.into_iter().chain(headers.iter().map(term).map(number)).collect());
        }
    }
    rows
}

pub fn variances(analysis: &Analysis) -> Vec<Vec<CellValue>> {
    let mut rows = vec![["site", "model", "term", "estimate"].map(CellValue::from).to_vec()];
    let mut add = |site: &str, model: &str, lines: Vec<(String, String)>| {
        rows.extend(lines.iter().map(|(name, value)| {
            vec![
                site.into(),
                model.into(),
                name.as_str().into(),
                value.parse().map_or_else(|_| value.as_str().into(), CellValue::Number),
            ]
        }));
    };
    if let Some(genetics) = analysis.genetics().filter(|_| analysis.sole_site().is_some()) {
        add("The ranking", "with kinship", genetics.parameter_lines());
    }
    add("All sites", "second stage", analysis.lines_over_sites());
    for site in &analysis.sites {
        match site.best() {
            Ok((candidate, _)) => add(
                analysis.site_name(site),
                &candidate.errors.to_string(),
                candidate.parameter_lines(),
            ),
            Err(error) => add(
                analysis.site_name(site),
                "none",
                vec![(error.to_string(), String::new())],
            ),
        }
    }
    rows
}

pub fn workbook(analysis: &Analysis, own: &OwnColumns) -> Workbook {
    let of_site =
        |site: &SiteAnalysis| Sheet::headed(analysis.site_name(site), ranking(&analysis.ranking(Some(site)), own));
    let mut sheets = vec![Sheet::headed("Ranking", ranking(&analysis.ranking(None), own))];
    sheets.extend(analysis.sites.iter().filter(|_| analysis.sites.len() > 1).map(of_site));
    sheets.extend([
        Sheet::headed("Variances", variances(analysis)),
        Sheet::headed("Plots", plots(analysis)),
    ]);
    Workbook { sheets }
}
