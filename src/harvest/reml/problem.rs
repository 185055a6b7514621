//! A sample laid out for the equations: its plots on a grid, and a column for each effect.
//!
//! An entry with one plot needs no column. If it is random, its variance joins that plot's noise. If it is fixed, the
//! plot says nothing of the parameters, and counts as a hole.

use super::trend::TrendGrid;
use super::{FitError, Parameter, Regressor, Sample};
use crate::limits::Limit;
use crate::numeric::kernels::{add_multiples, long_dot};

/// One plot.
pub struct PlotRow {
    pub cell: usize,
    pub entry: usize,
    /// Whether its entry has no other plot.
    pub is_single: bool,
    /// Its effects: each column, with the plot's value in it.
    pub effects: Vec<(usize, f64)>,
}

pub struct RemlProblem<'a> {
    pub sample: &'a Sample,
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
    /// The average plot's value in each fixed column but the entries'.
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
        let parameters = problem.parameters.len();
        if problem.freedom <= parameters {
            return Err(FitError::TooFewPlots {
                left: problem.freedom,
                parameters,
            });
        }
        // An entry's plots must differ, if any entry has several.
        let has_twins = problem.rows.iter().any(|row| !row.is_single);
        let groups = if has_twins {
            sample.entries.clone()
        } else {
            vec![0; sample.values.len()]
        };
        if spread(&centred(&sample.values, &groups)) <= 1e-9 * spread(&sample.values) {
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
            grid,
            is_by_column,
            rows: cells.iter().zip(&sample.entries).map(row).collect(),
            values: vec![0.0; grid.cells()],
            centre: sample.values.iter().sum::<f64>() / count as f64,
            scale,
            columns: Vec::new(),
            entry_columns: vec![None; entries],
            average: Vec::new(),
            parameters: Vec::new(),
            freedom: count - if are_fixed { entries } else { 0 },
            log_scale: 0.0,
        };
        for (&cell, value) in cells.iter().zip(&sample.values) {
            problem.values[cell] = (value - problem.centre) / scale;
        }
        problem.check_size(plots.iter().filter(|&&plots| plots > 1).count())?;
        problem.add_entries(are_fixed);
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
        let effects = (replicated + of_fixed.chain(of_random).sum::<usize>()) as u64;
        Limit::FittedEffects.check(effects)?;
        // The band of the trend is kept four times over.
        Ok(Limit::FittedCells.check(self.grid.cells() as u64 * (effects + 4 * self.grid.reach() as u64))?)
    }

    /// Entries come in the order of their first cells, so that a solve can skip the zeros above them.
    fn add_entries(&mut self, are_fixed: bool) {
        let variance = (!are_fixed).then_some(Parameter::Entries);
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
            self.add_fixed_column(&vec![1.0; all.len()]);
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
                self.add_fixed_column(column);
                self.log_scale += libm::log(scale);
            }
        }
        Ok(())
    }

    fn add_fixed_column(&mut self, values: &[f64]) {
        let column = self.columns.len();
        for (row, &value) in self.rows.iter_mut().zip(values).filter(|(_, value)| **value != 0.0) {
            row.effects.push((column, value));
        }
        self.columns.push(None);
        self.average.resize(column, 0.0);
        self.average.push(values.iter().sum::<f64>() / values.len() as f64);
        self.freedom -= 1;
    }

    fn add_random(&mut self) {
        for (factor, (_, levels)) in self.sample.random.iter().enumerate() {
            let first = self.columns.len();
            self.rows
                .iter_mut()
                .zip(levels)
                .for_each(|(row, level)| row.effects.push((first + level, 1.0)));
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

    /// Whether entries are fixed here.
    pub fn has_fixed_entries(&self) -> bool {
        !self.parameters.contains(&Parameter::Entries)
    }

    /// The steps that take a few seconds. Each job repeats about half of one, so there are never very few.
    pub fn steps_a_job(&self) -> usize {
        const WORK_A_JOB: f64 = 4e9;
        let effects = self.columns.len() as f64;
        let work = 4.0 * (self.grid.cells() * (self.grid.reach() + 8)) as f64 * effects + effects * effects * effects;
        ((WORK_A_JOB / work) as usize).max(4)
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
        return Ok((
            TrendGrid {
                outer: count,
                inner: 1,
                has_trend: false,
            },
            false,
            (0..count).collect(),
        ));
    };
    let from_first = |along: &dyn Fn(usize) -> u32| {
        let first = (0..count).map(along).min().unwrap_or(0);
        (0..count)
            .map(|plot| (along(plot) - first) as usize)
            .collect::<Vec<_>>()
    };
    let mut axes = [from_first(&|plot| cells[plot].0), from_first(&|plot| cells[plot].1)];
    let is_by_column = level_count(&axes[1]) > level_count(&axes[0]);
    if is_by_column {
        axes.reverse();
    }
    let [outer, inner] = [0, 1].map(|axis| level_count(&axes[axis]));
    Limit::ModelGrid.check(outer as u64 * inner as u64)?;
    let cells = (0..count).map(|plot| axes[0][plot] * inner + axes[1][plot]).collect();
    Ok((
        TrendGrid {
            outer,
            inner,
            has_trend: true,
        },
        is_by_column,
        cells,
    ))
}
