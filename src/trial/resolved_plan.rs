//! A draft worked out: every site's entries, their plots, and its blocks. Quick enough to follow each keystroke.

use super::roster::{Member, Roster};
use super::stock::{Shortfall, Stocks, plots_of_varieties};
use super::{BlockLayout, Coverage, Doubling, Draft, Obstacle, PlanError, Remedy, ResolvedSite, Site, Spare, Trial};
use crate::blocks::design::{Design, Kind};
use crate::field::randomise;
use crate::limits::Limit;
use crate::words::{counted, grouped, listed};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A draft that can be carried out.
#[derive(Clone, Debug, PartialEq)]
pub struct ResolvedPlan {
    /// Its sites.
    pub sites: Vec<ResolvedSite>,
    /// What the user should know before going on.
    pub notes: Vec<String>,
    /// What would mend it, if it plants more seed than there is.
    pub for_short_seed: Option<Remedy>,
}

impl ResolvedPlan {
    /// "500 plots at 1 site", and how many of those are spare plots that it fills with entries, or with fillers.
    pub fn describe(&self) -> String {
        let plots = counted(self.sites.iter().map(ResolvedSite::plots).sum(), "plot");
        let sown = self.sites.iter().filter(|site| !site.spare.is_unsown());
        let filled: usize = sown.map(|site| site.left_over.saturating_sub(site.fillers)).sum();
        let fillers: usize = self.sites.iter().map(|site| site.fillers).sum();
        let spare = [
            (filled > 0).then(|| format!("{} filled", counted(filled, "spare plot"))),
            (fillers > 0).then(|| counted(fillers, "filler")),
        ];
        let spare: Vec<String> = spare.into_iter().flatten().collect();
        let with = if spare.is_empty() { "" } else { ", with " };
        format!(
            "{plots} at {}{with}{}",
            counted(self.sites.len(), "site"),
            listed(&spare, 2)
        )
    }
}

/// How far a draft is worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Every count is final, but entries that are shared out are not yet evened out. That is much quicker.
    Counts,
    Whole,
}

impl Draft {
    /// Works the draft out, or says what stands in the way.
    pub fn resolve(&self) -> Result<ResolvedPlan, PlanError> {
        const SHARE_OUT: Remedy = Remedy::Coverage(Coverage::Fill);
        let is_sparse = self.plan.sharing.is_sparse();
        let sharing_would_do = || !is_sparse && self.plan.sites.len() > 1 && self.is_mended_by(SHARE_OUT);
        match self.resolve_to(Depth::Whole) {
            Ok(mut resolved) => {
                resolved.for_short_seed = resolved.for_short_seed.filter(|_| sharing_would_do());
                Ok(resolved)
            }
            Err(mut error) => {
                if error.obstacle.is_shortage() && sharing_would_do() {
                    error.remedies.insert(0, SHARE_OUT);
                }
                if is_sparse && matches!(error.obstacle, Obstacle::TooFewEntries(_)) {
                    error.remedies.extend(self.ways_to_more_entries_at_a_site());
                }
                // Sharing has many parts that bear on each other, so its remedies are tried before they are offered.
                let sound: Vec<Remedy> = error
                    .remedies
                    .iter()
                    .copied()
                    .filter(|&remedy| is_sparse && self.is_mended_by(remedy))
                    .collect();
                if !sound.is_empty() {
                    error.remedies = sound;
                }
                Err(error)
            }
        }
    }

    /// What stands in the way, if anything. It is quicker than [`Self::resolve`].
    pub fn obstacle(&self) -> Option<PlanError> {
        self.resolve_to(Depth::Counts).err()
    }

    /// What gives every site enough entries: doing without the ties, or the least rise in each entry's sites.
    fn ways_to_more_entries_at_a_site(&self) -> impl Iterator<Item = Remedy> {
        let more_sites = (2..=self.plan.sites.len() as u32)
            .map(|sites| Remedy::Coverage(Coverage::Sites(sites)))
            .find(|&remedy| self.is_mended_by(remedy));
        let untied = Some(Remedy::ForgetTies).filter(|&remedy| self.is_mended_by(remedy));
        untied.into_iter().chain(more_sites)
    }

    fn is_mended_by(&self, remedy: Remedy) -> bool {
        let mut draft = self.clone();
        remedy.apply(&mut draft);
        draft.obstacle().is_none()
    }

