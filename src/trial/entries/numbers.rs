//! Entry numbers. Packets are labelled with them, so none changes once its trial has a field.
//!
//! At first they follow from the list. Before the entries change they are written down, and a new entry gets the next.

use crate::blocks::design::Kind;
use crate::numeric::order;
use crate::trial::{EntryTable, Trial};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

impl EntryTable {
    /// The numbers that are written down, also of entries that have gone.
    pub fn written_numbers(&self) -> impl Iterator<Item = (&str, u64)> {
        let entries = self.names.iter().zip(&self.numbers);
        entries.filter_map(|(name, number)| Some((name.as_str(), (*number)?)))
    }

    /// Writes these down.
    pub fn write_numbers(&mut self, numbers: &[(&str, u64)]) {
        for (entry, &(_, number)) in self.enter(numbers.iter().map(|it| it.0)).into_iter().zip(numbers) {
            self.numbers[entry.index()] = Some(number);
        }
    }
}

impl Trial {
    /// Each entry's number: the user's; or the one that it was given; or else one after the highest, in list order.
    pub fn entry_numbers(&self) -> HashMap<&str, u64> {
        let rows = self.list.as_deref().map_or(&[][..], |list| &list.entries);
        let given = self.entries.written_numbers();
        let users = rows
            .iter()
            .rev()
            .filter_map(|row| Some((row.name.as_str(), u64::from(row.number?))));
        let mut numbers: HashMap<&str, u64> = given.chain(users).collect();
        let mut last = numbers.values().copied().max().unwrap_or(0);
        let members = self.sites.iter().flat_map(|site| site.entries());
        let planted = members
            .filter(|member| member.kind != Kind::Filler)
            .map(|member| &self.entries[member.entry]);
        let names: HashSet<&str> = planted.clone().collect();
        let listed = rows
            .iter()
            .filter(|row| row.replications == Some(0) || names.contains(row.name.as_str()));
        for name in listed.map(|row| row.name.as_str()).chain(planted) {
            numbers.entry(name).or_insert_with(|| {
                last = last.saturating_add(1);
                last
            });
        }
        numbers
    }

    /// Writes every entry's number down, if packets may have been labelled. It comes before any change of entries.
    pub(in crate::trial) fn keep_entry_numbers(&mut self) {
        if !self.sketch && self.sites.iter().any(|site| site.field().is_some()) {
            let earlier = self.clone();
            let mut numbers = Vec::from_iter(earlier.entry_numbers());
            order::sort(&mut numbers, Ord::cmp);
            Arc::make_mut(&mut self.entries).write_numbers(&numbers);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Edit;
    use crate::formats::saved;
    use crate::trial::examples::{built, lines};
    use crate::trial::{Change, Draft, ListedEntry, Replacement, SiteIndex};

    fn assert_numbers(trial: &Trial, others: &[(&str, u64)]) {
        let numbers = trial.entry_numbers();
        for name in trial.marked().iter().map(|entry| &entry.name) {
            let other = others.iter().find(|other| other.0 == name).map(|other| other.1);
            assert_eq!(Some(numbers[name.as_str()]), other.or(name[1..].parse().ok()), "{name}");
        }
        assert_eq!(saved::read(&saved::write(trial)).as_ref(), Ok(trial));
    }

    #[test]
    fn no_number_changes_when_an_entry_goes_comes_or_is_renamed() {
        let trial = built(&lines(30, 1));
        let removed = trial.edited(SiteIndex::FIRST, &Edit::RemoveEntry(2)).unwrap();
        assert_numbers(&removed, &[]);
        assert_numbers(&removed.with_kind("L5", Kind::Filler), &[]);

        let renamed = removed.after(Change::RenameEntry {
            old: "L10".to_owned(),
            new: "Corrected".to_owned(),
        });
        assert_eq!(renamed.entries().find("Corrected"), trial.entries().find("L10"));
        let mut draft = Draft::revision_of(&renamed, 0);
        draft.add_entry("Late", None).unwrap();
        for is_afresh in [false, true] {
            draft.plan.is_afresh = is_afresh;
            assert_numbers(&built(&draft), &[("Corrected", 10), ("Late", 31)]);
        }
    }

    #[test]
    fn a_listed_entry_that_had_no_plot_takes_none_of_the_others_numbers() {
        let mut trial = built(&lines(30, 1));
        let reserve = ListedEntry {
            name: "Reserve".to_owned(),
            ..ListedEntry::default()
        };
        Arc::make_mut(trial.list.as_mut().unwrap()).entries.insert(1, reserve);
        let replacement = Replacement {
            old: "L20".to_owned(),
            of_fillers: false,
            cells: Vec::new(),
            new: "Reserve".to_owned(),
            is_filler: false,
            only: None,
        };
        assert_numbers(&trial.with_replacement(&replacement).unwrap(), &[("Reserve", 31)]);
    }
}
