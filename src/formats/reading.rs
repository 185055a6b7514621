//! What comes of reading a file: the result, what was guessed, and what the user should know.

use super::choices::{Choice, Form, Role, Separator};
use crate::field::{Cell, describe_field};
use crate::limits::LimitError;
use crate::trial::{Blanks, EntryList, Joined, Observations, SitePlan, TraitChange, Trial};
use crate::words::{counted, listed};
use serde::{Deserialize, Serialize};

/// To go with the notes on a file whose plots have rows of their own.
pub const ROWS_OF_THE_FILE: &str =
    "“Row” by itself means a row of your file, as a spreadsheet numbers it, and not of the field.";

/// The choice that would settle a doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Setting {
    /// Which sheet.
    Sheet,
    /// Which encoding.
    Encoding,
    /// Which separator.
    Separator,
    /// Which row is the header.
    HeaderRow,
    /// How the file is arranged.
    Form,
    /// Which column has a role.
    Column(Role),
    /// Which decimal mark.
    Decimal,
    /// What to do with repeated names.
    Repeats,
    /// Which block size.
    BlockSize,
}

/// A choice that is offered in answer to a note: a button in the page, and a flag on the command line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remedy {
    /// What it does, as a button says it.
    pub label: String,
    /// The choice.
    pub choice: Choice,
}

/// A warning, or the reason for a refusal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// Whole sentences, which name the row and the cause.
    pub text: String,
    /// What the user can choose about it.
    pub setting: Option<Setting>,
    /// The likeliest of those choices.
    pub remedies: Vec<Remedy>,
}

impl Note {
    /// A note that no choice would change.
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            setting: None,
            remedies: Vec::new(),
        }
    }

    /// A note that `setting` would change.
    pub fn about(setting: Setting, text: impl Into<String>) -> Self {
        Self {
            setting: Some(setting),
            ..Self::plain(text)
        }
    }

    /// With one more remedy.
    pub fn or(mut self, label: impl Into<String>, choice: Choice) -> Self {
        self.remedies.push(Remedy {
            label: label.into(),
            choice,
        });
        self
    }

    /// With the remedy of doing without the column of `role`.
    pub fn or_without(self, role: Role) -> Self {
        self.or("Do without this column", Choice::Columns(role, Vec::new()))
    }
}

impl From<LimitError> for Note {
    fn from(error: LimitError) -> Self {
        Self::plain(error.to_string())
    }
}

/// What a file holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// Entries that have no plots yet.
    List(EntryList),
    /// A layout from any tool.
    Layout(Trial),
    /// A trial that Twinplot saved.
    Saved(Trial),
}

/// How a file was read, as far as reading got.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    /// A workbook's sheets.
    pub sheets: Vec<String>,
    /// The sheet that was read.
    pub sheet: Option<String>,
    /// A text file's encoding.
    pub encoding: Option<String>,
    /// A text file's separator.
    pub separator: Option<Separator>,
    /// The row of the header, from 1; 0 for none.
    pub header_row: u32,
    /// How the file is arranged.
    pub form: Option<Form>,
    /// The name of each column. They all differ.
    pub headers: Vec<String>,
    /// The columns that have a role, as indices into `headers`.
    pub roles: Vec<(Role, usize)>,
    /// The first rows, each with its number in the file.
    pub rows: Vec<(u32, Vec<String>)>,
    /// How many rows there are below the header.
    pub row_count: usize,
    /// What the user should know.
    pub warnings: Vec<Note>,
}

impl Preview {
    /// Whether the file says in which row of the field a plot lies.
    pub fn has_field_rows(&self) -> bool {
        self.roles.iter().any(|(role, _)| *role == Role::Row)
    }
}

/// A file, read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// How it was read.
    pub preview: Preview,
    /// What it holds, or why that cannot be said.
    pub content: Result<Content, Note>,
}

/// What a file of values says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HarvestFile {
    /// Its table, or those of a zip of exports, to be joined to a trial.
    pub tables: Vec<Observations>,
    /// What to know of how they were read.
    pub warnings: Vec<Note>,
    /// For each column of numbers that has text too, its header and a sentence that names the rows.
    pub unread: Vec<(String, String)>,
    /// The trial that it is by itself, with its harvest and what more to know of that; or why it is none.
    pub own: Result<(Trial, Vec<Note>), Note>,
}

/// How the user wants a file of values to be taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Taking {
    pub blanks: Blanks,
    /// Whether it is a trial of its own, even though it could be joined to the open one.
    pub is_own_trial: bool,
}

