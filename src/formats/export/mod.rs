//! What leaves the Field screen, one destination a file. All are written from one [`Book`], so they agree.

mod analysis;
mod arranged;
mod brapi;
mod breedbase;
mod field_book_app;
mod harvest_sheet;
mod labels;
mod map_pages;
mod markup;
mod mixed_model;
mod packing;
mod plain;
mod report;
pub mod results;
mod spreadsheet;
mod svg;
mod together;

#[cfg(test)]
mod tests;

use super::workbook::Workbook;
use crate::trial::{Book, BookError, SiteIndex, Trial, slug};
use crate::words::grouped;
use serde::{Deserialize, Serialize};

pub use labels::{LabelPaper, LabelSheet};

/// In bytes. File systems allow 255 for the whole name.
const LONGEST_STEM: usize = 200;

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// The field book as CSV.
    Plain,
    /// The field book as a spreadsheet, with the maps, the entries and the figures.
    Xlsx,
    /// For the Field Book app.
    Fieldbook,
    /// For Breedbase: its file for one trial at one site, and its file for several at more.
    Breedbase,
    /// Breedbase's file for several trials, even at one site.
    BreedbaseTrials,
    /// BrAPI 2.1 observation units.
    Brapi,
    /// The seed-packing list as CSV.
    Packing,
    /// The same packets in the order in which they are drilled.
    Drilling,
    /// A label for each packet, with a QR code of its plot's name, as HTML to print.
    PacketLabels,
    /// The same for each plot's stake, in walking order.
    StakeLabels,
    /// The traits to record, as the Field Book app imports them.
    Traits,
    /// The plots in the order of the harvest, with a column for each trait to record, as CSV.
    Harvest,
    /// The same as a spreadsheet.
    HarvestXlsx,
    /// The map of one site as SVG.
    Map,
    /// The maps as HTML, cut into pages that are legible in print.
    MapPages,
    /// The one-page report as HTML.
    Report,
}

impl Format {
    /// The end of its file's name, and its media type.
    fn file(self) -> (&'static str, &'static str) {
        match self {
            Self::Plain => ("field_book.csv", "text/csv"),
            Self::Xlsx => ("field_book.xlsx", XLSX),
            Self::Fieldbook => ("FieldBook_app.csv", "text/csv"),
            Self::Breedbase => ("Breedbase.csv", "text/csv"),
            Self::BreedbaseTrials => ("Breedbase_trials.csv", "text/csv"),
            Self::Brapi => ("BrAPI.json", "application/json"),
            Self::Packing => ("seed_packing.csv", "text/csv"),
            Self::Drilling => ("drilling_order.csv", "text/csv"),
            Self::PacketLabels => ("packet_labels.html", "text/html"),
            Self::StakeLabels => ("stake_labels.html", "text/html"),
            Self::Traits => ("FieldBook_traits.trt", "text/csv"),
            Self::Harvest => ("harvest_sheet.csv", "text/csv"),
            Self::HarvestXlsx => ("harvest_sheet.xlsx", XLSX),
            Self::Map => ("map.svg", "image/svg+xml"),
            Self::MapPages => ("map.html", "text/html"),
            Self::Report => ("report.html", "text/html"),
        }
    }

    /// Its media type.
    pub fn media_type(self) -> &'static str {
        self.file().1
    }

    /// Whether it holds one site, where the user has not asked for several.
    pub fn is_for_one_site(self) -> bool {
        matches!(self, Self::Map | Self::Breedbase)
    }

    /// Whether it says what goes in which plot, so that the layout may be planted from it.
    pub fn shows_plots(self) -> bool {
        !matches!(self, Self::Report | Self::Traits)
    }

    /// Its `text` as it is downloaded. Without a byte-order mark, Excel misreads accented names; the databases'
    /// importers may misread the mark.
    pub fn for_download(self, text: &str) -> String {
        let is_marked =
            matches!(self, Self::Plain | Self::Packing | Self::Drilling | Self::Harvest) && !text.is_ascii();
        if is_marked {
            format!("\u{feff}{text}")
        } else {
            text.to_owned()
        }
    }

    /// A file name of letters in any script, digits and `_`, which every destination accepts.
    pub fn file_name(self, trial: &Trial, site: Option<SiteIndex>) -> String {
        let site = site
            .filter(|_| trial.sites().len() > 1)
            .and_then(|site| trial.site(site));
        let stem = format!("{} {}", trial.name(), site.map_or("", |site| &site.name));
        let stem = slug(&stem, "Trial");
        format!("{}_{}", &stem[..stem.floor_char_boundary(LONGEST_STEM)], self.file().0)
    }
}

