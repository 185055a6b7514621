//! ΛΛᵀ + diag(ψ), after Smith, Cullis and Thompson (2001). Λ is lower triangular, which fixes its rotation.

use super::SiteStructure;
use crate::harvest::reml::climb::reach_of_variance;
use nalgebra::{DMatrix, DVector};

/// The parameters are each factor's loadings, and then each site's ψ.
pub struct FactorAnalytic {
    pub sites: usize,
    pub factors: usize,
}

impl FactorAnalytic {
    /// The site and the factor of each loading.
    fn loadings(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.factors).flat_map(|factor| (factor..self.sites).map(move |site| (site, factor)))
    }
}

impl SiteStructure for FactorAnalytic {
    fn sites(&self) -> usize {
        self.sites
    }

    fn parameter_count(&self) -> usize {
        self.loadings().count() + self.sites
    }

    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)> {
        let (loadings, specific) = parameters.split_at(parameters.len() - self.sites);
        let of_loading = |&loading: &f64| (loading - 0.3 - loading.abs() / 2.0, loading + 0.3 + loading.abs() / 2.0);
        loadings
            .iter()
            .map(of_loading)
            .chain(specific.iter().copied().map(reach_of_variance))
            .collect()
    }

    fn shared(&self, parameters: &[f64]) -> DMatrix<f64> {
        let mut loadings = DMatrix::zeros(self.sites, self.factors);
        self.loadings()
            .zip(parameters)
            .for_each(|(cell, &loading)| loadings[cell] = loading);
        &loadings * loadings.transpose()
    }

    fn specific(&self, parameters: &[f64]) -> DVector<f64> {
        DVector::from_column_slice(&parameters[parameters.len() - self.sites..])
    }

    /// The shared part's Cholesky factor. A factor of zeros would have no slope, so the last takes some of each ψ.
    fn start(&self, shared: &DMatrix<f64>, specific: &DVector<f64>) -> Vec<f64> {
        let least = 0.02 * (shared.trace() + specific.sum()) / self.sites as f64 + 1e-4;
        let definite = shared + DMatrix::from_diagonal_element(self.sites, self.sites, least / 10.0);
        let root = definite
            .cholesky()
            .expect("a covariance with a ridge is definite")
            .unpack();
        let loading = |(site, factor): (usize, usize)| match factor > 0 && factor + 1 == self.factors {
            true => (0.3 * specific[site] + least).sqrt() * if site % 2 == 0 { 1.0 } else { -1.0 },
            false => root[(site, factor)],
        };
        self.loadings()
            .map(loading)
            .chain(specific.iter().map(|own| 0.7 * own + least))
            .collect()
    }
}
