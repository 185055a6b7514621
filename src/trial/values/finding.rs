//! Which plot each row of a file is: by its name, its number, its position, or its entry and block.

use super::Identified;
use crate::field::Cell;
use crate::harvest::Column;
use crate::trial::{Trial, slug};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// What a row of a file says of its plot.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RowKey {
    /// Its number in the file.
    pub row: u32,
    pub plot_name: Option<String>,
    pub site: Option<String>,
    pub number: Option<u32>,
    pub cell: Option<Cell>,
    pub entry: Option<String>,
    /// Its block's label and its entry's name, if the file can be read as a layout.
    pub sown: Option<(String, String)>,
}

impl RowKey {
    fn name(&self) -> Option<&str> {
        self.plot_name.as_deref()
    }
}

/// A table with a row for each plot.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Observations {
    pub keys: Vec<RowKey>,
    /// The header of the keys' entries, if only a guess says that they are entries.
    pub guessed_entries: Option<String>,
    /// Each has a value for each row.
    pub columns: Vec<Column>,
}

impl Observations {
    /// Gives each row that has only its plot's name the site, number and place that the `book` has for that name.
    /// Returns the first name that the book has not, if it has names.
    pub fn look_up_names(&mut self, book: &Self) -> Option<String> {
        let mut unknown = None;
        let named = |row| Some((name_key(RowKey::name(row)?), row));
        let known: HashMap<String, &RowKey> = book.keys.iter().filter_map(named).collect();
        for row in self
            .keys
            .iter_mut()
            .filter(|row| row.number.is_none() && row.cell.is_none())
        {
            if let Some(found) = row.name().and_then(|name| known.get(&name_key(name))) {
                row.site.clone_from(&found.site);
                row.number = found.number;
                row.cell = found.cell;
            } else if unknown.is_none() && !known.is_empty() {
                unknown.clone_from(&row.plot_name);
            }
        }
        unknown
    }
}

/// What tells a file's plots apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Name,
    Number,
    Place,
    /// Where a site has values, and its plots no numbers and no field. An entry's plots in one block are taken in order.
    EntryAndBlock,
}

/// Why a row has no plot.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Miss {
    #[error("does not say which plot it is")]
    NoKey,
    #[error("does not say which site it is at")]
    NoSite,
    #[error("is at “{0}”, which is no site of the trial")]
    UnknownSite(String),
    #[error("names a plot that the trial does not have")]
    UnknownPlot,
    #[error("has “{found}”, where the trial has “{sown}”")]
    OtherEntry { found: String, sown: String },
    #[error("is a plot that an earlier row has given")]
    Repeated,
}

/// What a column of other names than the trial's says of a join.
pub enum Agreement {
    /// They are too few to be entries, or are the same entries by other names.
    Unopposed,
    /// Each comes once, so they may be anything.
    Unknown,
    /// They are replicated otherwise than the trial's entries, as this row shows.
    Opposed(u32, Miss),
}

/// Finds a trial's plots, as indices into `plots`.
pub struct Finder<'a> {
    trial: &'a Trial,
    plots: &'a [Identified],
    /// How each site's plot names begin.
    prefixes: Vec<String>,
    /// By the names that the trial's own template gives, as [`name_key`] has them.
    by_name: HashMap<String, usize>,
    by_number: HashMap<(usize, u32), usize>,
    by_place: HashMap<(usize, Cell), usize>,
    by_entry: HashMap<(usize, &'a str, &'a str), Vec<usize>>,
}

/// A plot's name as its prefix and its number.
fn parts(plot_name: &str) -> Option<(&str, u32)> {
    let (prefix, number) = plot_name.rsplit_once('_')?;
    Some((prefix, number.parse().ok()?))
}

/// A spreadsheet takes the zeros off a name like 007, and people change the case.
fn name_key(name: &str) -> String {
    name.trim_start_matches('0').to_lowercase()
}

impl<'a> Finder<'a> {
    pub fn of(trial: &'a Trial, plots: &'a [Identified]) -> Self {
        let stems = trial.stems();
        let mut finder = Self {
            trial,
            plots,
            prefixes: stems.iter().map(ToString::to_string).collect(),
            by_name: HashMap::new(),
            by_number: HashMap::new(),
            by_place: HashMap::new(),
            by_entry: HashMap::new(),
        };
        let sites = trial.sites.iter().enumerate();
        let numbered = sites.flat_map(|(at, site)| site.plots().iter().map(move |plot| ((at, plot.id), plot.number)));
        let numbers: HashMap<_, _> = numbered.collect();
        for (index, (id, plot)) in plots.iter().enumerate() {
            let (site, number) = (&trial.sites[plot.site], plot.number.or(numbers[&(plot.site, *id)]));
            finder
                .by_number
                .extend(number.map(|number| ((plot.site, number), index)));
            finder.by_place.extend(plot.cell.map(|cell| ((plot.site, cell), index)));
            if let Some((number, cell)) = number.zip(plot.cell).filter(|_| !trial.plot_names.is_usual()) {
                let name = trial.plot_names.name(&stems[plot.site], &plot.block, number, cell);
                finder.by_name.insert(name_key(&name), index);
            }
            if site.has_values() && plot.number.is_none() && site.field().is_none() {
                let key = (plot.site, plot.block.as_str(), plot.entry.as_str());
                finder.by_entry.entry(key).or_default().push(index);
            }
        }
        finder
    }

    /// The site whose plots' names begin with `prefix`; or, if the trial had another name then, end as it does.
    fn site_of_prefix(&self, prefix: &str) -> Option<usize> {
        let prefix = prefix.to_lowercase();
        let name = |site: usize| &self.trial.sites[site].name;
        let ends_alike = |&site: &usize| prefix.ends_with(&format!("_{}", slug(name(site), "Site").to_lowercase()));
        let by_ending = || {
            (0..self.prefixes.len())
                .filter(ends_alike)
                .max_by_key(|&site| name(site).len())
        };
        self.prefixes
            .iter()
            .position(|own| own.to_lowercase() == prefix)
            .or_else(by_ending)
    }

