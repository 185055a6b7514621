//! A table's rows grouped by the values of some columns. Every guess from values is a count of such groups.

use crate::formats::read::table::Table;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

/// The group of each row. Groups are numbered in order of first appearance.
#[derive(Clone, Debug)]
pub struct Groups {
    /// For each row, its group.
    pub of_row: Vec<usize>,
    /// How many groups there are.
    pub count: usize,
}

impl Groups {
    /// Rows with equal values are a group.
    pub fn new<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Self {
        let mut numbers = HashMap::new();
        let number = |value| {
            let next = numbers.len();
            *numbers.entry(value).or_insert(next)
        };
        let of_row = values.map(number).collect();
        Self { of_row, count: numbers.len() }
    }

    /// By all of `columns`. With none, the rows are one group.
    pub fn by(table: &Table, columns: impl IntoIterator<Item = usize>) -> Self {
        let whole = Self { of_row: vec![0; table.rows().len()], count: table.rows().len().min(1) };
        columns.into_iter().fold(whole, |groups, column| groups.split(table, column))
    }

    /// Each group split by the values of `column`.
    pub fn split(&self, table: &Table, column: usize) -> Self {
        Self::new(self.of_row.iter().enumerate().map(|(row, group)| (group, table.get(row, column))))
    }

    /// Each group split by the groups of `other`.
    pub fn and(&self, other: &Self) -> Self {
        Self::new(self.of_row.iter().zip(&other.of_row))
    }

    /// The rows that are not the first of their group.
    pub fn repeats(&self) -> usize {
        self.of_row.len() - self.count
    }

    /// The rows of each group.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.count];
        self.of_row.iter().for_each(|&group| sizes[group] += 1);
        sizes
    }

    /// The indices of each group's rows.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.count];
        self.of_row.iter().enumerate().for_each(|(row, &group)| members[group].push(row));
        members
    }

    /// The number of stretches of rows that are in one group.
    pub fn runs(&self) -> usize {
        self.of_row.chunk_by(|a, b| a == b).count()
    }

    /// The mean size of a group over that of a large one: 1 if all are equal. One in ten may be larger still.
    pub fn evenness(&self) -> f64 {
        let mut sizes = self.sizes();
        sizes.sort_unstable();
        sizes.get(sizes.len() * 9 / 10).map_or(0.0, |large| self.of_row.len() as f64 / (large * self.count) as f64)
    }

    /// Whether `column` has one value in each group, bar the odd slip.
    pub fn settle(&self, table: &Table, column: usize) -> bool {
        50 * (self.split(table, column).count - self.count) <= self.count
    }
}

/// The different values of `column`, a blank among them, unless there are more than `most`.
pub fn few_values<'a>(table: &Table<'a>, column: usize, most: usize) -> Option<HashSet<&'a str>> {
    let mut values = HashSet::new();
    table.rows().all(|row| !values.insert(table.get(row, column)) || values.len() <= most).then_some(values)
}
