//! Reading for the command line, where a message names the flag that settles it.

use super::choices::{Choices, Role};
use super::read::{Wanted, read};
use super::reading::{Content, Note, Setting};
use crate::trial::{EntryList, Trial};
use std::sync::Arc;

/// What was read, and what to say about it on standard error.
#[derive(Clone, Debug, PartialEq)]
pub struct Read<T> {
    /// What the file holds.
    pub value: T,
    /// Whole sentences.
    pub warnings: Vec<String>,
}

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

fn with_flag(note: Note) -> String {
    let flag = match note.setting {
        None => return note.text,
        Some(Setting::Column(Role::Entry)) => "--entry COLUMN",
        Some(Setting::Column(Role::Block)) => "--block COLUMN[,COLUMN]",
        Some(Setting::Column(Role::Site)) => "--site-column COLUMN|none",
        Some(Setting::Column(role)) => &format!("--column {}=COLUMN|none", format!("{role:?}").to_lowercase()),
        Some(Setting::Sheet) => "--sheet NAME",
        Some(Setting::Encoding) => "--encoding NAME",
        Some(Setting::Separator) => "--separator comma|semicolon|tab|bar|space|none",
        Some(Setting::HeaderRow) => "--header-row N",
        Some(Setting::Form) => "--form plots|grid-rows|grid-columns|blocks|dual",
        Some(Setting::Decimal) => "--decimal point|comma",
        Some(Setting::Repeats) => "--repeats first|rename",
        Some(Setting::BlockSize) => "--fill-to K",
    };
    format!("{} [{flag}]", note.text)
}

fn read_content(bytes: &[u8], choices: &Choices, wanted: Wanted) -> Result<Read<Content>, ReadError> {
    let reading = read(bytes, choices, wanted);
    let value = reading.content.map_err(|note| ReadError(with_flag(note)))?;
    Ok(Read { value, warnings: reading.preview.warnings.into_iter().map(with_flag).collect() })
}

/// A layout in any form, or a saved trial.
pub fn read_trial(bytes: &[u8], choices: &Choices) -> Result<Read<Trial>, ReadError> {
    let Read { value, warnings } = read_content(bytes, choices, Wanted::Layout)?;
    match value {
        Content::Layout(value) | Content::Saved(value) => Ok(Read { value, warnings }),
        Content::List(_) => Err(ReadError("An entry list has no blocks. A layout is needed here.".to_owned())),
    }
}

/// An entry list, or the one in a saved trial.
pub fn read_entry_list(bytes: &[u8], choices: &Choices) -> Result<Read<EntryList>, ReadError> {
    let Read { value, warnings } = read_content(bytes, choices, Wanted::List)?;
    match value {
        Content::List(value) => Ok(Read { value, warnings }),
        Content::Saved(Trial { list: Some(list), .. }) => Ok(Read { value: Arc::unwrap_or_clone(list), warnings }),
        _ => Err(ReadError("This is a layout with no entry list. An entry list is needed here.".to_owned())),
    }
}
