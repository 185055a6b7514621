//! Which of a trial's entries have kinship. Only the very same name matches: a near one is offered, and never applied.

use std::collections::HashSet;

/// The most entries for which a near name is looked for.
const MOST_TRIED: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matching {
    pub matched: usize,
    /// Each other entry, with the one line that is no entry and has nearly its name, if there is one.
    pub unmatched: Vec<(String, Option<String>)>,
    /// The lines that are no entries.
    pub spare: Vec<String>,
}

/// A name's letters and its numbers, without case, punctuation or leading zeros: "AB-007" and "ab 7" are alike.
fn parts(name: &str) -> (String, Vec<&str>) {
    let letters = name
        .chars()
        .filter(|it| it.is_alphabetic())
        .flat_map(char::to_lowercase);
    let numbers = name
        .split(|it: char| !it.is_ascii_digit())
        .filter(|number| !number.is_empty());
    (
        letters.collect(),
        numbers.map(|number| number.trim_start_matches('0')).collect(),
    )
}

impl Matching {
    pub fn of(lines: &[&str], entries: &[&str]) -> Self {
        let [known, listed] = [lines, entries].map(|names| HashSet::<&str>::from_iter(names.iter().copied()));
        let spare = lines.iter().filter(|name| !listed.contains(**name));
        let spare: Vec<_> = spare.map(|&name| (name.to_owned(), parts(name))).collect();
        // Sister lines differ in a number, so only a letter may be a slip.
        let near = |entry: &str| {
            let (letters, numbers) = parts(entry);
            let slips = usize::from(letters.chars().count() > 3);
            let mut near = spare
                .iter()
                .filter(|(_, its)| its.1 == numbers && strsim::osa_distance(&its.0, &letters) <= slips);
            near.next().filter(|_| near.next().is_none()).map(|line| line.0.clone())
        };
        let unmatched = entries.iter().filter(|entry| !known.contains(**entry)).enumerate();
        let with_near =
            |(index, &entry): (usize, &&str)| (entry.to_owned(), (index < MOST_TRIED).then(|| near(entry)).flatten());
        let unmatched: Vec<_> = unmatched.map(with_near).collect();
        Self {
            matched: entries.len() - unmatched.len(),
            unmatched,
            spare: spare.into_iter().map(|line| line.0).collect(),
        }
    }

    /// Each line that has nearly the name of one entry, and of no other, with that entry.
    pub fn near_names(&self) -> Vec<(String, String)> {
        let all = || {
            self.unmatched
                .iter()
                .filter_map(|(entry, near)| Some((near.as_ref()?, entry)))
        };
        let sure = all().filter(|(line, _)| all().filter(|other| other.0 == *line).count() == 1);
        sure.map(|(line, entry)| (line.clone(), entry.clone())).collect()
    }
}
