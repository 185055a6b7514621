//! The Field screen: the set-up while a list is being made into a trial, and otherwise the map of the site on show.

mod arranger;
mod begun;
mod choices;
mod export;
mod map;
mod mapped;
mod overview;
mod panels;
mod placing;
mod rules_editor;
mod set_up;
mod together;
mod unfinished;

pub use export::harvest_sheet_buttons;

use super::session::{Session, UNTITLED};
use super::ui::for_each_trial;
use crate::app::prelude::*;
use crate::trial::Draft;
use begun::{BEGUN, begin, begin_new, fresh_seed, leave, resume};

#[component]
pub fn FieldScreen() -> impl IntoView {
    let session = Session::get();
    let is_resuming = resume(session);
    Effect::new(move || {
        let opened = session.opened.get();
        if BEGUN.with(|begun| {
            begun
                .read_untracked()
                .as_ref()
                .is_some_and(|begun| begun.opened != opened)
        }) {
            leave();
        }
    });
    Effect::new(move || {
        if let Some(list) = session.incoming_list.get() {
            let name = Some(session.incoming_name.get_untracked()).filter(|name| !name.trim().is_empty());
            session.incoming_list.set(None);
            begin_new(
                session,
                Draft::new(name.as_deref().unwrap_or(UNTITLED), list, fresh_seed()),
            );
        }
    });
    Effect::new(move || {
        if let Some(draft) = session.incoming_set_up.get() {
            session.incoming_set_up.set(None);
            begin(session, draft, false);
        }
    });
    let has_field = Memo::new(move |_| session.site().field().is_some());
    move || {
        let opened = session.opened.get();
        if let Some(begun) = BEGUN.with(|begun| begun.get()).filter(|begun| begun.opened == opened) {
            return view! { <set_up::SetUp draft=begun.draft keeper=begun.keeper revises=begun.revises /> }.into_any();
        }
        if is_resuming.get() {
            return ().into_any();
        }
        let field = if has_field.get() {
            for_each_trial(|| view! { <mapped::Mapped /> }.into_any())
        } else {
            for_each_trial(|| view! { <placing::Unplaced /> }.into_any())
        };
        view! {
            <unfinished::Unfinished />
            {field}
        }
        .into_any()
    }
}
