//! Settles the sites of a revision. Each has the entries that it has now, and only those that the user has changed get
//! other blocks and other second plots, within the seed that the rest leave.

use super::StandingSites;
use super::reading::{RowFinder, counted_entries};
use crate::blocks::design::Kind;
use crate::field::Ground;
use crate::numeric::random::Random;
use crate::trial::set_up::roster::{Draw, Member, Roster};
use crate::trial::{BlockLayout, Doubling, Draft, PlanError, ResolvedSite, Room, Site, Spare, Trial};
use std::collections::HashMap;
use std::sync::Arc;

/// Apart from the streams that randomise the sites, draw the twins and arrange the plots.
const STREAM: u64 = 3 << 32;

impl Draft {
    /// `roster`, which is the list's, with the entries of the `amended` trial at its sites; and each site's blocks.
    pub(in crate::trial) fn settled_as_standing(
        &self,
        mut roster: Roster,
        standing: &StandingSites,
        amended: &Trial,
    ) -> Result<(Roster, Vec<ResolvedSite>), PlanError> {
        let sites: Vec<Option<&Arc<Site>>> = self
            .plan
            .sites
            .iter()
            .map(|plan| amended.site_with(plan.site?))
            .collect();
        let (finder, lines) = (RowFinder::of(&self.list), self.lines_of_rows());
        for (index, site) in sites
            .iter()
            .enumerate()
            .filter_map(|(index, site)| Some((index, (*site)?)))
        {
            let member = |(name, check, plots)| {
                let row = finder.find(index, name)?;
                Some(Member {
                    row,
                    line: lines[row],
                    plots,
                    check,
                })
            };
            roster.sites[index] = counted_entries(site, &self.plan)
                .into_iter()
                .filter_map(member)
                .collect();
            roster.sites[index].sort_by_key(|member| member.row);
        }
        for index in (0..sites.len()).filter(|&index| sites[index].is_none() && self.plan.sharing.is_sparse()) {
            self.share_out_to(index, &mut roster)?;
        }
        let mut kept = vec![None; sites.len()];
        for (index, site) in sites
            .iter()
            .enumerate()
            .filter_map(|(index, site)| Some((index, (*site)?)))
        {
            let (members, draw) = self.opened(index, &roster.sites[index], standing);
            if self.keeps(index, site, standing) {
                kept[index] = Some(self.kept_site(index, site, &members, &draw));
                roster.draws[index] = Draw {
                    twins: Some(0),
                    favoured: Vec::new(),
                    is_closed: true,
                };
            } else {
                (roster.sites[index], roster.draws[index]) = (members, draw);
            }
        }
        self.settled_everywhere(&roster, &kept)
    }

    /// For each row of the list, which of the list's different names it has.
    fn lines_of_rows(&self) -> Vec<usize> {
        let mut lines = HashMap::new();
        let line = |name| {
            let next = lines.len();
            *lines.entry(name).or_insert(next)
        };
        self.list.entries.iter().map(|row| &row.name).map(line).collect()
    }

    /// Whether the user has changed the rule that says who gets two plots.
    fn has_other_doubling(&self, standing: &StandingSites) -> bool {
        let has_other_grams = self.plan.grams_per_plot != standing.plan.grams_per_plot;
        match self.plan.doubling {
            doubling if doubling != standing.plan.doubling => true,
            Doubling::Stock => has_other_grams,
            Doubling::Complete => self.plan.replicates != standing.plan.replicates,
            Doubling::Listed | Doubling::Drawn(_) | Doubling::Share(_) => false,
        }
    }

    /// Whether nothing has changed that bears on the blocks of its `index`th site, which is this `site`.
    fn keeps(&self, index: usize, site: &Site, standing: &StandingSites) -> bool {
        let plan = &self.plan.sites[index];
        let has_checks = site.entries().iter().any(|member| member.kind == Kind::Check);
        site.field().is_some()
            && standing.plan_of(plan.site).is_some_and(|was| was.has_field_of(plan))
            && !self.has_other_doubling(standing)
            && self.plan.replicates == standing.plan.replicates
            && !(has_checks && self.plan.checks_per_block != standing.plan.checks_per_block)
    }

