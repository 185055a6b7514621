//! Which column names the entries. Names repeat where a serial number does not, and seldom within a block.

use super::{Guess, has_keys, headed, hinted};
use crate::formats::choices::{ColumnRole, FileForm};
use crate::formats::findings::ColumnFinding;
use crate::formats::read::cells::headers;
use crate::formats::read::table::groups::RowGroups;

/// What a column's values say of it as the entries' names.
#[derive(Clone, Copy)]
struct NameColumn {
    column: usize,
    /// Its different values, site by site.
    names: usize,
    is_numeric: bool,
    /// Whether no value comes twice at a site.
    is_serial: bool,
    /// Whether it has as many values as names would.
    is_varied: bool,
}

/// Whose word it is that a column has the names.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    Header,
    Values,
}

impl Guess<'_> {
    fn candidates(&self, columns: impl Iterator<Item = usize>) -> Vec<NameColumn> {
        let table = self.table;
        let sites = self.sites();
        let rows = self.table.rows().len();
        let blocks = self.likely_blocks();
        let judge = |column| {
            let names = sites.split(table, column);
            let filled = table.values(column).count();
            let is_varied = match &blocks {
                _ if 2 * filled < rows => false,
                _ if self.form == FileForm::List => 2 * names.count > rows,
                Some(blocks) if blocks.count > sites.count => 2 * blocks.split(table, column).count > rows,
                _ => 8 * names.count > rows && names.count > sites.count,
            };
            // Blank cells are all one value.
            let is_serial = names.repeats() <= (rows - filled).saturating_sub(1);
            NameColumn {
                column,
                names: names.count,
                is_numeric: table.is_numeric(column),
                is_serial,
                is_varied,
            }
        };
        columns.map(judge).collect()
    }

    /// The columns whose headers speak of entries, the likeliest first.
    fn headed_candidates(&self) -> Vec<NameColumn> {
        let mut candidates = self.candidates(self.free(headed(self.table, ColumnRole::Entry)));
        let hinted = self.candidates(self.free(hinted(self.table, ColumnRole::Entry)));
        candidates.extend(hinted.into_iter().filter(|it| it.is_varied));
        candidates
    }

    /// The best of the columns with no known header: text before numbers, then one that repeats, then a pedigree.
    fn unheaded_candidate(&self) -> Option<NameColumn> {
        let table = self.table;
        let is_of_blocks = |column: &usize| self.form == FileForm::Plots && self.block_candidates().contains(column);
        let others = self.candidates(self.spare().filter(|column| !is_of_blocks(column)));
        let merit = |it: &NameColumn| {
            let is_text = !it.is_numeric && (it.is_varied || 4 * it.names > table.rows().len());
            let links_blocks = self.form == FileForm::Plots && it.is_varied && !it.is_serial;
            let is_pedigree = links_blocks && table.keys[it.column] == "pedigree";
            let is_about_entries = headers::describes_entries(&table.words[it.column]);
            (
                is_text,
                links_blocks,
                is_pedigree,
                !is_about_entries,
                10 * it.names / table.rows().len().max(1),
            )
        };
        others.into_iter().rev().max_by_key(merit)
    }

    fn best_candidate(&self) -> Option<(NameColumn, Evidence)> {
        let table = self.table;
        let headed = self.headed_candidates();
        let Some(&first) = headed.iter().find(|it| it.is_varied).or(headed.first()) else {
            return self.unheaded_candidate().map(|found| (found, Evidence::Values));
        };
        if has_keys(table, &["entry", "entrynumber"]) {
            return Some((headed[0], Evidence::Header));
        }
        let is_layout = self.form == FileForm::Plots;
        let repeats = |it: &NameColumn| is_layout && it.is_varied && !it.is_serial;
        let mut best = first;
        if is_layout && first.is_serial {
            best = headed.iter().copied().find(repeats).unwrap_or(first);
        }
        // A number gives way to the names that go with it.
        let names_them = |it: &NameColumn| {
            let is_plot_number = is_layout && it.is_serial && !best.is_serial;
            let is_id = it.is_numeric && !table.keys[it.column].ends_with("name");
            it.column != best.column && 2 * it.names >= best.names && !is_plot_number && !is_id
        };
        if best.is_numeric {
            best = headed.iter().copied().find(names_them).unwrap_or(best);
        }
        if is_layout
            && (best.is_serial && best.is_numeric || !best.is_varied)
            && let Some(other) = self.unheaded_candidate().filter(|it| repeats(it) && !it.is_numeric)
            && (!best.is_varied || !headers::describes_entries(&table.words[other.column]))
        {
            return Some((other, Evidence::Values));
        }
        Some((best, Evidence::Header))
    }

    /// The entries, as far as they can be told before the sites are settled.
    pub(super) fn likely_entries(&self) -> Option<RowGroups> {
        let column = self
            .columns
            .get(ColumnRole::Entry)
            .or_else(|| Some(self.best_candidate()?.0.column))?;
        Some(RowGroups::by(self.table, [column]))
    }

    /// Settles the column of names, and points out any other that would give a different result.
    pub(super) fn entry(&mut self) {
        let table = self.table;
        let Some((best, evidence)) = self.best_candidate().filter(|_| self.is_open(ColumnRole::Entry)) else {
            return;
        };
        let headed = self.headed_candidates();
        // A serial number is no rival, unless its header is the likelier.
        let outranks = |other: &NameColumn| headed.first().is_some_and(|first| first.column == other.column);
        let is_rival = |other: &&NameColumn| {
            self.form == FileForm::Plots
                && other.is_varied
                && other.names != best.names
                && (!other.is_serial || outranks(other))
        };
        let rival = headed
            .iter()
            .find(is_rival)
            .filter(|_| !has_keys(table, &["entry", "entrynumber"]));
        let header = table.header(best.column);
        if let Some(rival) = rival {
            let other = table.header(rival.column);
            self.warn(match rival.is_serial {
                true => ColumnFinding::EntriesNotSerial { header, serial: other },
                false => ColumnFinding::EntriesRival {
                    header,
                    entries: best.names,
                    rival: other,
                    by_rival: rival.names,
                },
            });
        } else if evidence == Evidence::Values && table.headers.len() > 1 {
            self.warn(ColumnFinding::Entries { header });
        }
        self.assign(ColumnRole::Entry, Some(best.column));
        self.doubt_numbers(best);
    }

    /// Says so if entries go by their numbers because the column for their names is empty.
    fn doubt_numbers(&mut self, taken: NameColumn) {
        let table = self.table;
        let is_empty = |&column: &usize| {
            headers::rank(&table.keys[column], ColumnRole::Entry).is_some() && table.values(column).next().is_none()
        };
        if let Some(empty) = (0..table.keys.len()).find(is_empty).filter(|_| taken.is_numeric) {
            let [header, empty] = [taken.column, empty].map(|column| table.header(column));
            self.warn(ColumnFinding::EntriesByNumber { header, empty });
        }
    }
}
