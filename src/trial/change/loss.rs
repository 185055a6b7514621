//! What a change to a trial takes away that the user could not make again: entries, where plots lie, and values.

use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::harvest::Value;
use crate::trial::{Content, EntryId, Field, Order, PlotId, Site, Trial};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What is in one trial and not in the next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loss {
    /// Entries that lose their last plot in the trial.
    pub entries: Vec<String>,
    /// Entries that lose their last plot at a site, and have one at another.
    pub elsewhere: Vec<String>,
    /// Sites that go, with a field.
    pub sites: Vec<String>,
    /// Sites that lose their field.
    pub fields: Vec<String>,
    /// Positions that the other sites' fields lose.
    pub positions: usize,
    /// Sites whose field stays, with its entries or its numbers in an order that no seed brings back.
    pub layouts: Vec<String>,
    /// Plots of a field that get another entry, where the user did not choose which.
    pub moved: usize,
    /// Whether a layout changes whose field book has been exported.
    pub is_exported: bool,
    /// If so, the sites whose plots change. With none, only their names do.
    pub outdated: Vec<String>,
    /// The sites that lose values of a trait, each with how many.
    pub values: Vec<(String, usize)>,
    /// Plots that keep their values and get another entry.
    pub corrected: usize,
}

impl Loss {
    /// What going from `before` to `after` loses.
    pub fn between(before: &Trial, after: &Trial) -> Self {
        let mut loss = Self::default();
        if before.exported {
            let is_renamed = after.plot_names != before.plot_names;
            loss.outdated = before.sites_changed_in(after).map(|site| site.name.clone()).collect();
            loss.is_exported = is_renamed || !loss.outdated.is_empty();
        }
        for site in &before.sites {
            let next = after.site_with(site.id);
            if next.is_some_and(|next| Arc::ptr_eq(site, next)) {
                continue;
            }
            if let lost @ 1.. = lost_values(before, site, next.map(|next| &**next)) {
                loss.values.push((site.name.clone(), lost));
            }
            loss.corrected += next.map_or(0, |next| corrected_plots(site, next));
            // A sketch's entries are only numbers, until they are in a field.
            if !before.sketch || site.field().is_some() {
                loss.entries.extend(lost_entries(site, next.map(|next| &**next)));
            }
            let Some(field) = site.field() else { continue };
            match next.and_then(|next| Some((next, next.field()?))) {
                None if next.is_none() => loss.sites.push(site.name.clone()),
                None => loss.fields.push(site.name.clone()),
                Some((next, next_field)) => {
                    loss.positions += lost_positions(site, next);
                    if is_rearranged(field, next_field, || site.sown_entries().eq(next.sown_entries())) {
                        loss.layouts.push(site.name.clone());
                    }
                }
            }
        }
        let mut seen = HashSet::new();
        loss.entries.retain(|name| seen.insert(name.clone()));
        if !loss.entries.is_empty() {
            let remaining = after.sites.iter().flat_map(|site| site.design().entries());
            let remaining: HashSet<&str> = remaining.map(|entry| entry.name.as_str()).collect();
            (loss.elsewhere, loss.entries) = loss
                .entries
                .drain(..)
                .partition(|name| remaining.contains(name.as_str()));
        }
        loss
    }

    /// Counts as lost each plot that stays in its field and holds another entry `after`.
    pub fn count_moved_plots(&mut self, before: &Trial, after: &Trial) {
        fn sown(site: &Site) -> impl Iterator<Item = (Cell, &str)> {
            site.placed_plots()
                .map(|plot| (plot.cell, site.design().entries()[plot.entry].name.as_str()))
        }
        for (site, next) in before
            .sites
            .iter()
            .filter_map(|site| Some((site, after.site_with(site.id)?)))
        {
            let is_moved = |((cell, entry), (next_cell, next_entry)): &((Cell, &str), (Cell, &str))| {
                cell == next_cell && entry != next_entry
            };
            self.moved += sown(site).zip(sown(next)).filter(is_moved).count();
        }
    }

    /// Whether any value goes, or comes to count for another entry.
    pub fn touches_values(&self) -> bool {
        !self.values.is_empty() || self.corrected > 0
    }

    /// Whether nothing is lost.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

fn lost_entries(site: &Site, next: Option<&Site>) -> Vec<String> {
    let remaining = next.map_or(&[][..], Site::entries);
    if site.entries() == remaining {
        return Vec::new();
    }
    let remaining: HashSet<EntryId> = remaining.iter().map(|member| member.entry).collect();
    let entries = site.entries().iter().zip(site.design().entries());
    let lost = entries.filter(|(member, _)| member.kind != Kind::Filler && !remaining.contains(&member.entry));
    lost.map(|(_, entry)| entry.name.clone()).collect()
}

/// The values of traits that a `site` of the `trial` has, and the `next` has not.
fn lost_values(trial: &Trial, site: &Site, next: Option<&Site>) -> usize {
    let traits = site
        .recorded_traits()
        .filter(|(id, _)| !trial.traits[id.index()].is_of_layout);
    let lost = traits.map(|(id, before)| match next.and_then(|next| next.recorded(id)) {
        Some(after) if Arc::ptr_eq(before, after) => 0,
        Some(after) => before
            .values()
            .filter(|&(plot, value)| after.value(plot) != value)
            .count(),
        None => before.values().count(),
    });
    lost.sum()
}

fn corrected_plots(site: &Site, next: &Site) -> usize {
    fn sown(site: &Site) -> impl Iterator<Item = (PlotId, EntryId)> {
        site.plots().iter().filter_map(|plot| Some((plot.id, plot.entry()?)))
    }
    if !site.has_values() || !next.has_values() {
        return 0;
    }
    let before: HashMap<PlotId, EntryId> = sown(site).collect();
    let has_value = |plot| {
        next.recorded_traits()
            .any(|(_, recorded)| *recorded.value(plot) != Value::Missing)
    };
    sown(next)
        .filter(|&(plot, entry)| before.get(&plot) != Some(&entry) && has_value(plot))
        .count()
}

/// An empty plot holds nothing that could be lost.
fn lost_positions(site: &Site, next: &Site) -> usize {
    fn cells(site: &Site) -> impl Iterator<Item = Cell> {
        site.plots()
            .iter()
            .filter(|plot| plot.content != Content::Empty)
            .filter_map(|plot| plot.cell)
    }
    if cells(site).eq(cells(next)) {
        return 0;
    }
    let remaining: HashSet<Cell> = cells(next).collect();
    let lost = cells(site).filter(|cell| !remaining.contains(cell)).count();
    // A field that is laid out in another shape has its plots elsewhere, and has not lost them.
    match site.corners() == next.corners() {
        true => lost,
        false => lost.min(cells(site).count().saturating_sub(remaining.len())),
    }
}

/// An edit by hand moves only what the user moves, and a randomisation can be had again from its seed.
fn is_rearranged(field: &Field, next: &Field, has_same_plots: impl Fn() -> bool) -> bool {
    let is_the_users = field.order == Order::Given || field.edited;
    let is_by_hand = next.edited && next.order == field.order;
    let loses_own_numbers = field.numbering.is_none() && next.numbering.is_some();
    let awaits_randomising = field.order != Order::Unrandomised && next.order == Order::Unrandomised;
    loses_own_numbers || awaits_randomising || is_the_users && !is_by_hand && !has_same_plots()
}
