//! What loading a file of values does, and what to look at first.

use crate::harvest::Value;
use crate::trial::values::Key;
use crate::trial::{Doubt, Joined, ReplacedValue, TraitChange, Trial};
use crate::words::{counted, listed};
use std::fmt;

/// How many rows or plots a sentence lists.
const LISTED: usize = 5;

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotJoined(rows) => {
                let rows: Vec<String> = rows.iter().map(|(row, miss)| format!("row {row} {miss}")).collect();
                write!(f, "Not joined, and so not used: {}.", listed(&rows, LISTED))
            }
            Self::OtherPrefix { found, own } => write!(
                f,
                "The file’s plot names begin “{found}”, and the trial’s “{own}”. Make sure that it is the same trial."
            ),
            Self::OutdatedBook(site) => write!(
                f,
                "The plots of “{site}” were renumbered or laid out anew after its field book was made. If the file is \
                 of that book, its values would go to the wrong plots: bring the earlier layout back first."
            ),
            Self::OtherNames(header) => write!(
                f,
                "The names under “{header}” are not those of the trial’s entries. Make sure that it is the same trial."
            ),
            Self::FormerTrait { was, is } => write!(
                f,
                "“{was}” is taken as “{is}”, which had that name. If it is another trait, give it another header."
            ),
            Self::AlsoAt(site) => write!(
                f,
                "“{site}” has the values from before the layout was changed. If these are the same ones, they would \
                 count twice: give that name as their site."
            ),
            Self::TablesDiffer { name, plots } => write!(
                f,
                "The file’s tables give {} different values of “{name}”. Those of the last table are used.",
                counted(*plots, "plot")
            ),
            Self::NoRow(plots) => {
                write!(
                    f,
                    "The file has no usable row for {}: {}.",
                    counted(plots.len(), "plot"),
                    listed(plots, LISTED)
                )
            }
            Self::ListedAtSites { name, sites } => write!(
                f,
                "At {}, “{name}” only repeats the entry list’s column of that name, so it is not used there.",
                listed(sites, LISTED)
            ),
            Self::ListedInPlots { name, plots } => write!(
                f,
                "In {}, “{name}” is the same as in the entry list: {}. Make sure that it is this harvest’s.",
                counted(plots.len(), "plot"),
                listed(plots, LISTED)
            ),
        }
    }
}

impl fmt::Display for TraitChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [self.added, self.changed, self.blanked].map(|count| counted(count, "value"));
        write!(
            f,
            "“{}”: {} added, {} changed and {} blanked.",
            self.name, counts[0], counts[1], counts[2]
        )
    }
}

impl TraitChange {
    /// The first of the values that it replaces, as a sentence, if it replaces any.
    pub fn describe_replaced(&self) -> Option<String> {
        let mut plots: Vec<String> = self.replaced.iter().take(LISTED).map(ToString::to_string).collect();
        if let more @ 1.. = self.replaced.len() - plots.len() {
            plots.push(format!("and in {}", counted(more, "more plot")));
        }
        (!plots.is_empty()).then(|| format!("“{}” changes in {}.", self.name, plots.join("; ")))
    }
}

impl fmt::Display for ReplacedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [was, is] = [&self.was, &self.is].map(|value| match value {
            Value::Missing => "blank".to_owned(),
            value => value.to_string(),
        });
        write!(f, "{}, from {was} to {is}", self.plot)
    }
}

impl Joined {
    /// How many rows were joined, and on what.
    pub fn summary(&self) -> String {
        let sentence = |&(key, rows): &(Key, usize)| {
            let by = match key {
                Key::Name => "name",
                Key::Number => "number",
                Key::Place => "row and column",
                Key::EntryAndBlock => "entry and block",
            };
            format!("Joined to the trial by each plot’s {by}: {}.", counted(rows, "row"))
        };
        self.rows.iter().map(sentence).collect::<Vec<_>>().join(" ")
    }
}

impl Trial {
    /// What the reader of a ranking must know of where its values lie, and of those that are derived.
    pub fn notes_on_harvest(&self) -> impl Iterator<Item = String> {
        let of_layouts = self.sites_as_harvested().map(|site| {
            format!(
                "This trial’s layout was changed after its harvest was loaded, so both layouts are kept. The values \
                 are at the site “{}”, which has the plots that they were loaded on.",
                site.name
            )
        });
        of_layouts.chain(self.notes_on_yields())
    }
}
