//! Settles the sites of a draft whose entries are shared out: what to ask of the allocation, and whether it was met.

use crate::field::area;
use crate::limits::Limit;
use crate::numeric::random::Random;
use crate::sites::allocation::{Allocation, Demand, Quota, TestLine, apportion};
use crate::sites::{EntryPlots, Incidence};
use crate::trial::set_up::block_layout::Need;
use crate::trial::set_up::resolved_plan::{Depth, PlanNote, Remark, note};
use crate::trial::set_up::roster::{Member, Roster};
use crate::trial::{Coverage, Doubling, Draft, Obstacle, PlanError, Remedy, ResolvedSite, Room, Spare};

/// Apart from the streams that randomise the sites, and from the rotation's.
const STREAM: u64 = 2 << 32;

/// A site's field, with the blocks that it has when it is full.
struct FullField {
    site: ResolvedSite,
    /// Its plots beside those of the checks.
    test_plots: usize,
}

impl Draft {
    /// `roster`, which has only the checks, with the test entries shared out; and each site's blocks.
    pub(in crate::trial) fn settled_by_sharing(
        &self,
        mut roster: Roster,
        depth: Depth,
        notes: &mut Vec<PlanNote>,
    ) -> Result<(Roster, Vec<ResolvedSite>), PlanError> {
        self.check_sharing(&roster)?;
        let (rows, lines) = self.lines(&mut roster)?;
        let fields = roster
            .sites
            .iter()
            .enumerate()
            .map(|(index, checks)| self.full_field(index, checks));
        let fields: Vec<Option<FullField>> = fields.collect::<Result<_, _>>()?;
        let rooms: Vec<Option<usize>> = fields.iter().map(|field| Some(field.as_ref()?.test_plots)).collect();
        let demand = Demand {
            sites: self.quotas(&lines, &rooms, roster.limited)?,
            lines,
        };
        let mut random = Random::stream(self.plan.randomisation.seed.into(), STREAM);
        let mut allocation = demand.filled(&mut random);
        self.check_entries_met(&demand, &allocation, &rows)?;
        self.check_twins_met(&allocation, roster.limited)?;

        let fills = self.plan.sharing.coverage == Coverage::Fill;
        let takes_the_rest = |site: usize| match self.plan.doubling {
            Doubling::Stock => true,
            Doubling::Share(_) => fills && rooms[site].is_some(),
            Doubling::Drawn(_) | Doubling::Listed | Doubling::Complete => false,
        };
        let rest = |(site, quota): (usize, &Quota)| {
            usize::from(takes_the_rest(site)) * quota.room.saturating_sub(allocation.plots_at(site))
        };
        let more: Vec<usize> = demand.sites.iter().enumerate().map(rest).collect();
        demand.add_twins(&mut allocation, &more, &mut random);

        let mut sites = Vec::new();
        for (index, field) in fields.into_iter().enumerate() {
            let is_full =
                |field: &FullField| field.test_plots == allocation.plots_at(index) && allocation.count(index, 1) >= 2;
            sites.push(match field.filter(|field| fills && is_full(field)) {
                Some(full) => full.site,
                None => self.resolve_site(index, self.need(index, &members(&roster, &rows, &allocation, index)))?,
            });
        }
        let more: Vec<usize> = sites
            .iter()
            .map(|site| usize::from(site.spare == Spare::Doubled) * site.left_over)
            .collect();
        demand.add_twins(&mut allocation, &more, &mut random);
        if depth == Depth::Whole {
            demand.even_out(&mut allocation, self.plan.interaction, &mut random);
        }
        notes.extend(self.sharing_notes(&roster, &demand, &allocation, &rows));
        roster.sites = (0..sites.len())
            .map(|site| members(&roster, &rows, &allocation, site))
            .collect();
        Ok((roster, sites))
    }

