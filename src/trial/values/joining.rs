//! Recording a file's values on the trial's plots.

use super::adopting::as_harvested;
use super::finding::{Agreement, Finder, Key, Miss};
use super::listed::ListedColumn;
use super::{Identified, Observations, RowKey};
use crate::blocks::design::Kind;
use crate::harvest::{Column, Value};
use crate::trial::{ChangeError, PlotId, Recorded, SiteIndex, TraitId, Trial};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

/// What a blank does to a value that the trial has, at a site where the file has other values of that trait.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Blanks {
    /// The plot is lost.
    #[default]
    Clear,
    /// Nothing.
    Keep,
}

/// Something about a file that the user should look at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// These rows are no plots of the trial.
    NotJoined(Vec<(u32, Miss)>),
    /// Its plot names begin otherwise than the trial's.
    OtherPrefix { found: String, own: String },
    /// This site's plots are not as in its last field book, and no entry bears the rows out.
    OutdatedBook(String),
    /// The names under this header may be entries, and are not the trial's.
    OtherNames(String),
    /// A column has the header that a trait had before it was given its present name.
    FormerTrait { was: String, is: String },
    /// This site has the earlier layout of one that the rows are joined to, with values.
    AlsoAt(String),
    /// Two tables of one file give so many plots different values of a trait.
    TablesDiffer { name: String, plots: usize },
    /// These plots have no row, at sites that have some.
    NoRow(Vec<String>),
    /// At these sites a trait's column only repeats the entry list's column of that name, and is not used.
    ListedAtSites { name: String, sites: Vec<String> },
    /// In these plots it has the list's value, and is used.
    ListedInPlots { name: String, plots: Vec<String> },
}

/// The values of a file, with the sites that only it has.
#[derive(Clone, Debug, PartialEq)]
pub struct Loading {
    pub tables: Vec<Observations>,
    pub blanks: Blanks,
    /// The file as a trial by itself, with those of its sites that are to be added.
    pub further_sites: Option<(Trial, Vec<SiteIndex>)>,
}

impl Loading {
    /// These `tables`, whose blanks clear, for the sites that the trial has.
    pub fn of(tables: Vec<Observations>) -> Self {
        Self {
            tables,
            blanks: Blanks::Clear,
            further_sites: None,
        }
    }

    /// Gives each row that was not `joined` for naming another entry the one that the trial has in that plot.
    pub fn take_entries_as_sown(&mut self, joined: &Joined) {
        let sown: HashMap<(u32, &str), &str> = joined.rows_of_other_entries().collect();
        for key in self.tables.iter_mut().flat_map(|table| &mut table.keys) {
            if let Some(&sown) = key.entry.as_deref().and_then(|found| sown.get(&(key.row, found))) {
                key.entry = Some(sown.to_owned());
            }
        }
    }
}

/// A trial with a file's values on its plots.
#[derive(Clone, Debug, PartialEq)]
pub struct Joined {
    pub trial: Trial,
    /// For each table, what told its plots apart, and how many rows were joined.
    pub rows: Vec<(Key, usize)>,
    pub doubts: Vec<Doubt>,
}

impl Joined {
    /// Each row that names another entry than its plot holds: its number and that name, and the plot's own entry.
    pub fn rows_of_other_entries(&self) -> impl Iterator<Item = ((u32, &str), &str)> {
        let misses = self.doubts.iter().flat_map(|doubt| match doubt {
            Doubt::NotJoined(rows) => &rows[..],
            _ => &[],
        });
        misses.filter_map(|(row, miss)| match miss {
            Miss::OtherEntry { found, sown } => Some(((*row, found.as_str()), sown.as_str())),
            _ => None,
        })
    }
}

/// A file in which few rows or none are plots of the trial.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The file’s rows are not the plots of “{trial}”. For one, row {row} {miss}.")]
pub struct NotThisTrial {
    trial: String,
    row: u32,
    miss: Miss,
}

/// For each site that has any, the rows of a table with their plots.
type BySite<'a> = BTreeMap<usize, Vec<(usize, &'a Identified)>>;

/// The values that a blank leaves alone.
struct KeptValues {
    blanks: Blanks,
    /// By site, trait and plot: in a zip from two tablets, each table is blank where the other is filled.
    of_this_file: HashSet<(usize, TraitId, PlotId)>,
}

