//! A site's figures under a field model, as `evaluate --model` prints them.

use crate::field::{ArrangingGain, FIXED, FieldModel, FieldVariances, Layout, SpacingFigures, Term};
use crate::limits::LimitError;
use crate::trial::Site;
use serde_json::{Value, json};

/// Why a site cannot be put under a field model.
#[derive(Debug, thiserror::Error)]
pub enum Unfit {
    #[error(
        "A field model needs each plot’s row and column, and “{0}” has none. [--column row=COLUMN --column \
         column=COLUMN]"
    )]
    NoPositions(String),
    #[error("{0}: {1}")]
    TooLarge(String, LimitError),
}

/// The layout of a site that has positions, and is within the limits.
pub fn layout_of(site: &Site) -> Result<Layout, Unfit> {
    let layout = site.layout().ok_or_else(|| Unfit::NoPositions(site.name.clone()))?;
    layout
        .check_limits()
        .map_err(|error| Unfit::TooLarge(site.name.clone(), error))?;
    Ok(layout)
}

/// One site, evaluated.
pub struct SiteUnderModel {
    layout: Layout,
    model: FieldModel,
    pub variances: FieldVariances,
    pub spacing: SpacingFigures,
}

impl SiteUnderModel {
    pub fn of(site: &Site, model: &FieldModel) -> Result<Self, Unfit> {
        let layout = layout_of(site)?;
        let variances =
            FieldVariances::of(&layout, model).map_err(|error| Unfit::TooLarge(site.name.clone(), error))?;
        Ok(Self {
            spacing: SpacingFigures::of(&layout),
            layout,
            model: *model,
            variances,
        })
    }

    /// These keys are an interface: later releases keep them. What is undefined is null.
    pub fn figures(&self) -> Value {
        json!({
            "connected": self.variances.connected,
            "mean_variance": self.variances.mean,
            "mv": self.variances.worst,
            "reliability": self.variances.reliability(self.model[Term::Entries]),
            "twins_touching": self.spacing.touching,
            "twin_plots_on_border": self.spacing.twins_on_border,
        })
    }

    pub fn report(&self) -> String {
        let mut lines = vec![format!("\nUnder the field model {}", self.model.name())];
        let are_fixed = self.model[Term::Entries] == FIXED;
        let of_what = if are_fixed {
            "of a difference"
        } else {
            "of the error in a predicted difference"
        };
        let figures = [
            (self.variances.mean, format!("Average variance {of_what}")),
            (self.variances.worst, "Worst pair".to_owned()),
            (
                self.variances.reliability(self.model[Term::Entries]),
                "Expected reliability".to_owned(),
            ),
        ];
        lines.extend(
            figures
                .into_iter()
                .filter_map(|(value, meaning)| Some(format!("  {:>27.6}  {meaning}", value?))),
        );
        if !self.variances.connected {
            lines.push("Some entries cannot be compared under this model.".to_owned());
        }
        lines.extend(self.spacing.describe());
        if are_fixed && self.layout.takes_a_moment() {
            let gain = ArrangingGain::of(&self.layout, &self.model)
                .ok()
                .and_then(ArrangingGain::describe);
            lines.extend(gain.map(|gain| format!("Under this model, {gain}")));
        }
        lines.join("\n") + "\n"
    }
}
