//! Finds the maximum of a likelihood by average-information steps, within the parameters' ranges.

use super::{FitError, Progress};
use crate::numeric::kernels::inverse;
use crate::numeric::symmetric::dot;

/// Stands for a variance of zero, where the values' own variance is 1.
pub const FLOOR: f64 = 1e-7;
/// The strongest correlation, as in a field model.
pub const STRONGEST: f64 = 0.99;
/// What may be left where rounding, or a long flat ridge, ends the climb.
const NEAR_ENOUGH: f64 = 1e-5;
/// The rounding in a log-likelihood.
const ROUNDING: f64 = 1e-7;
const MOST_STEPS: usize = 150;
const MOST_HALVINGS: usize = 12;
/// The share of its promise that a step must keep. One that keeps less has overshot.
const KEPT: f64 = 0.3;

/// The gradient of a log-likelihood, and the average of its observed and expected information.
pub struct ScoreAndInformation {
    pub score: Vec<f64>,
    pub information: Vec<Vec<f64>>,
}

impl ScoreAndInformation {
    /// From each parameter's tr(P·∂V) and ∂V·Py, given Py and a way to multiply by P.
    pub fn of(traces: &[f64], directions: &[Vec<f64>], py: &[f64], times_p: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let projected: Vec<Vec<f64>> = directions.iter().map(|direction| times_p(direction)).collect();
        Self::of_projected(traces, directions, py, &projected)
    }

    /// The same, given each direction times P.
    pub fn of_projected(traces: &[f64], directions: &[Vec<f64>], py: &[f64], projected: &[Vec<f64>]) -> Self {
        let row = |projected: &Vec<f64>| directions.iter().map(|other| dot(other, projected) / 2.0).collect();
        Self {
            score: traces
                .iter()
                .zip(directions)
                .map(|(trace, direction)| (dot(direction, py) - trace) / 2.0)
                .collect(),
            information: projected.iter().map(row).collect(),
        }
    }

    /// The inverse of the information times `vector`, with the parameters held at which `is_free` is not.
    pub fn solved(&self, vector: &[f64], is_free: impl Fn(usize) -> bool) -> Vec<f64> {
        let side = vector.len();
        let cell = |cell: usize| match (cell / side, cell % side) {
            (row, column) if is_free(row) && is_free(column) => self.information[row][column],
            (row, column) => f64::from(row == column),
        };
        let inverse = inverse(&(0..side * side).map(cell).collect::<Vec<_>>(), side);
        let solved = |(at, row): (usize, &[f64])| if is_free(at) { dot(row, vector) } else { 0.0 };
        inverse.chunks(side).enumerate().map(solved).collect()
    }

    /// The rise that the quadratic model gives to a `share` of `step`.
    fn promise(&self, step: &[f64], share: f64) -> f64 {
        let curvature: f64 = self
            .information
            .iter()
            .zip(step)
            .map(|(row, own)| own * dot(row, step))
            .sum();
        share * dot(&self.score, step) - share * share * curvature / 2.0
    }

    /// The best step under the quadratic model within `ranges`, found one coordinate at a time.
    fn best_step(&self, ranges: &[(f64, f64)]) -> Vec<f64> {
        const SWEEPS: usize = 4_000;
        let mut step = vec![0.0; ranges.len()];
        for _ in 0..SWEEPS {
            for (at, &(low, high)) in ranges.iter().enumerate() {
                let pull = self.score[at] - dot(&self.information[at], &step);
                step[at] = (step[at] + pull / self.information[at][at].max(1e-12)).clamp(low, high);
            }
        }
        step
    }
}

/// Where one step may take a variance. It falls tenfold at most, until it is small.
pub fn reach_of_variance(value: f64) -> (f64, f64) {
    (if value > 1e-3 { value / 10.0 } else { FLOOR }, 10.0 * value + 1.0)
}

/// Where one step may take a correlation.
pub fn reach_of_correlation(value: f64) -> (f64, f64) {
    ((value - 0.25).max(-STRONGEST), (value + 0.25).min(STRONGEST))
}

/// A log-likelihood, worked out at one point.
pub trait LikelihoodAt {
    fn height(&self) -> f64;
    fn slope(&self) -> ScoreAndInformation;
}

/// A function to climb.
pub trait Likelihood {
    type Point<'a>: LikelihoodAt
    where
        Self: 'a;

    /// `None` if rounding spoils it there.
    fn at(&self, values: &[f64]) -> Option<Self::Point<'_>>;
    /// The range that one step may take each of `values` to.
    fn reach(&self, values: &[f64]) -> Vec<(f64, f64)>;

    /// The rise that a step must promise. This one leaves an error of about 1e-4 standard errors.
    fn least_promise(&self) -> f64 {
        1e-9
    }
}

pub enum Climb<P> {
    /// It has taken the steps that it was allowed.
    Paused,
    Top(P),
}

/// Takes up to `allowed` steps on from `progress`.
pub fn climb<'a, L: Likelihood>(
    likelihood: &'a L,
    progress: &mut Progress,
    allowed: usize,
) -> Result<Climb<L::Point<'a>>, FitError> {
    let mut point = likelihood.at(&progress.values).ok_or(FitError::NotConverged)?;
    for _ in 0..allowed {
        let values = &progress.values;
        let slope = point.slope();
        let reach = likelihood.reach(values);
        let ranges: Vec<_> = reach
            .iter()
            .zip(values)
            .map(|((low, high), value)| (low - value, high - value))
            .collect();
        let step = slope.best_step(&ranges);
        let promise = slope.promise(&step, 1.0);
        if promise < likelihood.least_promise() {
            return Ok(Climb::Top(point));
        }
        let moved = |share: f64| -> Vec<f64> {
            // A whole step to the end of a range lands on it exactly.
            let to = |at: usize| {
                if share * step[at] == ranges[at].0 {
                    reach[at].0
                } else {
                    values[at] + share * step[at]
                }
            };
            (0..step.len())
                .map(|at| to(at).clamp(reach[at].0, reach[at].1))
                .collect()
        };
        let shares = std::iter::successors(Some(1.0), |share| Some(share / 2.0)).take(MOST_HALVINGS);
        let next = shares.filter(|_| progress.steps < MOST_STEPS).find_map(|share| {
            let next = likelihood.at(&moved(share))?;
            (next.height() - point.height() >= KEPT * slope.promise(&step, share) - ROUNDING)
                .then(|| (moved(share), next))
        });
        match next {
            Some(next) => (progress.values, point) = next,
            None if promise < NEAR_ENOUGH => return Ok(Climb::Top(point)),
            None => return Err(FitError::NotConverged),
        }
        progress.steps += 1;
    }
    Ok(Climb::Paused)
}
