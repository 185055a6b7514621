//! `twinplot analyse`: from a harvest to a ranking.

mod json;
mod loading;
mod model;
mod values;
mod years;

use super::input::{self, TableFlags};
use super::kinship::KinshipFlags;
use super::{Outcome, threads};
use crate::formats::choices::RowsAre;
use crate::formats::export::ExportContents;
use crate::formats::export::results::ResultFormat;
use crate::harvest::{Analysis, Between, Column, FitError, Fitting, Harvest, RankedLines, Request};
use crate::words::listed;
use clap::Args;
use model::Model;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use values::ValueFlags;

/// Fits a mixed model to a trait by REML, and ranks the entries.
#[derive(Args)]
pub struct AnalyseArguments {
    /// A field book with traits added, any table of plots, or a saved trial with its harvest; or - for standard input.
    harvest: PathBuf,
    /// The column to analyse [default: the only trait, or the one that a saved trial was ranked by].
    #[arg(long = "trait", value_name = "COLUMN")]
    trait_name: Option<String>,
    /// The saved trial or field book to join the values to, if the file names only its plots.
    #[arg(long, value_name = "FILE")]
    book: Option<PathBuf>,
    /// Another year's harvest or saved trial, to analyse together with it. Repeat it for each.
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Rank only the lines that were sown in this year, or in the trial of this name if it has no year.
    #[arg(long, value_name = "YEAR")]
    year: Option<String>,
    /// Analyse only this site.
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    /// Print one JSON object.
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The kind of file to write [default: ranking, or as the ending of --output says].
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<ResultFormat>,
    /// The result does not depend on it [default: one a core].
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(
        flatten,
        next_help_heading = "The model, which is chosen by AIC unless --random or --spatial is given"
    )]
    model: Model,
    /// The structure between sites [default: as AIC chooses].
    #[arg(long, value_enum, ignore_case = true)]
    between: Option<Between>,
    #[command(flatten, next_help_heading = "Kinship")]
    kinship: KinshipFlags,
    #[command(flatten, next_help_heading = "The values")]
    values: ValueFlags,
    #[command(flatten, next_help_heading = "Reading the file")]
    reading: TableFlags,
    /// The column of blocks, or several that name a block together, or none.
    #[arg(long, value_name = "COLUMN[,COLUMN]", value_delimiter = ',')]
    block: Vec<String>,
    /// What the rows are [default: as the file shows].
    #[arg(long, value_enum, ignore_case = true)]
    rows: Option<RowsAre>,
}

impl AnalyseArguments {
    /// Those that are read.
    pub fn files(&self) -> Vec<&Path> {
        [self.harvest.as_path()]
            .into_iter()
            .chain(self.book.as_deref())
            .chain(self.with.iter().map(PathBuf::as_path))
            .chain(self.kinship.files())
            .collect()
    }
}

pub fn run(arguments: &AnalyseArguments, output: Option<&Path>) -> Outcome {
    let ending = output
        .and_then(Path::extension)
        .and_then(|ending| ending.to_str())
        .map(str::to_ascii_lowercase);
    let format = arguments.format.unwrap_or(match ending.as_deref() {
        Some("xlsx") => ResultFormat::Xlsx,
        Some("html") => ResultFormat::Report,
        _ => ResultFormat::Ranking,
    });
    if format == ResultFormat::Xlsx && output.is_none() && std::io::stdout().is_terminal() {
        return Err("An xlsx file is not text. Send it to a file with --output ranking.xlsx.".into());
    }
    let (trial, unread) = loading::load(arguments, &arguments.harvest, arguments.book.as_deref())?;
    let harvest = trial.harvest().ok_or("This trial was saved with no harvest.")?;
    let saved = Some(trial.analysis().clone()).filter(|saved| harvest.traits().contains(&saved.trait_name.as_str()));
    let asked = arguments
        .trait_name
        .as_ref()
        .or(saved.as_ref().map(|saved| &saved.trait_name));
    let column = chosen_trait(&harvest, asked.map(String::as_str))?;
    let trait_name = column.name.clone();
    arguments.values.check_text(&unread, &trait_name)?;
    let mut harvest = years::corrected_harvest(arguments, &trial, &trait_name)?;
    if let Some(name) = &arguments.site {
        harvest = harvest.of_site(input::position(
            &harvest.sites,
            name,
            "--site names no site of the file",
        )?);
    }
    eprintln!("Read as {}.", trial.read_as().describe(&harvest));
    if let Some(column) = harvest.column(&trait_name) {
        arguments.values.check(&harvest, column)?;
    }
    let mut request = match saved.filter(|_| arguments.model == Model::default()) {
        Some(saved) => saved.for_trait(trait_name),
        None => arguments.model.request(&harvest, &trait_name)?,
    };
    trial.notes_on_harvest().for_each(|note| eprintln!("twinplot: {note}"));
    request.between = arguments.between.or(request.between);
    if let Some(year) = &arguments.year {
        let seasons = harvest.seasons();
        let season = input::position(&seasons, year, "--year names none of several years of the harvest")?;
        request.ranked = RankedLines::OfSeason(seasons[season].clone());
    }
    let kinship = arguments.kinship.read(&harvest, trial.kinship())?;
    let mut fitting = Fitting::new(Arc::new(harvest), request, None)?.with_kinship(kinship);
    if fitting.is_long() {
        eprintln!("twinplot: These models will take minutes to fit. --random block fits one with no trend at once.");
    }
    threads::finish_showing(&mut fitting, arguments.threads, Fitting::progress);
    let analysis = fitting.into_analysis();
    refuse_failure(&analysis)?;
    let has_one_site = arguments.between.is_some() && analysis.sole_site().is_some();
    let unfitted = analysis.why_no_genetics().filter(|_| analysis.is_further_fit_asked());
    if let Some(error) = unfitted.or(has_one_site.then_some(&FitError::TooFewSites)) {
        return Err(format!("The model cannot be fitted. {error}").into());
    }
    describe(&analysis);
    if arguments.json {
        return Ok(format!("{:#}\n", json::of(&analysis, trial.read_as())).into_bytes());
    }
    Ok(match format.contents(&trial, &analysis, None) {
        ExportContents::Text(text) => text.into_bytes(),
        ExportContents::Workbook(workbook) => workbook.to_xlsx()?,
    })
}

