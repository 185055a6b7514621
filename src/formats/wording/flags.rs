//! A note for the command line, which names the flags that settle it.

use crate::formats::choices::{Choice, ColumnRole, NO_COLUMN};
use crate::formats::findings::ReadFinding;
use crate::formats::reading::{FileRemedy, Note, Setting};
use std::fmt::Debug;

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
pub fn flag(name: &str, value: &str) -> String {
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
                ColumnRole::Entry => flag("entry", &joined),
                ColumnRole::Block => flag("block", &joined),
                ColumnRole::Site => flag("site-column", &joined),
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
        Choice::RowsAre(rows) => flag("rows", &word(rows)),
        Choice::Missing(code) => flag("missing", code),
        Choice::UnblockedFillers => "--unblocked-fillers".to_owned(),
        Choice::MergeAlike => "--merge-alike".to_owned(),
        Choice::AllRows => "--all-rows".to_owned(),
    }
}

fn usage(setting: Setting) -> String {
    let usage = match setting {
        Setting::Column(ColumnRole::Entry) => "--entry COLUMN",
        Setting::Column(ColumnRole::Block) => "--block COLUMN[,COLUMN]",
        Setting::Column(ColumnRole::Site) => "--site-column COLUMN|none",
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

/// The finding's note, the flag that settles it, and a line for each remedy.
pub fn with_flags(finding: ReadFinding) -> String {
    let note = Note::from(finding);
    let line = |FileRemedy { label, choice }: &FileRemedy| format!("\n  {label}: {}", flags(choice));
    note.text + &note.setting.map(usage).unwrap_or_default() + &note.remedies.iter().map(line).collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Kind;
    use crate::formats::choices::FileForm;

    #[test]
    fn a_remedy_can_be_pasted_into_a_shell() {
        let names = ["Check-1", "Farmer's $own", "-3"].map(str::to_owned).to_vec();
        assert_eq!(
            flags(&Choice::Mark(Kind::Check, names)),
            r"--check Check-1 --check 'Farmer'\''s $own' --check=-3"
        );
        assert_eq!(flags(&Choice::Form(FileForm::GridColumns)), "--form grid-columns");
        assert_eq!(
            flags(&Choice::Columns(ColumnRole::Type, Vec::new())),
            "--column type=none"
        );
    }
}
