//! Reminds the user to keep the saved file of a trial that is about to be planted.

use super::autosave::Autosave;
use super::files::download_trial;

/// Offers the file of the open trial, as it is when the offer is taken up or else as it is now.
pub fn remind_to_keep_file() {
    let autosave = Autosave::get();
    autosave.follow();
    let (keeper, trial) = (autosave.keeper(), autosave.session.trial_now());
    let text = format!(
        "Keep the saved file of “{}” with its field book. A browser may clear its storage before the harvest.",
        trial.name()
    );
    let download = move || match keeper == autosave.keeper() {
        true => autosave.download(),
        false => download_trial(trial.clone(), autosave.session.messages),
    };
    autosave.session.messages.offer(text, "Download it", download);
}
