//! The user's columns that describe an entry, such as its family. They travel to the ranking as to the field book.

use crate::blocks::design::Kind;
use crate::harvest::{Column, EntryLabels, Harvest, Value};
use crate::kinship::{Expected, KinshipSources};
use crate::selection::LineTable;
use crate::trial::{EntryList, Trial};
use std::collections::HashMap;

/// One column's cell for each entry.
type EntryCells<'a> = HashMap<&'a str, String>;

pub struct OwnColumns<'a>(Vec<(String, EntryCells<'a>)>);

impl<'a> OwnColumns<'a> {
    /// Those of the `trial`'s list, told apart from a trait of the same name; then the `harvest`'s text that goes with
    /// the entry.
    pub fn of(trial: &'a Trial, harvest: &'a Harvest) -> Self {
        let mut traits = harvest.traits();
        // A date or a flag that goes with the entry describes it, though it could be ranked.
        traits.retain(|name| harvest.column(name).is_some_and(|column| column.coding.is_none()));
        let mut columns = Vec::new();
        if let Some(list) = &trial.list() {
            for (index, header) in list.other_columns.iter().enumerate() {
                let mut cells = listed_cells(list, index);
                // The lists of other years' trials have the lines that this one has not.
                let of_all_years = harvest
                    .listed
                    .iter()
                    .filter(|column| column.0.to_lowercase() == header.to_lowercase());
                for (entry, cell) in of_all_years.flat_map(|column| &column.1) {
                    cells.entry(entry).or_insert_with(|| cell.clone());
                }
                if !traits.iter().any(|name| name.to_lowercase() == header.to_lowercase()) {
                    columns.push((header.clone(), cells));
                } else if trial.plan().is_some() && cells.values().any(|cell| !cell.is_empty()) {
                    columns.push((format!("{header}_listed"), cells));
                }
            }
        }
        for column in &harvest.columns {
            let is_text = !column.is_numeric() && column.values.iter().any(|value| *value != Value::Missing);
            if is_text && !column.is_of_layout && columns.iter().all(|(header, _)| *header != column.name) {
                columns.extend(harvested_cells(harvest, column).map(|cells| (column.name.clone(), cells)));
            }
        }
        Self(columns)
    }

    /// The same for a table of lines, with whatever else says how they are related: any columns that do, the one that is
    /// `asked` for, and the parents in a file of pedigrees. None is empty.
    pub fn of_lines(
        trial: &'a Trial,
        harvest: &'a Harvest,
        kinship: &KinshipSources,
        asked: Option<&str>,
    ) -> Vec<EntryLabels> {
        let owned = |(entry, cell): (&str, String)| (entry.to_owned(), cell);
        let own = Self::of(trial, harvest).0.into_iter();
        let mut columns: Vec<EntryLabels> = own
            .map(|(header, cells)| (header, cells.into_iter().map(owned).collect()))
            .collect();
        let likely = harvest.kinship_columns(true);
        let headers = likely
            .iter()
            .chain(&kinship.expected)
            .filter_map(Expected::header)
            .chain(asked);
        let further = headers.map(|header| (header.to_owned(), harvest.labels_of_entries(header).unwrap_or_default()));
        for column in further.chain([(LineTable::PARENTS.to_owned(), kinship.parentages())]) {
            if columns
                .iter()
                .all(|known| known.0.to_lowercase() != column.0.to_lowercase())
            {
                columns.push(column);
            }
        }
        columns.retain(|column| column.1.iter().any(|cell| !cell.1.is_empty()));
        columns
    }

    pub fn headers(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(header, _)| header.clone())
    }

    pub fn cells(&self, entry: &str) -> impl Iterator<Item = String> {
        let cell = move |(_, cells): &(String, EntryCells)| cells.get(entry).cloned().unwrap_or_default();
        self.0.iter().map(cell)
    }
}

/// Where an entry's rows differ from site to site, its cell has each value once.
fn listed_cells(list: &EntryList, column: usize) -> EntryCells<'_> {
    let mut found: HashMap<&str, Vec<&str>> = HashMap::new();
    for row in &list.entries {
        let values = found.entry(&row.name).or_default();
        match row.other.get(column).map(String::as_str) {
            Some(value) if !value.is_empty() && !values.contains(&value) => values.push(value),
            _ => {}
        }
    }
    let joined = |(entry, values): (_, Vec<&str>)| (entry, values.join("; "));
    found.into_iter().map(joined).collect()
}

/// `None` if the column differs between the plots of an entry.
fn harvested_cells<'a>(harvest: &'a Harvest, column: &Column) -> Option<EntryCells<'a>> {
    let mut cells = EntryCells::new();
    for (plot, value) in harvest.plots.iter().zip(&column.values) {
        let text = value.to_string();
        if plot.kind != Kind::Filler && *cells.entry(&plot.entry).or_insert_with(|| text.clone()) != text {
            return None;
        }
    }
    Some(cells)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trial::ListedEntry;

    #[test]
    fn an_entry_that_is_listed_at_several_sites_has_each_of_its_values_once() {
        let row = |(name, source): (&str, &str)| ListedEntry {
            name: name.to_owned(),
            other: vec![source.to_owned()],
            ..ListedEntry::default()
        };
        let rows = [
            ("A", "bag 1"),
            ("B", ""),
            ("A", "bag 2"),
            ("A", "bag 1"),
            ("B", "bag 3"),
        ];
        let list = EntryList {
            other_columns: vec!["source".to_owned()],
            entries: rows.map(row).to_vec(),
        };
        let cells = listed_cells(&list, 0);
        assert_eq!([&cells["A"], &cells["B"]], ["bag 1; bag 2", "bag 3"]);
    }
}
