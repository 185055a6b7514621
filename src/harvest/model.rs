//! What the user asks to have fitted.

use super::{Between, Harvest, Value};
use crate::field::Cell;
use crate::words::listed;
use std::fmt;

/// Where a term's values come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Row,
    Column,
    Block,
    Replicate,
    /// A column of the harvest, by its header.
    Named(String),
}

impl Source {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Row => "row",
            Self::Column => "column",
            Self::Block => "block",
            Self::Replicate => "replicate",
            Self::Named(name) => name,
        }
    }

    pub(super) fn value(&self, harvest: &Harvest, plot: usize) -> Value {
        let along = |part: fn(Cell) -> u32| harvest.plots[plot].cell.map(|cell| Value::Number(part(cell).into()));
        match self {
            Self::Row => along(|cell| cell.0),
            Self::Column => along(|cell| cell.1),
            Self::Block => Some(Value::Text(harvest.plots[plot].block.clone())),
            Self::Replicate => harvest.plots[plot]
                .replicate
                .map(|number| Value::Text(number.to_string())),
            Self::Named(name) => harvest.column(name).map(|column| column.values[plot].clone()),
        }
        .unwrap_or_default()
    }
}

/// A term of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModelTerm {
    /// An effect for each combination of values.
    Factor(Vec<Source>),
    /// A straight line. It is always fixed.
    Line(Source),
}

impl fmt::Display for ModelTerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Factor(sources) => f.write_str(&sources.iter().map(Source::name).collect::<Vec<_>>().join(":")),
            Self::Line(source) => f.write_str(source.name()),
        }
    }
}

impl ModelTerm {
    /// The factor of one source.
    pub fn of(source: Source) -> Self {
        Self::Factor(vec![source])
    }

    pub(super) fn sources(&self) -> &[Source] {
        match self {
            Self::Factor(sources) => sources,
            Self::Line(source) => std::slice::from_ref(source),
        }
    }
}

/// The random part of a model, beside its entries.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RandomPart {
    /// Each is the sources of one factor.
    pub factors: Vec<Vec<Source>>,
    /// Whether there is a separable autoregression over rows and columns.
    pub has_trend: bool,
    /// Whether each plot has its own noise beside that. Without a trend it always has.
    pub has_nugget: bool,
}

impl RandomPart {
    /// Its name in the files that programs read: "block + trend + noise".
    pub fn key(&self) -> String {
        self.named("trend", "noise")
    }

    fn named(&self, trend: &str, residual: &str) -> String {
        let mut parts: Vec<String> = self
            .factors
            .iter()
            .map(|sources| ModelTerm::Factor(sources.clone()).to_string())
            .collect();
        parts.extend(self.has_trend.then(|| trend.to_owned()));
        parts.extend((self.has_nugget || !self.has_trend).then(|| residual.to_owned()));
        parts.join(" + ")
    }
}

impl fmt::Display for RandomPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.named("AR1 × AR1", if self.has_trend { "nugget" } else { "residual" }))
    }
}

/// A stored trial that is analysed together with the open one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OtherTrial {
    /// What this browser keeps it under. In another, it is found by its name.
    pub key: String,
    pub name: String,
}

/// Which lines are ranked. All of them inform the fit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum RankedLines {
    #[default]
    All,
    /// Not those that have only kinship.
    Sown,
    /// Those that were sown in one of [`Harvest::seasons`].
    OfSeason(String),
}

impl fmt::Display for RankedLines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => f.write_str("All lines"),
            Self::Sown => f.write_str("Lines with plots"),
            Self::OfSeason(season) => write!(f, "Lines of {season}"),
        }
    }
}

