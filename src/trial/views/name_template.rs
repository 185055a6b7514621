//! The template from which each plot's name is made.

use crate::field::Cell;
use crate::trial::{Stem, slug};
use std::fmt;
use std::str::FromStr;

const USUAL: &str = "{trial}_{site}_{plot}";
const LONGEST: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Trial,
    Site,
    Block,
    /// Each of these is filled out with zeros to so many digits.
    Plot(usize),
    Row(usize),
    Column(usize),
}

/// Text with words in braces, as in `{site}-{plot:4}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NameTemplate {
    text: String,
    parts: Vec<Part>,
}

/// Why text is no template.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TemplateError {
    #[error("A template for plot names has at most {LONGEST} characters.")]
    TooLong,
    #[error("A template for plot names has no word “{0}”. {words}", words = NameTemplate::WORDS)]
    Word(String),
    #[error("Field Book and Breedbase take only letters, digits, “_”, “-” and “.” in a plot’s name, not “{0}”.")]
    Character(char),
    #[error("A template for plot names needs {{plot}}, or {{row}} and {{column}}, to tell the plots apart.")]
    NoPlot,
}

impl NameTemplate {
    /// Its words, for a user.
    pub const WORDS: &str = "Use {trial}, {site}, {block}, {plot}, {row} and {column}. {plot:4} has four digits.";

    /// Whether it is the one that every trial starts with.
    pub fn is_usual(&self) -> bool {
        self.text == USUAL
    }

    /// The name of a plot.
    pub fn name(&self, stem: &Stem, block: &str, plot: u32, Cell(row, column): Cell) -> String {
        let filled = |part: &Part| match *part {
            Part::Text(ref text) => text.clone(),
            Part::Trial => stem.trial.clone(),
            Part::Site => stem.site.clone(),
            Part::Block => slug(block, "Block"),
            Part::Plot(digits) => format!("{plot:0digits$}"),
            Part::Row(digits) => format!("{row:0digits$}"),
            Part::Column(digits) => format!("{column:0digits$}"),
        };
        self.parts.iter().map(filled).collect()
    }
}

fn word(inside: &str) -> Option<Part> {
    let (word, digits) = inside.split_once(':').unwrap_or((inside, "1"));
    let digits = digits.trim().parse().ok().filter(|digits| (1..=9).contains(digits))?;
    Some(match (word.trim().to_lowercase().as_str(), digits) {
        ("trial", 1) => Part::Trial,
        ("site", 1) => Part::Site,
        ("block", 1) => Part::Block,
        ("plot", _) => Part::Plot(digits),
        ("row", _) => Part::Row(digits),
        ("column", _) => Part::Column(digits),
        _ => return None,
    })
}

impl FromStr for NameTemplate {
    type Err = TemplateError;

    fn from_str(text: &str) -> Result<Self, TemplateError> {
        if text.chars().count() > LONGEST {
            return Err(TemplateError::TooLong);
        }
        let mut parts = Vec::new();
        for (index, piece) in text.split('{').enumerate() {
            let plain = if index == 0 {
                piece
            } else {
                let (inside, rest) = piece.split_once('}').ok_or(TemplateError::Character('{'))?;
                parts.push(word(inside).ok_or_else(|| TemplateError::Word(inside.to_owned()))?);
                rest
            };
            if let Some(other) = plain.chars().find(|&it| !it.is_alphanumeric() && !"_-.".contains(it)) {
                return Err(TemplateError::Character(other));
            }
            parts.push(Part::Text(plain.to_owned()));
        }
        let has = |is: fn(&Part) -> bool| parts.iter().any(is);
        let has_place = has(|part| matches!(part, Part::Row(_))) && has(|part| matches!(part, Part::Column(_)));
        if !has_place && !has(|part| matches!(part, Part::Plot(_))) {
            return Err(TemplateError::NoPlot);
        }
        Ok(Self {
            text: text.to_owned(),
            parts,
        })
    }
}

impl Default for NameTemplate {
    fn default() -> Self {
        USUAL.parse().expect("the usual template is sound")
    }
}

impl fmt::Display for NameTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(template: &str) -> Result<String, TemplateError> {
        let stem = Stem {
            trial: "Oats".to_owned(),
            site: "Hill".to_owned(),
        };
        Ok(template.parse::<NameTemplate>()?.name(&stem, "east 2", 17, Cell(3, 4)))
    }

    #[test]
    fn each_word_is_filled_in() {
        assert_eq!(name(USUAL).unwrap(), "Oats_Hill_17");
        assert_eq!(name("26{Site}-{block}.{plot:4}").unwrap(), "26Hill-east_2.0017");
        assert_eq!(name("R{row:2}C{column}").unwrap(), "R03C4");
    }

    #[test]
    fn a_template_that_a_database_would_refuse_or_that_repeats_names_says_why() {
        assert_eq!(name("{site} {plot}"), Err(TemplateError::Character(' ')));
        assert_eq!(name("{site}_{plot"), Err(TemplateError::Character('{')));
        assert_eq!(name("{range}_{plot}"), Err(TemplateError::Word("range".to_owned())));
        assert_eq!(name("{plot:99}"), Err(TemplateError::Word("plot:99".to_owned())));
        assert_eq!(name("{site}_{row}"), Err(TemplateError::NoPlot));
    }
}
