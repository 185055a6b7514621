//! The report for the head of the programme: the decision first, and the method last.

use super::super::{ResultFormat, report};
use super::CaptionedPicture;
use crate::formats::export::markup::{document, escaped, heading, paragraph, table};
use crate::formats::export::report::STYLE;
use crate::harvest::RankedLines;
use crate::selection::{LineFate, Selection};
use crate::trial::Trial;
use crate::words::listed;

const INDEX: &str = "A line’s index is the sum, over the traits, of the weight times the standard deviations by which its predicted value is better than the mean of the lines. With a target, better is nearer to it. Lines were taken from the highest \
    index down, passing over any that miss a limit or whose family was full. Each trait was fitted by itself.";

/// A part with a heading, unless it has nothing.
fn section(level: u8, title: &str, contents: String) -> String {
    if contents.is_empty() {
        contents
    } else {
        heading(level, title) + &contents
    }
}

fn paragraphs(sentences: impl IntoIterator<Item = String>) -> String {
    sentences.into_iter().map(|sentence| paragraph(&sentence)).collect()
}

/// What the decision rests on: the sites, and the plots of each trait that has a say in it.
fn describe_evidence(selection: &Selection) -> Vec<String> {
    let Some(harvest) = selection.table.harvest() else {
        return Vec::new();
    };
    let sites = Vec::from_iter((0..harvest.sites.len()).filter(|&site| harvest.has_values_at(site)));
    let names = Vec::from_iter(sites.iter().map(|&site| &harvest.sites[site]));
    let has_a_say = |name: &str| {
        selection
            .aims
            .iter()
            .any(|aim| aim.trait_name == name && aim.is_in_use())
    };
    let columns = selection.table.analyses.iter().map(|it| (&it.harvest, it.column()));
    let plots = columns
        .filter(|(_, column)| has_a_say(&column.name))
        .map(|(harvest, column)| format!("“{}”: {}", column.name, harvest.describe_lost(column, None)));
    Vec::from_iter(
        [format!("They were compared at {}.", listed(&names, 8))]
            .into_iter()
            .chain(plots),
    )
}

/// The lines that rank above the last chosen one, but miss a limit or are in a full family; at most as many as are chosen.
fn passed_over(selection: &Selection) -> Vec<usize> {
    let chosen = selection.lines_where(|fate| fate == LineFate::Chosen);
    let last = chosen.iter().filter_map(|&line| selection.ranks[line]).max();
    let mut lines = selection.lines_where(|fate| matches!(fate, LineFate::FamilyFull | LineFate::Misses(_)));
    lines.retain(|&line| selection.ranks[line].is_some() && selection.ranks[line] < last);
    lines.truncate(chosen.len());
    lines
}

fn decision(trial: &Trial, selection: &Selection) -> String {
    let lines = |is_wanted: fn(LineFate) -> bool| table(&selection.table_of(&selection.lines_where(is_wanted)));
    let among = selection
        .table
        .analyses
        .first()
        .map(|analysis| analysis.ranked_lines())
        .filter(|lines| *lines != RankedLines::All);
    let among = among
        .map(|lines| format!(" Chosen among: {lines}."))
        .unwrap_or_default();
    let doubts = selection
        .cautions()
        .into_iter()
        .chain(trial.notes_on_harvest())
        .chain(selection.cautions_on_traits());
    [
        format!("<p><b>{}</b>{}</p>\n", escaped(&selection.describe()), escaped(&among)),
        paragraph(&describe_evidence(selection).join(" ")),
        table(&selection.gains()),
        paragraphs(
            [Selection::MEANING_OF_GAIN.to_owned()]
                .into_iter()
                .chain(selection.describe_costs()),
        ),
        section(3, "What they were chosen for", table(&selection.aims_in_use())),
        section(3, "To bear in mind", paragraphs(doubts)),
        section(3, "The chosen lines", lines(LineFate::is_chosen)),
        section(
            3,
            "The best that a limit keeps out",
            table(&selection.table_of(&passed_over(selection))),
        ),
        section(3, "Dropped by hand", lines(|fate| fate == LineFate::DroppedByHand)),
    ]
    .concat()
}

fn method(trial: &Trial, selection: &Selection) -> String {
    let derived = trial.traits().iter().filter_map(|known| {
        Some(format!(
            "“{}” is derived from {}.",
            known.name,
            known.formula.as_ref()?.describe()
        ))
    });
    let mut methods: Vec<(String, Vec<&str>)> = Vec::new();
    for analysis in &selection.table.analyses {
        let (text, name) = (report::method(analysis), &analysis.column().name);
        match methods.iter_mut().find(|known| known.0 == text) {
            Some(known) => known.1.push(name),
            None => methods.push((text, vec![name])),
        }
    }
    let read_as = selection
        .table
        .harvest()
        .map(|harvest| format!("The harvest has {}.", trial.read_as().describe(harvest)));
    let fits = methods
        .into_iter()
        .map(|(text, traits)| format!("For {}: {text}", traits.join(", ")));
    paragraphs(read_as.into_iter().chain([INDEX.to_owned()]).chain(derived).chain(fits))
}

pub fn html(trial: &Trial, selection: &Selection, pictures: &[CaptionedPicture]) -> String {
    let (title, lines) = (format!("{}: the selection", trial.name()), &selection.table);
    let figure = |(caption, svg): &CaptionedPicture| {
        format!(
            "<figure>{svg}<figcaption class=\"note\">{}</figcaption></figure>\n",
            escaped(caption)
        )
    };
    let checks = Vec::from_iter(
        selection
            .order
            .iter()
            .copied()
            .filter(|&line| lines.lines[line].is_check),
    );
    let (mut variances, mut code) = (String::new(), String::new());
    for analysis in &lines.analyses {
        let title = analysis.column().title();
        variances += &section(3, &title, report::variances(analysis));
        code += &section(
            3,
            &title,
            report::code(analysis, &ResultFormat::Plots.file_name(trial.name(), analysis, None)),
        );
    }
    let body = [
        heading(1, &title),
        section(2, "The decision", decision(trial, selection)),
        section(2, "Pictures", pictures.iter().map(figure).collect()),
        section(2, "The checks", table(&selection.table_of(&checks))),
        section(2, "The sites", table(&lines.sites())),
        section(2, "Variances", variances),
        section(2, "Method", method(trial, selection)),
        section(2, "The same models in R", code),
    ];
    document(&title, STYLE, &body.concat())
}
