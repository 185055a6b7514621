//! The plots of a trial with their values, as an analysis reads them. It is a view, made afresh from the trial.

use super::Coding;
use super::lines::Lines;
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::limits::{Limit, LimitError};
use crate::words::{counted, listed};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;

/// Why a value is excluded, when the user has set an outlier aside.
pub const OUTLIER: &str = "outlier";

/// One cell of a column.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// For a trait, a lost plot.
    #[default]
    Missing,
    Number(f64),
    Text(String),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => Ok(()),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// What a trait's numbers mean.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Measure {
    /// As "t/ha". It is empty if the user has given none.
    pub unit: String,
    /// Whether the lowest value ranks first, as for a disease's score.
    pub is_lower_better: bool,
}

impl Measure {
    /// The `name` of its trait, with the unit if there is one: "yield (t/ha)".
    pub fn title_of(&self, name: &str) -> String {
        match self.unit.as_str() {
            "" => name.to_owned(),
            unit => format!("{name} ({unit})"),
        }
    }

    /// The name and the unit in such a `title`.
    pub fn in_title(title: &str) -> (&str, &str) {
        let parts = title.trim().strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        let parts = parts.filter(|(name, _)| !name.trim().is_empty());
        parts.map_or((title.trim(), ""), |(name, unit)| (name.trim(), unit.trim()))
    }
}

/// A trait, a covariate or a factor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// Its header.
    pub name: String,
    /// One for each plot.
    pub values: Vec<Value>,
    /// Whether it belongs to the layout or to the entry list, and so is not offered as a trait.
    pub is_of_layout: bool,
    /// Whether another trait is derived from it, as a yield is from a weight.
    pub is_ingredient: bool,
    /// Its unit and its direction.
    pub measure: Measure,
    /// The plots, rising, whose values the user has set aside, each with the reason.
    pub set_aside: Vec<(usize, String)>,
    /// What its numbers stand for, if it was recorded in words.
    pub coding: Option<Coding>,
}

/// Whether a trait's `name` has a word for yield.
pub fn speaks_of_yield(name: &str) -> bool {
    let name = name.to_lowercase();
    ["yield", "yld", "rend", "ertrag"]
        .iter()
        .any(|word| name.contains(word))
}

impl Column {
    /// Its header, with its unit if it has one: "yield (t/ha)".
    pub fn title(&self) -> String {
        match self.coding.filter(|_| self.measure.unit.is_empty()) {
            Some(coding) => format!("{} ({coding})", self.name),
            None => self.measure.title_of(&self.name),
        }
    }

    /// Whether it has numbers, and no more text than numbers.
    pub fn is_numeric(&self) -> bool {
        let numbers = self.values.iter().filter_map(Value::number).count();
        numbers > 0
            && numbers
                >= self
                    .values
                    .iter()
                    .filter(|value| matches!(value, Value::Text(_)))
                    .count()
    }

    /// The plot's value as a trait, unless it is lost or set aside.
    pub fn in_use(&self, plot: usize) -> Option<f64> {
        self.values[plot]
            .number()
            .filter(|_| self.why_set_aside(plot).is_none())
    }

    /// The reason, if the plot's value is set aside.
    pub fn why_set_aside(&self, plot: usize) -> Option<&str> {
        let at = self.set_aside.binary_search_by_key(&plot, |aside| aside.0).ok()?;
        Some(&self.set_aside[at].1)
    }

    /// Each reason, with the plots that are set aside for it and have a number.
    pub fn set_aside_by_reason(&self) -> BTreeMap<&str, Vec<usize>> {
        let mut reasons: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (plot, reason) in self.set_aside.iter().filter(|it| self.values[it.0].number().is_some()) {
            reasons.entry(reason).or_default().push(*plot);
        }
        reasons
    }
}

/// A plot as it was sown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HarvestedPlot {
    pub site: usize,
    pub number: Option<u32>,
    pub entry: String,
    pub kind: Kind,
    pub block: String,
    /// That of its block, if the blocks are grouped.
    pub replicate: Option<u32>,
    pub cell: Option<Cell>,
}

impl HarvestedPlot {
    /// What follows "Plot": "12 (L5)", or its place if it has no number.
    pub fn label(&self) -> String {
        match (self.number, self.cell) {
            (Some(number), _) => format!("{number} ({})", self.entry),
            (None, Some(Cell(row, column))) => format!("at row {row}, column {column} ({})", self.entry),
            (None, None) => format!("in block {} ({})", self.block, self.entry),
        }
    }
}

/// Where and when a site was grown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Environment {
    pub location: String,
    /// Its year; or among several trials, failing that, its trial's name. It is empty if neither is known.
    pub season: String,
}

