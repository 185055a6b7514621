//! The question before a change, and the notice after it.

use crate::trial::change::effects::{PlotChanges, SiteEffects, SiteOutcome, SownPlot};
use crate::trial::change::loss::Loss;
use crate::trial::{Effects, Shortfall};
use crate::words::{counted, listed};

/// How many names a sentence lists.
const LISTED: usize = 4;

impl Loss {
    /// The title of a question about it, and the words on the button that agrees.
    pub fn question(&self) -> (&'static str, &'static str) {
        if !self.values.is_empty() {
            ("Give up the values?", "Give them up")
        } else if self.corrected > 0 {
            ("Correct harvested plots?", "Correct them")
        } else if self.is_exported {
            ("Change an exported layout?", "Change the layout")
        } else if !self.sites.is_empty() {
            ("Remove the site?", "Remove")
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
        if !self.sites.is_empty() {
            sentences.push(format!("The trial will no longer have {}.", quoted(&self.sites)));
        }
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
                    "The plots of {} will no longer match the field book that was exported, nor any labels or harvest sheet.",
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

impl Effects {
    /// What has become of each site's plots, and who is short of seed, in sentences.
    pub fn describe(&self) -> String {
        let named = |is_wanted: fn(&SiteOutcome) -> bool, start: &str| {
            let sites = self.sites.iter().filter(|site| is_wanted(&site.outcome));
            let names: Vec<&str> = sites.map(|site| site.name.as_str()).collect();
            (!names.is_empty()).then(|| format!("{start} {}.", listed(&names, LISTED)))
        };
        let changed = self
            .sites
            .iter()
            .filter_map(|SiteEffects { name, outcome, .. }| match outcome {
                SiteOutcome::Kept(plots) if *plots != PlotChanges::default() => Some((name, plots)),
                _ => None,
            });
        let mut sentences: Vec<String> = changed
            .clone()
            .take(LISTED)
            .map(|(name, plots)| format!("At {name}, {}.", plots.describe()))
            .collect();
        if let more @ 1.. = changed.count().saturating_sub(LISTED) {
            sentences.push(format!("Plots have changed at {} too.", counted(more, "more site")));
        } else if !sentences.is_empty() {
            sentences.push("No other plot there has changed.".to_owned());
        }
        let others = [
            named(
                |it| *it == SiteOutcome::Kept(PlotChanges::default()),
                "No plot has moved at",
            ),
            named(|it| *it == SiteOutcome::LaidAnew, "The plots are laid out anew at"),
            named(|it| *it == SiteOutcome::Added, "The trial now also has"),
            named(|it| *it == SiteOutcome::Removed, "The trial no longer has"),
            Shortfall::describe(&self.over_stock),
        ];
        sentences.extend(others.into_iter().flatten());
        sentences.join(" ")
    }
}

impl PlotChanges {
    fn describe(&self) -> String {
        let are = |count: usize| if count == 1 { "is" } else { "are" };
        let sown = |plots: &[SownPlot]| match plots {
            [] => None,
            [
                SownPlot {
                    number, cell, entry, ..
                },
            ] => Some(format!(
                "“{entry}” has plot {number} (row {}, column {})",
                cell.0, cell.1
            )),
            [first, ..] => {
                let numbers: Vec<String> = plots.iter().map(|plot| plot.number.to_string()).collect();
                Some(match plots.iter().all(|plot| plot.entry == first.entry) {
                    true => format!("“{}” has plots {}", first.entry, listed(&numbers, LISTED)),
                    false => format!("plots {} are newly sown", listed(&numbers, LISTED)),
                })
            }
        };
        let count =
            |plots: usize, what: &str| (plots > 0).then(|| format!("{} {} {what}", counted(plots, "plot"), are(plots)));
        let beyond = self.added.iter().filter(|plot| plot.is_beyond_the_edge).count();
        let parts = [
            sown(&[&self.added[..], &self.resown].concat()),
            count(beyond, "beyond the field’s last row"),
            count(self.emptied, "left empty"),
            count(self.renumbered, "numbered anew"),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        listed(&parts, parts.len())
    }

    /// In a few words, for a table.
    pub(super) fn in_brief(&self) -> String {
        let beyond = self.added.iter().filter(|plot| plot.is_beyond_the_edge).count();
        let counts = [
            (self.added.len() - beyond, "added on spare ground"),
            (beyond, "added beyond the last row"),
            (self.resown.len(), "sown otherwise"),
            (self.emptied, "emptied"),
        ];
        let parts = counts.into_iter().filter(|part| part.0 > 0);
        let parts: Vec<String> = parts
            .map(|(plots, what)| format!("{} {what}", counted(plots, "plot")))
            .collect();
        listed(&parts, parts.len())
    }
}

impl Shortfall {
    /// A warning of them all, if there are any.
    pub fn describe(all: &[Self]) -> Option<String> {
        let each = |it: &Self| format!("{} ({}, seed for {})", it.entry, counted(it.plots, "plot"), it.sowable);
        let entries: Vec<String> = all.iter().map(each).collect();
        (!all.is_empty()).then(|| format!("Too little seed for their plots: {}.", listed(&entries, 5)))
    }
}
