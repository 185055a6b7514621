//! `twinplot fieldbook`: from an entry list to any of the Field screen's files.

use super::input::{self, TableFlags, read_file};
use super::sharing::WhoGoesWhere;
use super::{Outcome, arrange, output};
use crate::blocks::search::Effort;
use crate::field::{Corner, Lie, Numbering};
use crate::field::{FieldModel, Terrain};
use crate::formats::export::{Details, Export, Format, LabelPaper, LabelSheet};
use crate::formats::read_ground;
use crate::formats::script::read_entry_list;
use crate::limits::Limit;
use crate::trial::{
    BlockLayout, Change, Doubling, Draft, EntryList, NameTemplate, Overview, Plan, PlanError, ResolvedPlan, Room,
    SiteIndex, SitePlan, Spare,
};
use crate::words::{counted, listed};
use clap::{Args, ValueEnum};

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

/// The list, the choices, and the file wanted.
#[derive(Args)]
pub struct Arguments {
    /// The entry list: CSV or a workbook, or - for standard input.
    pub entries: PathBuf,
    /// The kind of file to write [default: plain, or as the ending of --output says].
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// The trial's name, with which plot names begin [default: the file's name].
    #[arg(long, value_name = "TRIAL")]
    name: Option<String>,
    /// The randomisation number, for the draw and the layout [default: made from the entries' names and --name].
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// The number of sites, if the list names none.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sites: Option<u32>,
    /// Write only this site of the trial.
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    #[command(flatten, next_help_heading = "Entries")]
    who: Who,
    #[command(flatten, next_help_heading = "Several sites")]
    sharing: WhoGoesWhere,
    #[command(flatten, next_help_heading = "Field")]
    ground: Where,
    /// Arrange the plots for this field: default, digger, brien or weak, and then any terms, as rho_row=0.6,blocks=inf.
    #[arg(long, help_heading = "Arranging for the field", conflicts_with = "allow_neighbours")]
    model: Option<FieldModel>,
    #[command(flatten, next_help_heading = "Arranging for the field")]
    arranging: arrange::How,
    #[command(flatten, next_help_heading = "Plot numbers")]
    numbers: Numbers,
    #[command(flatten, next_help_heading = "For the crew")]
    crew: Crew,
    #[command(flatten, next_help_heading = "Databases")]
    database: Database,
    #[command(flatten, next_help_heading = "Reading the list")]
    reading: TableFlags,
}

