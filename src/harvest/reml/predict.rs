//! What is read off the equations at the maximum: each entry's prediction with its error, and each plot's trend.

use super::climb::{FLOOR, LikelihoodAt};
use super::equations::Equations;
use super::problem::{PlotRow, RemlProblem};
use super::{Estimate, Fit, FitError, Parameter, PlotFit, Sample};
use crate::numeric::symmetric::dot;

/// An entry's prediction and the variance of its error, on the problem's own scale.
type Prediction = (f64, f64);

pub fn fit(sample: &Sample, equations: Equations) -> Result<Fit, FitError> {
    let problem = equations.problem;
    let scale = problem.scale;
    let is_zero = |parameter| equations.value(parameter) <= FLOOR;
    if is_zero(Parameter::Nugget) && is_zero(Parameter::Spatial) {
        return Err(FitError::NoVariation);
    }
    let estimate = |&parameter: &Parameter| match equations.value(parameter) {
        rho if parameter.is_correlation() => (parameter, rho),
        _ if is_zero(parameter) => (parameter, 0.0),
        variance => (parameter, variance * scale * scale),
    };
    let (predictions, error_of_difference) = if sample.entries_are_fixed {
        (fixed_entries(&equations), None)
    } else {
        let (predictions, error) = random_entries(&equations);
        (predictions, Some(error * scale * scale))
    };
    // Measured from the first, so that rounding leaves no effect where the predictions are equal.
    let first = predictions[0].0;
    let mean = first + predictions.iter().map(|entry| entry.0 - first).sum::<f64>() / predictions.len() as f64;
    let entry = |&(value, variance): &Prediction| Estimate {
        prediction: problem.centre + scale * value,
        standard_error: scale * variance.max(0.0).sqrt(),
        effect: scale * (value - mean),
    };
    let mut fit = Fit {
        log_likelihood: equations.height() - problem.log_scale,
        parameters: problem.parameters.iter().map(estimate).collect(),
        entries: predictions.iter().map(entry).collect(),
        plots: plots(&equations, &predictions),
        error_of_difference,
        for_second_stage: Ok(Vec::new()),
    };
    fit.for_second_stage = if sample.entries_are_fixed {
        Ok(for_second_stage(&equations))
    } else {
        let values: Vec<f64> = problem.parameters[1..]
            .iter()
            .map(|&parameter| equations.value(parameter))
            .collect();
        drop(equations);
        RemlProblem::with_entries(sample, true).and_then(|problem| {
            Equations::at(&problem, &values)
                .map(|equations| for_second_stage(&equations))
                .ok_or(FitError::NotConverged)
        })
    };
    Ok(fit)
}

/// For each plot, its smooth trend; and what its factors and covariates add to those of the average plot.
fn parts_of_plots(equations: &Equations) -> Vec<(f64, f64)> {
    let problem = equations.problem;
    let smooth = equations.correlate(&equations.py);
    let fitted = problem.times(&equations.effects);
    let average = dot(&problem.average, &equations.effects);
    let parts = |row: &PlotRow| {
        let own = problem.entry_columns[row.entry].map_or(0.0, |column| equations.effects[column]);
        (
            equations.value(Parameter::Spatial) * smooth[row.cell],
            fitted[row.cell] - own - average,
        )
    };
    problem.rows.iter().map(parts).collect()
}

fn plots(equations: &Equations, predictions: &[Prediction]) -> Vec<PlotFit> {
    let problem = equations.problem;
    let plot = |(row, (smooth, factors)): (&PlotRow, (f64, f64))| {
        let information = equations.diagonals().of_p[row.cell];
        PlotFit {
            trend: problem.scale * (smooth + factors),
            error: problem.scale * (problem.values[row.cell] - predictions[row.entry].0 - factors),
            residual: (information > 1e-6).then(|| equations.py[row.cell] / information.sqrt()),
        }
    };
    problem.rows.iter().zip(parts_of_plots(equations)).map(plot).collect()
}

