//! An entry list from the rows of a table.

use super::cells::headers::unused_name;
use super::cells::numbers;
use super::rows::Rows;
use super::table::kinds::{self, KindMark};
use crate::blocks::design::Kind;
use crate::formats::choices::{ColumnRole, Decimal, FileForm, Repeats};
use crate::formats::findings::{ListFinding, ReadFinding, RowFinding, if_any};
use crate::limits::Limit;
use crate::trial::{EntryList, ListedEntry};
use std::collections::{BTreeMap, HashMap, HashSet};

/// The list. `usual_mark` is the decimal mark that the kind of file implies, if it implies one.
pub fn read(
    rows: &Rows,
    usual_mark: Option<Decimal>,
    warnings: &mut Vec<ReadFinding>,
) -> Result<EntryList, ReadFinding> {
    let choices = rows.choices;
    let sites = rows.sites(warnings)?;
    let listed_marks = rows.marks(warnings);
    let mut marks = listed_marks.clone();
    kinds::settle(&rows.names, &mut marks, FileForm::List, choices, warnings)?;
    let kinds: Vec<Kind> = marks.into_iter().map(KindMark::kind).collect();
    let wholes = |role| rows.wholes(role).map_err(|cell| RowFinding::NotWhole(role, cell));
    let numbers = wholes(ColumnRole::Number)?;
    let mut replications = wholes(ColumnRole::Reps)?;
    // Two plots at the site must not turn into two in every block.
    let new_checks =
        (0..kinds.len()).filter(|&index| kinds[index] == Kind::Check && listed_marks[index].kind() != Kind::Check);
    let recounted = new_checks
        .filter(|&index| replications[index].take().is_some_and(|plots| plots != 1))
        .map(|index| rows.names[index].to_owned());
    warnings.extend(if_any(recounted.collect(), ListFinding::Recounted));
    Limit::Plots.check(replications.iter().map(|plots| u64::from(plots.unwrap_or(1))).sum())?;
    let stocks = stocks(rows, choices.decimal, usual_mark)?;
    let others = rows.other_columns();
    let entry = |index: usize| ListedEntry {
        name: rows.names[index].to_owned(),
        number: numbers[index],
        replications: replications[index],
        check: kinds[index] == Kind::Check,
        stock: stocks[index],
        site: sites.as_ref().map(|sites| sites[index].clone()),
        other: others
            .iter()
            .map(|&column| rows.table.get(rows.kept[index], column).to_owned())
            .collect(),
    };
    let (fillers, wanted): (Vec<usize>, Vec<usize>) = (0..kinds.len()).partition(|&i| kinds[i] == Kind::Filler);
    if wanted.is_empty() {
        return Err(ListFinding::OnlyFillers.into());
    }
    warnings.extend(if_any(rows.numbers(&fillers), ListFinding::FillersLeftOut));
    let mut entries: Vec<_> = wanted
        .into_iter()
        .map(|index| (rows.number(index), entry(index)))
        .collect();
    settle_repeats(&mut entries, choices.repeats, warnings)?;
    warnings.extend(shared_numbers(&entries));
    if let (Some(sites), None) = (&sites, choices.columns(ColumnRole::Site).first()) {
        let has_several = sites.iter().any(|site| *site != sites[0]);
        if has_several && rows.names.iter().collect::<HashSet<_>>().len() == sites.len() {
            warnings.push(ListFinding::SitesShareNothing.into());
        }
    }
    Ok(EntryList {
        other_columns: others
            .iter()
            .map(|&column| rows.table.headers[column].clone())
            .collect(),
        entries: entries.into_iter().map(|(_, entry)| entry).collect(),
    })
}

