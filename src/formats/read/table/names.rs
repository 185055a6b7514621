//! Names that may not be what the user meant. They are pointed out, and kept as they are unless the user says not.

use crate::formats::choices::{Choices, ColumnRole};
use crate::formats::findings::{NameFinding, ReadFinding, if_any};
use crate::formats::read::cells::trimmed;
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

/// Warnings about the names of entries, blocks or sites, given untrimmed, each with its row.
pub fn doubts<'a>(
    role: ColumnRole,
    names: impl Iterator<Item = (&'a str, u32)>,
    choices: &Choices,
) -> Vec<ReadFinding> {
    let mut spellings = HashSet::new();
    let mut distinct = HashSet::new();
    let mut first_alike = HashMap::new();
    let mut padded = Vec::new();
    let mut alike = Vec::new();
    let mut dates = Vec::new();
    let mut broken = Vec::new();
    for (spelling, row) in names.filter(|&(spelling, _)| spellings.insert(spelling)) {
        let name = trimmed(spelling);
        let place = || (name.to_owned(), row);
        if !distinct.insert(name) {
            padded.push(name.to_owned());
            continue;
        }
        let (other, other_row) = *first_alike.entry(folded(name)).or_insert((name, row));
        if other != name {
            alike.push([place(), (other.to_owned(), other_row)]);
        }
        if role == ColumnRole::Entry && is_date(name) {
            dates.push(place());
        }
        if name.contains(char::is_control) {
            broken.push(place());
        }
    }
    let are_merged = choices.merge_alike;
    let findings = [
        if_any(alike, |pairs| NameFinding::Alike {
            role,
            pairs,
            are_merged,
        }),
        if_any(broken, |names| NameFinding::HiddenCharacters(role, names)),
        if_any(dates, NameFinding::Dates),
        if_any(padded, NameFinding::Padded),
    ];
    findings.into_iter().flatten().collect()
}
