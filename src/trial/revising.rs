//! Changing a trial's set-up without losing more of it than the change touches.

use super::building::chosen_blocks;
use super::plan::EarlierTwins;
use super::{Draft, Origin, ResolvedPlan, Site, SiteIndex, Trial};
use crate::blocks::design::{Design, Kind};
use crate::blocks::evaluate::{Criterion, evaluate};
use crate::blocks::search::{Searched, transplant};
use crate::words::listed;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::Arc;

/// What a revised site keeps of the site that it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kept {
    Nothing,
    /// Which blocks its replicated entries link.
    Pattern,
    /// Every plot.
    Everything,
}

/// A site's design before a revision, with what it was last searched for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EarlierBlocks(Design, Criterion);

impl EarlierBlocks {
    pub fn of(site: &Site) -> Self {
        let criterion = match *site.origin.before_edits() {
            Origin::Searched(Searched::Finished(settings)) => settings.criterion,
            Origin::Searched(Searched::Stopped(criterion, _)) => criterion,
            _ => Criterion::A,
        };
        Self(site.design().clone(), criterion)
    }

    /// The entries of `first` in this pattern, if they fit it. The singles and the checks may be other ones.
    fn pattern_for(&self, first: &Design) -> Option<Design> {
        let earlier = &self.0;
        let counts = |design: &Design| {
            let mut sizes = design.block_sizes();
            sizes.sort_unstable();
            (sizes, design.replications())
        };
        if earlier.has_same_entries(first) && counts(earlier) == counts(first) {
            return Some(earlier.clone());
        }
        let size = first.size().filter(|size| size.blocks() == earlier.blocks().len())?;
        transplant(first, &earlier.subdesign().filled_to(&size).ok()?)
    }
}

/// A site's blocks, as a set-up chooses them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChosenBlocks {
    pub design: Design,
    pub kept: Kept,
}

impl ChosenBlocks {
    /// The `first` allocation improved; or in the `earlier` pattern, if that fits and is no worse.
    pub fn of(first: &Design, earlier: Option<&EarlierBlocks>) -> Self {
        let found = chosen_blocks(first);
        let no_worse = |earlier: &EarlierBlocks| {
            let value = |design: &Design| Some(evaluate(design).criteria?.value(earlier.1));
            let again = earlier.pattern_for(first)?;
            (value(&again)? <= value(&found)? * (1.0 + 1e-9)).then_some(again)
        };
        match earlier.and_then(no_worse) {
            Some(design) => Self {
                design,
                kept: Kept::Pattern,
            },
            None => Self {
                design: found,
                kept: Kept::Nothing,
            },
        }
    }
}

impl Draft {
    /// The set-up of `trial`, to be changed. A site keeps the twins that it has, so that another can be added.
    pub fn revision_of(trial: &Trial, seed: u32) -> Self {
        let mut draft = Self::of_trial(trial, seed);
        let doubled_rows = |site: &Arc<Site>| {
            let entries = site.design().entries().iter().zip(site.design().replications());
            let twins = entries.filter(|(entry, plots)| entry.kind == Kind::Test && *plots > 1);
            let names: HashSet<&str> = twins.map(|(entry, _)| entry.name.as_str()).collect();
            let rows = &draft.list.entries;
            (0..rows.len())
                .filter(|&row| names.contains(rows[row].name.as_str()))
                .collect()
        };
        draft.earlier_twins = Some(EarlierTwins {
            seed: draft.plan.randomisation.seed,
            rows: trial.sites.iter().map(doubled_rows).collect(),
        });
        draft
    }

