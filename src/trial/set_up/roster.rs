//! Who is planted at which site, and how often, before any entry is drawn for a second plot.

use crate::limits::Limit;
use crate::trial::entries::stock::Stocks;
use crate::trial::{Coverage, Draft, Obstacle, PlanError, Remedy};
use std::collections::HashMap;

/// An entry at one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    /// Its row of the list.
    pub row: usize,
    /// Which of the list's different names it has.
    pub line: usize,
    /// Its plots: in each block, for a check that is counted so.
    pub plots: usize,
    /// Whether it is a check.
    pub check: bool,
}

impl Member {
    /// Whether it is a test entry with one plot.
    pub fn is_single(&self) -> bool {
        !self.check && self.plots == 1
    }
}

/// Every site's entries, in the user's order. Where they are to be shared out, it starts with only the checks.
#[derive(Clone, Debug, PartialEq)]
pub struct Roster {
    /// The members of each site.
    pub sites: Vec<Vec<Member>>,
    /// For each line, the plots that its seed can sow over all sites, where that is known.
    pub seed: Vec<Option<usize>>,
    /// Whether stocks are in use, so that a line with no known stock gets no more plots than it is listed with.
    pub limited: bool,
    /// How each site's second plots are drawn.
    pub draws: Vec<Draw>,
}

/// How a site's second plots are drawn. Only a revision has other than the default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draw {
    /// How many, if the plan's rule is not to say.
    pub twins: Option<usize>,
    /// The rows of the list, rising, that are taken before any other.
    pub favoured: Vec<usize>,
    /// Whether the site keeps the plots that it has, and can take no more.
    pub is_closed: bool,
}

impl Roster {
    /// Reads the list as the plan says.
    pub fn of(draft: &Draft) -> Result<Self, PlanError> {
        let Draft { list, plan, .. } = draft;
        let rows = &list.entries;
        let repeats: Vec<String> = rows
            .iter()
            .zip(list.repeats())
            .filter(|it| it.1)
            .map(|it| it.0.name.clone())
            .collect();
        if !repeats.is_empty() {
            return Err(PlanError::new(Obstacle::Repeats(repeats), [Remedy::RenameRepeats]));
        }
        let named: HashMap<&str, usize> = list.sites().into_iter().zip(0..).collect();
        Limit::Sites.check(named.len() as u64)?;
        let is_sparse = plan.sharing.is_sparse();
        if is_sparse && !named.is_empty() {
            return Err(PlanError::new(
                Obstacle::SitesAreListed,
                [Remedy::Coverage(Coverage::Everywhere)],
            ));
        }
        // A trial may have gained a site that its list does not name.
        let is_explained = plan.sites.iter().skip(named.len()).all(|site| site.site.is_some());
        if !named.is_empty() && (named.len() > plan.sites.len() || !is_explained) {
            let obstacle = Obstacle::SiteCount {
                listed: named.len(),
                planned: plan.sites.len(),
            };
            return Err(PlanError::new(obstacle, [Remedy::Sites(named.len())]));
        }
        let plots = |row: usize| match rows[row].check || !plan.doubling.is_drawn() {
            true => plan.listed_plots(&rows[row]),
            false => plan.listed_plots(&rows[row]).min(1),
        };
        let sites_of = |row: usize| match rows[row].site.as_deref() {
            Some(site) => named[site]..named[site] + 1,
            None if is_sparse && !rows[row].check => 0..0,
            None => 0..plan.sites.len(),
        };
        let total: u64 = (0..rows.len())
            .map(|row| u64::from(plots(row)) * sites_of(row).len() as u64)
            .sum();
        if let Err(error) = Limit::Plots.check(total) {
            let sites = (Limit::Plots.most() as u64 * plan.sites.len() as u64 / total) as usize;
            return Err(PlanError::new(
                error,
                (named.is_empty() && sites > 0).then_some(Remedy::Sites(sites)),
            ));
        }
        let stocks = Stocks::of(list, plan).filter(|_| list.has_stock());
        let mut roster = Self {
            sites: vec![Vec::new(); plan.sites.len()],
            seed: Vec::new(),
            limited: stocks.is_some(),
            draws: vec![Draw::default(); plan.sites.len()],
        };
        let mut lines = HashMap::new();
        for (row, entry) in rows.iter().enumerate() {
            let line = *lines.entry(entry.name.as_str()).or_insert(roster.seed.len());
            roster.seed.resize(lines.len(), None);
            roster.seed[line] = stocks.as_ref().and_then(|stocks| stocks.sowable(&entry.name));
            let member = Member {
                row,
                line,
                plots: plots(row) as usize,
                check: entry.check,
            };
            roster.sites[sites_of(row)]
                .iter_mut()
                .filter(|_| member.plots > 0)
                .for_each(|site| site.push(member));
        }
        Ok(roster)
    }

    /// For each line, its test plots over all sites.
    pub fn plots_of_lines(&self) -> Vec<usize> {
        let mut plots = vec![0; self.seed.len()];
        self.sites
            .iter()
            .flatten()
            .filter(|member| !member.check)
            .for_each(|member| plots[member.line] += member.plots);
        plots
    }

    /// For each line, the number of sites at which it could have a second plot.
    pub fn second_plots(&self) -> Vec<usize> {
        let mut singles = vec![0; self.seed.len()];
        let open = self.sites.iter().zip(&self.draws).filter(|(_, draw)| !draw.is_closed);
        open.flat_map(|(members, _)| members)
            .filter(|member| member.is_single())
            .for_each(|member| singles[member.line] += 1);
        if self.limited {
            for ((singles, seed), sown) in singles.iter_mut().zip(&self.seed).zip(self.plots_of_lines()) {
                *singles = seed.unwrap_or(0).saturating_sub(sown).min(*singles);
            }
        }
        singles
    }
}
