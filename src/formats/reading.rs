//! What comes of reading a file: the result, what was guessed, and what the user should know.
//!
//! A reader says that in findings, and `wording` gives the same types with notes in their place, as the page gets them.

use super::choices::{Choice, ColumnRole, FileForm, Separator};
use super::findings::{JoinFinding, UnreadCells};
use crate::field::Cell;
use crate::trial::{Blanks, Change, Doubt, EntryList, Joined, Loading, Observations, SitePlan, TraitChange, Trial};
use serde::{Deserialize, Serialize};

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
    Column(ColumnRole),
    /// Which decimal mark.
    Decimal,
    /// What to do with repeated names.
    Repeats,
    /// Which block size.
    BlockSize,
}

/// A choice that is offered in answer to a note: a button in the page, and a flag on the command line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileRemedy {
    /// What it does, as a button says it.
    pub label: String,
    /// The choice.
    pub choice: Choice,
}

/// A warning, or the reason for a refusal, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// Whole sentences, which name the row and the cause.
    pub text: String,
    /// What the user can choose about it.
    pub setting: Option<Setting>,
    /// The likeliest of those choices.
    pub remedies: Vec<FileRemedy>,
    /// Whether one of them must be chosen, as they would rank the entries differently.
    pub is_question: bool,
}

/// What a file holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FileContent {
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
    pub form: Option<FileForm>,
    /// The name of each column. They all differ.
    pub headers: Vec<String>,
    /// The columns that have a role, as indices into `headers`.
    pub roles: Vec<(ColumnRole, usize)>,
    /// The first rows, each with its number in the file.
    pub rows: Vec<(u32, Vec<String>)>,
    /// How many rows there are below the header.
    pub row_count: usize,
}

impl Preview {
    /// Whether the file says in which row of the field a plot lies.
    pub fn has_field_rows(&self) -> bool {
        self.roles.iter().any(|(role, _)| *role == ColumnRole::Row)
    }
}

/// A file, read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading<F = Note, T = FileContent> {
    /// How it was read.
    pub preview: Preview,
    /// What the user should know, which may explain a refusal too.
    pub warnings: Vec<F>,
    /// What it holds, or why that cannot be said.
    pub content: Result<T, F>,
}

/// What a file of values says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HarvestFile<F = Note> {
    /// Its table, or those of a zip of exports, to be joined to a trial.
    pub tables: Vec<Observations>,
    /// What to know of how they were read.
    pub warnings: Vec<F>,
    /// For each column of numbers that has text too, that text.
    pub unread: Vec<UnreadCells>,
    /// The trial that it is by itself, with its harvest and what more to know of that; or why it is none.
    pub own: Result<(Trial, Vec<F>), F>,
}

/// How the user wants a file of values to be taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Taking {
    pub blanks: Blanks,
    /// Whether it is a trial of its own, even though it could be joined to the open one.
    pub is_own_trial: bool,
    /// Whether a row that names another entry than its plot holds is used for that plot, as after a late replacement.
    pub trusts_plots: bool,
}

/// A trial with a file's values in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Taken<F = Note> {
    pub trial: Trial,
    /// How its rows were joined to the open trial, unless this is a trial that the file is by itself.
    pub joined: Option<Joined>,
    /// The change that joins them.
    pub change: Option<Change>,
    /// The sites that only the file had.
    pub new_sites: Vec<String>,
    /// What it does to the values of an open trial that has some already.
    pub changes: Option<Vec<TraitChange>>,
    /// What to know before going on.
    pub findings: Vec<JoinFinding<F>>,
}

impl<F> Taken<F> {
    /// Whether all of the file's rows are plots that the trial had.
    pub fn is_correction(&self) -> bool {
        let has_all_rows = |joined: &Joined| !joined.doubts.iter().any(|doubt| matches!(doubt, Doubt::NotJoined(_)));
        self.new_sites.is_empty() && self.joined.as_ref().is_some_and(has_all_rows)
    }
}

impl<F: Clone> HarvestFile<F> {
    /// Whether it says in which row of the field a plot lies.
    pub fn has_field_rows(&self) -> bool {
        let mut keys = self.tables.iter().flat_map(|table| &table.keys);
        keys.any(|key| key.cell.is_some())
    }

    /// Whether any row says which plot it is.
    pub fn names_plots(&self) -> bool {
        let mut keys = self.tables.iter().flat_map(|table| &table.keys);
        keys.any(|key| key.plot_name.is_some() || key.number.is_some() || key.cell.is_some())
    }

    /// Its values, with the sites that it has and the `open` trial has not.
    fn loading(&self, open: &Trial, blanks: Blanks) -> Loading {
        let mut keys = self.tables.iter().flat_map(|table| &table.keys);
        let own = self.own.as_ref().ok().filter(|_| keys.any(|key| key.site.is_some()));
        Loading {
            tables: self.tables.clone(),
            blanks,
            further_sites: own.map(|(own, _)| (own.clone(), open.further_sites_in(own))),
        }
    }

    /// Joins the file to the `open` trial, or else makes it a trial called `name`; or says why neither can be.
    pub fn taken_into(&self, open: &Trial, name: &str, how: Taking) -> Result<Taken<F>, Vec<JoinFinding<F>>> {
        let read = |findings: &[F]| findings.iter().cloned().map(JoinFinding::Read).collect::<Vec<_>>();
        let mut findings = read(&self.warnings);
        findings.extend(self.unread.iter().cloned().map(JoinFinding::Unread));
        let mut loading = self.loading(open, how.blanks);
        if let Some(Ok(strictly)) = how.trusts_plots.then(|| open.loaded(&loading)) {
            loading.take_entries_as_sown(&strictly);
        }
        let taken = match (open.loaded(&loading).map_err(JoinFinding::NotJoined), &self.own) {
            (joined, Ok((trial, more))) if how.is_own_trial || joined.is_err() => {
                // A user who has exported a field book expects the file to be that.
                findings.extend(joined.err().filter(|_| open.is_exported()));
                findings.extend(read(more));
                Taken {
                    trial: trial.renamed(name),
                    joined: None,
                    change: None,
                    new_sites: Vec::new(),
                    changes: None,
                    findings,
                }
            }
            (Ok(joined), own) => {
                let new_sites: Vec<String> = joined.trial.sites()[open.sites().len()..]
                    .iter()
                    .map(|site| site.name.clone())
                    .collect();
                findings.extend(
                    own.iter()
                        .filter(|_| !new_sites.is_empty())
                        .flat_map(|(_, more)| read(more)),
                );
                findings.extend(joined.doubts.iter().cloned().map(JoinFinding::Doubt));
                Taken {
                    changes: open.has_values().then(|| open.changes_of_values(&joined.trial)),
                    trial: joined.trial.clone(),
                    joined: Some(joined),
                    change: Some(Change::LoadValues(Box::new(loading))),
                    new_sites,
                    findings,
                }
            }
            (Err(other), own) => {
                let refusal = own.as_ref().err().cloned().map(JoinFinding::NoLayout);
                return Err([other].into_iter().chain(refusal).chain(findings).collect());
            }
        };
        if taken.trial.harvest().is_none_or(|harvest| harvest.traits().is_empty()) {
            return Err([vec![JoinFinding::NoTraits], taken.findings].concat());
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
}
