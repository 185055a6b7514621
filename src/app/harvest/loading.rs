//! Loading a file of values: it is taken at once if there is nothing to say, and otherwise after a look at it.

use super::analyser::Analyser;
use super::columns;
use crate::app::import::within_limit;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{Tick, file_picker, fold};
use crate::app::workers::{self, Latest, WorkerError};
use crate::formats::Choices;
use crate::formats::choices::Choice;
use crate::formats::findings::JoinFinding;
use crate::formats::reading::{FileRemedy, HarvestFile, Note, Taken, Taking};
use crate::formats::wording::ROWS_OF_THE_FILE;
use crate::jobs::files::FileJob;
use crate::jobs::worker::Payload;
use crate::trial::{Blanks, TraitChange};
use crate::words::grouped;
use std::cell::RefCell;
use std::sync::Arc;

/// A file that is being looked at.
type Loaded = Result<Arc<HarvestFile>, Note>;

/// A file, and how it is read.
#[derive(Clone, Default)]
struct SourceFile {
    name: String,
    bytes: Arc<Vec<u8>>,
    choices: Choices,
}

thread_local! {
    /// The file that a trial was last opened from, with the count of opened trials since then. It is not stored.
    static OPENED_FROM: RefCell<Option<(u32, SourceFile)>> = const { RefCell::new(None) };
}

#[derive(Clone, Copy)]
pub struct Loader {
    session: Session,
    analyser: Analyser,
    work: Latest,
    source: StoredValue<SourceFile>,
    /// Whether the user has asked to choose the file's columns.
    shows_columns: StoredValue<bool>,
    how: RwSignal<Taking>,
    loaded: RwSignal<Option<Loaded>>,
}

impl Loader {
    pub fn new(session: Session, analyser: Analyser) -> Self {
        Self {
            session,
            analyser,
            work: Latest::new(),
            source: StoredValue::default(),
            shows_columns: StoredValue::new(false),
            how: RwSignal::default(),
            loaded: RwSignal::new(None),
        }
    }

    pub fn button(self, label: &'static str, is_primary: bool) -> AnyView {
        let (input, pick) = file_picker(Callback::new(move |file| self.take(file)));
        view! {
            {input}
            <button class:primary=is_primary on:click=move |_| pick()>
                {label}
            </button>
        }
        .into_any()
    }

    /// Shows the columns of the file that the trial was opened from, and asks for that file if it is no longer at hand.
    pub fn button_to_read_otherwise(self) -> AnyView {
        let (input, pick) = file_picker(Callback::new(move |file| self.begin(self.source_of(file), true)));
        let opened = self.session.opened.get_untracked();
        let at_hand = move || OPENED_FROM.with_borrow(|from| from.clone().filter(|from| from.0 == opened));
        let label = move || {
            self.analyser.harvest.track();
            if at_hand().is_some() {
                "Change how it is read"
            } else {
                "Read its file another way…"
            }
        };
        let read_otherwise = move |_| match at_hand() {
            Some((_, source)) => self.begin(async { Some(source) }, true),
            None => pick(),
        };
        view! {
            {input}
            <button on:click=read_otherwise>{label}</button>
        }
        .into_any()
    }

    pub fn take(self, file: web_sys::File) {
        self.begin(self.source_of(file), false);
    }

    async fn source_of(self, file: web_sys::File) -> Option<SourceFile> {
        let bytes = within_limit(&file).await;
        Some(SourceFile {
            name: file.name(),
            bytes: Arc::new(bytes.map_err(|why| self.session.messages.error(why.to_string())).ok()?),
            choices: Choices::default(),
        })
    }

