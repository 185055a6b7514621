//! A table of what was recorded on the plots: a field book with traits added, Field Book's exports, or any layout.

mod long;
mod values;

#[cfg(test)]
mod tests;

use super::cells::{Cells, headers, numbers};
use super::columns::Columns;
use super::layout::{plots, site};
use super::rows::Rows;
use super::table::DataTable;
use super::text::{self, separated};
use super::{Wanted, sheets, spreadsheet};
use crate::field::Cell;
use crate::formats::choices::{Choices, ColumnRole, Decimal, FileForm, Separator};
use crate::formats::findings::{HarvestFinding, ReadFinding};
use crate::formats::reading::{HarvestFile, Preview};
use crate::formats::saved;
use crate::harvest::{Column, Harvest, HarvestedPlot};
use crate::limits::Limit;
use crate::trial::{Observations, RowKey, Trial};
use std::collections::HashMap;

/// The headers of a plot's name, in our exports and in Breedbase's.
const PLOT_NAMES: [&str; 3] = ["plotname", "observationunitname", "uniqueid"];
/// The other headers of our exports.
const OURS: [&str; 10] = [
    "harvestorder",
    "rep",
    "copy",
    "repnumber",
    "type",
    "entrynumber",
    "isacontrol",
    "rangenumber",
    "packet",
    "packets",
];

/// Reads a workbook, separated text, or a zip of such texts.
pub fn read_harvest(bytes: &[u8], choices: &Choices) -> Result<HarvestFile<ReadFinding>, ReadFinding> {
    Limit::FileBytes.check(bytes.len() as u64)?;
    let mut parts = spreadsheet::zipped_tables(bytes)?
        .into_iter()
        .map(|part| one_table(&part, choices));
    let mut file = parts.next().unwrap_or_else(|| one_table(bytes, choices))?;
    for other in parts {
        let other = other?;
        file.tables.extend(other.tables);
        file.warnings.extend(other.warnings);
        file.unread.extend(other.unread);
        file.own = Err(HarvestFinding::SeveralTables.into());
    }
    Ok(file)
}

/// The cells, and the decimal mark that such a file usually has.
fn cells_of(
    bytes: &[u8],
    choices: &Choices,
    warnings: &mut Vec<ReadFinding>,
) -> Result<(Cells, Option<Decimal>), ReadFinding> {
    let preview = &mut Preview::default();
    if let Some(mut book) = spreadsheet::open(bytes)? {
        return Ok((
            sheets::choose(&mut *book, choices, Wanted::Layout, preview, warnings)?,
            Some(Decimal::Point),
        ));
    }
    let text = text::decode(bytes, choices.encoding.as_deref(), preview, warnings)?;
    if saved::is_json(text.as_bytes()) {
        return Err(HarvestFinding::Json.into());
    }
    let separator = choices.separator.unwrap_or_else(|| separated::guess(&text));
    Ok((
        separated::split(&text, separator)?,
        (separator == Separator::Comma).then_some(Decimal::Point),
    ))
}

