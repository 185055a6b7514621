//! From the values that were recorded on the plots to a ranking of the entries. `docs/harvest.md` is the manual.
//!
//! A [`Harvest`] and a [`Request`] make a [`Fitting`], whose jobs fit each site's models and then the sites together.
//! The [`Analysis`] that it leaves has the rankings, the maps' values and the model for the next trial.

mod analysis;
mod coding;
mod condition;
mod data;
mod fitting;
mod genetic;
mod lines;
mod maps;
mod model;
mod next_trial;
mod notes;
mod ranking;
mod read_as;
mod reml;
mod sampling;
mod suspicion;
mod typed_terms;
mod variogram;

#[cfg(test)]
mod tests;

pub use analysis::{Analysis, Candidate, Genetics, SiteAnalysis};
pub use coding::{Coding, is_date, yes_or_no};
pub use condition::Condition;
pub use data::{Column, Harvest, HarvestError, HarvestedPlot, Measure, OUTLIER, Value, speaks_of_yield};
pub use fitting::{FitAnswer, FitJob, Fitting};
pub use maps::{MapLayer, Maps};
pub use model::{ModelTerm, RandomPart, Request, Source};
pub use next_trial::FittedField;
pub use ranking::{Ranked, Ranking};
pub use read_as::ReadAs;
pub use reml::{Between, Fit, Parameter, Regressor, Sample};
pub use suspicion::{Suspicion, is_about_the_value, slip_among};
