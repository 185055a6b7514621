//! The field model: the terms whose sum is the covariance of two plots. `docs/field-model.md` defines them.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The variance of a term that is fixed.
pub const FIXED: f64 = f64::INFINITY;
/// The largest finite variance, and the least for the terms that tell neighbours apart. Past these, figures lose
/// digits.
const LARGEST_VARIANCE: f64 = 1e4;
const LEAST_NOISE: f64 = 1e-4;
/// The strongest correlation between neighbours.
const STRONGEST: f64 = 0.99;

/// One number of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// The variance of the smooth trend.
    Spatial,
    /// Its correlation between neighbours in adjacent rows.
    RhoRow,
    /// The same, in adjacent columns.
    RhoColumn,
    /// A plot's own variance.
    Nugget,
    Rows,
    Columns,
    Blocks,
    /// The rows within a block.
    BlockRows,
    /// The columns within a block.
    BlockColumns,
    /// The entries' own variance.
    Entries,
}

impl Term {
    /// Every term, in the order in which a model is written.
    pub const ALL: [Self; 10] = [
        Self::Spatial,
        Self::RhoRow,
        Self::RhoColumn,
        Self::Nugget,
        Self::Rows,
        Self::Columns,
        Self::Blocks,
        Self::BlockRows,
        Self::BlockColumns,
        Self::Entries,
    ];

    /// Those that give one effect to each group of plots.
    pub const FACTORS: [Self; 5] = [
        Self::Rows,
        Self::Columns,
        Self::Blocks,
        Self::BlockRows,
        Self::BlockColumns,
    ];

    /// Its key in a written model. These are an interface.
    pub fn key(self) -> &'static str {
        self.words().0
    }

    /// What it is, beside an input.
    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Spatial => ("spatial", "Spatial trend (AR1 × AR1)"),
            Self::RhoRow => ("rho_row", "Correlation from row to row"),
            Self::RhoColumn => ("rho_column", "Correlation from column to column"),
            Self::Nugget => ("nugget", "Residual (nugget)"),
            Self::Rows => ("rows", "Row effects"),
            Self::Columns => ("columns", "Column effects"),
            Self::Blocks => ("blocks", "Block effects"),
            Self::BlockRows => ("block_rows", "Rows within blocks"),
            Self::BlockColumns => ("block_columns", "Columns within blocks"),
            Self::Entries => ("entries", "Entries"),
        }
    }

    fn allows(self, value: f64) -> bool {
        match self {
            Self::RhoRow | Self::RhoColumn => value.abs() <= STRONGEST,
            Self::Spatial | Self::Nugget => (0.0..=LARGEST_VARIANCE).contains(&value),
            Self::Entries => value == FIXED || (LEAST_NOISE..=LARGEST_VARIANCE).contains(&value),
            _ => value == FIXED || (0.0..=LARGEST_VARIANCE).contains(&value),
        }
    }

    fn range(self) -> String {
        match self {
            Self::RhoRow | Self::RhoColumn => format!("a correlation from -{STRONGEST} to {STRONGEST}"),
            Self::Spatial | Self::Nugget => format!("a variance from 0 to {LARGEST_VARIANCE}"),
            Self::Entries => format!("a variance from {LEAST_NOISE} to {LARGEST_VARIANCE}, or inf for fixed"),
            _ => format!("a variance from 0 to {LARGEST_VARIANCE}, or inf for fixed"),
        }
    }
}

/// Why text or numbers are not a model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ModelError {
    #[error("There is no model called “{0}”. There are {names}.", names = Preset::ALL.map(Preset::key).join(", "))]
    UnknownPreset(String),
    #[error("The model “{0}” must come before any term, and only one can be named.")]
    LatePreset(String),
    #[error("A model has no term “{0}”. It has {keys}.", keys = Term::ALL.map(Term::key).join(", "))]
    UnknownTerm(String),
    #[error("{} is given twice.", .0.key())]
    Repeated(Term),
    #[error("{} must be {}, not “{found}”.", .term.key(), .term.range())]
    Value { term: Term, found: String },
    #[error("spatial and nugget must add up to at least {LEAST_NOISE}, or neighbouring plots could not differ.")]
    NoNoise,
}

