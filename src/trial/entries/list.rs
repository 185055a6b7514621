//! The user's list of entries, in the user's order.

use crate::blocks::design::Kind;
use crate::numeric::random::Random;
use crate::trial::{Site, TrialError};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// An entry list as it was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EntryList {
    /// The headers of the user's other columns, which travel to the field book.
    pub other_columns: Vec<String>,
    /// A row an entry; with a site column, a row for each entry at each site.
    pub entries: Vec<ListedEntry>,
}

/// One row of an entry list. What the list has no column for is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ListedEntry {
    /// Exactly as typed.
    pub name: String,
    /// The user's entry number.
    pub number: Option<u32>,
    /// Its plots at a site.
    pub replications: Option<u32>,
    /// Whether it is a check.
    pub check: bool,
    /// Its seed stock, in grams.
    pub stock: Option<f64>,
    /// The site that this row is for.
    pub site: Option<String>,
    /// Its cells in [`EntryList::other_columns`].
    pub other: Vec<String>,
}

impl EntryList {
    /// The most cells that the user's own columns may have in a field book.
    pub const MOST_CELLS: usize = 20_000_000;

    /// A made-up list to try the program on: 120 lines of eight crosses with their seed stocks, and two checks.
    pub fn sample() -> Self {
        let mut random = Random::new(1);
        let line = |index: u32| ListedEntry {
            name: format!("TP-{:03}", index + 1),
            stock: Some((200 + 5 * random.below(60)) as f64),
            other: vec![format!("Cross {}", index / 15 + 1)],
            ..ListedEntry::default()
        };
        let check = |name: &str| ListedEntry {
            name: name.to_owned(),
            check: true,
            ..ListedEntry::default()
        };
        let entries = ["Early check", "Late check"]
            .map(check)
            .into_iter()
            .chain((0..120).map(line))
            .collect();
        Self {
            other_columns: vec!["family".to_owned()],
            entries,
        }
    }

    /// The list that `sites` were planted from, with the numbers and other columns that `known` has for their entries.
    pub fn of_sites(sites: &[Arc<Site>], known: Option<&Self>) -> Self {
        let mut rows = HashMap::new();
        for row in known.iter().flat_map(|list| list.entries.iter().rev()) {
            rows.extend([
                ((row.site.as_deref(), row.name.as_str()), row),
                ((None, row.name.as_str()), row),
            ]);
        }
        let mut entries = Vec::new();
        for site in sites {
            let planted = site.design().entries().iter().zip(site.design().replications());
            entries.extend(
                planted
                    .filter(|(entry, _)| entry.kind != Kind::Filler)
                    .map(|(entry, plots)| ListedEntry {
                        name: entry.name.clone(),
                        replications: Some(plots as u32),
                        check: entry.kind == Kind::Check,
                        site: (sites.len() > 1).then(|| site.name.clone()),
                        ..rows
                            .get(&(Some(site.name.as_str()), entry.name.as_str()))
                            .or(rows.get(&(None, entry.name.as_str())))
                            .map(|&row| row.clone())
                            .unwrap_or_default()
                    }),
            );
        }
        Self {
            other_columns: known.map(|list| list.other_columns.clone()).unwrap_or_default(),
            entries,
        }
    }

    /// Says what is wrong with a list that came from outside.
    pub fn check(&self) -> Result<(), TrialError> {
        for row in &self.entries {
            if row.other.len() > self.other_columns.len() {
                return Err(TrialError::TooManyCells {
                    entry: row.name.clone(),
                });
            } else if row.stock.is_some_and(|grams| !grams.is_finite()) {
                return Err(TrialError::Stock {
                    entry: row.name.clone(),
                });
            }
        }
        Ok(())
    }

    /// The sites that it names, in order of first appearance.
    pub fn sites(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.entries
            .iter()
            .filter_map(|row| row.site.as_deref())
            .filter(|&site| seen.insert(site))
            .collect()
    }

    /// Whether any entry has a seed stock.
    pub fn has_stock(&self) -> bool {
        self.entries.iter().any(|row| row.stock.is_some())
    }

    /// For each row, whether an earlier row plants the same name at the same site.
    pub fn repeats(&self) -> Vec<bool> {
        let mut anywhere = HashSet::new();
        let mut placed = HashSet::new();
        let mut repeats = Vec::new();
        for ListedEntry { name, site, .. } in &self.entries {
            let first = anywhere.insert(name);
            let everywhere = placed.contains(&(name, None));
            repeats.push(!placed.insert((name, site.as_ref())) || everywhere || (site.is_none() && !first));
        }
        repeats
    }

    /// Tells repeated names apart: the second "A" becomes "A (2)".
    pub fn rename_repeats(&mut self) {
        let mut taken: HashSet<String> = self.entries.iter().map(|row| row.name.clone()).collect();
        let mut copies: HashMap<String, usize> = HashMap::new();
        for (repeated, row) in self.repeats().into_iter().zip(&mut self.entries) {
            if repeated {
                let copy = copies.entry(row.name.clone()).or_insert(1);
                let mut names = std::iter::repeat_with(|| {
                    *copy += 1;
                    format!("{} ({copy})", row.name)
                });
                row.name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
            }
        }
    }
}
