//! Has a worker read a file of kinship, with its progress and a way to stop it.

use super::super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::ui::inputs::file_picker;
use crate::app::workers::{self, Latest, WorkerError, WorkerLine};
use crate::formats::kinship_file::{KinshipContents, KinshipForm, KinshipReading};
use crate::jobs::Genotype;
use crate::jobs::files::FileJob;
use crate::jobs::worker::Payload;
use crate::kinship::MarkerRules;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct KinshipReader {
    pub analyser: Analyser,
    /// For the next file of markers.
    pub rules: RwSignal<MarkerRules>,
    work: Latest,
    /// The name of the file that is being read, and the share of it that has been.
    reading: RwSignal<Option<String>>,
    share: RwSignal<f64>,
    refusal: RwSignal<Option<String>>,
}

impl KinshipReader {
    pub fn new(analyser: Analyser) -> Self {
        let (reading, refusal) = (RwSignal::new(None), RwSignal::new(None));
        let clear = move || {
            reading.set(None);
            refusal.set(None);
        };
        Self {
            analyser,
            rules: RwSignal::default(),
            // What was meant for a simulated harvest must not go into the trial.
            work: Latest::until(move || analyser.is_simulated.track(), clear),
            reading,
            share: RwSignal::new(0.0),
            refusal,
        }
    }

    fn start(self, name: String, work: impl Future<Output = Result<KinshipReading, WorkerError>> + 'static) {
        self.refusal.set(None);
        self.share.set(0.0);
        self.reading.set(Some(name.clone()));
        self.work.start(async move {
            let outcome = work.await.unwrap_or_else(|error| Err(error.to_string()));
            self.reading.set(None);
            match outcome {
                Ok((contents, notes)) => self
                    .analyser
                    .relate("loading kinship", |sources| contents.add_to(sources, name, notes)),
                Err(why) => self.refusal.set(Some(format!("“{name}” was not used. {why}"))),
            }
        });
    }

    fn read(self, file: web_sys::File, form: KinshipForm) {
        let harvest = self.analyser.harvest.get_untracked().unwrap_or_default();
        let text = serde_json::to_string(&(form, harvest.entry_names())).expect("names are plain data");
        self.start(file.name(), async move {
            let worker = WorkerLine::for_large_file(Rc::new(move |share| _ = self.share.try_set(share)));
            let request = Payload {
                file: Some(file.into()),
                ..Payload::text(text)
            };
            let answer = worker.call(FileJob::ReadKinship.name(), request).await?;
            serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed)
        });
    }

    fn genotype(self) {
        let Some(lines) = self
            .analyser
            .simulated
            .read_untracked()
            .as_ref()
            .map(|it| it.lines.clone())
        else {
            return;
        };
        self.start("Simulated markers".to_owned(), async move {
            let kinship = workers::Channel::own().run(Genotype(lines)).await?;
            Ok(kinship
                .map(|it| (KinshipContents::Observed(Arc::new(it)), Vec::new()))
                .map_err(|error| error.to_string()))
        });
    }

    /// A button that reads a file as what `form` then says.
    pub fn button(self, label: &'static str, form: fn(MarkerRules) -> KinshipForm) -> AnyView {
        let (input, pick) = file_picker(Callback::new(move |file| {
            self.read(file, form(self.rules.get_untracked()))
        }));
        view! {
            {input}
            <button on:click=move |_| pick()>{label}</button>
        }
        .into_any()
    }

    pub fn marker_button(self) -> impl IntoView {
        let has_matrix = Memo::new(move |_| self.analyser.kinship.read().observed.is_some());
        move || match (self.analyser.is_simulated.get(), has_matrix.get()) {
            (true, has_matrix) => view! {
                <button hidden=has_matrix on:click=move |_| self.genotype()>
                    "Use the simulated markers"
                </button>
            }
            .into_any(),
            (false, true) => self.button("Load other markers…", KinshipForm::Markers),
            (false, false) => self.button("Load markers…", KinshipForm::Markers),
        }
    }

    /// The reading's progress, or why the last file was not used.
    pub fn status(self) -> AnyView {
        let stop = move |_| {
            self.work.cancel();
            self.reading.set(None);
        };
        view! {
            <div class="callout" hidden=move || self.reading.read().is_none()>
                <p>{move || self.reading.get().map(|name| format!("Reading “{name}”…"))}</p>
                <div class="row apart small-buttons">
                    <progress aria-label="Reading" value=move || Some(self.share.get()).filter(|&share| share > 0.0) />
                    <button on:click=stop>"Stop reading"</button>
                </div>
            </div>
            <p class="callout error" role="alert" hidden=move || self.refusal.read().is_none()>
                {self.refusal}
            </p>
        }
        .into_any()
    }
}
