//! Hands the user a trial or a set-up as its saved file.

use super::failure::StoreError;
use super::store;
use crate::app::ui::{download, file_stem};
use crate::formats::saved::{self, set_up};
use crate::formats::stored::{self, StoredWork};
use crate::trial::{Draft, Trial};

fn download_file(name: &str, file: &str) {
    let name = format!("{}.twinplot.json", file_stem(name));
    download(&name, "application/json", file.as_bytes());
}

/// Downloads `trial` under a `name` of its own.
pub fn download_trial_as(name: &str, trial: &Trial) {
    download_file(name, &saved::write(trial));
}

pub fn download_trial(trial: &Trial) {
    download_trial_as(&trial.name, trial);
}

pub fn download_set_up(draft: &Draft) {
    download_file(&format!("{} set-up", draft.name), &set_up::write(draft));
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
