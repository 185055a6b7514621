//! `twinplot analyse`: from a harvest to a ranking.

use super::input::{self, TableFlags, read_file};
use super::{Outcome, analysis_json, threads};
use crate::formats::export::ExportContents;
use crate::formats::export::results::ResultFormat;
use crate::formats::findings::UnreadCells;
use crate::formats::script::read_trial;
use crate::formats::wording::with_flags;
use crate::formats::{Choices, read_harvest, saved};
use crate::harvest::{Analysis, Fitting, Harvest, RandomPart, Request};
use crate::trial::{Loading, Trial};
use crate::words::listed;
use clap::{Args, ValueEnum};
use std::error::Error;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Fits a mixed model to a trait by REML, and ranks the entries.
#[derive(Args)]
pub struct AnalyseArguments {
    /// A field book with traits added, any table of plots, or a saved trial with its harvest; or - for standard input.
    pub harvest: PathBuf,
    /// The column to analyse [default: the only trait, or the one that a saved trial was ranked by].
    #[arg(long = "trait", value_name = "COLUMN")]
    trait_name: Option<String>,
    /// The saved trial or field book to join the values to, if the file names only its plots.
    #[arg(long, value_name = "FILE")]
    book: Option<PathBuf>,
    /// Analyse only this site.
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    /// Count text among the trait's numbers as lost plots, in place of refusing it.
    #[arg(long)]
    text_as_lost: bool,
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
    #[command(flatten, next_help_heading = "Reading the file")]
    reading: TableFlags,
    /// The column of blocks, or several that name a block together.
    #[arg(long, value_name = "COLUMN[,COLUMN]", value_delimiter = ',')]
    block: Vec<String>,
}

