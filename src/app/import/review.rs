//! The import dialog once it has a file: how it was read, its first rows, the warnings, and the button that goes on.

use super::controls::{self, Control, OF_COLUMNS, OF_FILE};
use super::importer::Importer;
use crate::app::prelude::*;
use crate::blocks::design::Kind;
use crate::formats::choices::FileForm;
use crate::formats::reading::{FileContent, FileRemedy, Note, Preview, Reading};
use crate::formats::wording::ROWS_OF_THE_FILE;
use crate::trial::EntryList;
use crate::words::{counted, listed};
use leptos::html;
use std::collections::HashSet;
use wasm_bindgen::JsCast;

/// The columns of a preview, beside those that have a role.
const SHOWN_COLUMNS: usize = 30;

#[component]
pub fn Review(importer: Importer) -> impl IntoView {
    let Importer { reading, is_busy, .. } = importer;
    let part = move |show: fn(Importer, &Reading) -> AnyView| move || reading.get().map(|it| show(importer, &it));
    let menus = move |controls: &[Control]| controls.iter().map(|&control| menu(importer, control)).collect_view();
    let is_ready = move || !is_busy.get() && reading.read().as_ref().is_some_and(|it| it.content.is_ok());
    let is_list = move || {
        reading
            .read()
            .as_ref()
            .is_some_and(|it| it.preview.form == Some(FileForm::List))
    };
    let go_on = NodeRef::<html::Button>::new();
    // The button that had the focus has gone with the dialog's first page.
    Effect::new(move || {
        if let Some(button) = go_on.get() {
            request_animation_frame(move || drop(button.focus()));
        }
    });
    view! {
        <div class="import-review" class:stale=is_busy aria-busy=move || is_busy.get().to_string()>
            <div aria-live="polite">
                {move || reading.read().is_none().then(|| view! { <p class="import-waiting">"Reading…"</p> })}
                {part(verdict)}
            </div>
            <div class="import-menus">{menus(OF_FILE)}</div>
            <div class="import-menus" role="group" aria-label="Columns">
                {menus(OF_COLUMNS)}
            </div>
            {part(|_, reading| first_rows(&reading.preview))}
        </div>
        <footer class="actions import-actions">
            <button on:click=move |_| importer.clear()>"Choose another file"</button>
            <button
                class="primary"
                node_ref=go_on
                aria-disabled=move || (!is_ready()).to_string()
                on:click=move |_| importer.accept()
            >
                {move || if is_list() { "Use these entries" } else { "Open this layout" }}
            </button>
        </footer>
    }
    .into_any()
}

/// One menu. It outlives each reading, and so keeps the focus.
fn menu(importer: Importer, control: Control) -> AnyView {
    let menu = Memo::new(move |_| control.menu(&*importer.reading.get()?, &importer.choices.read_untracked()));
    let options = Memo::new(move |_| menu.get().map(|menu| menu.options).unwrap_or_default());
    let option = move |(index, text): (usize, String)| {
        let is_chosen = move || {
            importer
                .reading
                .with(|_| menu.read().as_ref().is_some_and(|menu| menu.chosen == index))
        };
        view! {
            <option value=index prop:selected=is_chosen>
                {text}
            </option>
        }
    };
    let pick = move |event| {
        if let (Ok(index), Some(reading)) = (event_target_value(&event).parse(), importer.reading.get_untracked()) {
            importer.choose(|choices| control.pick(index, &reading.preview, choices));
        }
    };
    let is_wanted = move || {
        importer
            .reading
            .read()
            .as_ref()
            .is_some_and(|reading| control.settles(reading))
            .to_string()
    };
    let is_unused = move || menu.read().as_ref().is_some_and(|menu| menu.is_unused);
    view! {
        <label hidden=move || menu.read().is_none()>
            <span>{control.label()}</span>
            <select aria-label=control.label() aria-invalid=is_wanted class:muted=is_unused on:change=pick>
                {move || options.get().into_iter().enumerate().map(option).collect_view()}
            </select>
        </label>
    }
    .into_any()
}

/// What was found or why nothing was, and the warnings.
fn verdict(importer: Importer, reading: &Reading) -> AnyView {
    let found = match &reading.content {
        Ok(FileContent::List(list)) => Ok(format!("An entry list: {}.", list_in_words(list))),
        Ok(FileContent::Layout(trial) | FileContent::Saved(trial)) => {
            let map = if trial.sites().iter().all(|site| site.field().is_some()) {
                ", with a field map"
            } else {
                ""
            };
            let marked = trial.marked();
            let count =
                |kind: Kind| Some(marked.iter().filter(|entry| entry.kind == kind).count()).filter(|&it| it > 0);
            let marks = [Kind::Check, Kind::Filler].map(|kind| count(kind).map(|count| counted(count, kind.word())));
            let marks: Vec<String> = marks.into_iter().flatten().collect();
            let marks = if marks.is_empty() {
                String::new()
            } else {
                format!(" It has {}.", listed(&marks, 2))
            };
            Ok(format!("A layout: {}{map}.{marks}", trial.describe_size()))
        }
        Err(note) => Err(note),
    };
    let found = match found {
        Ok(text) => view! { <p class="callout import-found">{text}</p> }.into_any(),
        Err(note) => {
            let remedies = remedies(importer, note, reading);
            view! {
                <div class="callout error">
                    <p>{note.text.clone()}</p>
                    <div class="row import-remedies">{remedies}</div>
                </div>
            }
            .into_any()
        }
    };
    let warning = |note: &Note| {
        view! {
            <li>
                <p>{note.text.clone()}</p>
                <div class="row small-buttons import-remedies">{remedies(importer, note, reading)}</div>
            </li>
        }
    };
    let warnings = reading.warnings.iter().map(warning).collect_view();
    let is_clean = reading.warnings.is_empty();
    view! {
        <div class="stack">
            {found}<ul class="callout warning import-warnings" aria-label="Warnings" hidden=is_clean>
                {warnings}
            </ul> <p class="hint" hidden=is_clean || !reading.preview.has_field_rows()>
                {ROWS_OF_THE_FILE}
            </p>
        </div>
    }
    .into_any()
}

