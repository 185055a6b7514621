//! A table's rows grouped by the values of some columns. Every guess from values is a count of such groups.

use super::DataTable;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

/// The group of each row. Groups are numbered in order of first appearance.
#[derive(Clone, Debug)]
pub struct RowGroups {
    /// For each row, its group.
    pub of_row: Vec<usize>,
    /// How many groups there are.
    pub count: usize,
}

impl RowGroups {
    /// Rows with equal values are a group.
    pub fn new<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Self {
        let mut numbers = HashMap::new();
        let number = |value| {
            let next = numbers.len();
            *numbers.entry(value).or_insert(next)
        };
        let of_row = values.map(number).collect();
        Self {
            of_row,
            count: numbers.len(),
        }
    }

    /// By all of `columns`. With none, the rows are one group.
    pub fn by(table: &DataTable, columns: impl IntoIterator<Item = usize>) -> Self {
        let whole = Self {
            of_row: vec![0; table.rows().len()],
            count: table.rows().len().min(1),
        };
        columns
            .into_iter()
            .fold(whole, |groups, column| groups.split(table, column))
    }

    /// Each group split by the values of `column`.
    pub fn split(&self, table: &DataTable, column: usize) -> Self {
        self.and(table.groups(column))
    }

    /// Each group split by the groups of `other`. This is done often, so it goes without hashing.
    pub fn and(&self, other: &Self) -> Self {
        if self.count == 1 {
            return other.clone();
        }
        let mut rows: Vec<usize> = (0..self.of_row.len()).collect();
        rows.sort_by_key(|&row| self.of_row[row]);
        // For each row the first that is in both of its groups, found one group of `self` at a time.
        let mut firsts = vec![0; rows.len()];
        let mut latest: Vec<Option<usize>> = vec![None; other.count];
        for row in rows {
            let latest = &mut latest[other.of_row[row]];
            firsts[row] = latest
                .filter(|&first| self.of_row[first] == self.of_row[row])
                .unwrap_or(row);
            *latest = Some(firsts[row]);
        }
        let mut groups = Self {
            of_row: Vec::with_capacity(firsts.len()),
            count: 0,
        };
        for (row, first) in firsts.into_iter().enumerate() {
            groups.of_row.push(if first == row {
                groups.count
            } else {
                groups.of_row[first]
            });
            groups.count += usize::from(first == row);
        }
        groups
    }

    /// The rows that are not the first of their group.
    pub fn repeats(&self) -> usize {
        self.of_row.len() - self.count
    }

    /// The rows of each group.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.count];
        for &group in self.of_row.iter() {
            sizes[group] += 1;
        }
        sizes
    }

    /// The indices of each group's rows.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.count];
        self.of_row
            .iter()
            .enumerate()
            .for_each(|(row, &group)| members[group].push(row));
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
        sizes
            .get(sizes.len() * 9 / 10)
            .map_or(0.0, |large| self.of_row.len() as f64 / (large * self.count) as f64)
    }

    /// The size of the smallest group over that of the largest.
    pub fn balance(&self) -> f64 {
        let sizes = self.sizes();
        let extremes = sizes.iter().min().zip(sizes.iter().max());
        extremes.map_or(0.0, |(&least, &most)| least as f64 / most as f64)
    }

    /// Whether `column` has one value in each group, bar the odd slip.
    pub fn settle(&self, table: &DataTable, column: usize) -> bool {
        50 * (self.split(table, column).count - self.count) <= self.count
    }
}

/// The different values of `column`, a blank among them, unless there are more than `most`.
pub fn few_values<'a>(table: &DataTable<'a>, column: usize, most: usize) -> Option<HashSet<&'a str>> {
    let mut values = HashSet::new();
    table
        .rows()
        .all(|row| !values.insert(table.get(row, column)) || values.len() <= most)
        .then_some(values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn splitting_groups_is_grouping_by_pairs() {
        let mut random = Random::new(1);
        for kinds in 1..40 {
            let [first, second] = [kinds, 5].map(|kinds| RowGroups::new((0..60).map(|_| random.below(kinds))));
            let found = first.and(&second);
            let expected = RowGroups::new(first.of_row.iter().zip(&second.of_row));
            assert_eq!((found.count, found.of_row), (expected.count, expected.of_row));
        }
    }
}
