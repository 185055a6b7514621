//! A layout from a table that has a row for each plot.

use super::site::{self, Planted};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::formats::choices::{ColumnRole, FileForm};
use crate::formats::findings::{KindFinding, LayoutFinding, Nesting, ReadFinding, RowFinding, if_any};
use crate::formats::read::cells::{headers, words};
use crate::formats::read::columns::{is_our_export, replicate_column};
use crate::formats::read::rows::{Rows, joined};
use crate::formats::read::table::kinds::{self, KindMark};
use crate::trial::{EntryList, ListedEntry, Trial};
use std::collections::{HashMap, HashSet};

/// The block of the fillers that lie outside every block.
const NO_BLOCK: &str = "none";

/// The trial, with a site for each site in the table.
pub fn read(rows: &Rows, warnings: &mut Vec<ReadFinding>) -> Result<Trial, ReadFinding> {
    let (by_site, marks) = planted(rows, warnings)?;
    let sites: Vec<_> = by_site
        .iter()
        .map(|(name, plots)| (name.as_deref(), plots.clone()))
        .collect();
    let trial = site::trial(&sites, warnings)?;
    let list = list(rows, &trial, &marks, &sites, warnings);
    Ok(trial.with_list(list))
}

/// Each site's name if the file gives one, with its plots.
pub type PlantedSites<'a> = Vec<(Option<String>, Vec<Planted<'a>>)>;

/// The plots of each site, and what is known of the kind of each row.
pub fn planted<'a>(
    rows: &Rows<'a>,
    warnings: &mut Vec<ReadFinding>,
) -> Result<(PlantedSites<'a>, Vec<KindMark>), ReadFinding> {
    let sites = rows.sites(warnings)?;
    // The design does not depend on these, so a slip in one costs only that column.
    let [field_rows, field_columns, numbers, entry_numbers] = [
        ColumnRole::Row,
        ColumnRole::Column,
        ColumnRole::Plot,
        ColumnRole::Number,
    ]
    .map(|role| {
        rows.wholes(role).unwrap_or_else(|cell| {
            warnings.push(RowFinding::ColumnDropped(role, cell).into());
            vec![None; rows.kept.len()]
        })
    });
    let mut marks = rows.marks(warnings);
    mark_breedbase_fillers(rows, &entry_numbers, &mut marks, warnings);
    kinds::settle(&rows.names, &mut marks, FileForm::Plots, rows.choices, warnings)?;
    let has_place = |index: usize| field_rows[index].and(field_columns[index]).is_some();
    let blocks = blocks(rows, &mut marks, has_place, warnings)?;
    let [field_rows, field_columns] = [field_rows, field_columns].map(counted_from_one);
    // Another program's harvest has its replicates as a column, which a model can name.
    let replicates = replicate_column(rows.table).filter(|_| !rows.columns.is_of_harvest || is_our_export(rows.table));
    let replicate = |index: usize| rows.table.figure(rows.kept[index], replicates?).parse().ok();
    let mut by_site = PlantedSites::new();
    let mut site_index = HashMap::new();
    for (index, block) in blocks.into_iter().enumerate() {
        let name = sites.as_ref().map(|sites| sites[index].as_str());
        let site = *site_index.entry(name).or_insert(by_site.len());
        by_site.resize_with(by_site.len().max(site + 1), || (name.map(str::to_owned), Vec::new()));
        by_site[site].1.push(Planted {
            row: rows.number(index),
            block,
            replicate: replicate(index).filter(|&number| number > 0),
            entry: rows.names[index],
            mark: marks[index],
            entry_number: entry_numbers[index],
            cell: field_rows[index]
                .zip(field_columns[index])
                .map(|(row, column)| Cell(row, column)),
            number: numbers[index],
        });
    }
    Ok((by_site, marks))
}

/// Breedbase has no word for a filler, so in our file for it a filler is a plot with no entry number.
fn mark_breedbase_fillers(
    rows: &Rows,
    entry_numbers: &[Option<u32>],
    marks: &mut [KindMark],
    warnings: &mut Vec<ReadFinding>,
) {
    let has = |key: &&str| rows.table.keys.iter().any(|own| own == key);
    if !["plotname", "isacontrol", "rangenumber", "entrynumber"].iter().all(has)
        || entry_numbers.iter().all(Option::is_none)
    {
        return;
    }
    let mut unnumbered = Vec::new();
    for (index, mark) in marks
        .iter_mut()
        .enumerate()
        .filter(|(_, mark)| **mark == KindMark::Unmarked)
    {
        if entry_numbers[index].is_none() {
            *mark = KindMark::Stated(Kind::Filler);
            unnumbered.push(rows.number(index));
        } else if words::names_a_filler(rows.names[index]) {
            *mark = KindMark::Stated(Kind::Test);
        }
    }
    warnings.extend(if_any(unnumbered, KindFinding::UnnumberedFillers));
}

