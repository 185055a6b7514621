//! REML for any list of random terms, by the full covariance matrix V. A step costs the cube of the values.
//!
//! It serves where kinship or a structure between sites makes V dense. `one_site` and `over_sites` each put a list of
//! terms together, and `genetic_values` reads the lines' values off the maximum.

mod errors;
mod genetic_values;
mod grouped;
mod one_site;
mod over_sites;
mod structures;

#[cfg(test)]
mod tests;

pub use genetic_values::{GeneticFit, GeneticValue};
pub use over_sites::{BetweenSites, SiteValues};
pub use structures::Between;

use super::climb::{Climb, Likelihood, LikelihoodAt, ScoreAndInformation, climb};
use super::{FitError, Progress};
use crate::limits::Limit;
use crate::numeric::dense::inverse_in_blocks;
use nalgebra::{DMatrix, DVector};

/// One part of V. Each method is given the term's own `parameters`.
trait RandomTerm {
    fn parameter_count(&self) -> usize;
    /// The range that one step may take each parameter to.
    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)>;
    fn add_to(&self, parameters: &[f64], covariance: &mut DMatrix<f64>);
    /// For each parameter, tr(P·∂V) and ∂V·Py.
    fn slopes(&self, parameters: &[f64], p: &DMatrix<f64>, py: &[f64]) -> Vec<(f64, Vec<f64>)>;
}

/// Values with a variance near 1, their fixed columns X, which are independent, and their random terms.
struct DenseModel<'a> {
    values: DVector<f64>,
    fixed: DMatrix<f64>,
    terms: Vec<&'a dyn RandomTerm>,
}

/// The model at one set of parameters.
struct DensePoint<'a> {
    model: &'a DenseModel<'a>,
    parameters: Vec<f64>,
    p: DMatrix<f64>,
    py: DVector<f64>,
    /// The covariance of the fixed effects' estimates, and what takes the values to those.
    of_effects: DMatrix<f64>,
    to_effects: DMatrix<f64>,
    height: f64,
}

impl DenseModel<'_> {
    /// Each term with its own among `parameters`.
    fn parts<'p>(&self, mut parameters: &'p [f64]) -> impl Iterator<Item = (&dyn RandomTerm, &'p [f64])> {
        self.terms.iter().map(move |&term| {
            let own;
            (own, parameters) = parameters.split_at(term.parameter_count());
            (term, own)
        })
    }

    fn maximum(&self, start: Vec<f64>) -> Result<DensePoint<'_>, FitError> {
        Limit::DenseValues.check(self.values.len() as u64)?;
        match climb(self, &mut Progress::from(start), usize::MAX)? {
            Climb::Top(top) => Ok(top),
            Climb::Paused => Err(FitError::NotConverged),
        }
    }
}

impl Likelihood for DenseModel<'_> {
    const LEAST_PROMISE: f64 = 3e-7;

    type Point<'a>
        = DensePoint<'a>
    where
        Self: 'a;

    fn at(&self, parameters: &[f64]) -> Option<DensePoint<'_>> {
        let mut covariance = DMatrix::zeros(self.values.len(), self.values.len());
        self.parts(parameters)
            .for_each(|(term, own)| term.add_to(own, &mut covariance));
        let (mut p, of_covariance) = inverse_in_blocks(covariance, &mut |_| ())?;
        let whitened = &p * &self.fixed;
        let (of_effects, of_information) = inverse_in_blocks(self.fixed.transpose() * &whitened, &mut |_| ())?;
        let to_effects = &of_effects * whitened.transpose();
        p.gemm(-1.0, &whitened, &to_effects, 1.0);
        let py = &p * &self.values;
        let height = -(of_covariance + of_information + self.values.dot(&py)) / 2.0;
        height.is_finite().then(|| DensePoint {
            model: self,
            parameters: parameters.to_vec(),
            p,
            py,
            of_effects,
            to_effects,
            height,
        })
    }

    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)> {
        self.parts(parameters).flat_map(|(term, own)| term.reach(own)).collect()
    }
}

impl LikelihoodAt for DensePoint<'_> {
    fn height(&self) -> f64 {
        self.height
    }

    fn slope(&self) -> ScoreAndInformation {
        let py = self.py.as_slice();
        let slopes = self
            .model
            .parts(&self.parameters)
            .flat_map(|(term, own)| term.slopes(own, &self.p, py));
        let (traces, directions): (Vec<f64>, Vec<Vec<f64>>) = slopes.unzip();
        ScoreAndInformation::of(&traces, &directions, py, |values| {
            (&self.p * DVector::from_column_slice(values)).data.into()
        })
    }
}
