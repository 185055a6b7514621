//! Changing what the list's own columns say of an entry, such as its family.

use crate::blocks::design::Kind;
use crate::trial::{ChangeError, ListedEntry, Trial};
use std::sync::Arc;

impl Trial {
    /// The headers of the columns that can be changed for an `entry`, each with its cell.
    ///
    /// A trial that was read from a layout or a harvest has none, since its plots have those columns too.
    pub fn cells_of_entry(&self, entry: &str) -> Vec<(String, String)> {
        let Some(list) = self.list().filter(|_| self.plan.is_some() && self.sows(entry)) else {
            return Vec::new();
        };
        let rows = Vec::from_iter((0..list.entries.len()).filter(|&row| list.entries[row].name == entry));
        let cell = |(column, header): (usize, &String)| {
            let mut texts = Vec::from_iter(rows.iter().filter_map(|&row| list.family(row, Some(column))));
            texts.sort_unstable();
            texts.dedup();
            (header.clone(), texts.join("; "))
        };
        list.other_columns.iter().enumerate().map(cell).collect()
    }

    /// With `text` in the `column`th of those, in every row of the `entry`.
    pub(in crate::trial) fn with_cell(&self, entry: &str, column: usize, text: &str) -> Result<Self, ChangeError> {
        let cells = self.cells_of_entry(entry);
        let mut trial = self.clone();
        let list = trial.list.as_mut().filter(|_| column < cells.len());
        let rows = &mut Arc::make_mut(list.ok_or(ChangeError::Overtaken)?).entries;
        // An entry that was sown instead of another at one site need not have a row.
        if rows.iter().all(|row| row.name != entry) {
            rows.push(ListedEntry {
                name: entry.to_owned(),
                check: self
                    .marked()
                    .iter()
                    .any(|it| it.name == entry && it.kind == Kind::Check),
                replications: Some(0),
                ..ListedEntry::default()
            });
        }
        for row in rows.iter_mut().filter(|row| row.name == entry) {
            row.other.resize(cells.len(), String::new());
            text.trim().clone_into(&mut row.other[column]);
        }
        Ok(trial)
    }
}

#[cfg(test)]
mod tests {
    use crate::trial::examples::built;
    use crate::trial::{Book, Change, ChangeError, Draft, Replacement, SiteIndex};

    fn family(entry: &str) -> Change {
        Change::DescribeEntry {
            entry: entry.to_owned(),
            column: 0,
            text: "Cross 99".to_owned(),
        }
    }

    #[test]
    fn a_late_line_can_be_given_its_family_and_the_field_book_has_it() {
        let mut draft = Draft::sample(1);
        draft.plan.set_site_count(2);
        for only in [None, Some(SiteIndex::FIRST)] {
            let trial = built(&draft).after(Change::Replace(Replacement {
                old: "TP-007".to_owned(),
                of_fillers: false,
                new: "Reserve".to_owned(),
                cells: Vec::new(),
                is_filler: false,
                only,
            }));
            assert_eq!(trial.cells_of_entry("Reserve"), [("family".to_owned(), String::new())]);
            let described = trial.after(family("Reserve"));
            assert_eq!(described.sites(), trial.sites());
            let book = Book::of(&described, None).unwrap();
            for (_, line) in book.lines() {
                let is_of_family = book.other_cells(line).eq(["Cross 99"]);
                assert_eq!(is_of_family, line.entry.name == "Reserve");
            }
            assert_eq!(trial.apply(&family("Nobody")).unwrap_err(), ChangeError::Overtaken);
        }
    }
}
