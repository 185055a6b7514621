//! Entries by sites: who is where, what sites share, how families are spread, and the seed that is used and left.

use crate::blocks::design::{Design, Kind};
use crate::trial::entries::stock::{Stocks, plots_of_varieties};
use crate::trial::{Draft, EntryList, Plan, ResolvedPlan, Trial};
use crate::words::{TextTable, counted, grouped, span};
use std::collections::{BTreeMap, HashMap};
use std::fmt;

/// A tally names this many counts, and lumps any higher ones together.
const MOST_TALLIED: usize = 5;

/// An entry of the list or of any site.
#[derive(Clone, Debug, Default, PartialEq)]
struct Row {
    name: String,
    family: Option<String>,
    is_check: bool,
    /// The grams that its plots take, and those that are then left, where they are known.
    seed_used: Option<f64>,
    seed_left: Option<f64>,
    /// Its sites, rising, with its plots at each.
    places: Vec<(usize, usize)>,
}

impl Row {
    fn plots(&self) -> usize {
        self.places.iter().map(|place| place.1).sum()
    }
}

/// A trial or a plan, seen over all its sites.
#[derive(Clone, Debug, PartialEq)]
pub struct Overview {
    /// The names of its sites.
    pub sites: Vec<String>,
    rows: Vec<Row>,
    counts_seed: bool,
    /// How many entries are over their stock.
    short: usize,
}

/// Grams to a tenth, without the noise of subtraction.
fn grams(grams: f64) -> String {
    ((grams * 10.0).round() / 10.0 + 0.0).to_string()
}

impl Overview {
    pub fn of_trial(trial: &Trial) -> Self {
        let sites = trial.sites().iter().map(|site| (site.name.as_str(), site.design()));
        Self::of(sites, trial.list.as_deref(), trial.plan.as_deref())
    }

    pub fn of_plan(draft: &Draft, resolved: &ResolvedPlan) -> Self {
        let designs: Vec<Design> = resolved
            .sites
            .iter()
            .map(|site| draft.initial_allocation(site))
            .collect();
        let names = draft.plan.sites.iter().map(|site| site.name.as_str());
        Self::of(names.zip(&designs), Some(&draft.list), Some(&draft.plan))
    }

