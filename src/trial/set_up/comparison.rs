//! Other ways to spend a plan's plots, to be compared before one is taken.

use crate::field::{BlockShape, Ground};
use crate::limits::{Limit, LimitError};
use crate::sites::{Combined, Curve, Interaction};
use crate::trial::set_up::resolved_plan::Depth;
use crate::trial::{BlockLayout, Coverage, Doubling, Draft, ResolvedPlan, ResolvedSite, Room, SitePlan, Spare};
use crate::words::counted;
use serde::{Deserialize, Serialize};

/// What is being weighed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// The same plots, at fewer sites or more.
    Sites,
    /// Fewer twins or more.
    Twins,
    /// Checks in every block, or twins in their place.
    Checks,
}

/// A plan to compare.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    /// How it differs.
    pub label: String,
    pub draft: Draft,
}

/// What a plan would give. These are the figures of the very trial that it makes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outlook {
    /// All its plots.
    pub plots: usize,
    /// The average over the test entries.
    pub sites_an_entry: f64,
    /// The share of the test entries at a site that have two plots or more.
    pub doubled: f64,
    /// The figures over [`Interaction::RANGE`].
    pub curve: Curve,
    /// And at the plan's own interaction.
    pub figures: Option<Combined>,
}

fn total(resolved: &ResolvedPlan, count: impl Fn(&ResolvedSite) -> usize) -> usize {
    resolved.sites.iter().map(count).sum()
}

impl Draft {
    /// The other answers to `question`, for a draft that is `resolved` so. Some may not be possible.
    pub fn alternatives(&self, resolved: &ResolvedPlan, question: Question) -> Vec<Alternative> {
        let mut alternatives = match question {
            Question::Sites => self
                .site_counts(resolved)
                .into_iter()
                .map(|count| self.with_sites(resolved, count))
                .collect(),
            Question::Twins => [10, 20, 30].map(|percent| self.with_twins(percent)).to_vec(),
            Question::Checks => Vec::from_iter(self.with_checks_recounted(resolved)),
        };
        alternatives.retain(|alternative| alternative.draft.plan != self.plan);
        alternatives
    }

    /// Makes the trial, but for arranging it, which changes none of this. `None` if the plan is not possible.
    pub fn outlook(&self) -> Option<Result<Outlook, LimitError>> {
        let resolved = self.resolve().ok()?;
        let outlook = || {
            Limit::CombinedBlocks.check(total(&resolved, |site| site.layout.blocks as usize) as u64)?;
            let incidence = self.making(&resolved).trial().incidence();
            let places = total(&resolved, |site| site.need.tests) as f64;
            Ok(Outlook {
                plots: total(&resolved, ResolvedSite::plots),
                sites_an_entry: places / incidence.entries.iter().filter(|entry| !entry.is_check).count() as f64,
                doubled: total(&resolved, |site| site.need.replicated) as f64 / places,
                curve: Combined::curve(&incidence, &Interaction::RANGE)?,
                figures: Combined::of(&incidence, self.plan.interaction)?,
            })
        };
        Some(outlook())
    }

    /// From the most sites that can each have every entry, to twice as many as now.
    fn site_counts(&self, resolved: &ResolvedPlan) -> Vec<usize> {
        if !self.list.sites().is_empty() {
            return Vec::new();
        }
        let now = resolved.sites.len();
        let entries = self.list.entries.iter().filter(|row| !row.check).count();
        let fewest = (total(resolved, |site| site.need.tests) / entries).clamp(1, now.max(2) - 1);
        let mut counts = vec![fewest, (fewest + now) / 2, now + now.div_ceil(2), 2 * now];
        counts.dedup();
        counts.retain(|&count| count != now && count <= Limit::Sites.most());
        counts
    }