/// The year that a site's or a trial's `name` has in it.
pub fn year_in(name: &str) -> Option<&str> {
    let is_year = |part: &&str| part.len() == 4 && ("1950"..="2099").contains(part);
    name.split(|it: char| !it.is_ascii_digit()).find(is_year)
}

impl Environment {
    /// Of the site called `name`. What is not given is read from that, as in "Svalöv 2024".
    pub fn of(name: &str, location: Option<&str>, year: Option<u32>) -> Self {
        let named = year_in(name);
        let rest = named.map_or(name.to_owned(), |year| name.replacen(year, "", 1));
        Self {
            location: location
                .unwrap_or(rest.trim_matches(|it: char| !it.is_alphanumeric()))
                .to_owned(),
            season: year.map_or(named.unwrap_or_default().to_owned(), |year| year.to_string()),
        }
    }
}

/// A header, with each entry that has something under it and that thing: its family, say.
pub type EntryLabels = (String, Vec<(String, String)>);

/// Every plot of every site, with a value in each column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Harvest {
    /// The sites' names.
    pub sites: Vec<String>,
    pub plots: Vec<HarvestedPlot>,
    pub columns: Vec<Column>,
    /// One for each site, or none if only their names are known.
    pub environments: Vec<Environment>,
    /// The entry list's own columns.
    pub listed: Vec<EntryLabels>,
}

/// What is wrong with a harvest that came from outside.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HarvestError {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("The parts of its harvest do not agree.")]
    Mismatch,
}

impl Harvest {
    pub fn check(&self) -> Result<(), HarvestError> {
        let count = self.plots.len();
        Limit::Sites.check(self.sites.len() as u64)?;
        Limit::Plots.check(count as u64)?;
        Limit::HarvestCells.check(count as u64 * self.columns.len() as u64)?;
        let fits = |column: &Column| {
            column.values.len() == count
                && column.set_aside.is_sorted()
                && column.set_aside.last().is_none_or(|last| last.0 < count)
        };
        let is_sound = self.columns.iter().all(fits) && self.plots.iter().all(|plot| plot.site < self.sites.len());
        if is_sound { Ok(()) } else { Err(HarvestError::Mismatch) }
    }

    pub fn environment(&self, site: usize) -> Environment {
        let of_name = || Environment::of(&self.sites[site], None, None);
        self.environments.get(site).cloned().unwrap_or_else(of_name)
    }

    /// Those of its sites that have values, in order, if there are several.
    pub fn seasons(&self) -> Vec<String> {
        let grown = (0..self.sites.len()).filter(|&site| self.has_values_at(site));
        let seasons: BTreeSet<String> = grown
            .map(|site| self.environment(site).season)
            .filter(|it| !it.is_empty())
            .collect();
        Some(Vec::from_iter(seasons))
            .filter(|all| all.len() > 1)
            .unwrap_or_default()
    }

    /// The latest of those; or if they are not all years, that of the trial that the others were added to.
    pub fn latest_season(&self) -> Option<String> {
        let mut seasons = self.seasons();
        match seasons.iter().all(|season| season.parse::<u32>().is_ok()) {
            true => seasons.pop(),
            false => Some(self.environment(0).season).filter(|season| seasons.contains(season)),
        }
    }

    /// The entries and checks that were sown in a `season`.
    pub fn entries_of_season(&self, season: &str) -> HashSet<&str> {
        let is_then = Vec::from_iter((0..self.sites.len()).map(|site| self.environment(site).season == season));
        let then = self
            .plots
            .iter()
            .filter(|plot| is_then[plot.site] && plot.kind != Kind::Filler);
        then.map(|plot| plot.entry.as_str()).collect()
    }

    /// Whether any site's blocks are grouped into replicates.
    pub fn has_replicates(&self) -> bool {
        self.plots.iter().any(|plot| plot.replicate.is_some())
    }

    /// The plots of a site.
    pub fn plots_at(&self, site: usize) -> impl Iterator<Item = usize> {
        (0..self.plots.len()).filter(move |&plot| self.plots[plot].site == site)
    }

    /// How far apart the numbers of a site's neighbouring rows are, and those of its columns.
    pub fn steps_at(&self, site: usize) -> [u32; 2] {
        Lines::of(self.plots_at(site).filter_map(|plot| self.plots[plot].cell)).steps()
    }

    /// A plot as a sentence names it: "plot 12 (L5)", and its site if there are several.
    pub fn name_of(&self, plot: usize) -> String {
        let plot = &self.plots[plot];
        match self.sites.len() {
            1 => format!("plot {}", plot.label()),
            _ => format!("plot {} at {}", plot.label(), self.sites[plot.site]),
        }
    }

    /// Whether any of a site's plots has a value.
    pub fn has_values_at(&self, site: usize) -> bool {
        let has_value = |plot: usize| self.columns.iter().any(|column| column.values[plot] != Value::Missing);
        self.plots_at(site).any(has_value)
    }