    fn check_sharing(&self, roster: &Roster) -> Result<(), PlanError> {
        let sites = self.plan.sites.len();
        match (self.plan.sharing.coverage, self.plan.doubling) {
            (_, Doubling::Listed) => Err(PlanError::new(Obstacle::PlotsAreListed, [Remedy::Share(20)])),
            (_, Doubling::Complete) => Err(PlanError::new(
                Obstacle::CompleteIsShared,
                [Remedy::Coverage(Coverage::Everywhere), Remedy::Share(20)],
            )),
            (_, Doubling::Stock) if !roster.limited => Err(PlanError::new(Obstacle::GramsNeeded, [Remedy::Share(20)])),
            (Coverage::Sites(wanted), _) if !(1..=sites).contains(&(wanted as usize)) => {
                let nearest = Remedy::Coverage(Coverage::Sites(wanted.clamp(1, sites as u32)));
                let wanted = wanted as usize;
                let more = (sites..Limit::Sites.most())
                    .contains(&wanted)
                    .then_some(Remedy::Sites(wanted));
                Err(PlanError::new(
                    Obstacle::SitesAnEntry { wanted, sites },
                    [nearest].into_iter().chain(more),
                ))
            }
            _ => Ok(()),
        }
    }

    /// The doubling that the quotas are set by. A field that is filled needs twins to link its blocks.
    fn planned_doubling(&self) -> Doubling {
        match (self.plan.doubling, self.plan.sharing.coverage) {
            (Doubling::Stock, Coverage::Fill) => Doubling::USUAL_SHARE,
            (doubling, _) => doubling,
        }
    }

    /// The `index`th site's field, if it has one, as it is when entries fill it beside these `checks`.
    fn full_field(&self, index: usize, checks: &[Member]) -> Result<Option<FullField>, PlanError> {
        let Room::Field(rows, columns) = self.plan.sites[index].room else {
            return Ok(None);
        };
        let refusal = |error| self.at_site(index, PlanError::new(error, [Remedy::Room(index, Room::Any)]));
        let of_checks = self.need(index, checks);
        let plots = of_checks.usable.unwrap_or(area(rows, columns).map_err(refusal)?);
        let doubling = self.planned_doubling();
        // These counts only decide how many blocks can be linked, so the checks of one block are near enough.
        let tests = doubling.entries_within(plots.saturating_sub(of_checks.plots(1))).max(2);
        let replicated = doubling.twins_among(tests).min(tests);
        let need = Need {
            loose: plots,
            links: of_checks.links + replicated,
            tests,
            replicated,
            fills: true,
            ..of_checks
        };
        let site = self.resolve_site(index, need)?;
        let test_plots = plots.saturating_sub(of_checks.plots(site.layout.blocks as usize));
        Ok(Some(FullField { site, test_plots }))
    }

    /// The test entries that the `index`th site has room for beside these `checks`, if it has a field.
    pub(in crate::trial) fn room_for_entries(
        &self,
        index: usize,
        checks: &[Member],
    ) -> Result<Option<usize>, PlanError> {
        let field = self.full_field(index, checks)?;
        Ok(field.map(|field| self.planned_doubling().entries_within(field.test_plots)))
    }

