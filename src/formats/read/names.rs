//! Names that may not be what the user meant. They are pointed out, and kept as they are unless the user says not.

use super::cells::trimmed;
use super::notes::{LISTED, all_quoted, quoted};
use crate::formats::choices::{Choice, Choices};
use crate::formats::reading::Note;
use crate::words::listed;
use std::collections::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

/// A name without its case, its spaces, a last full stop, and the ways in which one letter can be encoded.
fn folded(name: &str) -> String {
    let seen = |c: &char| !c.is_whitespace() && !c.is_control() && !matches!(c, '\u{200b}' | '\u{ad}');
    name.trim_end_matches('.')
        .nfkc()
        .filter(seen)
        .flat_map(char::to_lowercase)
        .collect()
}

/// If the user has chosen so, gives names that are alike the spelling of the first.
pub fn merge_alike(names: &mut [&str], choices: &Choices) {
    let mut first = HashMap::new();
    for name in names.iter_mut().filter(|_| choices.merge_alike) {
        *name = *first.entry(folded(name)).or_insert(*name);
    }
}

/// What a spreadsheet makes of MARCH1 or 3-12: 2026-03-01 in a workbook, 1-Mar in its CSV.
fn is_date(name: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_month = |part: &str| {
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
            .split(' ')
            .any(|month| month == part)
    };
    match name.split('-').take(4).collect::<Vec<_>>()[..] {
        [year, month, day] => {
            [year, month, day].map(str::len) == [4, 2, 2]
                && [year, month, day].into_iter().all(is_digits)
                && month < "13"
        }
        [first, second] => is_digits(first) && is_month(second) || is_month(first) && is_digits(second),
        _ => false,
    }
}

/// Warnings about the names of `things` ("entries", "blocks"), given untrimmed, each with its row.
pub fn doubts<'a>(things: &str, names: impl Iterator<Item = (&'a str, u32)>, choices: &Choices) -> Vec<Note> {
    let mut spellings = HashSet::new();
    let mut distinct = HashSet::new();
    let mut first_alike = HashMap::new();
    let mut padded = Vec::new();
    let mut alike = Vec::new();
    let mut dates = Vec::new();
    let mut broken = Vec::new();
    for (spelling, row) in names.filter(|&(spelling, _)| spellings.insert(spelling)) {
        let name = trimmed(spelling);
        let place = || format!("{} (row {row})", quoted(name));
        if !distinct.insert(name) {
            padded.push(name);
            continue;
        }
        let (other, other_row) = *first_alike.entry(folded(name)).or_insert((name, row));
        if other != name {
            alike.push(format!("{} is like {} (row {other_row})", place(), quoted(other)));
        }
        if is_date(name) {
            dates.push(place());
        }
        if name.contains(char::is_control) {
            broken.push(place());
        }
    }
    let note = |found: &[String], text: String| {
        (!found.is_empty()).then(|| Note::plain(format!("{text}: {}.", listed(found, LISTED))))
    };
    let differing = "Names that differ only in case, spacing or a full stop";
    let mut notes = Vec::from_iter(match choices.merge_alike {
        true => note(&alike, format!("{differing} are read as one")),
        false => note(&alike, format!("{differing} are kept as different {things}"))
            .map(|it| it.or("Read them as one", Choice::MergeAlike)),
    });
    notes.extend(note(
        &broken,
        format!("Some {things} have a line break, a tab or another hidden character in their names"),
    ));
    if things == "entries" {
        notes.extend(note(
            &dates,
            "A spreadsheet may have turned these names into dates".to_owned(),
        ));
    }
    if !padded.is_empty() {
        let names = all_quoted(padded, LISTED);
        notes.push(Note::plain(format!(
            "Read as one name, with or without the spaces around it: {names}."
        )));
    }
    notes
}
