//! The field book: a line for each plot, in walking order. Every export is written from it.

use crate::blocks::design::{Entry, Kind};
use crate::field::Cell;
use crate::trial::{BlockIndex, EntryList, Field, ListedEntry, NameTemplate, Site, SiteIndex, Stem, Trial};
use crate::words::grouped;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// Why a trial has no field book.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum BookError {
    /// This site has no field, or one that is waiting to be randomised.
    #[error("“{0}” has not been randomised yet.")]
    NotReady(String),
    /// The site that was asked for is past the last.
    #[error("The trial has no such site.")]
    NoSuchSite,
    /// The user's own columns are too many for so many plots.
    #[error("The list’s own columns would fill more than the limit of \
        {} cells.", grouped(EntryList::MOST_CELLS as u64))]
    TooManyCells,
    /// The template does not tell all the plots apart.
    #[error(
        "Two plots would both be called “{0}”. Start each site at its own first number, or change the template for \
         plot names."
    )]
    SameName(String),
}

/// One plot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line<'a> {
    /// Its number.
    pub plot: u32,
    /// Its place in the harvest's order, from 1.
    pub harvested: u32,
    /// Where it lies.
    pub cell: Cell,
    /// Its block.
    pub block: BlockIndex,
    /// Its replicate; or where the blocks are not grouped, which of its entry's plots it is along the walk, from 1.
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
    pub index: SiteIndex,
    /// Its field.
    pub field: &'a Field,
    /// The names in its plots' names. No two sites have the same.
    pub stem: Stem,
    template: &'a NameTemplate,
    /// Its plots, in walking order.
    pub lines: Vec<Line<'a>>,
}

impl SiteBook<'_> {
    /// A name that no other plot of the trial has.
    pub fn plot_name(&self, line: &Line) -> String {
        self.template
            .name(&self.stem, self.block_name(line), line.plot, line.cell)
    }

    /// The plot's replicate, as databases count. To them a site whose blocks are not grouped is one replicate.
    pub fn replicate(&self, line: &Line) -> u32 {
        self.site.replicate_of(line.block).unwrap_or(1)
    }

    /// The label of the plot's block.
    pub fn block_name(&self, line: &Line) -> &str {
        self.site.block_name(line.block)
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
    pub fn of(trial: &'a Trial, only: Option<SiteIndex>) -> Result<Self, BookError> {
        trial.check_plot_names()?;
        let rows = trial.list.as_deref().map_or(&[][..], |list| &list.entries);
        let mut listed = HashMap::new();
        for row in rows.iter().rev() {
            listed.extend([
                ((row.site.as_deref(), row.name.as_str()), row),
                ((None, row.name.as_str()), row),
            ]);
        }
        let list_sites = trial
            .list
            .as_deref()
            .filter(|_| trial.plan.is_some())
            .map(EntryList::sites)
            .unwrap_or_default();
        let numbers = trial.entry_numbers();
        let mut sites = Vec::new();
        for (index, stem) in trial.site_indices().zip(trial.stems()) {
            if only.is_some_and(|only| only != index) {
                continue;
            }
            let site = &*trial[index];
            let field = site
                .ready_field()
                .ok_or_else(|| BookError::NotReady(site.name.clone()))?;
            // A site that the list names may have been renamed in the set-up.
            let listed_as = list_sites.get(index.index()).copied().unwrap_or(&site.name);
            let mut plots: Vec<_> = site.placed_plots().collect();
            plots.sort_unstable_by_key(|plot| plot.number);
            let mut copies = vec![0; site.entries().len()];
            let mut lines = Vec::with_capacity(plots.len());
            let walked = trial.harvest_order.map(|walk| walk.steps(&site.cells()));
            for (plot, sown) in plots.into_iter().zip(1..) {
                copies[plot.entry] += 1;
                let entry = &site.design().entries()[plot.entry];
                let name = entry.name.as_str();
                let block = BlockIndex::new(plot.place.block);
                lines.push(Line {
                    plot: plot.number,
                    harvested: walked
                        .as_ref()
                        .map_or(sown, |steps| steps[plot.place.block][plot.place.plot]),
                    cell: plot.cell,
                    block,
                    rep: site
                        .replicate_of(block)
                        .map_or(copies[plot.entry], |replicate| replicate as usize),
                    entry,
                    entry_number: numbers.get(name).copied().filter(|_| entry.kind != Kind::Filler),
                    listed: listed
                        .get(&(Some(listed_as), name))
                        .or(listed.get(&(None, name)))
                        .copied(),
                });
            }
            sites.push(SiteBook {
                site,
                index,
                field,
                stem,
                template: &trial.plot_names,
                lines,
            });
        }
        let book = Self { trial, sites };
        if book.sites.is_empty() {
            return Err(BookError::NoSuchSite);
        }
        if book.lines().count().saturating_mul(book.other_columns().len()) > EntryList::MOST_CELLS {
            return Err(BookError::TooManyCells);
        }
        Ok(book)
    }

    /// Every plot with its site.
    pub fn lines(&self) -> impl Iterator<Item = (&SiteBook<'a>, &Line<'a>)> {
        self.sites
            .iter()
            .flat_map(|site| site.lines.iter().map(move |line| (site, line)))
    }

    /// Whether any site's blocks are grouped into replicates.
    pub fn has_replicates(&self) -> bool {
        self.sites.iter().any(|site| site.site.design().replicate_count() > 0)
    }

    /// The headers of the user's own columns.
    pub fn other_columns(&self) -> &'a [String] {
        self.trial.list.as_deref().map_or(&[], |list| &list.other_columns)
    }

    /// A plot's cells in those columns.
    pub fn other_cells(&self, line: &Line<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
        let cells = line.listed.map_or(&[][..], |row| &row.other);
        cells
            .iter()
            .map(String::as_str)
            .chain(std::iter::repeat(""))
            .take(self.other_columns().len())
    }
}

impl Trial {
    /// The number of the plot of a `site` that has this name, in any letter case.
    pub fn plot_called(&self, site: SiteIndex, name: &str) -> Option<u32> {
        let name = name.trim().to_lowercase();
        let book = Book::of(self, Some(site)).ok()?;
        let found = book
            .lines()
            .find(|(site, line)| site.plot_name(line).to_lowercase() == name);
        found.map(|(_, line)| line.plot)
    }

    /// Refuses a template that gives two plots one name, in any letter case.
    pub fn check_plot_names(&self) -> Result<(), BookError> {
        let mut seen = HashSet::new();
        for (site, stem) in self
            .sites
            .iter()
            .zip(self.stems())
            .filter(|_| !self.plot_names.is_usual())
        {
            for plot in site.placed_plots() {
                let block = site.block_name(BlockIndex::new(plot.place.block));
                let name = self.plot_names.name(&stem, block, plot.number, plot.cell);
                if !seen.insert(name.to_lowercase()) {
                    return Err(BookError::SameName(name));
                }
            }
        }
        Ok(())
    }
}
