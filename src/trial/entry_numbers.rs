//! Entry numbers. Packets are labelled with them, so none changes once its trial has a field.
//!
//! At first they follow from the list. Before the entries change they are written down, and a new entry gets the next.

use super::Trial;
use crate::blocks::design::Kind;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

impl Trial {
    /// Each entry's number: the user's; or the one that it was given; or else one after the highest, in list order.
    pub fn entry_numbers(&self) -> HashMap<&str, u64> {
        let rows = self.list.as_deref().map_or(&[][..], |list| &list.entries);
        let given = self.given_numbers.iter().map(|(name, &number)| (name.as_str(), number));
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

    /// The numbers that are written down, also of entries that have gone.
    pub fn given_numbers(&self) -> &BTreeMap<String, u64> {
        &self.given_numbers
    }

    pub fn restore_given_numbers(&mut self, numbers: BTreeMap<String, u64>) {
        self.given_numbers = Arc::new(numbers);
    }

    /// Keeps the numbers that an `earlier` state of it had.
    pub(super) fn keep_entry_numbers(&mut self, earlier: &Self) {
        self.given_numbers = match earlier.sites.iter().any(|site| site.field().is_some()) {
            true => Arc::new(
                earlier
                    .entry_numbers()
                    .into_iter()
                    .map(|(name, number)| (name.to_owned(), number))
                    .collect(),
            ),
            false => earlier.given_numbers.clone(),
        };
    }

    /// Lets an entry keep its number under a `new` name, unless that has one.
    pub(super) fn pass_on_entry_number(&mut self, old: &str, new: &str) {
        if !self.given_numbers.contains_key(new) {
            let numbers = Arc::make_mut(&mut self.given_numbers);
            let number = numbers.remove(old);
            numbers.extend(number.map(|number| (new.to_owned(), number)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Edit;
    use crate::formats::saved;
    use crate::trial::examples::{built, lines};
    use crate::trial::{Draft, Kept, ListedEntry, Replacement, SiteIndex};

    fn assert_numbers(trial: &Trial, others: &[(&str, u64)]) {
        let numbers = trial.entry_numbers();
        for name in trial.entries().names() {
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

        let mut draft = Draft::revision_of(&trial, 0);
        let rows = &mut Arc::make_mut(&mut draft.list).entries;
        rows[9].name = "Corrected".to_owned();
        let late = ListedEntry {
            name: "Late".to_owned(),
            ..ListedEntry::default()
        };
        rows.push(late);
        assert_numbers(
            &built(&draft).revising(&trial, &[Kept::Nothing]),
            &[("Corrected", 10), ("Late", 31)],
        );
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
            new: "Reserve".to_owned(),
            is_filler: false,
            only: None,
        };
        assert_numbers(&trial.with_replacement(&replacement).unwrap(), &[("Reserve", 31)]);
    }
}
