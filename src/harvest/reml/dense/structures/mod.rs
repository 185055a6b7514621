//! The covariance Σ of a line's effects at several sites: a part that the sites share, and a variance for each alone.

mod by_years;
mod compound;
mod factor_analytic;

pub use by_years::ByYears;
pub use compound::Compound;

use factor_analytic::FactorAnalytic;
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use std::fmt;

pub trait SiteStructure {
    fn sites(&self) -> usize;
    fn parameter_count(&self) -> usize;
    /// The range that one step may take each parameter to.
    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)>;
    /// The shared part. It must be at most quadratic in each parameter.
    fn shared(&self, parameters: &[f64]) -> DMatrix<f64>;
    /// Each site's own variance.
    fn specific(&self, parameters: &[f64]) -> DVector<f64>;
    /// Parameters that come near a simpler structure's `shared` and `specific` parts.
    fn start(&self, shared: &DMatrix<f64>, specific: &DVector<f64>) -> Vec<f64>;

    fn whole(&self, parameters: &[f64]) -> DMatrix<f64> {
        self.shared(parameters) + DMatrix::from_diagonal(&self.specific(parameters))
    }

    /// A central difference, which is exact for a quadratic.
    fn derivative(&self, parameters: &[f64], at: usize) -> DMatrix<f64> {
        let moved = |step: f64| {
            let mut parameters = parameters.to_vec();
            parameters[at] += step;
            self.whole(&parameters)
        };
        moved(0.5) - moved(-0.5)
    }
}

/// The structures, the simplest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Between {
    /// A main effect, and one variance of entries by sites
    Compound,
    /// A main effect, and a variance of entries by sites for each site
    Diagonal,
    /// Factor-analytic, with one factor
    Fa1,
    /// With two
    Fa2,
    /// With three
    Fa3,
}

impl Between {
    pub const ALL: [Self; 5] = [Self::Compound, Self::Diagonal, Self::Fa1, Self::Fa2, Self::Fa3];

    /// As a user reads it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Compound => "compound symmetry",
            Self::Diagonal => "a variance for each site",
            Self::Fa1 => "one factor (FA1)",
            Self::Fa2 => "two factors (FA2)",
            Self::Fa3 => "three factors (FA3)",
        }
    }

    pub fn factors(self) -> Option<usize> {
        match self {
            Self::Compound | Self::Diagonal => None,
            Self::Fa1 => Some(1),
            Self::Fa2 => Some(2),
            Self::Fa3 => Some(3),
        }
    }

    /// For so many `sites`, unless it has more parameters than they have variances and covariances.
    pub(super) fn structure(self, sites: usize) -> Option<Box<dyn SiteStructure>> {
        let structure: Box<dyn SiteStructure> = match self.factors() {
            Some(factors) if factors >= sites => return None,
            Some(factors) => Box::new(FactorAnalytic { sites, factors }),
            None => Box::new(Compound {
                sites,
                specifics: if self == Self::Compound { 1 } else { sites },
            }),
        };
        (2 * structure.parameter_count() <= sites * (sites + 1)).then_some(structure)
    }
}

impl fmt::Display for Between {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
