//! Joining the rows of a file to the trial's plots, by their names, their numbers or their places.

use super::{Trial, slug};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::harvest::{Column, Harvest, HarvestedPlot, HarvestedSite, Value};
use crate::words::{counted, listed};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// How many rows or plots a sentence lists.
const LISTED: usize = 5;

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
    /// Each has a value for each row.
    pub columns: Vec<Column>,
}

impl Observations {
    /// Gives each row that has only its plot's name the site, number and place that the `book` has for that name.
    pub fn look_up_names(&mut self, book: &Self) {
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
            }
        }
    }
}

/// A trial with a file's values in its harvest.
#[derive(Clone, Debug, PartialEq)]
pub struct Joined {
    pub trial: Trial,
    /// How many rows were joined, and on what.
    pub summary: String,
    /// What did not match, and what was replaced.
    pub doubts: Vec<String>,
}

/// A file in which few rows or none are plots of the trial.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The file’s rows are not the plots of “{trial}”. {example}")]
pub struct NotThisTrial {
    trial: String,
    example: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Name,
    Number,
    Place,
}

/// Why a row has no plot.
#[derive(Clone, Debug, thiserror::Error)]
enum Miss {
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

/// Finds a harvest's plots.
struct Finder<'a> {
    harvest: &'a Harvest,
    /// By the names that the trial's own template gives, as [`name_key`] has them.
    by_name: HashMap<String, usize>,
    by_number: HashMap<(usize, u32), usize>,
    by_place: HashMap<(usize, Cell), usize>,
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
    fn of(harvest: &'a Harvest, trial: &Trial) -> Self {
        let plots = || harvest.plots.iter().zip(0..);
        let stems = trial.stems();
        let named = |(plot, index): (&HarvestedPlot, usize)| {
            let name = trial
                .plot_names
                .name(stems.get(plot.site)?, &plot.block, plot.number?, plot.cell?);
            Some((name_key(&name), index))
        };
        Self {
            harvest,
            by_name: plots()
                .filter(|_| !trial.plot_names.is_usual())
                .filter_map(named)
                .collect(),
            by_number: plots()
                .filter_map(|(plot, index)| Some(((plot.site, plot.number?), index)))
                .collect(),
            by_place: plots()
                .filter_map(|(plot, index)| Some(((plot.site, plot.cell?), index)))
                .collect(),
        }
    }

    /// The site whose plots' names begin with `prefix`; or, if the trial had another name then, end as it does.
    fn site_of_prefix(&self, prefix: &str) -> Option<usize> {
        let sites = || self.harvest.sites.iter().enumerate();
        let prefix = prefix.to_lowercase();
        let ending = |site: &HarvestedSite| format!("_{}", slug(&site.name, "Site").to_lowercase());
        let by_ending = || {
            sites()
                .filter(|(_, site)| prefix.ends_with(&ending(site)))
                .max_by_key(|(_, site)| site.name.len())
        };
        sites()
            .find(|(_, site)| site.plot_prefix.to_lowercase() == prefix)
            .or_else(by_ending)
            .map(|found| found.0)
    }

    fn site(&self, row: &RowKey) -> Result<usize, Miss> {
        let sites = &self.harvest.sites;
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

    fn plot(&self, row: &RowKey, key: Key) -> Result<usize, Miss> {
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
        };
        let &plot = found.ok_or(Miss::UnknownPlot)?;
        let sown = &self.harvest.plots[plot].entry;
        match row.entry.as_ref().filter(|found| name_key(found) != name_key(sown)) {
            Some(found) => Err(Miss::OtherEntry {
                found: found.clone(),
                sown: sown.clone(),
            }),
            None => Ok(plot),
        }
    }

    /// The key that finds most of the rows' plots, and what it finds for each.
    fn plots(&self, rows: &[RowKey]) -> (Key, Vec<Result<usize, Miss>>) {
        let found_by = |key: Key| {
            let mut seen = HashSet::new();
            let mut once = |plot: usize| {
                if seen.insert(plot) {
                    Ok(plot)
                } else {
                    Err(Miss::Repeated)
                }
            };
            (
                key,
                rows.iter()
                    .map(|row| self.plot(row, key).and_then(&mut once))
                    .collect::<Vec<_>>(),
            )
        };
        let merit = |found: &[Result<usize, Miss>]| {
            (
                found.iter().flatten().count(),
                found.iter().filter(|it| !matches!(it, Err(Miss::NoKey))).count(),
            )
        };
        let all = [Key::Place, Key::Number, Key::Name].map(found_by);
        all.into_iter()
            .max_by_key(|(_, found)| merit(found))
            .expect("there are three keys")
    }
}

