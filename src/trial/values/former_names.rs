//! The names that entries, sites and traits had before. A field book or a file of values may still have them.

use super::Observations;
use crate::harvest::Measure;
use crate::trial::Trial;
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    Entry,
    Site,
    Trait,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormerName {
    pub of: Named,
    pub was: String,
    pub is: String,
}

impl Trial {
    pub fn former_names(&self) -> &[FormerName] {
        &self.former_names
    }

    /// Notes each name that was another in its `earlier` state, if a file may have been made by then.
    pub(in crate::trial) fn remember_names_in(&mut self, earlier: &Self) {
        if earlier.sketch || !earlier.has_values() && earlier.sites.iter().all(|site| site.stem.is_none()) {
            return;
        }
        let entries = earlier.entries.names().iter().zip(self.entries.names());
        let sites = earlier
            .sites
            .iter()
            .filter_map(|site| Some((&site.name, &self.site_with(site.id)?.name)));
        // Traits keep their places while there are values, and otherwise until one is added or removed.
        let keeps_places = match [earlier.has_values(), self.has_values()] {
            [false, false] => earlier.traits.len() == self.traits.len(),
            [before, after] => before && after,
        };
        let traits = earlier.traits.iter().zip(self.traits.iter()).filter(|_| keeps_places);
        let pairs = (entries.map(|names| (Named::Entry, names)))
            .chain(sites.map(|names| (Named::Site, names)))
            .chain(traits.map(|(was, is)| (Named::Trait, (&was.name, &is.name))));
        let renamed: Vec<FormerName> = pairs
            .filter(|(_, (was, is))| was != is)
            .map(|(of, (was, is))| FormerName {
                of,
                was: was.clone(),
                is: is.clone(),
            })
            .collect();
        if renamed.is_empty() {
            return;
        }
        let former = Arc::make_mut(&mut self.former_names);
        for older in former.iter_mut() {
            if let Some(newer) = renamed.iter().find(|it| it.of == older.of && it.was == older.is) {
                older.is.clone_from(&newer.is);
            }
        }
        former.extend(renamed);
        former.retain(|name| name.was != name.is);
    }

    /// The present name for each former one, in small letters, that nothing else has taken since.
    pub(super) fn present_names(&self, of: Named) -> HashMap<String, &str> {
        let names: Vec<&str> = match of {
            Named::Entry => self.entries.names().iter().map(String::as_str).collect(),
            Named::Site => self.site_names(),
            Named::Trait => self.traits.iter().map(|known| known.name.as_str()).collect(),
        };
        let taken: HashSet<String> = names.iter().map(|name| name.to_lowercase()).collect();
        let former = self
            .former_names
            .iter()
            .filter(|name| name.of == of && names.contains(&name.is.as_str()));
        former
            .map(|name| (name.was.to_lowercase(), name.is.as_str()))
            .filter(|(was, _)| !taken.contains(was))
            .collect()
    }

    /// A file's `tables`, with present names for former ones.
    pub(super) fn under_present_names<'a>(&self, tables: &'a [Observations]) -> Cow<'a, [Observations]> {
        if self.former_names.is_empty() {
            return Cow::Borrowed(tables);
        }
        let [entries, sites, traits] = [Named::Entry, Named::Site, Named::Trait].map(|of| self.present_names(of));
        let update = |name: &mut String, present: &HashMap<String, &str>| {
            if let Some(&present) = present.get(&name.to_lowercase()) {
                present.clone_into(name);
            }
        };
        let mut tables = tables.to_vec();
        for table in &mut tables {
            for key in &mut table.keys {
                let sown = key.sown.as_mut().map(|(_, entry)| entry);
                key.entry
                    .iter_mut()
                    .chain(sown)
                    .for_each(|entry| update(entry, &entries));
                key.site.iter_mut().for_each(|site| update(site, &sites));
            }
            // A table that has a trait under its present name has something else under the former.
            let mut traits = traits.clone();
            for known in self.traits.iter() {
                let former = Vec::from_iter(
                    traits
                        .iter()
                        .filter(|it| *it.1 == known.name)
                        .map(|it| known.measure.title_of(it.0)),
                );
                traits.extend(
                    former
                        .into_iter()
                        .map(|title| (title.to_lowercase(), known.name.as_str())),
                );
            }
            traits.retain(|_, present| {
                table
                    .columns
                    .iter()
                    .all(|column| Measure::in_title(&column.name).0 != *present && column.name != *present)
            });
            table
                .columns
                .iter_mut()
                .for_each(|column| update(&mut column.name, &traits));
        }
        Cow::Owned(tables)
    }
}
