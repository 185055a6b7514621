//! The header's Save, Share and Trials buttons.

use super::autosave::{Autosave, SaveStatus};
use super::files::download_set_up;
use super::keeper::Keeper;
use super::share::Share;
use super::trials::Trials;
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::ui::{Dialog, Icon, icons};
use crate::trial::Draft;
use leptos::ev;
use std::cell::RefCell;

const LIST_ICON: &str = "M7.5 5.5h9m-9 4.5h9m-9 4.5h9M3.5 5.5H4M3.5 10H4m-.5 4.5H4";
const WARNING_ICON: &str = "M10 3 2.5 16.5h15zm0 5v4m0 2.2v.1";
const SHARE_ICON: &str = "M8.5 11.5l3-3M9 6l1.5-1.5a3.5 3.5 0 0 1 5 5L14 11m-3 3-1.5 1.5a3.5 3.5 0 0 1-5-5L6 9";

thread_local! {
    /// The set-up that is on the screen, and its keeper.
    static ON_SHOW: RefCell<Option<(RwSignal<Draft>, Keeper)>> = const { RefCell::new(None) };
}

/// Makes Save download `draft`, for as long as the calling component lives.
pub fn save_as_set_up(draft: RwSignal<Draft>, keeper: Keeper) {
    ON_SHOW.set(Some((draft, keeper)));
    // The next set-up may be made before this one is cleaned up.
    on_cleanup(move || ON_SHOW.with_borrow_mut(|shown| drop(shown.take_if(|(other, _)| *other == draft))));
}

/// Downloads what the user is working on.
fn download(autosave: Autosave) {
    let Some((draft, keeper)) = ON_SHOW.with_borrow(Clone::clone) else {
        return autosave.download();
    };
    keeper.note_download();
    let messages = autosave.session.messages;
    download_set_up(draft.get_untracked().into(), messages);
    if keeper.card().revises.is_some() {
        let text = "That file is the unfinished set-up. It has none of the trial’s plots or values.";
        messages.offer(text, "Download the trial too", move || autosave.download());
    }
}

/// The header's Save, Share and Trials buttons, with their dialogs.
#[component]
pub fn SavedControls() -> impl IntoView {
    let autosave = Autosave::get();
    let listing = autosave.is_listing;
    let sharing = RwSignal::new(false);
    let has_failed = Memo::new(move |_| matches!(autosave.status.get(), SaveStatus::Failed(_)));
    let _ = window_event_listener(ev::keydown, move |event| {
        if (event.ctrl_key() || event.meta_key()) && !event.shift_key() && event.key().eq_ignore_ascii_case("s") {
            event.prevent_default();
            download(autosave);
        }
    });
    let status = move || match autosave.status.get() {
        SaveStatus::NotKept => "Your trials. This one is kept once you change it.".to_owned(),
        SaveStatus::Saving => "Your trials. This one is being stored.".to_owned(),
        SaveStatus::Saved => "Your trials. This one is saved in this browser.".to_owned(),
        SaveStatus::Failed(failure) => format!("Your trials. This one is not saved, as {failure}."),
    };
    view! {
        <button class="quiet" title="Download your work as a file" on:click=move |_| download(autosave)>
            <Icon path=icons::DOWNLOAD />
            <span class="wide-only">"Save"</span>
        </button>
        <button class="quiet" title="Make a link to this trial" on:click=move |_| sharing.set(true)>
            <Icon path=SHARE_ICON />
            <span class="wide-only">"Share"</span>
        </button>
        <button
            id="trials"
            class="quiet"
            class:unsaved=move || has_failed.get()
            title=status
            on:click=move |_| listing.set(true)
        >
            {move || view! { <Icon path=if has_failed.get() { WARNING_ICON } else { LIST_ICON } /> }}
            <span class="wide-only">{move || if has_failed.get() { "Trials (not saved)" } else { "Trials" }}</span>
        </button>
        <Dialog open=sharing title="Share this trial">
            {share(autosave)}
        </Dialog>
        <Dialog open=listing title="Your trials" wide=true>
            {trials(autosave, listing)}
        </Dialog>
    }
}

lazy::parts! {
    /// The link to the open trial.
    share(autosave: Autosave) => view! { <Share autosave /> };
    /// The list of stored trials.
    trials(autosave: Autosave, open: RwSignal<bool>) => view! { <Trials autosave open /> };
}