/// Seed stocks in grams. A cell such as 1.234 is read by the choice, or else by the rest of its column.
fn stocks(rows: &Rows, chosen: Option<Decimal>, usual: Option<Decimal>) -> Result<Vec<Option<f64>>, ReadFinding> {
    let Some(column) = rows.columns.get(ColumnRole::Stock) else {
        return Ok(vec![None; rows.kept.len()]);
    };
    let header = rows.table.headers[column].to_lowercase();
    let unit = if header.trim_end_matches([')', ']', '）']).ends_with("kg") {
        1_000.0
    } else {
        1.0
    };
    let shown = numbers::shown_mark(rows.figures(column).map(|cell| numbers::without_unit(cell).0));
    let read = |(index, cell)| {
        let (amount, own_unit) = numbers::without_unit(cell);
        let grams = match [Decimal::Point, Decimal::Comma].map(|mark| numbers::number(amount, mark)) {
            _ if numbers::is_missing(cell) => return Ok(None),
            [Some(point), Some(comma)] if point != comma => {
                match chosen.or(usual.filter(|_| !amount.contains(','))).or(shown) {
                    Some(Decimal::Point) => Some(point),
                    Some(Decimal::Comma) => Some(comma),
                    None => {
                        let cell = rows.cell(index, column);
                        return Err(ListFinding::AmbiguousStock { cell, point, comma }.into());
                    }
                }
            }
            [point, comma] => point.or(comma),
        };
        let grams = grams
            .map(|amount| amount * own_unit.unwrap_or(unit))
            .filter(|g| g.is_finite() && *g >= 0.0);
        grams
            .map(Some)
            .ok_or_else(|| ListFinding::NotAWeight(rows.cell(index, column)).into())
    };
    rows.figures(column).enumerate().map(read).collect()
}

/// Refuses a name that one site has twice, unless the user has said what to do about it.
fn settle_repeats(
    entries: &mut Vec<(u32, ListedEntry)>,
    choice: Option<Repeats>,
    warnings: &mut Vec<ReadFinding>,
) -> Result<(), ReadFinding> {
    let mut places: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, (_, entry)) in entries.iter().enumerate() {
        places.entry((&entry.site, &entry.name)).or_default().push(index);
    }
    let mut repeated: Vec<Vec<usize>> = places.into_values().filter(|at| at.len() > 1).collect();
    if repeated.is_empty() {
        return Ok(());
    }
    repeated.sort_unstable();
    let with_rows = |at: &Vec<usize>| {
        let rows = at.iter().map(|&index| entries[index].0).collect();
        (entries[at[0]].1.name.clone(), rows)
    };
    let found = ReadFinding::from(ListFinding::Repeated {
        names: repeated.iter().map(with_rows).collect(),
        settled: choice,
    });
    match choice {
        None => return Err(found),
        Some(Repeats::First) => {
            let later: HashSet<u32> = repeated
                .iter()
                .flat_map(|at| &at[1..])
                .map(|&index| entries[index].0)
                .collect();
            entries.retain(|(row, _)| !later.contains(row));
        }
        Some(Repeats::Rename) => {
            let typed: HashSet<String> = entries.iter().map(|(_, entry)| entry.name.clone()).collect();
            for at in &repeated {
                let mut copy = 1;
                for &index in &at[1..] {
                    let name = &mut entries[index].1.name;
                    (*name, copy) = unused_name(name, copy + 1, |name| !typed.contains(name));
                }
            }
        }
    }
    warnings.push(found);
    Ok(())
}

/// Points out an entry number that two entries of one site share.
fn shared_numbers(entries: &[(u32, ListedEntry)]) -> Option<ReadFinding> {
    let mut rows: BTreeMap<_, Vec<u32>> = BTreeMap::new();
    for (row, entry) in entries {
        if let Some(number) = entry.number {
            rows.entry((number, &entry.site)).or_default().push(*row);
        }
    }
    let shared = rows.into_iter().filter(|(_, at)| at.len() > 1);
    if_any(
        shared.map(|((number, _), at)| (number, at)).collect(),
        ListFinding::SharedNumbers,
    )
}