    /// Reads a file. One that is read anew, to have its columns chosen, makes a trial of its own.
    fn begin(self, source: impl Future<Output = Option<SourceFile>> + 'static, is_read_anew: bool) {
        self.work.start(async move {
            let Some(source) = source.await else { return };
            self.loaded.set(None);
            self.source.set_value(source);
            self.shows_columns.set_value(is_read_anew);
            self.how.set(Taking {
                is_own_trial: is_read_anew,
                ..Taking::default()
            });
            let Some(mut loaded) = self.read().await else { return };
            if !is_read_anew && let Some(correction) = self.as_a_correction(&loaded).await {
                loaded = correction;
            }
            let needs_no_look = |taken: &Taken| !is_read_anew && taken.findings.is_empty() && taken.changes.is_none();
            match untrack(|| self.outcome(&loaded)).ok().filter(needs_no_look) {
                Some(taken) => self.adopt(taken),
                None => {
                    self.loaded.set(Some(loaded));
                    window().scroll_to_with_x_and_y(0.0, 0.0);
                }
            }
        });
    }

    /// The file as the trial's own was read, if that makes it a correction where the `guessed` reading does not.
    async fn as_a_correction(self, guessed: &Loaded) -> Option<Loaded> {
        let corrects = |loaded: &Loaded| untrack(|| self.outcome(loaded)).is_ok_and(|taken| taken.is_correction());
        let as_before = Choices::as_before(self.session.trial_now().read_as()).filter(|_| !corrects(guessed))?;
        self.source.write_value().choices = as_before;
        let loaded = self.read().await.filter(corrects);
        if loaded.is_none() {
            self.source.write_value().choices = Choices::default();
        }
        loaded
    }

