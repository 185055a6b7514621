//! The mixed-model equations at one set of parameters: the REML log-likelihood, and its exact slope.
//!
//! V₀ = σΣ + W⁻¹ is the trend and each plot's own noise, with W = 0 at a hole. With the band matrix A = Q + σW,
//! V₀⁻¹ = WA⁻¹Q, in which nothing cancels even when a variance is nearly zero. The effects Z then leave one small
//! matrix, C = ZᵀV₀⁻¹Z + G⁻¹. Cost with a trend: O(cells · band · effects + effects³).

use super::Parameter;
use super::climb::{self, FLOOR, Likelihood, LikelihoodAt, ScoreAndInformation};
use super::effects::EffectsInverse;
use super::problem::{EntryRole, PlotRow, RemlProblem};
use super::trend::Stencil;
use crate::numeric::band::{Band, InverseBand};
use crate::numeric::kernels::{add_multiples, long_dot, mirror};
use std::cell::OnceCell;

/// The noise of a plot in a model that has no nugget.
const NO_NOISE: f64 = 1e-10;
/// The effects that are solved for together. A band's worth of their rows stays in the processor's cache.
const WIDTH: usize = 96;

pub struct Equations<'a> {
    pub problem: &'a RemlProblem<'a>,
    pub values: Vec<f64>,
    /// W, for each cell.
    pub weights: Vec<f64>,
    pub precision: Stencil<'a>,
    pub band: Band,
    /// T = A⁻¹QZ, in slices of [`WIDTH`] columns. With no trend it is Z, and is not kept.
    filtered: Vec<Vec<f64>>,
    /// C⁻¹.
    pub inverse: EffectsInverse,
    /// The estimates of the effects.
    pub effects: Vec<f64>,
    /// Py, on the grid.
    pub py: Vec<f64>,
    log_likelihood: f64,
    diagonals: OnceCell<Diagonals>,
}

/// What the traces and the standard errors need of the inverses.
pub struct Diagonals {
    /// A⁻¹.
    pub near: InverseBand,
    /// The diagonal of TC⁻¹Tᵀ.
    pub through_effects: Vec<f64>,
    /// The diagonal of P.
    pub of_p: Vec<f64>,
    /// The covariance of the errors in the trend, over σ, summed against Q and against its derivative on each axis.
    against: [f64; 3],
}

impl Likelihood for RemlProblem<'_> {
    type Point<'a>
        = Equations<'a>
    where
        Self: 'a;

    fn at(&self, values: &[f64]) -> Option<Equations<'_>> {
        Equations::at(self, values)
    }

    fn reach(&self, values: &[f64]) -> Vec<(f64, f64)> {
        let is_flat = self
            .parameters
            .iter()
            .zip(values)
            .any(|(&own, &value)| own == Parameter::Spatial && value <= FLOOR);
        let reach = |(parameter, &value): (&Parameter, &f64)| match parameter.is_correlation() {
            true if is_flat => (value, value),
            true => climb::reach_of_correlation(value),
            false => climb::reach_of_variance(value),
        };
        self.parameters.iter().zip(values).map(reach).collect()
    }
}

fn value_of(problem: &RemlProblem, values: &[f64], parameter: Parameter) -> f64 {
    problem
        .parameters
        .iter()
        .position(|&own| own == parameter)
        .map_or(0.0, |at| values[at])
}

fn rhos(problem: &RemlProblem, values: &[f64]) -> [f64; 2] {
    let mut rhos = [0.0; 2];
    for parameter in [Parameter::RhoRow, Parameter::RhoColumn] {
        rhos[problem.axis(parameter)] = value_of(problem, values, parameter);
    }
    rhos
}

impl<'a> Equations<'a> {
    pub fn at(problem: &'a RemlProblem<'a>, values: &[f64]) -> Option<Self> {
        let grid = &problem.grid;
        let value = |parameter| value_of(problem, values, parameter);
        let mut weights = vec![0.0; grid.cells()];
        let mut log_determinant = 0.0;
        for row in problem
            .rows
            .iter()
            .filter(|row| !(row.is_single && problem.entry_role == EntryRole::Fixed))
        {
            let noise =
                value(Parameter::Nugget).max(NO_NOISE) + if row.is_single { value(Parameter::Entries) } else { 0.0 };
            weights[row.cell] = 1.0 / noise;
            log_determinant += libm::log(noise);
        }
        let spatial = value(Parameter::Spatial);
        let (precision, of_precision) = Stencil::precision(grid, rhos(problem, values));
        let band = Band::factor(grid.cells(), grid.reach(), |row, column| {
            precision.at(row, column) + if row == column { spatial * weights[row] } else { 0.0 }
        })?;
        log_determinant += band.log_determinant() - of_precision;
        let mut equations = Self {
            problem,
            values: values.to_vec(),
            weights,
            precision,
            band,
            filtered: Vec::new(),
            inverse: EffectsInverse::default(),
            effects: Vec::new(),
            py: Vec::new(),
            log_likelihood: 0.0,
            diagonals: OnceCell::new(),
        };
        log_determinant += equations.invert_effects();
        (equations.py, equations.effects) = equations.project(&problem.values);
        equations.log_likelihood = -(log_determinant + long_dot(&problem.values, &equations.py)) / 2.0;
        equations.log_likelihood.is_finite().then_some(equations)
    }

