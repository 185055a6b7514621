//! What is read off the equations at the maximum: each entry's prediction with its error, and each plot's trend.

use super::climb::{FLOOR, LikelihoodAt};
use super::equations::Equations;
use super::interval::Heritable;
use super::problem::{EntryRole, PlotRow, RemlProblem};
use super::{Estimate, Fit, FitError, Parameter, PlotFit, Sample, random_entries};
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
    let is_replicated = sample.further_plots() > 0;
    let (values, errors): (Vec<f64>, Option<Vec<f64>>) = match problem.entry_role {
        EntryRole::Fixed => {
            let (values, errors) = fixed_entries(&equations).into_iter().unzip();
            (values, Some(errors))
        }
        EntryRole::Random => (
            random_entries::values(&equations),
            Some(random_entries::errors_of_values(&equations)),
        ),
        EntryRole::InNoise => (random_entries::values(&equations), None),
    };
    // Measured from the first, so that rounding leaves no effect where the predictions are equal.
    let mean = values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64;
    let entry = |(entry, value): (usize, &f64)| Estimate {
        prediction: problem.centre + scale * value,
        standard_error: errors.as_ref().map(|errors| scale * errors[entry].max(0.0).sqrt()),
        effect: scale * (value - mean),
    };
    let is_random = problem.entry_role == EntryRole::Random;
    let mut fit = Fit {
        log_likelihood: equations.height() - problem.log_scale,
        parameters: problem.parameters.iter().map(estimate).collect(),
        entries: values.iter().enumerate().map(entry).collect(),
        plots: plots(&equations, &values),
        error_of_difference: is_random
            .then(|| scale * scale * random_entries::error_of_difference(&equations, &problem.entry_terms)),
        heritability: (is_random && is_replicated).then(|| problem.heritability(&equations)),
        for_second_stage: Ok(Vec::new()),
    };
    fit.for_second_stage = if !is_replicated {
        Ok(fit.entries.iter().map(|entry| (entry.prediction, 0.0)).collect())
    } else if !is_random {
        Ok(for_second_stage(&equations))
    } else {
        RemlProblem::with_entries(sample, true).and_then(|problem| {
            let values: Vec<f64> = problem.parameters.iter().map(|&it| equations.value(it)).collect();
            drop(equations);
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
    let shared = random_entries::shared_parts(equations);
    let parts = |row: &PlotRow| {
        let own = problem.entry_columns[row.entry].map_or(0.0, |column| equations.effects[column]);
        (
            equations.value(Parameter::Spatial) * smooth[row.cell],
            fitted[row.cell] - own - shared[row.entry] - average,
        )
    };
    problem.rows.iter().map(parts).collect()
}

fn plots(equations: &Equations, values: &[f64]) -> Vec<PlotFit> {
    let problem = equations.problem;
    let plot = |(row, (smooth, factors)): (&PlotRow, (f64, f64))| {
        let information = equations.diagonals().of_p[row.cell];
        let error = match problem.entry_role {
            EntryRole::InNoise => smooth + equations.value(Parameter::Nugget) * equations.py[row.cell],
            _ => problem.values[row.cell] - values[row.entry] - factors,
        };
        PlotFit {
            trend: problem.scale * (smooth + factors),
            error: problem.scale * error,
            residual: (information > 1e-6).then(|| equations.py[row.cell] / information.sqrt()),
        }
    };
    problem.rows.iter().zip(parts_of_plots(equations)).map(plot).collect()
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
    let solved = equations.inverse.solve(weights);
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
    by_entry(
        equations.problem,
        |column| equations.inverse.variance(column),
        of_single,
    )
}

fn fixed_entries(equations: &Equations) -> Vec<Prediction> {
    let problem = equations.problem;
    let mean = dot(&problem.average, &equations.effects);
    let parts = parts_of_plots(equations);
    let of_single = |plot: usize, cell: usize| problem.values[cell] - parts[plot].0 - parts[plot].1;
    let values = by_entry(problem, |column| mean + equations.effects[column], of_single);
    let of_mean = dot(&problem.average, &equations.inverse.solve(&problem.average));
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