    /// For each site, whether it asks for just what the plan of the `earlier` trial did.
    pub fn unchanged_sites(&self, resolved: &ResolvedPlan, earlier: &Trial) -> Vec<bool> {
        let before = Self::revision_of(earlier, 0);
        let order = |draft: &Self| (draft.plan.randomisation, draft.plan.arranging);
        let was = before
            .resolve()
            .ok()
            .filter(|_| earlier.plan.is_some() && order(&before) == order(self));
        let asked = |draft: &Self, resolved: &ResolvedPlan, index: usize| {
            let site = resolved.sites.get(index)?;
            Some((
                draft.initial_allocation(site),
                site.layout,
                draft.plan.sites[index].terrain_in_use(),
            ))
        };
        let is_unchanged = |index: usize| {
            let has_field = earlier.sites.get(index).is_some_and(|site| site.field().is_some());
            has_field && was.as_ref().and_then(|was| asked(&before, was, index)) == asked(self, resolved, index)
        };
        (0..resolved.sites.len()).map(is_unchanged).collect()
    }
}

impl Trial {
    /// As a revision of `earlier`, of which each site has `kept` so much. It has that trial's traits and settings, and
    /// each site is numbered as it was. Only a site that keeps every plot keeps its values.
    /// A new site follows the first.
    pub fn revising(&self, earlier: &Self, kept: &[Kept]) -> Self {
        let mut trial = Self {
            traits: earlier.traits.clone(),
            analysis: earlier.analysis.clone(),
            plot_size: earlier.plot_size,
            plot_names: earlier.plot_names.clone(),
            harvest_order: earlier.harvest_order,
            ..self.clone()
        };
        for (index, &kept) in kept.iter().enumerate() {
            let before = earlier.sites.get(index).unwrap_or(&earlier[SiteIndex::FIRST]);
            let site = Arc::make_mut(&mut trial.sites[index]);
            if kept == Kept::Everything {
                let name = std::mem::take(&mut site.name);
                site.clone_from(before);
                site.name = name;
                site.replant(before.design(), Arc::make_mut(&mut trial.entries));
                continue;
            }
            site.renumber(before.field().and_then(|field| field.numbering).unwrap_or_default());
            if kept == Kept::Pattern {
                site.origin = before.origin.clone();
            }
        }
        trial.tidy_entries();
        if !earlier.sketch {
            trial.keep_entry_numbers(earlier);
        }
        // The set-up renames an entry in its row.
        let [rows, earlier_rows] =
            [self, earlier].map(|trial| trial.list.as_deref().map_or(&[][..], |list| &list.entries));
        let names: HashSet<&str> = rows.iter().map(|row| row.name.as_str()).collect();
        for (row, was) in rows
            .iter()
            .zip(earlier_rows)
            .filter(|(_, was)| !names.contains(was.name.as_str()))
        {
            trial.pass_on_entry_number(&was.name, &row.name);
        }
        trial
    }

