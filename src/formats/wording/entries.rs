//! Of names, kinds and entry lists.

use super::phrases::{all_quoted, each, numbered, quoted, row_has};
use crate::blocks::design::Kind;
use crate::formats::choices::{Choice, ColumnRole, Decimal, Repeats};
use crate::formats::findings::{KindFinding, ListFinding, NameAt, NameFinding};
use crate::formats::reading::{Note, Setting};

/// The most entries that one remedy offers to mark.
const OFFERED_ENTRIES: usize = 30;
/// The most labels that a note offers to read as a check's.
const OFFERED_LABELS: usize = 3;

pub fn of_name(finding: NameFinding) -> Note {
    use NameFinding as F;
    let place = |(name, row): &NameAt| format!("{} (row {row})", quoted(name));
    let things = |role| match role {
        ColumnRole::Block => "blocks",
        ColumnRole::Site => "sites",
        _ => "entries",
    };
    match finding {
        F::Alike {
            role,
            pairs,
            are_merged,
        } => {
            let differing = "Names that differ only in case, spacing or a full stop";
            let pairs = each(&pairs, |[name, other]| {
                format!("{} is like {}", place(name), place(other))
            });
            if are_merged {
                return Note::plain(format!("{differing} are read as one: {pairs}."));
            }
            let text = format!("{differing} are kept as different {}: {pairs}.", things(role));
            Note::plain(text).or("Read them as one", Choice::MergeAlike)
        }
        F::HiddenCharacters(role, names) => Note::plain(format!(
            "Some {} have a line break, a tab or another hidden character in their names: {}.",
            things(role),
            each(&names, place)
        )),
        F::Dates(names) => Note::plain(format!(
            "A spreadsheet may have turned these names into dates: {}.",
            each(&names, place)
        )),
        F::Padded(names) => Note::plain(format!(
            "Read as one name, with or without the spaces around it: {}.",
            all_quoted(&names)
        )),
    }
}

pub fn of_kind(finding: KindFinding) -> Note {
    use KindFinding as F;
    match finding {
        F::NoSuchEntry { name, kind } => {
            let text = format!("The file has no entry {} to make a {}.", quoted(&name), kind.word());
            Note::plain(text)
        }
        F::FillersByName(names) => {
            let what = "Read as a filler by its name, and so left out of the comparisons";
            doubt(what, names, Kind::Test)
        }
        F::NamedLikeFillers(names) => {
            let what = "Read as a test entry, though its name may stand for an empty plot";
            doubt(what, names, Kind::Filler)
        }
        F::NamedLikeChecks(names) => doubt("Read as a test entry, though named like a check", names, Kind::Check),
        F::ReplicatedLikeChecks(names) => {
            let what = "Read as a test entry, though it has many more plots than most, as a check has";
            doubt(what, names, Kind::Check)
        }
        F::UnknownLabels { header, labels } => {
            let text = format!(
                "Read as a test entry, not a check or a filler: {} under {}.",
                each(&labels, |(label, _)| quoted(label)),
                quoted(&header)
            );
            let few = labels.into_iter().filter(|(_, names)| names.len() <= OFFERED_ENTRIES);
            let offer = |note: Note, (label, names): (String, Vec<String>)| {
                let label = format!("{} marks a check", quoted(&label));
                note.or(label, Choice::Mark(Kind::Check, names))
            };
            few.take(OFFERED_LABELS)
                .fold(Note::about_column(ColumnRole::Type, text), offer)
        }
        F::PartlyMarked { site, names, taken } => {
            let place = site.map_or(String::new(), |site| format!(" at site {}", quoted(&site)));
            let (taken, other) = match taken {
                Kind::Check => ("a check", Kind::Test),
                _ => ("a test entry", Kind::Check),
            };
            let what = format!("Marked as a check on only some of its plots{place}, and read as {taken}");
            doubt(&what, names, other)
        }
        F::UnnumberedFillers(rows) => {
            let text = format!("Read as a filler, as it has no entry number: {}.", numbered(&rows));
            let choice = Choice::Columns(ColumnRole::Number, Vec::new());
            Note::plain(text).or("Do without the entry numbers", choice)
        }
    }
}

/// A warning about `names`, with an offer to make them `kind`.
fn doubt(what: &str, names: Vec<String>, kind: Kind) -> Note {
    let note = Note::plain(format!("{what}: {}.", all_quoted(&names)));
    let label = match (names.len(), kind) {
        (count, _) if count > OFFERED_ENTRIES => return note,
        (1, Kind::Test) => "Make it a test entry".to_owned(),
        (_, Kind::Test) => "Make them test entries".to_owned(),
        (1, _) => format!("Make it a {}", kind.word()),
        _ => format!("Make them {}s", kind.word()),
    };
    note.or(label, Choice::Mark(kind, names))
}

pub fn of_list(finding: ListFinding) -> Note {
    use ListFinding as F;
    match finding {
        F::Recounted(names) => Note::plain(format!(
            "Made a check, and so given a check’s plots in place of those listed: {}.",
            all_quoted(&names)
        )),
        F::OnlyFillers => Note::about_column(ColumnRole::Type, "The list has nothing but fillers."),
        F::FillersLeftOut(rows) => Note::plain(format!(
            "Left out, as fillers are added when the field is fitted: {}.",
            numbered(&rows)
        )),
        F::SitesShareNothing => Note::about_needless(
            ColumnRole::Site,
            "No entry is at two sites. If the site column says where seed is kept, do without it.",
        ),
        F::AmbiguousStock { cell, point, comma } => {
            let cell = row_has(&cell);
            let text = format!("{cell}, which may be {point} or {comma}. Choose the decimal mark.");
            Note::about(Setting::Decimal, text)
                .or(format!("It is {point}"), Choice::Decimal(Decimal::Point))
                .or(format!("It is {comma}"), Choice::Decimal(Decimal::Comma))
        }
        F::NotAWeight(cell) => {
            let text = format!("{}, which is not a weight in grams.", row_has(&cell));
            Note::about_needless(ColumnRole::Stock, text)
        }
        F::Repeated { names, settled } => {
            let names = each(&names, |(name, rows)| format!("{} ({})", quoted(name), numbered(rows)));
            let note = |end| Note::about(Setting::Repeats, format!("Listed more than once: {names}. {end}"));
            match settled {
                None => note("Correct the list, or choose to keep the first row of each or to rename the rest.")
                    .or("Keep the first row of each", Choice::Repeats(Repeats::First))
                    .or("Keep all, and rename the later ones", Choice::Repeats(Repeats::Rename)),
                Some(Repeats::First) => note("The first row of each is kept."),
                Some(Repeats::Rename) => note("The later ones have (2), (3) and so on after their names."),
            }
        }
        F::SharedNumbers(numbers) => {
            let shared = each(&numbers, |(number, rows)| format!("{number} ({})", numbered(rows)));
            let text = format!("Different entries have the same number: {shared}.");
            Note::about_needless(ColumnRole::Number, text)
        }
    }
}
