//! Which columns make a block. "Rep" may hold the blocks, be the block, or only count an entry's copies.

use super::{Guess, distinct, has_keys, is_fieldhub, replicate_column};
use crate::formats::choices::Role;
use crate::formats::read::notes::quoted;
use crate::formats::read::table::Table;
use crate::formats::reading::{Note, Setting};
use std::collections::HashMap;

/// In FielDHub's, DiGGer's and our own field books, rep is no part of a block.
fn rep_is_copy_number(table: &Table) -> bool {
    is_fieldhub(table) || has_keys(table, &["unit", "range", "trt"]) || has_keys(table, &["plotname", "entrynumber"])
}

impl Guess<'_> {
    /// The columns of the block, outermost first.
    pub(super) fn blocks(&mut self) -> Vec<usize> {
        let table = self.table;
        let blocks: Vec<usize> = self.free(Role::Block).collect();
        let inner = blocks.first().copied();
        let is_inner = |column: &usize| table.keys[*column].starts_with(['i', 's']);
        let outer = (replicate_column(table).filter(|&rep| !rep_is_copy_number(table) && !self.columns.uses(rep)))
            .or_else(|| inner.filter(is_inner).and_then(|_| blocks.iter().copied().find(|c| !is_inner(c))));
        let name = |column: usize| quoted(&table.headers[column]);
        let (columns, text) = match (outer, inner) {
            (Some(outer), Some(inner)) if self.labels_recur(outer, inner) => {
                let (within, outside) = (name(inner), name(outer));
                if is_inner(&inner) || self.is_even(&[outer], 0.8) && self.is_even(&[outer, inner], 0.5) {
                    (vec![outer, inner], format!("A block is taken to be {within} within {outside}."))
                } else {
                    (vec![inner], format!("A block is taken to be {within} alone, whatever its {outside}."))
                }
            }
            (Some(outer), None) if distinct(table, outer) > 1 && self.is_even(&[outer], 0.8) => {
                (vec![outer], format!("There is no block column, so each {} is taken to be a block.", name(outer)))
            }
            _ => return inner.into_iter().collect(),
        };
        self.warnings.push(Note::about(Setting::Column(Role::Block), text));
        columns
    }

    /// The number of plots for each site and each combination of labels in `columns`.
    fn sizes(&self, columns: &[usize]) -> HashMap<(&str, Vec<&str>), usize> {
        let (table, site) = (self.table, self.columns.get(Role::Site));
        let mut sizes = HashMap::new();
        for row in table.rows() {
            let labels: Vec<&str> = columns.iter().map(|&column| table.get(row, column)).collect();
            if labels.iter().all(|label| !label.is_empty()) && !labels.iter().any(|label| label.starts_with('(')) {
                *sizes.entry((site.map_or("", |site| table.get(row, site)), labels)).or_insert(0) += 1;
            }
        }
        sizes
    }

    /// Whether some site has one block label in two replicates.
    fn labels_recur(&self, outer: usize, inner: usize) -> bool {
        self.sizes(&[outer, inner]).len() > self.sizes(&[inner]).len()
    }

    /// Whether at each site the smallest group is at least `share` of the largest. Copy numbers make uneven groups.
    fn is_even(&self, columns: &[usize], share: f64) -> bool {
        let mut extremes = HashMap::new();
        for ((site, _), size) in self.sizes(columns) {
            let (least, most) = extremes.entry(site).or_insert((size, size));
            (*least, *most) = (size.min(*least), size.max(*most));
        }
        extremes.values().all(|&(least, most)| least as f64 >= share * most as f64)
    }
}
