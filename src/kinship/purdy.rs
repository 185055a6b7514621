//! Pedigrees that are written as strings, after Purdy and others (1968): `A/B//C`, `A/3/B//C/D`, `A*2/B` or `A x B`.

use super::pedigree::{Parents, Pedigree, PedigreeError, is_unknown_parent};

/// Ancestors that lie further back than this many crosses count as unknown. They would add under a millionth.
const DEEPEST: usize = 20;

/// If `text` begins with the sign of a cross, how late that cross is, and the length of its sign.
fn sign_at(text: &str) -> Option<(usize, usize)> {
    if let Some(times) = [" x ", " X ", "×"].into_iter().find(|times| text.starts_with(times)) {
        return Some((usize::MAX, times.len()));
    }
    let slashes = text.bytes().take_while(|&byte| byte == b'/').count();
    let numbered = text
        .strip_prefix('/')?
        .split_once('/')
        .map(|(number, _)| number)
        .filter(|number| number.len() <= 2);
    match numbered.and_then(|number| Some((number.parse().ok()?, number.len() + 2))) {
        Some((level @ 2.., length)) => Some((level, length)),
        _ => Some((slashes, slashes)),
    }
}

/// The two sides of the latest cross that is outside all brackets.
fn sides(text: &str) -> Option<[&str; 2]> {
    let (mut depth, mut next, mut latest) = (0_usize, 0, None);
    for (at, letter) in text.char_indices() {
        depth = (depth + usize::from("([".contains(letter))).saturating_sub(usize::from(")]".contains(letter)));
        if let Some((level, length)) = sign_at(&text[at..]).filter(|_| depth == 0 && at >= next) {
            next = at + length;
            latest = latest.max(Some((level, at, next)));
        }
    }
    latest.map(|(_, start, end)| [text[..start].trim(), text[end..].trim()])
}

/// Without brackets round the whole of a cross.
fn unwrapped(text: &str) -> &str {
    let inside = text
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.strip_suffix([')', ']']));
    inside
        .filter(|inside| sides(text).is_none() && sides(inside).is_some())
        .unwrap_or(text)
}

impl Pedigree {
    /// Adds a line with its pedigree `string`. One with no cross names the line that it was selected from.
    pub fn add_string(&mut self, name: &str, string: &str) -> Result<(), PedigreeError> {
        self.line(name);
        let string = unwrapped(string.trim());
        let parents = match sides(string) {
            _ if string == name || is_unknown_parent(string) => [None; 2],
            Some(sides) => self.parents_of(sides, 0),
            None => [self.member_of(string, 0); 2],
        };
        self.set_parents(name, parents)
    }

    fn member_of(&mut self, text: &str, depth: usize) -> Option<usize> {
        match sides(unwrapped(text)) {
            _ if is_unknown_parent(text) || depth > DEEPEST => None,
            Some(sides) => {
                let parents = self.parents_of(sides, depth);
                self.cross(parents)
            }
            None => Some(self.line(text)),
        }
    }

    /// In `A*3/B` and in `B/3*A`, A was a parent in three crosses in a row.
    fn parents_of(&mut self, [left, right]: [&str; 2], depth: usize) -> Parents {
        let times = |number: &str| number.trim().parse::<usize>().ok();
        let on_left = left
            .rsplit_once('*')
            .and_then(|(parent, number)| Some((parent, right, times(number)?)));
        let on_right = right
            .split_once('*')
            .and_then(|(number, parent)| Some((parent, left, times(number)?)));
        let (recurrent, other, times) = on_left.or(on_right).unwrap_or((left, right, 1));
        let [recurrent, mut other] = [recurrent, other].map(|side| self.member_of(side.trim(), depth + 1));
        for _ in 1..times.min(DEEPEST) {
            other = self.cross([recurrent, other]);
        }
        [recurrent, other]
    }
}
