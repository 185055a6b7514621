//! A draft worked out: every site's entries, their plots, and its blocks. Quick enough to follow each keystroke.

use super::fit::Need;
use super::roster::{Member, Roster};
use super::{Doubling, Draft, Fit, Lie, Problem, Remedy, Room, Site, SitePlan, Spare, Trial, rotation};
use crate::design::{Design, Kind};
use crate::limits::Limit;
use crate::words::{counted, grouped, listed};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// One site, worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteOutline {
    /// The proposals for its field, the usual one first.
    pub fits: Vec<Fit>,
    /// The one that is taken.
    pub fit: Fit,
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

impl SiteOutline {
    /// All its plots.
    pub fn plots(&self) -> usize {
        self.need.plots(self.fit.blocks as usize) + self.more_checks + self.fillers
    }

    /// The plots that it would have under another proposal.
    pub fn plots_in(&self, fit: Fit) -> usize {
        if self.spare == Spare::Empty { self.need.plots(fit.blocks as usize) } else { self.need.room(fit) }
    }

    /// Every way to have exactly `blocks` blocks in a field of `rows` × `columns`, whether it is proposed or not.
    pub fn with_blocks(&self, rows: u32, columns: u32, blocks: u32) -> Vec<Fit> {
        self.asked.with_blocks(rows, columns, blocks, self.spare)
    }

    /// The same, for the fewest blocks of at most `plots` plots.
    pub fn with_block_size(&self, rows: u32, columns: u32, plots: u32) -> Vec<Fit> {
        self.with_blocks(rows, columns, self.asked.blocks_in_field(rows, columns, plots, self.spare))
    }

    /// The first fit that has this many `blocks` and lies this way, where either is asked for.
    pub fn pick(&self, room: Room, blocks: Option<u32>, lie: Option<Lie>) -> Option<Fit> {
        let fits = match (room, blocks) {
            (Room::Field(rows, columns), Some(blocks)) => self.with_blocks(rows, columns, blocks),
            (Room::Field(rows, columns), None) => {
                [self.fits.clone(), self.with_blocks(rows, columns, self.fit.blocks)].concat()
            }
            _ => self.fits.clone(),
        };
        let Some(lie) = lie else { return fits.first().copied() };
        let plainly = fits.iter().find(|fit| fit.ground.lie() == lie);
        plainly.or_else(|| fits.iter().find(|fit| fit.ground.is_banded(lie))).copied()
    }
}

/// A draft that can be carried out.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    /// Its sites.
    pub sites: Vec<SiteOutline>,
    /// What the user should know before going on.
    pub notes: Vec<String>,
}

impl Draft {
    /// Works the draft out, or says what stands in the way.
    pub fn outline(&self) -> Result<Outline, Problem> {
        let plan = &self.plan;
        self.check_sites().map_err(|message| Problem::new(message, []))?;
        let listed = Roster::of(self)?;
        let (mut roster, mut wanted) = self.doubled(&listed)?;
        let mut sites = Vec::new();
        for (index, (site, members)) in plan.sites.iter().zip(&roster.sites).enumerate() {
            sites.push(self.site_outline(index, site, members).map_err(|problem| self.at_site(index, problem))?);
        }
        if sites.iter().any(|site| site.spare == Spare::Doubled && site.left_over > 0) {
            // One draw for both purposes keeps the rotation as even as it can be.
            for (wanted, site) in wanted.iter_mut().zip(&sites).filter(|(_, site)| site.spare == Spare::Doubled) {
                *wanted += site.left_over;
            }
            let mut again = listed.clone();
            let given = rotation::double(&mut again, &wanted, plan.randomisation.seed);
            if given == wanted {
                roster = again;
            } else {
                let more: Vec<_> =
                    sites.iter().map(|it| usize::from(it.spare == Spare::Doubled) * it.left_over).collect();
                rotation::double(&mut roster, &more, plan.randomisation.seed);
            }
        }
        let mut notes = self.notes(&roster);
        for (index, (site, members)) in sites.iter_mut().zip(roster.sites).enumerate() {
            (site.need, site.members) = (self.need(&members, plan.sites[index].room), members);
            // The blocks may have counted on second plots for which there is no seed.
            if !site.need.links(site.fit.blocks as usize) {
                return Err(self.at_site(index, site.need.unlinked(index, site.fit.blocks as usize)));
            }
            let unused = site.need.room(site.fit) - site.need.plots(site.fit.blocks as usize);
            match site.spare {
                Spare::Empty => {}
                Spare::Checks => site.more_checks = unused,
                Spare::Doubled | Spare::Fillers => site.fillers = unused,
            }
        }
        let filled = sites.iter().zip(&plan.sites).filter(|(site, _)| site.spare == Spare::Doubled && site.fillers > 0);
        let filled = filled.map(|(_, plan)| plan.name.as_str()).collect();
        notes.extend(note("Too few entries can have a second plot, so fillers take the rest", filled));
        Limit::Plots.check(sites.iter().map(|site| site.plots() as u64).sum())?;
        Ok(Outline { sites, notes })
    }

