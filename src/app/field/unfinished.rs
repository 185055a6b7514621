//! The offers to go on with a set-up that a reload, another tab or an earlier visit left unfinished.

use super::begun::{begin_with, fresh_seed};
use crate::app::prelude::*;
use crate::app::saved::{Keeper, StoreError, download_stored, set_ups};
use crate::app::session::Session;
use crate::formats::stored::Card;
use crate::trial::Draft;
use leptos::task::spawn_local;
use std::sync::Arc;

#[component]
pub fn Unfinished() -> impl IntoView {
    let session = Session::get();
    let left = RwSignal::new(Vec::new());
    spawn_local(async move { _ = left.try_set(set_ups::unfinished().await) });
    let latest = move |is_revision: bool| {
        let left_now = left.read();
        let (key, card) = left_now
            .iter()
            .find(|(_, card)| card.revises.is_some() == is_revision)?;
        Some(offer(session, key.clone(), card.clone(), left))
    };
    view! {
        {move || latest(true)}
        {move || latest(false)}
    }
}

fn offer(session: Session, key: String, card: Card, left: RwSignal<Vec<(String, Card)>>) -> AnyView {
    let is_revision = card.revises.is_some();
    // To compare may take as long as to save, so it is done once. An undo gives this very trial back.
    let fitting = (!set_ups::is_outdated(&card)).then(|| session.trial_now());
    let fits = move || {
        fitting
            .as_ref()
            .is_some_and(|trial| Arc::ptr_eq(trial, &session.trial()))
    };
    let is_outdated = Memo::new(move |_| is_revision && !fits());
    let of_new = format!(
        "The set-up of “{}”, from a list of {}, is not finished.",
        card.name, card.size
    );
    let text = move || match (is_revision, is_outdated.get()) {
        (false, _) => of_new.clone(),
        (true, false) => "Your changes to this trial’s set-up are not finished.".to_owned(),
        (true, true) => {
            "This trial has changed since you left its set-up unfinished, so those changes no longer apply.".to_owned()
        }
    };
    let keeper = Keeper::of_stored(key.clone(), card);
    let discard = move |_| {
        let keeper = keeper.clone();
        session.messages.ask(
            "Discard the set-up?",
            "Its list and your choices will be lost.",
            "Discard",
            move || {
                left.try_update(|left| left.retain(|(key, _)| *key != keeper.key()));
                set_ups::discard(keeper.clone());
            },
        );
    };
    let take_up = move |_| {
        let (key, is_outdated) = (key.clone(), is_outdated.get_untracked());
        spawn_local(async move {
            let outcome = match is_outdated {
                true => download_stored(&key).await,
                false => go_on(session, &key).await,
            };
            if let Err(why) = outcome {
                session.messages.error(format!("The set-up could not be opened. {why}"));
            }
        });
    };
    view! {
        <div class="callout warning unfinished">
            <div class="row apart">
                <p>{text}</p>
                <div class="row">
                    <button on:click=take_up>
                        {move || if is_outdated.get() { "Download the set-up" } else { "Go on with it" }}
                    </button>
                    <button on:click=discard>"Discard it"</button>
                </div>
            </div>
        </div>
    }
    .into_any()
}

async fn go_on(session: Session, key: &str) -> Result<(), StoreError> {
    let (keeper, stored) = set_ups::load(key).await?;
    if keeper.card().revises.is_none() {
        begin_with(session, stored, keeper);
    } else if !set_ups::is_outdated(&keeper.card()) {
        let mut draft = Draft::revision_of(&session.trial_now(), fresh_seed());
        (draft.name, draft.list, draft.plan) = (stored.name, stored.list, stored.plan);
        begin_with(session, draft, keeper);
    }
    Ok(())
}