fn list_in_words(list: &EntryList) -> String {
    let entries = || list.entries.iter();
    let distinct = |names: &mut dyn Iterator<Item = &str>| names.collect::<HashSet<_>>().len();
    let mut parts = vec![counted(distinct(&mut entries().map(|entry| &*entry.name)), "entry")];
    let checks = distinct(&mut entries().filter(|entry| entry.check).map(|entry| &*entry.name));
    parts.extend((checks > 0).then(|| format!("including {}", counted(checks, "check"))));
    let plots: Option<usize> = entries()
        .map(|entry| entry.replications.map(|plots| plots as usize))
        .sum();
    parts.extend(plots.map(|plots| counted(plots, "plot")));
    let sites = distinct(&mut entries().filter_map(|entry| entry.site.as_deref()));
    parts.join(", ")
        + &if sites > 1 {
            format!(" at {sites} sites")
        } else {
            String::new()
        }
}

/// Buttons for the ways to answer a note. With no remedy to offer, one leads to the menu that settles it.
fn remedies(importer: Importer, note: &Note, reading: &Reading) -> Vec<AnyView> {
    let button = |FileRemedy { label, choice }: FileRemedy| {
        let make = move |_| {
            let Some(reading) = importer
                .reading
                .get_untracked()
                .filter(|_| !importer.is_busy.get_untracked())
            else {
                return;
            };
            importer.choose(|choices| controls::make(choice.clone(), &reading.preview, choices));
            // The button goes with its note.
            focus(".import-actions .primary");
        };
        view! { <button on:click=make>{label}</button> }.into_any()
    };
    let has_menu = |control: &Control| control.menu(reading, &importer.choices.read_untracked()).is_some();
    let control = note
        .setting
        .and_then(Control::of)
        .filter(|control| note.remedies.is_empty() && has_menu(control));
    let to_menu = control.map(|control| {
        let go = move |_| focus(&format!(".import-menus select[aria-label='{}']", control.label()));
        view! { <button on:click=go>{format!("Choose: {}", control.label().to_lowercase())}</button> }.into_any()
    });
    note.remedies.iter().cloned().map(button).chain(to_menu).collect()
}

fn focus(selector: &str) {
    let Ok(Some(element)) = document().query_selector(selector) else {
        return;
    };
    let _ = element.unchecked_ref::<web_sys::HtmlElement>().focus();
    // A browser that cannot open a menu for us has at least been sent to it.
    let open = js_sys::Reflect::get(&element, &"showPicker".into()).and_then(|it| it.dyn_into::<js_sys::Function>());
    let _ = open.and_then(|open| open.call0(&element));
}

fn first_rows(preview: &Preview) -> AnyView {
    if preview.rows.is_empty() {
        return ().into_any();
    }
    let roles = |column: usize| {
        preview
            .roles
            .iter()
            .filter(move |(_, own)| *own == column)
            .map(|(role, _)| role.label())
    };
    // A list's other columns go on into the field book.
    let is_list = preview.form == Some(FileForm::List);
    let is_used = |column: usize| is_list || preview.roles.is_empty() || roles(column).next().is_some();
    let shown =
        || (0..preview.headers.len()).filter(|&column| column < SHOWN_COLUMNS || roles(column).next().is_some());
    let header = |column: usize| {
        let badges = roles(column)
            .map(|label| view! { <span class="badge">{label}</span> })
            .collect_view();
        view! {
            <th scope="col">
                <div>
                    {badges}
                    {(is_list && roles(column).next().is_none()).then(|| view! { <span class="hint">"kept"</span> })}
                </div>
                {preview.headers[column].clone()}
            </th>
        }
    };
    let row = |(number, cells): &(u32, Vec<String>)| {
        let cell = |column: usize| view! { <td class:muted=!is_used(column)>{cells[column].clone()}</td> };
        view! {
            <tr>
                <th scope="row">{*number}</th>
                {shown().map(cell).collect_view()}
            </tr>
        }
    };
    let caption = match preview.row_count {
        count if count > preview.rows.len() => format!("The first {} of {}", preview.rows.len(), counted(count, "row")),
        count => counted(count, "row"),
    };
    view! {
        <div class="scroll import-preview" tabindex="0" role="region" aria-label="Preview">
            <table>
                <thead>
                    <tr>
                        <th scope="col">
                            <span class="unseen">"Row"</span>
                        </th>
                        {shown().map(header).collect_view()}
                    </tr>
                </thead>
                <tbody>{preview.rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        <p class="hint">{caption}</p>
    }
    .into_any()
}