    /// What its sites have `kept` through a revision, in sentences.
    pub fn describe_kept(&self, kept: &[Kept]) -> String {
        let sentence = |(what, start): (Kept, &str)| {
            let sites = self.site_names().into_iter().zip(kept).filter(|site| *site.1 == what);
            let names: Vec<&str> = sites.map(|site| site.0).collect();
            (!names.is_empty()).then(|| format!("{start} {}.", listed(&names, 4)))
        };
        let starts = [
            (Kept::Everything, "No plot has moved at"),
            (Kept::Pattern, "The same pattern of blocks is laid out anew at"),
            (Kept::Nothing, "The blocks are chosen anew at"),
        ];
        starts.into_iter().filter_map(sentence).collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::{Edit, Place};
    use crate::blocks::search::{Settings, improve};
    use crate::trial::examples::{built, lines};
    use crate::trial::{Document, Doubling, Intent, Room};

    fn plan(entries: usize, twice: u32) -> Draft {
        let mut draft = lines(entries, 1);
        draft.plan.doubling = Doubling::Drawn(twice);
        draft.plan.sites[0].room = Room::Blocks(6);
        draft
    }

    fn chosen(draft: &Draft, earlier: &Site) -> ChosenBlocks {
        let first = draft.initial_allocation(&draft.resolve().unwrap().sites[0]);
        ChosenBlocks::of(&first, Some(&EarlierBlocks::of(earlier)))
    }

    #[test]
    fn a_pattern_that_is_better_by_the_users_criterion_outlives_a_change_of_singles() {
        // With eight twins in six blocks, the best design for MV is not the best for A.
        let trial = built(&plan(52, 8));
        let settings = Settings {
            criterion: Criterion::Mv,
            ..Settings::quick(1)
        };
        let better = improve(trial.sites[0].design(), settings);
        let trial = trial.with_design(SiteIndex::FIRST, better.clone(), settings.origin(&better).into());
        let worst = |design: &Design| evaluate(design).criteria.unwrap().mv.variance;
        let again = chosen(&plan(58, 8), &trial.sites[0]);
        assert_eq!((again.kept, again.design.entries().len()), (Kept::Pattern, 58));
        assert!(worst(&again.design) < worst(built(&plan(58, 8)).sites[0].design()) - 0.01);
        assert_eq!(chosen(&plan(58, 9), &trial.sites[0]).kept, Kept::Nothing);
    }

    #[test]
    fn a_worse_pattern_gives_way() {
        let trial = built(&plan(52, 8));
        let chain = (0..8).map(|entry| (entry % 5, entry % 5 + 1)).collect();
        let chain = crate::blocks::design::Subdesign {
            blocks: 6,
            pairs: chain,
        };
        let trial = trial.with_pattern(SiteIndex::FIRST, &chain.filled(10).unwrap(), Origin::Typed);
        assert_eq!(chosen(&plan(52, 8), &trial.unwrap().sites[0]).kept, Kept::Nothing);
    }

    #[test]
    fn a_site_can_be_added_to_an_exported_trial_and_doubles_other_entries() {
        let mut draft = lines(90, 1).for_the_field();
        draft.plan.sites[0].room = Room::Field(10, 12);
        let earlier = built(&draft).as_exported(None);
        let mut draft = Draft::revision_of(&earlier, 0);
        draft.plan.set_site_count(3);
        assert_eq!(
            draft.unchanged_sites(&draft.resolve().unwrap(), &earlier),
            [true, false, false]
        );
        let revised = built(&draft).revising(&earlier, &[Kept::Everything, Kept::Nothing, Kept::Nothing]);
        assert_eq!(
            revised.balance().unwrap(),
            "Doubled: 90 entries at 1 site. Every entry is at every site."
        );
        let mut document = Document::new(earlier);
        let step = document
            .change("adding sites", revised, Intent::Replace)
            .unwrap()
            .unwrap();
        assert!(document.take(&step, false).is_ok() && document.trial().exported);
    }

    #[test]
    fn a_site_that_the_change_does_not_touch_keeps_every_plot() {
        let mut draft = plan(52, 8);
        draft.plan.set_site_count(2);
        let swap = Edit::Swap(Place { block: 0, plot: 0 }, Place { block: 1, plot: 0 });
        let earlier = built(&draft).edited(SiteIndex::FIRST, &swap).unwrap();
        let mut draft = Draft::revision_of(&earlier, 0);
        draft.plan.sites[1].room = Room::Blocks(5);
        draft.plan.sites[0].name = "Hill".to_owned();
        assert_eq!(
            draft.unchanged_sites(&draft.resolve().unwrap(), &earlier),
            [true, false]
        );
        let kept = [Kept::Everything, Kept::Nothing];
        let revised = built(&draft).revising(&earlier, &kept);
        assert_eq!(revised.sites[0].layout(), earlier.sites[0].layout());
        assert_eq!(
            revised.describe_kept(&kept),
            "No plot has moved at Hill. The blocks are chosen anew at Site 2."
        );
        draft.plan.randomisation.seed += 1;
        assert_eq!(
            draft.unchanged_sites(&draft.resolve().unwrap(), &earlier),
            [false, false]
        );
    }
}
