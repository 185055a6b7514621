//! What a change to a trial takes away that the user could not make again: entries, where plots lie, and values.

use super::{Content, Field, Order, PlotId, Site, Trial};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::harvest::Value;
use crate::words::{counted, listed};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// How many names a sentence lists.
const LISTED: usize = 4;

/// What is in one trial and not in the next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loss {
    /// Entries that lose their last plot in the trial.
    pub entries: Vec<String>,
    /// Entries that lose their last plot at a site, and have one at another.
    elsewhere: Vec<String>,
    /// Sites that lose their field.
    pub fields: Vec<String>,
    /// Positions that the other sites' fields lose.
    pub positions: usize,
    /// Sites whose field stays, with its entries or its numbers in an order that no seed brings back.
    pub layouts: Vec<String>,
    /// Plots of a field that get another entry, where the user did not choose which.
    moved: usize,
    /// Whether a layout changes whose field book has been exported.
    pub is_exported: bool,
    /// If so, the sites whose plots change. With none, only their names do.
    outdated: Vec<String>,
    /// The sites that lose values of a trait, each with how many.
    values: Vec<(String, usize)>,
    /// Plots that keep their values and get another entry.
    pub corrected: usize,
}

impl Loss {
    /// What going from `before` to `after` loses. Sites are told by their order.
    pub fn between(before: &Trial, after: &Trial) -> Self {
        let mut loss = Self::default();
        if before.exported {
            let is_renamed = after.plot_names != before.plot_names;
            loss.outdated = before.sites_changed_in(after).map(|site| site.name.clone()).collect();
            loss.is_exported = is_renamed || !loss.outdated.is_empty();
        }
        for (index, site) in before.sites.iter().enumerate() {
            let next = after.sites.get(index);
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
                None => loss.fields.push(site.name.clone()),
                Some((next, next_field)) => {
                    loss.positions += lost_positions(site, next);
                    if is_rearranged(field, next_field, || site.design().has_same_plots(next.design())) {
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
        for (site, next) in before.sites.iter().zip(&after.sites) {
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

    /// The title of a question about it, and the words on the button that agrees.
    pub fn question(&self) -> (&'static str, &'static str) {
        if !self.values.is_empty() {
            ("Give up the values?", "Give them up")
        } else if self.corrected > 0 {
            ("Correct harvested plots?", "Correct them")
        } else if self.is_exported {
            ("Change an exported layout?", "Change the layout")
        } else if !self.fields.is_empty() {
            ("Discard the field?", "Discard the field")
        } else if !self.layouts.is_empty() {
            ("Replace the field’s layout?", "Replace the layout")
        } else if self.moved > 0 {
            ("Move plots in the field?", "Move the plots")
        } else if self.entries.is_empty() && !self.elsewhere.is_empty() {
            ("Remove from the site?", "Remove")
        } else {
            ("Remove from the trial?", "Remove")
        }
    }

    /// What is lost, in sentences.
    pub fn describe(&self) -> String {
        let quoted = |names: &[String]| {
            listed(
                &names.iter().map(|name| format!("“{name}”")).collect::<Vec<_>>(),
                LISTED,
            )
        };
        let mut sentences = Vec::new();
        if !self.values.is_empty() {
            let at = |(site, count): &(String, usize)| format!("{} at “{site}”", counted(*count, "value"));
            let sites: Vec<String> = self.values.iter().map(at).collect();
            sentences.push(format!("The trial will lose {}.", listed(&sites, LISTED)));
        }
        if self.corrected > 0 {
            let plots = counted(self.corrected, "plot");
            sentences.push(format!("The values of {plots} will count for another entry."));
        }
        if self.is_exported {
            sentences.push(match self.outdated[..] {
                [] => "The plots’ names will no longer be those of the field book that was exported.".to_owned(),
                _ => format!(
                    "The plots of {} will no longer match the field book that was exported.",
                    quoted(&self.outdated)
                ),
            });
        }
        if !self.fields.is_empty() {
            let sites = quoted(&self.fields);
            sentences.push(format!(
                "The blocks will no longer fit the field of {sites}, so its positions and plot numbers will go."
            ));
        }
        if self.layouts.iter().any(|site| !self.outdated.contains(site)) {
            sentences.push(format!(
                "The plots of {} will no longer hold what they do now.",
                quoted(&self.layouts)
            ));
        }
        if self.moved > 0 {
            let plots = counted(self.moved, "plot");
            sentences.push(format!("In the field, {plots} will hold another entry."));
        }
        if !self.entries.is_empty() {
            sentences.push(format!("No plot will be left for {}.", quoted(&self.entries)));
        }
        if !self.elsewhere.is_empty() {
            let names = quoted(&self.elsewhere);
            sentences.push(format!("{names} will leave a site, and still be planted at another."));
        }
        if self.positions > 0 {
            sentences.push(format!("The field will lose {}.", counted(self.positions, "plot")));
        }
        sentences.join(" ")
    }
}

fn lost_entries(site: &Site, next: Option<&Site>) -> Vec<String> {
    let entries = site.design().entries();
    let remaining = next.map_or(&[][..], |next| next.design().entries());
    if std::ptr::eq(entries, remaining) {
        return Vec::new();
    }
    let remaining: HashSet<&str> = remaining.iter().map(|entry| entry.name.as_str()).collect();
    let lost = entries
        .iter()
        .filter(|entry| entry.kind != Kind::Filler && !remaining.contains(entry.name.as_str()));
    lost.map(|entry| entry.name.clone()).collect()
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
    fn sown(site: &Site) -> impl Iterator<Item = (PlotId, &str)> {
        let names = site
            .design()
            .plots()
            .map(|(_, plot)| site.design().entries()[plot.entry].name.as_str());
        site.sown_plots().iter().map(|plot| plot.id).zip(names)
    }
    if !site.has_values() || !next.has_values() {
        return 0;
    }
    let before: HashMap<PlotId, &str> = sown(site).collect();
    let has_value = |plot| {
        next.recorded_traits()
            .any(|(_, recorded)| *recorded.value(plot) != Value::Missing)
    };
    sown(next)
        .filter(|&(plot, name)| before.get(&plot) != Some(&name) && has_value(plot))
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
    cells(site).filter(|cell| !remaining.contains(cell)).count()
}

/// An edit by hand moves only what the user moves, and a randomisation can be had again from its seed.
fn is_rearranged(field: &Field, next: &Field, has_same_plots: impl Fn() -> bool) -> bool {
    let is_the_users = field.order == Order::Given || field.edited;
    let is_by_hand = next.edited && next.order == field.order;
    let loses_own_numbers = field.numbering.is_none() && next.numbering.is_some();
    let awaits_randomising = field.order != Order::Unrandomised && next.order == Order::Unrandomised;
    loses_own_numbers || awaits_randomising || is_the_users && !is_by_hand && !has_same_plots()
}
