//! What lies behind a line's row: its plots, its sites, its years and its sisters.

use super::table::mean;
use super::{LineTable, Selection};
use crate::blocks::design::Kind;
use crate::harvest::{Analysis, Value};
use crate::words::{NO_FIGURE, TextTable};
use std::collections::BTreeMap;

/// A line's prediction at one site, and how far that is from the mean of the site's lines.
type AtSite = (f64, f64);

/// By the harvest's sites. It is empty if the ranking is of one site.
fn at_sites(analysis: &Analysis, name: &str) -> BTreeMap<usize, AtSite> {
    let ranking = analysis.ranking(None);
    let own = ranking
        .entries
        .iter()
        .find(|entry| entry.entry == name)
        .map_or(&[][..], |entry| &entry.at_sites);
    let at_site = |(index, value): (usize, &Option<f64>)| {
        let lines = ranking.entries.iter().filter(|entry| !entry.is_check);
        let (value, average) = value.zip(mean(lines.filter_map(|entry| entry.at_sites[index])))?;
        Some((analysis.sites[index].site, (value, value - average)))
    };
    own.iter().enumerate().filter_map(at_site).collect()
}

impl LineTable {
    fn headed_with_traits(&self, first: &[&str]) -> TextTable {
        TextTable::headed(
            first
                .iter()
                .copied()
                .chain(self.traits.iter().map(|it| it.title.as_str())),
        )
    }

    /// A row a trait: a line's prediction, and how sure that is.
    pub fn predictions_of(&self, line: usize) -> TextTable {
        let mut table = TextTable::headed([
            "Trait",
            "Predicted value",
            "Standard error",
            "From the lines’ mean",
            "% of checks",
        ]);
        for (figures, estimate) in self.traits.iter().zip(&self.lines[line].estimates) {
            let value = estimate.map(|it| it.prediction);
            let percent = value.and_then(|value| figures.percent_of_checks(value));
            table.rows.push(vec![
                figures.title.clone(),
                figures.written(value),
                figures.written(estimate.and_then(|it| it.standard_error)),
                figures.written_change(value.map(|value| value - figures.mean)),
                percent.map_or(NO_FIGURE.to_owned(), |percent| format!("{percent:.1}")),
            ]);
        }
        table.trimmed()
    }

    /// A row for each of a line's plots, with its values as they were recorded.
    pub fn plots_of(&self, line: usize) -> TextTable {
        let mut table = self.headed_with_traits(&["Site", "Plot", "Row", "Column", "Block"]);
        let Some(harvest) = self.harvest() else { return table };
        for (index, plot) in harvest.plots.iter().enumerate() {
            if plot.entry != self.lines[line].name || plot.kind == Kind::Filler {
                continue;
            }
            let place = [plot.number, plot.cell.map(|cell| cell.0), plot.cell.map(|cell| cell.1)];
            let mut row = vec![harvest.sites[plot.site].clone()];
            row.extend(place.map(|number| number.map(|it| it.to_string()).unwrap_or_default()));
            row.push(plot.block.clone());
            row.extend(self.analyses.iter().map(|analysis| analysis.column()).map(|column| {
                match (&column.values[index], column.why_set_aside(index)) {
                    (Value::Missing, _) => NO_FIGURE.to_owned(),
                    (value, Some(_)) => format!("{value} (excluded)"),
                    (value, None) => value.to_string(),
                }
            }));
            table.rows.push(row);
        }
        table.trimmed()
    }

    /// A row for each of a line's sites, with its predictions there; and one for each of several years, with its mean
    /// distance from the other lines at its sites.
    pub fn sites_and_years_of(&self, line: usize) -> [TextTable; 2] {
        let (mut sites, mut years) = (
            self.headed_with_traits(&["Site"]),
            self.headed_with_traits(&["Year", "Sites"]),
        );
        let Some(harvest) = self.harvest() else {
            return [sites, years];
        };
        let by_trait: Vec<_> = self
            .analyses
            .iter()
            .map(|it| at_sites(it, &self.lines[line].name))
            .collect();
        let mut grown: Vec<usize> = (0..harvest.sites.len()).collect();
        grown.retain(|site| by_trait.iter().any(|values| values.contains_key(site)));
        let traits = || self.traits.iter().zip(&by_trait);
        for site in &grown {
            let cells = traits().map(|(figures, values)| match values.get(site) {
                Some(&(value, distance)) => format!(
                    "{} ({})",
                    figures.written(Some(value)),
                    figures.written_change(Some(distance))
                ),
                None => NO_FIGURE.to_owned(),
            });
            sites
                .rows
                .push([harvest.sites[*site].clone()].into_iter().chain(cells).collect());
        }
        for season in harvest.seasons() {
            let then: Vec<&usize> = grown
                .iter()
                .filter(|&&site| harvest.environment(site).season == season)
                .collect();
            let distance =
                |values: &BTreeMap<usize, AtSite>| mean(then.iter().filter_map(|site| Some(values.get(site)?.1)));
            let cells = traits().map(|(figures, values)| figures.written_change(distance(values)));
            years.rows.push(
                [season.clone(), then.len().to_string()]
                    .into_iter()
                    .chain(cells)
                    .collect(),
            );
        }
        [sites, years]
    }

    /// A row for each trait at each site.
    pub fn sites(&self) -> TextTable {
        let mut table =
            TextTable::headed([&["Site", "Trait", "Plots"][..], &Analysis::SITE_FIGURES, &["Model"]].concat());
        let mut rows = Vec::new();
        for (figures, analysis) in self.traits.iter().zip(&self.analyses) {
            for site in &analysis.sites {
                let mut row = vec![
                    analysis.site_name(site).to_owned(),
                    figures.title.clone(),
                    site.plots.len().to_string(),
                ];
                row.extend(analysis.site_figures(site));
                row.push(
                    site.best()
                        .map_or(NO_FIGURE.to_owned(), |(best, _)| best.errors.to_string()),
                );
                rows.push((site.site, row));
            }
        }
        rows.sort_by_key(|row| row.0);
        table.rows = rows.into_iter().map(|row| row.1).collect();
        table
    }
}

impl Selection {
    /// The lines of a line's family, with itself, the best first.
    pub fn family_with(&self, line: usize) -> Vec<usize> {
        let is_sister =
            |&other: &usize| self.family_of(line).is_some() && self.family_of(other) == self.family_of(line);
        self.order.iter().copied().filter(is_sister).collect()
    }
}
