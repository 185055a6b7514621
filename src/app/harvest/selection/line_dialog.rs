//! One line, opened: why it is in or out, the user's note on it, and its plots, sites, years and sisters.

use super::selector::{Selector, is_same};
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{TextField, Tick, fold};
use crate::app::ui::{Dialog, text_table};
use crate::selection::Selection;
use crate::trial::Change;
use crate::words::{TextTable, counted};

/// The most sisters that are listed.
const SISTERS: usize = 100;

pub fn dialog(selector: Selector) -> AnyView {
    view! {
        <Dialog open=selector.is_open title=selector.opened wide=true>
            {contents(selector)}
        </Dialog>
    }
    .into_any()
}

fn part(title: String, hint: &'static str, table: &TextTable) -> AnyView {
    view! {
        <section class="stack line-part" hidden=table.rows.is_empty()>
            <h3>{title.clone()}" "<span class="hint">{hint}</span></h3>
            {text_table(&title, table)}
        </section>
    }
    .into_any()
}

/// What the user's own columns say of it.
fn labels(selection: &Selection, line: usize) -> AnyView {
    let cells = selection.table.headers.iter().zip(&selection.table.lines[line].labels);
    let label = |(header, cell): (&String, &String)| {
        view! {
            <div>
                <dt class="muted">{header.clone()}</dt>
                <dd>{cell.clone()}</dd>
            </div>
        }
    };
    let labels = cells.filter(|label| !label.1.is_empty()).map(label).collect_view();
    view! { <dl class="row line-labels">{labels}</dl> }.into_any()
}

/// The same to type in, for those that the trial's list has. They start folded unless the `line` lacks a family.
fn label_editor(selector: Selector, selection: &Selection, line: usize) -> Option<AnyView> {
    let (session, entry) = (
        Session::get(),
        StoredValue::new(selection.table.lines[line].name.clone()),
    );
    let cells = Memo::new(move |_| session.trial().cells_of_entry(&entry.read_value()));
    let field = move |(column, (header, _)): (usize, (String, String))| {
        let value = move || cells.read().get(column).map(|cell| cell.1.clone()).unwrap_or_default();
        let write = move |text| {
            let entry = entry.get_value();
            session.commit(
                "changing a line’s column",
                Change::DescribeEntry { entry, column, text },
            );
        };
        view! { <TextField label=header value=Signal::derive(value) on_change=write /> }
    };
    let fields = move || {
        let fields = cells.get_untracked().into_iter().enumerate().map(field).collect_view();
        view! { <div class="row line-cells">{fields}</div> }.into_any()
    };
    let (summary, starts_open) = match selector.can_change_family(selection, line) {
        true => (
            "Change its family or other columns",
            selection.chosen_with_no_family().contains(&line),
        ),
        false => ("Change its columns", false),
    };
    (!cells.read_untracked().is_empty() && !selector.analyser.is_simulated.get())
        .then(|| fold(summary, starts_open, fields))
}

/// All that does not change with the rules.
fn record(selection: &Selection, line: usize) -> AnyView {
    let table = &selection.table;
    let [sites, years] = table.sites_and_years_of(line);

    view! {
        {part("Predicted values".to_owned(), "", &table.predictions_of(line))}
        {part("Years".to_owned(), "Its mean distance from the other lines at that year’s sites.", &years)}
        {part(
            "Sites".to_owned(),
            "Its predicted value from each site alone, and its distance from the other lines there.",
            &sites,
        )}
        {part("Plots".to_owned(), "As they were recorded.", &table.plots_of(line))}
    }
    .into_any()
}

fn contents(selector: Selector) -> AnyView {
    let place = move |it: &Selection| {
        it.table
            .lines
            .iter()
            .position(|line| line.name == *selector.opened.read())
    };
    let of_line = move |part: fn(&Selection, usize) -> String| {
        Signal::derive(move || {
            selector
                .with(|it| Some(part(it, place(it)?)))
                .flatten()
                .unwrap_or_default()
        })
    };
    let goes_on = Signal::derive(move || selector.with(|it| Some(it.fates[place(it)?].goes_on())) == Some(Some(true)));
    let turn = move |_| {
        untrack(|| selector.with(place))
            .flatten()
            .into_iter()
            .for_each(|line| selector.turn(line))
    };
    let note = move |note: String| {
        selector.change("the note", |it| {
            it.rules
                .with_word_on(&selector.opened.get_untracked(), |word| word.note = note)
        })
    };
    // A new family may bring new predictions, through the kinship.
    let table = Memo::with_sameness(move |_| selector.with(|it| it.table.clone()), is_same);
    let sisters = move |it: &Selection| {
        let line = place(it)?;
        let family = it.family_with(line);
        let title = format!("Its family, {}: {}", it.family_of(line)?, counted(family.len(), "line"));
        Some(part(
            title,
            if family.len() > SISTERS {
                "These are the best hundred."
            } else {
                ""
            },
            &it.table_of(&family[..family.len().min(SISTERS)]),
        ))
    };
    view! {
        <div class="row line-verdict">
            <Tick label="Sow it next season" value=goes_on on_change=turn />
            <b id="why">{of_line(Selection::why)}</b>
            <TextField
                label="Note"
                value=of_line(|it, line| it.word_on(line).map(|word| word.note.clone()).unwrap_or_default())
                on_change=note
            />
        </div>
        {move || selector.with(|it| Some(labels(it, place(it)?)))}
        {untrack(|| selector.with(|it| label_editor(selector, it, place(it)?)))}
        {move || table.with(|_| untrack(|| selector.with(|it| Some(record(it, place(it)?)))))}
        {move || selector.with(sisters)}
    }
    .into_any()
}
