//! A sample laid out for the equations: its plots on a grid, and a column for each effect.
//!
//! An entry with one plot needs no column. If it is random, its variance joins that plot's noise. If it is fixed, the
//! plot says nothing of the parameters, and counts as a hole. Where every entry has one plot, the two variances are one.

use super::trend::TrendGrid;
use super::{FitError, Parameter, Regressor, Sample};
use crate::harvest::lines::Lines;
use crate::limits::Limit;
use crate::numeric::kernels::{add_multiples, long_dot};

/// Some columns, each with a value.
pub type WeightedColumns = Vec<(usize, f64)>;

/// What the entries are in the equations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryRole {
    Random,
    Fixed,
    /// None has a second plot, so they cannot be told from the noise.
    InNoise,
}

/// One plot.
pub struct PlotRow {
    pub cell: usize,
    pub entry: usize,
    /// Whether its entry has no other plot.
    pub is_single: bool,
    /// Its value in each column. Its entry's comes first.
    pub effects: WeightedColumns,
}

impl PlotRow {
    /// Those but its entry's.
    pub fn other_effects(&self) -> &[(usize, f64)] {
        &self.effects[usize::from(!self.is_single)..]
    }
}

pub struct RemlProblem<'a> {
    pub sample: &'a Sample,
    pub entry_role: EntryRole,
    pub grid: TrendGrid,
    /// Whether the grid's lines are the field's columns.
    pub is_by_column: bool,
    pub rows: Vec<PlotRow>,
    /// The value at each cell, less `centre` and over `scale`.
    pub values: Vec<f64>,
    pub centre: f64,
    pub scale: f64,
    /// For each column, the variance of its effect, unless that is fixed.
    pub columns: Vec<Option<Parameter>>,
    /// For each entry, its column if it has one.
    pub entry_columns: Vec<Option<usize>>,
    /// For each entry, its values in the columns of [`Sample::of_entries`].
    pub entry_terms: Vec<WeightedColumns>,
    /// The average plot's value in each fixed column that is not about entries.
    pub average: Vec<f64>,
    pub parameters: Vec<Parameter>,
    /// The plots that are left once the fixed effects are fitted.
    pub freedom: usize,
    /// What the scaling of the values and of the covariates takes off the log-likelihood.
    pub log_scale: f64,
}

fn level_count(levels: &[usize]) -> usize {
    levels.iter().max().map_or(0, |last| last + 1)
}

/// `values` less the mean of each of their `groups`.
fn centred(values: &[f64], groups: &[usize]) -> Vec<f64> {
    let mut totals = vec![(0.0, 0.0); level_count(groups)];
    for (value, &group) in values.iter().zip(groups) {
        totals[group] = (totals[group].0 + value, totals[group].1 + 1.0);
    }
    values
        .iter()
        .zip(groups)
        .map(|(value, &group)| value - totals[group].0 / totals[group].1)
        .collect()
}

fn spread(deviations: &[f64]) -> f64 {
    (long_dot(deviations, deviations) / deviations.len() as f64).sqrt()
}

/// Columns that are at right angles to each other and to the means of some groups.
struct OrthogonalColumns<'a> {
    groups: &'a [usize],
    units: Vec<Vec<f64>>,
}

impl OrthogonalColumns<'_> {
    /// Takes `column` in, and says whether it was new.
    fn takes(&mut self, column: &[f64]) -> bool {
        let mut rest = centred(column, self.groups);
        for unit in &self.units {
            let along = long_dot(unit, &rest);
            add_multiples(&mut rest, [-along], [unit]);
        }
        let length = long_dot(&rest, &rest).sqrt();
        let is_new = length > 1e-7 * long_dot(column, column).sqrt();
        if is_new {
            self.units.push(rest.iter().map(|value| value / length).collect());
        }
        is_new
    }
}

impl<'a> RemlProblem<'a> {
    /// The problem of fitting `sample`, or why its data cannot bear its model.
    pub fn of(sample: &'a Sample) -> Result<Self, FitError> {
        let problem = Self::with_entries(sample, sample.entries_are_fixed)?;
        if sample.values.iter().all(|&value| value == sample.values[0]) {
            return Err(FitError::Constant);
        }
        let parameters = problem.parameters.len();
        if problem.freedom <= parameters {
            return Err(FitError::TooFewPlots {
                left: problem.freedom,
                parameters,
            });
        }
        let within_entries = spread(&centred(&sample.values, &sample.entries));
        if sample.further_plots() > 0 && within_entries <= 1e-9 * spread(&sample.values) {
            return Err(FitError::NoVariation);
        }
        Ok(problem)
    }

