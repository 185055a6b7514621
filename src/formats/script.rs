//! Reading for the command line, where a message names the flags that settle it.

use super::choices::{Choice, Choices, NO_COLUMN, Role};
use super::read::{Wanted, read};
use super::reading::{Content, Note, Remedy, Setting};
use crate::trial::{EntryList, Trial};
use std::fmt::Debug;
use std::sync::Arc;

/// What was read or why nothing was, and what to say about it on standard error.
#[derive(Clone, Debug, PartialEq)]
pub struct Read<T> {
    /// What the file holds.
    pub value: Result<T, ReadError>,
    /// Whole sentences.
    pub warnings: Vec<String>,
}

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

/// A variant's name as a flag's value: `GridRows` is `grid-rows`.
fn word(variant: impl Debug) -> String {
    let spelled = |(at, letter): (usize, char)| {
        (at > 0 && letter.is_uppercase())
            .then_some('-')
            .into_iter()
            .chain([letter])
    };
    format!("{variant:?}")
        .char_indices()
        .flat_map(spelled)
        .collect::<String>()
        .to_lowercase()
}

/// A flag with its value, quoted so that a shell passes it on as it is.
fn flag(name: &str, value: &str) -> String {
    let is_plain = value.chars().all(|c| c.is_alphanumeric() || "-_.,=/+".contains(c));
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    if is_plain {
        format!("--{name}{joint}{value}")
    } else {
        format!("--{name}{joint}'{}'", value.replace('\'', r"'\''"))
    }
}

/// The flags that make `choice`.
fn flags(choice: &Choice) -> String {
    match choice {
        Choice::Columns(role, columns) => {
            let joined = if columns.is_empty() {
                NO_COLUMN.to_owned()
            } else {
                columns.join(",")
            };
            match role {
                Role::Entry => flag("entry", &joined),
                Role::Block => flag("block", &joined),
                Role::Site => flag("site-column", &joined),
                role => flag("column", &format!("{}={joined}", word(role))),
            }
        }
        Choice::Mark(kind, names) => names
            .iter()
            .map(|name| flag(kind.word(), name))
            .collect::<Vec<_>>()
            .join(" "),
        Choice::Sheet(sheet) => flag("sheet", sheet),
        Choice::Encoding(encoding) => flag("encoding", encoding),
        Choice::HeaderRow(row) => flag("header-row", &row.to_string()),
        Choice::LastRow(row) => flag("last-row", &row.to_string()),
        Choice::Form(form) => flag("form", &word(form)),
        Choice::Decimal(mark) => flag("decimal", &word(mark)),
        Choice::Repeats(repeats) => flag("repeats", &word(repeats)),
        Choice::HiddenRows(hidden) => flag("hidden-rows", &word(hidden)),
        Choice::UnblockedFillers => "--unblocked-fillers".to_owned(),
        Choice::MergeAlike => "--merge-alike".to_owned(),
        Choice::AllRows => "--all-rows".to_owned(),
    }
}

fn usage(setting: Setting) -> String {
    let usage = match setting {
        Setting::Column(Role::Entry) => "--entry COLUMN",
        Setting::Column(Role::Block) => "--block COLUMN[,COLUMN]",
        Setting::Column(Role::Site) => "--site-column COLUMN|none",
        Setting::Column(role) => &format!("--column {}=COLUMN|none", word(role)),
        Setting::Sheet => "--sheet NAME",
        Setting::Encoding => "--encoding NAME",
        Setting::Separator => "--separator comma|semicolon|tab|bar|space|none",
        Setting::HeaderRow => "--header-row N",
        Setting::Form => "--form plots|grid-rows|grid-columns|blocks|dual",
        Setting::Decimal => "--decimal point|comma",
        Setting::Repeats => "--repeats first|rename",
        Setting::BlockSize => "--fill-to K",
    };
    format!(" [{usage}]")
}

/// The note, the flag that settles it, and a line for each remedy.
pub fn with_flags(note: Note) -> String {
    let line = |Remedy { label, choice }: &Remedy| format!("\n  {label}: {}", flags(choice));
    note.text + &note.setting.map(usage).unwrap_or_default() + &note.remedies.iter().map(line).collect::<String>()
}

fn read_as<T>(
    bytes: &[u8],
    choices: &Choices,
    wanted: Wanted,
    take: fn(Content) -> Result<T, &'static str>,
) -> Read<T> {
    let reading = read(bytes, choices, wanted);
    let value = reading
        .content
        .map_err(with_flags)
        .and_then(|content| take(content).map_err(str::to_owned));
    Read {
        value: value.map_err(ReadError),
        warnings: reading.preview.warnings.into_iter().map(with_flags).collect(),
    }
}

/// A layout in any form, or a saved trial.
pub fn read_trial(bytes: &[u8], choices: &Choices) -> Read<Trial> {
    read_as(bytes, choices, Wanted::Layout, |content| match content {
        Content::Layout(trial) | Content::Saved(trial) => Ok(trial),
        Content::List(_) => Err("An entry list has no blocks. A layout is needed here."),
    })
}

/// An entry list, or the one in a saved trial.
pub fn read_entry_list(bytes: &[u8], choices: &Choices) -> Read<EntryList> {
    read_as(bytes, choices, Wanted::List, |content| match content {
        Content::List(list) => Ok(list),
        Content::Saved(Trial { list: Some(list), .. }) => Ok(Arc::unwrap_or_clone(list)),
        _ => Err("This is a layout with no entry list. An entry list is needed here."),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Kind;
    use crate::formats::choices::Form;

    #[test]
    fn a_remedy_can_be_pasted_into_a_shell() {
        let names = ["Check-1", "Farmer's $own", "-3"].map(str::to_owned).to_vec();
        assert_eq!(
            flags(&Choice::Mark(Kind::Check, names)),
            r"--check Check-1 --check 'Farmer'\''s $own' --check=-3"
        );
        assert_eq!(flags(&Choice::Form(Form::GridColumns)), "--form grid-columns");
        assert_eq!(flags(&Choice::Columns(Role::Type, Vec::new())), "--column type=none");
    }
}
