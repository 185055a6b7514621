//! A pedigree file: a row for each line, with its two parents or with its pedigree string.

use super::records::{FileRow, FileRows};
use crate::formats::choices::ColumnRole;
use crate::formats::findings::{KinshipFinding, ReadFinding, if_any};
use crate::formats::read::cells::{headers, words};
use crate::kinship::Pedigree;
use std::collections::HashMap;
use std::io::Read;

const PARENT_WORDS: &str =
    "parent parent1 parent2 par1 par2 p1 p2 mother father female male dam sire mum dad madre padre mere pere";
const STRING_WORDS: &str = "pedigree purdy cross parentage";

/// Where a line's parents are.
#[derive(Clone, Copy)]
enum Parentage {
    Columns([usize; 2]),
    String(usize),
}

/// The column of names and the parentage, if `row` is a header.
fn of_header(row: &FileRow) -> Option<(usize, Parentage)> {
    let columns = || (0..row.cells.len()).filter(|&column| !row.get(column).is_empty());
    let with = |list: &'static str| {
        columns().filter(move |&it| {
            words::any_among(&headers::split(row.get(it)), list) || words::is_among(&headers::key(row.get(it)), list)
        })
    };
    let is_about_parents = |column: usize| with(PARENT_WORDS).chain(with(STRING_WORDS)).any(|it| it == column);
    let rank = |column: usize| headers::rank(&headers::key(row.get(column)), ColumnRole::Entry).unwrap_or(usize::MAX);
    // Names come before the numbers that go with them.
    let is_number = |column: usize| headers::key(row.get(column)).starts_with("entry");
    let name = columns()
        .filter(|&it| !is_about_parents(it))
        .min_by_key(|&it| (rank(it) == usize::MAX, is_number(it), rank(it)));
    // Lines may well be called P1 and P2, but then not beside a name with a number in it.
    let is_data = name.is_some_and(|name| row.get(name).contains(|it: char| it.is_ascii_digit()));
    match (&Vec::from_iter(with(PARENT_WORDS))[..], with(STRING_WORDS).next()) {
        _ if is_data => None,
        (&[mother, father, ..], _) => Some((name.unwrap_or(0), Parentage::Columns([mother, father]))),
        (_, string) => Some((name.unwrap_or(0), Parentage::String(string?))),
    }
}

pub fn read_pedigree(source: impl Read, warnings: &mut Vec<ReadFinding>) -> Result<Pedigree, ReadFinding> {
    let mut source = FileRows::of(source, warnings)?;
    let rows: Vec<FileRow> = std::iter::from_fn(|| source.next().transpose()).collect::<Result<_, _>>()?;
    let header = rows
        .iter()
        .take(10)
        .enumerate()
        .find_map(|(at, row)| Some((at + 1, of_header(row).filter(|_| row.cells.len() > 1)?)));
    let (first, (name, parentage)) = match (header, rows.iter().map(|row| row.cells.len()).max()) {
        (Some(header), _) => header,
        (None, Some(2)) => (0, (0, Parentage::String(1))),
        (None, Some(3)) => (0, (0, Parentage::Columns([1, 2]))),
        (None, _) => return Err(KinshipFinding::NoParents.into()),
    };
    warnings.extend(header.is_none().then(|| KinshipFinding::PedigreeByPlace.into()));
    let mut pedigree = Pedigree::default();
    for row in &rows[first..] {
        let added = match parentage {
            _ if row.get(name).is_empty() => return Err(KinshipFinding::Nameless { row: row.number }.into()),
            Parentage::Columns(parents) => pedigree.add(row.get(name), parents.map(|column| row.get(column))),
            Parentage::String(column) => pedigree.add_string(row.get(name), row.get(column)),
        };
        added.map_err(KinshipFinding::Pedigree)?;
    }
    let mut spellings = HashMap::new();
    let alike = |name: &str| Some([spellings.insert(headers::key(name), name.to_owned())?, name.to_owned()]);
    warnings.extend(if_any(
        pedigree.names().filter_map(alike).collect(),
        KinshipFinding::AlikeNames,
    ));
    Ok(pedigree)
}