impl Trial {
    /// What [`Change::LoadValues`](crate::trial::Change::LoadValues) would make of it, with what the user should know
    /// first.
    pub fn loaded(&self, loading: &Loading) -> Result<Joined, ChangeError> {
        let grown = match &loading.further_sites {
            Some((other, sites)) => self.with_sites_of(other, sites)?,
            None => self.clone(),
        };
        let tables = self.under_present_names(&loading.tables);
        let mut joined = grown.joined(&tables, loading.blanks)?;
        joined.trial.include_yields_corrected_since(self);
        let [before, after] =
            [&loading.tables[..], &tables[..]].map(|tables| tables.iter().flat_map(|table| &table.columns));
        let renamed = before.zip(after).filter(|(was, is)| was.name != is.name);
        joined.doubts.extend(renamed.map(|(was, is)| Doubt::FormerTrait {
            was: was.name.clone(),
            is: is.name.clone(),
        }));
        Ok(joined)
    }

    /// With the values of `tables` recorded on its plots.
    fn joined(&self, tables: &[Observations], blanks: Blanks) -> Result<Joined, NotThisTrial> {
        let plots = self.identified_plots();
        let finder = Finder::of(self, &plots);
        let mut joined = Joined {
            trial: if self.has_values() {
                self.clone()
            } else {
                self.without_values()
            },
            rows: Vec::new(),
            doubts: Vec::new(),
        };
        let mut kept = KeptValues {
            blanks,
            of_this_file: HashSet::new(),
        };
        for table in tables {
            // Names that are not the trial's are not held against a row, only against the table as a whole.
            let other_names = table
                .guessed_entries
                .as_ref()
                .filter(|_| !finder.knows_entries(&table.keys));
            let nameless = |key: &RowKey| RowKey {
                entry: None,
                ..key.clone()
            };
            let (key, found) = match other_names {
                Some(_) => finder.plots(&Vec::from_iter(table.keys.iter().map(nameless))),
                None => finder.plots(&table.keys),
            };
            let (mut pairs, mut misses) = (Vec::new(), Vec::new());
            for (row, found) in found.into_iter().enumerate() {
                match found {
                    Ok(plot) => pairs.push((row, plot)),
                    Err(miss) => misses.push((table.keys[row].row, miss)),
                }
            }
            if misses.len() > pairs.len() {
                let (trial, (row, miss)) = (self.name.clone(), misses.swap_remove(0));
                return Err(NotThisTrial { trial, row, miss });
            }
            match other_names.map(|header| (header, finder.agreement(&table.keys, &pairs))) {
                Some((_, Agreement::Opposed(row, miss))) => {
                    return Err(NotThisTrial {
                        trial: self.name.clone(),
                        row,
                        miss,
                    });
                }
                Some((header, Agreement::Unknown)) => joined.doubts.push(Doubt::OtherNames(header.clone())),
                Some((_, Agreement::Unopposed)) | None => {}
            }
            joined.rows.push((key, pairs.len()));
            let mut named = pairs.iter().filter(|_| key == Key::Name);
            let other_prefix = named.find_map(|&(row, plot)| finder.other_prefix(&table.keys[row], plot));
            let unjoined = plots_with_no_row(&self.site_names(), &plots, &pairs);
            let doubts = [
                (!misses.is_empty()).then_some(Doubt::NotJoined(misses)),
                other_prefix.map(|(found, own)| Doubt::OtherPrefix { found, own }),
                (!unjoined.is_empty()).then_some(Doubt::NoRow(unjoined)),
            ];
            joined.doubts.extend(doubts.into_iter().flatten());
            let mut by_site = BySite::new();
            for (row, plot) in pairs {
                by_site.entry(plots[plot].1.site).or_default().push((row, &plots[plot]));
            }
            let has_entries = other_names.is_none() && table.keys.iter().all(|row| row.entry.is_some());
            for &site in by_site.keys() {
                joined.doubts.extend(self.doubts_of_site(site, key, has_entries));
            }
            for (column, known) in table.columns.iter().zip(joined.trial.known_traits(&table.columns)) {
                joined
                    .doubts
                    .extend(joined.trial.take_column(column, known, &by_site, &mut kept));
            }
        }
        Ok(joined)
    }

