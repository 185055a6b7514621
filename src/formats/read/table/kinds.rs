//! Whether each row is a test entry, a check or a filler: by the user's marks, then the file's, then its name.

use super::DataTable;
use crate::blocks::design::Kind;
use crate::formats::choices::{Choices, Decimal, FileForm};
use crate::formats::findings::{FileFinding, KindFinding, ReadFinding, if_any};
use crate::formats::read::cells::{numbers, words};
use crate::trial::{Change, Site, Trial, likely_checks};
use std::collections::{HashMap, HashSet};

/// What a file says of one row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KindMark {
    /// Its kind, in so many words.
    Stated(Kind),
    /// That it is a check, by a flag or an initial.
    Flagged,
    /// Nothing, or only that it is no check.
    #[default]
    Unmarked,
    /// Something that we do not know.
    Unknown,
}

impl KindMark {
    /// The kind, if nothing else is known.
    pub fn kind(self) -> Kind {
        match self {
            Self::Stated(kind) => kind,
            Self::Flagged => Kind::Check,
            Self::Unmarked | Self::Unknown => Kind::Test,
        }
    }

    /// Whether it is a check or a filler.
    pub fn is_special(self) -> bool {
        self.kind() != Kind::Test
    }
}

/// How the values of a type column are read. A letter means what the rest of its column makes it.
pub struct TypeLegend<'a> {
    /// Whether the header asks a question, so that any number but 0 under it says yes.
    is_flag: bool,
    /// Whether the column has C, so that T is for test and not for true.
    has_initials: bool,
    check_values: &'a [String],
}

impl<'a> TypeLegend<'a> {
    /// For `column`, in which `check_values` mark checks whatever they say.
    pub fn of(table: &DataTable, column: usize, check_values: &'a [String]) -> Self {
        let has_initials = table.values(column).any(|cell| cell.eq_ignore_ascii_case("c"));
        Self {
            is_flag: words::speak_of_checks(&table.words[column]),
            has_initials,
            check_values,
        }
    }

    /// What `cell` says of the entry `name`.
    pub fn read(&self, cell: &str, name: &str) -> KindMark {
        let flag = |is_set| if is_set { KindMark::Flagged } else { KindMark::Unmarked };
        let is_letter = |letter: &str| cell.eq_ignore_ascii_case(letter);
        if !self.check_values.is_empty() && words::kind(cell).is_none() {
            return flag(self.check_values.iter().any(|value| value == cell));
        } else if numbers::is_missing(cell) {
            return KindMark::Unmarked;
        } else if self.is_flag && cell == name || is_letter("c") {
            return KindMark::Flagged;
        } else if is_letter("t") || is_letter("e") {
            return flag(is_letter("t") && self.is_flag && !self.has_initials);
        } else if is_letter("f") {
            return if self.has_initials {
                KindMark::Stated(Kind::Filler)
            } else {
                KindMark::Unmarked
            };
        }
        let number = || numbers::whole(cell, Decimal::Point).filter(|&number| self.is_flag || number < 2);
        let answer = || words::yes_or_no(cell).or_else(|| number().map(|number| number > 0));
        words::kind(cell)
            .map(KindMark::Stated)
            .or_else(|| answer().map(flag))
            .unwrap_or(KindMark::Unknown)
    }
}

/// Whether these are C for check with T, E or N for the others, and perhaps more such letters.
pub fn are_initials(values: &HashSet<&str>) -> bool {
    let has = |letter| values.iter().any(|value| value.eq_ignore_ascii_case(letter));
    values.iter().all(|value| value.len() == 1) && has("c") && !has("b") && ["t", "e", "n"].into_iter().any(has)
}

/// What a cell says as a flag, in words or as 0 or 1. A blank says no.
pub fn flag(cell: &str) -> Option<bool> {
    let digit = || {
        numbers::whole(cell, Decimal::Point)
            .filter(|&number| number < 2)
            .map(|number| number == 1)
    };
    words::yes_or_no(cell)
        .or_else(digit)
        .or(numbers::is_missing(cell).then_some(false))
}

/// Whether a cell of a filler flag says yes.
pub fn says_filler(cell: &str) -> bool {
    flag(cell).unwrap_or_else(|| cell == "T" || words::kind(cell) == Some(Kind::Filler))
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    names.filter(|name| seen.insert(*name)).map(str::to_owned).collect()
}