    /// The file as the choices have it read, unless the worker fails.
    async fn read(self) -> Option<Loaded> {
        let SourceFile { bytes, choices, .. } = self.source.get_value();
        let payload = Payload {
            text: serde_json::to_string(&choices).expect("choices are plain data"),
            bytes: bytes.to_vec(),
            file: None,
        };
        let answer = workers::files().call(FileJob::ReadHarvest.name(), payload).await;
        let answer = answer.and_then(|answer| serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed));
        let file: Result<HarvestFile, Note> = answer
            .map_err(|error| self.session.messages.worker_failed(&error))
            .ok()?;
        Some(file.map(Arc::new))
    }

    /// Reads the file again after a `change` to the choices.
    fn choose(self, change: impl FnOnce(&mut Choices)) {
        change(&mut self.source.write_value().choices);
        self.work.start(async move { self.loaded.set(self.read().await) });
    }

    /// Reactive.
    fn outcome(self, file: &Loaded) -> Result<Taken, Vec<JoinFinding<Note>>> {
        let name = self.source.read_value().name.clone();
        let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
        file.as_ref()
            .map_err(|note| vec![JoinFinding::Read(note.clone())])?
            .taken_into(&self.session.trial(), stem, self.how.get())
    }

    fn close(self) {
        self.work.cancel();
        self.loaded.set(None);
    }

    fn adopt(self, taken: Taken) {
        self.loaded.set(None);
        self.analyser.simulated.set(None);
        let summary = taken.summary();
        if let Some(change) = taken.change {
            // The first file no longer has all that the trial has.
            OPENED_FROM.set(None);
            self.session.messages.tell(summary);
            self.session.commit("loading a harvest", change);
        } else {
            let source = self.source.get_value();
            self.session.messages.tell("The file is opened as a trial of its own.");
            self.session.open_new(taken.trial);
            OPENED_FROM.set(Some((self.session.opened.get_untracked(), source)));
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
            let notes: Vec<Note> = findings.into_iter().map(Note::from).collect();
            let is_refused = outcome.is_err();
            let is_undecided = notes.iter().any(|note| note.is_question);
            let SourceFile { name, choices, .. } = self.source.get_value();
            let changes = outcome.as_ref().ok().and_then(|taken| taken.changes.clone());
            let read_as = loaded
                .iter()
                .flat_map(|file| &file.own)
                .map(|own| own.0.read_as().clone())
                .next();
            let has_choice = read_as.is_some() && (changes.is_some() || self.how.get().is_own_trial);
            let headers: Vec<String> = loaded
                .iter()
                .flat_map(|file| &file.tables[0].columns)
                .map(|it| it.name.clone())
                .collect();
            let joined = outcome.as_ref().ok().and_then(|taken| taken.joined.as_ref());
            let has_other_entries =
                joined.is_some_and(|it| self.how.get().trusts_plots || it.rows_of_other_entries().next().is_some());
            let has_headers = !headers.is_empty();
            let has_field_rows = loaded.as_ref().is_ok_and(|file| file.has_field_rows());
            let has_two_kinds_of_row = has_field_rows && !notes.is_empty();
            let shows_columns = self.shows_columns.get_value() || choices != Choices::default();
            let columns = move || {
                let choose = Callback::new(move |choice| self.choose(|choices| choices.make(choice)));
                view! {
                    {columns::chooser(&headers, &choices, &read_as.clone().unwrap_or_default(), choose)}
                    <button
                        class="quiet"
                        hidden=choices == Choices::default()
                        on:click=move |_| self.choose(|choices| *choices = Choices::default())
                    >
                        "Guess everything again"
                    </button>
                }
                .into_any()
            };
            let go = move |_| outcome.clone().map_or((), |taken| self.adopt(taken));
            Some(view! {
                <section class="panel stack harvest-start" aria-label="The file">
                    <h2>{name}</h2>
                    <p class="when-filled">{summary}</p>
                    {changes.map(|changes| self.changes(changes))}
                    <div hidden=!has_choice>
                        <Tick
                            label="Open it as a trial of its own, and leave this one as it is"
                            value=Signal::derive(move || self.how.get().is_own_trial)
                            on_change=move |is_own| self.how.write().is_own_trial = is_own
                        />
                        <p class="hint" hidden=!self.how.get().is_own_trial>
                            "It starts afresh, with no plot excluded and with the highest value first. This one stays under Trials."
                        </p>
                    </div>
                    {notes.into_iter().map(|note| self.note(note, is_refused)).collect_view()}
                    <div hidden=!has_other_entries>
                        <Tick
                            label="The sheet was printed before an entry was replaced: use its values for the new entry"
                            value=Signal::derive(move || self.how.get().trusts_plots)
                            on_change=move |trusts| self.how.write().trusts_plots = trusts
                        />
                    </div>
                    <p class="hint" hidden=!has_two_kinds_of_row>
                        {ROWS_OF_THE_FILE}
                    </p>
                    {has_headers.then(|| fold("Choose the columns", shows_columns, columns))}
                    <div class="actions">
                        <button on:click=move |_| self.close()>"Cancel"</button>
                        {self.button("Another file…", false)}
                        <button class="primary" hidden=is_refused || is_undecided on:click=go>
                            "Load and analyse"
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
        let replaced = changes.iter().filter_map(TraitChange::describe_replaced);
        let replaced = replaced.map(|text| view! { <p>{text}</p> }).collect_view();
        let row = |TraitChange {
                       name,
                       added,
                       changed,
                       blanked,
                       ..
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
            {replaced}
            <div hidden=!has_choice>
                <Tick label="Where the file has a blank, keep the earlier value" value=keeps on_change=keep />
            </div>
        }
        .into_any()
    }

    fn note(
        self,
        Note {
            text,
            remedies,
            is_question,
            ..
        }: Note,
        is_refusal: bool,
    ) -> AnyView {
        let has_remedies = !remedies.is_empty();
        let button = |FileRemedy { label, choice }| {
            view! { <button on:click=move |_| self.choose(|choices| choices.make(Choice::clone(&choice)))>{label}</button> }
        };
        view! {
            <div class="callout" class:error=is_refusal class:warning=!is_refusal class:question=is_question>
                <p>{is_question.then(|| view! { <b>"Answer this first. "</b> })}{text}</p>
                <div class="row small-buttons" hidden=!has_remedies>
                    {remedies.into_iter().map(button).collect_view()}
                </div>
            </div>
        }
        .into_any()
    }
}
