//! A layout from a table that has a row for each plot.

use super::headers;
use super::notes::{LISTED, all_quoted, quoted};
use super::rows::Rows;
use super::site::{self, Planted};
use crate::design::Kind;
use crate::formats::choices::{Choices, Role};
use crate::formats::reading::{Note, Setting};
use crate::trial::{Cell, EntryList, ListedEntry, Trial};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// Between the parts of a block's label: R1/I03.
const WITHIN: char = '/';

/// The trial, with a site for each site in the table.
pub fn read(rows: &Rows, choices: &Choices, warnings: &mut Vec<Note>) -> Result<Trial, Note> {
    let blocks = blocks(rows, warnings)?;
    let sites = rows.sites(warnings)?;
    warnings.extend(mixed_trials(rows, sites.as_deref(), &blocks));
    let kinds = rows.kinds(warnings);
    // The design does not depend on these, so a slip in one costs only that column.
    let [field_rows, field_columns, numbers, entry_numbers] =
        [Role::Row, Role::Column, Role::Plot, Role::Number].map(|role| {
            rows.wholes(role, choices.decimal).unwrap_or_else(|note| {
                warnings.push(Note { text: format!("{} That column is not used.", note.text), ..note });
                vec![None; kinds.len()]
            })
        });
    let [field_rows, field_columns] = [field_rows, field_columns].map(counted_from_one);
    let mut by_site: Vec<(Option<&str>, Vec<Planted>)> = Vec::new();
    let mut site_index = HashMap::new();
    for (index, block) in blocks.into_iter().enumerate() {
        let name = sites.as_ref().map(|sites| sites[index]);
        let site = *site_index.entry(name).or_insert(by_site.len());
        by_site.resize(by_site.len().max(site + 1), (name, Vec::new()));
        by_site[site].1.push(Planted {
            row: rows.number(index),
            block,
            entry: rows.names[index],
            kind: kinds[index],
            entry_number: entry_numbers[index],
            cell: field_rows[index].zip(field_columns[index]).map(|(row, column)| Cell(row, column)),
            number: numbers[index],
        });
    }
    let built = by_site.iter().map(|(name, plots)| site::site(*name, plots, warnings));
    let mut trial = site::trial(built.collect::<Result<_, _>>()?);
    trial.list = list(rows, &trial, &kinds, &by_site, warnings).map(Arc::new);
    Ok(trial)
}

fn blocks(rows: &Rows, warnings: &mut Vec<Note>) -> Result<Vec<String>, Note> {
    let mut blocks = vec![String::new(); rows.kept.len()];
    let columns: Vec<usize> = rows.columns.all(Role::Block).collect();
    if columns.is_empty() {
        return Err(no_blocks(rows));
    }
    for &column in &columns {
        for (block, label) in blocks.iter_mut().zip(rows.labels(column, Role::Block, warnings)?) {
            if !block.is_empty() {
                block.push(WITHIN);
            }
            // Brackets keep 1/2 within 3 apart from 1 within 2/3.
            let is_ambiguous = columns.len() > 1 && label.contains(WITHIN);
            block.extend(if is_ambiguous { ["(", label, ")"] } else { ["", label, ""] });
        }
    }
    Ok(blocks)
}

fn no_blocks(rows: &Rows) -> Note {
    let header = |role| rows.columns.get(role).map(|column| quoted(&rows.table.headers[column]));
    let text = match (header(Role::Row), header(Role::Column)) {
        (Some(row), Some(column)) => format!(
            "The file has no block column. If the blocks are the field's rows or columns, choose {row} or {column} \
             as the block."
        ),
        _ => format!("Choose the column that holds the blocks. {}", rows.table.offer()),
    };
    Note::about(Setting::Column(Role::Block), text)
}

