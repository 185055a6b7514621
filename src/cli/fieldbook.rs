//! `twinplot fieldbook`: from an entry list to any of the Field screen's files.

use super::Outcome;
use super::input::{Reading, read_file};
use crate::formats::export::{Contents, Details, Export, Format};
use crate::formats::read_entry_list;
use crate::limits::Limit;
use crate::task::Task;
use crate::trial::{Corner, Doubling, Draft, EntryList, Fit, Numbering, Outline, Problem, Room, Shape, Spare, balance};
use crate::words::{counted, listed};
use clap::{Args, ValueEnum};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

/// The list, the choices, and the file wanted.
#[derive(Args)]
pub struct Arguments {
    /// The entry list: CSV or xlsx, or - for standard input.
    entries: PathBuf,
    /// The file to write to standard output.
    #[arg(long, value_enum, default_value = "plain", ignore_case = true)]
    format: Format,
    /// The trial's name, with which plot names begin [default: the file's name].
    #[arg(long, value_name = "TRIAL")]
    name: Option<String>,
    /// The seed of the draw and of the randomisation.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    /// The number of sites, if the list names none.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sites: Option<u32>,
    /// Write only this site of the trial.
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    #[command(flatten, next_help_heading = "Entries")]
    who: Who,
    #[command(flatten, next_help_heading = "Field")]
    ground: Where,
    #[command(flatten, next_help_heading = "Plot numbers")]
    numbers: Numbers,
    #[command(flatten, next_help_heading = "Databases")]
    database: Database,
    #[command(flatten, next_help_heading = "Reading the list")]
    reading: Reading,
}

#[derive(Args)]
struct Who {
    /// Draw this many entries for two plots at each site [default: as listed, or else a fifth].
    #[arg(long, short = 'u', value_name = "U")]
    twice: Option<u32>,
    /// Give two plots to as many entries as the seed stocks allow.
    #[arg(long, conflicts_with = "twice", requires = "grams")]
    by_stock: bool,
    /// The seed for one plot. Only entries with enough stock are drawn.
    #[arg(long, value_name = "G")]
    grams: Option<f64>,
    /// Make this entry a check. Repeat it for each.
    #[arg(long, value_name = "NAME")]
    check: Vec<String>,
    /// The plots of each check in each block [default: as listed, or else 1].
    #[arg(long, value_name = "N")]
    check_plots: Option<u32>,
}

#[derive(Args)]
struct Where {
    /// The number of blocks at each site [default: proposed].
    #[arg(long, short = 'b', conflicts_with = "block_size")]
    blocks: Option<u32>,
    /// The most plots in a block, checks included.
    #[arg(long, short = 'k', value_name = "K", conflicts_with = "field")]
    block_size: Option<u32>,
    /// The field's size, as 20x36.
    #[arg(long, value_name = "ROWSxCOLUMNS", value_parser = rows_and_columns)]
    field: Option<(u32, u32)>,
    /// How blocks lie [default: proposed].
    #[arg(long, value_enum)]
    shape: Option<Lie>,
    /// What becomes of plots that are left over.
    #[arg(long, value_enum, default_value = "empty")]
    spare: Spare,
    /// Let twins lie side by side.
    #[arg(long)]
    allow_neighbours: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Lie {
    Rows,
    Columns,
    Rectangles,
}

#[derive(Args)]
struct Numbers {
    /// Where the walk starts.
    #[arg(long, value_enum, default_value = "top-left")]
    corner: Corner,
    /// Walk along the columns.
    #[arg(long)]
    by_column: bool,
    /// Start every row or column from the same side.
    #[arg(long)]
    no_serpentine: bool,
    /// Number by block: 101, 201 and so on.
    #[arg(long, conflicts_with = "first")]
    by_block: bool,
    /// The first number.
    #[arg(long, value_name = "N", default_value_t = 1)]
    first: u32,
}

#[derive(Args)]
struct Database {
    /// The breeding program, for Breedbase's file for several trials [default: the trial's name].
    #[arg(long)]
    program: Option<String>,
    /// The year, for the same file [default: this year].
    #[arg(long)]
    year: Option<u32>,
    /// BrAPI's studyDbId of each site, with commas between [default: TRIAL_SITE].
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    study: Vec<String>,
}

fn rows_and_columns(text: &str) -> Result<(u32, u32), &'static str> {
    let sides = text.split_once(['x', 'X', '×']).and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
    sides.ok_or("write rows, x and columns, as 20x36")
}

