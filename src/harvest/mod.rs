//! From the values that were recorded on the plots to a ranking of the entries. `docs/harvest.md` is the manual.
//!
//! A [`Harvest`] and a [`Request`] make a [`Fitting`], whose jobs fit each site's models and then the sites together.
//! The [`Analysis`] that it leaves has the rankings, the maps' values and the model for the next trial.

mod analysis;
mod data;
mod fitting;
mod maps;
mod model;
mod next_trial;
mod ranking;
mod reml;
mod typed_terms;
mod variogram;

#[cfg(test)]
mod tests;

pub use analysis::{Analysis, Candidate, SiteAnalysis};
pub use data::{Column, Harvest, HarvestError, HarvestedPlot, Measure, OUTLIER, Value};
pub use fitting::{FitAnswer, FitJob, Fitting};
pub use maps::Maps;
pub use model::{ModelTerm, RandomPart, Request, Source};
pub use next_trial::FittedField;
pub use ranking::{Ranked, Ranking};
pub use reml::{Fit, Parameter, Regressor, Sample};
