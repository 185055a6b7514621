//! Sowing something else in an entry's plots, when its seed has not come; and correcting an entry's name. No other plot
//! changes.

use super::ChangeError;
use crate::blocks::design::{Design, Entry, Kind};
use crate::trial::{EntryList, ListedEntry, SiteIndex, Trial};
use std::sync::Arc;

/// What to sow instead of an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    /// The entry that goes.
    pub old: String,
    /// Whether only the plots that it fills as a filler change, where it is an entry as well.
    pub of_fillers: bool,
    /// A new name, or another entry of the trial.
    pub new: String,
    /// What a name that is new to the list has in the list's own columns, such as its family.
    pub cells: Vec<String>,
    /// Whether that only fills the ground, and is not compared.
    pub is_filler: bool,
    /// The one site at which it is made, unless it is made at all.
    pub only: Option<SiteIndex>,
}

impl Replacement {
    /// `design` after it, if that has the old entry. `kind` is what the new one already is in the trial.
    fn of(&self, design: &Design, kind: Option<Kind>) -> Option<Design> {
        let mut entries = design.entries().to_vec();
        let find = |name: &str, is_filler: bool| {
            entries
                .iter()
                .position(|entry| entry.name == name && (entry.kind == Kind::Filler) == is_filler)
        };
        let old = find(&self.old, self.of_fillers).or(find(&self.old, true))?;
        let mut blocks = design.blocks().to_vec();
        match find(&self.new, self.is_filler) {
            Some(present) if present == old => return None,
            Some(present) => {
                entries.remove(old);
                for plot in blocks.iter_mut().flat_map(|block| &mut block.plots) {
                    let entry = if plot.entry == old { present } else { plot.entry };
                    plot.entry = entry - usize::from(entry > old);
                }
            }
            None => {
                let as_before = Some(entries[old].kind).filter(|&kind| kind != Kind::Filler);
                let kind = if self.is_filler {
                    Kind::Filler
                } else {
                    kind.or(as_before).unwrap_or(Kind::Test)
                };
                entries[old] = Entry {
                    name: self.new.clone(),
                    kind,
                };
            }
        }
        Some(Design::new(entries, blocks).expect("its names still differ, and each has a plot"))
    }

    /// Its cells, one for each of the `list`'s own columns; or none, if all are blank.
    fn cells_in(&self, list: &EntryList) -> Vec<String> {
        let mut cells = self.cells.clone();
        cells.resize(list.other_columns.len(), String::new());
        if cells.iter().all(String::is_empty) {
            Vec::new()
        } else {
            cells
        }
    }

    /// Notes the new entry's cells in a `list` whose old entry is still sown at other sites.
    fn note_in(&self, list: &mut Arc<EntryList>) {
        let other = self.cells_in(list);
        if !other.is_empty() && !self.is_filler && list.entries.iter().all(|row| row.name != self.new) {
            let check = list.entries.iter().any(|row| row.name == self.old && row.check);
            Arc::make_mut(list).entries.push(ListedEntry {
                name: self.new.clone(),
                check,
                replications: Some(0),
                other,
                ..ListedEntry::default()
            });
        }
    }

    /// Makes it in the `list`. The old entry stays there with no plots, and keeps its number and its cells.
    fn make_in(&self, list: &mut EntryList) {
        let old: Vec<ListedEntry> = list
            .entries
            .iter()
            .filter(|row| row.name == self.old)
            .cloned()
            .collect();
        let is_listed = list.entries.iter().any(|row| row.name == self.new);
        for row in &mut list.entries {
            if row.name == self.old {
                row.replications = Some(0);
            } else if row.name == self.new && row.replications == Some(0) && !self.is_filler {
                row.replications = old.first().and_then(|row| row.replications);
            }
        }
        let cells = self.cells_in(list);
        let in_its_place = |row: ListedEntry| ListedEntry {
            name: self.new.clone(),
            number: None,
            stock: None,
            other: cells.clone(),
            ..row
        };
        if !is_listed && !self.is_filler {
            list.entries.extend(old.into_iter().map(in_its_place));
        }
    }
}

impl Trial {
    /// With that `replacement` made.
    pub(in crate::trial) fn with_replacement(&self, replacement: &Replacement) -> Result<Self, ChangeError> {
        let Replacement {
            old,
            new,
            is_filler,
            only,
            ..
        } = replacement;
        if new.is_empty() {
            return Err(ChangeError::NothingInstead);
        } else if new == old && !is_filler {
            return Err(ChangeError::SameEntry);
        }
        let known = self
            .marked()
            .into_iter()
            .find(|entry| entry.name == *new && entry.kind != Kind::Filler);
        let mut trial = self.clone();
        for site in self.site_indices().filter(|&site| only.is_none_or(|only| only == site)) {
            if let Some(design) = replacement.of(self[site].design(), known.as_ref().map(|entry| entry.kind)) {
                trial = trial.with_edit(site, design);
            }
        }
        if trial == *self {
            return Err(ChangeError::NotSown(old.clone()));
        }
        match (trial.sows(old), &mut trial.list) {
            (false, Some(list)) => replacement.make_in(Arc::make_mut(list)),
            (true, Some(list)) => replacement.note_in(list),
            (_, None) => {}
        }
        Ok(trial)
    }

