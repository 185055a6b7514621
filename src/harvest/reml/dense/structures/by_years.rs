//! A variance of entries by environments for each location. One with a single year has the mean of the others'.

use super::SiteStructure;
use crate::harvest::reml::climb::reach_of_variance;
use nalgebra::{DMatrix, DVector};

pub struct ByYears {
    pub locations: usize,
    /// The locations that have several years, of which there is at least one.
    pub repeated: Vec<usize>,
}

impl SiteStructure for ByYears {
    fn sites(&self) -> usize {
        self.locations
    }

    fn parameter_count(&self) -> usize {
        self.repeated.len()
    }

    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)> {
        parameters.iter().copied().map(reach_of_variance).collect()
    }

    fn shared(&self, _: &[f64]) -> DMatrix<f64> {
        DMatrix::zeros(self.locations, self.locations)
    }

    fn specific(&self, parameters: &[f64]) -> DVector<f64> {
        let mut variances =
            DVector::from_element(self.locations, parameters.iter().sum::<f64>() / parameters.len() as f64);
        for (&location, &variance) in self.repeated.iter().zip(parameters) {
            variances[location] = variance;
        }
        variances
    }

    fn start(&self, _: &DMatrix<f64>, specific: &DVector<f64>) -> Vec<f64> {
        self.repeated.iter().map(|&location| specific[location]).collect()
    }
}
