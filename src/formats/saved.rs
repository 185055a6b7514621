//! The saved file: a whole trial as JSON, in an envelope that names the format and its version.
//!
//! `docs/saving.md` documents it. A change that an older release would misread needs a new version, a step here
//! that upgrades the older ones, and a fixture in `tests/fixtures`.

use crate::limits::Limit;
use crate::trial::Trial;
use serde::{Deserialize, Serialize};

const FORMAT: &str = "twinplot-trial";
/// The version that is written, and the newest that is read.
pub const VERSION: u64 = 1;

/// Why text is not a trial that this release can open.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SavedError {
    /// It is some other JSON.
    #[error("This JSON is not a trial that Twinplot saved.")]
    Foreign,
    /// A later release wrote it.
    #[error(
        "This trial was saved by a newer Twinplot, in version {0} of the format. This one reads up to version \
         {VERSION}: update Twinplot to open it."
    )]
    Newer(u64),
    /// It is cut short, or its parts disagree.
    #[error("This saved trial is damaged. {0}")]
    Damaged(String),
    /// It is past a limit.
    #[error("{0}")]
    TooLarge(String),
}

#[derive(Serialize)]
struct Envelope<'a> {
    format: &'a str,
    version: u64,
    trial: &'a Trial,
}

/// The part that every version keeps.
#[derive(Deserialize)]
struct Label {
    format: Option<String>,
    version: Option<serde_json::Value>,
}

#[derive(Deserialize)]
struct Contents {
    trial: Trial,
}

/// The trial as a file.
pub fn write(trial: &Trial) -> String {
    serde_json::to_string(&Envelope { format: FORMAT, version: VERSION, trial }).expect("a trial has only text keys")
}

/// The trial in a file, checked.
pub fn read(text: &str) -> Result<Trial, SavedError> {
    let text = text.trim_start_matches('\u{feff}');
    let label: Label = match serde_json::from_str(text) {
        Err(error) if error.is_data() => return Err(SavedError::Foreign),
        label => label.map_err(unreadable)?,
    };
    if label.format.as_deref() != Some(FORMAT) {
        return Err(SavedError::Foreign);
    }
    match label.version.and_then(|version| version.as_u64()) {
        Some(VERSION) => {}
        Some(version) if version > VERSION => return Err(SavedError::Newer(version)),
        _ => return Err(SavedError::Damaged("It does not say which version of the format it is in.".to_owned())),
    }
    let Contents { trial } = serde_json::from_str(text).map_err(unreadable)?;
    trial.check().map_err(refusal)?;
    Ok(trial)
}

fn unreadable(error: serde_json::Error) -> SavedError {
    let place = format!("line {}, column {}", error.line(), error.column());
    let message = error.to_string();
    let cause: String =
        message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).chars().take(200).collect();
    match cause {
        _ if error.is_eof() => refusal("It stops before its end, so part of it is missing.".to_owned()),
        // Our own checks speak in sentences.
        cause if cause.ends_with('.') => refusal(cause),
        cause => refusal(format!("At {place}: {cause}.")),
    }
}

fn refusal(cause: String) -> SavedError {
    if cause.starts_with("The limit is") { SavedError::TooLarge(cause) } else { SavedError::Damaged(cause) }
}

/// Whether a file starts as JSON does, and not as blocks in braces do.
pub fn is_json(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    let marks: Vec<u8> = start.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).take(200).collect();
    let key = marks.strip_prefix(b"{\"").or_else(|| marks.strip_prefix(b"[{\""));
    key.is_some_and(|key| {
        key.split(|&byte| byte == b'"').nth(1).is_none_or(|after| after.first().is_none_or(|&b| b == b':'))
    })
}

/// The limit on a file that starts with these bytes.
///
/// A trial within the limits, with a wide entry list, can be saved as more than the usual limit, and must open again.
pub fn size_limit(start: &[u8]) -> Limit {
    let is_ours = start.strip_prefix(b"{\"format\":\"").is_some_and(|rest| rest.starts_with(FORMAT.as_bytes()));
    if is_ours { Limit::UnpackedBytes } else { Limit::FileBytes }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::formats::export::{Contents, Details, Export, Format};
    use crate::task::Task;
    use crate::trial::examples::any_trial;
    use serde_json::Value;

    /// Users have files like this one: never change it.
    pub const VERSION_1: &str = include_str!("../../tests/fixtures/version-1.twinplot.json");

    #[test]
    fn a_version_1_file_keeps_every_key_and_plants_the_same_field() {
        let trial = read(VERSION_1).unwrap();
        let json = |text| serde_json::from_str::<Value>(text).unwrap();
        assert_eq!(json(&write(&trial)), json(VERSION_1));
        let export = Export { trial, site: Some(0), format: Format::Plain, details: Details::default() };
        let Ok(Contents::Text(book)) = export.run() else { panic!("the first site has a field book") };
        let plot = |line: &str| [1, 3, 4, 7, 9].map(|column| line.split(',').nth(column).unwrap()).join(" ");
        let planted = [
            "101 1 1 007 test",
            "102 1 2 Standard check",
            "103 1 3 '=1+1 test",
            "201 2 3 007 test",
            "202 2 2 Standard check",
            "203 2 1 Filler filler",
        ];
        assert_eq!(book.lines().skip(1).map(plot).collect::<Vec<_>>(), planted);
    }

    #[test]
    fn any_trial_comes_back_as_it_was_saved() {
        for (_, trial) in (0..25).map(any_trial) {
            assert_eq!(read(&write(&trial)), Ok(trial));
        }
    }

    #[test]
    fn the_manuals_example_opens() {
        let example = include_str!("../../docs/saving.md").split("```").nth(1).unwrap().trim_start_matches("json");
        assert_eq!(read(example).unwrap().sites[0].design.replications(), [2, 1, 1]);
    }

    #[test]
    fn a_file_that_cannot_be_opened_is_explained() {
        let refusal = |from, to| read(&VERSION_1.replacen(from, to, 1)).unwrap_err();
        let damaged = |why: &str| SavedError::Damaged(why.to_owned());
        assert_eq!(refusal("\"version\": 1", "\"version\": 2"), SavedError::Newer(2));
        assert_eq!(refusal("twinplot-trial", "other"), SavedError::Foreign);
        assert_eq!(refusal("[0, 2, 1]", "[0, 2, 9]"), damaged("The design refers to entry number 9, but has only 4."));
        assert_eq!(refusal("[0, 0]", "[0]"), damaged("The field of site “South” does not match its blocks."));
        assert_eq!(read(&VERSION_1[..500]), Err(damaged("It stops before its end, so part of it is missing.")));
    }
}
