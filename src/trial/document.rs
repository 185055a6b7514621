//! The open trial with its undo history: the one gate that every change goes through.
//!
//! A change is first made into a [`Step`], which knows what it would lose. One that loses anything is taken only with
//! the user's consent, and hands back the trial that it replaced, to be kept.

use super::loss::Loss;
use super::{Site, SiteIndex, Trial, TrialError};
use crate::blocks::design::History;
use std::sync::Arc;

/// Whether a loss is what the user asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// The command is about something else, as adding a block is. The user must be asked.
    Edit,
    /// The same, and Twinplot chose the plots that move. So to move one in a field is a loss too.
    Repair,
    /// The command is to lay the field out anew, and giving it was the consent. An export is still asked about, and
    /// so are values.
    Replace,
    /// The user has seen what it does to the values, as before a file is loaded, or can take it back at once.
    Reviewed,
}

#[derive(Clone, Copy, Debug)]
enum Direction {
    Onward,
    Undo,
    Redo,
}

/// A change that is ready to be taken.
#[derive(Clone, Debug)]
pub struct Step {
    /// Finishes "before …", as in "adding a block".
    label: String,
    from: Arc<Trial>,
    to: Arc<Trial>,
    direction: Direction,
    intent: Intent,
    loss: Loss,
}

impl Step {
    /// What the user must agree to first, if anything.
    pub fn needs_consent(&self) -> Option<&Loss> {
        let is_asked = match self.intent {
            Intent::Edit | Intent::Repair => !self.loss.is_empty(),
            Intent::Replace => self.loss.is_exported || self.loss.touches_values(),
            Intent::Reviewed => self.loss.is_exported,
        };
        is_asked.then_some(&self.loss)
    }

    /// How many pins it takes away along with their plots. To unpin a plot, or to undo a pin, takes none so.
    pub fn lost_pins(&self) -> usize {
        let lost = |(from, to): (&Arc<Site>, &Arc<Site>)| match from.design().pins() {
            0 => 0,
            _ if from.design().has_same_plots(to.design()) => 0,
            pins => pins.saturating_sub(to.design().pins()),
        };
        match self.direction {
            Direction::Onward => self.from.sites().iter().zip(self.to.sites()).map(lost).sum(),
            Direction::Undo | Direction::Redo => 0,
        }
    }

    /// What it adds to the history, in plots. New entries bring their names, which weigh about as much again.
    fn weight(&self) -> usize {
        let is_shared = |site: &&Arc<_>| self.from.sites().iter().any(|old| Arc::ptr_eq(old, site));
        let plots: usize = self
            .to
            .sites()
            .iter()
            .filter(|site| !is_shared(site))
            .map(|site| site.plots().len())
            .sum();
        let has_new_entries = !std::ptr::eq(self.from.entries(), self.to.entries());
        if has_new_entries {
            plots + plots.max(self.to.entries().names().len())
        } else {
            plots
        }
    }
}

/// The record of a consent: the trial as it was before a step that lost some of it.
#[derive(Clone, Debug)]
pub struct Replaced {
    /// The trial.
    pub trial: Arc<Trial>,
    /// Finishes "before …".
    pub before: String,
}

/// Why a step was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// It loses something, and the user has not agreed.
    #[error("The change needs your consent, so it was not made.")]
    NoConsent,
    /// It was made ready for a trial that is no longer the current one.
    #[error("The trial changed while the question was open, so nothing more was done.")]
    Overtaken,
}

/// A trial and its history.
#[derive(Clone, Debug)]
pub struct Document(History<Arc<Trial>>);

impl Document {
    /// A document with no history.
    pub fn new(trial: Trial) -> Self {
        Self(History::new(Arc::new(trial)))
    }

    /// The trial as it is now.
    pub fn trial(&self) -> &Arc<Trial> {
        self.0.current()
    }

    /// What undo would take back.
    pub fn undo_label(&self) -> Option<&str> {
        self.0.behind().map(|(label, _)| label)
    }

