//! The laws that hold after any sequence of changes. Each is checked on the ground, by positions and names, and so
//! apart from the identities that the model keeps.

use super::any::AnyChange;
use super::effects::{PlotChanges, SiteOutcome};
use crate::blocks::design::Kind;
use crate::field::{Cell, CellUse};
use crate::formats::saved;
use crate::trial::examples::{any_trial, built, filling_three_fields, mapped_sketch, on_an_l_shaped_field};
use crate::trial::*;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::mem::discriminant;

/// How many variants [`Change`] has.
const KINDS: usize = 32;

fn any_start(seed: u32) -> Trial {
    match seed % 6 {
        0 => mapped_sketch(seed),
        1 => built(&on_an_l_shaped_field(seed, 2, Spare::Fillers)),
        2 => built(&on_an_l_shaped_field(seed, 3, Spare::End)),
        3 => built(&filling_three_fields(seed)),
        _ => any_trial(seed).1,
    }
}

/// Each sown position of a site, with its number and its entry's name.
fn ground(site: &Site) -> BTreeMap<Cell, (u32, String)> {
    let name = |entry: usize| site.design().entries()[entry].name.clone();
    site.placed_plots()
        .map(|plot| (plot.cell, (plot.number, name(plot.entry))))
        .collect()
}

/// Where each value lies, and whose it is. No two values are equal.
fn values(trial: &Trial) -> BTreeMap<u64, ((SiteId, Option<Cell>), String)> {
    let mut harvest = trial.harvest().unwrap_or_default();
    let is_derived = |name: &String| {
        trial
            .traits()
            .iter()
            .any(|known| known.name == *name && known.formula.is_some())
    };
    harvest.columns.retain(|column| !is_derived(&column.name));
    let mut found = BTreeMap::new();
    for (value, plot) in harvest
        .columns
        .iter()
        .flat_map(|column| column.values.iter().zip(&harvest.plots))
    {
        let place = (trial.sites()[plot.site].id, plot.cell);
        found.extend(
            value
                .number()
                .map(|number| (number.to_bits(), (place, plot.entry.clone()))),
        );
    }
    found
}

/// One step, as it is seen from outside.
struct Seen<'a> {
    before: &'a Trial,
    after: &'a Trial,
    change: &'a Change,
    step: &'a Step,
}

