//! The trial's one table of entries, which every site's plots point into.

use super::{EntryIndex, Trial};
use crate::blocks::design::{Entry, Kind};
use crate::words::{counted, listed};
use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

/// The name of everything that is sown at any site, once each, in order of first appearance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EntryTable {
    names: Vec<String>,
}

/// An entry in the part that it plays at one site. A variety may be a check there, and fill spare plots as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SiteEntry {
    /// Which entry.
    pub entry: EntryIndex,
    /// Its part.
    pub kind: Kind,
}

impl Index<EntryIndex> for EntryTable {
    type Output = str;

    fn index(&self, entry: EntryIndex) -> &str {
        &self.names[entry.index()]
    }
}

impl EntryTable {
    /// The names, by [`EntryIndex`].
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The entry called `name`, if there is one.
    pub fn find(&self, name: &str) -> Option<EntryIndex> {
        self.names.iter().position(|other| other == name).map(EntryIndex::new)
    }

    /// The rows of a design's `entries`. Those that are new are added.
    pub(super) fn enter(&mut self, entries: &[Entry]) -> Vec<SiteEntry> {
        let mut rows: HashMap<&str, usize> = self.names.iter().map(String::as_str).zip(0..).collect();
        let mut added = Vec::new();
        let mut entered = Vec::with_capacity(entries.len());
        for Entry { name, kind } in entries {
            let row = *rows.entry(name).or_insert_with(|| {
                added.push(name.clone());
                self.names.len() + added.len() - 1
            });
            entered.push(SiteEntry {
                entry: EntryIndex::new(row),
                kind: *kind,
            });
        }
        self.names.append(&mut added);
        entered
    }
}

/// An entry as the whole trial has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marked {
    /// Its name.
    pub name: String,
    /// Its kind. A variety that is an entry and fills plots too has the entry's.
    pub kind: Kind,
    /// Its plots at all sites.
    pub plots: usize,
}

impl Trial {
    /// Drops the entries that no site has any more, and puts the rest back in order of first appearance.
    pub(super) fn tidy_entries(&mut self) {
        let mut moved_to = vec![None; self.entries.names.len()];
        let mut names = Vec::new();
        for member in self.sites.iter().flat_map(|site| site.entries()) {
            moved_to[member.entry.index()].get_or_insert_with(|| {
                names.push(self.entries[member.entry].to_owned());
                EntryIndex::new(names.len() - 1)
            });
        }
        let moved = |entry: EntryIndex| moved_to[entry.index()].unwrap_or(entry);
        for site in &mut self.sites {
            if site.entries().iter().any(|member| moved(member.entry) != member.entry) {
                Arc::make_mut(site).reindex_entries(moved);
            }
        }
        self.entries = Arc::new(EntryTable { names });
    }

    /// Each site's entries in turn, with their numbers of plots there.
    fn replications(&self) -> impl Iterator<Item = (&SiteEntry, usize)> {
        self.sites
            .iter()
            .flat_map(|site| site.entries().iter().zip(site.design().replications()))
    }

    /// Every entry, those with the most plots first: a check or a filler that is not marked is likely among those.
    pub fn marked(&self) -> Vec<Marked> {
        let unsown = |name: &String| Marked {
            name: name.clone(),
            kind: Kind::Filler,
            plots: 0,
        };
        let mut entries: Vec<Marked> = self.entries.names.iter().map(unsown).collect();
        for (member, plots) in self.replications() {
            let marked = &mut entries[member.entry.index()];
            marked.plots += plots;
            if marked.kind == Kind::Filler {
                marked.kind = member.kind;
            }
        }
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.plots));
        entries
    }

    /// For each entry, whether it is more than a filler at some site.
    pub fn compared_entries(&self) -> Vec<bool> {
        let mut is_compared = vec![false; self.entries.names.len()];
        for member in self.sites.iter().flat_map(|site| site.entries()) {
            is_compared[member.entry.index()] |= member.kind != Kind::Filler;
        }
        is_compared
    }

    /// How evenly second plots are shared among the test entries, as a sentence. `None` for one site.
    pub fn balance(&self) -> Option<String> {
        let sites = self.sites.len();
        let mut present = vec![0; self.entries.names.len()];
        let mut doubled = present.clone();
        for (member, plots) in self.replications().filter(|(member, _)| member.kind == Kind::Test) {
            present[member.entry.index()] += 1;
            doubled[member.entry.index()] += usize::from(plots > 1);
        }
        let tests = || (0..present.len()).filter(|&entry| present[entry] > 0);
        let mut with_doubled = vec![0; sites + 1];
        for entry in tests() {
            with_doubled[doubled[entry]] += 1;
        }
        let part = |(doubled, &count): (usize, &usize)| {
            let at = if doubled == 0 {
                "no site".to_owned()
            } else {
                counted(doubled, "site")
            };
            (count > 0).then(|| format!("{} at {at}", counted(count, "entry")))
        };
        let parts: Vec<String> = with_doubled.iter().enumerate().filter_map(part).collect();
        let absent = match tests().filter(|&entry| present[entry] < sites).count() {
            0 => "Every entry is at every site.".to_owned(),
            count => format!("Not at every site: {}.", counted(count, "entry")),
        };
        (sites > 1 && !parts.is_empty()).then(|| format!("Doubled: {}. {absent}", listed(&parts, 8)))
    }
}
