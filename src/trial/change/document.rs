//! The open trial with its undo history: the one gate that every change goes through.
//!
//! A change is first made into a [`Step`], which knows what it would lose. One that loses anything is taken only with
//! the user's consent, and hands back the trial that it replaced, to be kept.

use super::effects::{SiteOutcome, outcome};
use super::loss::Loss;
use super::{Applied, ChangeError, Intent};
use crate::blocks::design::History;
use crate::trial::{Effects, Site, SiteIndex, Trial};
use std::sync::Arc;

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
    effects: Effects,
}

impl Step {
    /// What the user must agree to first, if anything.
    pub fn needs_consent(&self) -> Option<&Loss> {
        let loss = &self.effects.loss;
        let is_asked = match self.intent {
            Intent::Edit | Intent::Repair => !loss.is_empty(),
            Intent::Replace => loss.is_exported || loss.touches_values(),
            Intent::Reviewed => loss.is_exported,
        };
        is_asked.then_some(loss)
    }

    /// What it does.
    pub fn effects(&self) -> &Effects {
        &self.effects
    }

    /// How many pins it takes away along with their plots. To unpin a plot, or to undo a pin, takes none so.
    pub fn lost_pins(&self) -> usize {
        let lost = |from: &Arc<Site>| {
            let to = self.to.site_with(from.id)?.design();
            let pins = from.design().pins();
            (pins > 0 && !from.design().has_same_plots(to)).then(|| pins.saturating_sub(to.pins()))
        };
        match self.direction {
            Direction::Onward => self.from.sites().iter().filter_map(lost).sum(),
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

/// A trial and its history.
#[derive(Clone, Debug)]
pub struct Document {
    history: History<Arc<Trial>>,
    /// Each site that has been exported since it was opened, as it last was.
    books: Vec<Arc<Site>>,
}

impl Document {
    /// A document with no history.
    pub fn new(trial: Trial) -> Self {
        Self {
            history: History::new(Arc::new(trial)),
            books: Vec::new(),
        }
    }

    /// The trial as it is now.
    pub fn trial(&self) -> &Arc<Trial> {
        self.history.current()
    }

    /// What undo would take back.
    pub fn undo_label(&self) -> Option<&str> {
        self.history.behind().map(|(label, _)| label)
    }

    /// What redo would do again.
    pub fn redo_label(&self) -> Option<&str> {
        self.history.ahead().map(|(label, _)| label)
    }

    /// The step that a change to its trial makes, unless that has changed nothing. `label` finishes "Undo …".
    pub fn step(&self, label: &str, applied: Applied) -> Option<Step> {
        let Applied {
            mut trial,
            effects,
            intent,
        } = applied;
        if trial == **self.trial() {
            return None;
        }
        trial.exported = false;
        self.hand_on_books(&mut trial);
        self.hand_on_export(&mut trial);
        Some(Step {
            label: label.to_owned(),
            from: self.trial().clone(),
            to: Arc::new(trial),
            direction: Direction::Onward,
            intent,
            effects,
        })
    }

    /// An export holds for as long as any site may still be in the ground: one that has not been randomised anew.
    fn hand_on_export(&self, next: &mut Trial) {
        let drawing = |site: &Arc<Site>| site.field().map(|field| (field.order, field.arranged));
        let stays =
            |site: &Arc<Site>| drawing(site).is_some() && drawing(site) == next.site_with(site.id).and_then(drawing);
        if self.trial().exported && self.trial().sites.iter().any(stays) {
            next.inherit_export(self.trial());
        }
    }

    /// No step can take a field book back, not even an undo. So each site is compared with the one that was exported.
    fn hand_on_books(&self, to: &mut Trial) {
        for book in &self.books {
            let is_changed = |&index: &SiteIndex| {
                self.trial()
                    .site_with(book.id)
                    .is_none_or(|now| !Arc::ptr_eq(now, &to[index]))
            };
            let Some(index) = to.index_of(book.id).filter(is_changed) else {
                continue;
            };
            let is_outdated = match outcome(book, &to[index]) {
                SiteOutcome::Kept(plots) => plots.renumbered > 0 || book.has_outdated_book,
                _ => true,
            };
            if (&to[index].stem, to[index].has_outdated_book) != (&book.stem, is_outdated) {
                let site = to.site_mut(index);
                (site.stem, site.has_outdated_book) = (book.stem.clone(), is_outdated);
            }
        }
    }

    /// The step back, if there is one.
    pub fn undo(&self) -> Option<Step> {
        self.history
            .behind()
            .map(|(label, trial)| self.travel(format!("undoing {label}"), trial, Direction::Undo))
    }

    /// The step that was last undone, if there is one.
    pub fn redo(&self) -> Option<Step> {
        self.history
            .ahead()
            .map(|(label, trial)| self.travel(label.to_owned(), trial, Direction::Redo))
    }

    fn travel(&self, label: String, to: &Arc<Trial>, direction: Direction) -> Step {
        let mut to = Trial::clone(to);
        self.hand_on_books(&mut to);
        self.hand_on_export(&mut to);
        let mut effects = Effects::between(self.trial(), &to, false);
        // To take back a swap is no more a loss than the swap was.
        effects.loss.layouts.clear();
        effects.loss.corrected = 0;
        Step {
            label,
            from: self.trial().clone(),
            to: Arc::new(to),
            direction,
            intent: Intent::Reviewed,
            effects,
        }
    }

    /// Takes `step`. If it loses anything, the trial that it replaces comes back, and must be kept.
    pub fn take(&mut self, step: &Step, has_consent: bool) -> Result<Option<Replaced>, ChangeError> {
        if !Arc::ptr_eq(&step.from, self.trial()) {
            return Err(ChangeError::Overtaken);
        } else if step.needs_consent().is_some() && !has_consent {
            return Err(ChangeError::NoConsent);
        }
        match step.direction {
            Direction::Onward => self.history.push(&step.label, step.to.clone(), step.weight()),
            Direction::Undo => self.history.undo(),
            Direction::Redo => self.history.redo(),
        }
        self.history.amend(step.to.clone());
        Ok((!step.effects.loss.is_empty()).then(|| Replaced {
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
                if trial[site].has_outdated_book && !trial[site].has_values() {
                    trial.site_mut(site).has_outdated_book = false;
                }
                self.books.retain(|book| book.id != trial[site].id);
                self.books
                    .extend(trial[site].ready_field().map(|_| trial[site].clone()));
            }
            if trial != **self.trial() {
                self.history.amend(Arc::new(trial));
            }
        }
    }
}

#[cfg(test)]
mod tests;
