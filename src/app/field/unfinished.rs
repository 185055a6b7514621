//! The offer to go on with a set-up that another tab, or an earlier visit, left unfinished.

use super::{begin, draft_storage};
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::words::counted;

#[component]
pub fn Unfinished() -> impl IntoView {
    let session = Session::get();
    let left = RwSignal::new(draft_storage::unfinished());
    let discard = move |_| {
        draft_storage::discard_unfinished();
        left.set(None);
    };
    move || {
        let draft = left.get()?;
        let rows = counted(draft.list.entries.len(), "row");
        let text = format!(
            "The set-up of “{}”, from a list of {rows}, is not finished.",
            draft.name
        );
        Some(view! {
            <div class="callout warning unfinished">
                <div class="row apart">
                    <p>{text}</p>
                    <div class="row">
                        <button on:click=move |_| begin(session, draft.clone(), false)>"Go on with it"</button>
                        <button on:click=discard>"Discard it"</button>
                    </div>
                </div>
            </div>
        })
    }
}
