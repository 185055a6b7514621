//! Loading a file of values: it is taken at once if there is nothing to say, and otherwise after a look at it.

use super::analyser::Analyser;
use crate::app::import::within_limit;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{NameSelect, Tick, fold};
use crate::app::workers::{self, Latest, WorkerError};
use crate::formats::Choices;
use crate::formats::choices::{Choice, ColumnRole};
use crate::formats::findings::JoinFinding;
use crate::formats::reading::{FileRemedy, HarvestFile, Note, Taken, Taking};
use crate::formats::wording::ROWS_OF_THE_FILE;
use crate::jobs::files::FileJob;
use crate::jobs::worker::Payload;
use crate::trial::{Blanks, TraitChange};
use crate::words::grouped;
use leptos::{ev, html};
use std::sync::Arc;

/// A file that is being looked at.
#[derive(Clone)]
struct Loaded {
    name: String,
    file: Result<Arc<HarvestFile>, Note>,
}

#[derive(Clone, Copy)]
pub struct Loader {
    session: Session,
    analyser: Analyser,
    work: Latest,
    bytes: StoredValue<Vec<u8>>,
    choices: RwSignal<Choices>,
    how: RwSignal<Taking>,
    loaded: RwSignal<Option<Loaded>>,
}

impl Loader {
    pub fn new(session: Session, analyser: Analyser) -> Self {
        Self {
            session,
            analyser,
            work: Latest::new(),
            bytes: StoredValue::default(),
            choices: RwSignal::default(),
            how: RwSignal::default(),
            loaded: RwSignal::new(None),
        }
    }

    pub fn button(self, label: &'static str, is_primary: bool) -> AnyView {
        let input = NodeRef::<html::Input>::new();
        let picked = move |event: ev::Event| {
            let input: web_sys::HtmlInputElement = event_target(&event);
            if let Some(file) = input.files().and_then(|files| files.get(0)) {
                self.take(file);
            }
            input.set_value("");
        };
        view! {
            <input type="file" hidden node_ref=input on:change=picked />
            <button class:primary=is_primary on:click=move |_| input.get_untracked().map_or((), |input| input.click())>
                {label}
            </button>
        }
        .into_any()
    }

    pub fn take(self, file: web_sys::File) {
        self.work.start(async move {
            match within_limit(&file).await {
                Ok(bytes) => self.bytes.set_value(bytes),
                Err(why) => return self.session.messages.error(why.to_string()),
            }
            self.choices.set(Choices::default());
            self.how.set(Taking::default());
            let Some(loaded) = self.read(file.name()).await else {
                return;
            };
            match untrack(|| self.outcome(&loaded))
                .ok()
                .filter(|taken| taken.findings.is_empty() && taken.changes.is_none())
            {
                Some(taken) => self.adopt(taken),
                None => {
                    self.loaded.set(Some(loaded));
                    window().scroll_to_with_x_and_y(0.0, 0.0);
                }
            }
        });
    }

