//! Hands the user a trial or a set-up as its saved file.

use super::failure::StoreError;
use super::store;
use super::writer::{self, Writer};
use crate::app::messenger::Messenger;
use crate::app::ui::{download, file_stem};
use crate::app::workers::WorkerError;
use crate::formats::stored::{self, StoredWork};
use crate::trial::{Draft, Trial};
use std::sync::Arc;

fn download_file(name: &str, file: &str) {
    let name = format!("{}.twinplot.json", file_stem(name));
    download(&name, "application/json", file.as_bytes());
}

fn write_and_download(name: String, messages: Messenger, file: Box<dyn FnOnce(Writer) -> String>) {
    writer::with(Box::new(move |write| match write {
        Some(write) => download_file(&name, &file(write)),
        None => messages.error(WorkerError::Unavailable.to_string()),
    }));
}

/// Downloads `trial` under a `name` of its own.
pub fn download_trial_as(name: String, trial: Arc<Trial>, messages: Messenger) {
    write_and_download(name, messages, Box::new(move |write| (write.trial)(&trial)));
}

pub fn download_trial(trial: Arc<Trial>, messages: Messenger) {
    download_trial_as(trial.name().to_owned(), trial, messages);
}

pub fn download_set_up(draft: Arc<Draft>, messages: Messenger) {
    let name = format!("{} set-up", draft.name);
    write_and_download(name, messages, Box::new(move |write| (write.set_up)(&draft)));
}

/// Downloads what is stored under `key` as it is, whether or not this release can open it.
pub async fn download_stored(key: &str) -> Result<(), StoreError> {
    let StoredWork { card, body } = store::get(key).await?;
    let name = match card.revises {
        Some(_) => format!("{} set-up", card.name),
        None => card.name,
    };
    download_file(&name, &stored::file(&body).unwrap_or(body));
    Ok(())
}