    /// What to ask for at each site, given the test plots of those that have a field.
    fn quotas(&self, lines: &[TestLine], rooms: &[Option<usize>], has_stocks: bool) -> Result<Vec<Quota>, PlanError> {
        let doubling = self.planned_doubling();
        let count = |site: usize, plots: u8| lines.iter().filter(|line| line.allows(site, plots)).count();
        let required: Vec<usize> = (0..rooms.len()).map(|site| lines.len() - count(site, 0)).collect();
        let allowed: Vec<usize> = (0..rooms.len()).map(|site| count(site, 1)).collect();
        let known: Vec<usize> = rooms.iter().flatten().copied().collect();
        let usual = known
            .iter()
            .sum::<usize>()
            .checked_div(known.len())
            .unwrap_or(2 * lines.len());
        let sizes = rooms.iter().map(|room| room.unwrap_or(usual));
        let mut most: Vec<usize> = rooms.iter().map(|room| room.unwrap_or(2 * lines.len())).collect();
        let entries: Vec<usize> = if self.plan.sharing.coverage == Coverage::Fill {
            self.check_fields_to_fill(rooms, has_stocks)?;
            let seed = lines
                .iter()
                .map(|line| line.seed.min(2 * line.most_sites))
                .sum::<usize>();
            let ranges: Vec<_> = required.iter().copied().zip(most.iter().copied()).collect();
            Limit::Plots.check(seed.min(most.iter().sum()) as u64)?;
            let plots = apportion(seed, &sizes.collect::<Vec<_>>(), &ranges);
            if known.is_empty() {
                most.clone_from(&plots);
            }
            plots
                .iter()
                .zip(&allowed)
                .map(|(&plots, &allowed)| doubling.entries_within(plots).min(allowed))
                .collect()
        } else {
            let places = lines.iter().map(|line| line.seed.min(line.most_sites)).sum::<usize>();
            Limit::Plots.check(places as u64)?;
            let weights: Vec<usize> = sizes.map(|plots| doubling.entries_within(plots)).collect();
            let range = |site: usize| match rooms[site] {
                Some(_) => (required[site], weights[site].min(allowed[site])),
                None => (required[site], allowed[site]),
            };
            apportion(places, &weights, &(0..rooms.len()).map(range).collect::<Vec<_>>())
        };
        let quota = |(entries, room): (usize, usize)| {
            // More twins than entries are refused for that, and not for want of room.
            Quota {
                entries,
                twins: doubling.twins_among(entries).min(lines.len()),
                room,
            }
        };
        Ok(entries.into_iter().zip(most).map(quota).collect())
    }

    /// Every site must have a field; or none, and then the seed says how large they are.
    fn check_fields_to_fill(&self, rooms: &[Option<usize>], has_stocks: bool) -> Result<(), PlanError> {
        let Some(without) = rooms.iter().position(Option::is_none) else {
            return Ok(());
        };
        let instead = Remedy::Coverage(Coverage::Sites(rooms.len().min(2) as u32));
        match rooms.iter().position(Option::is_some) {
            None if has_stocks => Ok(()),
            None => Err(PlanError::new(
                Obstacle::FieldsNeeded { stocks_would_do: true },
                [instead],
            )),
            Some(with) => {
                let remedies = [Remedy::Room(without, self.plan.sites[with].room), instead];
                Err(self.at_site(
                    without,
                    PlanError::new(Obstacle::FieldsNeeded { stocks_would_do: false }, remedies),
                ))
            }
        }
    }

    /// Refuses an allocation that leaves an entry out, or short of the sites that were asked for.
    fn check_entries_met(&self, demand: &Demand, allocation: &Allocation, rows: &[usize]) -> Result<(), PlanError> {
        let coverage = self.plan.sharing.coverage;
        let due = |line: &TestLine| match coverage {
            Coverage::Fill => line.required.len().max(1),
            _ => line.most_sites.min(line.seed),
        };
        let short = (0..rows.len()).filter(|&line| allocation.sites_of(line) < due(&demand.lines[line]));
        let short: Vec<String> = short.map(|line| self.list.entries[rows[line]].name.clone()).collect();
        if short.is_empty() {
            return Ok(());
        }
        let sites = demand.sites.len();
        let needed: usize = demand.lines.iter().map(due).sum();
        let plots: usize = demand.sites.iter().map(|quota| quota.room).sum();
        let room: usize = demand
            .sites
            .iter()
            .map(|quota| quota.room.saturating_sub(quota.twins))
            .sum();
        if needed <= room {
            let ways = [
                Remedy::ForgetTies,
                Remedy::Coverage(Coverage::Fill),
                Remedy::Sites(sites + 1),
            ];
            return Err(PlanError::new(Obstacle::CrowdedByTies(short), ways));
        }
        let fewer_sites = (coverage != Coverage::Fill && room >= rows.len())
            .then(|| [Coverage::Sites((room / rows.len()) as u32), Coverage::Fill].map(Remedy::Coverage));
        let fewer_twins = plots
            .checked_sub(needed)
            .map(|spare| Remedy::Share((100 * spare / needed) as u32));
        let last = demand.sites[sites - 1];
        let more_sites = sites + (needed - room).div_ceil(last.room.saturating_sub(last.twins).max(1));
        let more_sites = (more_sites <= Limit::Sites.most()).then_some(Remedy::Sites(more_sites));
        let remedies = fewer_sites.into_iter().flatten().chain(fewer_twins).chain(more_sites);
        Err(PlanError::new(Obstacle::NoRoom { needed, room }, remedies))
    }