/// The user's last mark for each name. Refuses one for a name that `has` does not know.
fn chosen(choices: &Choices, has: impl Fn(&str) -> bool) -> Result<HashMap<&str, Kind>, ReadFinding> {
    if let Some((name, kind)) = choices.marks.iter().find(|(name, _)| !has(name)) {
        let (name, kind) = (name.clone(), *kind);
        return Err(KindFinding::NoSuchEntry { name, kind }.into());
    }
    Ok(choices
        .marks
        .iter()
        .map(|(name, kind)| (name.as_str(), *kind))
        .collect())
}

/// A saved trial with the user's marks.
pub fn marked(trial: Trial, choices: &Choices) -> Result<Trial, ReadFinding> {
    let planted = trial.entries().names().iter().map(String::as_str);
    let listed = trial
        .list()
        .into_iter()
        .flat_map(|list| &list.entries)
        .map(|row| row.name.as_str());
    let names: HashSet<&str> = planted.chain(listed).collect();
    let marks = chosen(choices, |name| names.contains(name))?;
    let mark = |(entry, kind): (&str, Kind)| Change::Mark {
        entry: entry.to_owned(),
        kind,
    };
    let marked = trial.apply(&Change::Several(marks.into_iter().map(mark).collect()));
    Ok(marked
        .map_err(|error| ReadFinding::from(FileFinding::NotMarked(error)))?
        .into_trial())
}

/// Lets the user's marks and the names have their say on the file's `marks`, and points out names that may mean more.
pub fn settle(
    names: &[&str],
    marks: &mut [KindMark],
    form: FileForm,
    choices: &Choices,
    warnings: &mut Vec<ReadFinding>,
) -> Result<(), ReadFinding> {
    let chosen = chosen(choices, |name| names.contains(&name))?;
    let filler = KindMark::Stated(Kind::Filler);
    let in_the_trial: HashSet<&str> = names
        .iter()
        .zip(&*marks)
        .filter(|it| *it.1 != filler)
        .map(|it| *it.0)
        .collect();
    let mut taken = Vec::new();
    let mut maybe_fillers = Vec::new();
    let mut maybe_checks = Vec::new();
    let mut seen = HashSet::new();
    for (&name, mark) in names.iter().zip(marks) {
        let is_again = !seen.insert(name);
        if let Some(&kind) = chosen.get(name) {
            // A check's variety may fill a plot as well.
            if *mark != filler || !in_the_trial.contains(name) {
                *mark = KindMark::Stated(kind);
            }
        } else if matches!(mark, KindMark::Stated(_) | KindMark::Flagged) {
            continue;
        } else if words::names_a_filler(name) {
            // Guard and Border are varieties too, and a list has no plots to fill.
            if form == FileForm::List && !words::any_among(&words::split(name), "filler fill blank empty") {
                maybe_fillers.push(name);
            } else {
                *mark = filler;
                taken.push(name);
            }
        } else if is_again && (numbers::is_missing(name) || name == "0") && form != FileForm::List {
            maybe_fillers.push(name);
        } else if words::kind(name) == Some(Kind::Check) {
            maybe_checks.push(name);
        }
    }
    let [taken, maybe_fillers, maybe_checks] =
        [taken, maybe_fillers, maybe_checks].map(|names| distinct(names.into_iter()));
    warnings.extend(if_any(taken, KindFinding::FillersByName));
    warnings.extend(if_any(maybe_fillers, KindFinding::NamedLikeFillers));
    warnings.extend(if_any(maybe_checks, KindFinding::NamedLikeChecks));
    Ok(())
}

/// Points out the much-replicated entries of sites that have no check, unless their kind is `known` or doubted already.
pub fn doubt_replication(trial: &Trial, known: &HashSet<&str>) -> Option<ReadFinding> {
    fn names_of_likely_checks(site: &Site) -> impl Iterator<Item = &str> {
        likely_checks(site.design())
            .into_iter()
            .map(|entry| site.design().entries()[entry].name.as_str())
    }
    let is_doubted = |name: &str| numbers::is_missing(name) || words::kind(name) == Some(Kind::Check);
    let names = trial
        .sites()
        .iter()
        .flat_map(|site| names_of_likely_checks(site))
        .filter(|name| !known.contains(name) && !is_doubted(name));
    if_any(distinct(names), KindFinding::ReplicatedLikeChecks)
}
