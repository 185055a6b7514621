//! Revising a trial: its set-up is read from its sites, and only what the user then changes is made anew.
//!
//! | The user changes | What happens |
//! |---|---|
//! | A row of the list | Its plots are added or emptied in place: `amending` |
//! | A site's field or blocks | That site is laid out anew, with the entries that it has: `settling` |
//! | Who gets two plots, the replicates, or how checks are counted | Every site is, likewise |
//! | The seed, or the rules for arranging | Every site is randomised again, in its own blocks |
//! | Who goes where | The whole trial is drawn anew from the list |

mod amending;
pub mod pattern;
mod reading;
mod settling;

#[cfg(test)]
mod tests;

use crate::field::arrange::Rules;
use crate::trial::change::effects::{PlotChanges, SiteOutcome, outcome};
use crate::trial::{Draft, EntryList, Plan, ResolvedSite, Site, SiteId, SitePlan, TieRule, Trial};
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

/// A trial that is being revised, with its set-up as that was read. A draft's changes are its differences from this.
#[derive(Clone, Debug, PartialEq)]
pub struct StandingSites {
    pub trial: Trial,
    list: Arc<EntryList>,
    plan: Plan,
}

/// What a revision will do to a site.
#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    New,
    /// Every plot stays, but for these.
    Kept(PlotChanges),
    /// It keeps its blocks and its ground.
    Randomised,
    LaidAnew,
}

impl StandingSites {
    fn plan_of(&self, site: Option<SiteId>) -> Option<&SitePlan> {
        self.plan.sites.iter().find(|plan| site.is_some() && plan.site == site)
    }
}

impl Draft {
    /// Whether it is a revision in which nothing has been changed yet.
    pub fn is_unchanged(&self) -> bool {
        let is_as_read =
            |it: &Arc<StandingSites>| it.trial.name == self.name && it.plan == self.plan && it.list == self.list;
        self.standing.as_ref().is_some_and(is_as_read)
    }

    /// Whether it is a revision that starts from the entries that the trial's sites have.
    pub fn keeps_sites(&self) -> bool {
        self.standing_to_keep().is_some()
    }

    /// Whether a revision has added this row to the list.
    pub fn is_late(&self, row: usize) -> bool {
        self.standing
            .as_ref()
            .is_some_and(|standing| row >= standing.list.entries.len())
    }

    /// Adds or removes sites at the end. The trial's own come back before any new one does.
    pub fn set_site_count(&mut self, count: usize) {
        for site in self.standing.iter().flat_map(|standing| &standing.plan.sites) {
            let is_there = self
                .plan
                .sites
                .iter()
                .any(|other| other.site == site.site || other.name == site.name);
            if self.plan.sites.len() < count && !is_there {
                self.plan.sites.push(site.clone());
            }
        }
        self.plan.set_site_count(count);
    }

    /// What it will do to its `index`th site, which is `resolved` so, if it is a revision.
    pub fn fate(&self, index: usize, resolved: &ResolvedSite) -> Option<Fate> {
        self.standing.as_ref()?;
        Some(match (self.standing_site(index), &resolved.kept) {
            (None, _) => Fate::New,
            (Some(_), Some(_)) if self.is_randomised_again() => Fate::Randomised,
            (Some(before), Some(kept)) if let SiteOutcome::Kept(plots) = outcome(before, kept) => Fate::Kept(plots),
            (Some(_), _) => Fate::LaidAnew,
        })
    }

    /// The trial that it revises, unless it shares the entries out in another way, and so starts from the list.
    pub(super) fn standing_to_keep(&self) -> Option<&StandingSites> {
        let standing = self.standing.as_deref().filter(|_| !self.plan.is_afresh)?;
        let (now, before) = (&self.plan.sharing, &standing.plan.sharing);
        let is_same = match now.is_sparse() {
            false => now.coverage == before.coverage,
            true => {
                (now.coverage, now.family, self.plan.doubling)
                    == (before.coverage, before.family, standing.plan.doubling)
                    && self.standing_ties(&self.plan, standing) == self.standing_ties(&standing.plan, standing)
            }
        };
        is_same.then_some(standing)
    }

    /// The ties of a `plan` that bear on the entries and the sites that were there before the revision, and still are.
    fn standing_ties(
        &self,
        plan: &Plan,
        standing: &StandingSites,
    ) -> Vec<(usize, Discriminant<TieRule>, Option<SiteId>)> {
        let mut ties = Vec::new();
        for tie in plan
            .sharing
            .ties
            .iter()
            .filter(|tie| tie.row < standing.list.entries.len())
        {
            let site = tie
                .rule
                .site()
                .map(|site| plan.sites.get(site).and_then(|site| site.site));
            if site.is_none_or(|id| id.is_some() && self.plan.sites.iter().any(|site| site.site == id)) {
                ties.push((tie.row, discriminant(&tie.rule), site.flatten()));
            }
        }
        ties
    }

    /// Its `index`th site as the trial has it, unless that is new.
    pub(super) fn standing_site(&self, index: usize) -> Option<&Arc<Site>> {
        self.standing
            .as_ref()?
            .trial
            .site_with(self.plan.sites.get(index)?.site?)
    }

    /// Whether the sites that it keeps are to be randomised again.
    pub(super) fn is_randomised_again(&self) -> bool {
        let order = |plan: &Plan| (plan.randomisation, plan.arranging);
        self.standing
            .as_ref()
            .is_some_and(|standing| order(&standing.plan) != order(&self.plan))
    }

    /// The rules that its `index`th site is to be arranged by, if it is. A site keeps its own until the user gives others.
    pub(super) fn rules_at(&self, index: usize, resolved: &ResolvedSite) -> Option<Rules> {
        let has_same_rules = self
            .standing
            .as_ref()
            .is_some_and(|it| it.plan.arranging == self.plan.arranging);
        let field = self.standing_site(index).and_then(|site| site.ready_field());
        match field.filter(|_| has_same_rules) {
            _ if resolved.kept.is_some() && !self.is_randomised_again() => None,
            Some(field) => field.arranged.map(|arranged| arranged.rules),
            None => self.plan.arranging,
        }
    }
}