/// The predictions, and the mean prediction error variance of a difference.
fn random_entries(equations: &Equations) -> (Vec<Prediction>, f64) {
    let problem = equations.problem;
    let entries = &problem.sample.entries;
    let variance = equations.value(Parameter::Entries);
    let mut errors = vec![0.0; problem.entry_columns.len()];
    for row in &problem.rows {
        errors[row.entry] = match problem.entry_columns[row.entry] {
            Some(column) => equations.effect_variance(column),
            None => variance * (1.0 - variance * equations.diagonals().of_p[row.cell]),
        };
    }
    let mean = dot(&problem.average, &equations.effects);
    let with_mean = equations.solve(&problem.average);
    let of_mean = dot(&problem.average, &with_mean);
    let covariances = problem.level_totals(entries, &equations.whiten(&problem.times(&with_mean)));
    let totals = problem.level_totals(entries, &equations.py);
    let effect = |entry: usize| {
        if variance > FLOOR {
            variance * totals[entry]
        } else {
            0.0
        }
    };
    let prediction = |entry: usize| {
        (
            mean + effect(entry),
            of_mean + errors[entry] - 2.0 * variance * covariances[entry],
        )
    };
    // The mean is fixed, so each row of the errors' covariance sums to the entries' variance.
    let of_difference = 2.0 * (errors.iter().sum::<f64>() - variance) / (errors.len() as f64 - 1.0);
    ((0..errors.len()).map(prediction).collect(), of_difference)
}

/// A value for each fixed entry: from its column, or for one with a single plot, from that plot's number and cell.
fn by_entry(
    problem: &RemlProblem,
    of_column: impl Fn(usize) -> f64,
    of_single: impl Fn(usize, usize) -> f64,
) -> Vec<f64> {
    let mut values = vec![0.0; problem.entry_columns.len()];
    for (plot, row) in problem.rows.iter().enumerate() {
        values[row.entry] = problem.entry_columns[row.entry].map_or_else(|| of_single(plot, row.cell), &of_column);
    }
    values
}

/// The covariance of each fixed entry's error with that of the sum of the effects that has these `weights`.
fn covariances(equations: &Equations, weights: &[f64]) -> Vec<f64> {
    let solved = equations.solve(weights);
    let filtered = equations.filter(&equations.problem.times(&solved), 1);
    by_entry(equations.problem, |column| solved[column], |_, cell| -filtered[cell])
}

/// The variance of each fixed entry's error, without the average plot's part.
fn own_variances(equations: &Equations) -> Vec<f64> {
    let diagonals = equations.diagonals();
    let of_single = |_, cell| {
        let of_trend = equations.value(Parameter::Spatial) * diagonals.near.at(cell, cell);
        equations.value(Parameter::Nugget) + of_trend + diagonals.through_effects[cell]
    };
    by_entry(equations.problem, |column| equations.effect_variance(column), of_single)
}

fn fixed_entries(equations: &Equations) -> Vec<Prediction> {
    let problem = equations.problem;
    let mean = dot(&problem.average, &equations.effects);
    let parts = parts_of_plots(equations);
    let of_single = |plot: usize, cell: usize| problem.values[cell] - parts[plot].0 - parts[plot].1;
    let values = by_entry(problem, |column| mean + equations.effects[column], of_single);
    let of_mean = dot(&problem.average, &equations.solve(&problem.average));
    let with_mean = covariances(equations, &problem.average);
    let variances = own_variances(equations)
        .into_iter()
        .zip(with_mean)
        .map(|(own, with)| own + 2.0 * with + of_mean);
    values.into_iter().zip(variances).collect()
}

/// Each fixed entry, with the variance of its distance from the entries' mean. What all share is the site's own error.
fn for_second_stage(equations: &Equations) -> Vec<(f64, f64)> {
    let problem = equations.problem;
    let mut singles = vec![0.0; problem.grid.cells()];
    problem
        .rows
        .iter()
        .filter(|row| row.is_single)
        .for_each(|row| singles[row.cell] = 1.0);
    equations.band.solve(&mut singles, 1);
    let mut weights: Vec<f64> = problem
        .totals(&equations.precision.times(&singles, 1))
        .iter()
        .map(|total| -total)
        .collect();
    problem
        .entry_columns
        .iter()
        .flatten()
        .for_each(|&column| weights[column] += 1.0);
    let of_single =
        |_, cell: usize| equations.value(Parameter::Nugget) + equations.value(Parameter::Spatial) * singles[cell];
    let direct = by_entry(problem, |_| 0.0, of_single);
    let with_sum: Vec<f64> = covariances(equations, &weights)
        .iter()
        .zip(direct)
        .map(|(through, direct)| through + direct)
        .collect();

    let count = with_sum.len() as f64;
    let of_mean = with_sum.iter().sum::<f64>() / (count * count);
    let variances = own_variances(equations).into_iter().zip(with_sum);
    // This makes it the plain variance where the errors are independent and alike.
    let variances = variances.map(|(own, with)| (own - 2.0 * with / count + of_mean) * count / (count - 1.0));
    let in_units = |((value, _), variance): (Prediction, f64)| {
        (
            problem.centre + problem.scale * value,
            problem.scale * problem.scale * variance,
        )
    };
    fixed_entries(equations)
        .into_iter()
        .zip(variances)
        .map(in_units)
        .collect()
}