    /// A parameter's value here, or 0 if the model lacks it.
    pub fn value(&self, parameter: Parameter) -> f64 {
        value_of(self.problem, &self.values, parameter)
    }

    /// The first column and the width of each slice of the effects.
    fn slices(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let count = self.problem.columns.len();
        (0..count)
            .step_by(WIDTH)
            .map(move |first| (first, WIDTH.min(count - first)))
    }

    /// A slice of Z.
    fn slice(&self, (first, width): (usize, usize)) -> Vec<f64> {
        let mut slice = vec![0.0; self.weights.len() * width];
        for row in &self.problem.rows {
            for &(column, value) in row
                .effects
                .iter()
                .filter(|effect| (first..first + width).contains(&effect.0))
            {
                slice[row.cell * width + column - first] = value;
            }
        }
        slice
    }

    /// Forms T and C⁻¹, and returns log |G| + log |C|.
    fn invert_effects(&mut self) -> f64 {
        let precision = |variance: &Option<Parameter>| variance.map_or(0.0, |parameter| 1.0 / self.value(parameter));
        let precisions: Vec<f64> = self.problem.columns.iter().map(precision).collect();
        self.inverse = match self.problem.grid.has_trend {
            true => self.inverse_under_trend(&precisions),
            false => EffectsInverse::absorbing(self.problem, &self.weights, &precisions),
        };
        let of_random = precisions.into_iter().filter(|&precision| precision > 0.0);
        self.inverse.log_determinant - of_random.map(libm::log).sum::<f64>()
    }

    fn inverse_under_trend(&mut self, precisions: &[f64]) -> EffectsInverse {
        let count = self.problem.columns.len();
        let mut matrix = vec![0.0; count * count];
        for (first, width) in self.slices() {
            let filtered = self.filter(&self.slice((first, width)), width);
            for row in &self.problem.rows {
                for &(column, value) in &row.effects {
                    let cells = &mut matrix[column * count + first..][..width];
                    add_multiples(cells, [value * self.weights[row.cell]], [&filtered[row.cell * width..]]);
                }
            }
            self.filtered.push(filtered);
        }
        mirror(&mut matrix, count);
        for (column, precision) in precisions.iter().enumerate() {
            matrix[column * (count + 1)] += precision;
        }
        EffectsInverse::of_dense(matrix, count)
    }

    /// A⁻¹Q times `values`, which has `width` columns: what is left of them once their predicted trend is taken out.
    pub fn filter(&self, values: &[f64], width: usize) -> Vec<f64> {
        let mut filtered = self.precision.times(values, width);
        self.band.solve(&mut filtered, width);
        filtered
    }

    /// V₀⁻¹ times `values`.
    pub fn whiten(&self, values: &[f64]) -> Vec<f64> {
        self.filter(values, 1)
            .iter()
            .zip(&self.weights)
            .map(|(value, weight)| value * weight)
            .collect()
    }

    /// P times `values`, and the effects that they give.
    pub fn project(&self, values: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let effects = self.inverse.solve(&self.problem.totals(&self.whiten(values)));
        let rest: Vec<f64> = values
            .iter()
            .zip(self.problem.times(&effects))
            .map(|(value, fitted)| value - fitted)
            .collect();
        (self.whiten(&rest), effects)
    }

    /// Σ times `values`.
    pub fn correlate(&self, values: &[f64]) -> Vec<f64> {
        self.problem.grid.correlate(rhos(self.problem, &self.values), values)
    }

    fn derivative(&self, axis: usize) -> (Stencil<'a>, f64) {
        Stencil::derivative(&self.problem.grid, rhos(self.problem, &self.values), axis)
    }

    /// They are worked out when first asked for, and cost as much as the equations did.
    pub fn diagonals(&self) -> &Diagonals {
        self.diagonals.get_or_init(|| {
            let grid = &self.problem.grid;
            let near = self.band.inverse_band();
            let (through_effects, of_neighbours) = self.through_effects();
            let stencils = [&self.precision, &self.derivative(0).0, &self.derivative(1).0];
            let mut against = [0.0; 3];
            for ((cell, other), through) in self.neighbour_pairs().zip(of_neighbours) {
                let covariance = near.at(cell, other) + through / self.value(Parameter::Spatial);
                for (sum, stencil) in against.iter_mut().zip(&stencils) {
                    *sum += if cell == other { 1.0 } else { 2.0 } * stencil.at(cell, other) * covariance;
                }
            }
            let of_p = |cell: usize| {
                let own: f64 = grid
                    .neighbours(cell)
                    .map(|other| near.at(cell, other) * self.precision.at(cell, other))
                    .sum();
                self.weights[cell] * (own - self.weights[cell] * through_effects[cell])
            };
            let of_p = (0..grid.cells()).map(of_p).collect();
            Diagonals {
                near,
                through_effects,
                of_p,
                against,
            }
        })
    }

