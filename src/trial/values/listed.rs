//! The entry list's own columns, where they come back in a field book beside the traits.

use crate::harvest::{EntryLabels, Value};
use crate::trial::{EntryList, Trial};
use crate::words::typed_decimal;
use std::collections::HashMap;

/// One column of the list: each entry's cells, of which it has several if it is listed for several sites.
pub struct ListedColumn(HashMap<String, Vec<Value>>);

/// A cell, with either decimal mark.
fn value_of(cell: &str) -> Value {
    typed_decimal(cell).map_or_else(|| Value::Text(cell.to_owned()), Value::Number)
}

/// Each of a `list`'s own columns, with the cells that are not blank.
pub fn labels(list: &EntryList) -> Vec<EntryLabels> {
    let of_column = |(column, header): (usize, &String)| {
        let cell = |row: usize| {
            Some((
                list.entries[row].name.clone(),
                list.family(row, Some(column))?.to_owned(),
            ))
        };
        (header.clone(), (0..list.entries.len()).filter_map(cell).collect())
    };
    list.other_columns.iter().enumerate().map(of_column).collect()
}

impl ListedColumn {
    /// The one under `header` in the list that a `trial` was planned from, if it has any values.
    pub fn of(trial: &Trial, header: &str) -> Option<Self> {
        let list = trial.list.as_deref().filter(|_| trial.plan.is_some())?;
        let column = list
            .other_columns
            .iter()
            .position(|name| name.to_lowercase() == header.to_lowercase());
        let mut cells: HashMap<String, Vec<Value>> = HashMap::new();
        for (index, row) in list.entries.iter().enumerate() {
            if let Some(cell) = list.family(index, column) {
                cells.entry(row.name.clone()).or_default().push(value_of(cell));
            }
        }
        (!cells.is_empty()).then_some(Self(cells))
    }

    /// Whether the list has `value` for `entry`.
    pub fn has(&self, entry: &str, value: &Value) -> bool {
        let is_same = |cell: &Value| cell == value || matches!(value, Value::Text(text) if value_of(text) == *cell);
        self.0.get(entry).is_some_and(|cells| cells.iter().any(is_same))
    }

    /// What a plot has under this column, given the `value` that a file once gave it. That was of its entry at the time.
    pub fn for_entry(&self, entry: &str, value: Value) -> Value {
        match self.0.get(entry) {
            _ if self.has(entry, &value) => value,
            Some(cells) => cells[0].clone(),
            None => Value::Missing,
        }
    }
}