    /// The same plots on `count` equal fields, in blocks of about the same size, with the same share of twins.
    fn with_sites(&self, resolved: &ResolvedPlan, count: usize) -> Alternative {
        let plots = total(resolved, ResolvedSite::plots) / count;
        let blocks = ((total(resolved, |site| site.layout.blocks as usize) + count / 2) / count).max(1);
        let columns = plots.isqrt().max(1) as u32;
        let winding = Ground {
            rows: (plots as u32).div_ceil(columns),
            columns,
            shape: BlockShape::Rows,
        };
        let is_full = |ground: &Ground| ground.rows as usize * ground.columns as usize == plots;
        let ground = Ground::around(blocks, plots.div_ceil(blocks), plots)
            .into_iter()
            .find(is_full)
            .unwrap_or(winding);
        let mut draft = self.clone();
        draft.plan.set_site_count(count);
        for site in &mut draft.plan.sites {
            *site = SitePlan {
                site: site.site,
                name: site.name.clone(),
                pick: Some(BlockLayout {
                    blocks: blocks as u32,
                    ground,
                }),
                ..SitePlan::default()
            };
            site.set_short_field(ground.rows, ground.columns, ground.rows * ground.columns - plots as u32);
        }
        draft.plan.sharing.coverage = Coverage::Fill;
        if !matches!(draft.plan.doubling, Doubling::Share(_)) {
            draft
                .plan
                .set_doubling(share_of(total(resolved, |site| site.need.replicated), resolved));
        }
        // The entries and their seed may not fill so much ground.
        let sown = draft
            .resolve_to(Depth::Counts)
            .map_or(plots * count, |it| total(&it, ResolvedSite::plots));
        let label = match sown == plots * count {
            true => format!("{} of {}", counted(count, "site"), counted(plots, "plot")),
            false => format!("{}, with only {} sown", counted(count, "site"), counted(sown, "plot")),
        };
        Alternative { label, draft }
    }

    /// Where the fields are given, the entries' sites make up the difference. Otherwise the plots do.
    fn with_twins(&self, percent: u32) -> Alternative {
        let mut draft = self.clone();
        let sites = &self.plan.sites;
        let has_fields = sites.iter().all(|site| matches!(site.room, Room::Field(..)));
        if has_fields && sites.len() > 1 && self.list.sites().is_empty() {
            draft.plan.sharing.coverage = Coverage::Fill;
        }
        draft.plan.set_doubling(Doubling::Share(percent));
        Alternative {
            label: format!("{percent}% replicated"),
            draft,
        }
    }

    /// The checks' plots counted the other way, in the same blocks, with twins making up the difference.
    fn with_checks_recounted(&self, resolved: &ResolvedPlan) -> Option<Alternative> {
        let in_other_blocks = total(resolved, |site| {
            let plots: usize = site
                .members
                .iter()
                .filter(|member| member.check)
                .map(|member| member.plots)
                .sum();
            plots * (site.layout.blocks as usize - 1)
        });
        let twins = total(resolved, |site| site.need.replicated);
        let (twins, label) = match self.plan.checks_per_block {
            _ if in_other_blocks == 0 || self.plan.doubling == Doubling::Complete => return None,
            true => (
                twins + in_other_blocks,
                "Second plots in place of checks in every block",
            ),
            false => (
                twins.checked_sub(in_other_blocks)?,
                "Checks in every block in place of second plots",
            ),
        };
        let mut draft = self.clone();
        draft.plan.checks_per_block = !self.plan.checks_per_block;
        draft.plan.doubling = share_of(twins, resolved);
        for (plan, site) in draft.plan.sites.iter_mut().zip(&resolved.sites) {
            plan.pick = Some(site.layout);
            if plan.spare == Spare::Checks {
                plan.spare = Spare::Doubled;
            }
            if !matches!(plan.room, Room::Field(..)) {
                plan.room = Room::Blocks(site.layout.blocks);
            }
        }
        Some(Alternative {
            label: label.to_owned(),
            draft,
        })
    }
}

/// So many `twins` over all sites, as a share of their entries. It is rounded down, so that they fit.
fn share_of(twins: usize, resolved: &ResolvedPlan) -> Doubling {
    Doubling::Share((100 * twins / total(resolved, |site| site.need.tests)).min(100) as u32)
}
