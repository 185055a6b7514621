//! The entries that are to be shared out, each with its seed, its family and its ties.

use crate::sites::allocation::TestLine;
use crate::trial::set_up::roster::Roster;
use crate::trial::{Coverage, Draft, Obstacle, PlanError, Remedy, TieRule};
use std::collections::HashMap;

impl Draft {
    /// The test entries that can be planted, and their rows of the list. Checks leave the sites that they are kept
    /// from.
    pub(in crate::trial) fn lines(&self, roster: &mut Roster) -> Result<(Vec<usize>, Vec<TestLine>), PlanError> {
        let sites = self.plan.sites.len();
        let sharing = &self.plan.sharing;
        let asked = match sharing.coverage {
            Coverage::Sites(count) => Some(count as usize),
            Coverage::Fill | Coverage::Everywhere => None,
        };
        let mut families = HashMap::new();
        let mut rows = Vec::new();
        let mut lines = Vec::new();
        for (row, mut line) in self.tied_lines()?.into_iter().enumerate() {
            let entry = &self.list.entries[row];
            let required = line.required.len();
            if entry.check {
                line.barred
                    .iter()
                    .for_each(|&site| roster.sites[site].retain(|member| member.row != row));
                continue;
            }
            line.most_sites = asked.unwrap_or(sites).min(sites - line.barred.len()).max(required);
            line.seed = match roster.seed[row] {
                _ if entry.replications == Some(0) => 0,
                Some(seed) => seed.min(2 * sites),
                // With no stock given, it has only the plots that it cannot do without.
                None if roster.limited => asked.unwrap_or(1).max(required),
                None => 2 * sites,
            };
            if line.seed < required {
                let obstacle = Obstacle::ShortOfSeed {
                    entry: entry.name.clone(),
                    plots: required,
                    seed: line.seed,
                };
                return Err(PlanError::new(obstacle, [Remedy::ForgetTies, Remedy::IgnoreStock]));
            } else if line.seed > 0 {
                let next = families.len();
                line.family = self
                    .list
                    .family(row, sharing.family)
                    .map(|name| *families.entry(name).or_insert(next));
                rows.push(row);
                lines.push(line);
            }
        }
        let most = lines.iter().map(|line| line.seed).max().unwrap_or(0);
        match asked {
            _ if lines.len() < 2 => Err(PlanError::new(
                Obstacle::TooFewEntries(lines.len()),
                roster.limited.then_some(Remedy::IgnoreStock),
            )),
            Some(wanted) if most < wanted => {
                let ways = [Coverage::Sites(most as u32), Coverage::Fill].map(Remedy::Coverage);
                Err(PlanError::new(Obstacle::NoSeedForSites { wanted, most }, ways))
            }
            _ => Ok((rows, lines)),
        }
    }

    /// For each row of the list, a line with only its ties filled in.
    pub(in crate::trial) fn tied_lines(&self) -> Result<Vec<TestLine>, PlanError> {
        let sites = &self.plan.sites;
        let ties = &self.plan.sharing.ties;
        let refusal = |obstacle| PlanError::new(obstacle, [Remedy::ForgetTies]);
        let mut lines = vec![TestLine::default(); self.list.entries.len()];
        if ties
            .iter()
            .any(|tie| tie.row >= lines.len() || tie.rule.site().is_some_and(|site| site >= sites.len()))
        {
            return Err(refusal(Obstacle::StrayTie));
        }
        for tie in ties {
            if let TieRule::NotAt(site) = tie.rule {
                lines[tie.row].barred.push(site);
            }
        }
        for tie in ties {
            let TestLine { required, barred, .. } = &mut lines[tie.row];
            let entry = || self.list.entries[tie.row].name.clone();
            match tie.rule {
                TieRule::At(site) if barred.contains(&site) => {
                    return Err(refusal(Obstacle::TiedAndKept {
                        entry: entry(),
                        site: sites[site].name.clone(),
                    }));
                }
                TieRule::At(site) => required.push(site),
                TieRule::Everywhere => required.extend((0..sites.len()).filter(|site| !barred.contains(site))),
                TieRule::NotAt(_) => {}
            }
            for list in [required, &mut *barred] {
                list.sort_unstable();
                list.dedup();
            }
            if barred.len() == sites.len() {
                return Err(refusal(Obstacle::KeptFromAll(entry())));
            }
        }
        Ok(lines)
    }
}