#[derive(Args, Default, PartialEq)]
struct Model {
    /// Whether entries are predicted or estimated [default: random].
    #[arg(long, value_enum, ignore_case = true)]
    entries: Option<Entries>,
    /// Fixed terms. A column of numbers is a line, but for replicates and blocks; factor(x) and line(x) overrule that.
    #[arg(long, value_name = "TERMS", value_delimiter = ',')]
    fixed: Vec<String>,
    /// Random factors: headers, rep:row for one within another, nugget, or none.
    #[arg(long, value_name = "TERMS", value_delimiter = ',')]
    random: Option<Vec<String>>,
    /// A separable autoregression over rows and columns, or none.
    #[arg(long, value_enum, ignore_case = true)]
    spatial: Option<Spatial>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Entries {
    Random,
    Fixed,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Spatial {
    Ar1,
    None,
}

fn is(word: &str, term: &str) -> bool {
    term.trim().eq_ignore_ascii_case(word)
}

impl Model {
    fn request(&self, harvest: &Harvest, trait_name: &str) -> Result<Request, Box<dyn Error>> {
        let random = self.random.as_deref().unwrap_or_default();
        let has = |terms: &[String], word: &str| terms.iter().any(|term| is(word, term));
        let entries_are_fixed = self.entries == Some(Entries::Fixed) || has(&self.fixed, "entry");
        if entries_are_fixed && (self.entries == Some(Entries::Random) || has(random, "entry")) {
            return Err("The entries cannot be both fixed and random.".into());
        }
        let is_term = |term: &&String| !["none", "entry"].iter().any(|word| is(word, term));
        let factors = random.iter().filter(is_term).filter(|term| !is("nugget", term));
        let errors = RandomPart {
            factors: factors.map(|term| harvest.factor(term)).collect::<Result<_, _>>()?,
            has_trend: self.spatial == Some(Spatial::Ar1),
            has_nugget: has(random, "nugget"),
        };
        Ok(Request {
            trait_name: trait_name.to_owned(),
            entries_are_fixed,
            fixed: self
                .fixed
                .iter()
                .filter(is_term)
                .map(|term| harvest.fixed_term(term))
                .collect::<Result<_, _>>()?,
            errors: (self.random.is_some() || self.spatial.is_some()).then_some(errors),
        })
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
    let (trial, unread) = load(arguments)?;
    let mut harvest = Arc::new(trial.harvest().ok_or("This trial was saved with no harvest.")?);
    let saved = Some(trial.analysis()).filter(|saved| harvest.traits().contains(&saved.trait_name.as_str()));
    let asked = arguments.trait_name.as_ref().or(saved.map(|saved| &saved.trait_name));
    let trait_name = chosen_trait(&harvest, asked.map(String::as_str))?;
    if let Some(cells) = unread.iter().find(|cells| cells.header == trait_name) {
        let text = cells.text();
        if !arguments.text_as_lost {
            return Err(format!("{text} Mend that, or count such plots as lost with --text-as-lost.").into());
        }
        eprintln!("twinplot: {text}");
    }
    if let Some(name) = &arguments.site {
        harvest = Arc::new(harvest.of_site(input::position(
            &harvest.sites,
            name,
            "--site names no site of the file",
        )?));
    }
    let request = match saved.filter(|_| arguments.model == Model::default()) {
        Some(saved) => saved.for_trait(trait_name),
        None => arguments.model.request(&harvest, &trait_name)?,
    };
    trial.notes_on_harvest().for_each(|note| eprintln!("twinplot: {note}"));
    let mut fitting = Fitting::new(harvest, request, None)?;
    threads::finish(&mut fitting, arguments.threads);
    let analysis = fitting.into_analysis();
    refuse_failure(&analysis)?;
    describe(&analysis);
    if arguments.json {
        return Ok(format!("{:#}\n", analysis_json::of(&analysis)).into_bytes());
    }
    Ok(match format.contents(&trial, &analysis, None) {
        ExportContents::Text(text) => text.into_bytes(),
        ExportContents::Workbook(workbook) => workbook.to_xlsx()?,
    })
}

/// The trial with its harvest, and the text under each trait that has any.
fn load(arguments: &AnalyseArguments) -> Result<(Trial, Vec<UnreadCells>), Box<dyn Error>> {
    let choices = Choices {
        blocks: arguments.block.clone(),
        blocks_optional: true,
        ..arguments.reading.choices()
    };
    let bytes = read_file(&arguments.harvest)?;
    if saved::is_json(&bytes) {
        return Ok((input::report(read_trial(&bytes, &choices))?, Vec::new()));
    }
    let file = read_harvest(&bytes, &choices).map_err(with_flags)?;
    input::warn(file.warnings);
    let Some(book) = &arguments.book else {
        let refusal = |finding| {
            format!(
                "{} If the file names only its plots, give its trial with --book.",
                with_flags(finding)
            )
        };
        let (trial, warnings) = file.own.map_err(refusal)?;
        input::warn(warnings);
        let stem = arguments
            .harvest
            .file_stem()
            .filter(|&stem| stem != "-")
            .map(|stem| stem.to_string_lossy());
        return Ok((trial.renamed(stem.as_deref().unwrap_or("Trial")), file.unread));
    };
    let of_book = Choices {
        marks: choices.marks,
        blocks_optional: true,
        ..Choices::default()
    };
    let book = read_file(book)?;
    let mut tables = file.tables;
    // A saved trial is no table, and knows its plots' names itself.
    if let Ok(as_table) = read_harvest(&book, &of_book) {
        for table in &mut tables {
            table.look_up_names(&as_table.tables[0]);
        }
    }
    let book = input::report(read_trial(&book, &of_book))?;
    let joined = book.loaded(&Loading::of(tables))?;
    let changes = book.changes_of_values(&joined.trial);
    eprintln!("twinplot: {}", joined.summary());
    joined.doubts.iter().for_each(|doubt| eprintln!("twinplot: {doubt}"));
    for change in changes.iter().filter(|_| book.has_values()) {
        eprintln!("twinplot: {change}");
    }
    Ok((joined.trial, file.unread))
}

fn chosen_trait(harvest: &Harvest, asked: Option<&str>) -> Result<String, String> {
    let traits = harvest.traits();
    let offer = if traits.is_empty() {
        "none".to_owned()
    } else {
        listed(&traits, 20)
    };
    match (asked, &traits[..]) {
        (Some(name), _) => match harvest.column(name) {
            Some(column) if column.is_numeric() => Ok(column.name.clone()),
            Some(column) => Err(harvest.describe_text(column)),
            None => Err(format!("There is no column “{name}”. The file’s traits are: {offer}.")),
        },
        (None, [only]) => Ok((*only).to_owned()),
        (None, _) => Err(format!("Choose a column with --trait. The file’s traits are: {offer}.")),
    }
}

/// Refuses an analysis that has no ranking.
fn refuse_failure(analysis: &Analysis) -> Result<(), String> {
    if let Some(error) = analysis.sites[0]
        .best()
        .err()
        .filter(|_| analysis.sites.iter().all(|site| site.best().is_err()))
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
        Some(Err(error)) => Err(format!(
            "The sites cannot be combined. {error} Analyse one with --site."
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
        let Ok((candidate, _)) = site.best() else { continue };
        eprintln!("  Model: {}", candidate.errors);
        print(candidate.parameter_lines());
        let outliers: Vec<String> = site
            .outliers()
            .iter()
            .map(|outlier| analysis.harvest.plots[outlier.0].label())
            .collect();
        let outliers =
            (!outliers.is_empty()).then(|| format!("Flagged as outlying, and kept: plot {}.", listed(&outliers, 8)));
        for sentence in outliers.as_deref().into_iter().chain(candidate.caution()) {
            eprintln!("  {sentence}");
        }
    }
    if analysis.over_sites.is_some() {
        eprintln!("All sites. {}", analysis.describe_left_out().unwrap_or_default());
        print(analysis.lines_over_sites());
    }
}