    /// The file as the choices have it read, unless the worker fails.
    async fn read(self, name: String) -> Option<Loaded> {
        let text = serde_json::to_string(&self.choices.get_untracked()).expect("choices are plain data");
        let answer = workers::files()
            .call(
                FileJob::ReadHarvest.name(),
                Payload {
                    text,
                    bytes: self.bytes.get_value(),
                },
            )
            .await;
        let answer = answer.and_then(|answer| serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed));
        let file: Result<HarvestFile, Note> = answer
            .map_err(|error| self.session.messages.worker_failed(&error))
            .ok()?;
        Some(Loaded {
            name,
            file: file.map(Arc::new),
        })
    }

    fn choose(self, choice: Choice) {
        self.choices.write().make(choice);
        self.read_again();
    }

    fn read_again(self) {
        let Some(Loaded { name, .. }) = self.loaded.get_untracked() else {
            return;
        };
        self.work.start(async move { self.loaded.set(self.read(name).await) });
    }

    /// Reactive.
    fn outcome(self, Loaded { name, file }: &Loaded) -> Result<Taken, Vec<JoinFinding<Note>>> {
        let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
        file.as_ref()
            .map_err(|note| vec![JoinFinding::Read(note.clone())])?
            .taken_into(&self.session.trial(), stem, self.how.get())
    }

    fn adopt(self, taken: Taken) {
        self.loaded.set(None);
        self.analyser.simulated.set(None);
        self.session.messages.tell(taken.summary());
        if let Some(change) = taken.change {
            self.session.commit("loading a harvest", change);
        } else {
            self.session.open_new(taken.trial);
        }
    }

    /// Whether a file waits to be looked at. Reactive.
    pub fn is_reviewing(self) -> bool {
        self.loaded.read().is_some()
    }

    /// What there is to know of the file, with the ways to read it otherwise.
    pub fn review(self) -> impl IntoView {
        move || {
            let loaded = self.loaded.get()?;
            let outcome = self.outcome(&loaded);
            let (findings, summary) = match &outcome {
                Ok(taken) => (taken.findings.clone(), Some(taken.summary())),
                Err(findings) => (findings.clone(), None),
            };
            let is_refused = outcome.is_err();
            let changes = outcome.as_ref().ok().and_then(|taken| taken.changes.clone());
            let could_be_own = loaded.file.as_ref().is_ok_and(|file| file.own.is_ok());
            let has_choice = could_be_own && (changes.is_some() || self.how.get().is_own_trial);
            let headers: Vec<String> = loaded
                .file
                .iter()
                .flat_map(|file| &file.tables[0].columns)
                .map(|it| it.name.clone())
                .collect();
            let has_headers = !headers.is_empty();
            let has_field_rows = loaded.file.as_ref().is_ok_and(|file| file.has_field_rows());
            let has_two_kinds_of_row = has_field_rows && !findings.is_empty();
            let go = move |_| outcome.clone().map_or((), |taken| self.adopt(taken));
            Some(view! {
                <section class="panel stack harvest-start" aria-label="The file">
                    <h2>{loaded.name}</h2>
                    <p class="when-filled">{summary}</p>
                    {changes.map(|changes| self.changes(changes))}
                    <div hidden=!has_choice>
                        <Tick
                            label="Open it as a trial of its own, and leave this one as it is"
                            value=Signal::derive(move || self.how.get().is_own_trial)
                            on_change=move |is_own| self.how.write().is_own_trial = is_own
                        />
                    </div>
                    {findings.into_iter().map(|finding| self.note(finding.into(), is_refused)).collect_view()}
                    <p class="hint" hidden=!has_two_kinds_of_row>
                        {ROWS_OF_THE_FILE}
                    </p>
                    {has_headers
                        .then(|| fold(
                            "Choose the columns",
                            *self.choices.read_untracked() != Choices::default(),
                            move || self.columns(&headers),
                        ))}
                    <div class="actions">
                        <button on:click=move |_| self.loaded.set(None)>"Cancel"</button>
                        {self.button("Another file…", false)}
                        <button class="primary" hidden=is_refused on:click=go>
                            "Analyse"
                        </button>
                    </div>
                </section>
            })
        }
    }

    /// What the file would do to the values that the trial has.
    fn changes(self, changes: Vec<TraitChange>) -> AnyView {
        let keeps = self.how.get().blanks == Blanks::Keep;
        let has_choice = keeps || changes.iter().any(|change| change.blanked > 0);
        let is_empty = changes.is_empty();
        let row = |TraitChange {
                       name,
                       added,
                       changed,
                       blanked,
                   }| {
            let cell = |count: usize| view! { <td class="number">{grouped(count as u64)}</td> };
            view! {
                <tr>
                    <th scope="row">{name}</th>
                    {[added, changed, blanked].map(cell)}
                </tr>
            }
        };
        let keep = move |keeps| self.how.write().blanks = if keeps { Blanks::Keep } else { Blanks::Clear };
        view! {
            <p hidden=!is_empty>"It changes no value of the trial."</p>
            <table id="value-changes" hidden=is_empty>
                <thead>
                    <tr>
                        <th scope="col">"Values of"</th>
                        {["Added", "Changed", "Blanked"]
                            .map(|title| {
                                view! {
                                    <th scope="col" class="number">
                                        {title}
                                    </th>
                                }
                            })}
                    </tr>
                </thead>
                <tbody>{changes.into_iter().map(row).collect_view()}</tbody>
            </table>
            <div hidden=!has_choice>
                <Tick label="Where the file has a blank, keep the earlier value" value=keeps on_change=keep />
            </div>
        }
        .into_any()
    }

    fn note(self, Note { text, remedies, .. }: Note, is_refusal: bool) -> AnyView {
        let has_remedies = !remedies.is_empty();
        let button = |FileRemedy { label, choice }| {
            view! { <button on:click=move |_| self.choose(Choice::clone(&choice))>{label}</button> }
        };
        view! {
            <div class="callout" class:error=is_refusal class:warning=!is_refusal>
                <p>{text}</p>
                <div class="row small-buttons" hidden=!has_remedies>
                    {remedies.into_iter().map(button).collect_view()}
                </div>
            </div>
        }
        .into_any()
    }

    fn columns(self, headers: &[String]) -> AnyView {
        let select = |role: ColumnRole| {
            let headers = headers.to_vec();
            let options = [vec!["as guessed".to_owned(), "none".to_owned()], headers.clone()].concat();
            let chosen = self.choices.with_untracked(|choices| {
                let name = *choices.columns(role).first()?;
                options.iter().position(|option| option == name)
            });
            let changed = move |index: usize| match index.checked_sub(2) {
                _ if index == 0 => self.choose_afresh(),
                column => self.choose(Choice::Columns(
                    role,
                    Vec::from_iter(column.map(|at| headers[at].clone())),
                )),
            };
            view! {
                <div class="field">
                    <span aria-hidden="true">{role.label()}</span>
                    <NameSelect label=role.label() options=options value=chosen.unwrap_or(0) on_change=changed />
                </div>
            }
        };
        let roles = [
            ColumnRole::Entry,
            ColumnRole::Site,
            ColumnRole::Plot,
            ColumnRole::Block,
            ColumnRole::Row,
            ColumnRole::Column,
        ];
        view! { <div class="model-numbers">{roles.map(select)}</div> }.into_any()
    }

    /// Reads the file with every column guessed again.
    fn choose_afresh(self) {
        self.choices.write().forgetting_columns();
        self.read_again();
    }
}
