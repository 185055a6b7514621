//! Files as people bring them, and what must come of each.

mod by_values;
mod exports;
mod layouts;
mod lists;
mod mangled;
mod workbooks;

use super::*;
use crate::formats::choices::Choice;
use crate::trial::{EntryList, Trial};

fn guessed(file: impl AsRef<[u8]>) -> Reading<ReadFinding> {
    read(file.as_ref(), &Choices::default(), Wanted::Anything)
}

#[track_caller]
fn list_with(file: impl AsRef<[u8]>, choices: &Choices) -> EntryList {
    match read(file.as_ref(), choices, Wanted::Anything).content {
        Ok(FileContent::List(list)) => list,
        other => panic!("no list in {:?}: {other:?}", String::from_utf8_lossy(file.as_ref())),
    }
}

#[track_caller]
fn list(file: impl AsRef<[u8]>) -> EntryList {
    list_with(file, &Choices::default())
}

#[track_caller]
fn names(file: impl AsRef<[u8]>) -> Vec<String> {
    list(file).entries.into_iter().map(|entry| entry.name).collect()
}

#[track_caller]
fn layout_with(file: impl AsRef<[u8]>, choices: &Choices) -> Trial {
    match read(file.as_ref(), choices, Wanted::Anything).content {
        Ok(FileContent::Layout(trial)) => trial,
        other => panic!("no layout in {:?}: {other:?}", String::from_utf8_lossy(file.as_ref())),
    }
}

#[track_caller]
fn layout(file: impl AsRef<[u8]>) -> Trial {
    layout_with(file, &Choices::default())
}

/// The first site's blocks, as "1: A B | 2: A C".
fn blocks(trial: &Trial) -> String {
    let design = trial.sites()[0].design();
    let names = |plots: &[crate::blocks::design::Plot]| {
        plots
            .iter()
            .map(|p| format!(" {}", design.entries()[p.entry].name))
            .collect::<Vec<_>>()
            .concat()
    };
    design
        .blocks()
        .iter()
        .map(|block| format!("{}:{}", block.name, names(&block.plots)))
        .collect::<Vec<_>>()
        .join(" | ")
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>) -> String {
    guessed(file).content.expect_err("the file must be refused").text()
}

#[track_caller]
fn assert_warns(file: impl AsRef<[u8]>, words: &str) {
    let warnings = guessed(file).worded().warnings;
    assert!(
        warnings.iter().any(|note| note.text.contains(words)),
        "no {words:?} in {warnings:?}"
    );
}

/// The choices after the remedy with this label has been taken.
#[track_caller]
fn remedied(file: impl AsRef<[u8]>, label: &str) -> Choices {
    let Reading { warnings, content, .. } = guessed(file).worded();
    let remedies: Vec<_> = warnings
        .into_iter()
        .chain(content.err())
        .flat_map(|note| note.remedies)
        .collect();
    let remedy = remedies
        .iter()
        .find(|remedy| remedy.label == label)
        .unwrap_or_else(|| panic!("no {label:?} in {remedies:?}"));
    let mut choices = Choices::default();
    choices.make(remedy.choice.clone());
    choices
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