/// Points out a year or a trial that changes within a block: the file then holds several layouts, read as one.
fn mixed_trials(rows: &Rows, sites: Option<&[&str]>, blocks: &[String]) -> Option<Note> {
    let names_trial = |key: &str| {
        matches!(key, "year" | "season" | "expt" | "experiment") || headers::rank(key, Role::Site).is_some()
    };
    let changes = |column| {
        let mut first = HashMap::new();
        let block = |index: usize| (sites.map(|sites| sites[index]), &blocks[index]);
        rows.cells(column).enumerate().any(|(index, cell)| *first.entry(block(index)).or_insert(cell) != cell)
    };
    let column =
        rows.other_columns().into_iter().find(|&column| names_trial(&rows.table.keys[column]) && changes(column))?;
    let text = format!(
        "{} changes within a block, so several trials may have been read as one. If so, make it the site.",
        quoted(&rows.table.headers[column])
    );
    Some(Note::about(Setting::Column(Role::Site), text))
}

/// Some programs count rows and columns from 0.
fn counted_from_one(positions: Vec<Option<u32>>) -> Vec<Option<u32>> {
    let shift = u32::from(positions.contains(&Some(0)));
    positions.into_iter().map(|position| position?.checked_add(shift)).collect()
}

/// The entries' numbers and the columns that have one value for each entry, if the file has any of these.
fn list(
    rows: &Rows,
    trial: &Trial,
    kinds: &[Kind],
    by_site: &[(Option<&str>, Vec<Planted>)],
    warnings: &mut Vec<Note>,
) -> Option<EntryList> {
    let table = rows.table;
    let entries = || (0..kinds.len()).filter(|&index| kinds[index] != Kind::Filler);
    let mut first = HashMap::new();
    let firsts: Vec<(usize, usize)> = entries().map(|i| (i, *first.entry(rows.names[i]).or_insert(i))).collect();
    let cell = |index: usize, column| table.get(rows.kept[index], column);
    let describes_plots = |key: &str| {
        let roles = [Role::Block, Role::Row, Role::Column, Role::Plot, Role::Reps];
        matches!(key, "plotname" | "checks") || roles.iter().any(|&role| headers::rank(key, role).is_some())
    };
    let (kept, dropped): (Vec<usize>, Vec<usize>) = (rows.other_columns().into_iter())
        .filter(|&column| !describes_plots(&table.keys[column]))
        .partition(|&column| firsts.iter().all(|&(index, first)| cell(index, column) == cell(first, column)));
    if !dropped.is_empty() {
        let headers = all_quoted(dropped.iter().map(|&column| &table.headers[column]), LISTED);
        warnings
            .push(Note::plain(format!("Columns that differ between the plots of an entry are not kept: {headers}.")));
    }
    if firsts.is_empty() || kept.is_empty() && rows.columns.get(Role::Number).is_none() {
        return None;
    }
    let mut listed = Vec::new();
    for (site, (_, plots)) in trial.sites.iter().zip(by_site) {
        let numbers: HashMap<&str, u32> = plots.iter().rev().filter_map(|p| Some((p.entry, p.entry_number?))).collect();
        if numbers.values().collect::<HashSet<_>>().len() < numbers.len() {
            let text = format!("Different entries have the same number at {}.", quoted(&site.name));
            warnings.push(Note::about(Setting::Column(Role::Number), text));
        }
        let planted = site.design.entries().iter().zip(site.design.replications());
        listed.extend(planted.filter(|(entry, _)| entry.kind != Kind::Filler).map(|(entry, plots)| ListedEntry {
            name: entry.name.clone(),
            number: numbers.get(&*entry.name).copied(),
            replications: Some(plots as u32),
            check: entry.kind == Kind::Check,
            stock: None,
            site: (trial.sites.len() > 1).then(|| site.name.clone()),
            other: kept.iter().map(|&column| cell(first[&*entry.name], column).to_owned()).collect(),
        }));
    }
    Some(EntryList {
        other_columns: kept.iter().map(|&column| table.headers[column].clone()).collect(),
        entries: listed,
    })
}