/// A trial with a file's values in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Taken {
    pub trial: Trial,
    /// Whether it is the open trial, and not one that the file is by itself.
    pub is_joined: bool,
    /// What was done, as a sentence.
    pub summary: String,
    /// What it does to the values of an open trial that has some already.
    pub changes: Option<Vec<TraitChange>>,
    /// What to know before going on.
    pub notes: Vec<Note>,
}

impl HarvestFile {
    /// Whether it says in which row of the field a plot lies.
    pub fn has_field_rows(&self) -> bool {
        let mut keys = self.tables.iter().flat_map(|table| &table.keys);
        keys.any(|key| key.cell.is_some())
    }

    /// Joins it to the `open` trial, after adding the sites that only it has.
    fn joined_to(&self, open: &Trial, blanks: Blanks) -> Result<(Joined, String), String> {
        let (grown, added) = match &self.own {
            Ok((own, _)) => {
                let names_sites = self
                    .tables
                    .iter()
                    .flat_map(|table| &table.keys)
                    .any(|key| key.site.is_some());
                let sites = if names_sites {
                    open.further_sites_in(own)
                } else {
                    Vec::new()
                };
                let added: Vec<&str> = sites.iter().map(|&site| own[site].name.as_str()).collect();
                (
                    open.with_sites_of(own, &sites).map_err(|error| error.to_string())?,
                    added,
                )
            }
            Err(_) => (open.clone(), Vec::new()),
        };
        let joined = grown.joined(&self.tables, blanks).map_err(|error| error.to_string())?;
        let summary = match added[..] {
            [] => joined.summary(),
            _ => format!(
                "New sites of “{}”: {}. {}",
                open.name,
                listed(&added, 8),
                joined.summary()
            ),
        };
        Ok((joined, summary))
    }

    /// Joins the file to the `open` trial, or else makes it a trial called `name`; or says why neither can be.
    pub fn taken_into(&self, open: &Trial, name: &str, how: Taking) -> Result<Taken, Vec<Note>> {
        let unread = self
            .unread
            .iter()
            .map(|(_, text)| Note::plain(format!("{text} Such a plot counts as lost.")));
        let mut notes: Vec<Note> = self.warnings.iter().cloned().chain(unread).collect();
        let taken = match (self.joined_to(open, how.blanks), &self.own) {
            (joined, Ok((trial, more))) if how.is_own_trial || joined.is_err() => {
                // A user who has exported a field book expects the file to be that.
                notes.extend(joined.err().filter(|_| open.exported).map(Note::plain));
                notes.extend(more.iter().cloned());
                Taken {
                    trial: trial.renamed(name),
                    is_joined: false,
                    summary: format!("The file is read as a trial of its own: {}.", trial.describe_size()),
                    changes: None,
                    notes,
                }
            }
            (Ok((joined, summary)), own) => {
                let has_new_sites = joined.trial.sites().len() > open.sites().len();
                notes.extend(
                    own.iter()
                        .filter(|_| has_new_sites)
                        .flat_map(|(_, more)| more.iter().cloned()),
                );
                notes.extend(joined.doubts.iter().map(|doubt| Note::plain(doubt.to_string())));
                Taken {
                    changes: open.has_values().then(|| open.changes_of_values(&joined.trial)),
                    trial: joined.trial,
                    is_joined: true,
                    summary,
                    notes,
                }
            }
            (Err(other), own) => {
                let refusal = own.as_ref().err().map(|refusal| Note {
                    text: format!("Nor is the file a layout by itself. {}", refusal.text),
                    ..refusal.clone()
                });
                return Err([Note::plain(other)].into_iter().chain(refusal).chain(notes).collect());
            }
        };
        if taken.trial.harvest().is_none_or(|harvest| harvest.traits().is_empty()) {
            let text = "The file has no column of numbers to analyse. Add one for each trait, with a header.";
            return Err([vec![Note::plain(text)], taken.notes].concat());
        }
        Ok(taken)
    }
}

/// A field's ground, as a grid gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GroundGrid {
    pub rows: u32,
    pub columns: u32,
    /// The cells that cannot be used.
    pub unusable: Vec<Cell>,
}

impl GroundGrid {
    /// Makes it the field of `site`, which keeps its guards.
    pub fn apply(&self, site: &mut SitePlan) {
        site.set_field(self.rows, self.columns, self.unusable.clone());
    }

    /// What was read, as a sentence.
    pub fn describe(&self) -> String {
        let field = describe_field(self.rows, self.columns);
        format!(
            "The grid is read as {field}, with {} that cannot be used.",
            counted(self.unusable.len(), "plot")
        )
    }
}
