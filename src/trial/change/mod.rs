//! Every change that can be made to a trial, as one list, for the page and the command line alike.
//!
//! [`Trial::apply`] gives the new trial, with the [`Effects`] that are found by comparing the two. Questions and
//! notices are made from those, and not from what the change was meant to do.

mod arranging;
pub mod document;
mod editing;
pub mod effects;
pub mod loss;
mod placing;
pub mod replacing;

#[cfg(test)]
pub mod any;
#[cfg(test)]
mod tests;

use super::values::NotThisTrial;
use super::{Arrangement, BookError, Effects, Loading, Making, NameTemplate, Origin, PlotSize, Replacement};
use super::{SiteIndex, Trial, TrialError, YieldFormula};
use crate::blocks::design::{Design, DesignError, Edit, Kind};
use crate::field::{Ground, Numbering, Randomisation};
use crate::harvest::{Measure, Request};
use crate::kinship::KinshipSources;
use crate::selection::SelectionRules;
use std::sync::Arc;

/// A change to a trial. Where it has `only`, it is made at that site, or with none at every site.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    RenameTrial(String),
    RenameSite(SiteIndex, String),
    /// Says where a site is grown, or with nothing that its name does.
    Locate(SiteIndex, Option<String>),
    SetYear {
        only: Option<SiteIndex>,
        year: Option<u32>,
    },
    SetPlotSize(Option<PlotSize>),
    NamePlots(NameTemplate),
    /// Gives the walk of the harvest, or with none that of the plots' numbers.
    OrderHarvest(Option<Numbering>),
    Renumber {
        only: Option<SiteIndex>,
        numbering: Numbering,
    },

    /// Corrects an entry's name. It keeps its plots, values, number, stock and other columns.
    RenameEntry {
        old: String,
        new: String,
    },
    /// Makes an entry a test entry, a check or a filler.
    Mark {
        entry: String,
        kind: Kind,
    },
    Replace(Replacement),
    /// Writes an entry's cell in one of the list's own columns, such as its family.
    DescribeEntry {
        entry: String,
        column: usize,
        text: String,
    },

    /// Makes the sites that a set-up asks for, and keeps what it leaves alone.
    SetUp(Box<Making>),
    Design(SiteIndex, DesignChange),
    /// Lays a site out, and with `others` every site that has no field. Without `how` the plots keep their order.
    Map {
        site: SiteIndex,
        ground: Ground,
        others: bool,
        how: Option<Randomisation>,
    },
    Reshape(SiteIndex, Ground),
    Randomise {
        only: Option<SiteIndex>,
        shuffle: Shuffle,
    },
    /// Takes the user's word that the plots are in the order wanted.
    KeepOrder {
        only: Option<SiteIndex>,
    },
    /// Sows the design that [`Trial::arranging`] has found.
    Arrange(SiteIndex, Design, Arrangement),

    LoadValues(Box<Loading>),
    /// Excludes values for a reason, or with none brings them back. `plots` count as in [`Trial::harvest`].
    Exclude {
        trait_name: String,
        plots: Vec<usize>,
        reason: Option<String>,
    },
    /// Gives one of those plots the value that the user has typed.
    Correct {
        trait_name: String,
        plot: usize,
        typed: String,
    },
    /// Multiplies a trait's values at a site that has them in another unit.
    Rescale {
        trait_name: String,
        site: SiteIndex,
        factor: f64,
    },
    /// Gives the trait called `old` its name, unit and direction.
    DescribeTrait {
        old: String,
        name: String,
        measure: Measure,
    },
    /// Adds a trait to be recorded, by its name and any unit in brackets.
    PlanTrait(String),
    /// Takes one off those, by its name.
    UnplanTrait(String),
    /// Has the trait of this name worked out from others.
    DeriveYield(String, YieldFormula),
    Analyse(Request),
    /// Says what the lines' kinship is taken from.
    Relate(KinshipSources),
    /// Says how the lines are chosen for next season.
    Select(SelectionRules),
    RemoveValues,

    /// These in turn, as one step.
    Several(Vec<Change>),
}

/// A change to the block design of one site.
#[derive(Clone, Debug, PartialEq)]
pub enum DesignChange {
    Edit(Edit),
    /// Blocks that Twinplot has linked again, by moving as few plots as it could.
    Repair(Design),
    /// What a search or a construction has made of the site's entries.
    Found(Design, Origin),
    /// The pattern of a design that has entries of its own.
    Pattern(Design, Origin),
}

/// How plots are randomised anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shuffle {
    Plain(Randomisation),
    /// With this seed, as the start of an arranging: pinned plots stay where they lie.
    RoundPins(u32),
    /// The second way at a site that was arranged, and the first at any other.
    AsBefore(Randomisation),
}

