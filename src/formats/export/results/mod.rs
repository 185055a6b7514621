//! What leaves the Harvest screen: the ranking, the plots as they were fitted, and a report; and a selection's files.

mod in_r;

mod report;
pub mod selection;
mod tables;

use super::ExportContents;
use crate::formats::delimited;
use crate::harvest::{Analysis, SiteAnalysis};
use crate::trial::{OwnColumns, Trial, slug};

/// A file of an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum ResultFormat {
    /// The ranking, as CSV.
    Ranking,
    /// Each plot's value, trend and residual, as CSV. The report's R code reads it.
    Plots,
    /// Every ranking, the variances and the plots, as a workbook.
    Xlsx,
    /// The method, the variances, the best entries and the same model in R, as HTML.
    Report,
}

impl ResultFormat {
    /// The name of its file, for the trial called `trial`.
    pub fn file_name(self, trial: &str, analysis: &Analysis, at: Option<&SiteAnalysis>) -> String {
        let site = at
            .filter(|_| analysis.sites.len() > 1)
            .map(|site| slug(analysis.site_name(site), "Site") + "_");
        let ending = match self {
            Self::Ranking => &format!("{}ranking.csv", site.unwrap_or_default()),
            Self::Plots => "plots.csv",
            Self::Xlsx => "ranking.xlsx",
            Self::Report => &format!("{}analysis.html", site.unwrap_or_default()),
        };
        format!(
            "{}_{}_{ending}",
            slug(trial, "Trial"),
            slug(&analysis.column().name, "trait")
        )
    }

    /// Makes the file. The ranking, and the report's best entries, are of one site, `at`; the others have them all.
    pub fn contents(self, trial: &Trial, analysis: &Analysis, at: Option<&SiteAnalysis>) -> ExportContents {
        let own = || OwnColumns::of(trial, &analysis.harvest);
        match self {
            Self::Ranking => {
                ExportContents::Text(delimited::write_values(&tables::ranking(&analysis.ranking(at), &own())))
            }
            Self::Plots => ExportContents::Text(delimited::write_values(&tables::plots(analysis))),
            Self::Xlsx => ExportContents::Workbook(tables::workbook(analysis, &own())),
            Self::Report => ExportContents::Text(report::html(
                trial,
                analysis,
                at,
                &Self::Plots.file_name(trial.name(), analysis, None),
            )),
        }
    }
}