    /// How a `row`'s plot name begins and how its `plot`'s does, if they differ. A loaded layout's names are not known.
    pub fn other_prefix(&self, row: &RowKey, plot: usize) -> Option<(String, String)> {
        let could_be_ours = self.trial.plot_names.is_usual() && (self.trial.plan.is_some() || self.trial.exported);
        let (found, _) = parts(row.name().filter(|_| could_be_ours)?)?;
        let own = &self.prefixes[self.plots[plot].1.site];
        (found.to_lowercase() != own.to_lowercase()).then(|| (found.to_owned(), own.clone()))
    }

    fn site(&self, row: &RowKey) -> Result<usize, Miss> {
        let sites = &self.trial.sites;
        let Some(name) = &row.site else {
            return if sites.len() == 1 { Ok(0) } else { Err(Miss::NoSite) };
        };
        let loosely = || {
            sites
                .iter()
                .position(|site| site.name.to_lowercase() == name.to_lowercase())
        };
        sites
            .iter()
            .position(|site| site.name == *name)
            .or_else(loosely)
            .ok_or_else(|| Miss::UnknownSite(name.clone()))
    }

    /// `seen` has the plots of the earlier rows.
    fn plot(&self, row: &RowKey, key: Key, seen: &HashSet<usize>) -> Result<usize, Miss> {
        let found = match key {
            Key::Name => {
                let name = row.name().ok_or(Miss::NoKey)?;
                let as_usual = || {
                    let (prefix, number) = parts(name)?;
                    self.by_number.get(&(self.site_of_prefix(prefix)?, number))
                };
                self.by_name.get(&name_key(name)).or_else(as_usual)
            }
            Key::Number => self.by_number.get(&(self.site(row)?, row.number.ok_or(Miss::NoKey)?)),
            Key::Place => self.by_place.get(&(self.site(row)?, row.cell.ok_or(Miss::NoKey)?)),
            Key::EntryAndBlock => {
                let (block, entry) = row
                    .sown
                    .as_ref()
                    .filter(|_| !self.by_entry.is_empty())
                    .ok_or(Miss::NoKey)?;
                let alike = self
                    .by_entry
                    .get(&(self.site(row)?, block, entry))
                    .ok_or(Miss::UnknownPlot)?;
                return alike
                    .iter()
                    .copied()
                    .find(|plot| !seen.contains(plot))
                    .ok_or(Miss::Repeated);
            }
        };
        let &plot = found.ok_or(Miss::UnknownPlot)?;
        let sown = &self.plots[plot].1.entry;
        match row.entry.as_ref().filter(|found| name_key(found) != name_key(sown)) {
            Some(found) => Err(Miss::OtherEntry {
                found: found.clone(),
                sown: sown.clone(),
            }),
            None if seen.contains(&plot) => Err(Miss::Repeated),
            None => Ok(plot),
        }
    }

    /// Whether most of the `rows` name an entry of the trial.
    pub fn knows_entries(&self, rows: &[RowKey]) -> bool {
        let known: HashSet<String> = self.trial.entries.names().iter().map(|name| name_key(name)).collect();
        let named = rows.iter().filter_map(|row| row.entry.as_deref());
        2 * named.filter(|name| known.contains(&name_key(name))).count() > rows.len()
    }

    /// Whether the names that `rows` have, though not the trial's, tell against their being the plots in `pairs`.
    pub fn agreement(&self, rows: &[RowKey], pairs: &[(usize, usize)]) -> Agreement {
        const FEWEST: usize = 5;
        let names = |&(row, plot): &(usize, usize)| Some((rows[row].entry.as_ref()?, &self.plots[plot].1.entry));
        let both: HashSet<(&String, &String)> = pairs.iter().filter_map(names).collect();
        let found = both.iter().map(|names| names.0).collect::<HashSet<_>>().len();
        let sown = both.iter().map(|names| names.1).collect::<HashSet<_>>().len();
        if found < FEWEST || 10 * found < 7 * sown {
            Agreement::Unopposed
        } else if found == pairs.iter().filter_map(names).count() {
            Agreement::Unknown
        } else if 2 * (both.len() - found.min(sown)) < pairs.len() - sown {
            Agreement::Unopposed
        } else {
            let miss = |pair: &(usize, usize)| {
                let (found, sown) = names(pair)?;
                Some(Agreement::Opposed(
                    rows[pair.0].row,
                    Miss::OtherEntry {
                        found: found.clone(),
                        sown: sown.clone(),
                    },
                ))
            };
            pairs.iter().find_map(miss).unwrap_or(Agreement::Unknown)
        }
    }

    /// The key that finds most of the rows' plots, and what it finds for each.
    pub fn plots(&self, rows: &[RowKey]) -> (Key, Vec<Result<usize, Miss>>) {
        let found_by = |key: Key| {
            let mut seen = HashSet::new();
            let find = |row| self.plot(row, key, &seen).inspect(|&plot| _ = seen.insert(plot));
            (key, rows.iter().map(find).collect::<Vec<_>>())
        };
        let merit = |found: &[Result<usize, Miss>]| {
            (
                found.iter().flatten().count(),
                found.iter().filter(|it| !matches!(it, Err(Miss::NoKey))).count(),
            )
        };
        let all = [Key::EntryAndBlock, Key::Place, Key::Number, Key::Name].map(found_by);
        all.into_iter()
            .max_by_key(|(_, found)| merit(found))
            .expect("there are keys")
    }
}
