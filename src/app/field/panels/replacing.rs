//! The dialog that sows something else in an entry's plots.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::Dialog;
use crate::app::ui::inputs::Tick;
use crate::blocks::design::Kind;
use crate::trial::{Change, Replacement};
use leptos::ev;

/// The most names that are offered while the user types.
const OFFERED: usize = 20;

#[derive(Clone, Copy)]
pub struct Replacing {
    is_open: RwSignal<bool>,
    old: RwSignal<String>,
    /// What was last sown instead.
    pub sown: RwSignal<String>,
}

impl Replacing {
    pub fn provide() {
        provide_context(Self {
            is_open: RwSignal::default(),
            old: RwSignal::default(),
            sown: RwSignal::default(),
        });
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Opens the dialog, with the name of the `entry` that goes filled in.
    pub fn open(self, entry: &str) {
        self.old.set(entry.to_owned());
        self.is_open.set(true);
    }
}

#[component]
pub fn ReplaceDialog() -> impl IntoView {
    let replacing = Replacing::get();
    view! {
        <Dialog open=replacing.is_open title="Replace an entry">
            {form(replacing)}
        </Dialog>
    }
    .into_any()
}

fn form(Replacing { is_open, old, sown }: Replacing) -> AnyView {
    let session = Session::get();
    let new = RwSignal::new(String::new());
    let is_same = RwSignal::new(false);
    let is_filler = RwSignal::new(false);
    let is_here_only = RwSignal::new(false);
    let of_fillers = RwSignal::new(false);
    let is_both = move || {
        let (trial, old) = (session.trial(), old.read());
        let entries = trial.sites().iter().flat_map(|site| site.design().entries());
        let kinds: Vec<Kind> = entries
            .filter(|entry| entry.name == old.trim())
            .map(|entry| entry.kind)
            .collect();
        kinds.contains(&Kind::Filler) && kinds.iter().any(|&kind| kind != Kind::Filler)
    };
    let headers = session
        .trial_now()
        .list()
        .map_or(Vec::new(), |list| list.other_columns.clone());
    let cells = RwSignal::new(vec![String::new(); headers.len()]);
    let row_of = move |name: RwSignal<String>| {
        let (trial, name) = (session.trial(), name.read());
        trial
            .list()?
            .entries
            .iter()
            .find(|row| row.name == name.trim())
            .cloned()
    };
    let has_columns = !headers.is_empty();
    let is_new_line = move || !(is_same.get() || is_filler.get() || new.read().is_empty()) && row_of(new).is_none();
    let copy_cells = move |_| {
        let theirs = untrack(|| row_of(old)).map_or(Vec::new(), |row| row.other);
        cells
            .write()
            .iter_mut()
            .zip(theirs)
            .for_each(|(cell, text)| *cell = text);
    };
    let cell = move |(column, header): (usize, String)| {
        view! {
            <label class="field text">
                <span>{header}</span>
                <input
                    type="text"
                    prop:value=move || cells.read()[column].clone()
                    on:input=move |event| cells.write()[column] = event_target_value(&event)
                />
            </label>
        }
    };
    let refusal = RwSignal::new(None::<String>);
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let [old, new] = [old, new].map(|name| name.read_untracked().trim().to_owned());
        let (label, change) = if is_same.get_untracked() {
            (format!("renaming {old}"), Change::RenameEntry { old, new: new.clone() })
        } else {
            let label = format!("replacing {old}");
            let replacement = Replacement {
                old,
                of_fillers: of_fillers.get_untracked() && untrack(is_both),
                new: new.clone(),
                cells: cells
                    .read_untracked()
                    .iter()
                    .map(|cell| cell.trim().to_owned())
                    .collect(),
                is_filler: is_filler.get_untracked(),
                only: is_here_only.get_untracked().then(|| session.site_index_now()),
            };
            (label, Change::Replace(replacement))
        };
        match session.trial_now().apply(&change) {
            Err(why) => refusal.set(Some(why.to_string())),
            // The form stays, as it was typed, while a question about the change is open.
            Ok(applied) => session.commit_and_tell(&label, applied, move || {
                is_open.try_set(false);
                sown.try_set(new.clone());
            }),
        }
    };
    let name = move |label: &'static str, list: &'static str, text: RwSignal<String>| {
        let offers = move || {
            let typed = text.read().trim().to_lowercase();
            let trial = session.trial();
            let names = trial
                .entries()
                .names()
                .iter()
                .filter(|name| name.to_lowercase().contains(&typed));
            names
                .take(OFFERED)
                .map(|name| view! { <option value=name.clone() /> })
                .collect_view()
        };
        view! {
            <label class="field text">
                <span>{label}</span>
                <input
                    type="text"
                    list=list
                    autocomplete="off"
                    prop:value=text
                    on:input=move |event| text.set(event_target_value(&event))
                />
            </label>
            <datalist id=list>{offers}</datalist>
        }
    };
    view! {
        <form class="stack" on:submit=submit on:input=move |_| refusal.set(None)>
            <p>
                "If an entry’s seed has not come, sow a new line or another entry in its plots. No other plot changes."
            </p>
            {name("Entry that goes", "old-entries", old)}
            <div hidden=move || is_same.get() || !is_both()>
                <Tick label="Only where it is a filler" value=of_fillers on_change=move |on| of_fillers.set(on) />
            </div>
            {name("Sown instead", "new-entries", new)}
            <div class="stack" role="group" aria-label="The new line" hidden=move || !has_columns || !is_new_line()>
                {headers.into_iter().enumerate().map(cell).collect_view()}
                <p class="hint">"A line whose family is left blank counts in no family when you select."</p>
                <div class="small-buttons">
                    <button type="button" on:click=copy_cells>
                        "It is a sister: copy these from the entry that goes"
                    </button>
                </div>
            </div>
            <Tick
                label="It is the same entry, and only its name was wrong"
                value=is_same
                on_change=move |on| is_same.set(on)
            />
            <div hidden=is_same>
                <Tick
                    label="It is only a filler, and is not compared"
                    value=is_filler
                    on_change=move |on| is_filler.set(on)
                />
            </div>
            <div hidden=move || is_same.get() || session.trial_now().sites().len() == 1>
                <Tick label="Only at the site on show" value=is_here_only on_change=move |on| is_here_only.set(on) />
            </div>
            <p class="callout error" role="alert" hidden=move || refusal.read().is_none()>
                {refusal}
            </p>
            <footer class="actions">
                <button type="button" on:click=move |_| is_open.set(false)>
                    "Cancel"
                </button>
                <button class="primary">"Replace"</button>
            </footer>
        </form>
    }
    .into_any()
}