    fn of<'a>(
        sites: impl Iterator<Item = (&'a str, &'a Design)>,
        list: Option<&'a EntryList>,
        plan: Option<&Plan>,
    ) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        let mut index_of = HashMap::new();
        let mut find = |rows: &mut Vec<Row>, name: &'a str| {
            *index_of.entry(name).or_insert_with(|| {
                rows.push(Row {
                    name: name.to_owned(),
                    ..Row::default()
                });
                rows.len() - 1
            })
        };
        if let Some(list) = list {
            let column = plan.map_or_else(|| list.likely_family_column(), |plan| plan.sharing.family);
            for (number, listed) in list.entries.iter().enumerate() {
                let index = find(&mut rows, &listed.name);
                rows[index].family = list.family(number, column).map(str::to_owned);
            }
        }
        let sites: Vec<(&str, &Design)> = sites.collect();
        let mut names = Vec::new();
        for (site, &(name, design)) in sites.iter().enumerate() {
            names.push(name.to_owned());
            for (entry, plots) in design.entries().iter().zip(design.replications()) {
                if entry.kind != Kind::Filler {
                    let index = find(&mut rows, &entry.name);
                    rows[index].is_check |= entry.kind == Kind::Check;
                    rows[index].places.push((site, plots));
                }
            }
        }
        let stocks = list.zip(plan).and_then(|(list, plan)| Stocks::of(list, plan));
        let sown: HashMap<&str, usize> = plots_of_varieties(sites.iter().map(|site| site.1))
            .into_iter()
            .collect();
        for row in &mut rows {
            let plots = sown.get(row.name.as_str()).copied().unwrap_or(0);
            row.seed_used = stocks.as_ref().map(|stocks| stocks.grams_per_plot * plots as f64);
            row.seed_left = stocks.as_ref().and_then(|stocks| stocks.left(&row.name, plots));
        }
        Self {
            sites: names,
            rows,
            counts_seed: stocks.is_some(),
            short: stocks.map_or(0, |stocks| stocks.shortfalls(sown).len()),
        }
    }

    fn tests(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().filter(|row| !row.is_check)
    }

    /// The headings of [`Self::entry_cells`].
    pub fn entry_headings(&self) -> Vec<String> {
        let seed = ["Seed used, g", "Seed left, g"]
            .into_iter()
            .filter(|_| self.counts_seed);
        let sites = self.sites.iter().map(String::as_str);
        ["Entry"]
            .into_iter()
            .chain(sites)
            .chain(["Plots"])
            .chain(seed)
            .map(str::to_owned)
            .collect()
    }

    /// For each entry with `query` in its name or its family's: its name, its plots at each site and in all, and its
    /// seed.
    pub fn entry_cells(&self, query: &str) -> impl Iterator<Item = Vec<String>> {
        let query = query.trim().to_lowercase();
        let matches = move |row: &&Row| {
            row.family
                .iter()
                .chain([&row.name])
                .any(|it| it.to_lowercase().contains(&query))
        };
        self.rows.iter().filter(matches).map(|row| {
            let mut cells = vec![String::new(); 1 + self.sites.len()];
            cells[0].clone_from(&row.name);
            row.places
                .iter()
                .for_each(|&(site, plots)| cells[1 + site] = plots.to_string());
            cells.push(row.plots().to_string());
            if let Some(used) = row.seed_used {
                cells.extend([grams(used), row.seed_left.map(grams).unwrap_or_default()]);
            }
            cells
        })
    }

    /// For each two sites, the test entries that both have. The diagonal has a site's own.
    pub fn shared(&self) -> Vec<Vec<usize>> {
        let mut shared = vec![vec![0; self.sites.len()]; self.sites.len()];
        for row in self.tests() {
            for &(site, _) in &row.places {
                row.places.iter().for_each(|&(other, _)| shared[site][other] += 1);
            }
        }
        shared
    }

    /// Each family in the list's order, with its test entries at each site, and how many of those are replicated.
    pub fn families(&self) -> Vec<(&str, Vec<[usize; 2]>)> {
        let mut families = Vec::new();
        let mut index_of = HashMap::new();
        for row in self.tests() {
            let Some(name) = row.family.as_deref() else { continue };
            let index = *index_of.entry(name).or_insert_with(|| {
                families.push((name, vec![[0; 2]; self.sites.len()]));
                families.len() - 1
            });
            for &(site, plots) in &row.places {
                families[index].1[site][0] += 1;
                families[index].1[site][1] += usize::from(plots > 1);
            }
        }
        families
    }

    /// How many test entries have each `count`, which `name` puts in words. A long tail is one row.
    fn tally(&self, heading: &str, count: impl Fn(&Row) -> usize, name: impl Fn(usize) -> String) -> TextTable {
        let most = self.tests().map(&count).min().unwrap_or(0) + MOST_TALLIED;
        let mut entries = BTreeMap::new();
        for row in self.tests() {
            *entries.entry(count(row).min(most)).or_insert(0) += 1;
        }
        let row = |(count, entries)| {
            let more = if count == most { " or more" } else { "" };
            vec![name(count) + more, grouped(entries)]
        };
        TextTable {
            rows: entries.into_iter().map(row).collect(),
            ..TextTable::headed([heading, "Entries"])
        }
    }

    /// Small tables: the entries' sites, their second plots and their plots in all; and what is shared and used.
    pub fn tables(&self) -> [TextTable; 4] {
        let sites = |count| match count {
            0 => "no site".to_owned(),
            count => counted(count, "site"),
        };
        let replicated = |row: &Row| row.places.iter().filter(|place| place.1 > 1).count();
        [
            self.tally("Sown at", |row| row.places.len(), sites),
            self.tally("Replicated at", replicated, sites),
            self.tally("Plots in all", Row::plots, |plots| counted(plots, "plot")),
            self.totals(),
        ]
    }

    fn totals(&self) -> TextTable {
        let shared = self.shared();
        let pairs = shared
            .iter()
            .enumerate()
            .flat_map(|(site, row)| row[..site].iter().copied());
        let used: Option<f64> = self.rows.iter().map(|row| row.seed_used).sum();
        let left = self.rows.iter().filter_map(|row| Some(row.seed_left?.max(0.0)));
        let whole = |grams: f64| format!("{} g", grouped(grams.round() as u64));
        let lines = [
            ("Entries that two sites share", (shared.len() > 1).then(|| span(pairs))),
            ("Seed used", used.map(whole)),
            ("Seed left", left.reduce(|sum, grams| sum + grams).map(whole)),
            (
                "Entries short of seed",
                (self.short > 0).then(|| grouped(self.short as u64)),
            ),
        ];
        let row = |(name, value): (&str, Option<String>)| Some(vec![name.to_owned(), value?]);
        TextTable {
            rows: lines.into_iter().filter_map(row).collect(),
            ..TextTable::headed(["The whole trial", "Amount"])
        }
    }
}

/// Its [`Overview::tables`], for a terminal.
impl fmt::Display for Overview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables().iter().try_for_each(|table| write!(f, "\n{table}"))
    }
}
