//! The file that is being imported, the user's choices about it, and the worker's reading of it.

use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::{Session, UNTITLED};
use crate::app::workers::{self, Latest, WorkerError};
use crate::formats::reading::{FileContent, Note, Preview, Reading};
use crate::formats::{Choices, saved};
use crate::jobs::files::FileJob;
use crate::jobs::worker::Payload;
use crate::limits::{Limit, LimitError};
use crate::trial::{EntryList, Trial};
use std::sync::Arc;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, FileList};

const PASTED: &str = "Pasted text";

/// The state of the import dialog.
#[derive(Clone, Copy)]
pub struct Importer {
    pub session: Session,
    /// The file's name, once there is a file.
    pub name: RwSignal<Option<String>>,
    pub choices: RwSignal<Choices>,
    /// The last reading. While `is_busy`, it is under earlier choices.
    pub reading: RwSignal<Option<Arc<Reading>>>,
    pub is_busy: RwSignal<bool>,
    bytes: StoredValue<Vec<u8>>,
    work: Latest,
}

impl Importer {
    pub fn new(session: Session) -> Self {
        let importer = Self {
            session,
            name: RwSignal::default(),
            choices: RwSignal::default(),
            reading: RwSignal::default(),
            is_busy: RwSignal::default(),
            bytes: StoredValue::default(),
            work: Latest::new(),
        };
        Effect::new(move || {
            if !session.importing.get() {
                importer.clear();
            }
        });
        importer
    }

    /// Forgets the file.
    pub fn clear(self) {
        self.work.cancel();
        self.name.set(None);
        self.choices.set(Choices::default());
        self.reading.set(None);
        self.bytes.set_value(Vec::new());
    }

    fn begin(self, name: String) {
        self.clear();
        self.name.set(Some(name));
        self.is_busy.set(true);
        self.session.importing.set(true);
    }

    /// Reads pasted or typed text.
    pub fn take_text(self, text: String) {
        self.begin(PASTED.to_owned());
        self.work.start(self.load(text.into_bytes()));
    }

    /// Reads a file that was picked, dropped or pasted.
    pub fn take_files(self, files: &FileList) {
        let Some(file) = files.get(0) else { return };
        if files.length() > 1 {
            self.begin(format!("{} files", files.length()));
            return self
                .refuse("Twinplot reads one file at a time. Several sites can share a file that has a site column.");
        }
        self.begin(file.name());
        self.work.start(async move {
            match within_limit(&file).await {
                Ok(bytes) => self.load(bytes).await,
                Err(why) => self.refuse(&why.to_string()),
            }
        });
    }

    async fn load(self, bytes: Vec<u8>) {
        if let Err(error) = read_file(self, bytes).await {
            self.session.importing.set(false);
            self.session.messages.worker_failed(&error);
        }
    }

    /// Reads the file's contents, once the code for that is loaded.
    pub fn take_bytes(self, bytes: Vec<u8>) {
        if let Err(error) = saved::size_limit(&bytes).check(bytes.len() as u64) {
            return self.refuse(&error.to_string());
        }
        // A saved trial needs no choices, and so no worker.
        match str::from_utf8(&bytes)
            .ok()
            .filter(|_| saved::is_json(&bytes))
            .map(saved::read)
        {
            Some(Ok(trial)) => self.open(trial),
            Some(Err(saved::SavedError::SetUp)) => self.open_set_up(&String::from_utf8_lossy(&bytes)),
            Some(Err(error)) if error != saved::SavedError::Foreign => self.refuse(&error.to_string()),
            _ => {
                self.bytes.set_value(bytes);
                self.read();
            }
        }
    }

    fn refuse(self, why: &str) {
        self.show(Reading {
            preview: Preview::default(),
            warnings: Vec::new(),
            content: Err(Note::plain(why)),
        });
    }

    fn show(self, reading: Reading) {
        self.reading.set(Some(Arc::new(reading)));
        self.is_busy.set(false);
    }

