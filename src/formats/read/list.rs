//! An entry list from the rows of a table.

use super::kinds::{self, Mark};
use super::notes::{self, LISTED, all_quoted, quoted};
use super::numbers;
use super::rows::Rows;
use super::table::unused_name;
use crate::blocks::design::Kind;
use crate::formats::choices::{Choice, Decimal, Form, Repeats, Role};
use crate::formats::reading::{Note, Setting};
use crate::limits::Limit;
use crate::trial::{EntryList, ListedEntry};
use crate::words::listed;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The list. `usual_mark` is the decimal mark that the kind of file implies, if it implies one.
pub fn read(rows: &Rows, usual_mark: Option<Decimal>, warnings: &mut Vec<Note>) -> Result<EntryList, Note> {
    let choices = rows.choices;
    let sites = rows.sites(warnings)?;
    let listed_marks = rows.marks(warnings);
    let mut marks = listed_marks.clone();
    kinds::settle(&rows.names, &mut marks, Form::List, choices, warnings)?;
    let kinds: Vec<Kind> = marks.into_iter().map(Mark::kind).collect();
    let numbers = rows.wholes(Role::Number)?;
    let mut replications = rows.wholes(Role::Reps)?;
    // Two plots at the site must not turn into two in every block.
    let new_checks =
        (0..kinds.len()).filter(|&index| kinds[index] == Kind::Check && listed_marks[index].kind() != Kind::Check);
    let recounted: Vec<usize> = new_checks
        .filter(|&index| replications[index].take().is_some_and(|plots| plots != 1))
        .collect();
    if !recounted.is_empty() {
        let names = all_quoted(recounted.iter().map(|&index| rows.names[index]), LISTED);
        warnings.push(Note::plain(format!(
            "Made a check, and so given a check’s plots in place of those listed: {names}."
        )));
    }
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
        return Err(Note::about(
            Setting::Column(Role::Type),
            "The list has nothing but fillers.",
        ));
    }
    if !fillers.is_empty() {
        let at = notes::rows(&fillers.iter().map(|&index| rows.number(index)).collect::<Vec<_>>());
        warnings.push(Note::plain(format!(
            "Left out, as fillers are added when the field is fitted: {at}."
        )));
    }
    let mut entries: Vec<_> = wanted
        .into_iter()
        .map(|index| (rows.number(index), entry(index)))
        .collect();
    settle_repeats(&mut entries, choices.repeats, warnings)?;
    warnings.extend(shared_numbers(&entries));
    if let (Some(sites), None) = (&sites, choices.columns(Role::Site).first()) {
        let has_several = sites.iter().any(|site| *site != sites[0]);
        if has_several && rows.names.iter().collect::<HashSet<_>>().len() == sites.len() {
            let text = "No entry is at two sites. If the site column says where seed is kept, do without it.";
            warnings.push(Note::about(Setting::Column(Role::Site), text).or_without(Role::Site));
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
fn stocks(rows: &Rows, chosen: Option<Decimal>, usual: Option<Decimal>) -> Result<Vec<Option<f64>>, Note> {
    let Some(column) = rows.columns.get(Role::Stock) else {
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
                        let cell = rows.table.cell_at(rows.kept[index], column);
                        let text = format!("{cell}, which may be {point} or {comma}. Choose the decimal mark.");
                        let refusal = Note::about(Setting::Decimal, text)
                            .or(format!("It is {point}"), Choice::Decimal(Decimal::Point));
                        return Err(refusal.or(format!("It is {comma}"), Choice::Decimal(Decimal::Comma)));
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
            .ok_or_else(|| rows.refuse(index, column, Role::Stock, "which is not a weight in grams"))
    };
    rows.figures(column).enumerate().map(read).collect()
}

/// Refuses a name that one site has twice, unless the user has said what to do about it.
fn settle_repeats(
    entries: &mut Vec<(u32, ListedEntry)>,
    choice: Option<Repeats>,
    warnings: &mut Vec<Note>,
) -> Result<(), Note> {
    let mut places: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, (_, entry)) in entries.iter().enumerate() {
        places.entry((&entry.site, &entry.name)).or_default().push(index);
    }
    let mut repeated: Vec<Vec<usize>> = places.into_values().filter(|at| at.len() > 1).collect();
    if repeated.is_empty() {
        return Ok(());
    }
    repeated.sort_unstable();
    let described = |at: &Vec<usize>| {
        let numbers: Vec<u32> = at.iter().map(|&index| entries[index].0).collect();
        format!("{} ({})", quoted(&entries[at[0]].1.name), notes::rows(&numbers))
    };
    let found = format!(
        "Listed more than once: {}.",
        listed(&repeated.iter().map(described).collect::<Vec<_>>(), LISTED)
    );
    let done = match choice {
        None => {
            let text = format!("{found} Mend the list, or choose to keep the first row of each or to rename the rest.");
            return Err(Note::about(Setting::Repeats, text)
                .or("Keep the first row of each", Choice::Repeats(Repeats::First))
                .or("Keep all, and rename the later ones", Choice::Repeats(Repeats::Rename)));
        }
        Some(Repeats::First) => {
            let later: HashSet<u32> = repeated
                .iter()
                .flat_map(|at| &at[1..])
                .map(|&index| entries[index].0)
                .collect();
            entries.retain(|(row, _)| !later.contains(row));
            "The first row of each is kept."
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
            "The later ones have (2), (3) and so on after their names."
        }
    };
    warnings.push(Note::about(Setting::Repeats, format!("{found} {done}")));
    Ok(())
}

/// Points out an entry number that two entries of one site share.
fn shared_numbers(entries: &[(u32, ListedEntry)]) -> Option<Note> {
    let mut rows: BTreeMap<_, Vec<u32>> = BTreeMap::new();
    for (row, entry) in entries {
        if let Some(number) = entry.number {
            rows.entry((number, &entry.site)).or_default().push(*row);
        }
    }
    let shared = rows
        .iter()
        .filter(|(_, at)| at.len() > 1)
        .map(|((number, _), at)| format!("{number} ({})", notes::rows(at)));
    let shared: Vec<String> = shared.collect();
    let text = format!("Different entries have the same number: {}.", listed(&shared, LISTED));
    (!shared.is_empty()).then(|| Note::about(Setting::Column(Role::Number), text).or_without(Role::Number))
}
