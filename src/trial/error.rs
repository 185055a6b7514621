//! Why parts that came from outside do not make a trial.

use super::{Obstacle, PlotSize, TemplateError};
use crate::blocks::design::DesignError;
use crate::field::FieldError;
use crate::harvest::HarvestError;
use crate::limits::LimitError;
use crate::selection::RulesError;

/// What is wrong with a trial.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TrialError {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Design(#[from] DesignError),
    #[error(transparent)]
    Plan(#[from] Obstacle),
    #[error(transparent)]
    Harvest(#[from] HarvestError),
    #[error(transparent)]
    PlotNames(#[from] TemplateError),
    #[error(transparent)]
    Selection(#[from] RulesError),
    #[error("A yield is derived from a weight, an area and a moisture that are different traits, and are not derived.")]
    YieldSources,
    #[error("“{weight}” is in {unit}, so the yield must be derived from {unit} too.")]
    WeightUnit { weight: String, unit: &'static str },
    #[error("A plot’s area must be a number of square metres above 0.")]
    YieldArea,
    #[error("The standard moisture must be a percentage, from 0 to under 100.")]
    StandardMoisture,
    #[error("A trial needs at least one site.")]
    NoSites,
    #[error("Two sites are called “{0}”.")]
    SameSiteName(String),
    #[error("Site “{0}” has no identity of its own.")]
    SiteIdentity(String),
    #[error("A year has four digits, and {0} has not.")]
    Year(u32),
    #[error("The field of site “{site}” does not match its blocks.")]
    FieldMismatch { site: String },
    #[error("The field of site “{site}” is faulty. {cause}")]
    Field { site: String, cause: FieldError },
    #[error("The plots of site “{site}” do not each have an identity, a block and a place of their own.")]
    Plots { site: String },
    #[error("A plot’s length and width must be from {} to {} \
        metres.", PlotSize::METRES.start(), PlotSize::METRES.end())]
    PlotSize,
    #[error("Entry “{entry}” has more cells than the list has columns.")]
    TooManyCells { entry: String },
    #[error("The seed stock of entry “{entry}” is not a number.")]
    Stock { entry: String },
}

impl TrialError {
    /// The limit that the trial is past, if that is all that is wrong.
    pub fn limit(&self) -> Option<LimitError> {
        match self {
            Self::Limit(error)
            | Self::Design(DesignError::Limit(error))
            | Self::Plan(Obstacle::Limit(error))
            | Self::Harvest(HarvestError::Limit(error)) => Some(*error),
            _ => None,
        }
    }
}