fn chosen_trait<'a>(harvest: &'a Harvest, asked: Option<&str>) -> Result<&'a Column, String> {
    let traits = harvest.traits();
    let offer = if traits.is_empty() {
        "none".to_owned()
    } else {
        listed(&traits, 20)
    };
    // A date or a flag beside the only measured trait does not make the choice a doubt.
    let mut likely: Vec<&Column> = traits.iter().filter_map(|name| harvest.column(name)).collect();
    if likely.iter().any(|column| column.coding.is_none()) {
        likely.retain(|column| column.coding.is_none());
    }
    match (asked, &likely[..]) {
        (Some(name), _) => match harvest.column(name) {
            Some(column) if column.is_numeric() => Ok(column),
            Some(column) => Err(harvest.describe_text(column)),
            None => Err(format!("There is no column “{name}”. The file’s traits are: {offer}.")),
        },
        (None, [only]) => Ok(only),
        (None, _) => Err(format!("Choose a column with --trait. The file’s traits are: {offer}.")),
    }
}

/// Refuses an analysis that has no ranking.
fn refuse_failure(analysis: &Analysis) -> Result<(), String> {
    if let Some(error) = analysis.sites[0]
        .best()
        .err()
        .filter(|_| analysis.together().is_none() && analysis.sites.iter().all(|site| !site.has_ranking()))
    {
        let simpler = match &analysis.request {
            Request { errors: Some(_), .. } => " Leave out --random and --spatial, and simpler models are tried.",
            Request { fixed, .. } if !fixed.is_empty() => " Try a simpler model, with fewer --fixed terms.",
            Request {
                entries_are_fixed: true,
                ..
            } => " Try a simpler model, with --entries random.",
            _ => "",
        };
        return Err(format!("The model cannot be fitted. {error}{simpler}"));
    }
    match analysis.over_sites.as_ref().map(|over_sites| &over_sites.fit) {
        Some(Err(error)) if analysis.sole_site().is_none() => Err(format!(
            "The sites cannot be combined. {error} Analyse one with --site. {}",
            analysis.notes(None).join(" ")
        )),
        _ => Ok(()),
    }
}

/// Says on standard error what was fitted.
fn describe(analysis: &Analysis) {
    let print = |lines: Vec<(String, String)>| {
        lines
            .iter()
            .for_each(|(name, value)| eprintln!("  {name:<40} {value:>12}"))
    };
    eprintln!("{}", analysis.request.describe());
    for site in &analysis.sites {
        eprintln!(
            "{}: {}",
            analysis.site_name(site),
            analysis.harvest.describe_lost(analysis.column(), Some(site.site))
        );
        if let Ok((candidate, _)) = site.best() {
            eprintln!("  Model: {}", candidate.errors);
            print(candidate.parameter_lines());
        }
        let outliers: Vec<String> = site
            .outliers()
            .iter()
            .map(|outlier| analysis.harvest.plots[outlier.0].label())
            .collect();
        let outliers =
            (!outliers.is_empty()).then(|| format!("Flagged as outlying, and kept: plot {}.", listed(&outliers, 8)));
        for sentence in outliers.into_iter().chain(analysis.notes(Some(site))) {
            eprintln!("  {sentence}");
        }
    }
    if analysis.over_sites.is_some() {
        eprintln!("All sites. {}", analysis.notes(None).join(" "));
        print(analysis.lines_over_sites());
    }
    for text in analysis
        .describe_second_stage()
        .into_iter()
        .chain(analysis.describe_kinship())
    {
        eprintln!("{text}");
    }
    if let Some(genetics) = analysis.genetics().filter(|_| analysis.sole_site().is_some()) {
        print(genetics.parameter_lines());
    }
}
