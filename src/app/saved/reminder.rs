//! Reminds the user to keep the saved file of a trial that is about to be planted.

use super::autosave::Autosave;

const REMINDER: &str =
    "Keep this trial’s saved file with its field book. A browser may clear its storage before the harvest.";

/// Offers the file of the open trial.
pub fn remind_to_keep_file() {
    let autosave = Autosave::get();
    let messages = autosave.session.messages;
    messages.offer(REMINDER, "Download it", move || autosave.download());
}

/// Takes the offer away, when the map that it was made on goes.
pub fn withdraw_reminder() {
    Autosave::get().session.messages.withdraw(REMINDER);
}