#[derive(Args)]
struct Who {
    /// Draw this many entries for two plots at each site [default: as listed, or else a fifth].
    #[arg(long, short = 'u', value_name = "U")]
    twice: Option<u32>,
    /// Give two plots to this percentage of each site's entries [default: 20, where they are shared out].
    #[arg(long, value_name = "P", conflicts_with_all = ["twice", "by_stock"])]
    #[arg(value_parser = clap::value_parser!(u32).range(..=100))]
    twice_percent: Option<u32>,
    /// Give two plots to as many entries as the seed stocks allow.
    #[arg(long, conflicts_with = "twice", requires = "grams")]
    by_stock: bool,
    /// Group the blocks into this many replicates, with an entry's plots in different ones. Every entry gets a plot in
    /// each, unless the list or another flag says who has two.
    #[arg(long, short = 'r', value_name = "R")]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=i64::from(Plan::MOST_REPLICATES)))]
    replicates: Option<u32>,
    /// The seed for one plot. Only entries with enough stock are drawn.
    #[arg(long, value_name = "G")]
    grams: Option<f64>,
    /// The plots of each check in each block [default: as listed, or else 1].
    #[arg(long, value_name = "N")]
    check_plots: Option<u32>,
    /// What a check's plots are counted in [default: each block, unless the list gives a check more than three].
    #[arg(long, value_enum, ignore_case = true)]
    checks_per: Option<Count>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Count {
    Block,
    Site,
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
    /// The field as a grid, with 1 where a plot can lie and 0 where it cannot.
    #[arg(long = "ground", value_name = "GRID", conflicts_with_all = ["field", "block_size"])]
    grid: Option<PathBuf>,
    /// Guards this many plots deep round the usable ground.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(Terrain::DEEPEST_BORDER)))]
    border: Option<u32>,
    /// A guard row after every so many rows of plots.
    #[arg(long, value_name = "N")]
    guard_after: Option<u32>,
    /// The variety that fillers and guards are sown with.
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    filler_variety: Option<String>,
    /// How blocks lie [default: proposed].
    #[arg(long, value_enum)]
    shape: Option<Lie>,
    /// What becomes of plots that are left over.
    #[arg(long, value_enum, default_value = "empty")]
    spare: Spare,
    /// Let an entry's plots lie side by side.
    #[arg(long)]
    allow_neighbours: bool,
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
    /// The plots' names, from {trial}, {site}, {block}, {plot}, {row} and {column}; {plot:4} has four digits.
    #[arg(long, value_name = "TEMPLATE", default_value_t)]
    plot_names: NameTemplate,
    /// Harvest in another order, from this corner.
    #[arg(long, value_enum, value_name = "CORNER")]
    harvest_from: Option<Corner>,
    /// Harvest along the columns.
    #[arg(long, requires = "harvest_from")]
    harvest_by_column: bool,
    /// Harvest every row or column from the same side.
    #[arg(long, requires = "harvest_from")]
    harvest_no_serpentine: bool,
}

#[derive(Args)]
struct Crew {
    /// A trait for the harvest sheet and the trait file, with any unit in brackets: 'height (cm)'. Repeat it for each.
    #[arg(long = "trait", value_name = "NAME")]
    traits: Vec<String>,
    /// The sheet that labels are printed on.
    #[arg(long, value_enum, ignore_case = true, default_value = "a4-21")]
    label_sheet: LabelSheet,
    /// How many labels of the first sheet are used already.
    #[arg(long, value_name = "N", default_value_t = 0)]
    used_labels: usize,
    /// Print packet labels along the plots, and not entry by entry.
    #[arg(long)]
    drilling_order: bool,
}

#[derive(Args)]
struct Database {
    /// The breeding program, for Breedbase's file for several trials [default: the trial's name].
    #[arg(long)]
    program: Option<String>,
    /// The year, for the same file [default: this year].
    #[arg(long)]
    year: Option<u32>,
    /// BrAPI's studyDbId of each site, with commas between. Breedbase needs its own numbers [default: TRIAL_SITE].
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    study: Vec<String>,
}

fn rows_and_columns(text: &str) -> Result<(u32, u32), &'static str> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
    sides.ok_or("write rows, x and columns, as 20x36")
}

/// Makes the trial, says what it is on standard error, and returns the file.
pub fn run(arguments: &Arguments, output: Option<&Path>) -> Outcome {
    let format = arguments.format.unwrap_or_else(|| format_for(output));
    let Numbers {
        corner,
        by_column,
        no_serpentine,
        by_block,
        first,
        ..
    } = arguments.numbers;
    let numbering = Numbering {
        corner,
        by_column,
        serpentine: !no_serpentine,
        by_block,
        first,
    };
    numbering.check()?;
    if matches!(format, Format::Xlsx | Format::HarvestXlsx) {
        output::check_workbook(output, "book")?;
    }
    let list = input::report(read_entry_list(
        &read_file(&arguments.entries)?,
        &arguments.reading.choices(),
    ))?;
    let mut draft = draft(arguments, list)?;
    let resolved = resolve(&mut draft, &arguments.ground)?;
    let names: Vec<&str> = draft.plan.sites.iter().map(|site| site.name.as_str()).collect();
    let find = |name: &String| {
        names
            .iter()
            .position(|it| it == name)
            .ok_or(format!("There is no site “{name}”, only {}.", listed(&names, 12)))
    };
    let site = arguments.site.as_ref().map(find).transpose()?.map(SiteIndex::new);
    let details = details(arguments, format, &draft, site)?;
    let making = draft.making(&resolved);
    let harvest_order = arguments.numbers.harvest_from.map(|corner| Numbering {
        corner,
        by_column: arguments.numbers.harvest_by_column,
        serpentine: !arguments.numbers.harvest_no_serpentine,
        ..Numbering::default()
    });
    let numbers = Change::Several(vec![
        Change::Renumber { only: None, numbering },
        Change::NamePlots(arguments.numbers.plot_names.clone()),
        Change::OrderHarvest(harvest_order),
    ]);
    let traits = Change::Several(arguments.crew.traits.iter().cloned().map(Change::PlanTrait).collect());
    let mut trial = making
        .trial()
        .apply(&Change::Several(vec![numbers, traits]))?
        .into_trial();

    for note in resolved.notes.iter() {
        eprintln!("twinplot: {note}");
    }
    if resolved.for_short_seed.is_some() {
        eprintln!("twinplot: --sparse shares the entries out among the sites, within their seed.");
    }
    for (name, site) in names.iter().zip(&resolved.sites) {
        let entries = counted(site.need.tests, "entry");
        let mut blocks = site.layout.describe_blocks(site.plots());
        blocks.extend(arguments.who.replicates.map(|count| format!(", in {count} replicates")));
        eprintln!(
            "{name}: {entries}, {} replicated, in {blocks}. Randomisation number {}.",
            site.need.replicated,
            trial.seed()
        );
        if let Some(checks) = draft.describe_checks(site, name) {
            eprintln!("  {checks}");
        }
    }
    for site in trial.sites().iter().filter(|site| site.design().groups().len() > 1) {
        eprintln!(
            "twinplot: At {} some blocks share no entry with the rest. Use fewer blocks.",
            site.name
        );
    }
    if let Some(rules) = draft.plan.arranging {
        let finish = |search: &mut _| arguments.arranging.finish(search, "a site");
        let arranged = trial
            .apply(&trial.arrangement_of(&making.sites_to_arrange(), finish)?)?
            .into_trial();
        for site in trial.site_indices() {
            arrange::describe(&trial[site], &arranged[site], &rules)?;
        }
        trial = arranged;
    }
    if trial.sites().len() > 1 || draft.plan.sharing.is_sparse() {
        eprint!("{}", Overview::of_trial(&trial));
    }
    output::bytes(
        Export {
            trial,
            site,
            format,
            details,
        }
        .run()?,
    )
}