impl Trial {
    /// Its sown plots as they are now, with no values yet.
    pub fn unharvested(&self) -> Harvest {
        let mut harvest = Harvest::default();
        for (index, (site, stem)) in self.sites.iter().zip(self.stems()).enumerate() {
            harvest.sites.push(HarvestedSite {
                name: site.name.clone(),
                plot_prefix: stem.to_string(),
            });
            let placed: HashMap<_, _> = site
                .placed_plots()
                .map(|plot| ((plot.place.block, plot.place.plot), plot))
                .collect();
            let design = site.design();
            let first = harvest.plots.len();
            harvest.plots.extend(design.plots().map(|(place, plot)| {
                let entry = &design.entries()[plot.entry];
                let placed = placed.get(&(place.block, place.plot));
                HarvestedPlot {
                    site: index,
                    number: placed.map(|plot| plot.number),
                    entry: entry.name.clone(),
                    kind: entry.kind,
                    block: design.blocks()[place.block].name.clone(),
                    cell: placed.map(|plot| plot.cell),
                }
            }));
            harvest.plots[first..].sort_by_key(|plot| plot.number);
        }
        harvest
    }

    /// Its harvest, with each entry of the kind that it is now marked as.
    pub fn marked_harvest(&self) -> Option<Arc<Harvest>> {
        let mut harvest = self.harvest.clone()?;
        let mut kinds: HashMap<&str, Vec<Kind>> = HashMap::new();
        for entry in self.sites.iter().flat_map(|site| site.design().entries()) {
            kinds.entry(&entry.name).or_default().push(entry.kind);
        }
        for index in 0..harvest.plots.len() {
            let plot = &harvest.plots[index];
            if let Some(now) = kinds.get(plot.entry.as_str()).filter(|now| !now.contains(&plot.kind)) {
                Arc::make_mut(&mut harvest).plots[index].kind = now[0];
            }
        }
        Some(harvest)
    }

    /// With another harvest, or with none.
    pub fn with_harvest(&self, harvest: Option<Harvest>) -> Self {
        Self {
            harvest: harvest.map(Arc::new),
            ..self.clone()
        }
    }

    /// With the values of `tables` added to its harvest. A blank leaves an earlier value as it is.
    pub fn joined(&self, tables: &[Observations]) -> Result<Joined, NotThisTrial> {
        let mut harvest = self.harvest_of_every_site();
        let mut summaries = Vec::new();
        let mut doubts = Vec::new();
        for table in tables {
            let (key, found) = Finder::of(&harvest, self).plots(&table.keys);
            let miss = |(row, found): (&RowKey, &Result<usize, Miss>)| {
                Some(format!("row {} {}", row.row, found.as_ref().err()?))
            };
            let misses: Vec<String> = table.keys.iter().zip(&found).filter_map(miss).collect();
            if 2 * misses.len() > found.len() {
                let example = format!("For one, {}.", misses[0]);
                return Err(NotThisTrial {
                    trial: self.name.clone(),
                    example,
                });
            }
            let by = match key {
                Key::Name => "name",
                Key::Number => "number",
                Key::Place => "row and column",
            };
            summaries.push(format!(
                "Joined to the trial by each plot’s {by}: {}.",
                counted(found.len() - misses.len(), "row")
            ));
            if !misses.is_empty() {
                doubts.push(format!("Not joined, and so not used: {}.", listed(&misses, LISTED)));
            }
            let pairs: Vec<(usize, usize)> = found
                .into_iter()
                .enumerate()
                .filter_map(|(row, plot)| Some((row, plot.ok()?)))
                .collect();
            doubts.extend(other_prefix(&harvest, table, key, &pairs).filter(|_| self.plot_names.is_usual()));
            doubts.extend(plots_with_no_row(&harvest, &pairs));
            doubts.extend(self.take_values(&mut harvest, table, &pairs));
        }
        Ok(Joined {
            trial: self.with_harvest(Some(harvest)),
            summary: summaries.join(" "),
            doubts,
        })
    }

