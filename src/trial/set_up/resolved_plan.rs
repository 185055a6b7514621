//! A draft worked out: every site's entries, their plots, and its blocks. Quick enough to follow each keystroke.

use crate::blocks::design::{Design, Kind};
use crate::field::randomise;
use crate::limits::Limit;
use crate::trial::entries::stock::{Shortfall, Stocks, plots_of_varieties};
use crate::trial::set_up::roster::{Member, Roster};
use crate::trial::views::audit::repeated_in_replicates;
use crate::trial::{
    BlockLayout, Coverage, Doubling, Draft, Obstacle, PlanError, Remedy, ResolvedSite, Site, Spare, Trial,
};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A draft that can be carried out.
#[derive(Clone, Debug, PartialEq)]
pub struct ResolvedPlan {
    /// Its sites.
    pub sites: Vec<ResolvedSite>,
    /// What the user should know before going on.
    pub notes: Vec<PlanNote>,
    /// What would mend it, if it plants more seed than there is.
    pub for_short_seed: Option<Remedy>,
    /// In a revision that starts from the trial's sites: that trial, with the list's changes made in place.
    pub(super) amended: Option<Trial>,
}

/// Something about a plan that can be carried out, which the user may not expect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PlanNote {
    OverStock(Vec<Shortfall>),
    /// What holds for the entries or the sites with these names.
    Of(Remark, Vec<String>),
    /// The list has stocks, and the plan does not say what a plot takes.
    StocksUnused,
    /// The groups of sites that entries link, by their places among these names.
    Unlinked {
        groups: Vec<Vec<usize>>,
        sites: Vec<String>,
    },
}

/// What a note says of some entries, or of some sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    NoStockGiven,
    NoSeed,
    NoPlotsListed,
    ListedPlotsUnused,
    SeveralNumbers,
    SharedNumber,
    FewerSitesThan(u32),
    FillersTakeTheRest,
    FewerTwinsThan(Doubling),
    TerrainUnused,
    RepeatedInReplicate,
}

