//! What a change has done, found by comparing the trial before it with the trial after. Nothing here knows the change.

use super::loss::Loss;
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::numeric::order;
use crate::trial::{Content, Shortfall, Site, SiteId, SitePlot, Trial};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// All that differs between two states of a trial, and matters in the field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effects {
    /// What the user could not make again.
    pub loss: Loss,
    /// The sites of the later trial, and then those that have gone.
    pub sites: Vec<SiteEffects>,
    /// The entries that are now over their seed stock, by more than they were.
    pub over_stock: Vec<Shortfall>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SiteEffects {
    pub id: SiteId,
    pub name: String,
    pub outcome: SiteOutcome,
}

/// What has become of a site's field.
#[derive(Clone, Debug, PartialEq)]
pub enum SiteOutcome {
    Added,
    Removed,
    /// It has no field now.
    Unmapped,
    /// It has another field, or the same one randomised anew.
    LaidAnew,
    /// Every plot lies where it did, and holds what it did, but for these.
    Kept(PlotChanges),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlotChanges {
    /// The plots that held no entry, or did not exist.
    pub added: Vec<SownPlot>,
    /// Those that hold another entry.
    pub resown: Vec<SownPlot>,
    /// How many hold nothing any more.
    pub emptied: usize,
    /// How many have another number.
    pub renumbered: usize,
}

/// A plot as it is after the change.
#[derive(Clone, Debug, PartialEq)]
pub struct SownPlot {
    pub number: u32,
    pub cell: Cell,
    pub entry: String,
    /// Whether it lies beyond the rows that the field had.
    pub is_beyond_the_edge: bool,
}

impl Effects {
    /// Of going from `before` to `after`. If Twinplot `chose_the_moves`, a plot that gets another entry is a loss.
    pub(in crate::trial) fn between(before: &Trial, after: &Trial, chose_the_moves: bool) -> Self {
        let mut loss = Loss::between(before, after);
        if chose_the_moves {
            loss.count_moved_plots(before, after);
        }
        let effects = |site: &Site, outcome| SiteEffects {
            id: site.id,
            name: site.name.clone(),
            outcome,
        };
        let remaining = after.sites.iter().map(|site| match before.site_with(site.id) {
            Some(earlier) => effects(site, outcome(earlier, site)),
            None => effects(site, SiteOutcome::Added),
        });
        let gone = before.sites.iter().filter(|site| after.site_with(site.id).is_none());
        Self {
            loss,
            sites: remaining
                .chain(gone.map(|site| effects(site, SiteOutcome::Removed)))
                .collect(),
            over_stock: further_over_stock(before, after),
        }
    }

    /// Whether a field has more sown plots, in places that the user has to be told.
    pub fn adds_plots(&self) -> bool {
        let adds = |site: &SiteEffects| matches!(&site.outcome, SiteOutcome::Kept(plots) if !plots.added.is_empty());
        self.sites.iter().any(adds)
    }
}

fn further_over_stock(before: &Trial, after: &Trial) -> Vec<Shortfall> {
    let mut over = after.over_stock();
    if !over.is_empty() {
        let excess = |it: &Shortfall| it.plots - it.sowable;
        let earlier = before.over_stock();
        let earlier: HashMap<&str, usize> = earlier.iter().map(|it| (it.entry.as_str(), excess(it))).collect();
        over.retain(|it| excess(it) > earlier.get(it.entry.as_str()).copied().unwrap_or(0));
    }
    over
}

/// What has become of a site that is in both trials.
pub(in crate::trial) fn outcome(before: &Arc<Site>, after: &Arc<Site>) -> SiteOutcome {
    let drawing = |site: &Site| site.field().map(|field| (field.order, field.arranged));
    match drawing(after) {
        None => SiteOutcome::Unmapped,
        Some(_) if Arc::ptr_eq(before, after) => SiteOutcome::Kept(PlotChanges::default()),
        now if now != drawing(before) => SiteOutcome::LaidAnew,
        Some(_) => plot_changes(before, after).map_or(SiteOutcome::LaidAnew, SiteOutcome::Kept),
    }
}

/// `None` if any plot lies elsewhere.
fn plot_changes(before: &Site, after: &Site) -> Option<PlotChanges> {
    let mut earlier: Vec<&SitePlot> = before.plots().iter().collect();
    order::sort_by_key(&mut earlier, |plot| plot.id);
    let last_row = before.corners().map_or(0, |corners| corners[1].0);
    let mut changes = PlotChanges::default();
    let (mut still_sown, mut fresh) = (0, HashSet::new());
    for (plot, (_, held)) in after.plots().iter().zip(after.design().plots()) {
        let was = earlier
            .binary_search_by_key(&plot.id, |it| it.id)
            .ok()
            .map(|index| earlier[index]);
        if was.is_some_and(|was| was.cell != plot.cell) {
            return None;
        }
        let (cell, number) = plot.cell.zip(plot.number)?;
        let sown = || SownPlot {
            number,
            cell,
            entry: after.design().entries()[held.entry].name.clone(),
            is_beyond_the_edge: cell.0 > last_row,
        };
        match was.filter(|was| was.content != Content::Empty) {
            None => {
                fresh.insert(cell);
                changes.added.push(sown());
            }
            Some(was) => {
                still_sown += 1;
                changes.renumbered += usize::from(was.number != plot.number);
                if was.entry() != plot.entry() {
                    // To take a filler's ground is to take a spare plot.
                    let was_spare = is_filler(was) && !is_filler(plot);
                    if was_spare {
                        &mut changes.added
                    } else {
                        &mut changes.resown
                    }
                    .push(sown());
                }
            }
        }
    }
    // A plot that has given way to another on the same ground has not been emptied.
    if !fresh.is_empty() && before.placed_plots().any(|plot| fresh.contains(&plot.cell)) {
        return None;
    }
    changes.emptied = before.design().plot_count().saturating_sub(still_sown);
    Some(changes)
}

fn is_filler(plot: &SitePlot) -> bool {
    matches!(plot.content, Content::Sown { member, .. } if member.kind == Kind::Filler)
}
