//! The field book: a line for each plot, in walking order. Every export is written from it.

use super::{Cell, EntryList, Field, ListedEntry, Site, Trial};
use crate::design::{Entry, Kind};
use crate::words::grouped;
use std::collections::{HashMap, HashSet};

/// One plot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line<'a> {
    /// Its number.
    pub plot: u32,
    /// Where it lies.
    pub cell: Cell,
    /// An index into the site's blocks.
    pub block: usize,
    /// Which of its entry's plots it is along the walk, from 1.
    pub rep: usize,
    /// What is planted in it.
    pub entry: &'a Entry,
    /// That entry's number, the same at every site. A filler has none.
    pub entry_number: Option<u64>,
    /// That entry's row of the user's list.
    pub listed: Option<&'a ListedEntry>,
}

/// The plots of one site.
#[derive(Clone, Debug)]
pub struct SiteBook<'a> {
    /// The site.
    pub site: &'a Site,
    /// Its place among the trial's sites.
    pub index: usize,
    /// Its field.
    pub field: &'a Field,
    /// The trial's name and the site's, with no spaces or slashes. No two sites have the same.
    pub code: String,
    /// Its plots, in walking order.
    pub lines: Vec<Line<'a>>,
}

impl SiteBook<'_> {
    /// A name that no other plot of the trial has.
    pub fn plot_name(&self, line: &Line) -> String {
        format!("{}_{}", self.code, line.plot)
    }

    /// The label of the plot's block.
    pub fn block_name(&self, line: &Line) -> &str {
        &self.site.design.blocks()[line.block].name
    }
}

/// The plots of a trial, or of one of its sites.
#[derive(Clone, Debug)]
pub struct Book<'a> {
    /// The trial.
    pub trial: &'a Trial,
    /// The sites that were asked for.
    pub sites: Vec<SiteBook<'a>>,
}

impl<'a> Book<'a> {
    /// The book of one site or of all. Refuses a site that has no field, or that is waiting to be randomised.
    pub fn of(trial: &'a Trial, only: Option<usize>) -> Result<Self, String> {
        let rows = trial.list.as_deref().map_or(&[][..], |list| &list.entries);
        let mut listed = HashMap::new();
        for row in rows.iter().rev() {
            listed.extend([((row.site.as_deref(), row.name.as_str()), row), ((None, row.name.as_str()), row)]);
        }
        let list_sites =
            trial.list.as_deref().filter(|_| trial.plan.is_some()).map(EntryList::sites).unwrap_or_default();
        let numbers = entry_numbers(trial, rows);
        let mut sites = Vec::new();
        for (index, (site, code)) in trial.sites.iter().zip(codes(trial)).enumerate() {
            if only.is_some_and(|only| only != index) {
                continue;
            }
            let field = site.ready_field().ok_or_else(|| format!("“{}” has not been randomised yet.", site.name))?;
            // A site that the list names may have been renamed in the set-up.
            let listed_as = list_sites.get(index).copied().unwrap_or(&site.name);
            let mut plots: Vec<_> =
                site.design.plots().map(|(at, plot)| (field.numbers[at.block][at.plot], at, plot)).collect();
            plots.sort_unstable_by_key(|&(number, ..)| number);
            let mut copies = vec![0; site.design.entries().len()];
            let mut lines = Vec::with_capacity(plots.len());
            for (number, place, plot) in plots {
                copies[plot.entry] += 1;
                let entry = &site.design.entries()[plot.entry];
                let name = entry.name.as_str();
                lines.push(Line {
                    plot: number,
                    cell: field.cells[place.block][place.plot],
                    block: place.block,
                    rep: copies[plot.entry],
                    entry,
                    entry_number: numbers.get(name).copied().filter(|_| entry.kind != Kind::Filler),
                    listed: listed.get(&(Some(listed_as), name)).or(listed.get(&(None, name))).copied(),
                });
            }
            sites.push(SiteBook { site, index, field, code, lines });
        }
        let book = Self { trial, sites };
        if book.sites.is_empty() {
            return Err("The trial has no such site.".to_owned());
        } else if book.lines().count().saturating_mul(book.other_columns().len()) > EntryList::MOST_CELLS {
            let most = grouped(EntryList::MOST_CELLS as u64);
            return Err(format!("The list’s own columns would fill more than the limit of {most} cells."));
        }
        Ok(book)
    }

    /// Every plot with its site.
    pub fn lines(&self) -> impl Iterator<Item = (&SiteBook<'a>, &Line<'a>)> {
        self.sites.iter().flat_map(|site| site.lines.iter().map(move |line| (site, line)))
    }

    /// The headers of the user's own columns.
    pub fn other_columns(&self) -> &'a [String] {
        self.trial.list.as_deref().map_or(&[], |list| &list.other_columns)
    }

    /// A plot's cells in those columns.
    pub fn other_cells(&self, line: &Line<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
        let cells = line.listed.map_or(&[][..], |row| &row.other);
        cells.iter().map(String::as_str).chain(std::iter::repeat("")).take(self.other_columns().len())
    }
}

/// The user's numbers; then, for entries with none, the numbers after the highest, in order of first appearance.
fn entry_numbers<'a>(trial: &'a Trial, rows: &'a [ListedEntry]) -> HashMap<&'a str, u64> {
    let given = rows.iter().rev().filter_map(|row| Some((row.name.as_str(), u64::from(row.number?))));
    let mut numbers: HashMap<&str, u64> = given.collect();
    let mut last = numbers.values().copied().max().unwrap_or(0);
    let planted = trial.sites.iter().flat_map(|site| site.design.entries()).filter(|entry| entry.kind != Kind::Filler);
    let names: HashSet<&str> = planted.clone().map(|entry| entry.name.as_str()).collect();
    let listed = rows.iter().filter(|row| row.replications == Some(0) || names.contains(row.name.as_str()));
    for name in listed.map(|row| &row.name).chain(planted.map(|entry| &entry.name)) {
        numbers.entry(name).or_insert_with(|| {
            last += 1;
            last
        });
    }
    numbers
}

/// `text` with each run of anything but letters and digits made one `_`; or `otherwise`, if it has none.
pub fn slug(text: &str, otherwise: &str) -> String {
    let words: Vec<&str> =
        text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { otherwise.to_owned() } else { words.join("_") }
}

fn codes(trial: &Trial) -> Vec<String> {
    let name = slug(&trial.name, "Trial");
    let mut taken = HashSet::new();
    let code = |(index, site): (usize, &std::sync::Arc<Site>)| {
        let mut code = format!("{name}_{}", slug(&site.name, "Site"));
        while !taken.insert(code.to_lowercase()) {
            code = format!("{code}_{}", index + 1);
        }
        code
    };
    trial.sites.iter().enumerate().map(code).collect()
}