fn one_table(bytes: &[u8], choices: &Choices) -> Result<HarvestFile<ReadFinding>, ReadFinding> {
    let mut warnings = Vec::new();
    let (cells, usual_mark) = cells_of(bytes, choices, &mut warnings)?;
    if cells.row_count() < 2 {
        return Err(HarvestFinding::NoRows.into());
    }
    // A header that names only the plots and the traits has no word that a layout is known by.
    let names_plots = |row: &usize| {
        cells
            .row(*row)
            .any(|(_, cell)| PLOT_NAMES.contains(&&*headers::key(cell)))
    };
    let header_row = choices
        .header_row
        .or_else(|| Some(cells.number((0..cells.row_count().min(40)).find(names_plots)?)));
    let choices = Choices {
        header_row,
        blocks_optional: true,
        ..choices.clone()
    };
    let table = DataTable::of(&cells, &choices, &mut warnings)?;
    table.check_lengths()?;
    let wide = long::widened(&table, &mut warnings)?;
    let table = match &wide {
        Some(wide) => DataTable::of(
            &wide.cells,
            &Choices {
                header_row: Some(wide.cells.number(0)),
                all_rows: true,
                ..Choices::default()
            },
            &mut warnings,
        )?,
        None => table,
    };
    Limit::Plots.check(table.rows().len() as u64)?;
    let mut of_layout = Vec::new();
    let roles = Columns::of(&table, FileForm::Plots, &choices, &mut of_layout)?;
    let row_of = |row: usize, column: usize| {
        wide.as_ref()
            .map_or(table.number(row), |wide| wide.row_of(row, &table.headers[column]))
    };
    let read = values::read(&table, choices.decimal, usual_mark, &row_of, &mut warnings)?;
    let mut columns = read.columns;
    for (index, column) in columns.iter_mut().enumerate() {
        let key = table.keys[index].as_str();
        column.is_of_layout = roles.uses(index)
            || PLOT_NAMES.contains(&key)
            || OURS.contains(&key)
            || headers::rank(key, ColumnRole::Reps).is_some();
    }
    let mut keys = keys(&table, &roles);
    let own = own_trial(&table, &roles, &choices, &columns, &mut keys, &mut of_layout).map(|trial| (trial, of_layout));
    // A file of only plots and values has no entries, and the column that was guessed to hold them is a trait.
    if let Some(guessed) = roles
        .get(ColumnRole::Entry)
        .filter(|&column| headers::rank(&table.keys[column], ColumnRole::Entry).is_none())
    {
        let key = table.keys[guessed].as_str();
        columns[guessed].is_of_layout =
            !columns[guessed].is_numeric() || PLOT_NAMES.contains(&key) || OURS.contains(&key);
    }
    let is_trait = |header: &String| {
        columns
            .iter()
            .any(|column| column.name == *header && !column.is_of_layout)
    };
    let unread = read.unread.into_iter().filter(|text| is_trait(&text.header)).collect();
    Ok(HarvestFile {
        tables: vec![Observations { keys, columns }],
        warnings,
        unread,
        own,
    })
}

fn keys(table: &DataTable, roles: &Columns) -> Vec<RowKey> {
    let plot_name = table.keys.iter().position(|key| PLOT_NAMES.contains(&key.as_str()));
    // With no entry column, the guess is some other column of names, which must not be held against a row.
    let entry = roles
        .get(ColumnRole::Entry)
        .filter(|&column| Some(column) != plot_name && headers::rank(&table.keys[column], ColumnRole::Entry).is_some());
    let key = |row: usize| {
        let text = |column: Option<usize>| Some(table.get(row, column?).to_owned()).filter(|cell| !cell.is_empty());
        let whole = |role: ColumnRole| numbers::whole(table.figure(row, roles.get(role)?), Decimal::Point);
        RowKey {
            row: table.number(row),
            plot_name: text(plot_name),
            site: text(roles.get(ColumnRole::Site)),
            number: whole(ColumnRole::Plot),
            cell: whole(ColumnRole::Row)
                .zip(whole(ColumnRole::Column))
                .map(|(row, column)| Cell(row, column)),
            entry: text(entry),
            sown: None,
        }
    };
    table.rows().map(key).collect()
}

/// The layout that the table gives, with its `columns` as the values. Each row's key learns what is sown there.
fn own_trial(
    table: &DataTable,
    roles: &Columns,
    choices: &Choices,
    columns: &[Column],
    keys: &mut [RowKey],
    warnings: &mut Vec<ReadFinding>,
) -> Result<Trial, ReadFinding> {
    let rows = Rows::of(table, roles, choices, warnings)?;
    let (by_site, _) = plots::planted(&rows, warnings)?;
    let sites: Vec<_> = by_site
        .iter()
        .map(|(name, plots)| (name.as_deref(), plots.clone()))
        .collect();
    let trial = site::trial(&sites, warnings)?;
    let index_of: HashMap<u32, usize> = table.rows().map(|row| (table.number(row), row)).collect();
    let mut harvest = Harvest {
        sites: trial.unharvested().sites,
        ..Harvest::default()
    };
    let mut sources = Vec::new();
    for (site, (_, plots)) in sites.iter().enumerate() {
        for plot in plots {
            sources.push(index_of[&plot.row]);
            keys[index_of[&plot.row]].sown = Some((plot.block.clone(), plot.entry.to_owned()));
            harvest.plots.push(HarvestedPlot {
                site,
                number: plot.number,
                entry: plot.entry.to_owned(),
                kind: plot.mark.kind(),
                block: plot.block.clone(),
                cell: plot.cell,
            });
        }
    }
    let of_plots = |column: &Column| Column {
        name: column.name.clone(),
        values: sources.iter().map(|&row| column.values[row].clone()).collect(),
        is_of_layout: column.is_of_layout,
        ..Column::default()
    };
    harvest.columns = columns.iter().map(of_plots).collect();
    trial
        .with_harvest(&harvest)
        .map_err(|error| HarvestFinding::Trial(error).into())
}