/// The format that a file's name asks for.
fn format_for(output: Option<&Path>) -> Format {
    match output::ending(output).as_str() {
        "xlsx" => Format::Xlsx,
        "svg" => Format::Map,
        "json" => Format::Brapi,
        "html" => Format::Report,
        "trt" => Format::Traits,
        _ => Format::Plain,
    }
}

fn draft(arguments: &Arguments, mut list: EntryList) -> Result<Draft, Box<dyn std::error::Error>> {
    let Arguments { who, ground, .. } = arguments;
    if who.grams.is_some() && !list.has_stock() {
        let others = list
            .other_columns
            .iter()
            .map(|header| format!("“{header}”"))
            .collect::<Vec<_>>();
        let has = if others.is_empty() {
            String::new()
        } else {
            format!(" The list has {}.", listed(&others, 12))
        };
        return Err(
            format!("--grams needs a column of seed stocks, and none was found.{has} [--column stock=COLUMN]").into(),
        );
    }
    for row in list.entries.iter_mut().filter(|row| row.check) {
        row.replications = who.check_plots.or(row.replications);
    }
    let seed = arguments
        .seed
        .unwrap_or_else(|| Draft::seed_for(&list, arguments.name.as_deref().unwrap_or_default()));
    let stem = arguments
        .entries
        .file_stem()
        .filter(|&stem| stem != "-")
        .map(|stem| stem.to_string_lossy());
    let mut draft = Draft::new(
        arguments.name.as_deref().or(stem.as_deref()).unwrap_or("Trial"),
        Arc::new(list),
        seed,
    );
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
        _ if let Some(percent) = who.twice_percent => Doubling::Share(percent),
        _ if arguments.sharing.is_sparse() => Doubling::USUAL_SHARE,
        (None, Doubling::Drawn(_)) if who.replicates.is_some() => Doubling::Complete,
        (None, Doubling::Drawn(usual)) => Doubling::Drawn(usual.max(linking.unwrap_or(0))),
        (None, listed) => listed,
    };
    plan.replicates = who.replicates.unwrap_or(1);
    let usually_per_block = plan.checks_per_block || who.check_plots.is_some();
    plan.checks_per_block = who.checks_per.map_or(usually_per_block, |count| count == Count::Block);
    plan.grams_per_plot = who.grams;
    plan.randomisation.twins_apart = !ground.allow_neighbours;
    let field = ground.field.map(|(rows, columns)| Room::Field(rows, columns));
    let room = field
        .or(ground.block_size.map(Room::BlockSize))
        .or(ground.blocks.map(Room::Blocks))
        .unwrap_or_default();
    plan.sites
        .iter_mut()
        .for_each(|site| (site.room, site.spare) = (room, ground.spare));
    plan.filler.clone_from(&ground.filler_variety);
    plan.arranging = arguments
        .model
        .map(|model| arguments.arranging.rules(model, Effort::Quick));
    if plan.arranging.is_none() && arguments.arranging.is_given() {
        return Err("--across-blocks, --twin-distance and --effort say how to arrange, and need --model.".into());
    }
    arguments.sharing.apply(&mut draft)?;
    set_terrain(&mut draft.plan.sites, ground)?;
    Ok(draft)
}

