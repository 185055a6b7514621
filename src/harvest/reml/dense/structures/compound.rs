//! σ²J + diag(ψ): one main effect, with one ψ for all the sites or one for each.

use super::SiteStructure;
use crate::harvest::reml::climb::reach_of_variance;
use nalgebra::{DMatrix, DVector};

pub struct Compound {
    pub sites: usize,
    /// How many ψ it has.
    pub specifics: usize,
}

impl Compound {
    pub const ONE_SITE: Self = Self { sites: 1, specifics: 0 };
}

impl SiteStructure for Compound {
    fn sites(&self) -> usize {
        self.sites
    }

    fn parameter_count(&self) -> usize {
        1 + self.specifics
    }

    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)> {
        parameters.iter().copied().map(reach_of_variance).collect()
    }

    fn shared(&self, parameters: &[f64]) -> DMatrix<f64> {
        DMatrix::from_element(self.sites, self.sites, parameters[0])
    }

    fn specific(&self, parameters: &[f64]) -> DVector<f64> {
        DVector::from_fn(self.sites, |site, _| {
            site.checked_rem(self.specifics).map_or(0.0, |at| parameters[1 + at])
        })
    }

    fn start(&self, shared: &DMatrix<f64>, specific: &DVector<f64>) -> Vec<f64> {
        [vec![shared.mean()], vec![specific.mean(); self.specifics]].concat()
    }
}
