//! From the values that were recorded on the plots to a ranking of the entries. `docs/harvest.md` is the manual.
//!
//! A [`Harvest`] and a [`Request`] make a [`Fitting`], whose jobs fit each site's models, then the sites together,
//! and last the `further_fit` with kinship or a structure between sites.
//! The [`Analysis`] that it leaves has the rankings, the maps' values and the model for the next trial.

mod analysis;
mod coding;
mod condition;
mod data;
mod fitting;
mod further_fit;
mod genetic;
mod labels;
mod lines;
mod maps;
mod model;
mod next_trial;
mod notes;
mod ranking;
mod read_as;
mod reml;
mod sampling;
mod seasons;
mod suspicion;
mod tables;
mod typed_terms;
mod variogram;

#[cfg(test)]
mod tests;

pub use analysis::{Analysis, Candidate, SiteAnalysis};
pub use coding::{Coding, is_date, is_missing, yes_or_no};
pub use condition::Condition;
pub use data::{
    Column, EntryLabels, Environment, Harvest, HarvestError, HarvestedPlot, Measure, OUTLIER, Value, speaks_of_yield,
    year_in,
};
pub use fitting::{FitAnswer, FitJob, Fitting};
pub use further_fit::Genetics;
pub use genetic::KinshipGain;
pub use maps::{MapLayer, Maps};
pub use model::{ModelTerm, OtherTrial, RandomPart, RankedLines, Request, Source};
pub use next_trial::FittedField;
pub use ranking::{Ranked, Ranking};
pub use read_as::ReadAs;
pub use reml::{Between, BetweenSites, Estimate, Fit, FitError, Parameter, Regressor, Sample};
pub use seasons::SeasonDoubt;
pub use suspicion::{Suspicion, is_about_the_value, slip_among};
