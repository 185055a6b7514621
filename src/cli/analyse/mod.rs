//! `twinplot analyse`: from a harvest to a ranking.

mod flags;
mod json;
mod loading;
mod model;
mod values;
mod years;
mod yields;

use super::{Outcome, output};
use crate::formats::export::results::ResultFormat;
use crate::harvest::{Analysis, Column, Harvest, Measure, Request};
use crate::words::listed;
use clap::Args;
pub use flags::HarvestFlags;
use std::path::Path;

/// Fits a mixed model to a trait by REML, and ranks the entries.
#[derive(Args)]
pub struct AnalyseArguments {
    /// The column to analyse [default: the only trait, or the one that a saved trial was ranked by].
    #[arg(long = "trait", value_name = "COLUMN")]
    trait_name: Option<String>,
    /// Print one JSON object.
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The kind of file to write [default: ranking, or as the ending of --output says].
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<ResultFormat>,
    #[command(flatten)]
    pub flags: HarvestFlags,
}

pub fn run(arguments: &AnalyseArguments, output: Option<&Path>) -> Outcome {
    let format = arguments.format.unwrap_or(match output::ending(output).as_str() {
        "xlsx" => ResultFormat::Xlsx,
        "html" => ResultFormat::Report,
        _ => ResultFormat::Ranking,
    });
    if format == ResultFormat::Xlsx {
        output::check_workbook(output, "ranking")?;
    }
    let flags = &arguments.flags;
    let (trial, unread) = flags.load(arguments.trait_name.as_deref())?;
    let harvest = trial.harvest().ok_or("This trial was saved with no harvest.")?;
    let saved = Some(trial.analysis().trait_name.as_str()).filter(|saved| harvest.traits().contains(saved));
    let asked = arguments.trait_name.as_deref().or(flags.derived_trait()).or(saved);
    let trait_name = chosen_trait(&harvest, asked)?.name.clone();
    let harvest = flags.checked_harvest(&trial, &unread, std::slice::from_ref(&trait_name))?;
    let request = flags.request(&trial, &harvest, &trait_name)?;
    let kinship = flags.kinship.read(&harvest, trial.kinship())?;
    let analysis = flags.fitted(harvest, request, kinship)?;
    refuse_failure(&analysis)?;
    describe(&analysis);
    if arguments.json {
        return Ok(format!("{:#}\n", json::of(&analysis, trial.read_as())).into_bytes());
    }
    output::bytes(format.contents(&trial, &analysis, None))
}

/// The column that is `asked` for, or else the only trait.
pub fn chosen_trait<'a>(harvest: &'a Harvest, asked: Option<&str>) -> Result<&'a Column, String> {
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
    // A harvest sheet has "height (cm)" where the trait is "height".
    let without_unit = |name: &str| {
        let is_it = |column: &&Column| Measure::in_title(&column.name).0.to_lowercase() == name.trim().to_lowercase();
        let mut found = harvest.columns.iter().filter(is_it);
        found.next().filter(|_| found.next().is_none())
    };
    match (asked, &likely[..]) {
        (Some(name), _) => match harvest.column(name).or_else(|| without_unit(name)) {
            Some(column) if column.is_numeric() => Ok(column),
            Some(column) => Err(harvest.describe_text(column)),
            None => Err(format!("There is no column “{name}”. The file’s traits are: {offer}.")),
        },
        (None, [only]) => Ok(only),
        (None, _) => Err(format!("Choose a column with --trait. The file’s traits are: {offer}.")),
    }
}

/// Refuses an analysis that has no ranking, or is not the one that was asked for.
pub fn refuse_failure(analysis: &Analysis) -> Result<(), String> {
    refuse_no_ranking(analysis)?;
    match analysis.why_no_genetics().filter(|_| analysis.is_further_fit_asked()) {
        Some(error) => Err(format!("The model cannot be fitted. {error}")),
        None => Ok(()),
    }
}

fn refuse_no_ranking(analysis: &Analysis) -> Result<(), String> {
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
            (!outliers.is_empty()).then(|| format!("Outliers that were kept: plot {}.", listed(&outliers, 8)));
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
