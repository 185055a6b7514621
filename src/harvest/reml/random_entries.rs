//! The predictions of random entries, their errors, and the heritability.
//!
//! An entry's value is its own effect and those of any terms that go with it, such as its family's.

use super::climb::FLOOR;
use super::equations::Equations;
use super::interval::{Heritable, VarianceRatio};
use super::problem::{EntryRole, RemlProblem, WeightedColumns};
use super::{Parameter, heritability};
use crate::numeric::symmetric::dot;
use std::collections::BTreeMap;

fn total(terms: &[(usize, f64)], effects: &[f64]) -> f64 {
    terms.iter().map(|&(column, value)| value * effects[column]).sum()
}

/// For each entry, what the terms that go with it add.
pub fn shared_parts(equations: &Equations) -> Vec<f64> {
    let is_used = |&&(column, _): &&(usize, f64)| {
        equations.problem.columns[column].is_none_or(|variance| equations.value(variance) > FLOOR)
    };
    let part = |terms: &WeightedColumns| {
        total(
            &terms.iter().filter(is_used).copied().collect::<WeightedColumns>(),
            &equations.effects,
        )
    };
    equations.problem.entry_terms.iter().map(part).collect()
}

/// Each entry's value in the average plot. Where it cannot be told from its plot's noise, it has that too.
pub fn values(equations: &Equations) -> Vec<f64> {
    let problem = equations.problem;
    let variance = equations.value(match problem.entry_role {
        EntryRole::InNoise => Parameter::Nugget,
        _ => Parameter::Entries,
    });
    let variance = if variance > FLOOR { variance } else { 0.0 };
    let mean = dot(&problem.average, &equations.effects);
    let totals = problem.level_totals(&problem.sample.entries, &equations.py);
    let value = |(total, shared): (f64, f64)| mean + variance * total + shared;
    totals.into_iter().zip(shared_parts(equations)).map(value).collect()
}

/// The errors of the sum of the effects that has these `weights`: their covariance with each column's, and with each
/// entry's own.
fn covariances(equations: &Equations, weights: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let problem = equations.problem;
    let solved = equations.inverse.solve(weights);
    let totals = problem.level_totals(&problem.sample.entries, &equations.whiten(&problem.times(&solved)));
    let variance = equations.value(Parameter::Entries);
    (solved, totals.into_iter().map(|total| -variance * total).collect())
}

/// The variance of the error in each entry's own effect and its `terms` together.
fn errors(equations: &Equations, terms: &[WeightedColumns]) -> Vec<f64> {
    let problem = equations.problem;
    let variance = equations.value(Parameter::Entries);
    let mut errors = vec![0.0; terms.len()];
    for row in &problem.rows {
        errors[row.entry] = match problem.entry_columns[row.entry] {
            Some(column) => equations.inverse.variance(column),
            None => variance * (1.0 - variance * equations.diagonals().of_p[row.cell]),
        };
    }
    let mut by_column: BTreeMap<usize, Vec<(usize, f64)>> = BTreeMap::new();
    for (entry, terms) in terms.iter().enumerate() {
        for &(column, value) in terms {
            by_column.entry(column).or_default().push((entry, value));
        }
    }
    for (column, entries) in by_column {
        let alone: Vec<f64> = (0..problem.columns.len()).map(|at| f64::from(at == column)).collect();
        let (with_columns, with_own) = covariances(equations, &alone);
        for (entry, value) in entries {
            errors[entry] += value * (total(&terms[entry], &with_columns) + 2.0 * with_own[entry]);
        }
    }
    errors
}

/// The variance of the error in each of [`values`].
pub fn errors_of_values(equations: &Equations) -> Vec<f64> {
    let problem = equations.problem;
    let (with_columns, with_own) = covariances(equations, &problem.average);
    let of_mean = dot(&problem.average, &with_columns);
    let whole = |(entry, error): (usize, f64)| {
        of_mean + error + 2.0 * (with_own[entry] + total(&problem.entry_terms[entry], &with_columns))
    };
    errors(equations, &problem.entry_terms)
        .into_iter()
        .enumerate()
        .map(whole)
        .collect()
}

/// The lines: all entries but the fixed checks.
fn lines<'a>(problem: &'a RemlProblem) -> impl Iterator<Item = usize> + 'a {
    (0..problem.entry_terms.len()).filter(|entry| !problem.sample.fixed_checks.contains(entry))
}

/// The sum of the lines' `terms`, as a weight for each column.
fn summed(problem: &RemlProblem, terms: &[WeightedColumns]) -> Vec<f64> {
    let mut weights = vec![0.0; problem.columns.len()];
    for &(column, value) in lines(problem).flat_map(|line| &terms[line]) {
        weights[column] += value;
    }
    weights
}

/// The mean variance of the error in a difference between two lines' own effects and `terms`.
pub fn error_of_difference(equations: &Equations, terms: &[WeightedColumns]) -> f64 {
    let problem = equations.problem;
    let count = lines(problem).count() as f64;
    let errors = errors(equations, terms);
    let weights = summed(problem, terms);
    let (with_columns, with_own) = covariances(equations, &weights);
    // The mean and the checks are fixed, so the data say nothing of the sum of the lines' own effects.
    let of_sum = count * equations.value(Parameter::Entries)
        + dot(&weights, &with_columns)
        + 2.0 * lines(problem).map(|line| with_own[line]).sum::<f64>();
    2.0 * (lines(problem).map(|line| errors[line]).sum::<f64>() - of_sum / count) / (count - 1.0)
}

impl Heritable for RemlProblem<'_> {
    fn variance_ratio(&self) -> VarianceRatio {
        // A trend is partly taken out, and so is partly error. The share only sets the scale of the interval's search.
        let weight = |parameter: &Parameter| match parameter {
            Parameter::Nugget => 1.0,
            Parameter::Spatial => 0.3,
            _ => 0.0,
        };
        let is_genetic = |&at: &usize| match self.parameters[at + 1] {
            Parameter::Factor(factor) => self.sample.of_entries.contains(&self.sample.random[factor].0),
            _ => false,
        };
        let count = lines(self).count();
        VarianceRatio {
            weights: self.parameters[1..].iter().map(weight).collect(),
            known: 0.0,
            genetic: (0..self.parameters.len() - 1).filter(is_genetic).collect(),
            plots_an_entry: self.rows.len() as f64 / self.entry_terms.len() as f64,
            freedom: self.sample.further_plots().min(count - 1),
        }
    }

    /// That of the random part of the lines' values.
    fn heritability(&self, equations: &Equations) -> f64 {
        let variance = |parameter| Some(equations.value(parameter)).filter(|&variance| variance > FLOOR);
        let of_column = |column: usize| variance(self.columns[column]?);
        let random = |terms: &WeightedColumns| terms.iter().copied().filter(|it| of_column(it.0).is_some()).collect();
        let terms: Vec<WeightedColumns> = self.entry_terms.iter().map(random).collect();
        // A factor's variance counts for the pairs of lines that differ in it.
        let count = lines(self).count() as f64;
        let of_pairs = |(column, members): (usize, f64)| {
            of_column(column).unwrap_or(0.0) * members * (count - members) / (count * (count - 1.0))
        };
        let shared: f64 = summed(self, &terms).into_iter().enumerate().map(of_pairs).sum();
        heritability(
            variance(Parameter::Entries).unwrap_or(0.0) + shared,
            error_of_difference(equations, &terms),
        )
    }
}