    fn resolve_to(&self, depth: Depth) -> Result<ResolvedPlan, PlanError> {
        let plan = &self.plan;
        self.check_sites()?;
        let listed = Roster::of(self)?;
        let mut notes = Vec::new();
        let (roster, mut sites) = if plan.sharing.is_sparse() {
            self.settled_by_sharing(listed, depth, &mut notes)?
        } else {
            self.settled_everywhere(&listed)?
        };
        let for_short_seed = (!self.short_of_seed(&roster).is_empty()).then_some(Remedy::Coverage(Coverage::Fill));
        notes.extend(self.notes(&roster));
        for (index, (site, members)) in sites.iter_mut().zip(roster.sites).enumerate() {
            site.need = self.need(index, &members);
            site.members = members;
            // The blocks may have counted on second plots for which there is no seed.
            if !site.need.links(site.layout.blocks as usize) {
                return Err(self.at_site(index, site.need.unlinked(index, site.layout.blocks as usize)));
            }
            let unused = site.need.room(site.layout) - site.need.plots(site.layout.blocks as usize);
            match site.spare {
                Spare::Empty | Spare::End | Spare::Usual => {}
                Spare::Checks => site.more_checks = unused,
                Spare::Doubled | Spare::Fillers => site.fillers = unused,
            }
            if let Some(Err(error)) = plan.arranging.map(|_| site.check_model_limits()) {
                return Err(self.at_site(index, PlanError::new(error, [Remedy::OnlyRandomise])));
            }
        }
        let filled = sites
            .iter()
            .zip(&plan.sites)
            .filter(|(site, _)| site.spare == Spare::Doubled && site.fillers > 0);
        let filled = filled.map(|(_, plan)| plan.name.as_str()).collect();
        notes.extend(note(
            "Too few entries can have a second plot, so fillers take the rest",
            filled,
        ));
        if let Doubling::Share(percent) = plan.doubling {
            let has_too_few =
                |site: &ResolvedSite| site.need.replicated + 1 < plan.doubling.twins_among(site.need.tests);
            let short = sites.iter().zip(&plan.sites).filter(|(site, _)| has_too_few(site));
            let what = format!("The seed gives two plots to fewer than {percent}% of the entries at");
            notes.extend(note(&what, short.map(|(_, plan)| plan.name.as_str()).collect()));
        }
        let ignored = plan.sites.iter().filter(|site| site.terrain != site.terrain_in_use());
        notes.extend(note(
            "Guards and unusable ground count only once the rows and columns are given, so not at",
            ignored.map(|site| site.name.as_str()).collect(),
        ));
        Limit::Plots.check(sites.iter().map(|site| site.plots() as u64).sum())?;
        let checks_can_refuse =
            plan.sharing.is_sparse() && self.list.entries.iter().any(|row| row.check && row.stock.is_some());
        let over_stock = match depth == Depth::Whole || checks_can_refuse {
            true => self.over_stock(&sites),
            false => Vec::new(),
        };
        // Sharing keeps the lines within their stocks, so these are checks, and it cannot mend them.
        let is_check = |short: &&Shortfall| self.list.entries.iter().any(|row| row.check && row.name == short.entry);
        if let Some(short) = over_stock.iter().filter(|_| plan.sharing.is_sparse()).find(is_check) {
            let obstacle = Obstacle::ShortOfSeed {
                entry: short.entry.clone(),
                plots: short.plots,
                seed: short.sowable,
            };
            return Err(PlanError::new(obstacle, [Remedy::ChecksAtSite, Remedy::IgnoreStock]));
        }
        notes.splice(..0, Shortfall::describe(&over_stock));
        Ok(ResolvedPlan {
            sites,
            notes,
            for_short_seed,
        })
    }

    /// How the `site`th site works out under one of its [`ResolvedSite::variants`], if it does.
    pub fn variant(&self, site: usize, (layout, spare): (BlockLayout, Spare)) -> Option<ResolvedSite> {
        let mut draft = self.clone();
        draft.plan.sites[site].pick = Some(layout);
        draft.plan.sites[site].spare = spare;
        Some(draft.resolve_to(Depth::Counts).ok()?.sites.swap_remove(site)).filter(|variant| variant.layout == layout)
    }

    /// Names the site, if there are several.
    pub(super) fn at_site(&self, index: usize, mut error: PlanError) -> PlanError {
        if self.plan.sites.len() > 1 {
            error.site = Some(self.plan.sites[index].name.clone());
        }
        error
    }

    fn check_sites(&self) -> Result<(), Obstacle> {
        self.plan.check()?;
        let mut seen = HashSet::new();
        match self
            .plan
            .sites
            .iter()
            .find(|site| site.name.trim().is_empty() || !seen.insert(site.name.trim()))
        {
            Some(site) if site.name.trim().is_empty() => Err(Obstacle::UnnamedSite),
            Some(site) => Err(Obstacle::SameSiteName(site.name.clone())),
            None => Ok(()),
        }
    }