/// A kind of field that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    Default,
    /// What DiGGer 1.0.5 prints as its default.
    Digger,
    /// That of C. Brien's 2023 design workshop, after Smith et al. (2006).
    Brien,
    /// Ours, to show what arranging gains where there is little to gain.
    Weak,
}

impl Preset {
    pub const ALL: [Self; 4] = [Self::Default, Self::Digger, Self::Brien, Self::Weak];

    /// Its name in a written model. These are an interface.
    pub fn key(self) -> &'static str {
        self.words().0
    }

    /// What a breeder would call such a field.
    pub fn title(self) -> &'static str {
        self.words().1
    }

    /// What it is like.
    pub fn description(self) -> &'static str {
        self.words().2
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Default => (
                "default",
                "A usual field",
                "Patchy soil, and some stripes from machinery",
            ),
            Self::Digger => ("digger", "Strong stripes", "Rows and columns differ clearly"),
            Self::Brien => ("brien", "Blocks managed apart", "Each sown or harvested on its own day"),
            Self::Weak => (
                "weak",
                "Nearly uniform",
                "Neighbours are hardly more alike than other plots",
            ),
        }
    }

    /// Its numbers.
    pub fn model(self) -> FieldModel {
        FieldModel(match self {
            Self::Default => [1.0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.0, 0.0, 0.0, FIXED],
            Self::Digger => [1.0, 0.5, 0.5, 0.1, 1.0, 1.0, 0.0, 0.0, 0.0, FIXED],
            Self::Brien => [1.0, 0.6, 0.4, 0.5, 0.5, 0.1, FIXED, 0.0, 0.05, FIXED],
            Self::Weak => [1.0, 0.2, 0.2, 0.5, 0.05, 0.05, 0.0, 0.0, 0.0, FIXED],
        })
    }
}

/// A value for each [`Term`], which together give a positive definite covariance. It travels as its text.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct FieldModel([f64; Term::ALL.len()]);

// No value is NaN.
impl Eq for FieldModel {}

impl Default for FieldModel {
    fn default() -> Self {
        Preset::Default.model()
    }
}

impl std::ops::Index<Term> for FieldModel {
    type Output = f64;

    fn index(&self, term: Term) -> &f64 {
        &self.0[term as usize]
    }
}

impl FieldModel {
    /// With `term` as typed: a number, or `inf`.
    pub fn with_typed(mut self, term: Term, typed: &str) -> Result<Self, ModelError> {
        self.set(term, typed)?;
        self.checked()
    }

    fn set(&mut self, term: Term, typed: &str) -> Result<(), ModelError> {
        let value = typed
            .trim()
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|&value| term.allows(value));
        self.0[term as usize] = value.ok_or_else(|| ModelError::Value {
            term,
            found: typed.trim().to_owned(),
        })?;
        Ok(())
    }

    fn checked(self) -> Result<Self, ModelError> {
        if self[Term::Spatial] + self[Term::Nugget] < LEAST_NOISE {
            Err(ModelError::NoNoise)
        } else {
            Ok(self)
        }
    }

    /// The same field, with entries that are [`FIXED`] or have this variance.
    pub fn with_entries(mut self, variance: f64) -> Self {
        assert!(Term::Entries.allows(variance));
        self.0[Term::Entries as usize] = variance;
        self
    }

    /// The same, with each fixed factor made random with this variance.
    pub(super) fn with_fixed_factors_as(mut self, variance: f64) -> Self {
        for term in Term::FACTORS {
            if self[term] == FIXED {
                self.0[term as usize] = variance;
            }
        }
        self
    }

    /// The variance of one plot, without the fixed terms and the entries.
    pub fn plot_variance(&self) -> f64 {
        let factors: f64 = Term::FACTORS
            .iter()
            .map(|&term| self[term])
            .filter(|&value| value != FIXED)
            .sum();
        self[Term::Spatial] + self[Term::Nugget] + factors
    }

    /// The preset with these numbers, if there is one.
    pub fn preset(&self) -> Option<Preset> {
        Preset::ALL.into_iter().find(|preset| preset.model() == *self)
    }

    /// Its preset's name, or else `default` and the terms that differ: the shortest text that gives it.
    pub fn name(&self) -> String {
        let usual = Self::default();
        let own = Term::ALL.into_iter().filter(|&term| self[term] != usual[term]);
        match self.preset() {
            Some(preset) => preset.key().to_owned(),
            None => own
                .map(|term| format!("{}={}", term.key(), self[term]))
                .collect::<Vec<_>>()
                .join(","),
        }
    }
}