/// What to fit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// The header of the trait.
    pub trait_name: String,
    pub entries_are_fixed: bool,
    /// Whether the checks are fixed, though the other entries are random.
    pub checks_are_fixed: bool,
    /// The fixed terms beside the mean and the entries.
    pub fixed: Vec<ModelTerm>,
    /// If this is not given, some models are tried, and each site keeps the one with the lowest AIC.
    pub errors: Option<RandomPart>,
    /// If this is not given, AIC chooses the structure between sites.
    pub between: Option<Between>,
    pub others: Vec<OtherTrial>,
    pub ranked: RankedLines,
}

impl Request {
    /// The usual analysis of a trait.
    pub fn of(trait_name: &str) -> Self {
        Self {
            trait_name: trait_name.to_owned(),
            ..Self::default()
        }
    }

    /// Itself, if it is for one of these `traits`. Otherwise its terms may be gone too, so the usual model of the first.
    pub fn or_usual(&self, traits: &[impl AsRef<str>]) -> Self {
        match traits.iter().any(|name| name.as_ref() == self.trait_name) {
            true => self.clone(),
            false => Self {
                others: self.others.clone(),
                ranked: self.ranked.clone(),
                ..Self::of(traits.first().map_or("", AsRef::as_ref))
            },
        }
    }

    /// The same model for another trait, which then cannot be a term as well.
    pub fn for_trait(&self, name: String) -> Self {
        let own = Source::Named(name.clone());
        let mut request = Self {
            trait_name: name,
            ..self.clone()
        };
        request
            .fixed
            .retain(|term| *term != ModelTerm::Line(own.clone()) && *term != ModelTerm::of(own.clone()));
        if let Some(errors) = &mut request.errors {
            errors.factors.retain(|sources| !sources.contains(&own));
        }
        request
    }

    /// Follows a column that was called `old`, and is now called `new`.
    pub fn rename_column(&mut self, old: &str, new: &str) {
        let fixed = self.fixed.iter_mut().flat_map(|term| match term {
            ModelTerm::Factor(sources) => &mut sources[..],
            ModelTerm::Line(source) => std::slice::from_mut(source),
        });
        let random = self
            .errors
            .iter_mut()
            .flat_map(|errors| errors.factors.iter_mut().flatten());
        let named = fixed.chain(random).filter_map(|source| match source {
            Source::Named(name) => Some(name),
            Source::Row | Source::Column | Source::Block | Source::Replicate => None,
        });
        for name in named.chain([&mut self.trait_name]).filter(|name| *name == old) {
            new.clone_into(name);
        }
    }

    /// A request that asks less of the data, with the words for a button, if there is one.
    pub fn simpler(&self) -> Option<(&'static str, Self)> {
        let same = self.clone();
        if self.errors.is_some() {
            Some(("Let Twinplot choose the model", Self { errors: None, ..same }))
        } else if !self.fixed.is_empty() {
            Some((
                "Leave out the fixed terms",
                Self {
                    fixed: Vec::new(),
                    ..same
                },
            ))
        } else {
            self.entries_are_fixed.then_some((
                "Take the entries as random",
                Self {
                    entries_are_fixed: false,
                    ..same
                },
            ))
        }
    }

    /// The entries and the fixed terms, as a sentence.
    pub fn describe(&self) -> String {
        let entries = if self.entries_are_fixed {
            "Entries are fixed"
        } else if self.checks_are_fixed {
            "Checks are fixed, and the other entries random"
        } else {
            "Entries are random"
        };
        let term = |term: &ModelTerm| {
            format!(
                "{term} as a {}",
                if matches!(term, ModelTerm::Line(_)) {
                    "covariate"
                } else {
                    "factor"
                }
            )
        };
        match &self.fixed.iter().map(term).collect::<Vec<_>>()[..] {
            [] => format!("{entries}."),
            terms => format!("{entries}. Fixed terms: {}.", listed(terms, 12)),
        }
    }

    /// Its own terms, fixed and random.
    pub(super) fn terms(&self) -> impl Iterator<Item = ModelTerm> {
        let random = self.errors.iter().flat_map(|errors| &errors.factors);
        self.fixed.iter().cloned().chain(random.cloned().map(ModelTerm::Factor))
    }
}