/// Makes the trial, says what it is on standard error, and returns the file.
pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { format, numbers, .. } = arguments;
    let Numbers { corner, by_column, no_serpentine, by_block, first } = *numbers;
    let numbering = Numbering { corner, by_column, serpentine: !no_serpentine, by_block, first };
    numbering.check()?;
    if *format == Format::Xlsx && std::io::stdout().is_terminal() {
        return Err("An xlsx file is not text. Send it to a file with > book.xlsx.".into());
    }
    let list = read_entry_list(&read_file(&arguments.entries)?, &arguments.reading.choices())?;
    list.warnings.iter().for_each(|warning| eprintln!("twinplot: {warning}"));
    let mut draft = draft(arguments, list.value)?;
    let outline = outline(&mut draft, &arguments.ground)?;
    let names: Vec<&str> = draft.plan.sites.iter().map(|site| site.name.as_str()).collect();
    let find = |name: &String| {
        names.iter().position(|it| it == name).ok_or(format!("There is no site “{name}”, only {}.", listed(&names, 12)))
    };
    let site = arguments.site.as_ref().map(find).transpose()?;
    let details = details(arguments, &draft, site)?;
    let trial = draft.built(&outline).with_sites(None, |_, site| site.renumber(numbering));

    outline.notes.iter().for_each(|note| eprintln!("twinplot: {note}"));
    for (name, site) in names.iter().zip(&outline.sites) {
        let (entries, blocks) = (counted(site.need.tests, "entry"), site.fit.describe_blocks(site.plots()));
        eprintln!(
            "{name}: {entries}, {} with two or more plots, in {blocks}. Seed {}.",
            site.need.replicated, trial.seed
        );
    }
    for site in trial.sites.iter().filter(|site| site.design.groups().len() > 1) {
        eprintln!("twinplot: At {} some blocks share no entry with the rest. Use fewer blocks.", site.name);
    }
    balance(&trial.sites).into_iter().for_each(|balance| eprintln!("{balance}"));
    Ok(match (Export { trial, site, format: *format, details }).run()? {
        Contents::Text(text) => text.into_bytes(),
        Contents::Workbook(workbook) => workbook.to_xlsx()?,
    })
}

