//! What a set-up will make, and what the user should know first.

use crate::sites::describe_unlinked;
use crate::trial::change::effects::PlotChanges;
use crate::trial::set_up::resolved_plan::Remark;
use crate::trial::set_up::roster::Member;
use crate::trial::{Doubling, Draft, Fate, PlanNote, ResolvedPlan, ResolvedSite, Shortfall};
use crate::words::{counted, grouped, listed, span};
use std::fmt;

impl fmt::Display for PlanNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OverStock(short) => f.write_str(&Shortfall::describe(short).unwrap_or_default()),
            Self::Of(remark, names) => write!(f, "{remark}: {}.", listed(names, 5)),
            Self::StocksUnused => {
                f.write_str("The seed stocks limit nothing, as the grams for one plot are not given.")
            }
            Self::Unlinked { groups, sites } => {
                let sites: Vec<&str> = sites.iter().map(String::as_str).collect();
                f.write_str(&describe_unlinked(groups, &sites).unwrap_or_default())
            }
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::NoStockGiven => "No seed stock given, so not drawn for a second plot",
            Self::NoSeed => "No seed for a plot, so not planted",
            Self::NoPlotsListed => "Listed with 0 plots, so not planted there",
            Self::ListedPlotsUnused => "The plots in the list are not used",
            Self::SeveralNumbers => "Listed under several entry numbers, of which the first is used",
            Self::SharedNumber => "Listed under the same entry number as another entry",
            Self::FewerSitesThan(sites) => {
                return write!(
                    f,
                    "Their seed or their site restrictions allow fewer than {}",
                    counted(sites as usize, "site")
                );
            }
            Self::FillersTakeTheRest => "Too few entries can have a second plot, so fillers take the rest",
            Self::FewerTwinsThan(Doubling::Share(percent)) => {
                return write!(f, "The seed gives two plots to fewer than {percent}% of the entries at");
            }
            Self::FewerTwinsThan(_) => "Fewer entries than you asked for have two plots at",
            Self::RepeatedInReplicate => {
                "Unless every site is drawn anew, these will be twice in one replicate and missing from another"
            }
            Self::TerrainUnused => {
                "Guards and unusable ground count only once the rows and columns are given, so not at"
            }
        })
    }
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::New => f.write_str("New site"),
            Self::Kept(plots) if *plots == PlotChanges::default() => f.write_str("Stays as it is"),
            Self::Kept(plots) => write!(f, "{}; the others stay", plots.in_brief()),
            Self::Randomised => f.write_str("Randomised again"),
            Self::LaidAnew => f.write_str("Laid out anew"),
        }
    }
}

impl ResolvedPlan {
    /// "500 plots at 1 site", and how many of those are spare plots that it fills with entries, or with fillers.
    pub fn describe(&self) -> String {
        let plots = counted(self.sites.iter().map(ResolvedSite::plots).sum(), "plot");
        let sown = self.sites.iter().filter(|site| !site.spare.is_unsown());
        let filled: usize = sown.map(|site| site.left_over.saturating_sub(site.fillers)).sum();
        let fillers: usize = self.sites.iter().map(|site| site.fillers).sum();
        let spare = [
            (filled > 0).then(|| format!("{} used for more replication", counted(filled, "spare plot"))),
            (fillers > 0).then(|| counted(fillers, "filler")),
        ];
        let spare: Vec<String> = spare.into_iter().flatten().collect();
        let with = if spare.is_empty() { "" } else { ", with " };
        let replicates = match self.sites[0].need.replicates {
            1 => String::new(),
            count => format!(", in {count} replicates"),
        };
        format!(
            "{plots} at {}{replicates}{with}{}",
            counted(self.sites.len(), "site"),
            listed(&spare, 2)
        )
    }
}

impl Draft {
    /// Says where more entries are replicated than were asked for, and why.
    pub fn describe_more_twins(&self, resolved: &ResolvedPlan) -> Option<String> {
        let asked = |site: &ResolvedSite| match self.plan.doubling {
            doubling @ (Doubling::Drawn(_) | Doubling::Share(_)) => doubling.twins_among(site.need.tests),
            _ => site.need.replicated - site.spare_twins(),
        };
        // In a revision, a change by hand may be the cause.
        let has_more = |site: &ResolvedSite| {
            site.kept.is_none()
                && site.need.replicated > asked(site)
                && (self.standing.is_none() || site.spare_twins() > 0)
        };
        let sites = || resolved.sites.iter().filter(|site| has_more(site));
        sites().next()?;
        let named = self.plan.sites.iter().zip(&resolved.sites).filter(|it| has_more(it.1));
        let place = match resolved.sites.len() {
            1 => String::new(),
            _ => format!(" at {}", listed(&Vec::from_iter(named.map(|it| &it.0.name)), 3)),
        };
        let advice = match sites().any(|site| site.spare_twins() > 0) {
            true => " To use them otherwise, see “Field and blocks”.",
            false => "",
        };
        Some(format!(
            "There are plots to spare{place}, so {} entries are replicated, and not {}.{advice}",
            span(sites().map(|site| site.need.replicated)),
            span(sites().map(asked))
        ))
    }

    /// The plots of a site's checks, as a sentence, if it has any: "Plots of the check Alder: 2 in each block, 8 in
    /// all."
    pub fn describe_checks(&self, site: &ResolvedSite, site_name: &str) -> Option<String> {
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
            let whole = match self.plan.sites.len() {
                1 => "in all".to_owned(),
                _ => format!("at {site_name}"),
            };
            let plots = match self.plan.checks_per_block {
                true => format!("{plots} in each block, {} {whole}", grouped((plots * blocks) as u64)),
                false => format!("{} {whole}", grouped(plots as u64)),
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
