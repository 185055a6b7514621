//! The files of a selection. All are written from one [`Selection`], so they name the same lines.

mod report;
mod sheets;

use crate::formats::delimited;
use crate::formats::export::ExportContents;
use crate::selection::{LineFate, Selection};
use crate::trial::{Trial, slug};

/// A caption, and its picture as SVG.
pub type CaptionedPicture = (String, String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum SelectionFormat {
    /// The chosen lines, best first, as an entry list in CSV.
    List,
    /// The same, after the checks.
    ListWithChecks,
    /// Every line and every trait, with the gains, the variances and the plots, as a workbook.
    Xlsx,
    /// The decision, the pictures, the checks, the sites and the method, as HTML.
    Report,
}

impl SelectionFormat {
    /// The name of its file, for the trial called `trial`.
    pub fn file_name(self, trial: &str) -> String {
        let ending = match self {
            Self::List | Self::ListWithChecks => "chosen_lines.csv",
            Self::Xlsx => "selection.xlsx",
            Self::Report => "selection.html",
        };
        format!("{}_{ending}", slug(trial, "Trial"))
    }

    /// Makes the file. `pictures` draws those of the report.
    pub fn contents(
        self,
        trial: &Trial,
        selection: &Selection,
        pictures: fn(&Selection) -> Vec<CaptionedPicture>,
    ) -> ExportContents {
        let list =
            |lines: &[usize]| ExportContents::Text(delimited::write_values(&sheets::entry_list(selection, lines)));
        match self {
            Self::List => list(&selection.chosen()),
            Self::ListWithChecks => list(
                &[
                    selection.lines_where(|fate| fate == LineFate::Check),
                    selection.chosen(),
                ]
                .concat(),
            ),
            Self::Xlsx => ExportContents::Workbook(sheets::workbook(trial, selection)),
            Self::Report => ExportContents::Text(report::html(trial, selection, &pictures(selection))),
        }
    }
}