impl Seen<'_> {
    /// What an entry that had this name is called now.
    fn now_called<'a>(&'a self, name: &'a str) -> &'a str {
        match self.change {
            Change::RenameEntry { old, new } if old == name => new,
            _ => name,
        }
    }

    fn no_value_has_moved_and_none_has_gone_unasked(&self) {
        let (was, is) = (values(self.before), values(self.after));
        let stayed = || was.iter().filter_map(|(value, was)| Some((was, is.get(value)?)));
        assert!(stayed().all(|(was, is)| was.0 == is.0), "a value has moved");
        let corrected: HashSet<_> = stayed()
            .filter(|(was, is)| self.now_called(&was.1) != is.1)
            .map(|it| it.0.0)
            .collect();
        let loss = &self.step.effects().loss;
        let lost = was.len() - stayed().count();
        assert_eq!(
            (loss.values.iter().map(|site| site.1).sum(), loss.corrected),
            (lost, corrected.len())
        );
        let was_reviewed = matches!(
            self.change,
            Change::LoadValues(_) | Change::Correct { .. } | Change::Rescale { .. }
        );
        assert!(was_reviewed || self.step.needs_consent().is_some() || (lost == 0 && corrected.is_empty()));
    }

    fn no_plot_has_changed_unless_the_effects_say_so(&self) {
        let said = &self.step.effects().sites;
        let ids = |trial: &Trial| Vec::from_iter(trial.sites().iter().map(|site| site.id));
        let all = BTreeSet::from_iter([ids(self.before), ids(self.after)].concat());
        assert_eq!(BTreeSet::from_iter(said.iter().map(|site| site.id)), all);
        for site in said {
            let [before, after] = [self.before, self.after].map(|trial| trial.site_with(site.id));
            match (&site.outcome, before, after) {
                (SiteOutcome::Kept(plots), Some(before), Some(after)) => self.compare(before, after, plots),
                (SiteOutcome::LaidAnew, Some(_), Some(_)) => assert!(self.may_lay_out(), "a site was laid out anew"),
                (SiteOutcome::Unmapped, Some(before), Some(after)) => {
                    assert!(
                        after.field().is_none() && (before.field().is_none() || self.step.needs_consent().is_some())
                    );
                }
                (SiteOutcome::Added, None, Some(_)) | (SiteOutcome::Removed, Some(_), None) => {}
                other => panic!("the effects are untrue: {other:?}"),
            }
        }
    }

    fn may_lay_out(&self) -> bool {
        match self.change {
            Change::Design(_, change) => matches!(change, DesignChange::Found(..) | DesignChange::Pattern(..)),
            Change::SetUp(_) | Change::Map { .. } | Change::Reshape(..) | Change::Arrange(..) => true,
            Change::Randomise { .. } | Change::KeepOrder { .. } => true,
            _ => false,
        }
    }

    fn compare(&self, before: &Site, after: &Site, said: &PlotChanges) {
        let (was, is) = (ground(before), ground(after));
        let is_other =
            |(cell, now): &(&Cell, &(u32, String))| was.get(cell).is_none_or(|was| self.now_called(&was.1) != now.1);
        let other = is
            .iter()
            .filter(is_other)
            .map(|(&cell, now)| (cell, now.0, now.1.as_str()));
        let named = said
            .added
            .iter()
            .chain(&said.resown)
            .map(|plot| (plot.cell, plot.number, plot.entry.as_str()));
        assert_eq!(BTreeSet::from_iter(other), BTreeSet::from_iter(named));
        let emptied = was.keys().filter(|cell| !is.contains_key(cell)).count();
        let renumbered = was
            .iter()
            .filter(|(cell, was)| is.get(cell).is_some_and(|now| now.0 != was.0))
            .count();
        assert_eq!((emptied, renumbered), (said.emptied, said.renumbered));
    }

    fn no_entry_has_gone_or_has_another_number_unsaid(&self) {
        if self.before.is_sketch() || self.before.sites().iter().all(|site| site.field().is_none()) {
            return;
        }
        let [was, is] = [self.before, self.after].map(Trial::entry_numbers);
        let sown: HashSet<&str> = self.after.plots_of_varieties().into_iter().map(|it| it.0).collect();
        for entry in self.before.marked().iter().filter(|entry| entry.kind != Kind::Filler) {
            match self.now_called(&entry.name) {
                name if sown.contains(name) => assert_eq!(was[entry.name.as_str()], is[name], "{name}"),
                _ => assert!(self.step.effects().loss.entries.contains(&entry.name), "{}", entry.name),
            }
        }
        let numbers: Vec<u64> = sown.iter().filter_map(|name| is.get(name).copied()).collect();
        assert_eq!(
            HashSet::<&u64>::from_iter(&numbers).len(),
            numbers.len(),
            "two entries have one number"
        );
    }

    fn no_stock_is_exceeded_without_a_finding(&self) {
        let excess = |trial: &Trial| -> HashMap<String, usize> {
            let grams = trial.plan().and_then(|plan| plan.grams_per_plot);
            let mut plots = HashMap::new();
            for design in trial.sites().iter().map(|site| site.design()) {
                design
                    .plots()
                    .for_each(|(_, plot)| *plots.entry(&design.entries()[plot.entry].name).or_insert(0_usize) += 1);
            }
            let over = |row: &ListedEntry| {
                Some((
                    row.name.clone(),
                    plots.get(&row.name)?.checked_sub((row.stock? / grams?) as usize)?,
                ))
            };
            trial
                .list()
                .iter()
                .flat_map(|list| &list.entries)
                .filter_map(over)
                .filter(|it| it.1 > 0)
                .collect()
        };
        let (was, is) = (excess(self.before), excess(self.after));
        let names = |found: &[Shortfall]| BTreeSet::from_iter(found.iter().map(|it| it.entry.clone()));
        assert_eq!(names(&self.after.over_stock()), is.keys().cloned().collect());
        let worse = is
            .iter()
            .filter(|(name, plots)| was.get(*name).is_none_or(|was| was < plots));
        assert_eq!(
            names(&self.step.effects().over_stock),
            worse.map(|it| it.0.clone()).collect()
        );
    }

    fn no_plot_lies_on_unusable_ground(&self) {
        for index in self.after.site_indices() {
            let Some(([rows, columns], terrain)) = self.after.terrain_of(index) else {
                continue;
            };
            let uses = terrain.uses(rows, columns);
            for Cell(row, column) in ground(&self.after[index]).into_keys().filter(|cell| cell.0 <= rows) {
                assert_eq!(uses[((row - 1) * columns + column - 1) as usize], CellUse::Plot);
            }
        }
    }
}

