//! The trial's one table of entries, which every site's plots point into.

mod describing;
pub mod list;
pub mod numbers;
pub mod stock;

use crate::blocks::design::{Entry, Kind};
use crate::trial::{EntryId, Trial};
use std::collections::HashMap;
use std::ops::Index;

/// Every entry that the trial has had, once each. None is ever removed, so its identity and its number are for good.
///
/// The exception is a sketch with no field, whose entries are made up anew with each design.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EntryTable {
    names: Vec<String>,
    /// Each one's number, once that is written down.
    numbers: Vec<Option<u64>>,
}

/// An entry in the part that it plays at one site. A variety may be a check there, and fill spare plots as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SiteEntry {
    /// Which entry.
    pub entry: EntryId,
    /// Its part.
    pub kind: Kind,
}

impl Index<EntryId> for EntryTable {
    type Output = str;

    fn index(&self, entry: EntryId) -> &str {
        &self.names[entry.index()]
    }
}

impl EntryTable {
    /// The names, by [`EntryId`].
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The entry called `name`, if there is one.
    pub fn find(&self, name: &str) -> Option<EntryId> {
        self.names.iter().position(|other| other == name).map(EntryId::new)
    }

    /// The identities of the entries with these `names`. Those that are new are added.
    pub fn enter<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Vec<EntryId> {
        let mut rows: HashMap<&str, usize> = self.names.iter().map(String::as_str).zip(0..).collect();
        let mut added = Vec::new();
        let mut entered = Vec::new();
        for name in names {
            entered.push(EntryId::new(*rows.entry(name).or_insert_with(|| {
                added.push(name.to_owned());
                self.names.len() + added.len() - 1
            })));
        }
        self.names.append(&mut added);
        self.numbers.resize(self.names.len(), None);
        entered
    }

    /// The same, for a design's `entries`.
    pub(in crate::trial) fn enter_members(&mut self, entries: &[Entry]) -> Vec<SiteEntry> {
        let ids = self.enter(entries.iter().map(|entry| entry.name.as_str()));
        let member = |(entry, &Entry { kind, .. }): (EntryId, &Entry)| SiteEntry { entry, kind };
        ids.into_iter().zip(entries).map(member).collect()
    }

    pub(in crate::trial) fn rename(&mut self, entry: EntryId, name: &str) {
        name.clone_into(&mut self.names[entry.index()]);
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
    /// Whether any site has a plot of the entry called `name`.
    pub fn sows(&self, name: &str) -> bool {
        let entry = self.entries.find(name);
        self.replications().any(|(member, _)| Some(member.entry) == entry)
    }

    /// Each site's entries in turn, with their numbers of plots there.
    fn replications(&self) -> impl Iterator<Item = (&SiteEntry, usize)> {
        self.sites
            .iter()
            .flat_map(|site| site.entries().iter().zip(site.design().replications()))
    }

    /// Every entry that has a plot, those with the most plots first: a check or a filler that is not marked is likely among those.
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
        entries.retain(|entry| entry.plots > 0);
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
}
