//! Keeps the trial as it was before a change that takes something away.

use super::autosave::Autosave;
use super::files::download_trial_as;
use super::keeper::{Keeper, Keepsake};
use super::keys::TRIAL;
use crate::app::prelude::*;
use crate::formats::stored::Card;
use crate::trial::Replaced;
use leptos::task::spawn_local;

/// Keeps a trial that a change has replaced. If the browser will not, the user gets it as a file.
pub fn keep_earlier(Replaced { trial, before }: Replaced) {
    let labels = Card {
        name: trial.name().to_owned(),
        before: Some(before.clone()),
        ..Card::default()
    };
    let keeper = Keeper::new(TRIAL, labels);
    keeper.change(Keepsake::Trial(trial.clone()));
    let autosave = Autosave::get();
    let messages = autosave.session.messages;
    // Said now, so that it does not push aside what the change itself has to say.
    let is_kept = format!("The trial as it was before {before} is kept under Trials.");
    messages.tell(&is_kept);
    spawn_local(async move {
        if let Err(failure) = keeper.save().await {
            keeper.give_up();
            download_trial_as(format!("{} before {before}", trial.name()), trial, messages);
            messages.withdraw(&is_kept);
            messages.error(format!(
                "The trial as it was before {before} has been downloaded, as {failure}."
            ));
        }
        autosave.stored.notify();
    });
}