    /// Refuses one that has fewer twins than the number that was asked for.
    fn check_twins_met(&self, allocation: &Allocation, has_stocks: bool) -> Result<(), PlanError> {
        let Doubling::Drawn(wanted) = self.plan.doubling else {
            return Ok(());
        };
        let sites = 0..self.plan.sites.len();
        let least = |plots: u8| {
            sites
                .clone()
                .map(|site| allocation.count(site, plots))
                .min()
                .unwrap_or(0)
        };
        let wanted = wanted as usize;
        let most = least(2);
        if most >= wanted {
            return Ok(());
        }
        let for_want_of_seed = has_stocks && most < least(1);
        let obstacle = Obstacle::TooManyTwice {
            wanted,
            most,
            at_each_site: sites.len() > 1,
            for_want_of_seed,
            short_for_one: 0,
        };
        Err(PlanError::new(
            obstacle,
            [Remedy::Twice(most as u32), Remedy::Share(20)],
        ))
    }

    fn sharing_notes(
        &self,
        roster: &Roster,
        demand: &Demand,
        allocation: &Allocation,
        rows: &[usize],
    ) -> Vec<PlanNote> {
        let entries = &self.list.entries;
        let has_none = |row: &usize| !entries[*row].check && roster.seed[*row] == Some(0);
        let name = |row: usize| entries[row].name.as_str();
        let mut notes = Vec::from_iter(note(
            Remark::NoSeed,
            (0..entries.len()).filter(has_none).map(name).collect(),
        ));
        if let Coverage::Sites(wanted) = self.plan.sharing.coverage {
            let fewer = (0..rows.len()).filter(|&line| allocation.sites_of(line) < wanted as usize);
            notes.extend(note(
                Remark::FewerSitesThan(wanted),
                fewer.map(|line| name(rows[line])).collect(),
            ));
        }
        if self.list.has_stock() && !roster.limited {
            notes.push(PlanNote::StocksUnused);
        }
        let several = rows
            .iter()
            .filter(|&&row| entries[row].replications.is_some_and(|plots| plots > 1));
        notes.extend(note(Remark::ListedPlotsUnused, several.map(|&row| name(row)).collect()));
        notes.extend(self.unlinked_sites(roster, demand, allocation));
        notes
    }

    /// Names the sites that no entry or check links to the rest.
    fn unlinked_sites(&self, roster: &Roster, demand: &Demand, allocation: &Allocation) -> Option<PlanNote> {
        let sites = 0..self.plan.sites.len();
        let at = |has: &dyn Fn(usize) -> bool| EntryPlots {
            blocks: sites.clone().filter(|&site| has(site)).collect(),
            is_check: false,
        };
        let checks = (0..self.list.entries.len()).filter(|&row| self.list.entries[row].check);
        let checks = checks.map(|row| at(&|site| roster.sites[site].iter().any(|member| member.row == row)));
        let tests = (0..demand.lines.len()).map(|line| at(&|site| allocation.of_line(line)[site] > 0));
        let as_blocks = Incidence {
            site_of_block: sites.clone().collect(),
            entries: checks.chain(tests).collect(),
        };
        let groups = as_blocks.groups();
        let sites = self.plan.sites.iter().map(|site| site.name.clone()).collect();
        (groups.len() > 1).then_some(PlanNote::Unlinked { groups, sites })
    }
}

/// The checks that `roster` has at `site`, and the entries that are allocated to it, in the list's order.
fn members(roster: &Roster, rows: &[usize], allocation: &Allocation, site: usize) -> Vec<Member> {
    let mut members = roster.sites[site].clone();
    for (line, &row) in rows.iter().enumerate() {
        let plots = usize::from(allocation.of_line(line)[site]);
        members.extend((plots > 0).then_some(Member {
            row,
            line: row,
            plots,
            check: false,
        }));
    }
    members.sort_by_key(|member| member.row);
    members
}