/// Gives every site the ground and the guards that the flags ask for.
fn set_terrain(sites: &mut [SitePlan], wanted: &Where) -> Result<(), Box<dyn std::error::Error>> {
    let has_fields = sites.iter().all(|site| matches!(site.room, Room::Field(..)));
    if wanted.border.or(wanted.guard_after).is_some() && wanted.grid.is_none() && !has_fields {
        return Err("Guards need the field’s size: give --field or --ground.".into());
    }
    if let Some(path) = &wanted.grid {
        let grid = read_ground(&read_file(path)?).map_err(|why| format!("{}: {}", path.display(), why.text()))?;
        eprintln!("twinplot: {}", grid.describe());
        for site in sites.iter_mut() {
            grid.apply(site);
        }
    }
    for site in sites {
        site.terrain.border = wanted.border.unwrap_or(0);
        site.terrain.guard_after = wanted.guard_after.unwrap_or(0);
    }
    Ok(())
}

/// Why the flags ask for a trial that cannot be made.
#[derive(Debug, thiserror::Error)]
enum FlagRefusal {
    #[error("{0}{remedies}", remedies = possible(.0.remedies.iter().map(|remedy| remedy.label())))]
    Plan(#[from] PlanError),
    #[error("{site}: no such blocks fit.{}", possible(.proposals.iter().cloned()))]
    NoSuchBlocks { site: String, proposals: Vec<String> },
    #[error("--study has {} for {}.", counted(*.ids, "id"), counted(*.sites, "site"))]
    Studies { ids: usize, sites: usize },
}

fn possible(ways: impl Iterator<Item = String>) -> String {
    ways.map(|way| format!("\n  Possible: {way}.")).collect()
}

/// The plan, with each site on the first proposal that has the shape and the number of blocks asked for.
fn resolve(draft: &mut Draft, wanted: &Where) -> Result<ResolvedPlan, FlagRefusal> {
    let proposed = draft.resolve()?;
    if wanted.blocks.is_none() && wanted.shape.is_none() && draft.plan.sharing.is_sparse() {
        return Ok(proposed);
    }
    for (site, plan) in proposed.sites.iter().zip(&mut draft.plan.sites) {
        plan.pick = site.pick(plan.room, wanted.blocks, wanted.shape);
        if plan.pick.is_none() {
            let words = |layout: &BlockLayout| {
                format!(
                    "{}. {}",
                    layout.describe_blocks(site.plots_in(*layout)),
                    layout.ground.describe_shape()
                )
            };
            let proposals = site.layouts.iter().map(words).collect();
            return Err(FlagRefusal::NoSuchBlocks {
                site: plan.name.clone(),
                proposals,
            });
        }
    }
    Ok(draft.resolve()?)
}

fn details(
    arguments: &Arguments,
    format: Format,
    draft: &Draft,
    site: Option<SiteIndex>,
) -> Result<Details, FlagRefusal> {
    const SECONDS_A_YEAR: u64 = 31_556_952;
    let Database { program, year, study } = &arguments.database;
    let sites = draft.plan.sites.len();
    if !study.is_empty() && study.len() != sites {
        return Err(FlagRefusal::Studies {
            ids: study.len(),
            sites,
        });
    }
    let several = format == Format::BreedbaseTrials || (format == Format::Breedbase && sites > 1 && site.is_none());
    if several && program.is_none() {
        eprintln!(
            "twinplot: The breeding program is given as “{}”. Set yours with --program.",
            draft.name
        );
    } else if format == Format::Brapi && study.is_empty() {
        eprintln!(
            "twinplot: Each studyDbId is made from the trial's name and the site's, which Breedbase will refuse: it \
             needs its own number for each trial. Set yours with --study."
        );
    }
    let now = || 1970 + (SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() / SECONDS_A_YEAR) as u32;
    Ok(Details {
        program: program.clone().unwrap_or(draft.name.clone()),
        year: year.unwrap_or_else(now),
        studies: study.clone(),
        labels: LabelPaper {
            sheet: arguments.crew.label_sheet,
            used: arguments.crew.used_labels,
            is_in_drilling_order: arguments.crew.drilling_order,
        },
    })
}