    /// What may be amiss when rows are joined to a `site` by `key`.
    fn doubts_of_site(&self, site: usize, key: Key, has_entries: bool) -> impl Iterator<Item = Doubt> {
        let site = &self.sites[site];
        let may_be_outdated = site.has_outdated_book && key != Key::EntryAndBlock && !has_entries;
        let twin = self
            .sites_as_harvested()
            .find(|other| other.name.starts_with(&as_harvested(&site.name)));
        let outdated = may_be_outdated.then(|| Doubt::OutdatedBook(site.name.clone()));
        outdated
            .into_iter()
            .chain(twin.map(|twin| Doubt::AlsoAt(twin.name.clone())))
    }

    /// Records a `column`, which may be of a `known` trait.
    ///
    /// A field book carries the list's own columns, and one may be called "yield". It is a trait only where it differs.
    fn take_column(
        &mut self,
        column: &Column,
        known: Option<TraitId>,
        rows: &BySite,
        kept: &mut KeptValues,
    ) -> Vec<Doubt> {
        let listed = ListedColumn::of(self, &column.name);
        let is_listed = |&(row, (_, plot)): &(usize, &Identified)| {
            listed
                .as_ref()
                .is_some_and(|listed| listed.has(&plot.entry, &column.values[row]))
        };
        let (mut repeating, mut fresh, mut alike) = (Vec::new(), Vec::new(), Vec::new());
        for (&site, rows) in rows {
            let filled = rows
                .iter()
                .filter(|(row, _)| column.values[*row] != Value::Missing)
                .count();
            let same: Vec<String> = rows
                .iter()
                .filter(|row| is_listed(row))
                .map(|row| row.1.1.label())
                .collect();
            if 10 * same.len() > 9 * filled {
                repeating.push(site);
            } else if filled > 0 {
                fresh.push(site);
                alike.extend(same);
            }
        }
        let is_of_layout = column.is_of_layout || fresh.is_empty() && listed.is_some();
        let id = known.unwrap_or_else(|| self.add_trait(&column.name, is_of_layout));
        if self.traits[id.index()].is_of_layout && !is_of_layout && listed.is_some() {
            Arc::make_mut(&mut self.traits)[id.index()].is_of_layout = false;
            *self = self.with_sites(None, |_, site| {
                site.record(id, |recorded| *recorded = Recorded::default())
            });
        }
        let mut overruled = 0;
        let is_trait = !self.traits[id.index()].is_of_layout;
        for &site in fresh.iter().chain(repeating.iter().filter(|_| !is_trait)) {
            self.site_mut(SiteIndex::new(site)).record(id, |recorded| {
                for &(row, &(plot, _)) in &rows[&site] {
                    if column.values[row] != Value::Missing {
                        let is_repeated = !kept.of_this_file.insert((site, id, plot));
                        overruled += usize::from(is_repeated && *recorded.value(plot) != column.values[row]);
                    } else if kept.blanks == Blanks::Keep || kept.of_this_file.contains(&(site, id, plot)) {
                        continue;
                    }
                    recorded.set(plot, column.values[row].clone());
                }
            });
        }
        let name = || column.name.clone();
        let sites: Vec<String> = repeating.iter().map(|&site| self.sites[site].name.clone()).collect();
        let doubts = [
            (overruled > 0).then(|| Doubt::TablesDiffer {
                name: name(),
                plots: overruled,
            }),
            (column.is_numeric() && !sites.is_empty()).then(|| Doubt::ListedAtSites { name: name(), sites }),
            (column.is_numeric() && !alike.is_empty()).then(|| Doubt::ListedInPlots {
                name: name(),
                plots: alike,
            }),
        ];
        doubts.into_iter().flatten().filter(|_| is_trait).collect()
    }
}

/// The plots that have no row, at the sites that have some. `pairs` are of a row and its plot.
fn plots_with_no_row(site_names: &[&str], plots: &[Identified], pairs: &[(usize, usize)]) -> Vec<String> {
    let joined: HashSet<usize> = pairs.iter().map(|pair| pair.1).collect();
    let sites: HashSet<usize> = joined.iter().map(|&plot| plots[plot].1.site).collect();
    let is_left = |&(index, (_, plot)): &(usize, &Identified)| {
        plot.kind != Kind::Filler && sites.contains(&plot.site) && !joined.contains(&index)
    };
    plots
        .iter()
        .enumerate()
        .filter(is_left)
        .map(|(_, (_, plot))| match site_names {
            [_] => plot.label(),
            _ => format!("{} at {}", plot.label(), site_names[plot.site]),
        })
        .collect()
}