    /// Names the site, if there are several.
    fn at_site(&self, index: usize, mut problem: Problem) -> Problem {
        if self.plan.sites.len() > 1 {
            problem.message = format!("{}: {}", self.plan.sites[index].name, problem.message);
        }
        problem
    }

    fn check_sites(&self) -> Result<(), String> {
        self.plan.check()?;
        let mut seen = HashSet::new();
        match self.plan.sites.iter().find(|site| site.name.trim().is_empty() || !seen.insert(site.name.trim())) {
            Some(site) if site.name.trim().is_empty() => Err("Every site needs a name.".to_owned()),
            Some(site) => Err(format!("Two sites are called “{}”.", site.name)),
            None => Ok(()),
        }
    }

    /// The roster after the draw, and the number drawn at each site.
    fn doubled(&self, listed: &Roster) -> Result<(Roster, Vec<usize>), Problem> {
        let (mut roster, sites) = (listed.clone(), self.plan.sites.len());
        let wanted = match self.plan.doubling {
            Doubling::Listed => return Ok((roster, vec![0; sites])),
            Doubling::Drawn(count) => vec![count as usize; sites],
            Doubling::Stock if listed.limited => {
                let total: usize = listed.second_plots().iter().sum();
                (0..sites).map(|site| total / sites + usize::from(site < total % sites)).collect()
            }
            Doubling::Stock => {
                let message = "To double entries by their seed stock, say how many grams one plot takes.";
                return Err(Problem::new(message.to_owned(), [Remedy::Twice(self.usual_twice())]));
            }
        };
        let given = rotation::double(&mut roster, &wanted, self.plan.randomisation.seed);
        if given == wanted || self.plan.doubling == Doubling::Stock {
            return Ok((roster, given));
        }
        let singles =
            listed.sites.iter().map(|site| site.iter().filter(|it| it.is_single()).count()).min().unwrap_or(0);
        let mut most = singles.min(listed.second_plots().iter().sum::<usize>() / sites).min(wanted[0]);
        // Sites with their own lists may compete for the same seed.
        while let Some(short) = rotation::double(&mut listed.clone(), &vec![most; sites], self.plan.randomisation.seed)
            .into_iter()
            .min()
            .filter(|&given| given < most)
        {
            most = short;
        }
        let by_stock = listed.limited && wanted[0] <= singles;
        let cause = if most < singles { "there is seed for only" } else { "there are only" };
        let each = if sites > 1 { " at each site" } else { "" };
        let message =
            format!("{} cannot have two plots{each}: {cause} {}.", counted(wanted[0], "entry"), grouped(most as u64));
        Err(Problem::new(
            message,
            [Remedy::Twice(most as u32)].into_iter().chain(by_stock.then_some(Remedy::IgnoreStock)),
        ))
    }