    /// Its harvest, with the bare plots of each site that is not in that yet.
    fn harvest_of_every_site(&self) -> Harvest {
        let mut harvest = self.harvest.as_deref().cloned().unwrap_or_default();
        let known = harvest.sites.len();
        let bare = self.unharvested();
        harvest.sites.extend(bare.sites.into_iter().skip(known));
        harvest
            .plots
            .extend(bare.plots.into_iter().filter(|plot| plot.site >= known));
        for column in &mut harvest.columns {
            column.values.resize(harvest.plots.len(), Value::Missing);
        }
        harvest
    }

    /// Whether the list that it was planned from has values under `header`. An empty column there awaits a trait.
    fn has_listed(&self, header: &str) -> bool {
        self.list
            .as_deref()
            .filter(|_| self.plan.is_some())
            .is_some_and(|list| {
                let column = list.other_columns.iter().position(|name| name == header);
                (0..list.entries.len()).any(|row| list.family(row, column).is_some())
            })
    }

    /// Copies the values of each (row, plot) of `pairs`, and says how many earlier ones they replace.
    fn take_values(&self, harvest: &mut Harvest, table: &Observations, pairs: &[(usize, usize)]) -> Option<String> {
        let mut replaced = 0;
        for column in &table.columns {
            let index = harvest
                .columns
                .iter()
                .position(|own| own.name == column.name)
                .unwrap_or_else(|| {
                    harvest.columns.push(Column {
                        name: column.name.clone(),
                        values: vec![Value::Missing; harvest.plots.len()],
                        is_of_layout: column.is_of_layout || self.has_listed(&column.name),
                        set_aside: Vec::new(),
                    });
                    harvest.columns.len() - 1
                });
            let own = &mut harvest.columns[index];
            for &(row, plot) in pairs.iter().filter(|pair| column.values[pair.0] != Value::Missing) {
                let earlier = std::mem::replace(&mut own.values[plot], column.values[row].clone());
                if earlier != Value::Missing && earlier != own.values[plot] {
                    replaced += 1;
                    own.set_aside.retain(|&other| other != plot);
                }
            }
        }
        (replaced > 0).then(|| format!("This replaces {} that the trial had.", counted(replaced, "value")))
    }
}

/// Points out plot names that are another trial's, or this one's under another name, where no entry bears them out.
fn other_prefix(harvest: &Harvest, table: &Observations, key: Key, pairs: &[(usize, usize)]) -> Option<String> {
    let differs = |&(row, plot): &(usize, usize)| {
        let row = Some(&table.keys[row]).filter(|row| key == Key::Name && row.entry.is_none())?;
        let (found, _) = parts(row.name()?)?;
        let own = &harvest.sites[harvest.plots[plot].site].plot_prefix;
        (found.to_lowercase() != own.to_lowercase()).then(|| {
            format!(
                "The file’s plot names begin “{found}”, and the trial’s “{own}”. Make sure that it is the same trial."
            )
        })
    };
    pairs.iter().find_map(differs)
}

/// Names the plots that have no row, at the sites that have some.
fn plots_with_no_row(harvest: &Harvest, pairs: &[(usize, usize)]) -> Option<String> {
    let joined: HashSet<usize> = pairs.iter().map(|pair| pair.1).collect();
    let sites: HashSet<usize> = joined.iter().map(|&plot| harvest.plots[plot].site).collect();
    let is_left = |(index, plot): &(usize, &HarvestedPlot)| {
        plot.kind != Kind::Filler && sites.contains(&plot.site) && !joined.contains(index)
    };
    let left: Vec<String> = harvest
        .plots
        .iter()
        .enumerate()
        .filter(is_left)
        .map(|(_, plot)| plot.label())
        .collect();
    (!left.is_empty()).then(|| {
        format!(
            "No row is joined to {}: {}.",
            counted(left.len(), "plot"),
            listed(&left, LISTED)
        )
    })
}
