//! The words in a header, a name or a label, and the kind of entry that they speak of.

use crate::blocks::design::Kind;
pub use crate::harvest::yes_or_no;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const CHECK: &str = "check chk control ctrl standard std reference testigo temoin testemunha kontrolle";
const FILLER: &str = "filler fill border buffer guard blank empty dummy relleno borde bordure bordadura";
const TEST: &str = "test entry new line candidate experimental";
const NOT: &str = "no non not";

/// The longest text that is split into words.
const LONGEST: usize = 100;

/// In small letters, without accents: "isCheck_2" is "is", "check" and "2". A `#` is "no".
pub fn split(text: &str) -> Vec<String> {
    let mut words = Vec::<String>::new();
    let mut last = ' ';
    for letter in text.nfkd().filter(|&c| !is_combining_mark(c)).take(LONGEST) {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == letter.is_numeric()
            && !(last.is_lowercase() && letter.is_uppercase());
        match words.last_mut() {
            _ if letter == '#' => words.push("no".to_owned()),
            _ if !letter.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        last = letter;
    }
    words
}

/// Whether `word`, or its singular, is in `list`, which has spaces between its words.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ')
        .any(|own| own == word || word.strip_suffix('s') == Some(own))
}

/// Whether one of `words` is in `list`.
pub fn any_among(words: &[String], list: &str) -> bool {
    words.iter().any(|word| is_among(word, list))
}

/// Whether some word speaks of checks, even run together with another, as in LOCALCHECK.
pub fn speak_of_checks(words: &[String]) -> bool {
    any_among(words, CHECK) || words.iter().any(|word| word.trim_end_matches('s').ends_with("check"))
}

/// Whether some word speaks of fillers.
pub fn speak_of_fillers(words: &[String]) -> bool {
    any_among(words, FILLER)
}

/// The kind that a label says in words: "Susceptible check", "non-check", "Border row".
pub fn kind(label: &str) -> Option<Kind> {
    let words = split(label);
    let is_denied = any_among(&words[..words.len().saturating_sub(1)], NOT) && !speak_of_checks(&words[..1])
        || words.iter().any(|word| is_among(word, "nocheck noncheck notcheck"));
    match (speak_of_fillers(&words), speak_of_checks(&words)) {
        (false, false) => any_among(&words, TEST).then_some(Kind::Test),
        _ if is_denied => Some(Kind::Test),
        (true, _) => Some(Kind::Filler),
        (false, true) => Some(Kind::Check),
    }
}

/// Whether a name says only that its plot is a filler: "Blank", "filler1", "Border row".
pub fn names_a_filler(name: &str) -> bool {
    let words = split(name);
    let says_nothing_else =
        |word: &String| is_among(word, FILLER) || is_among(word, "plot row no") || word.parse::<u32>().is_ok();
    speak_of_fillers(&words) && words.iter().all(says_nothing_else)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_read_by_its_words() {
        for label in [
            "Check entry",
            "Local check",
            "Check 1",
            "Check no. 2",
            "CHK2",
            "isCheck",
            "Témoin",
            "LOCALCHECK",
        ] {
            assert_eq!(kind(label), Some(Kind::Check), "{label}");
        }
        for label in [
            "Test entry",
            "noCheck",
            "non-check",
            "Not a check",
            "NONCHECK",
            "New line",
        ] {
            assert_eq!(kind(label), Some(Kind::Test), "{label}");
        }
        assert_eq!(
            ["Border row", "spring", "Checkmate", ""].map(kind),
            [Some(Kind::Filler), None, None, None]
        );
    }

    #[test]
    fn a_filler_is_named_by_nothing_but_such_words() {
        assert!(
            ["Blank", "Fill", "Border", "buffer", "EMPTY", "filler1", "Guard row 2"]
                .into_iter()
                .all(names_a_filler)
        );
        assert!(
            !["Border Gold", "Fillmore", "Blanka", "Plot 1", "12"]
                .into_iter()
                .any(names_a_filler)
        );
    }
}