/// Each row's block. A few plots that lie in the field but in no block are fillers, and are marked so.
fn blocks(
    rows: &Rows,
    marks: &mut [KindMark],
    has_place: impl Fn(usize) -> bool,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Vec<String>, ReadFinding> {
    let columns: Vec<usize> = rows.columns.all(ColumnRole::Block).collect();
    let count = rows.kept.len();
    if columns.is_empty() {
        if !rows.columns.is_of_harvest && (!rows.choices.blocks_optional || !(0..count).any(has_place)) {
            return Err(no_blocks(rows, false));
        }
        let is_chosen = !rows.choices.columns(ColumnRole::Block).is_empty();
        warnings.extend((!is_chosen).then(|| no_blocks(rows, true)));
        return Ok(vec!["1".to_owned(); count]);
    }
    let mut parts: Vec<Vec<&str>> = vec![Vec::new(); count];
    let mut first_gap = None;
    for (level, &column) in columns.iter().enumerate() {
        let unused_in = if level == 0 { Nesting::Inner } else { Nesting::Outer };
        let need: Vec<bool> = rows
            .kept
            .iter()
            .map(|&row| rows.columns.nesting.get(row) != Some(&unused_in))
            .collect();
        let labels = rows.labels(column, ColumnRole::Block, &need, warnings)?;
        for index in (0..count).filter(|&index| need[index]) {
            parts[index].push(labels[index]);
            first_gap =
                first_gap.or((labels[index].is_empty() && marks[index].kind() != Kind::Filler).then_some(column));
        }
    }
    let unblocked: Vec<usize> = (0..count)
        .filter(|&it| parts[it].contains(&"") && marks[it].kind() != Kind::Filler)
        .collect();
    if let Some(column) = first_gap {
        let are_strays = 4 * unblocked.len() <= count && unblocked.iter().all(|&index| has_place(index));
        if !are_strays && !rows.choices.unblocked_fillers {
            return Err(rows.refuse_unlabelled(&unblocked, column, ColumnRole::Block));
        }
        for &index in unblocked.iter() {
            marks[index] = KindMark::Stated(Kind::Filler);
        }
        let finding = LayoutFinding::UnblockedFillers {
            header: rows.table.header(column),
            rows: rows.numbers(&unblocked),
            block: NO_BLOCK,
        };
        warnings.push(finding.into());
    }
    Ok(parts
        .iter()
        .map(|parts| {
            if parts.contains(&"") {
                NO_BLOCK.to_owned()
            } else {
                joined(parts)
            }
        })
        .collect())
}

fn no_blocks(rows: &Rows, is_one_block: bool) -> ReadFinding {
    let table = rows.table;
    let header = |role| rows.columns.get(role).map(|column| table.header(column));
    ReadFinding::from(LayoutFinding::NoBlockColumn {
        headers: table.headers.clone(),
        positions: header(ColumnRole::Row).zip(header(ColumnRole::Column)).map(Into::into),
        replicates: replicate_column(table).map(|column| table.header(column)),
        is_one_block,
    })
}

/// Some programs count rows and columns from 0.
fn counted_from_one(positions: Vec<Option<u32>>) -> Vec<Option<u32>> {
    let shift = u32::from(positions.contains(&Some(0)));
    positions
        .into_iter()
        .map(|position| position?.checked_add(shift))
        .collect()
}

/// The entries' numbers and the columns that have one value for each entry, if the file has any of these.
fn list(
    rows: &Rows,
    trial: &Trial,
    marks: &[KindMark],
    by_site: &[(Option<&str>, Vec<Planted>)],
    warnings: &mut Vec<ReadFinding>,
) -> Option<EntryList> {
    let table = rows.table;
    let entries = || (0..marks.len()).filter(|&index| marks[index].kind() != Kind::Filler);
    let mut first = HashMap::new();
    let firsts: Vec<(usize, usize)> = entries()
        .map(|i| (i, *first.entry(rows.names[i]).or_insert(i)))
        .collect();
    let cell = |index: usize, column| table.get(rows.kept[index], column);
    let describes_plots = |key: &str| {
        let roles = [
            ColumnRole::Block,
            ColumnRole::Row,
            ColumnRole::Column,
            ColumnRole::Plot,
            ColumnRole::Reps,
        ];
        matches!(key, "plotname" | "checks" | "copy" | "packet" | "packets")
            || roles.iter().any(|&role| headers::rank(key, role).is_some())
    };
    let (kept, dropped): (Vec<usize>, Vec<usize>) = (rows.other_columns().into_iter())
        .filter(|&column| !describes_plots(&table.keys[column]))
        .partition(|&column| {
            firsts
                .iter()
                .all(|&(index, first)| cell(index, column) == cell(first, column))
        });
    warnings.extend(if_any(table.headers_of(&dropped), LayoutFinding::ColumnsNotKept));
    if firsts.is_empty() || kept.is_empty() && rows.columns.get(ColumnRole::Number).is_none() {
        return None;
    }
    let mut listed = Vec::new();
    for (site, (_, plots)) in trial.sites().iter().zip(by_site) {
        let in_the_trial = plots.iter().rev().filter(|plot| plot.mark.kind() != Kind::Filler);
        let numbers: HashMap<&str, u32> = in_the_trial.filter_map(|p| Some((p.entry, p.entry_number?))).collect();
        if numbers.values().collect::<HashSet<_>>().len() < numbers.len() {
            let site = site.name.clone();
            warnings.push(LayoutFinding::SharedNumbers { site }.into());
        }
        let planted = site.design().entries().iter().zip(site.design().replications());
        listed.extend(
            planted
                .filter(|(entry, _)| entry.kind != Kind::Filler)
                .map(|(entry, plots)| ListedEntry {
                    name: entry.name.clone(),
                    number: numbers.get(&*entry.name).copied(),
                    replications: Some(plots as u32),
                    check: entry.kind == Kind::Check,
                    stock: None,
                    site: (trial.sites().len() > 1).then(|| site.name.clone()),
                    other: kept
                        .iter()
                        .map(|&column| cell(first[&*entry.name], column).to_owned())
                        .collect(),
                }),
        );
    }
    Some(EntryList {
        other_columns: kept.iter().map(|&column| table.headers[column].clone()).collect(),
        entries: listed,
    })
}
