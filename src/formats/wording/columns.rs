//! Of the guesses at the columns' roles.

use super::phrases::{all_quoted, quoted};
use crate::formats::choices::{Choice, ColumnRole};
use crate::formats::findings::{ColumnFinding, Nesting};
use crate::formats::reading::Note;

pub fn of_column(finding: ColumnFinding) -> Note {
    use ColumnFinding as F;
    let names_from = |header: &str| format!("The names of the entries were taken from {}", quoted(header));
    let or_names_from = |other: String, text: String| {
        let label = format!("Use {}", quoted(&other));
        Note::about_column(ColumnRole::Entry, text).or(label, Choice::Columns(ColumnRole::Entry, vec![other]))
    };
    let checks_from = |header: &str, why: &str| {
        let text = format!("The checks were taken from {}, where {why}.", quoted(header));
        Note::about_needless(ColumnRole::Type, text)
    };
    match finding {
        F::Entries { header } => Note::about_column(ColumnRole::Entry, format!("{}.", names_from(&header))),
        F::EntriesNotSerial { header, serial } => {
            let text = format!("{}, as {} differs on every plot.", names_from(&header), quoted(&serial));
            or_names_from(serial, text)
        }
        F::EntriesRival {
            header,
            entries,
            rival,
            by_rival,
        } => {
            let (taken, other) = (names_from(&header), quoted(&rival));
            let text = format!("{taken}. By {other} there would be {by_rival} entries, not {entries}.");
            or_names_from(rival, text)
        }
        F::EntriesByNumber { header, empty } => {
            let (numbers, empty) = (quoted(&header), quoted(&empty));
            let text = format!("There is nothing under {empty}, so the entries are named by {numbers}.");
            Note::about_column(ColumnRole::Entry, text)
        }
        F::Stocks { header } => {
            let text = format!("The seed stocks were taken from {}.", quoted(&header));
            Note::about_needless(ColumnRole::Stock, text)
        }
        F::Replications { header } => {
            let text = format!("The replications were taken from {}.", quoted(&header));
            Note::about_needless(ColumnRole::Reps, text)
        }
        F::MaybeReplications { header } => {
            let name = quoted(&header);
            let text = format!("{name} has ones and twos, but was not read as the replications.");
            let choice = Choice::Columns(ColumnRole::Reps, vec![header]);
            Note::about_column(ColumnRole::Reps, text).or("These are the replications", choice)
        }
        F::MarksEveryEntry { header } => {
            let name = quoted(&header);
            let text = format!("{name} marks every entry, which would leave none to compare. It is passed over.");
            Note::about_column(ColumnRole::Type, text)
                .or("Use it all the same", Choice::Columns(ColumnRole::Type, vec![header]))
        }
        F::ChecksByLabel { header } => checks_from(&header, "a label says so"),
        F::ChecksByPlots { header, labels } => {
            let why = format!("{} marks the entries with many plots", all_quoted(&labels));
            checks_from(&header, &why)
        }
        F::ReplicatesAsBlocks { header } => {
            let name = quoted(&header);
            let text = format!("There is no block column, so each {name} is taken to be a block.");
            Note::about_column(ColumnRole::Block, text)
        }
        F::Blocks {
            nesting,
            outer,
            inner,
            sites,
        } => of_blocks(nesting, outer, inner, sites),
        F::Positions { row, column, guessed } => {
            let (row, column) = (quoted(&row), quoted(&column));
            let text = format!("A plot’s row and column were taken from {row} and {column}.");
            Note::about_column(guessed, text).or("Do without a map", Choice::Columns(guessed, Vec::new()))
        }
        F::SitesParted { header, before } => {
            let name = quoted(&header);
            let text = format!("The file holds several trials, so each {name} is read as a site of its own.");
            Note::about_column(ColumnRole::Site, text).or("Read them as one", Choice::Columns(ColumnRole::Site, before))
        }
        F::MaybeSites {
            header,
            cuts_blocks,
            offered,
        } => {
            let name = quoted(&header);
            let within = if cuts_blocks { "a block" } else { "a site" };
            let text = format!("{name} changes within {within}, so several trials may have been read as one.");
            let choice = Choice::Columns(ColumnRole::Site, offered);
            Note::about_column(ColumnRole::Site, text).or(format!("Each {name} is a site"), choice)
        }
        F::WhichEntries(columns) => {
            let [first, second] = columns
                .clone()
                .map(|(header, names)| format!("{} has {names} names", quoted(&header)));
            let text = format!("Which column has the entries? {first}, and {second}.");
            let offer = |note: Note, (header, _): (String, usize)| {
                let label = format!("The entries are under {}", quoted(&header));
                note.or(label, Choice::Columns(ColumnRole::Entry, vec![header]))
            };
            columns
                .into_iter()
                .fold(Note::about_column(ColumnRole::Entry, text), offer)
        }
        F::SeveralForEntries(headers) => {
            let text = format!(
                "The entries’ names must be in one column. Join {} in your file.",
                all_quoted(&headers)
            );
            Note::about_column(ColumnRole::Entry, text)
        }
        F::NumberedWithin { header, sites } => {
            let name = quoted(&header);
            let text = format!(
                "The same entries’ names come under each {name}. If lines are numbered within it, they are different \
                 entries: add a column that gives each its whole name."
            );
            Note::about_column(ColumnRole::Site, text).or(
                format!("Count each {name} as a site"),
                Choice::Columns(ColumnRole::Site, sites),
            )
        }
        F::WhetherSites { header, before } => {
            let name = quoted(&header);
            let text = format!(
                "Should each {name} count as a site of its own? It explains much of the values, as a season or a treatment \
                 does, and the ranking depends on the answer."
            );
            let after = [&before[..], &[header]].concat();
            Note::about_column(ColumnRole::Site, text)
                .or(
                    format!("Count each {name} as a site"),
                    Choice::Columns(ColumnRole::Site, after),
                )
                .or(format!("Leave {name} out"), Choice::Columns(ColumnRole::Site, before))
        }
    }
}

fn of_blocks(nesting: Nesting, outer: String, inner: String, sites: Option<Vec<String>>) -> Note {
    let (block, replicate) = (quoted(&inner), quoted(&outer));
    let nested = format!("{block} within {replicate}");
    let taken = match nesting {
        Nesting::Within => nested.clone(),
        Nesting::Inner => format!("{block} alone, whatever its {replicate}"),
        Nesting::Outer => format!("a whole {replicate}, as there is nothing under {block}"),
    };
    let text = match sites {
        None => format!("A block is taken to be {taken}."),
        Some(sites) => format!("At {}, a block is taken to be {taken}.", all_quoted(&sites)),
    };
    let note = Note::about_column(ColumnRole::Block, text);
    let (other_way, columns) = match nesting {
        Nesting::Within => (format!("{block} alone"), vec![inner]),
        Nesting::Inner => (nested, vec![outer, inner]),
        Nesting::Outer => return note,
    };
    note.or(
        format!("A block is {other_way}"),
        Choice::Columns(ColumnRole::Block, columns),
    )
}