    /// Lays `sample` out with its entries fixed or random.
    pub fn with_entries(sample: &'a Sample, are_fixed: bool) -> Result<Self, FitError> {
        let count = sample.values.len();
        let entries = level_count(&sample.entries);
        if entries < 2 {
            return Err(FitError::TooFewEntries);
        }
        let (grid, is_by_column, cells) = grid_of(sample)?;
        let mut plots = vec![0; entries];
        sample.entries.iter().for_each(|&entry| plots[entry] += 1);
        let row = |(&cell, &entry): (&usize, &usize)| PlotRow {
            cell,
            entry,
            is_single: plots[entry] == 1,
            effects: Vec::new(),
        };
        // The scale is the sample's own, so that a fit's parameters serve for its entries taken the other way.
        let all = vec![0; count];
        let scale = spread(&centred(
            &sample.values,
            if sample.entries_are_fixed {
                &sample.entries
            } else {
                &all
            },
        ));
        let mut problem = Self {
            sample,
            entry_role: match are_fixed {
                true => EntryRole::Fixed,
                false if entries == count && sample.has_nugget => EntryRole::InNoise,
                false => EntryRole::Random,
            },
            values: vec![0.0; grid.cells()],
            grid,
            is_by_column,
            rows: cells.iter().zip(&sample.entries).map(row).collect(),
            centre: sample.values.iter().sum::<f64>() / count as f64,
            scale,
            columns: Vec::new(),
            entry_columns: vec![None; entries],
            entry_terms: vec![Vec::new(); entries],
            average: Vec::new(),
            parameters: Vec::new(),
            freedom: count - if are_fixed { entries } else { 0 },
            log_scale: 0.0,
        };
        for (&cell, value) in cells.iter().zip(&sample.values) {
            problem.values[cell] = (value - problem.centre) / scale;
        }
        problem.check_size(plots.iter().filter(|&&plots| plots > 1).count())?;
        problem.add_entries();
        problem.add_fixed(are_fixed)?;
        problem.add_random();
        problem.average.resize(problem.columns.len(), 0.0);
        problem.log_scale += problem.freedom as f64 * libm::log(scale);
        Ok(problem)
    }

    fn check_size(&self, replicated: usize) -> Result<(), FitError> {
        let of_fixed = self.sample.fixed.iter().map(|(_, regressor)| match regressor {
            Regressor::Levels(levels) => level_count(levels),
            Regressor::Line(_) => 1,
        });
        let of_random = self.sample.random.iter().map(|(_, levels)| level_count(levels));
        let (fixed, random) = (of_fixed.sum::<usize>() as u64, of_random.sum::<usize>() as u64);
        let cells = self.grid.cells() as u64;
        if !self.grid.has_trend {
            Limit::FittedEffects.check(fixed + random)?;
            return Ok(Limit::FittedCells.check(cells * fixed)?);
        }
        let effects = replicated as u64 + fixed + random;
        Limit::FittedEffects.check(effects)?;
        // The band of the trend is kept four times over.
        Ok(Limit::FittedCells.check(cells * (effects + 4 * self.grid.reach() as u64))?)
    }

    /// Entries come in the order of their first cells, so that a solve can skip the zeros above them.
    fn add_entries(&mut self) {
        let variance = (self.entry_role == EntryRole::Random).then_some(Parameter::Entries);
        self.parameters.extend(variance);
        let mut replicated: Vec<&mut PlotRow> = self.rows.iter_mut().filter(|row| !row.is_single).collect();
        replicated.sort_by_key(|row| row.cell);
        for row in replicated {
            let column = *self.entry_columns[row.entry].get_or_insert(self.columns.len());
            self.columns.resize(self.columns.len().max(column + 1), variance);
            row.effects.push((column, 1.0));
        }
    }

    /// Adds the mean, unless fixed entries stand for it, and each fixed column that the earlier ones do not imply.
    fn add_fixed(&mut self, entries_are_fixed: bool) -> Result<(), FitError> {
        let sample = self.sample;
        let all = vec![0; self.rows.len()];
        if !entries_are_fixed {
            self.add_fixed_column(&vec![1.0; all.len()], false);
        }
        let mut beside_mean = OrthogonalColumns {
            groups: &all,
            units: Vec::new(),
        };
        let mut beside_entries = OrthogonalColumns {
            groups: &sample.entries,
            units: Vec::new(),
        };
        for (name, regressor) in &sample.fixed {
            if self.is_implied(name) {
                continue;
            }
            let (columns, scale): (Vec<Vec<f64>>, f64) = match regressor {
                Regressor::Levels(levels) => {
                    let marks = |level| levels.iter().map(|&own| f64::from(own == level)).collect();
                    ((1..level_count(levels)).map(marks).collect(), 1.0)
                }
                Regressor::Line(values) => {
                    let deviations = centred(values, &all);
                    let scale = spread(&deviations);
                    let varies = scale > 1e-12 * spread(values);
                    (
                        Vec::from_iter(varies.then(|| deviations.iter().map(|value| value / scale).collect())),
                        scale,
                    )
                }
            };
            for column in columns.iter().filter(|column| beside_mean.takes(column)) {
                if entries_are_fixed && !beside_entries.takes(column) {
                    return Err(FitError::Inestimable(name.clone()));
                }
                self.add_fixed_column(column, sample.of_entries.contains(name));
                self.log_scale += libm::log(scale);
            }
        }
        Ok(())
    }