    /// The entries and checks that `sites` would give more plots than they have seed for.
    fn over_stock(&self, sites: &[ResolvedSite]) -> Vec<Shortfall> {
        let Some(stocks) = Stocks::of(&self.list, &self.plan).filter(|_| self.list.has_stock()) else {
            return Vec::new();
        };
        let designs: Vec<Design> = sites.iter().map(|site| self.initial_allocation(site)).collect();
        stocks.shortfalls(plots_of_varieties(&designs))
    }

    /// The test entries that have more plots than seed, before the blocks are known.
    pub(super) fn short_of_seed(&self, roster: &Roster) -> Vec<&str> {
        let sown = roster.plots_of_lines();
        let is_short = |member: &&Member| roster.seed[member.line].is_some_and(|seed| seed < sown[member.line]);
        let tests = roster.sites.iter().flatten().filter(|member| !member.check);
        tests
            .filter(is_short)
            .map(|member| self.list.entries[member.row].name.as_str())
            .collect()
    }

    fn notes(&self, roster: &Roster) -> Vec<String> {
        let rows = &self.list.entries;
        let tests = roster
            .sites
            .iter()
            .flatten()
            .filter(|member| !member.check && roster.limited);
        let unknown = tests
            .filter(|member| roster.seed[member.line].is_none())
            .map(|member| rows[member.row].name.as_str());
        let unplanted = rows
            .iter()
            .filter(|row| row.replications == Some(0))
            .map(|row| row.name.as_str());
        let mut numbers = HashMap::new();
        let mut names = HashMap::new();
        let numbered = || rows.iter().filter_map(|row| Some((row.name.as_str(), row.number?)));
        let renumbered = numbered().filter(|&(name, number)| *numbers.entry(name).or_insert(number) != number);
        let shared = numbered().filter(|&(name, number)| *names.entry(number).or_insert(name) != name);
        let notes = [
            note("No seed stock given, so not drawn for a second plot", unknown.collect()),
            note("Listed with 0 plots, so not planted there", unplanted.collect()),
            note(
                "Listed under several entry numbers, of which the first is used",
                renumbered.map(|it| it.0).collect(),
            ),
            note(
                "Listed under the same entry number as another entry",
                shared.map(|it| it.0).collect(),
            ),
        ];
        notes.into_iter().flatten().collect()
    }

    /// The plots of a site's checks, as a sentence, if it has any: "Plots of the check Alder: 2 in each block, 8 in
    /// all."
    pub fn describe_checks(&self, site: &ResolvedSite) -> Option<String> {
        let mut checks: Vec<&Member> = site.members.iter().filter(|member| member.check).collect();
        checks.sort_by_key(|member| member.plots);
        let alike = |members: &[&Member]| {
            let names: Vec<&str> = members
                .iter()
                .map(|it| self.list.entries[it.row].name.as_str())
                .collect();
            let plots = members[0].plots;
            let blocks = site.layout.blocks as usize;
            let whose = match names[..] {
                [name] => format!("the check {name}"),
                _ => format!("each check ({})", listed(&names, 5)),
            };
            let plots = match self.plan.checks_per_block {
                true => format!("{plots} in each block, {} in all", grouped((plots * blocks) as u64)),
                false => format!("{} at the site", grouped(plots as u64)),
            };
            format!("Plots of {whose}: {plots}.")
        };
        let mut sentences: Vec<String> = checks.chunk_by(|a, b| a.plots == b.plots).map(alike).collect();
        if site.more_checks > 0 {
            sentences.push(format!("They also take {}.", counted(site.more_checks, "spare plot")));
        }
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }
}

impl Trial {
    /// The seed that drew the entries with two plots, if they were drawn and are still those that it drew.
    pub fn draw_seed(&self) -> Option<u32> {
        let plan = self
            .plan
            .as_deref()
            .filter(|plan| plan.doubling != Doubling::Listed && self.list.is_some())?;
        let draft = Draft::of_trial(self, 0);
        let as_drawn = |(resolved, site): (&ResolvedSite, &Arc<Site>)| {
            let drawn = resolved
                .members
                .iter()
                .filter(|member| !member.check && member.plots > 1);
            let entries = site.design().entries().iter().zip(randomise::repeated(site.design()));
            let doubled = entries
                .filter(|(_, kind)| *kind == Some(Kind::Test))
                .map(|(entry, _)| &entry.name);
            drawn.map(|it| &draft.list.entries[it.row].name).eq(doubled)
        };
        let sites = draft.resolve().ok()?.sites;
        (sites.len() == self.sites.len() && sites.iter().zip(&self.sites).all(as_drawn))
            .then_some(plan.randomisation.seed)
    }
}

/// "`what`: A, B and C.", if there are any `names`.
pub(super) fn note(what: &str, mut names: Vec<&str>) -> Option<String> {
    let mut seen = HashSet::new();
    names.retain(|&name| seen.insert(name));
    (!names.is_empty()).then(|| format!("{what}: {}.", listed(&names, 5)))
}
