//! Of a grid of the ground, and a list of sites.

use super::notes;
use super::phrases::{address, all_quoted, quoted};
use crate::field::describe_field;
use crate::formats::findings::{GroundFinding, ReadFinding, SitesFinding};
use crate::formats::reading::{GroundGrid, Note};
use crate::formats::site_list::{ListedSite, SiteList};
use crate::words::{counted, listed};

pub fn of_ground(finding: GroundFinding) -> Note {
    Note::plain(match finding {
        GroundFinding::Empty => "The grid is empty.".to_owned(),
        GroundFinding::NotAMark(cell, text) => format!(
            "Cell {} of the grid holds {}. Write 1 where a plot can lie, and 0 where it cannot, with no headings.",
            address(cell),
            quoted(&text)
        ),
    })
}

impl GroundGrid {
    /// What was read, as a sentence.
    pub fn describe(&self) -> String {
        let field = describe_field(self.rows, self.columns);
        format!(
            "The grid is read as {field}, with {} that cannot be used.",
            counted(self.unusable.len(), "plot")
        )
    }
}

pub fn of_sites(finding: SitesFinding) -> Note {
    use SitesFinding as F;
    Note::plain(match finding {
        F::NoHeader => {
            "A sites file needs a column headed “site”, and then “rows” and “columns”, or “plots”.".to_owned()
        }
        F::NoSites => "The sites file has no site below its header.".to_owned(),
        F::Nameless { row } => format!("Row {row} of the sites file has no name."),
        F::Repeated { row, name } => format!("Row {row} of the sites file repeats {}.", quoted(&name)),
        F::PlotsDoNotFit { row, plots, field } => {
            let (rows, columns) = field;
            format!("Row {row} of the sites file gives {plots} plots to a field of {rows} × {columns}.")
        }
        F::HalfAField { row } => format!("Row {row} of the sites file needs both its rows and its columns."),
        F::NotACount(cell, text) => format!(
            "Cell {} of the sites file holds {}, and not a plain count.",
            address(cell),
            quoted(&text)
        ),
        F::Squared(sites) => format!(
            "Only the plots are given, so a nearly square field is taken: {}.",
            listed(&sites, 4)
        ),
        F::UnusedColumns(headers) => format!("Not used: {}.", all_quoted(&headers)),
    })
}

impl SiteList<ReadFinding> {
    /// With a note for each finding.
    pub fn worded(self) -> SiteList {
        SiteList {
            sites: self.sites,
            warnings: notes(self.warnings),
        }
    }
}

impl SiteList {
    /// What was read, and the warnings, as sentences.
    pub fn describe(&self) -> String {
        let site = |site: &ListedSite| match site.field {
            Some((rows, columns)) => format!("{} ({})", site.name, describe_field(rows, columns)),
            None => site.name.clone(),
        };
        let sites: Vec<String> = self.sites.iter().map(site).collect();
        let read = format!("The file has {}: {}.", counted(sites.len(), "site"), listed(&sites, 4));
        self.warnings.iter().fold(read, |text, note| text + " " + &note.text)
    }
}