/// How far a draft is worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::trial) enum Depth {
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
                if self.standing_to_keep().is_some() && self.is_mended_by(Remedy::Afresh) {
                    error.remedies.push(Remedy::Afresh);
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

    pub(super) fn resolve_to(&self, depth: Depth) -> Result<ResolvedPlan, PlanError> {
        let plan = &self.plan;
        self.check_sites()?;
        let listed = Roster::of(self)?;
        let mut notes = Vec::new();
        let amended = self
            .standing_to_keep()
            .map(|standing| self.amended(standing))
            .transpose()?;
        let (roster, mut sites) = match self.standing_to_keep().zip(amended.as_ref()) {
            Some((standing, amended)) => self.settled_as_standing(listed, standing, amended)?,
            None if plan.sharing.is_sparse() => self.settled_by_sharing(listed, depth, &mut notes)?,
            None => self.settled_everywhere(&listed, &[])?,
        };
        let kept = self
            .plan
            .sites
            .iter()
            .zip(&sites)
            .filter(|(_, site)| site.kept.is_some());
        let repeated = repeated_in_replicates(
            kept.filter_map(|(plan, _)| amended.as_ref()?.site_with(plan.site?).map(|site| &**site)),
        );
        notes.extend((!repeated.is_empty()).then_some(PlanNote::Of(Remark::RepeatedInReplicate, repeated)));
        let for_short_seed = (!self.short_of_seed(&roster).is_empty()).then_some(Remedy::Coverage(Coverage::Fill));
        notes.extend(self.notes(&roster));
        for (index, (site, members)) in sites.iter_mut().zip(roster.sites).enumerate() {
            site.need = self.need(index, &members);
            site.members = members;
            if let Some(Err(error)) = self.rules_at(index, site).map(|_| site.check_model_limits()) {
                return Err(self.at_site(index, PlanError::new(error, [Remedy::OnlyRandomise])));
            } else if site.kept.is_some() {
                continue;
            }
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
        }
        let made = || sites.iter().zip(&plan.sites).filter(|(site, _)| site.kept.is_none());
        let filled = made().filter(|(site, _)| site.spare == Spare::Doubled && site.fillers > 0);
        notes.extend(note(
            Remark::FillersTakeTheRest,
            filled.map(|(_, plan)| plan.name.as_str()).collect(),
        ));
        let slack = usize::from(matches!(plan.doubling, Doubling::Share(_)));
        let short =
            made().filter(|(site, _)| site.need.replicated + slack < plan.doubling.twins_among(site.need.tests));
        notes.extend(note(
            Remark::FewerTwinsThan(plan.doubling),
            short.map(|(_, plan)| plan.name.as_str()).collect(),
        ));
        let ignored = plan.sites.iter().filter(|site| site.terrain != site.terrain_in_use());
        notes.extend(note(
            Remark::TerrainUnused,
            ignored.map(|site| site.name.as_str()).collect(),
        ));
        Limit::Plots.check(sites.iter().map(|site| site.plots() as u64).sum())?;
        let is_shared_out = plan.sharing.is_sparse() && amended.is_none();
        let checks_can_refuse = is_shared_out && self.list.entries.iter().any(|row| row.check && row.stock.is_some());
        let over_stock = match depth == Depth::Whole || checks_can_refuse {
            true => self.over_stock(&sites),
            false => Vec::new(),
        };
        // Sharing keeps the lines within their stocks, so these are checks, and it cannot mend them.
        let is_check = |short: &&Shortfall| self.list.entries.iter().any(|row| row.check && row.name == short.entry);
        if let Some(short) = over_stock.iter().filter(|_| is_shared_out).find(is_check) {
            let obstacle = Obstacle::ShortOfSeed {
                entry: short.entry.clone(),
                plots: short.plots,
                seed: short.sowable,
            };
            return Err(PlanError::new(obstacle, [Remedy::ChecksAtSite, Remedy::IgnoreStock]));
        }
        notes.splice(..0, (!over_stock.is_empty()).then_some(PlanNote::OverStock(over_stock)));
        Ok(ResolvedPlan {
            sites,
            notes,
            for_short_seed,
            amended,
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
    pub(in crate::trial) fn at_site(&self, index: usize, mut error: PlanError) -> PlanError {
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
    pub(in crate::trial) fn short_of_seed(&self, roster: &Roster) -> Vec<&str> {
        let sown = roster.plots_of_lines();
        let is_short = |member: &&Member| roster.seed[member.line].is_some_and(|seed| seed < sown[member.line]);
        let tests = roster.sites.iter().flatten().filter(|member| !member.check);
        tests
            .filter(is_short)
            .map(|member| self.list.entries[member.row].name.as_str())
            .collect()
    }

    fn notes(&self, roster: &Roster) -> Vec<PlanNote> {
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
            note(Remark::NoStockGiven, unknown.collect()),
            note(Remark::NoPlotsListed, unplanted.collect()),
            note(Remark::SeveralNumbers, renumbered.map(|it| it.0).collect()),
            note(Remark::SharedNumber, shared.map(|it| it.0).collect()),
        ];
        notes.into_iter().flatten().collect()
    }
}

impl Trial {
    /// The seed that drew the entries with two plots, if they were drawn and are still those that it drew.
    pub fn draw_seed(&self) -> Option<u32> {
        let plan = self.plan.as_deref().filter(|plan| plan.doubling.is_drawn())?;
        let draft = Draft {
            name: self.name.clone(),
            list: self.list.clone()?,
            plan: plan.clone(),
            standing: None,
            inheritance: None,
        };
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

/// A note of these `names`, once each, if there are any.
pub(super) fn note(remark: Remark, mut names: Vec<&str>) -> Option<PlanNote> {
    let mut seen = HashSet::new();
    names.retain(|&name| seen.insert(name));
    (!names.is_empty()).then(|| PlanNote::Of(remark, names.into_iter().map(str::to_owned).collect()))
}