fn draft(arguments: &Arguments, mut list: EntryList) -> Result<Draft, Box<dyn std::error::Error>> {
    let Arguments { who, ground, .. } = arguments;
    if let Some(name) = who.check.iter().find(|&name| list.entries.iter().all(|row| row.name != *name)) {
        return Err(format!("The list has no entry “{name}” to make a check.").into());
    } else if who.grams.is_some() && !list.has_stock() {
        return Err("--grams needs a column of seed stocks, and the list has none.".into());
    }
    for row in &mut list.entries {
        if !row.check && who.check.contains(&row.name) {
            (row.check, row.replications) = (true, None);
        }
        row.replications = who.check_plots.filter(|_| row.check).or(row.replications);
    }
    let stem = arguments.entries.file_stem().filter(|&stem| stem != "-").map(|stem| stem.to_string_lossy());
    let mut draft =
        Draft::new(arguments.name.as_deref().or(stem.as_deref()).unwrap_or("Trial"), Arc::new(list), arguments.seed);
    let rows = &draft.list.entries;
    let needs_links =
        |&blocks: &u32| (1..=rows.len()).contains(&(blocks as usize)) && rows.iter().all(|row| !row.check);
    let linking = ground.blocks.filter(needs_links).map(|blocks| blocks - 1);
    let plan = &mut draft.plan;
    if let Some(sites) = arguments.sites {
        Limit::Sites.check(sites.into())?;
        plan.set_site_count(sites as usize);
    }
    plan.doubling = match (who.twice, plan.doubling) {
        (Some(twice), _) => Doubling::Drawn(twice),
        _ if who.by_stock => Doubling::Stock,
        (None, Doubling::Drawn(usual)) => Doubling::Drawn(usual.max(linking.unwrap_or(0))),
        (None, listed) => listed,
    };
    plan.checks_per_block |= who.check_plots.is_some();
    (plan.grams_per_plot, plan.randomisation.twins_apart) = (who.grams, !ground.allow_neighbours);
    let field = ground.field.map(|(rows, columns)| Room::Field(rows, columns));
    let room = field.or(ground.block_size.map(Room::BlockSize)).or(ground.blocks.map(Room::Blocks)).unwrap_or_default();
    plan.sites.iter_mut().for_each(|site| (site.room, site.spare) = (room, ground.spare));
    Ok(draft)
}

/// The outline, with each site on the first proposal that has the shape and the number of blocks asked for.
fn outline(draft: &mut Draft, wanted: &Where) -> Result<Outline, String> {
    let refusal = |Problem { message, remedies }| {
        remedies.into_iter().fold(message, |text, remedy| format!("{text}\n  Possible: {}.", remedy.label()))
    };
    let lies = |fit: &Fit, lie| match fit.ground.shape {
        Shape::Rows | Shape::Rectangles(1, _) => lie == Lie::Rows,
        Shape::Columns | Shape::Rectangles(_, 1) => lie == Lie::Columns,
        Shape::Rectangles(..) => lie == Lie::Rectangles,
    };
    let proposed = draft.outline().map_err(refusal)?;
    for (site, plan) in proposed.sites.iter().zip(&mut draft.plan.sites) {
        let fits = match wanted.field.zip(wanted.blocks) {
            Some(((rows, columns), blocks)) => site.need.with_blocks(rows, columns, blocks, site.spare),
            None => site.fits.clone(),
        };
        plan.pick = fits.into_iter().find(|fit| wanted.shape.is_none_or(|lie| lies(fit, lie)));
        if plan.pick.is_none() {
            let words = |fit: &Fit| {
                format!("\n  Possible: {}. {}.", fit.describe_blocks(site.plots_in(*fit)), fit.ground.describe_shape())
            };
            return Err(format!(
                "{}: no such blocks fit.{}",
                plan.name,
                site.fits.iter().map(words).collect::<String>()
            ));
        }
    }
    draft.outline().map_err(refusal)
}

fn details(arguments: &Arguments, draft: &Draft, site: Option<usize>) -> Result<Details, String> {
    const SECONDS_A_YEAR: u64 = 31_556_952;
    let (Database { program, year, study }, sites) = (&arguments.database, draft.plan.sites.len());
    if !study.is_empty() && study.len() != sites {
        return Err(format!("--study has {} for {}.", counted(study.len(), "id"), counted(sites, "site")));
    }
    let several = arguments.format == Format::BreedbaseTrials
        || (arguments.format == Format::Breedbase && sites > 1 && site.is_none());
    if several && program.is_none() {
        eprintln!("twinplot: The breeding program is given as “{}”. Set yours with --program.", draft.name);
    } else if arguments.format == Format::Brapi && study.is_empty() {
        eprintln!("twinplot: Each studyDbId is made from the trial's name and the site's. Set your own with --study.");
    }
    let now = || 1970 + (SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() / SECONDS_A_YEAR) as u32;
    Ok(Details {
        program: program.clone().unwrap_or(draft.name.clone()),
        year: year.unwrap_or_else(now),
        studies: study.clone(),
    })
}
