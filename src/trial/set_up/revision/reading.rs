//! Reading a trial's set-up off its sites, so that a change that was made elsewhere is not undone by a revision.

use super::StandingSites;
use crate::blocks::design::{Kind, in_every_block};
use crate::field::Ground;
use crate::trial::{BlockLayout, Doubling, Draft, EntryList, ListedEntry, Plan, Room, Site, SitePlan, Trial};
use std::collections::HashMap;
use std::sync::Arc;

/// A ground that puts this share of a site's plots in their blocks is taken to be the site's own.
const ALIKE: f64 = 0.9;

/// Finds the row of a list that an entry of a site has.
pub(super) struct RowFinder<'a> {
    /// Those that the list names, in the order of the trial's.
    pub sites: Vec<&'a str>,
    rows: HashMap<(Option<&'a str>, &'a str), usize>,
}

impl<'a> RowFinder<'a> {
    pub fn of(list: &'a EntryList) -> Self {
        let rows = list.entries.iter().enumerate().rev();
        Self {
            sites: list.sites(),
            rows: rows
                .map(|(row, entry)| ((entry.site.as_deref(), entry.name.as_str()), row))
                .collect(),
        }
    }

    pub fn find(&self, site: usize, name: &'a str) -> Option<usize> {
        let own = self.rows.get(&(self.sites.get(site).copied(), name));
        own.or(self.rows.get(&(None, name))).copied()
    }
}

/// A `site`'s entries as a `plan` counts them: each one's name, whether it is a check, and its plots.
pub(super) fn counted_entries<'a>(site: &'a Site, plan: &Plan) -> Vec<(&'a str, bool, usize)> {
    let design = site.design();
    let entries = design.entries().iter().zip(design.blocks_of_entries());
    let counted = entries
        .filter(|(entry, _)| entry.kind != Kind::Filler)
        .map(|(entry, blocks)| {
            let is_check = entry.kind == Kind::Check;
            let plots = match is_check && plan.checks_per_block {
                true => in_every_block(&blocks, design.blocks().len()).max(1),
                false => blocks.len(),
            };
            (entry.name.as_str(), is_check, plots)
        });
    counted.collect()
}

impl Draft {
    /// The set-up of `trial` as its sites are now, to be changed. The `seed` is for a trial that was made with none.
    pub fn revision_of(trial: &Trial, seed: u32) -> Self {
        let mut draft = match trial.list.clone().zip(trial.plan()) {
            Some((list, plan)) => Self {
                name: trial.name.clone(),
                list,
                plan: plan.clone(),
                standing: None,
                inheritance: None,
            },
            None => Self::of_sizes(trial, seed),
        };
        draft.plan.sites.resize(trial.sites.len(), SitePlan::default());
        for (plan, site) in draft.plan.sites.iter_mut().zip(&trial.sites) {
            (plan.site, plan.name) = (Some(site.id), site.name.clone());
            if site.field().is_none() && !matches!(plan.room, Room::Field(..)) {
                plan.room = Room::Blocks(site.design().blocks().len() as u32);
            }
        }
        let mut rules = trial
            .sites
            .iter()
            .filter_map(|site| Some(site.ready_field()?.arranged.map(|it| it.rules)));
        if let Some(first) = rules.next().filter(|first| rules.all(|other| other == *first)) {
            draft.plan.arranging = first;
        }
        draft.read_list(trial);
        // The proposals for each site say which of the user's choices still describe it.
        draft.stand_on(trial);
        let resolved = draft.resolve().map(|resolved| resolved.sites).unwrap_or_default();
        for (index, (plan, site)) in draft.plan.sites.iter_mut().zip(&trial.sites).enumerate() {
            read_field(plan, site, resolved.get(index).map_or(&[], |it| &it.layouts));
        }
        draft.stand_on(trial);
        draft
    }

    /// Choices that give the sizes of a `trial` that was not made from a list.
    fn of_sizes(trial: &Trial, seed: u32) -> Self {
        let mut list = EntryList::of_sites(&trial.sites, trial.list());
        let blocks = trial.sites[0].design().blocks().len() as u32;
        let per_block = trial.sites.len() == 1 && trial.sites[0].design().size().is_some();
        for row in list.entries.iter_mut().filter(|row| per_block && row.check) {
            row.replications = row.replications.map(|plots| plots.div_ceil(blocks));
        }
        let mut draft = Self::new(&trial.name, Arc::new(list), seed);
        draft.plan.checks_per_block = per_block;
        draft.plan.replicates = (trial.sites[0].design().replicate_count() as u32).clamp(1, Plan::MOST_REPLICATES);
        for (plan, site) in draft.plan.sites.iter_mut().zip(&trial.sites) {
            plan.room = Room::Blocks(site.design().blocks().len() as u32);
        }
        draft
    }

    fn stand_on(&mut self, trial: &Trial) {
        self.standing = Some(Arc::new(StandingSites {
            trial: trial.clone(),
            list: self.list.clone(),
            plan: self.plan.clone(),
        }));
    }