    /// What redo would do again.
    pub fn redo_label(&self) -> Option<&str> {
        self.0.ahead().map(|(label, _)| label)
    }

    /// The step to `trial`, unless it is the same; or what is wrong with it. `label` finishes "Undo …".
    pub fn change(&self, label: &str, mut trial: Trial, intent: Intent) -> Result<Option<Step>, TrialError> {
        if trial == **self.trial() {
            return Ok(None);
        }
        trial.check()?;
        trial.exported = false;
        self.hand_on_export(&mut trial);
        Ok(Some(self.step(
            label.to_owned(),
            Arc::new(trial),
            Direction::Onward,
            intent,
        )))
    }

    /// An export holds for as long as any site may still be in the ground: one that has not been randomised anew.
    fn hand_on_export(&self, next: &mut Trial) {
        let drawing = |site: &Arc<Site>| site.field().map(|field| (field.order, field.arranged));
        let stays = |(site, next): (&Arc<Site>, &Arc<Site>)| drawing(site).is_some() && drawing(site) == drawing(next);
        if self.trial().exported && self.trial().sites.iter().zip(&next.sites).any(stays) {
            next.inherit_export(self.trial());
        }
    }

    /// The step back, if there is one.
    pub fn undo(&self) -> Option<Step> {
        self.0
            .behind()
            .map(|(label, trial)| self.travel(format!("undoing {label}"), trial, Direction::Undo))
    }

    /// The step that was last undone, if there is one.
    pub fn redo(&self) -> Option<Step> {
        self.0
            .ahead()
            .map(|(label, trial)| self.travel(label.to_owned(), trial, Direction::Redo))
    }

    fn travel(&self, label: String, to: &Arc<Trial>, direction: Direction) -> Step {
        let mut to = Trial::clone(to);
        self.hand_on_export(&mut to);
        let mut step = self.step(label, Arc::new(to), direction, Intent::Reviewed);
        // To take back a swap is no more a loss than the swap was.
        step.loss.layouts.clear();
        step.loss.corrected = 0;
        step
    }

    fn step(&self, label: String, to: Arc<Trial>, direction: Direction, intent: Intent) -> Step {
        let mut loss = Loss::between(self.trial(), &to);
        if intent == Intent::Repair {
            loss.count_moved_plots(self.trial(), &to);
        }
        Step {
            label,
            loss,
            from: self.trial().clone(),
            to,
            direction,
            intent,
        }
    }

    /// Takes `step`. If it loses anything, the trial that it replaces comes back, and must be kept.
    pub fn take(&mut self, step: &Step, has_consent: bool) -> Result<Option<Replaced>, Refusal> {
        if !Arc::ptr_eq(&step.from, self.trial()) {
            return Err(Refusal::Overtaken);
        } else if step.needs_consent().is_some() && !has_consent {
            return Err(Refusal::NoConsent);
        }
        match step.direction {
            Direction::Onward => self.0.push(&step.label, step.to.clone(), step.weight()),
            Direction::Undo => self.0.undo(),
            Direction::Redo => self.0.redo(),
        }
        self.0.amend(step.to.clone());
        Ok((!step.loss.is_empty()).then(|| Replaced {
            trial: step.from.clone(),
            before: step.label.clone(),
        }))
    }

    /// Records that the field book of one site of `exported`, or of all, has left the app. That is no news if the
    /// layout has changed since.
    pub fn mark_exported(&mut self, exported: &Trial, only: Option<SiteIndex>) {
        if exported.same_layout(self.trial()) {
            let mut trial = Trial::clone(self.trial());
            trial.inherit_export(&exported.as_exported(only));
            for site in exported
                .site_indices()
                .filter(|&site| only.is_none_or(|only| only == site))
            {
                // With values, there may be more to come under the earlier numbers.
                if trial[site].is_renumbered && !trial[site].has_values() {
                    trial.site_mut(site).is_renumbered = false;
                }
            }
            self.0.amend(Arc::new(trial));
        }
    }
}

#[cfg(test)]
mod tests;
