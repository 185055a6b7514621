//! Names that may not be what the user meant. They are pointed out, and kept as they are.

use super::cells::trimmed;
use super::notes::{LISTED, all_quoted, quoted};
use crate::formats::reading::Note;
use crate::words::listed;
use std::collections::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

/// A name without its case, its spaces, a last full stop, and the ways in which one letter can be encoded.
fn folded(name: &str) -> String {
    let seen = |c: &char| !c.is_whitespace() && !c.is_control() && !matches!(c, '\u{200b}' | '\u{ad}');
    name.trim_end_matches('.').nfkc().filter(seen).flat_map(char::to_lowercase).collect()
}

/// What a spreadsheet makes of MARCH1 or 3-12: 2026-03-01 in a workbook, 1-Mar in its CSV.
fn is_date(name: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_month = |part: &str| "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(' ').any(|month| month == part);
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
pub fn doubts<'a>(things: &str, names: impl Iterator<Item = (&'a str, u32)>) -> Vec<Note> {
    let (mut spellings, mut distinct, mut first_alike) = (HashSet::new(), HashSet::new(), HashMap::new());
    let (mut padded, mut alike, mut dates, mut broken) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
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
    let mut notes = Vec::new();
    let mut note = |found: &[String], text: String| {
        if !found.is_empty() {
            notes.push(Note::plain(format!("{text}: {}.", listed(found, LISTED))));
        }
    };
    note(&alike, format!("Names that differ only in case, spacing or a full stop are kept as different {things}"));
    note(&broken, format!("Some {things} have a line break, a tab or another hidden character in their names"));
    if things == "entries" {
        note(&dates, "A spreadsheet may have turned these names into dates".to_owned());
    }
    if !padded.is_empty() {
        let names = all_quoted(padded, LISTED);
        notes.push(Note::plain(format!("Read as one name, with or without the spaces around it: {names}.")));
    }
    notes
}