    fn need(&self, members: &[Member], room: Room) -> Need {
        let mut need = Need::default();
        if let Room::BlockSize(plots) = room {
            need.largest_block = Some(plots as usize);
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

    fn site_outline(&self, index: usize, site: &SitePlan, members: &[Member]) -> Result<SiteOutline, Problem> {
        let need = self.need(members, site.room);
        if need.tests < 2 {
            let message = format!("A trial needs two or more entries besides the checks, and this has {}.", need.tests);
            return Err(Problem::new(message, []));
        }
        let spare = if site.spare == Spare::Checks && need.checks == 0 { Spare::Fillers } else { site.spare };
        let mut fits = need.fits(index, site.room, spare)?;
        if let (Room::Field(rows, columns), Some(pick)) = (site.room, site.pick.filter(|pick| !fits.contains(pick))) {
            // The user may have asked for a number of blocks that is not among the proposals.
            let asked = need.with_blocks(rows, columns, pick.blocks, spare);
            fits.extend(asked.into_iter().find(|&fit| fit == pick));
        }
        let fit = site.pick.and_then(|pick| pick.nearest(fits.iter().copied())).unwrap_or(fits[0]);
        let left_over = need.room(fit) - need.plots(fit.blocks as usize);
        Ok(SiteOutline {
            fits,
            fit,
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
        let (rows, sown) = (&self.list.entries, roster.plots_of_lines());
        let members = || roster.sites.iter().flatten().filter(|member| !member.check && roster.limited);
        let name = |member: &Member| rows[member.row].name.as_str();
        let short = members().filter(|it| roster.seed[it.line].is_some_and(|seed| seed < sown[it.line])).map(name);
        let unknown = members().filter(|member| roster.seed[member.line].is_none()).map(name);
        let unplanted = rows.iter().filter(|row| row.replications == Some(0)).map(|row| row.name.as_str());
        let (mut numbers, mut names) = (HashMap::new(), HashMap::new());
        let numbered = || rows.iter().filter_map(|row| Some((row.name.as_str(), row.number?)));
        let renumbered = numbered().filter(|&(name, number)| *numbers.entry(name).or_insert(number) != number);
        let shared = numbered().filter(|&(name, number)| *names.entry(number).or_insert(name) != name);
        let notes = [
            note("Too little seed for their plots, but planted all the same", short.collect()),
            note("No seed stock given, so not drawn for a second plot", unknown.collect()),
            note("Listed with 0 plots, so not planted there", unplanted.collect()),
            note("Listed under several entry numbers, of which the first is used", renumbered.map(|it| it.0).collect()),
            note("Listed under the same entry number as another entry", shared.map(|it| it.0).collect()),
        ];
        notes.into_iter().flatten().collect()
    }

    /// The plots of a site's checks, as a sentence, if it has any: "Plots of the check Alder: 2 in each block, 8 in all."
    pub fn describe_checks(&self, site: &SiteOutline) -> Option<String> {
        let mut checks: Vec<&Member> = site.members.iter().filter(|member| member.check).collect();
        checks.sort_by_key(|member| member.plots);
        let alike = |members: &[&Member]| {
            let names: Vec<&str> = members.iter().map(|it| self.list.entries[it.row].name.as_str()).collect();
            let (plots, blocks) = (members[0].plots, site.fit.blocks as usize);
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

    /// The trial, made here and now. The page has a worker arrange each site instead.
    pub fn built(&self, outline: &Outline) -> Trial {
        self.trial(outline, outline.sites.iter().map(|site| super::tasks::arranged(&self.dealt(site))).collect())
    }

    /// The trial, given each site's design. Every site is laid out and randomised.
    pub fn trial(&self, outline: &Outline, designs: Vec<Design>) -> Trial {
        let site = |((design, plan), outline): ((Design, &SitePlan), &SiteOutline)| {
            let origin = super::tasks::origin(&design);
            let mut site = Site { name: plan.name.trim().to_owned(), design, origin, field: None };
            site.lay_out(outline.fit.ground);
            site
        };
        let sites = designs.into_iter().zip(&self.plan.sites).zip(&outline.sites).map(site).collect();
        let (list, plan) = (Some(self.list.clone()), Some(Arc::new(self.plan.clone())));
        Trial { list, plan, ..Trial::of_sites(&self.name, sites) }.randomised(None, self.plan.randomisation)
    }
}

impl Trial {
    /// The seed that drew the entries with two plots, if they were drawn and are still those that it drew.
    pub fn draw_seed(&self) -> Option<u32> {
        let plan = self.plan.as_deref().filter(|plan| plan.doubling != Doubling::Listed && self.list.is_some())?;
        let draft = Draft::of_trial(self, 0);
        let as_drawn = |(outline, site): (&SiteOutline, &Arc<Site>)| {
            let drawn = outline.members.iter().filter(|member| !member.check && member.plots > 1);
            let entries = site.design.entries().iter().zip(super::randomise::repeated(&site.design));
            let doubled = entries.filter(|(_, kind)| *kind == Some(Kind::Test)).map(|(entry, _)| &entry.name);
            drawn.map(|it| &draft.list.entries[it.row].name).eq(doubled)
        };
        let sites = draft.outline().ok()?.sites;
        (sites.len() == self.sites.len() && sites.iter().zip(&self.sites).all(as_drawn))
            .then_some(plan.randomisation.seed)
    }
}

fn note(what: &str, mut names: Vec<&str>) -> Option<String> {
    let mut seen = HashSet::new();
    names.retain(|&name| seen.insert(name));
    (!names.is_empty()).then(|| format!("{what}: {}.", listed(&names, 5)))
}
