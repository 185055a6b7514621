//! A disconnected design: which blocks are cut off, and the least change that links them.

use super::editor_state::EditorState;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::blocks::evaluate::terms::what_is_missing;
use crate::blocks::search::Repair;
use crate::trial::DesignChange;

#[component]
pub fn RepairOffer() -> impl IntoView {
    let editor = EditorState::get();
    let session = Session::get();
    let messages = session.messages;
    let why = Memo::new(move |_| {
        editor.inspection.with_figures(|figures, design| {
            what_is_missing(&figures.evaluation, design).filter(|_| figures.evaluation.groups.len() > 1)
        })
    });
    let repair = move |_| {
        let keep = editor.keep.get_untracked();
        let Some(repair) = editor.with_design(|design| Repair::of(design, keep)) else {
            return messages.error("Pinned plots stand in the way of a repair. Unpin some, then try again.");
        };
        let done = repair.describe();
        if session.commit_design(
            "the repair",
            session.site_index_now(),
            DesignChange::Repair(repair.into_design()),
        ) {
            messages.tell(done);
        }
    };
    move || {
        why.get().map(|why| {
            view! {
                <div class="callout warning" id="disconnected">
                    <p>
                        <b>"The design is disconnected. "</b>
                        {why}
                    </p>
                    <div class="row small-buttons">
                        <button on:click=repair>"Repair"</button>
                    </div>
                </div>
            }
        })
    }
}