    /// With the entry called `old` called `new`, at every site and in the list.
    pub(super) fn with_entry_renamed(&self, old: &str, new: &str) -> Result<Self, ChangeError> {
        let entry = self.entries.find(old).filter(|_| self.sows(old));
        let entry = entry.ok_or_else(|| ChangeError::NotSown(old.to_owned()))?;
        let is_listed = self
            .list
            .iter()
            .flat_map(|list| &list.entries)
            .any(|row| row.name == new);
        if is_listed || self.entries.find(new).is_some() {
            return Err(ChangeError::NameInUse(new.to_owned()));
        }
        let mut trial = self.clone();
        Arc::make_mut(&mut trial.entries).rename(entry, new);
        trial.kinship = Arc::new(self.kinship.with_entry_renamed(old, new));
        Arc::make_mut(&mut trial.selection).rename_line(old, new);
        for site in trial
            .sites
            .iter_mut()
            .filter(|site| site.entries().iter().any(|member| member.entry == entry))
        {
            Arc::make_mut(site).derive_view(&trial.entries)?;
        }
        let rows = trial.list.iter_mut().flat_map(|list| &mut Arc::make_mut(list).entries);
        let filler = trial
            .plan
            .iter_mut()
            .filter_map(|plan| Arc::make_mut(plan).filler.as_mut());
        for name in rows.map(|row| &mut row.name).chain(filler).filter(|name| *name == old) {
            new.clone_into(name);
        }
        Ok(trial)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trial::examples::built;
    use crate::trial::{Book, Draft};

    /// Each plot's site, number, cell and block; and its entry's name, kind and number.
    fn lines(trial: &Trial) -> Vec<(String, String)> {
        let book = Book::of(trial, None).unwrap();
        let line = |(site, line): (&crate::trial::SiteBook, &crate::trial::Line)| {
            let place = format!(
                "{} {} {:?} {}",
                site.site.name,
                line.plot,
                line.cell,
                site.block_name(line)
            );
            (
                place,
                format!("{} {} {:?}", line.entry.name, line.entry.kind.word(), line.entry_number),
            )
        };
        book.lines().map(line).collect()
    }

    #[test]
    fn only_the_old_entrys_plots_change() {
        let mut draft = Draft::sample(1);
        draft.plan.set_site_count(2);
        let trial = built(&draft);
        let before = lines(&trial);
        let cases = [
            ("Reserve", false, None, "Reserve test Some(123)"),
            ("Reserve", false, Some(SiteIndex::new(1)), "Reserve test Some(123)"),
            ("Late check", false, None, "Late check check Some(2)"),
            ("TP-100", false, None, "TP-100 test Some(102)"),
            ("Late check", true, None, "Late check filler None"),
        ];
        for (new, is_filler, only, expected) in cases {
            let replacement = Replacement {
                old: "TP-007".to_owned(),
                of_fillers: false,
                cells: Vec::new(),
                new: new.to_owned(),
                is_filler,
                only,
            };
            let replaced = trial.with_replacement(&replacement).unwrap();
            let is_touched = |place: &str, entry: &str| {
                entry.starts_with("TP-007") && (only.is_none() || place.starts_with("Site 2"))
            };
            let wanted = |(place, entry): &(String, String)| {
                (
                    place.clone(),
                    if is_touched(place, entry) { expected } else { entry }.to_owned(),
                )
            };
            assert_eq!(
                lines(&replaced),
                before.iter().map(wanted).collect::<Vec<_>>(),
                "{replacement:?}"
            );
            let listed = replaced
                .list
                .as_deref()
                .unwrap()
                .entries
                .iter()
                .find(|row| row.name == "Reserve");
            assert!(listed.is_none_or(|row| row.other.is_empty() && row.stock.is_none()));
        }
    }

    #[test]
    fn a_new_line_has_the_family_that_it_is_given_and_a_revision_moves_nothing() {
        let mut draft = Draft::sample(1);
        draft.plan.set_site_count(2);
        for only in [None, Some(SiteIndex::FIRST)] {
            let replacement = Replacement {
                old: "TP-007".to_owned(),
                of_fillers: false,
                new: "Reserve".to_owned(),
                cells: vec!["Cross 99".to_owned()],
                is_filler: false,
                only,
            };
            let trial = built(&draft).with_replacement(&replacement).unwrap();
            let revision = Draft::revision_of(&trial, 1);
            let making = revision.making(&revision.resolve().unwrap());
            let revised = trial.after(crate::trial::Change::SetUp(Box::new(making)));
            assert_eq!(lines(&revised), lines(&trial));
            for trial in [trial, revised] {
                let rows = trial.list().unwrap().entries.iter().filter(|row| row.name == "Reserve");
                assert_eq!(Vec::from_iter(rows.map(|row| row.other[0].as_str())), ["Cross 99"]);
            }
        }
    }

    #[test]
    fn what_replaces_a_check_at_one_site_is_listed_as_a_check() {
        let mut draft = Draft::sample(1);
        draft.plan.set_site_count(2);
        let replacement = Replacement {
            old: "Late check".to_owned(),
            of_fillers: false,
            new: "Birch".to_owned(),
            cells: vec!["Old".to_owned()],
            is_filler: false,
            only: Some(SiteIndex::FIRST),
        };
        let revision = Draft::revision_of(&built(&draft).with_replacement(&replacement).unwrap(), 1);
        assert!(revision.list.entries.iter().any(|row| row.name == "Birch" && row.check));
    }

    #[test]
    fn a_replacement_that_would_do_nothing_says_why() {
        let trial = built(&Draft::sample(1));
        let refusal = |old: &str, new: &str| {
            let replacement = Replacement {
                old: old.to_owned(),
                of_fillers: false,
                cells: Vec::new(),
                new: new.to_owned(),
                is_filler: false,
                only: None,
            };
            trial.with_replacement(&replacement).unwrap_err()
        };
        assert_eq!(refusal("TP-7", "New"), ChangeError::NotSown("TP-7".to_owned()));
        assert_eq!(refusal("TP-007", ""), ChangeError::NothingInstead);
        assert_eq!(refusal("TP-007", "TP-007"), ChangeError::SameEntry);
    }
}