    /// Makes the list say what `trial` has sown: it gains the entries that have come, and those that have gone get no
    /// plots.
    fn read_list(&mut self, trial: &Trial) {
        let finder = RowFinder::of(&self.list);
        let mut list = EntryList::clone(&self.list);
        let mut sown = vec![Vec::new(); list.entries.len()];
        let mut added = HashMap::new();
        for (index, site) in trial.sites.iter().enumerate() {
            let listed_as = finder.sites.get(index).copied();
            let listed_as = listed_as.or((!finder.sites.is_empty()).then_some(&site.name));
            for (name, check, plots) in counted_entries(site, &self.plan) {
                let row = finder.find(index, name).unwrap_or_else(|| {
                    *added.entry((listed_as, name)).or_insert_with(|| {
                        let elsewhere = self.list.entries.iter().find(|row| row.name == name);
                        sown.push(Vec::new());
                        list.entries.push(ListedEntry {
                            name: name.to_owned(),
                            replications: Some(0),
                            check,
                            site: listed_as.map(str::to_owned),
                            ..elsewhere.cloned().unwrap_or_default()
                        });
                        list.entries.len() - 1
                    })
                });
                sown[row].push(plots as u32);
            }
        }
        let has_been_sown: std::collections::HashSet<&String> = trial.entries.names().iter().collect();
        for (row, plots) in list.entries.iter_mut().zip(sown) {
            let listed = row.replications.unwrap_or(1);
            let is_read = self.plan.doubling == Doubling::Listed && !row.check;
            match plots.iter().copied().min() {
                None if has_been_sown.contains(&row.name) => row.replications = Some(0),
                Some(least) if listed == 0 => row.replications = Some(if is_read || row.check { least } else { 1 }),
                Some(least) if is_read && !plots.contains(&listed) => row.replications = Some(least),
                _ => {}
            }
        }
        if list != *self.list {
            self.list = Arc::new(list);
        }
    }

    /// A revision, carried over to its `trial` as that is after a change elsewhere. What the user has changed stays.
    pub fn following(&self, trial: &Trial) -> Self {
        let Some(before) = self.standing.as_deref().filter(|standing| standing.trial != *trial) else {
            return self.clone();
        };
        let mut next = Self::revision_of(trial, before.plan.randomisation.seed);
        carry(&before.trial.name, &self.name, &mut next.name);
        let rows = &mut Arc::make_mut(&mut next.list).entries;
        let mut moved_to = Vec::new();
        for (index, row) in self.list.entries.iter().enumerate() {
            let is_it = |other: &ListedEntry| (&other.name, &other.site) == (&row.name, &row.site);
            let at = rows
                .get(index)
                .filter(|other| is_it(other))
                .map(|_| index)
                .or_else(|| rows.iter().position(is_it));
            moved_to.push(match (before.list.entries.get(index), at) {
                (Some(was), Some(at)) => {
                    carry(was, row, &mut rows[at]);
                    Some(at)
                }
                (None, None) => {
                    rows.push(row.clone());
                    Some(rows.len() - 1)
                }
                (_, at) => at,
            });
        }
        let (was, own, plan) = (&before.plan, &self.plan, &mut next.plan);
        carry(&was.doubling, &own.doubling, &mut plan.doubling);
        carry(&was.replicates, &own.replicates, &mut plan.replicates);
        carry(&was.grams_per_plot, &own.grams_per_plot, &mut plan.grams_per_plot);
        carry(&was.checks_per_block, &own.checks_per_block, &mut plan.checks_per_block);
        carry(&was.randomisation, &own.randomisation, &mut plan.randomisation);
        carry(&was.arranging, &own.arranging, &mut plan.arranging);
        carry(&was.filler, &own.filler, &mut plan.filler);
        carry(&was.interaction, &own.interaction, &mut plan.interaction);
        plan.is_afresh = own.is_afresh;
        for index in (0..plan.sites.len()).rev() {
            let site = &mut plan.sites[index];
            match (
                before.plan_of(site.site),
                own.sites.iter().find(|own| own.site == site.site),
            ) {
                (Some(was), Some(own)) => {
                    carry(&was.name, &own.name, &mut site.name);
                    if !own.has_field_of(was) {
                        site.copy_field_of(own);
                    }
                }
                (Some(_), None) => plan.remove_site(index),
                (None, _) => {}
            }
        }
        plan.sites
            .extend(own.sites.iter().filter(|site| site.site.is_none()).cloned());
        if own.sharing != was.sharing {
            plan.sharing = own.sharing.clone();
            plan.sharing.ties.retain_mut(|tie| {
                moved_to
                    .get(tie.row)
                    .copied()
                    .flatten()
                    .map(|row| tie.row = row)
                    .is_some()
            });
        }
        next
    }
}

/// Takes the user's `own` value into the `next` draft, if it is not what it `was`.
fn carry<T: Clone + PartialEq>(was: &T, own: &T, next: &mut T) {
    if own != was {
        next.clone_from(own);
    }
}

/// Makes a `plan` pick the blocks that its `site` has. If those are not among its `proposals`, it gets that field too.
fn read_field(plan: &mut SitePlan, site: &Site, proposals: &[BlockLayout]) {
    let blocks = site.design().blocks().len() as u32;
    let terrain = plan.terrain_in_use();
    let proposed: Vec<Ground> = proposals
        .iter()
        .filter(|it| it.blocks == blocks)
        .map(|it| it.ground)
        .collect();
    let mut grounds = proposed.clone();
    for ground in site.possible_grounds() {
        if let Room::Field(rows, columns) = plan.room {
            grounds.insert(
                proposed.len(),
                Ground {
                    rows,
                    columns,
                    ..ground
                },
            );
        }
        // Guards follow the field's edge, and do not move out with plots that were added beyond it.
        if terrain.is_plain() {
            grounds.push(ground);
        }
    }
    let likenesses = grounds
        .into_iter()
        .map(|ground| (site.likeness_to(ground, &terrain), ground));
    let Some((likeness, ground)) = likenesses
        .rev()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| site.field().is_some())
    else {
        return;
    };
    if likeness >= ALIKE && !proposed.contains(&ground) {
        (plan.room, plan.terrain) = (Room::Field(ground.rows, ground.columns), terrain);
    }
    plan.pick = Some(BlockLayout { blocks, ground });
}
