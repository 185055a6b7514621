//! The saved file: a whole trial as JSON, in an envelope that names the format and its version.
//!
//! `docs/saving.md` documents it. The file has record types of its own, so that no change to the model can change it by
//! accident. A change that an older release would misread needs a new version, a step here that upgrades the older
//! ones, and a fixture in `tests/fixtures`.

mod choices;
mod field;
pub mod fitted_field;
mod kinship;
mod mirror;
mod origin;
mod records;
mod selection;
pub mod set_up;
mod sharing;
mod values;
mod version_1;
mod version_2;

use crate::limits::{Limit, LimitError};
use crate::trial::{EntryList, Trial, TrialError};
use choices::ListRecord;
use records::TrialRecord;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const FORMAT: &str = "twinplot-trial";
const SET_UP_FORMAT: &str = "twinplot-set-up";
/// The version that is written, and the newest that is read.
pub const VERSION: u64 = 3;
/// The most characters of a parser's complaint that are shown. It may quote the file at any length.
const LONGEST_CAUSE: usize = 200;

/// Why text is not a trial that this release can open.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SavedError {
    /// It is some other JSON.
    #[error("This JSON is not a trial that Twinplot saved.")]
    Foreign,
    /// It is a file for [`set_up::read`].
    #[error(
        "This is an unfinished set-up, which has no plots yet. Open it in Twinplot’s page, press “Randomise and map”, \
         and save the trial."
    )]
    SetUp,
    /// A later release wrote it.
    #[error(
        "This trial was saved by a newer Twinplot, in version {0} of the format. This one reads up to version \
         {VERSION}: update Twinplot to open it."
    )]
    Newer(u64),
    /// It is cut short, or its parts disagree.
    #[error("This saved trial is damaged. {0}")]
    Damaged(Damage),
    /// It is past a limit.
    #[error("{0}")]
    TooLarge(LimitError),
}

/// What is wrong with a damaged file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    #[error("It does not say which version of the format it is in.")]
    NoVersion,
    #[error("It stops before its end, so part of it is missing.")]
    CutShort,
    #[error("What the browser kept of it cannot be unpacked.")]
    Packing,
    /// It is not JSON there, or not the JSON of a trial. `cause` is in the parser's words.
    #[error("At line {line}, column {column}: {cause}.")]
    Malformed { line: usize, column: usize, cause: String },
    #[error(transparent)]
    Trial(TrialError),
}

impl From<TrialError> for SavedError {
    fn from(error: TrialError) -> Self {
        error
            .limit()
            .map_or(Self::Damaged(Damage::Trial(error)), Self::TooLarge)
    }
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
    trial: TrialRecord,
}

/// The trial as a file.
pub fn write(trial: &Trial) -> String {
    serde_json::to_string(&Envelope {
        format: FORMAT,
        version: VERSION,
        trial,
    })
    .expect("a trial has only text keys")
}

/// The trial in a file, checked.
pub fn read(text: &str) -> Result<Trial, SavedError> {
    let text = text.trim_start_matches('\u{feff}');
    let version = version_of(text, FORMAT)?;
    let Contents { trial } = serde_json::from_str(text).map_err(unreadable)?;
    Ok(trial.into_trial(version)?)
}

/// The version of a file that must be in the format `wanted`.
fn version_of(text: &str, wanted: &str) -> Result<u64, SavedError> {
    let label: Label = match serde_json::from_str(text) {
        Err(error) if error.is_data() => return Err(SavedError::Foreign),
        label => label.map_err(unreadable)?,
    };
    match label.format.as_deref() {
        Some(format) if format == wanted => {}
        Some(SET_UP_FORMAT) => return Err(SavedError::SetUp),
        _ => return Err(SavedError::Foreign),
    }
    match label.version.and_then(|version| version.as_u64()) {
        Some(version @ 1..=VERSION) => Ok(version),
        Some(version) if version > VERSION => Err(SavedError::Newer(version)),
        _ => Err(SavedError::Damaged(Damage::NoVersion)),
    }
}

fn unreadable(error: serde_json::Error) -> SavedError {
    if error.is_eof() {
        return SavedError::Damaged(Damage::CutShort);
    }
    let line = error.line();
    let column = error.column();
    let message = error.to_string();
    let cause = message
        .strip_suffix(&format!(" at line {line} column {column}"))
        .unwrap_or(&message);
    SavedError::Damaged(Damage::Malformed {
        line,
        column,
        cause: cause.chars().take(LONGEST_CAUSE).collect(),
    })
}

// Trials and lists travel between the page and its workers as the same records.

impl Serialize for Trial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        TrialRecord::from(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Trial {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        TrialRecord::deserialize(deserializer)?
            .into_trial(VERSION)
            .map_err(serde::de::Error::custom)
    }
}

impl Serialize for EntryList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ListRecord::from(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for EntryList {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ListRecord::deserialize(deserializer).map(Self::from)
    }
}

/// Whether a file starts as JSON does, and not as blocks in braces do.
pub fn is_json(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    let marks: Vec<u8> = start
        .iter()
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
        .take(200)
        .collect();
    let key = marks.strip_prefix(b"{\"").or_else(|| marks.strip_prefix(b"[{\""));
    key.is_some_and(|key| {
        key.split(|&byte| byte == b'"')
            .nth(1)
            .is_none_or(|after| after.first().is_none_or(|&b| b == b':'))
    })
}

/// The limit on a file that starts with these bytes.
///
/// A trial within the limits, with a wide entry list, can be saved as more than the usual limit, and must open again.
pub fn size_limit(start: &[u8]) -> Limit {
    let is_ours = start
        .strip_prefix(b"{\"format\":\"")
        .is_some_and(|rest| rest.starts_with(FORMAT.as_bytes()) || rest.starts_with(SET_UP_FORMAT.as_bytes()));
    if is_ours {
        Limit::UnpackedBytes
    } else {
        Limit::FileBytes
    }
}

#[cfg(test)]
pub mod tests;
