//! What a change to a trial takes away that the user could not make again: entries, and where plots lie.

use super::{Content, Field, Order, Site, Trial};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::words::{counted, listed};
use std::collections::HashSet;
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
    /// Whether a layout changes whose field book has been exported, or whose harvest is in.
    pub is_exported: bool,
    /// If so, the sites whose plots change. With none, only their names do.
    outdated: Vec<String>,
    /// And whether its harvest is in.
    is_harvested: bool,
}

impl Loss {
    /// What going from `before` to `after` loses. Sites are told by their order.
    pub fn between(before: &Trial, after: &Trial) -> Self {
        let mut loss = Self::default();
        if before.exported || before.harvest.is_some() {
            let is_renamed = before.exported && after.plot_names != before.plot_names;
            loss.outdated = before.sites_changed_in(after).map(|site| site.name.clone()).collect();
            loss.is_exported = is_renamed || !loss.outdated.is_empty();
            loss.is_harvested = loss.is_exported && before.harvest.is_some();
        }
        for (index, site) in before.sites.iter().enumerate() {
            let next = after.sites.get(index);
            if next.is_some_and(|next| Arc::ptr_eq(site, next)) {
                continue;
            }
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

    /// Whether nothing is lost.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The title of a question about it, and the words on the button that agrees.
    pub fn question(&self) -> (&'static str, &'static str) {
        if self.is_exported {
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
        if self.is_exported {
            let record = if self.is_harvested {
                "harvest that is loaded"
            } else {
                "field book that was exported"
            };
            sentences.push(match self.outdated[..] {
                [] => format!("The plots’ names will no longer be those of the {record}."),
                _ => format!(
                    "The plots of {} will no longer match the {record}.",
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
