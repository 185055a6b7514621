//! Breedbase's trial uploads. It refuses any column that it does not know, so the user's own are left out.

use super::{Details, ExportError, exact_csv, plain};
use crate::blocks::design::{Design, Kind};
use crate::trial::{Book, Site, SiteBook};

const TRIAL: [&str; 6] = [
    "trial_name",
    "breeding_program",
    "location",
    "year",
    "design_type",
    "description",
];
const PLOT: [&str; 10] = [
    "plot_name",
    "accession_name",
    "plot_number",
    "block_number",
    "is_a_control",
    "rep_number",
    "range_number",
    "row_number",
    "col_number",
    "entry_number",
];

/// The file for one trial; or, given `details`, the file for several, in which each site is a trial.
pub fn csv(book: &Book, details: Option<&Details>) -> Result<String, ExportError> {
    if details.is_some_and(|details| details.program.trim().is_empty()) {
        return Err(ExportError::NoProgram);
    } else if let Some(details) = details.filter(|details| !Site::YEARS.contains(&details.year)) {
        return Err(ExportError::Year(details.year));
    } else if let Some((site, _)) = book.lines().find(|(_, line)| line.plot == 0) {
        return Err(ExportError::PlotZero {
            site: site.site.name.clone(),
        });
    }
    let header = details
        .iter()
        .flat_map(|_| TRIAL)
        .chain(PLOT)
        .map(str::to_owned)
        .collect();
    let plots = book.sites.iter().flat_map(|site| {
        let trial = details.map(|details| trial_cells(book, site, details));
        let blocks = block_numbers(site);
        site.lines.iter().map(move |line| {
            let control = u32::from(line.entry.kind == Kind::Check);
            let row = line.cell.0;
            let column = line.cell.1;
            let numbers = [
                line.plot,
                blocks[line.block.index()],
                control,
                site.replicate(line),
                column,
                row,
                column,
            ];
            let names = trial
                .iter()
                .flatten()
                .cloned()
                .chain([site.plot_name(line), line.entry.name.clone()]);
            let entry_number = line.entry_number.map(|number| number.to_string()).unwrap_or_default();
            names
                .chain(numbers.map(|number| number.to_string()))
                .chain([entry_number])
                .collect()
        })
    });
    Ok(exact_csv(std::iter::once(header).chain(plots)))
}

fn trial_cells(book: &Book, site: &SiteBook, details: &Details) -> [String; 6] {
    let description = format!("{} at {}. {}.", book.trial.name(), site.site.name, site.field.history());
    let program = details.program.trim().to_owned();
    let year = site.site.year.unwrap_or(details.year).to_string();
    [
        site.stem.to_string(),
        program,
        site.site.location_or_name().to_owned(),
        year,
        design_type(site.site.design()).to_owned(),
        description,
    ]
}

/// Breedbase's word for the design.
fn design_type(design: &Design) -> &'static str {
    let replicates = design.replicate_count();
    let mut entries = design.entries().iter().zip(design.replications());
    match entries.all(|(entry, plots)| entry.kind != Kind::Test || plots == replicates) {
        true if replicates == design.blocks().len() => "RCBD",
        true => "Alpha",
        false => "p-rep",
    }
}

/// The blocks' own labels if they are all numbers from 1, and otherwise their order.
fn block_numbers(site: &SiteBook) -> Vec<u32> {
    let blocks = site.site.design().blocks();
    let own: Option<Vec<u32>> = blocks
        .iter()
        .map(|block| plain::whole_number(&block.name).filter(|&n| n > 0))
        .collect();
    own.unwrap_or_else(|| (1..=blocks.len() as u32).collect())
}