#[test]
fn the_laws_hold_after_any_sequence_of_changes() {
    let mut kinds = HashSet::new();
    let (mut with_values, mut added, mut over_stock, mut asked) = (0, 0, 0, 0);
    for seed in 0..36 {
        let mut any = AnyChange::new(seed);
        let mut document = Document::new(any_start(seed));
        for turn in 0..80 {
            if any.random.below(25) == 0 {
                document.mark_exported(&document.trial().clone(), None);
            }
            let before = document.trial().clone();
            let Some(change) = any.of(&before) else { continue };
            let Some(step) = before
                .apply(&change)
                .ok()
                .and_then(|applied| document.step("a change", applied))
            else {
                continue;
            };
            // Shown if a law fails.
            println!("seed {seed}, turn {turn}: {:.200}", format!("{change:?}"));
            if step.needs_consent().is_some() {
                assert_eq!(document.take(&step, false).unwrap_err(), ChangeError::NoConsent);
                asked += 1;
            }
            let kept = document.take(&step, true).unwrap();
            assert_eq!(
                kept.map(|kept| kept.trial),
                (!step.effects().loss.is_empty()).then(|| before.clone())
            );
            let after = document.trial().clone();
            let seen = Seen {
                before: &before,
                after: &after,
                change: &change,
                step: &step,
            };
            seen.no_value_has_moved_and_none_has_gone_unasked();
            seen.no_plot_has_changed_unless_the_effects_say_so();
            seen.no_entry_has_gone_or_has_another_number_unsaid();
            seen.no_stock_is_exceeded_without_a_finding();
            seen.no_plot_lies_on_unusable_ground();
            assert!(
                saved::read(&saved::write(&after)).as_ref() == Ok(&*after),
                "it opens as another trial"
            );

            document.take(&document.undo().unwrap(), true).unwrap();
            assert!(*document.trial() == before, "undo gives another trial");
            document.take(&document.redo().unwrap(), true).unwrap();
            assert!(*document.trial() == after, "redo gives another trial");

            kinds.insert(discriminant(&change));
            with_values += usize::from(before.has_values());
            added += usize::from(step.effects().adds_plots());
            over_stock += usize::from(!step.effects().over_stock.is_empty());
        }
    }
    assert_eq!(kinds.len(), KINDS);
    let counts = [with_values, added, over_stock, asked];
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn a_revision_that_changes_nothing_moves_nothing_whatever_came_before() {
    for seed in 0..24 {
        let (mut any, mut trial) = (AnyChange::new(seed), any_start(seed));
        for turn in 0..30 {
            if let Some(applied) = any.of(&trial).and_then(|change| trial.apply(&change).ok()) {
                trial = applied.into_trial();
            }
            if trial.sites().iter().all(|site| site.field().is_some()) {
                let draft = Draft::revision_of(&trial, 1);
                let resolved = draft
                    .resolve()
                    .unwrap_or_else(|why| panic!("seed {seed}, turn {turn}: {why}"));
                assert!(
                    draft.making(&resolved).trial().sites() == trial.sites(),
                    "seed {seed}, turn {turn}"
                );
            }
        }
    }
}
