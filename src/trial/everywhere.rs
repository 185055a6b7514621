//! Settles the sites of a draft whose entries go to every site, or to those that the list gives them.

use super::roster::Roster;
use super::{Doubling, Draft, Obstacle, PlanError, Remedy, ResolvedSite, Spare, rotation};
use std::collections::HashSet;

impl Draft {
    /// The `listed` roster with its second plots drawn, and each site's blocks.
    pub(super) fn settled_everywhere(&self, listed: &Roster) -> Result<(Roster, Vec<ResolvedSite>), PlanError> {
        let plan = &self.plan;
        let (mut roster, mut wanted) = self.doubled(listed)?;
        let mut sites = Vec::new();
        for (index, members) in roster.sites.iter().enumerate() {
            sites.push(self.resolve_site(index, self.need(index, members))?);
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
        Ok((roster, sites))
    }

    /// The roster after the draw, and the number drawn at each site.
    fn doubled(&self, listed: &Roster) -> Result<(Roster, Vec<usize>), PlanError> {
        let mut roster = listed.clone();
        let sites = self.plan.sites.len();
        let wanted: Vec<usize> = match self.plan.doubling {
            Doubling::Listed => return Ok((roster, vec![0; sites])),
            asked @ (Doubling::Drawn(_) | Doubling::Share(_)) => {
                let tests = listed
                    .sites
                    .iter()
                    .map(|site| site.iter().filter(|member| !member.check).count());
                tests.map(|entries| asked.twins_among(entries)).collect()
            }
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
        if given == wanted || !matches!(self.plan.doubling, Doubling::Drawn(_)) {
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