    /// The entries that are `sown` at its `index`th site, ready to be laid out anew; and how its twins are then drawn.
    fn opened(&self, index: usize, sown: &[Member], standing: &StandingSites) -> (Vec<Member>, Draw) {
        let (doubling, is_new_rule) = (self.plan.doubling, self.has_other_doubling(standing));
        let mut members = sown.to_vec();
        let mut favoured = Vec::new();
        for member in &mut members {
            if member.check || (!doubling.is_drawn() && is_new_rule) {
                member.plots = self.plan.listed_plots(&self.list.entries[member.row]).max(1) as usize;
            } else if doubling.is_drawn() && (member.plots == 2 || (member.plots > 2 && is_new_rule)) {
                member.plots = 1;
                favoured.push(member.row);
            }
        }
        let tests = members.iter().filter(|member| !member.check).count();
        let has_checks = tests < members.len();
        let plan = &self.plan.sites[index];
        let before = standing.plan.sites.iter().position(|was| was.site == plan.site);
        let had_spare_twins = before.is_some_and(|at| standing.plan.spare_at(at, has_checks) == Spare::Doubled);
        let fills_with_twins =
            self.plan.spare_at(index, has_checks) == Spare::Doubled && matches!(plan.room, Room::Field(..));
        let twins = match doubling {
            // The field is full. More blocks need more check plots, so twins must be able to give way to them.
            _ if self.plan.sharing.is_sparse() && fills_with_twins => favoured.len() / 2,
            Doubling::Drawn(_) | Doubling::Share(_) if had_spare_twins => {
                favoured.len().min(doubling.twins_among(tests))
            }
            _ => favoured.len(),
        };
        let twins = (!is_new_rule).then_some(twins);
        (
            members,
            Draw {
                twins,
                favoured,
                is_closed: false,
            },
        )
    }

    /// A `site` that stays as it is, with the proposals that it would have if it were opened to these `members`.
    fn kept_site(&self, index: usize, site: &Arc<Site>, members: &[Member], draw: &Draw) -> ResolvedSite {
        let twins = draw.twins.unwrap_or(0);
        let mut need = self.need(index, members);
        (need.loose, need.links, need.replicated) = (need.loose + twins, need.links + twins, need.replicated + twins);
        let design = site.design();
        let mut layouts = self.resolve_site(index, need).map(|it| it.layouts).unwrap_or_default();
        let layout = self.plan.sites[index]
            .pick
            .or(layouts.first().copied())
            .unwrap_or_else(|| BlockLayout {
                blocks: design.blocks().len() as u32,
                ground: Ground::for_blocks(&design.block_sizes())[0],
            });
        if !layouts.contains(&layout) {
            layouts.insert(0, layout);
        }
        let is_filler =
            |&(_, plot): &(_, crate::blocks::design::Plot)| design.entries()[plot.entry].kind == Kind::Filler;
        let mut kept = ResolvedSite::new(need, layouts, layout, self.plan.spare_at(index, need.checks > 0));
        kept.fillers = design.plots().filter(is_filler).count();
        kept.more_checks = usize::from(kept.spare == Spare::Checks) * kept.left_over;
        kept.kept = Some(site.clone());
        kept
    }

    /// Gives a new site of a trial whose entries are shared out those with the fewest sites, of those that have seed
    /// left. It takes as many as fill its field, or without one as many as the others have.
    fn share_out_to(&self, index: usize, roster: &mut Roster) -> Result<(), PlanError> {
        let tied = self.tied_lines()?;
        roster.sites[index].retain(|check| !tied[check.row].barred.contains(&index));
        let mut sites_of = vec![0; tied.len()];
        for member in roster.sites.iter().flatten().filter(|member| !member.check) {
            sites_of[member.row] += 1;
        }
        let filled = roster
            .sites
            .iter()
            .filter(|site| site.iter().any(|member| !member.check))
            .count();
        let usual = sites_of.iter().sum::<usize>().checked_div(filled).unwrap_or(tied.len());
        let wanted = self.room_for_entries(index, &roster.sites[index])?.unwrap_or(usual);
        // A list that is shared out has a row for each line, and no more.
        let sown = roster.plots_of_lines();
        let can_go = |&row: &usize| {
            let entry = &self.list.entries[row];
            let has_seed = roster.seed[row].map_or(!roster.limited || sown[row] == 0, |seed| seed > sown[row]);
            !entry.check && entry.replications != Some(0) && has_seed && !tied[row].barred.contains(&index)
        };
        let is_required = |row: usize| tied[row].required.contains(&index);
        let mut rows: Vec<usize> = (0..tied.len()).filter(can_go).collect();
        Random::stream(self.plan.randomisation.seed.into(), STREAM + index as u64).shuffle(&mut rows);
        rows.sort_by_key(|&row| (!is_required(row), sites_of[row]));
        let taken = rows
            .into_iter()
            .enumerate()
            .filter(|&(rank, row)| rank < wanted || is_required(row));
        let members = &mut roster.sites[index];
        members.extend(taken.map(|(_, row)| Member {
            row,
            line: row,
            plots: 1,
            check: false,
        }));
        members.sort_by_key(|member| member.row);
        Ok(())
    }
}
