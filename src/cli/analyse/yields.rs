//! The flags that derive a yield in t/ha from each plot's weight.

use super::chosen_trait;
use crate::trial::{Change, PlotArea, Trial, WeightUnit, YieldFormula};
use crate::words::typed_decimal;
use clap::Args;
use std::error::Error;

#[derive(Args)]
pub struct YieldFlags {
    /// Derive the trait "yield", in t/ha, from this column of plot weights.
    #[arg(long, value_name = "COLUMN", requires = "plot_area")]
    yield_from: Option<String>,
    /// That of the weights [default: as their header says, or else kg].
    #[arg(long, value_enum, ignore_case = true, requires = "yield_from")]
    weight_unit: Option<WeightUnit>,
    /// The harvested area in square metres, or the column that has each plot's.
    #[arg(long, value_name = "M2|COLUMN", requires = "yield_from")]
    plot_area: Option<String>,
    /// The column of moistures, in percent.
    #[arg(long, value_name = "COLUMN", requires = "yield_from")]
    moisture: Option<String>,
    /// The moisture that yields are given at.
    #[arg(long, value_name = "PERCENT", requires = "moisture", default_value_t = YieldFormula::USUAL_MOISTURE)]
    standard_moisture: f64,
}

impl YieldFlags {
    const TRAIT: &str = "yield";

    /// The header of the weights, if there are any.
    pub fn weight(&self) -> Option<&str> {
        self.yield_from.as_deref()
    }

    /// The name of the trait that they derive, if they do.
    pub fn trait_name(&self) -> Option<&'static str> {
        self.weight().map(|_| Self::TRAIT)
    }

    pub fn applied(&self, trial: Trial) -> Result<Trial, Box<dyn Error>> {
        let Some((weight, area)) = self.weight().zip(self.plot_area.as_deref()) else {
            return Ok(trial);
        };
        let harvest = trial.harvest().unwrap_or_default();
        let header = |name: &str| chosen_trait(&harvest, Some(name)).map(|column| column.name.clone());
        let weight = chosen_trait(&harvest, Some(weight))?;
        let formula = YieldFormula {
            weight: weight.name.clone(),
            unit: self
                .weight_unit
                .or(WeightUnit::of_trait(&weight.name, &weight.measure))
                .unwrap_or_default(),
            area: match typed_decimal(area) {
                Some(area) => PlotArea::Same(area),
                None => PlotArea::Recorded(header(area)?),
            },
            moisture: self.moisture.as_deref().map(header).transpose()?,
            standard_moisture: self.standard_moisture,
        };
        eprintln!("twinplot: “{}” is derived from {}.", Self::TRAIT, formula.describe());
        Ok(trial
            .apply(&Change::DeriveYield(Self::TRAIT.to_owned(), formula))?
            .into_trial())
    }
}
