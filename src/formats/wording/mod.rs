//! The sentences for what the readers find, with the choices that would settle each. The files match those of
//! `findings`.
//!
//! The file worker words its findings before it answers, so the page downloads none of this but what it says of a
//! ground, a list of sites and the joining of a harvest.

mod columns;
mod entries;
mod field;
mod file;
mod flags;
mod harvest;
mod kinship;
mod layout;
mod phrases;
mod table;

pub use flags::{flag, with_flags};

use super::choices::{Choice, ColumnRole};
use super::findings::ReadFinding;
use super::reading::{FileRemedy, Note, Reading, Setting};

/// To go with the notes on a file whose plots have rows of their own.
pub const ROWS_OF_THE_FILE: &str =
    "“Row” by itself means a row of your file, as a spreadsheet numbers it, and not of the field.";

impl From<ReadFinding> for Note {
    fn from(finding: ReadFinding) -> Self {
        match finding {
            ReadFinding::Limit(error) => Self::plain(error.to_string()),
            ReadFinding::File(finding) => file::of_file(finding),
            ReadFinding::Workbook(finding) => file::of_workbook(finding),
            ReadFinding::Table(finding) => table::of_table(finding),
            ReadFinding::Column(finding) => Self {
                is_question: finding.is_question(),
                ..columns::of_column(finding)
            },
            ReadFinding::Row(finding) => table::of_row(finding),
            ReadFinding::Name(finding) => entries::of_name(finding),
            ReadFinding::Kind(finding) => entries::of_kind(finding),
            ReadFinding::List(finding) => entries::of_list(finding),
            ReadFinding::Grid(finding) => layout::of_grid(finding),
            ReadFinding::Layout(finding) => layout::of_layout(finding),
            ReadFinding::Harvest(finding) => harvest::of_harvest(finding),
            ReadFinding::Kinship(finding) => Self::plain(kinship::of_kinship(finding)),
            ReadFinding::Ground(finding) => field::of_ground(finding),
            ReadFinding::Sites(finding) => field::of_sites(finding),
        }
    }
}

impl ReadFinding {
    /// Its sentences, without the choices.
    pub fn text(&self) -> String {
        Note::from(self.clone()).text
    }
}

impl Reading<ReadFinding> {
    /// With a note for each finding.
    pub fn worded(self) -> Reading {
        Reading {
            preview: self.preview,
            warnings: notes(self.warnings),
            content: self.content.map_err(Note::from),
        }
    }
}

fn notes(findings: Vec<ReadFinding>) -> Vec<Note> {
    findings.into_iter().map(Note::from).collect()
}

impl Note {
    /// A note that no choice would change.
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            setting: None,
            remedies: Vec::new(),
            is_question: false,
        }
    }

    /// A note that `setting` would change.
    fn about(setting: Setting, text: impl Into<String>) -> Self {
        Self {
            setting: Some(setting),
            ..Self::plain(text)
        }
    }

    /// A note that another column for `role` would change.
    fn about_column(role: ColumnRole, text: impl Into<String>) -> Self {
        Self::about(Setting::Column(role), text)
    }

    /// The same, with the remedy of doing without one.
    fn about_needless(role: ColumnRole, text: impl Into<String>) -> Self {
        Self::about_column(role, text).or("Do without this column", Choice::Columns(role, Vec::new()))
    }

    /// The same, to be answered before anything is ranked.
    fn into_question(self) -> Self {
        Self {
            is_question: true,
            ..self
        }
    }

    /// With one more remedy.
    fn or(mut self, label: impl Into<String>, choice: Choice) -> Self {
        self.remedies.push(FileRemedy {
            label: label.into(),
            choice,
        });
        self
    }
}