    /// Whether fixed entries already say all that the term called `name` does.
    fn is_implied(&self, name: &String) -> bool {
        self.entry_role == EntryRole::Fixed && self.sample.of_entries.contains(name)
    }

    /// Gives the plots these `effects`, and their entries too if the term `is_of_entries`.
    fn add_effects(&mut self, effects: impl Iterator<Item = (usize, f64)>, is_of_entries: bool) {
        for (row, effect) in self.rows.iter_mut().zip(effects).filter(|(_, effect)| effect.1 != 0.0) {
            row.effects.push(effect);
            if is_of_entries && self.entry_terms[row.entry].last() != Some(&effect) {
                self.entry_terms[row.entry].push(effect);
            }
        }
    }

    fn add_fixed_column(&mut self, values: &[f64], is_of_entries: bool) {
        let column = self.columns.len();
        self.add_effects(values.iter().map(|&value| (column, value)), is_of_entries);
        self.columns.push(None);
        self.average.resize(column + 1, 0.0);
        if !is_of_entries {
            self.average[column] = values.iter().sum::<f64>() / values.len() as f64;
        }
        self.freedom -= 1;
    }

    fn add_random(&mut self) {
        let sample = self.sample;
        for (factor, (name, levels)) in sample.random.iter().enumerate() {
            if self.is_implied(name) {
                continue;
            }
            let first = self.columns.len();
            self.add_effects(
                levels.iter().map(|level| (first + level, 1.0)),
                sample.of_entries.contains(name),
            );
            self.columns
                .resize(first + level_count(levels), Some(Parameter::Factor(factor)));
            self.parameters.push(Parameter::Factor(factor));
        }
        self.parameters
            .extend(self.sample.has_nugget.then_some(Parameter::Nugget));
        if self.grid.has_trend {
            self.parameters.push(Parameter::Spatial);
            for parameter in [Parameter::RhoRow, Parameter::RhoColumn] {
                let length = [self.grid.outer, self.grid.inner][self.axis(parameter)];
                self.parameters.extend((length > 1).then_some(parameter));
            }
        }
    }

    /// Which of the grid's axes a correlation runs along: 0 for the outer.
    pub fn axis(&self, correlation: Parameter) -> usize {
        usize::from((correlation == Parameter::RhoRow) == self.is_by_column)
    }

    /// Zx, on the grid.
    pub fn times(&self, effects: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.grid.cells()];
        for row in &self.rows {
            values[row.cell] = row.effects.iter().map(|&(column, value)| value * effects[column]).sum();
        }
        values
    }

    /// Zᵀy, for values on the grid.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.columns.len()];
        for row in &self.rows {
            row.effects
                .iter()
                .for_each(|&(column, value)| totals[column] += value * values[row.cell]);
        }
        totals
    }

    /// For values on the grid, the total of each level of a factor.
    pub fn level_totals(&self, levels: &[usize], values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; level_count(levels)];
        self.rows
            .iter()
            .zip(levels)
            .for_each(|(row, &level)| totals[level] += values[row.cell]);
        totals
    }
}

/// The grid, whether its lines are the field's columns, and each plot's cell. Without a trend it is one long line.
fn grid_of(sample: &Sample) -> Result<(TrendGrid, bool, Vec<usize>), FitError> {
    let count = sample.values.len();
    let Some(cells) = &sample.trend else {
        return Ok((TrendGrid::without_trend(count), false, (0..count).collect()));
    };
    let lines = Lines::of(cells.iter().copied());
    let is_by_column = lines.columns.len() > lines.rows.len();
    Limit::ModelGrid.check(lines.crossings())?;
    let grid = TrendGrid::of(match is_by_column {
        true => [&lines.columns, &lines.rows],
        false => [&lines.rows, &lines.columns],
    });
    let cell = |&cell| match lines.place_of(cell) {
        (row, column) if is_by_column => column * grid.inner + row,
        (row, column) => row * grid.inner + column,
    };
    let cells = cells.iter().map(cell).collect();
    Ok((grid, is_by_column, cells))
}
