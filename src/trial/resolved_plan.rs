//! A draft worked out: every site's entries, their plots, and its blocks. Quick enough to follow each keystroke.

use super::block_layout::Need;
use super::roster::{Member, Roster};
use super::{BlockLayout, Doubling, Draft, Obstacle, PlanError, Remedy, Room, Site, SitePlan, Spare, Trial, rotation};
use crate::blocks::design::Kind;
use crate::field::{Lie, area, randomise};
use crate::limits::{Limit, LimitError};
use crate::words::{counted, grouped, listed};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// One site, worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct ResolvedSite {
    /// The proposals for its field, the usual one first.
    pub layouts: Vec<BlockLayout>,
    /// The one that is taken.
    pub layout: BlockLayout,
    /// The plots that the entries leave over in it.
    pub left_over: usize,
    /// What becomes of them.
    pub spare: Spare,
    /// Its entries and their plots, after any doubling.
    pub members: Vec<Member>,
    /// Its counts, after any doubling.
    pub need: Need,
    /// Its counts before spare plots were given to second plots. Blocks are proposed for these.
    asked: Need,
    /// Spare plots that go to the checks.
    pub more_checks: usize,
    /// Spare plots that go to fillers.
    pub fillers: usize,
}

impl ResolvedSite {
    /// All its plots.
    pub fn plots(&self) -> usize {
        self.need.plots(self.layout.blocks as usize) + self.more_checks + self.fillers
    }

    /// Refuses a site that will be too large to arrange for a field model.
    fn check_model_limits(&self) -> Result<(), LimitError> {
        let plots = self.plots() - self.fillers;
        Limit::ModelPlots.check(plots as u64)?;
        Limit::ModelContrasts.check(plots.saturating_sub(self.members.len()) as u64)
    }

    /// Each proposal, and each other use for the spare plots of the one that is taken: all that the user can choose.
    pub fn variants(&self) -> Vec<(BlockLayout, Spare)> {
        let spares = Spare::ALL
            .into_iter()
            .filter(|_| self.left_over > 0)
            .map(|spare| (self.layout, spare));
        self.layouts
            .iter()
            .map(|&layout| (layout, self.spare))
            .chain(spares)
            .collect()
    }

    /// The plots that it would have under another proposal.
    pub fn plots_in(&self, layout: BlockLayout) -> usize {
        if self.spare == Spare::Empty {
            self.need.plots(layout.blocks as usize)
        } else {
            self.need.room(layout)
        }
    }

    /// Every way to have exactly `blocks` blocks in a field of `rows` × `columns`, whether it is proposed or not.
    pub fn with_blocks(&self, rows: u32, columns: u32, blocks: u32) -> Vec<BlockLayout> {
        self.asked.with_blocks(rows, columns, blocks, self.spare)
    }

    /// The same, for the fewest blocks of at most `plots` plots.
    pub fn with_block_size(&self, rows: u32, columns: u32, plots: u32) -> Vec<BlockLayout> {
        self.with_blocks(
            rows,
            columns,
            self.asked.blocks_in_field(rows, columns, plots, self.spare),
        )
    }

    /// The first fit that has this many `blocks` and lies this way, where either is asked for.
    pub fn pick(&self, room: Room, blocks: Option<u32>, lie: Option<Lie>) -> Option<BlockLayout> {
        let layouts = match (room, blocks) {
            (Room::Field(rows, columns), Some(blocks)) => self.with_blocks(rows, columns, blocks),
            (Room::Field(rows, columns), None) => [
                self.layouts.clone(),
                self.with_blocks(rows, columns, self.layout.blocks),
            ]
            .concat(),
            _ => self.layouts.clone(),
        };
        let Some(lie) = lie else {
            return layouts.first().copied();
        };
        let plainly = layouts.iter().find(|layout| layout.ground.lie() == lie);
        plainly
            .or_else(|| layouts.iter().find(|layout| layout.ground.is_banded(lie)))
            .copied()
    }
}