    /// Changes the choices, and reads the file again.
    pub fn choose(self, change: impl FnOnce(&mut Choices)) {
        self.choices.update(change);
        self.read();
    }

    fn read(self) {
        let choices = Choices {
            blocks_optional: true,
            ..self.choices.get_untracked()
        };
        let text = serde_json::to_string(&choices).expect("choices are plain data");
        let request = Payload {
            bytes: self.bytes.get_value(),
            ..Payload::text(text)
        };
        self.is_busy.set(true);
        self.work.start(async move {
            let answer = workers::files().call(FileJob::Read.name(), request).await;
            match answer.and_then(|answer| serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed)) {
                Ok(Reading {
                    content: Ok(FileContent::Saved(trial)),
                    ..
                }) => self.open(trial),
                Ok(reading) => self.show(reading),
                Err(WorkerError::Crashed) => {
                    self.refuse("This file could not be read, and may be damaged. Save it again, as xlsx or CSV.")
                }
                Err(error) => self.refuse(&error.to_string()),
            }
        });
    }

    /// Hands what was read to the screen that takes it from here.
    pub fn accept(self) {
        let reading = self.reading.get_untracked().filter(|_| !self.is_busy.get_untracked());
        let Some(Ok(content)) = reading.map(|reading| reading.content.clone()) else {
            return;
        };
        let file = self
            .name
            .get_untracked()
            .filter(|name| name != PASTED)
            .unwrap_or_default();
        let stem = file.rsplit_once('.').map_or(&*file, |(stem, _)| stem);
        let name = if stem.trim().is_empty() { UNTITLED } else { stem }.to_owned();
        match content {
            FileContent::Saved(trial) => self.open(trial),
            FileContent::Layout(trial) => self.open(trial.renamed(&name)),
            FileContent::List(list) => self.hand_over(name, list),
        }
    }

    /// Takes an entry list to the Field screen's set-up.
    pub fn hand_over(self, name: String, list: EntryList) {
        self.session.importing.set(false);
        self.session.incoming_name.set(name);
        self.session.incoming_list.set(Some(Arc::new(list)));
        self.session.go(Route::Field);
    }

    fn open_set_up(self, file: &str) {
        match saved::set_up::read(file) {
            Ok(draft) => {
                self.session.importing.set(false);
                self.session.incoming_set_up.set(Some(draft));
                self.session.go(Route::Field);
            }
            Err(error) => self.refuse(&error.to_string()),
        }
    }

    fn open(self, trial: Trial) {
        let session = self.session;
        let route = session.route.get_untracked().for_trial(&trial);
        session.importing.set(false);
        session.incoming_list.set(None);
        session.messages.tell(format!("Opened “{}”.", trial.name()));
        session.open_new(trial);
        session.go(route);
    }
}

/// Why a file's bytes were not loaded.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("The browser could not read this. It may be a folder, or a file that has been moved.")]
    Unreadable,
}

/// The file's bytes. One that is past the limit is refused without being loaded.
pub async fn within_limit(file: &Blob) -> Result<Vec<u8>, LoadError> {
    let load = async |blob: &Blob| -> Result<Vec<u8>, LoadError> {
        let buffer = JsFuture::from(blob.array_buffer())
            .await
            .map_err(|_| LoadError::Unreadable)?;
        Ok(js_sys::Uint8Array::new(&buffer).to_vec())
    };
    let size = file.size() as u64;
    if Limit::FileBytes.check(size).is_err() {
        let start = load(&file.slice_with_i32_and_i32(0, 100).map_err(|_| LoadError::Unreadable)?).await?;
        saved::size_limit(&start).check(size)?;
    }
    load(file).await
}

lazy::actions! {
    /// Reads a file in the import dialog.
    read_file(importer: Importer, bytes: Vec<u8>) => importer.take_bytes(bytes);
}
