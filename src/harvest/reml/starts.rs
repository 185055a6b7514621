//! Where a climb starts, and where a second one does if the first may have found the lower of two maxima.

use super::climb::{FLOOR, LikelihoodAt, STRONGEST};
use super::equations::Equations;
use super::problem::RemlProblem;
use super::{FitError, Parameter};
use crate::numeric::kernels::{add_multiples, long_dot};

/// A correlation with a larger standard error than this leaves room for another maximum.
const VAGUE: f64 = 0.1;

/// Parameters to start from, or the first variance that the data cannot tell from the rest of the model.
pub fn first(problem: &RemlProblem) -> Result<Vec<f64>, FitError> {
    let guess = |&parameter: &Parameter| match parameter {
        Parameter::Factor(_) => 0.1,
        Parameter::RhoRow | Parameter::RhoColumn if neighbours_differ(problem, parameter) => -0.3,
        _ => 0.5,
    };
    let guessed: Vec<f64> = problem.parameters.iter().map(guess).collect();
    let equations = Equations::at(problem, &guessed).ok_or(FitError::NotConverged)?;
    let factor = long_dot(&problem.values, &equations.py) / problem.freedom as f64;
    if factor < 100.0 * FLOOR {
        return Err(FitError::NoVariation);
    }
    // A variance must move the likelihood, and in a way that the earlier ones cannot. The noise comes first.
    let mut variances: Vec<Parameter> = problem
        .parameters
        .iter()
        .copied()
        .filter(|it| !it.is_correlation())
        .collect();
    variances.sort_by_key(|&parameter| parameter != Parameter::Nugget);
    let mut earlier: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    for parameter in variances {
        let mut direction = equations.direction(parameter);
        let whole = long_dot(&direction, &equations.project(&direction).0);
        for (other, projected) in &earlier {
            let along = long_dot(&direction, projected) / long_dot(other, projected);
            add_multiples(&mut direction, [-along], [other]);
        }
        let projected = equations.project(&direction).0;
        let is_new = long_dot(&direction, &projected) > 1e-9 * whole;
        // Levels with equal means give no direction, but they do say that their variance is zero.
        let is_level = whole < 1e-12;
        let is_told = if is_level {
            equations.trace(parameter) > 1e-5
        } else {
            is_new
        };
        if !is_told {
            return Err(FitError::Confounded(problem.sample.key(parameter).to_owned()));
        }
        earlier.extend((!is_level).then_some((direction, projected)));
    }
    let scaled = |(parameter, value): (&Parameter, f64)| {
        if parameter.is_correlation() {
            value
        } else {
            value * factor
        }
    };
    Ok(problem.parameters.iter().zip(guessed).map(scaled).collect())
}

/// Whether neighbouring values are plainly less alike than others, along the axis of `correlation`.
fn neighbours_differ(problem: &RemlProblem, correlation: Parameter) -> bool {
    let values = &problem.values;
    let inner = problem.grid.inner;
    let (stride, length) = [(inner, problem.grid.outer), (1, inner)][problem.axis(correlation)];
    let pairs = (0..values.len()).filter(|cell| !(cell / stride).is_multiple_of(length));
    pairs.map(|cell| values[cell] * values[cell - stride]).sum::<f64>() < -0.05 * long_dot(values, values)
}

/// A start on the far side of `top`, if the data say little of its trend. A broad, faint trend under much noise and a
/// short, strong one with none can both be maxima.
pub fn second(top: &Equations) -> Option<Vec<f64>> {
    let problem = top.problem;
    let correlations = || (0..top.values.len()).filter(|&at| problem.parameters[at].is_correlation());
    correlations().next()?;
    let slope = top.slope();
    let is_vague = |at: usize| {
        let alone: Vec<f64> = (0..top.values.len()).map(|other| f64::from(other == at)).collect();
        let variance = slope.solved(&alone, |other| {
            problem.parameters[other].is_correlation() || top.values[other] > FLOOR
        })[at];
        top.values[at].abs() >= STRONGEST || !(0.0..VAGUE * VAGUE).contains(&variance)
    };
    if top.value(Parameter::Spatial) > FLOOR && !correlations().any(is_vague) {
        return None;
    }
    let is_broad = top.value(Parameter::Spatial) > FLOOR && correlations().all(|at| top.values[at] > 0.6);
    let (rho, share) = if is_broad { (0.15, 0.8) } else { (0.85, 0.25) };
    let error = top.value(Parameter::Nugget) + top.value(Parameter::Spatial);
    let value = |(&parameter, &value): (&Parameter, &f64)| match parameter {
        Parameter::RhoRow | Parameter::RhoColumn => rho,
        Parameter::Spatial if problem.sample.has_nugget => share * error,
        Parameter::Nugget => (1.0 - share) * error,
        _ => value.max(0.05 * error),
    };
    Some(problem.parameters.iter().zip(&top.values).map(value).collect())
}