/// Whether a loss is what the user asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Intent {
    /// The change is about something else, as removing a block is. The user must be asked.
    Edit,
    /// The same, and Twinplot chose the plots that move. So to move one in a field is a loss too.
    Repair,
    /// The change is to lay the field out anew, and asking for it was the consent. An export is still asked about, and
    /// so are values.
    Replace,
    /// The user has seen what it does to the values, as before a file is loaded, or can take it back at once.
    Reviewed,
}

/// Why a change cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ChangeError {
    #[error(transparent)]
    Trial(#[from] TrialError),
    #[error(transparent)]
    Design(#[from] DesignError),
    #[error(transparent)]
    PlotNames(#[from] BookError),
    #[error(transparent)]
    Values(#[from] NotThisTrial),
    /// It was made ready for a trial that is no longer the current one.
    #[error("The trial has changed meanwhile, so nothing was done.")]
    Overtaken,
    #[error("The change needs your consent, so it was not made.")]
    NoConsent,
    #[error("A name is needed.")]
    NoName,
    #[error("The trial already has one called “{0}”.")]
    NameInUse(String),
    #[error("“{0}” is a column of the field book. Give the trait another name.")]
    NameOfColumn(String),
    #[error("“{derived}” is derived from “{source_name}”. Remove that first.")]
    SourceOfYield { source_name: String, derived: String },
    #[error("The trial already has a trait “{0}”, which is not known to be in t/ha. Give one of them another name.")]
    NotInTonnes(String),
    #[error("A yield is derived from “{0}”, so its unit must be kg, g or lb.")]
    NoWeightUnit(String),
    #[error("“{trait_name}” takes {expected}, and not “{typed}”. Leave it blank if the value is lost.")]
    NotAValue {
        typed: String,
        trait_name: String,
        expected: &'static str,
    },
    #[error("The comma in “{0}” may mark thousands or decimals. Type the number without it, or with a decimal point.")]
    DoubtfulComma(String),
    #[error("No plot there holds “{0}”.")]
    NotSown(String),
    #[error("Give the name of what is sown instead.")]
    NothingInstead,
    #[error("That is the same entry.")]
    SameEntry,
    #[error("This design does not fit the entries or the pins.")]
    PatternDoesNotFit,
    #[error("The blocks do not fit that field.")]
    NoRoom,
}

/// A change, made.
#[derive(Clone, Debug)]
pub struct Applied {
    trial: Trial,
    effects: Effects,
    intent: Intent,
}

impl Applied {
    fn new(before: &Trial, mut trial: Trial, intent: Intent) -> Result<Self, ChangeError> {
        trial.check()?;
        let effects = Effects::between(before, &trial, intent == Intent::Repair);
        // A new site may get the name, and so the plots' names, of an exported one that has gone.
        let has_lost_a_site = before.next_site.index() > before.sites.len();
        let may_reuse_names = has_lost_a_site && before.sites.iter().any(|site| site.stem.is_some());
        for (site, done) in trial.sites.iter_mut().zip(&effects.sites) {
            if site.stem.is_some() && done.outcome == effects::SiteOutcome::LaidAnew
                || may_reuse_names && done.outcome == effects::SiteOutcome::Added
            {
                Arc::make_mut(site).has_outdated_book = true;
            }
        }
        Ok(Self { trial, effects, intent })
    }

    #[cfg(test)]
    pub fn trial(&self) -> &Trial {
        &self.trial
    }

    pub fn into_trial(self) -> Trial {
        self.trial
    }

    pub fn effects(&self) -> &Effects {
        &self.effects
    }
}

impl Change {
    fn intent(&self) -> Intent {
        match self {
            Self::Renumber { .. }
            | Self::Replace(_)
            | Self::SetUp(_)
            | Self::Reshape(..)
            | Self::Randomise { .. }
            | Self::Arrange(..) => Intent::Replace,
            Self::LoadValues(_) | Self::Correct { .. } | Self::Rescale { .. } => Intent::Reviewed,
            Self::Design(_, change) => change.intent(),
            Self::Several(changes) => changes.iter().map(Self::intent).min().unwrap_or(Intent::Edit),
            _ => Intent::Edit,
        }
    }

    /// The one site that it names, if it names one.
    fn site(&self) -> Option<SiteIndex> {
        match *self {
            Self::RenameSite(site, _)
            | Self::Locate(site, _)
            | Self::Design(site, _)
            | Self::Map { site, .. }
            | Self::Rescale { site, .. }
            | Self::Reshape(site, _)
            | Self::Arrange(site, ..) => Some(site),
            Self::SetYear { only, .. }
            | Self::Renumber { only, .. }
            | Self::Replace(Replacement { only, .. })
            | Self::Randomise { only, .. }
            | Self::KeepOrder { only } => only,
            _ => None,
        }
    }
}

impl DesignChange {
    fn intent(&self) -> Intent {
        match self {
            Self::Repair(_) => Intent::Repair,
            Self::Edit(_) | Self::Found(..) | Self::Pattern(..) => Intent::Edit,
        }
    }
}

impl Trial {
    /// The trial after `change`, with what that has done; or why it cannot be made.
    pub fn apply(&self, change: &Change) -> Result<Applied, ChangeError> {
        let mut trial = self.changed(change)?;
        trial.remember_names_in(self);
        Applied::new(self, trial, change.intent())
    }

    /// The same as [`Change::Design`]. The Design screen calls this, so that it loads none of the other changes' code.
    pub fn apply_to_design(&self, site: SiteIndex, change: &DesignChange) -> Result<Applied, ChangeError> {
        self.site(site).ok_or(ChangeError::Overtaken)?;
        Applied::new(self, self.with_design_change(site, change)?, change.intent())
    }

    fn changed(&self, change: &Change) -> Result<Self, ChangeError> {
        if change.site().is_some_and(|site| self.site(site).is_none()) {
            return Err(ChangeError::Overtaken);
        }
        let same = self.clone();
        Ok(match *change {
            Change::RenameTrial(ref name) => self.renamed(given(name)?),
            Change::RenameSite(site, ref name) => {
                let name = given(name)?;
                self.with_sites(Some(site), |_, site| name.clone_into(&mut site.name))
            }
            Change::Locate(site, ref location) => {
                self.with_sites(Some(site), |_, site| site.location.clone_from(location))
            }
            Change::SetYear { only, year } => self.with_sites(only, |_, site| site.year = year),
            Change::SetPlotSize(plot_size) => Self { plot_size, ..same },
            Change::NamePlots(ref template) => {
                let trial = Self {
                    plot_names: template.clone(),
                    ..same
                };
                trial.check_plot_names()?;
                trial
            }
            Change::OrderHarvest(harvest_order) => Self { harvest_order, ..same },
            Change::Renumber { only, numbering } => self.with_sites(only, |_, site| site.renumber(numbering)),

            Change::RenameEntry { ref old, ref new } => self.with_entry_renamed(old, given(new)?)?,
            Change::Mark { ref entry, kind } => self.with_kind(entry, kind),
            Change::Replace(ref replacement) => self.with_replacement(replacement)?,
            Change::DescribeEntry {
                ref entry,
                column,
                ref text,
            } => self.with_cell(entry, column, text)?,

            Change::SetUp(ref making) => making.made_from(self)?,
            Change::Design(site, ref change) => self.with_design_change(site, change)?,
            Change::Map {
                site,
                ground,
                others,
                how,
            } => self.placed(site, ground, others, how)?,
            Change::Reshape(site, ground) => self.reshaped(site, ground)?,
            Change::Randomise { only, shuffle } => self.randomised(only, shuffle),
            Change::KeepOrder { only } => self.with_sites(only, |_, site| site.keep_order()),
            Change::Arrange(site, ref design, arrangement) => self.with_arrangement(site, design, arrangement)?,

            Change::LoadValues(ref loading) => self.loaded(loading)?.trial,
            Change::Exclude {
                ref trait_name,
                ref plots,
                ref reason,
            } => self.with_exclusion(trait_name, plots, reason.as_deref())?,
            Change::Correct {
                ref trait_name,
                plot,
                ref typed,
            } => self.with_value(trait_name, plot, typed)?,
            Change::Rescale {
                ref trait_name,
                site,
                factor,
            } => self.rescaled(trait_name, site, factor)?,
            Change::DescribeTrait {
                ref old,
                ref name,
                ref measure,
            } => self.with_trait(old, given(name)?, measure)?,
            Change::PlanTrait(ref title) => self.with_planned_trait(given(title)?)?,
            Change::UnplanTrait(ref name) => self.without_planned_trait(name)?,
            Change::DeriveYield(ref name, ref formula) => self.with_derived_yield(given(name)?, formula)?,
            Change::Analyse(ref request) => Self {
                analysis: request.clone(),
                ..same
            },
            Change::Relate(ref sources) => Self {
                kinship: Arc::new(sources.clone().with_needed_names()),
                ..same
            },
            Change::Select(ref rules) => Self {
                selection: Arc::new(rules.clone()),
                ..same
            },
            Change::RemoveValues => self.without_values(),

            Change::Several(ref changes) => changes.iter().try_fold(same, |trial, change| trial.changed(change))?,
        })
    }
}

fn given(name: &str) -> Result<&str, ChangeError> {
    Some(name)
        .filter(|name| !name.trim().is_empty())
        .ok_or(ChangeError::NoName)
}
