//! Which column names the entries. Names repeat where a serial number does not, and seldom within a block.

use super::plants::has_dates;
use super::{Guess, has_keys, headed, hinted};
use crate::formats::choices::{ColumnRole, FileForm};
use crate::formats::findings::{ColumnFinding, ReadFinding};
use crate::formats::read::cells::headers::{self, Apart};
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

    /// A harvest's columns whose values recur from block to block, as entries do. A trait's numbers are too uneven.
    fn crossed_candidates(&self) -> Vec<NameColumn> {
        let table = self.table;
        let (rows, blocks) = (
            table.rows().len(),
            self.likely_blocks().filter(|blocks| blocks.count > 1),
        );
        let (sites, of_blocks) = (self.sites(), self.block_candidates());
        let is_crossed = |&column: &usize| {
            let (names, words) = (table.groups(column), &table.words[column]);
            let is_headed = self.is_headed(column);
            let is_something_else = of_blocks.contains(&column)
                || headers::tells_apart(words) != Apart::Unknown
                || headers::counts_plants(words)
                || headers::rank(&table.keys[column], ColumnRole::Type).is_some()
                || has_dates(table, column);
            (is_headed || !is_something_else && (!table.is_numeric(column) || names.evenness() >= 0.75))
                && 10 * table.values(column).count() >= 9 * rows
                && names.count >= if is_headed { 2 } else { 3 }
                && names.repeats() > 0
                && !blocks.as_ref().unwrap_or(&sites).settle(table, column)
                && blocks
                    .as_ref()
                    .is_none_or(|blocks| blocks.and(names).count > names.count)
        };
        self.candidates(self.spare().filter(is_crossed))
    }

    fn is_headed(&self, column: usize) -> bool {
        let table = self.table;
        headers::rank(&table.keys[column], ColumnRole::Entry).is_some()
            || headers::hints(&table.words[column], ColumnRole::Entry)
    }

    /// The column that is proposed, unless a harvest's structure tells against it and for another.
    fn best_candidate(&self) -> Option<(NameColumn, Evidence)> {
        let table = self.table;
        let (proposed, evidence) = self.proposed_candidate()?;
        if self.measured.is_none() {
            return Some((proposed, evidence));
        }
        let is_sure = |it: &NameColumn| headers::is_sure_of_entries(&table.keys[it.column]);
        let crossed = self.crossed_candidates();
        let is_crossed = crossed.iter().any(|it| it.column == proposed.column);
        let is_named = evidence == Evidence::Header || !proposed.is_numeric;
        let is_outranked = proposed.is_numeric && crossed.iter().any(|it| is_sure(it) && !it.is_numeric);
        if proposed.is_varied && (is_crossed && evidence == Evidence::Header && !is_outranked || is_sure(&proposed)) {
            return Some((proposed, evidence));
        }
        let is_about_entries = |it: &NameColumn| headers::describes_entries(&table.words[it.column]);
        // Names that come once each may be an unreplicated trial's.
        let may_be_unreplicated = proposed.is_varied && is_named;
        // Numbers under an unknown header give way to names that they refine, as codes for a name in each treatment do;
        // and so do serial numbers to names that recur in every block.
        let names: Vec<NameColumn> = crossed
            .iter()
            .copied()
            .filter(|it| !it.is_numeric && !is_about_entries(it))
            .collect();
        let has_blocks = self
            .likely_blocks()
            .is_some_and(|blocks| blocks.count > self.sites().count);
        let is_code = |it: &NameColumn| {
            let gives_way = |name: &NameColumn| {
                table.groups(it.column).settle(table, name.column)
                    || has_blocks && it.is_serial && !name.is_serial && table.groups(name.column).evenness() >= 0.85
            };
            it.is_numeric && !self.is_headed(it.column) && names.iter().any(gives_way)
        };
        let is_contender = |it: &NameColumn| {
            !may_be_unreplicated
                || is_sure(it)
                || it.is_varied
                    && !is_about_entries(it)
                    && (evidence == Evidence::Values || !it.is_numeric && self.is_headed(it.column))
        };
        let merit = |it: &NameColumn| {
            let names = table.groups(it.column).count;
            (
                is_sure(it),
                !is_about_entries(it),
                if it.is_numeric { names } else { 2 * names },
            )
        };
        match crossed
            .into_iter()
            .rev()
            .filter(|it| is_contender(it) && !is_code(it))
            .max_by_key(merit)
        {
            Some(best) if self.is_headed(best.column) => Some((best, Evidence::Header)),
            Some(best) => Some((best, Evidence::Values)),
            None => {
                let has_layout = self.likely_blocks().is_some() || self.columns.get(ColumnRole::Row).is_some();
                (evidence == Evidence::Header || has_layout && !has_dates(table, proposed.column))
                    .then_some((proposed, evidence))
            }
        }
    }

    /// Asks, if no header is sure of a harvest's entries and two crossed columns would do alike.
    pub(super) fn ask_which_entries(&mut self) {
        let table = self.table;
        let has_asked = self
            .warnings
            .iter()
            .any(|it| matches!(it, ReadFinding::Column(ColumnFinding::WhichEntries(_))));
        let is_open = self.measured.is_some() && self.is_open(ColumnRole::Entry) && !has_asked;
        let Some((best, evidence)) = is_open.then(|| self.best_candidate()).flatten() else {
            return;
        };
        let is_sure = |it: &NameColumn| headers::is_sure_of_entries(&table.keys[it.column]);
        if is_sure(&best) || evidence == Evidence::Header && best.is_varied {
            return;
        }
        let names = table.groups(best.column);
        let is_rival = |other: &NameColumn| {
            let others = table.groups(other.column);
            let are_crossed = 2 * names.and(others).count >= 3 * names.count.max(others.count);
            let is_alike = other.is_numeric == best.is_numeric || self.is_headed(other.column);
            let is_as_likely = is_alike && 2 * others.count > names.count && !self.is_term(other.column);
            // Names may be the families of numbered entries, or the entries of numbered treatments.
            let may_number_them = other.is_numeric
                && !best.is_numeric
                && others.count > names.count
                && others.settle(table, best.column)
                && 2 * others.count <= table.rows().len()
                && !self.is_term(other.column);
            are_crossed && (is_sure(other) || is_as_likely) || may_number_them
        };
        if let Some(rival) = self.crossed_candidates().into_iter().find(is_rival) {
            let named = |it: NameColumn| (table.header(it.column), table.groups(it.column).count);
            self.warn(ColumnFinding::WhichEntries([best, rival].map(named)));
        }
    }

    /// The column that the headers point to, or else the one that looks most like names.
    fn proposed_candidate(&self) -> Option<(NameColumn, Evidence)> {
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
