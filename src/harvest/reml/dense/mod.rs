//! REML for any list of random terms, by the full covariance matrix V. A step costs the cube of the values.
//!
//! It serves where kinship or a structure between sites makes V dense. `one_site` and `over_sites` each put a list of
//! terms together, `structure_search` chooses among the structures between sites, and `genetic_values` reads the lines'
//! values off the maximum.

mod errors;
mod genetic_values;
mod grouped;
mod one_site;
mod over_sites;
mod structure_search;
mod structures;

#[cfg(test)]
mod tests;

pub use genetic_values::{BetweenSites, GeneticFit, GeneticValue};
pub use over_sites::{SiteValues, StackedSites};
pub use structure_search::StructureSearch;
pub use structures::Between;

use super::climb::{Climb, Likelihood, LikelihoodAt, ScoreAndInformation, climb};
use super::{FitError, Progress};
use crate::limits::Limit;
use crate::numeric::dense::inverse_in_blocks;
use crate::numeric::product::{add_product, product};
use nalgebra::{DMatrix, DVector};

/// The rise that a step must promise: in a fit that gives a ranking, and in one that is only compared with others.
const EXACTLY: f64 = 3e-7;
const ROUGHLY: f64 = 5e-3;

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
    least_promise: f64,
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

    /// From parameters that are roughly at the maximum already. A long flat ridge is not followed to its end.
    fn polished(&self, start: Vec<f64>) -> Result<DensePoint<'_>, FitError> {
        const MOST_STEPS: usize = 12;
        let mut progress = Progress::from(start);
        match climb(self, &mut progress, MOST_STEPS) {
            Ok(Climb::Top(top)) => Ok(top),
            Ok(Climb::Paused) | Err(_) => self.at(&progress.values).ok_or(FitError::NotConverged),
        }
    }
}

impl Likelihood for DenseModel<'_> {
    type Point<'a>
        = DensePoint<'a>
    where
        Self: 'a;

    fn at(&self, parameters: &[f64]) -> Option<DensePoint<'_>> {
        let mut covariance = DMatrix::zeros(self.values.len(), self.values.len());
        self.parts(parameters)
            .for_each(|(term, own)| term.add_to(own, &mut covariance));
        let (mut p, of_covariance) = inverse_in_blocks(covariance, &mut |_| ())?;
        let whitened = product(p.as_view(), self.fixed.as_view());
        let (of_effects, of_information) = inverse_in_blocks(self.fixed.transpose() * &whitened, &mut |_| ())?;
        let to_effects = &of_effects * whitened.transpose();
        add_product(p.as_view_mut(), -1.0, whitened.as_view(), to_effects.as_view());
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

    fn least_promise(&self) -> f64 {
        self.least_promise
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
        let columns = DMatrix::from_vec(py.len(), directions.len(), directions.concat());
        let projected = product(self.p.as_view(), columns.as_view());
        let projected: Vec<Vec<f64>> = projected.as_slice().chunks(py.len()).map(<[f64]>::to_vec).collect();
        ScoreAndInformation::of_projected(&traces, &directions, py, &projected)
    }
}