/// What a database or a printer needs to know, and a trial does not.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Details {
    /// The breeding program, as Breedbase knows it.
    pub program: String,
    /// The year of planting.
    pub year: u32,
    /// Each site's BrAPI `studyDbId`. A site with none gets its code, as in its plot names.
    pub studies: Vec<String>,
    /// What labels are printed on.
    pub labels: LabelPaper,
}

/// A file's contents.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ExportContents {
    /// UTF-8 text.
    Text(String),
    /// A spreadsheet, yet to be written as xlsx.
    Workbook(Workbook),
}

/// A request for a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Export {
    /// The trial.
    pub trial: Trial,
    /// One of its sites, or all.
    pub site: Option<SiteIndex>,
    /// The kind of file.
    pub format: Format,
    /// For Breedbase, BrAPI and labels.
    pub details: Details,
}

/// Why a file cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Book(#[from] BookError),
    #[error("A map shows one site. Choose which.")]
    MapOfSeveral,
    #[error("Breedbase needs the name of your breeding program.")]
    NoProgram,
    #[error("Breedbase needs a year of four digits, not {0}.")]
    Year(u32),
    #[error("Breedbase numbers plots from 1, and “{site}” has a plot 0. Renumber it.")]
    PlotZero { site: String },
    #[error("The limit is {} labels at a time, and this has {}. Print one site at a time.", grouped(labels::MOST as u64), grouped(*.0 as u64))]
    TooManyLabels(usize),
    #[error("This sheet has {0} labels, so at most {most} of them can be used already.", most = .0 - 1)]
    UsedLabels(usize),
    #[error("The plots’ names are too long for a QR code. Shorten the trial’s name, or the template for plot names.")]
    LongPlotName,
}

impl Export {
    /// Makes the file.
    pub fn run(self) -> Result<ExportContents, ExportError> {
        let book = Book::of(&self.trial, self.site)?;
        Ok(ExportContents::Text(match (self.format, &book.sites[..]) {
            (Format::Plain, _) => plain::csv(&book),
            (Format::Xlsx, _) => return Ok(ExportContents::Workbook(spreadsheet::workbook(&book))),
            (Format::Fieldbook, _) => field_book_app::csv(&book),
            (Format::Breedbase, [_]) => breedbase::csv(&book, None)?,
            (Format::Breedbase | Format::BreedbaseTrials, _) => breedbase::csv(&book, Some(&self.details))?,
            (Format::Brapi, _) => brapi::json(&book, &self.details.studies),
            (Format::Packing, _) => packing::csv(&book),
            (Format::Drilling, _) => packing::in_drilling_order(&book),
            (Format::PacketLabels, _) => labels::for_packets(&book, self.details.labels)?,
            (Format::StakeLabels, _) => labels::for_stakes(&book, self.details.labels)?,
            (Format::Traits, _) => field_book_app::traits(&self.trial),
            (Format::Harvest, _) => harvest_sheet::csv(&book),
            (Format::HarvestXlsx, _) => return Ok(ExportContents::Workbook(harvest_sheet::workbook(&book))),
            (Format::Map, [site]) => svg::Drawing::new(&book, site).whole(),
            (Format::Map, _) => return Err(ExportError::MapOfSeveral),
            (Format::MapPages, _) => map_pages::html(&book),
            (Format::Report, _) => report::html(&book, &Format::Plain.file_name(&self.trial, self.site)),
        }))
    }
}

/// CSV for another program, which must get every name exactly as typed: nothing is guarded against spreadsheets.
fn exact_csv(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(&row)
            .expect("the rows are equally long, and go to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