/// Every term, so that the text means the same whatever becomes of the presets.
impl fmt::Display for FieldModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Term::ALL.map(|term| format!("{}={}", term.key(), self[term])).join(","))
    }
}

/// A preset, or terms as `rho_row=0.6,blocks=inf`, or a preset and then terms. Terms left out are `default`'s.
impl FromStr for FieldModel {
    type Err = ModelError;

    fn from_str(text: &str) -> Result<Self, ModelError> {
        let mut model = Self::default();
        let mut given = Vec::new();
        for (index, part) in text.split(',').map(str::trim).enumerate() {
            if let Some((key, value)) = part.split_once('=') {
                let key = key.trim();
                let term = Term::ALL.into_iter().find(|term| term.key().eq_ignore_ascii_case(key));
                let term = term.ok_or_else(|| ModelError::UnknownTerm(key.to_owned()))?;
                if given.contains(&term) {
                    return Err(ModelError::Repeated(term));
                }
                given.push(term);
                model.set(term, value)?;
                continue;
            }
            match Preset::ALL
                .into_iter()
                .find(|preset| preset.key().eq_ignore_ascii_case(part))
            {
                Some(preset) if index == 0 => model = preset.model(),
                Some(_) => return Err(ModelError::LatePreset(part.to_owned())),
                None => return Err(ModelError::UnknownPreset(part.to_owned())),
            }
        }
        model.checked()
    }
}

impl TryFrom<String> for FieldModel {
    type Error = ModelError;

    fn try_from(text: String) -> Result<Self, ModelError> {
        text.parse()
    }
}

impl From<FieldModel> for String {
    fn from(model: FieldModel) -> Self {
        model.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_model_is_a_preset_and_then_terms() {
        let model: FieldModel = "Digger, rho_row=-0.6,BLOCKS=Inf".parse().unwrap();
        assert_eq!(
            [model[Term::RhoRow], model[Term::Blocks], model[Term::Nugget]],
            [-0.6, FIXED, 0.1]
        );
        assert_eq!(model.name(), "rho_row=-0.6,nugget=0.1,rows=1,columns=1,blocks=inf");
        assert_eq!(model.name().parse(), Ok(model));
        assert_eq!(model.to_string().parse(), Ok(model));
        assert_eq!("nugget=0.5".parse::<FieldModel>().unwrap().name(), "default");
        assert_eq!(model.with_typed(Term::Rows, " 0,25").unwrap()[Term::Rows], 0.25);
    }

    #[test]
    fn what_is_no_model_is_refused_with_its_cause() {
        for (text, why) in [
            (
                "odw",
                "There is no model called “odw”. There are default, digger, brien, weak.",
            ),
            (
                "rows=1,digger",
                "The model “digger” must come before any term, and only one can be named.",
            ),
            ("rows=1,rows=2", "rows is given twice."),
            (
                "rho_row=1",
                "rho_row must be a correlation from -0.99 to 0.99, not “1”.",
            ),
            (
                "rows=nan",
                "rows must be a variance from 0 to 10000, or inf for fixed, not “nan”.",
            ),
            ("nugget=inf", "nugget must be a variance from 0 to 10000, not “inf”."),
            (
                "entries=0",
                "entries must be a variance from 0.0001 to 10000, or inf for fixed, not “0”.",
            ),
        ] {
            assert_eq!(text.parse::<FieldModel>().unwrap_err().to_string(), why);
        }
        assert_eq!("spatial=0,nugget=0".parse::<FieldModel>(), Err(ModelError::NoNoise));
        assert_eq!(
            "row=1".parse::<FieldModel>(),
            Err(ModelError::UnknownTerm("row".to_owned()))
        );
    }
}