    /// Each cell with itself and with its earlier neighbours, if there is a trend.
    fn neighbour_pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let grid = &self.problem.grid;
        let cells = 0..if grid.has_trend { grid.cells() } else { 0 };
        cells.flat_map(|cell| {
            grid.neighbours(cell)
                .filter(move |&other| other <= cell)
                .map(move |other| (cell, other))
        })
    }

    /// The diagonal of TC⁻¹Tᵀ; and with B = Z − T, the cell of BC⁻¹Bᵀ for each pair of neighbours.
    fn through_effects(&self) -> (Vec<f64>, Vec<f64>) {
        if !self.problem.grid.has_trend {
            let of_plot = |row: &PlotRow| self.inverse.variance_of_plot(&row.effects);
            return (self.problem.rows.iter().map(of_plot).collect(), Vec::new());
        }
        let pairs: Vec<(usize, usize)> = self.neighbour_pairs().collect();
        let mut diagonal = vec![0.0; self.weights.len()];
        let mut of_pairs = vec![0.0; pairs.len()];
        for ((first, width), filtered) in self.slices().zip(&self.filtered) {
            let span = |cell: usize| cell * width..(cell + 1) * width;
            let mut solved = vec![0.0; filtered.len()];
            for row in &self.problem.rows {
                for &(column, value) in &row.effects {
                    add_multiples(
                        &mut solved[span(row.cell)],
                        [value],
                        [&self.inverse.row(column)[first..]],
                    );
                }
            }
            let solved_and_filtered = self.filter(&solved, width);
            for (cell, sum) in diagonal.iter_mut().enumerate() {
                *sum += long_dot(&filtered[span(cell)], &solved_and_filtered[span(cell)]);
            }
            let mut smooth = self.slice((first, width));
            add_multiples(&mut smooth, [-1.0], [filtered]);
            add_multiples(&mut solved, [-1.0], [&solved_and_filtered]);
            for (&(cell, other), sum) in pairs.iter().zip(&mut of_pairs) {
                *sum += long_dot(&smooth[span(cell)], &solved[span(other)]);
            }
        }
        (diagonal, of_pairs)
    }

    /// tr(P·∂V) for one parameter.
    pub fn trace(&self, parameter: Parameter) -> f64 {
        let problem = self.problem;
        let diagonals = self.diagonals();
        let value = self.value(parameter);
        let of_plots = |has: fn(&&PlotRow) -> bool| {
            problem
                .rows
                .iter()
                .filter(has)
                .map(|row| diagonals.of_p[row.cell])
                .sum::<f64>()
        };
        let columns = (0..problem.columns.len()).filter(|&column| problem.columns[column] == Some(parameter));
        let of_columns = columns
            .map(|column| (1.0 - self.inverse.variance(column) / value) / value)
            .sum::<f64>();
        match parameter {
            Parameter::Entries => of_columns + of_plots(|row| row.is_single),
            Parameter::Factor(_) => of_columns,
            Parameter::Nugget => of_plots(|_| true),
            Parameter::Spatial => (problem.grid.cells() as f64 - diagonals.against[0]) / value,
            Parameter::RhoRow | Parameter::RhoColumn => {
                let axis = problem.axis(parameter);
                diagonals.against[1 + axis] - self.derivative(axis).1
            }
        }
    }

    /// ∂V·Py for one parameter.
    pub fn direction(&self, parameter: Parameter) -> Vec<f64> {
        let problem = self.problem;
        let by_level = |levels: &[usize]| {
            let totals = problem.level_totals(levels, &self.py);
            let mut direction = vec![0.0; self.py.len()];
            problem
                .rows
                .iter()
                .zip(levels)
                .for_each(|(row, &level)| direction[row.cell] = totals[level]);
            direction
        };
        match parameter {
            Parameter::Entries => by_level(&problem.sample.entries),
            Parameter::Factor(factor) => by_level(&problem.sample.random[factor].1),
            Parameter::Nugget => self.py.clone(),
            Parameter::Spatial => self.correlate(&self.py),
            Parameter::RhoRow | Parameter::RhoColumn => {
                // ∂Σ = −Σ·∂Q·Σ.
                let inner = self
                    .derivative(problem.axis(parameter))
                    .0
                    .times(&self.correlate(&self.py), 1);
                self.correlate(&inner)
                    .iter()
                    .map(|value| -self.value(Parameter::Spatial) * value)
                    .collect()
            }
        }
    }
}

impl LikelihoodAt for Equations<'_> {
    fn height(&self) -> f64 {
        self.log_likelihood
    }

    fn slope(&self) -> ScoreAndInformation {
        let parameters = &self.problem.parameters;
        let traces: Vec<f64> = parameters.iter().map(|&parameter| self.trace(parameter)).collect();
        let directions: Vec<Vec<f64>> = parameters.iter().map(|&parameter| self.direction(parameter)).collect();
        ScoreAndInformation::of(&traces, &directions, &self.py, |values| self.project(values).0)
    }
}
