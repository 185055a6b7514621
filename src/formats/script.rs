//! Reading for the command line, where each command can use only one kind of content.

use super::choices::Choices;
use super::findings::{FileFinding, ReadFinding};
use super::read::{Wanted, read};
use super::reading::{FileContent, Reading};
use crate::trial::{EntryList, Trial};

fn read_as<T>(
    bytes: &[u8],
    choices: &Choices,
    wanted: Wanted,
    take: fn(FileContent) -> Result<T, FileFinding>,
) -> Reading<ReadFinding, T> {
    let reading = read(bytes, choices, wanted);
    Reading {
        preview: reading.preview,
        warnings: reading.warnings,
        content: reading.content.and_then(|content| Ok(take(content)?)),
    }
}

/// A layout in any form, or a saved trial.
pub fn read_trial(bytes: &[u8], choices: &Choices) -> Reading<ReadFinding, Trial> {
    read_as(bytes, choices, Wanted::Layout, |content| match content {
        FileContent::Layout(trial) | FileContent::Saved(trial) => Ok(trial),
        FileContent::List(_) => Err(FileFinding::NotALayout),
    })
}

/// An entry list, or the one in a saved trial.
pub fn read_entry_list(bytes: &[u8], choices: &Choices) -> Reading<ReadFinding, EntryList> {
    read_as(bytes, choices, Wanted::List, |content| match content {
        FileContent::List(list) => Ok(list),
        FileContent::Saved(trial) => trial.list().cloned().ok_or(FileFinding::NotAList),
        _ => Err(FileFinding::NotAList),
    })
}
