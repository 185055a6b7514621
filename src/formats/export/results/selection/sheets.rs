//! A selection as tables.

use super::super::tables::{self, number, rounded};
use crate::formats::export::plain;
use crate::formats::workbook::{CellValue, Sheet, Workbook};
use crate::harvest::{Harvest, Value};
use crate::selection::{LineFate, Selection};
use crate::trial::{OwnColumns, Trial};
use crate::words::{NO_FIGURE, TextTable};

type SheetRow = Vec<CellValue>;

/// `ours`, and then `theirs`, none of which is then headed as one of ours.
fn header(ours: &[&str], theirs: impl Iterator<Item = String>) -> SheetRow {
    plain::headers(ours, &["type", "lacks"], theirs)
        .into_iter()
        .map(CellValue::Text)
        .collect()
}

/// A row for each of some `lines`: its index, its predictions and the user's columns. Where there is need, it ends with
/// whether it is a check, and the traits that its index counts as average.
pub fn entry_list(selection: &Selection, lines: &[usize]) -> Vec<SheetRow> {
    let table = &selection.table;
    let has_checks = lines.iter().any(|&line| table.lines[line].is_check);
    let has_lacks = lines.iter().any(|&line| !selection.lacking(line).is_empty());
    let theirs = table.traits.iter().map(|it| &it.name).chain(&table.headers);
    let mut header = header(&["entry", "index"], theirs.cloned());
    header.extend(
        has_checks
            .then(|| "type".into())
            .into_iter()
            .chain(has_lacks.then(|| "lacks".into())),
    );
    let row = |&index: &usize| {
        let line = &table.lines[index];
        let mut row = vec![line.name.as_str().into(), rounded(selection.indices[index])];
        row.extend((0..table.traits.len()).map(|of_trait| rounded(line.value(of_trait))));
        row.extend(line.labels.iter().cloned().map(CellValue::Text));
        row.extend(has_checks.then(|| if line.is_check { "check" } else { "test" }.into()));
        row.extend(has_lacks.then(|| CellValue::Text(selection.lacking(index).join(", "))));
        row
    };
    [header].into_iter().chain(lines.iter().map(row)).collect()
}

/// A row for every line, the best first, with why it is in or out.
fn all_lines(selection: &Selection) -> Vec<SheetRow> {
    let table = &selection.table;
    let of_traits = table.traits.iter().flat_map(|it| {
        [
            it.title.clone(),
            format!("{} s.e.", it.name),
            format!("{} % of checks", it.name),
        ]
    });
    let header = header(
        &["entry", "decision", "why", "note", "rank", "index"],
        of_traits.chain(table.headers.iter().cloned()),
    );
    let row = |&index: &usize| {
        let line = &table.lines[index];
        let decision = match selection.fates[index] {
            LineFate::Check => "check",
            fate if fate.is_chosen() => "chosen",
            _ => "out",
        };
        let note = selection.word_on(index).map_or("", |word| &word.note);
        let mut row: SheetRow = [&line.name, decision, &selection.why(index), note]
            .map(CellValue::from)
            .to_vec();
        row.extend([
            number(selection.ranks[index].map(|rank| rank as f64)),
            rounded(selection.indices[index]),
        ]);
        for (figures, estimate) in table.traits.iter().zip(&line.estimates) {
            let value = estimate.map(|it| it.prediction);
            let percent = value.and_then(|value| figures.percent_of_checks(value));
            row.extend([value, estimate.and_then(|it| it.standard_error), percent].map(rounded));
        }
        row.extend(line.labels.iter().cloned().map(CellValue::Text));
        row
    };
    [header].into_iter().chain(selection.order.iter().map(row)).collect()
}

/// A `table` whose first so many columns are `names`. In the others, a figure is a number.
fn cells_of(table: &TextTable, names: usize) -> Vec<SheetRow> {
    let cell = |(column, text): (usize, &String)| match text.parse::<f64>() {
        _ if column < names => text.as_str().into(),
        Ok(number) if number.is_finite() => CellValue::Number(number),
        _ if text == NO_FIGURE => CellValue::Empty,
        _ => text.as_str().into(),
    };
    let header = table.headings.iter().cloned().map(CellValue::Text).collect();
    [header]
        .into_iter()
        .chain(table.rows.iter().map(|row| row.iter().enumerate().map(cell).collect()))
        .collect()
}

fn decision(trial: &Trial, selection: &Selection) -> Vec<SheetRow> {
    let sentences = [selection.describe()].into_iter().chain(selection.describe_costs());
    let sentences = sentences
        .chain(selection.cautions())
        .chain(trial.notes_on_harvest())
        .chain(selection.cautions_on_traits());
    let mut rows = cells_of(&selection.gains(), 1);
    rows.push(Vec::new());
    rows.extend(cells_of(&selection.aims_in_use(), 1));
    rows.push(Vec::new());
    rows.extend(sentences.map(|sentence| vec![CellValue::Text(sentence)]));
    rows
}

fn variances(selection: &Selection) -> Vec<SheetRow> {
    let mut rows = Vec::new();
    for analysis in &selection.table.analyses {
        let own = tables::variances(analysis);
        if rows.is_empty() {
            rows.push([&["trait".into()], &own[0][..]].concat());
        }
        rows.extend(
            own[1..]
                .iter()
                .map(|row| [&[analysis.column().name.as_str().into()], &row[..]].concat()),
        );
    }
    rows
}

/// A row a plot, with every trait as it was recorded, and those of its values that are set aside.
fn plots(selection: &Selection, harvest: &Harvest) -> Vec<SheetRow> {
    let columns = Vec::from_iter(selection.table.analyses.iter().map(|analysis| analysis.column()));
    let ours = ["site", "plot", "row", "column", "block", "entry", "set_aside"];
    let mut rows = vec![header(&ours, columns.iter().map(|column| column.title()))];
    for (index, plot) in harvest.plots.iter().enumerate() {
        let mut row = vec![harvest.sites[plot.site].as_str().into()];
        row.extend(
            [plot.number, plot.cell.map(|cell| cell.0), plot.cell.map(|cell| cell.1)]
                .map(|it| number(it.map(f64::from))),
        );
        let aside = columns
            .iter()
            .filter_map(|column| Some(format!("{}: {}", column.name, column.why_set_aside(index)?)));
        row.extend([plot.block.clone(), plot.entry.clone(), Vec::from_iter(aside).join("; ")].map(CellValue::Text));
        row.extend(columns.iter().map(|column| match &column.values[index] {
            Value::Text(text) => text.as_str().into(),
            value => number(value.number()),
        }));
        rows.push(row);
    }
    rows
}

pub fn workbook(trial: &Trial, selection: &Selection) -> Workbook {
    let table = &selection.table;
    let mut sheets = vec![
        Sheet::headed("Chosen", entry_list(selection, &selection.chosen())),
        Sheet::headed("All lines", all_lines(selection)),
        Sheet {
            widths: vec![24.0],
            ..Sheet::headed("Decision", decision(trial, selection))
        },
        Sheet::headed("Sites", cells_of(&table.sites(), 2)),
        Sheet::headed("Variances", variances(selection)),
    ];
    if let Some(harvest) = table.harvest() {
        let own = OwnColumns::of(trial, harvest);
        sheets.push(Sheet::headed("Plots", plots(selection, harvest)));
        for analysis in &table.analyses {
            let name = format!("Ranking {}", analysis.column().name);
            sheets.push(Sheet::headed(&name, tables::ranking(&analysis.ranking(None), &own)));
        }
    }
    Workbook { sheets }
}
