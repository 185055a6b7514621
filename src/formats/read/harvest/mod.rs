//! A table of what was recorded on the plots: a field book with traits added, Field Book's exports, or any layout.

mod long;
mod merging;
mod traits;
mod values;
mod zipped;

#[cfg(test)]
mod tests;

use super::cells::{Cells, headers, numbers};
use super::columns::{Columns, PlotsOfRows};
use super::layout::{plots, site};
use super::rows::Rows;
use super::table::DataTable;
use super::text::{self, brapi, separated};
use super::{Wanted, sheets, spreadsheet};
use crate::field::Cell;
use crate::formats::choices::{Choices, ColumnRole, Decimal, FileForm, RowsAre, Separator};
use crate::formats::findings::{HarvestFinding, ReadFinding};
use crate::formats::reading::{HarvestFile, Preview};
use crate::formats::saved;
use crate::harvest::{Column, Harvest, HarvestedPlot, ReadAs};
use crate::limits::Limit;
use crate::trial::{Observations, RowKey, Trial};
use std::collections::HashMap;

/// Reads a workbook, separated text, BrAPI's observation units, or a zip of texts.
pub fn read_harvest(bytes: &[u8], choices: &Choices) -> Result<HarvestFile<ReadFinding>, ReadFinding> {
    Limit::FileBytes.check(bytes.len() as u64)?;
    match &spreadsheet::zipped_tables(bytes)?[..] {
        [] => one_table(bytes, choices),
        parts => zipped::read(parts, choices),
    }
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
        let cells = brapi::cells(&text, true, warnings)?.ok_or(HarvestFinding::Json)?;
        return Ok((cells, Some(Decimal::Point)));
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
            .any(|(_, cell)| PlotsOfRows::is_plot_name(&headers::key(cell)))
    };
    let header_row = choices
        .header_row
        .or_else(|| Some(cells.number((0..cells.row_count().min(40)).find(names_plots)?)));
    let mut choices = Choices {
        header_row,
        ..choices.clone()
    };
    let table = DataTable::of(&cells, &choices, &mut warnings)?;
    table.check_lengths()?;
    let wide = long::widened(&table, &mut warnings)?;
    let mut table = match &wide {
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
    traits::prepare(&mut table, &choices, &mut warnings);
    let row_of = |row: usize, column: usize| {
        wide.as_ref()
            .map_or(table.number(row), |wide| wide.row_of(row, &table.headers[column]))
    };
    let read = values::read(&table, &choices, usual_mark, &row_of, &mut warnings)?;
    let mut columns = read.columns;
    let (mut roles, mut of_layout) = roles_of(&table, &mut columns, &choices)?;
    let mut read_as = Vec::new();
    if let Some(plots) = roles.plots {
        let leading;
        (leading, columns) = merging::merged(&table, &plots, &columns, choices.trait_name.as_deref(), &mut warnings);
        if !plots.are_days {
            let headers = plots.told_by.iter().map(|&column| table.header(column));
            read_as.extend(
                headers
                    .chain(plots.told_by.is_empty().then(String::new))
                    .map(|it| (ReadAs::PLANT.to_owned(), it)),
            );
        }
        table = table.only(&leading);
        table.passed_over.extend(plots.told_by);
        choices.rows_are = Some(RowsAre::Plots);
        // What was in doubt has decided which rows are one, and cannot be seen any more.
        of_layout.retain(|it| matches!(it, ReadFinding::Column(finding) if finding.is_question()));
        let further;
        (roles, further) = roles_of(&table, &mut columns, &choices)?;
        of_layout = [of_layout, further].concat();
        of_layout.dedup();
    }
    for &(role, column) in &roles.roles {
        let role = format!("{role:?}").to_lowercase();
        read_as.extend(
            ReadAs::ROLES
                .contains(&role.as_str())
                .then(|| (role, table.header(column))),
        );
    }
    let mut observations = observations(&table, &roles, &choices);
    let own = own_trial(
        &table,
        &roles,
        &choices,
        &columns,
        &mut observations.keys,
        &mut of_layout,
    )
    .map(|trial| (trial.having_been_read_as(ReadAs(read_as)), of_layout));
    let is_trait = |header: &String| {
        columns
            .iter()
            .any(|column| column.name == *header && !column.is_of_layout)
    };
    let unread = read.unread.into_iter().filter(|text| is_trait(&text.header)).collect();
    Ok(HarvestFile {
        tables: vec![Observations {
            columns,
            ..observations
        }],
        warnings,
        unread,
        own,
    })
}

/// The roles of the `columns`, which are marked by them, with what to know of the guesses.
fn roles_of(
    table: &DataTable,
    columns: &mut [Column],
    choices: &Choices,
) -> Result<(Columns, Vec<ReadFinding>), ReadFinding> {
    let mut findings = Vec::new();
    let measured = traits::witness(table, columns, choices);
    let roles = Columns::of(table, FileForm::Plots, Some(&measured), choices, &mut findings)?;
    traits::mark_layout(table, &roles, columns);
    Ok((roles, findings))
}

/// What each row says of its plot, as yet with no values.
fn observations(table: &DataTable, roles: &Columns, choices: &Choices) -> Observations {
    let plot_name = table.keys.iter().position(|key| PlotsOfRows::is_plot_name(key));
    let is_guessed = |column: usize| {
        choices.columns(ColumnRole::Entry).is_empty() && headers::rank(&table.keys[column], ColumnRole::Entry).is_none()
    };
    let entry = roles
        .get(ColumnRole::Entry)
        .filter(|&column| !is_guessed(column) || !table.is_numeric(column));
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
    Observations {
        keys: table.rows().map(key).collect(),
        guessed_entries: entry
            .filter(|&column| is_guessed(column))
            .map(|column| table.header(column)),
        columns: Vec::new(),
    }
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
    for (site, (name, plots)) in sites.iter().enumerate() {
        for plot in plots {
            sources.push(index_of[&plot.row]);
            let key = &mut keys[index_of[&plot.row]];
            key.sown = Some((plot.block.clone(), plot.entry.to_owned()));
            key.site = name.map(str::to_owned);
            harvest.plots.push(HarvestedPlot {
                site,
                number: plot.number,
                entry: plot.entry.to_owned(),
                kind: plot.mark.kind(),
                block: plot.block.clone(),
                replicate: plot.replicate,
                cell: plot.cell,
            });
        }
    }
    let of_plots = |(index, column): (usize, &Column)| Column {
        name: column.name.clone(),
        values: sources.iter().map(|&row| column.values[row].clone()).collect(),
        is_of_layout: column.is_of_layout || roles.uses(index),
        ..Column::default()
    };
    harvest.columns = columns.iter().enumerate().map(of_plots).collect();
    trial
        .with_harvest(&harvest)
        .map_err(|error| HarvestFinding::Trial(error).into())
}