    /// The column with this header: exactly, or else in any letter case.
    pub fn column(&self, name: &str) -> Option<&Column> {
        let loosely = || {
            self.columns
                .iter()
                .find(|column| column.name.to_lowercase() == name.trim().to_lowercase())
        };
        self.columns.iter().find(|column| column.name == name).or_else(loosely)
    }

    /// Whether a `column` only says something of each site, as a date of sowing or a plot's width does.
    fn is_about_sites(&self, column: &Column) -> bool {
        const FEWEST: usize = 6;
        let mut firsts = vec![None; self.sites.len()];
        let numbers = || {
            column
                .values
                .iter()
                .zip(&self.plots)
                .filter_map(|(value, plot)| Some((value.number()?, plot.site)))
        };
        numbers().all(|(number, site)| *firsts[site].get_or_insert(number) == number) && numbers().count() >= FEWEST
    }

    /// The headers of the columns that can be analysed: any that speaks of yield first, and those in words last.
    pub fn traits(&self) -> Vec<&str> {
        let mut traits: Vec<&Column> = self
            .columns
            .iter()
            .filter(|it| !it.is_of_layout && it.is_numeric())
            .collect();
        if !traits.iter().all(|column| self.is_about_sites(column)) {
            traits.retain(|column| !self.is_about_sites(column));
        }
        traits.sort_by_key(|column| (column.coding.is_some(), !speaks_of_yield(&column.name)));
        traits.into_iter().map(|column| column.name.as_str()).collect()
    }

    /// With the values of only one site.
    pub fn of_site(&self, site: usize) -> Self {
        let mut harvest = self.clone();
        for column in &mut harvest.columns {
            let elsewhere = column
                .values
                .iter_mut()
                .zip(&self.plots)
                .filter(|(_, plot)| plot.site != site);
            elsewhere.for_each(|(value, _)| *value = Value::Missing);
        }
        harvest
    }

    /// With some `plots`' values of a trait set aside for a `reason`, or with none brought back.
    pub fn with_set_aside(&self, name: &str, plots: &[usize], reason: Option<&str>) -> Self {
        let mut harvest = self.clone();
        for column in harvest.columns.iter_mut().filter(|column| column.name == name) {
            column.set_aside.retain(|aside| !plots.contains(&aside.0));
            let with_reason = |&plot: &usize| Some((plot, reason?.to_owned()));
            column.set_aside.extend(plots.iter().filter_map(with_reason));
            column.set_aside.sort_unstable();
        }
        harvest
    }

    /// Why a column that is not numeric is no trait, as a sentence.
    pub fn describe_text(&self, column: &Column) -> String {
        let name = &column.name;
        match column
            .values
            .iter()
            .zip(&self.plots)
            .find(|(value, _)| matches!(value, Value::Text(_)))
        {
            Some((text, plot)) => format!(
                "“{name}” holds more text than numbers, such as “{text}” in plot {}.",
                plot.label()
            ),
            None => format!("There are no values under “{name}”."),
        }
    }

    /// The plots of entries and checks that have no value in use for `column`, as sentences.
    pub fn describe_lost(&self, column: &Column, site: Option<usize>) -> String {
        let is_here = |plot: &HarvestedPlot| site.is_none_or(|site| plot.site == site);
        let is_counted = |plot: &usize| self.plots[*plot].kind != Kind::Filler && is_here(&self.plots[*plot]);
        let plots = || (0..self.plots.len()).filter(is_counted);
        let used = plots().filter(|&plot| column.in_use(plot).is_some()).count();
        let lost = plots().filter(|&plot| column.values[plot].number().is_none()).count();
        let aside = plots().count() - used - lost;
        let mut text = format!("{} in use", counted(used, "plot"));
        for (count, what) in [(lost, "lost"), (aside, "excluded")] {
            if count > 0 {
                text += &format!(", {count} {what}");
            }
        }
        let fillers = self.plots.iter().filter(|plot| is_here(plot)).count() - plots().count();
        if fillers > 0 {
            text += &format!(", {} left out", counted(fillers, "filler"));
        }
        let label = |plot: &HarvestedPlot| match site {
            None if self.sites.len() > 1 => format!("{} at {}", plot.label(), self.sites[plot.site]),
            _ => plot.label(),
        };
        let unread = plots().filter(|&plot| matches!(column.values[plot], Value::Text(_)));
        let unread: Vec<String> = unread
            .map(|plot| format!("“{}” in plot {}", column.values[plot], label(&self.plots[plot])))
            .collect();
        if !unread.is_empty() {
            text += &format!(". Counted as lost, as it is not a number: {}", listed(&unread, 4));
        }
        text + "."
    }
}