/// A draft that can be carried out.
#[derive(Clone, Debug, PartialEq)]
pub struct ResolvedPlan {
    /// Its sites.
    pub sites: Vec<ResolvedSite>,
    /// What the user should know before going on.
    pub notes: Vec<String>,
}

impl Draft {
    /// Works the draft out, or says what stands in the way.
    pub fn resolve(&self) -> Result<ResolvedPlan, PlanError> {
        let plan = &self.plan;
        self.check_sites()?;
        let listed = Roster::of(self)?;
        let (mut roster, mut wanted) = self.doubled(&listed)?;
        let mut sites = Vec::new();
        for (index, (site, members)) in plan.sites.iter().zip(&roster.sites).enumerate() {
            sites.push(
                self.resolve_site(index, site, members)
                    .map_err(|error| self.at_site(index, error))?,
            );
        }
        if sites
            .iter()
            .any(|site| site.spare == Spare::Doubled && site.left_over > 0)
        {
            // One draw for both purposes keeps the rotation as even as it can be.
            for (wanted, site) in wanted
                .iter_mut()
                .zip(&sites)
                .filter(|(_, site)| site.spare == Spare::Doubled)
            {
                *wanted += site.left_over;
            }
            let mut again = listed.clone();
            let given = rotation::double(&mut again, &wanted, plan.randomisation.seed);
            if given == wanted {
                roster = again;
            } else {
                let more: Vec<_> = sites
                    .iter()
                    .map(|it| usize::from(it.spare == Spare::Doubled) * it.left_over)
                    .collect();
                rotation::double(&mut roster, &more, plan.randomisation.seed);
            }
        }
        let mut notes = self.notes(&roster);
        for (index, (site, members)) in sites.iter_mut().zip(roster.sites).enumerate() {
            site.need = self.need(&members, &plan.sites[index]);
            site.members = members;
            // The blocks may have counted on second plots for which there is no seed.
            if !site.need.links(site.layout.blocks as usize) {
                return Err(self.at_site(index, site.need.unlinked(index, site.layout.blocks as usize)));
            }
            let unused = site.need.room(site.layout) - site.need.plots(site.layout.blocks as usize);
            match site.spare {
                Spare::Empty => {}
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
        let ignored = plan.sites.iter().filter(|site| site.terrain != site.terrain_in_use());
        notes.extend(note(
            "Guards and unusable ground count only once the rows and columns are given, so not at",
            ignored.map(|site| site.name.as_str()).collect(),
        ));
        Limit::Plots.check(sites.iter().map(|site| site.plots() as u64).sum())?;
        Ok(ResolvedPlan { sites, notes })
    }

    /// How the `site`th site works out under one of its [`ResolvedSite::variants`], if it does.
    pub fn variant(&self, site: usize, (layout, spare): (BlockLayout, Spare)) -> Option<ResolvedSite> {
        let mut draft = self.clone();
        draft.plan.sites[site].pick = Some(layout);
        draft.plan.sites[site].spare = spare;
        Some(draft.resolve().ok()?.sites.swap_remove(site)).filter(|variant| variant.layout == layout)
    }

    /// Names the site, if there are several.
    fn at_site(&self, index: usize, mut error: PlanError) -> PlanError {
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

    /// The roster after the draw, and the number drawn at each site.
    fn doubled(&self, listed: &Roster) -> Result<(Roster, Vec<usize>), PlanError> {
        let mut roster = listed.clone();
        let sites = self.plan.sites.len();
        let wanted = match self.plan.doubling {
            Doubling::Listed => return Ok((roster, vec![0; sites])),
            Doubling::Drawn(count) => vec![count as usize; sites],
            Doubling::Stock if listed.limited => {
                let total: usize = listed.second_plots().iter().sum();
                (0..sites)
                    .map(|site| total / sites + usize::from(site < total % sites))
                    .collect()
            }
            Doubling::Stock => {
                return Err(PlanError::new(
                    Obstacle::GramsNeeded,
                    [Remedy::Twice(self.usual_twice())],
                ));
            }
        };
        let given = rotation::double(&mut roster, &wanted, self.plan.randomisation.seed);
        if given == wanted || self.plan.doubling == Doubling::Stock {
            return Ok((roster, given));
        }
        let singles = listed
            .sites
            .iter()
            .map(|site| site.iter().filter(|it| it.is_single()).count())
            .min()
            .unwrap_or(0);
        let mut most = singles
            .min(listed.second_plots().iter().sum::<usize>() / sites)
            .min(wanted[0]);
        // Sites with their own lists may compete for the same seed.
        while let Some(short) = rotation::double(&mut listed.clone(), &vec![most; sites], self.plan.randomisation.seed)
            .into_iter()
            .min()
            .filter(|&given| given < most)
        {
            most = short;
        }
        let by_stock = listed.limited && wanted[0] <= singles;
        Err(PlanError::new(
            Obstacle::TooManyTwice {
                wanted: wanted[0],
                most,
                at_each_site: sites > 1,
                for_want_of_seed: most < singles,
            },
            [Remedy::Twice(most as u32)]
                .into_iter()
                .chain(by_stock.then_some(Remedy::IgnoreStock)),
        ))
    }

    fn need(&self, members: &[Member], site: &SitePlan) -> Need {
        let mut need = Need::default();
        match site.room {
            Room::BlockSize(plots) => need.largest_block = Some(plots as usize),
            Room::Field(rows, columns) if !site.terrain.is_plain() && area(rows, columns).is_ok() => {
                need.usable = Some(site.terrain.room(rows, columns));
            }
            _ => {}
        }
        for member in members {
            if member.check && self.plan.checks_per_block {
                need.per_block += member.plots;
            } else {
                need.loose += member.plots;
                need.links += member.plots - 1;
            }
            need.checks += usize::from(member.check);
            need.tests += usize::from(!member.check);
            need.replicated += usize::from(!member.check && member.plots > 1);
        }
        need
    }

    fn resolve_site(&self, index: usize, site: &SitePlan, members: &[Member]) -> Result<ResolvedSite, PlanError> {
        let need = self.need(members, site);
        if need.tests < 2 {
            return Err(Obstacle::TooFewEntries(need.tests).into());
        }
        let spare = if site.spare == Spare::Checks && need.checks == 0 {
            Spare::Fillers
        } else {
            site.spare
        };
        let mut layouts = need.layouts(index, site.room, spare)?;
        if let (Room::Field(rows, columns), Some(pick)) = (site.room, site.pick.filter(|pick| !layouts.contains(pick)))
        {
            // The user may have asked for a number of blocks that is not among the proposals.
            let asked = need.with_blocks(rows, columns, pick.blocks, spare);
            layouts.extend(asked.into_iter().find(|&layout| layout == pick));
        }
        let layout = site
            .pick
            .and_then(|pick| pick.nearest(layouts.iter().copied()))
            .unwrap_or(layouts[0]);
        let left_over = need.room(layout) - need.plots(layout.blocks as usize);
        Ok(ResolvedSite {
            layouts,
            layout,
            left_over,
            spare,
            members: Vec::new(),
            need,
            asked: need,
            more_checks: 0,
            fillers: 0,
        })
    }

    fn notes(&self, roster: &Roster) -> Vec<String> {
        let rows = &self.list.entries;
        let sown = roster.plots_of_lines();
        let members = || {
            roster
                .sites
                .iter()
                .flatten()
                .filter(|member| !member.check && roster.limited)
        };
        let name = |member: &Member| rows[member.row].name.as_str();
        let short = members()
            .filter(|it| roster.seed[it.line].is_some_and(|seed| seed < sown[it.line]))
            .map(name);
        let unknown = members().filter(|member| roster.seed[member.line].is_none()).map(name);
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
            note(
                "Too little seed for their plots, but planted all the same",
                short.collect(),
            ),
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

fn note(what: &str, mut names: Vec<&str>) -> Option<String> {
    let mut seen = HashSet::new();
    names.retain(|&name| seen.insert(name));
    (!names.is_empty()).then(|| format!("{what}: {}.", listed(&names, 5)))
}
