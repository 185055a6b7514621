//! Settles the sites of a draft whose entries have their sites: every one, those of the list, or those that they have.

use super::rotation;
use crate::trial::set_up::roster::Roster;
use crate::trial::{Doubling, Draft, Obstacle, PlanError, Remedy, ResolvedSite, Spare};
use std::collections::HashSet;

impl Draft {
    /// The `listed` roster with its second plots drawn, and each site's blocks. A revision gives the sites that it has
    /// `kept`.
    pub(super) fn settled_everywhere(
        &self,
        listed: &Roster,
        kept: &[Option<ResolvedSite>],
    ) -> Result<(Roster, Vec<ResolvedSite>), PlanError> {
        let plan = &self.plan;
        let (mut roster, mut wanted) = self.doubled(listed)?;
        let mut sites = Vec::new();
        for (index, members) in roster.sites.iter().enumerate() {
            sites.push(match kept.get(index) {
                Some(Some(kept)) => kept.clone(),
                _ => self.resolve_site(index, self.need(index, members))?,
            });
        }
        let for_spare_plots =
            |site: &ResolvedSite| usize::from(site.spare == Spare::Doubled && site.kept.is_none()) * site.left_over;
        let more: Vec<usize> = sites.iter().map(for_spare_plots).collect();
        if more.iter().any(|&twins| twins > 0) {
            // One draw for both purposes keeps the rotation as even as it can be.
            wanted.iter_mut().zip(&more).for_each(|(wanted, more)| *wanted += more);
            let mut again = listed.clone();
            let given = rotation::double(&mut again, &wanted, plan.randomisation.seed);
            if given == wanted {
                roster = again;
            } else {
                rotation::double(&mut roster, &more, plan.randomisation.seed);
            }
        }
        Ok((roster, sites))
    }

    /// The roster after the draw, and the number drawn at each site.
    fn doubled(&self, listed: &Roster) -> Result<(Roster, Vec<usize>), PlanError> {
        let mut roster = listed.clone();
        let sites = self.plan.sites.len();
        let by_rule: Vec<usize> = match self.plan.doubling {
            Doubling::Listed | Doubling::Complete => return Ok((roster, vec![0; sites])),
            asked @ (Doubling::Drawn(_) | Doubling::Share(_)) => {
                let tests = listed
                    .sites
                    .iter()
                    .map(|site| site.iter().filter(|member| !member.check).count());
                tests.map(|entries| asked.twins_among(entries)).collect()
            }
            Doubling::Stock if listed.limited => {
                let total: usize = listed.second_plots().iter().sum();
                let open = |sites: usize| listed.draws[..sites].iter().filter(|draw| !draw.is_closed).count();
                let shares = open(sites).max(1);
                (0..sites)
                    .map(|site| total / shares + usize::from(open(site) < total % shares))
                    .collect()
            }
            Doubling::Stock if listed.draws.iter().all(|draw| draw.twins.is_some()) => vec![0; sites],
            Doubling::Stock => {
                return Err(PlanError::new(
                    Obstacle::GramsNeeded,
                    [Remedy::Twice(self.usual_twice())],
                ));
            }
        };
        let draws = listed.draws.iter().zip(by_rule);
        let wanted: Vec<usize> = draws.map(|(draw, by_rule)| draw.twins.unwrap_or(by_rule)).collect();
        let given = rotation::double(&mut roster, &wanted, self.plan.randomisation.seed);
        // To mend the rule would change the sites that already follow it. A note says which fall short.
        let is_settled = listed.draws.iter().any(|draw| draw.twins.is_some());
        if given == wanted || is_settled || !matches!(self.plan.doubling, Doubling::Drawn(_)) {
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
                short_for_one: HashSet::<&str>::from_iter(self.short_of_seed(listed)).len(),
            },
            [Remedy::Twice(most as u32)]
                .into_iter()
                .chain(by_stock.then_some(Remedy::IgnoreStock)),
        ))
    }
}
