//! From the files to a trial with its values.

use crate::cli::input::{self, read_file};
use crate::formats::findings::{HarvestFinding, ReadFinding, UnreadCells};
use crate::formats::reading::Note;
use crate::formats::script::read_trial;
use crate::formats::wording::with_flags;
use crate::formats::{Choices, read_harvest, saved};
use crate::trial::{Loading, Trial};
use std::error::Error;
use std::path::Path;

/// Prints the warnings, and refuses to go on if any is a question.
fn settle(findings: Vec<ReadFinding>) -> Result<(), String> {
    let (questions, warnings): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|it| Note::from(it.clone()).is_question);
    input::warn(warnings);
    questions
        .into_iter()
        .next()
        .map_or(Ok(()), |question| Err(with_flags(question)))
}

/// The trial at `path` with its harvest, joined to any `book`; and the text under each trait that has any.
pub fn load(choices: Choices, path: &Path, book: Option<&Path>) -> Result<(Trial, Vec<UnreadCells>), Box<dyn Error>> {
    let bytes = read_file(path)?;
    let file = match read_harvest(&bytes, &choices) {
        Err(ReadFinding::Harvest(HarvestFinding::Json) | ReadFinding::Limit(_)) if saved::is_json(&bytes) => {
            return Ok((input::report(read_trial(&bytes, &choices))?, Vec::new()));
        }
        file => file.map_err(with_flags)?,
    };
    settle(file.warnings)?;
    let Some(book) = book else {
        let refusal = |finding| {
            format!(
                "{} If the file names only its plots, give its trial with --book.",
                with_flags(finding)
            )
        };
        let (trial, warnings) = file.own.map_err(refusal)?;
        settle(warnings)?;
        let stem = path
            .file_stem()
            .filter(|&stem| stem != "-")
            .map(|stem| stem.to_string_lossy());
        return Ok((trial.renamed(stem.as_deref().unwrap_or("Trial")), file.unread));
    };
    let of_book = Choices {
        marks: choices.marks,
        blocks_optional: true,
        ..Choices::default()
    };
    let book = read_file(book)?;
    let mut tables = file.tables;
    // A saved trial is no table, and knows its plots' names itself.
    let as_table = read_harvest(&book, &of_book).ok();
    for (table, as_table) in tables.iter_mut().flat_map(|table| Some(table).zip(as_table.as_ref())) {
        if let Some(name) = table.look_up_names(&as_table.tables[0]) {
            eprintln!("twinplot: The book has no plot called “{name}”. Make sure that it is the same trial.");
        }
    }
    let mut book = input::report(read_trial(&book, &of_book))?;
    if let Some((own, _)) = as_table.and_then(|as_table| as_table.own.ok()) {
        book = book.having_been_read_as(own.read_as().clone());
    }
    let joined = book.loaded(&Loading::of(tables))?;
    let changes = book.changes_of_values(&joined.trial);
    eprintln!("twinplot: {}", joined.summary());
    joined.doubts.iter().for_each(|doubt| eprintln!("twinplot: {doubt}"));
    for change in changes.iter().filter(|_| book.has_values()) {
        eprintln!("twinplot: {change}");
    }
    Ok((joined.trial, file.unread))
}
