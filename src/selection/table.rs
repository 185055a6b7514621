//! Every line with its prediction of every trait, and what else is known of it.

use crate::harvest::{Analysis, EntryLabels, Estimate, Harvest, Ranking, Suspicion};
use crate::kinship::Expected;
use crate::words::NO_FIGURE;
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TabledTrait {
    pub name: String,
    /// Its name with its unit.
    pub title: String,
    pub is_lower_better: bool,
    /// Whether it was recorded to derive another.
    pub is_ingredient: bool,
    /// The mean and the standard deviation of the lines' predictions, without the checks'.
    pub mean: f64,
    pub spread: f64,
    /// The mean of the checks' predictions, if any has one.
    pub of_checks: Option<f64>,
    /// Those that its predictions are shown with.
    pub decimals: usize,
    /// What to know of its values and its fit before trusting them.
    pub cautions: Vec<String>,
    /// What in its values is all but certain to spoil a choice.
    pub faults: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TabledLine {
    pub name: String,
    pub is_check: bool,
    /// Its plots with a value, in the trait that has most. With none, its predictions are from its relatives.
    pub plots: usize,
    /// Whether it has plots, but none in the latest of several seasons.
    pub is_of_earlier_season: bool,
    /// One for each trait.
    pub estimates: Vec<Option<Estimate>>,
    /// Its cell under each of the table's headers.
    pub labels: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct LineTable {
    pub traits: Vec<TabledTrait>,
    /// That of each trait.
    pub analyses: Vec<Arc<Analysis>>,
    /// In the order of their names, which also settles ties.
    pub lines: Vec<TabledLine>,
    /// Those of the columns that describe a line, such as its family and its pedigree.
    pub headers: Vec<String>,
    /// Which of them most likely has the families.
    pub likely_family: Option<usize>,
    /// The latest of its harvest's seasons, if that has several.
    pub season: Option<String>,
    /// The traits that have no predictions, each with the cause.
    pub left_out: Vec<(String, String)>,
}

/// The traits of a `harvest`, but for a column of families that are only numbered.
pub fn traits_to_select(harvest: &Harvest) -> Vec<String> {
    let of_descent = harvest.kinship_columns(true);
    let is_trait = |name: &&str| of_descent.iter().all(|column| column.header() != Some(name));
    harvest
        .traits()
        .into_iter()
        .filter(is_trait)
        .map(str::to_owned)
        .collect()
}

/// A key that sorts names as people do: L2 before L10, in any letter case.
pub(super) fn in_natural_order(name: &str) -> String {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = |run: &[char]| match String::from_iter(run) {
        digits if run[0].is_ascii_digit() => format!("{digits:0>12}"),
        text => text,
    };
    runs.map(padded).collect()
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (total, count) = values.fold((0.0, 0.0), |(total, count), value| (total + value, count + 1.0));
    (count > 0.0).then(|| total / count)
}

impl TabledLine {
    pub fn value(&self, of_trait: usize) -> Option<f64> {
        Some(self.estimates[of_trait]?.prediction)
    }
}

impl TabledTrait {
    fn of(analysis: &Analysis, ranking: &Ranking) -> Self {
        let (harvest, column) = (&analysis.harvest, analysis.column());
        let (grave, slight): (Vec<_>, Vec<_>) = harvest.suspicions(column).into_iter().partition(Suspicion::is_grave);
        let suspicions = slight.iter().map(|it| it.describe(harvest, column));
        let sole_site = analysis.sites.first().filter(|_| analysis.sites.len() == 1);
        let unshrunken = (!analysis.is_shrunken()).then(|| {
            "Its values are not BLUPs, so they are not drawn towards the mean, and the gain that the next season shows will be smaller.".to_owned()
        });
        let notes = analysis
            .notes(sole_site)
            .into_iter()
            .chain(ranking.describe_flagged())
            .chain(unshrunken);
        Self {
            name: column.name.clone(),
            title: column.title(),
            is_lower_better: column.measure.is_lower_better,
            is_ingredient: column.is_ingredient,
            decimals: ranking.decimals(),
            faults: grave.iter().map(|it| it.describe(harvest, column)).collect(),
            cautions: suspicions
                .chain(notes.map(|note| format!("“{}”: {note}", column.name)))
                .collect(),
            ..Self::default()
        }
    }

    /// A value as a user reads it.
    pub fn written(&self, value: Option<f64>) -> String {
        value.map_or(NO_FIGURE.to_owned(), |value| format!("{value:.0$}", self.decimals))
    }

    /// A difference, with its sign.
    pub fn written_change(&self, change: Option<f64>) -> String {
        let is_none = |change: f64| change.abs() < 0.5 * 0.1_f64.powi(self.decimals as i32);
        match change {
            Some(change) if !is_none(change) => format!("{change:+.0$}", self.decimals),
            change => self.written(change.map(|_| 0.0)),
        }
    }

    /// A value as a percentage of the checks' mean, if that is above zero.
    pub fn percent_of_checks(&self, value: f64) -> Option<f64> {
        self.of_checks
            .filter(|&checks| checks > 0.0)
            .map(|checks| 100.0 * value / checks)
    }
}

impl LineTable {
    /// Of the traits that were `fitted`, each with its name and its analysis or why it has none; and of the user's
    /// `columns`.
    pub fn of(fitted: Vec<(String, Result<Arc<Analysis>, String>)>, columns: Vec<EntryLabels>) -> Self {
        let mut table = Self::default();
        let mut rankings = Vec::new();
        for (name, analysis) in fitted {
            match analysis.map(|analysis| (analysis.ranking(None), analysis)) {
                Ok((ranking, analysis)) if ranking.entries.iter().any(|entry| entry.estimate.is_some()) => {
                    table.traits.push(TabledTrait::of(&analysis, &ranking));
                    table.analyses.push(analysis);
                    rankings.push(ranking);
                }
                Ok(_) => table
                    .left_out
                    .push((name, "No model could be fitted to it.".to_owned())),
                Err(why) => table.left_out.push((name, why)),
            }
        }
        let mut lines: HashMap<&str, TabledLine> = HashMap::new();
        for (of_trait, ranking) in rankings.iter().enumerate() {
            for entry in &ranking.entries {
                let line = lines.entry(&entry.entry).or_insert_with(|| TabledLine {
                    name: entry.entry.clone(),
                    estimates: vec![None; rankings.len()],
                    labels: vec![String::new(); columns.len()],
                    ..TabledLine::default()
                });
                line.is_check |= entry.is_check;
                line.plots = line.plots.max(entry.plots);
                line.estimates[of_trait] = entry.estimate;
            }
        }
        for (column, (header, cells)) in columns.into_iter().enumerate() {
            table.headers.push(header);
            for (name, cell) in cells {
                if let Some(line) = lines.get_mut(name.as_str()) {
                    line.labels[column] = cell;
                }
            }
        }
        if let Some((harvest, season)) = table
            .harvest()
            .and_then(|harvest| Some((harvest, harvest.latest_season()?)))
        {
            let sown = harvest.entries_of_season(&season);
            lines
                .values_mut()
                .for_each(|line| line.is_of_earlier_season = line.plots > 0 && !sown.contains(line.name.as_str()));
            table.season = Some(season);
        }
        table.lines = lines.into_values().collect();
        table.likely_family = table.likeliest_families();
        table.summed_up()
    }

    fn likeliest_families(&self) -> Option<usize> {
        let mut columns = self.harvest()?.kinship_columns(true);
        columns.sort_by_key(|column| !matches!(column, Expected::Families(_)));
        let mut headers = columns.iter().filter_map(Expected::header).chain([Self::PARENTS]);
        headers.find_map(|header| self.column_called(header))
    }

    /// With its lines in order, and each trait's mean and spread worked out.
    pub(super) fn summed_up(mut self) -> Self {
        self.lines
            .sort_by_cached_key(|line| (in_natural_order(&line.name), line.name.clone()));
        for (index, of_trait) in self.traits.iter_mut().enumerate() {
            let values = |of_checks: bool| {
                let lines = self.lines.iter().filter(move |line| line.is_check == of_checks);
                lines.filter_map(move |line| line.value(index))
            };
            let centre = mean(values(false)).unwrap_or(0.0);
            let spread = mean(values(false).map(|value| (value - centre).powi(2)))
                .unwrap_or(0.0)
                .sqrt();
            // What is left of a variance of zero is rounding, and must not be blown up into a ranking.
            let spread = if spread > 1e-7 * centre.abs() { spread } else { 0.0 };
            (of_trait.mean, of_trait.spread, of_trait.of_checks) = (centre, spread, mean(values(true)));
        }
        self
    }

    /// The header of the column that a file of pedigrees gives.
    pub const PARENTS: &str = "parents";

    /// The one that its traits were fitted to.
    pub fn harvest(&self) -> Option<&Harvest> {
        Some(&self.analyses.first()?.harvest)
    }

    /// Which of its headers this is, in any letter case.
    pub fn column_called(&self, header: &str) -> Option<usize> {
        self.headers
            .iter()
            .position(|own| own.to_lowercase() == header.to_lowercase())
    }

    /// Whether it has the traits and the headers of `other`, in their places.
    pub fn has_columns_of(&self, other: &Self) -> bool {
        self.headers == other.headers
            && self
                .traits
                .iter()
                .map(|it| &it.name)
                .eq(other.traits.iter().map(|it| &it.name))
    }

    /// The lines that are not checks.
    pub fn candidates(&self) -> usize {
        self.lines.iter().filter(|line| !line.is_check).count()
    }

    /// The mean of a trait over those of some `lines` that have it.
    pub fn mean_of(&self, lines: &[usize], of_trait: usize) -> Option<f64> {
        mean(lines.iter().filter_map(|&line| self.lines[line].value(of_trait)))
    }
}
