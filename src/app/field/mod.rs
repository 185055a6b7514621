//! The Field screen: the set-up while a list is being made into a trial, and otherwise the map of the site on show.

mod arranger;
mod book_table;
mod choices;
mod comparing;
mod doubling;
mod downloads;
mod draft_storage;
mod entries;
mod export_dialog;
mod figures;
mod file_button;
mod fitting;
mod inspector;
mod making;
mod map_view;
mod mapped;
mod numbering;
mod overview;
mod paint;
mod picture;
mod placing;
mod proposal_variances;
mod replacing;
mod rules_editor;
mod setup;
mod shading;
mod sharing;
mod terrain_editor;
mod together;
mod tools;
mod under_model;
mod unfinished;
mod viewer;

use super::session::{Session, UNTITLED};
use super::ui::for_each_trial;
use crate::app::prelude::*;
use crate::trial::Draft;

/// A set-up that is under way.
#[derive(Clone)]
struct Begun {
    /// The count of opened trials when it began. Opening another ends it.
    opened: u32,
    draft: Draft,
    /// Whether it changes the open trial, as one undo step, and does not start a new one.
    revises: bool,
}

thread_local! {
    /// It outlasts a visit to another screen.
    static BEGUN: ArcRwSignal<Option<Begun>> = ArcRwSignal::new(None);
}

/// Opens the set-up on `draft`.
fn begin(session: Session, draft: Draft, revises: bool) {
    BEGUN.with(|begun| {
        begun.set(Some(Begun {
            opened: session.opened.get_untracked(),
            draft,
            revises,
        }))
    });
    window().scroll_to_with_x_and_y(0.0, 0.0);
}

/// Opens the set-up of a new trial.
fn begin_new(session: Session, draft: Draft) {
    begin(
        session,
        super::fitted_field::applied(draft.for_the_field(), session.messages),
        false,
    );
}

/// Closes the set-up.
fn end() {
    draft_storage::forget();
    BEGUN.with(|begun| begun.set(None));
    window().scroll_to_with_x_and_y(0.0, 0.0);
}

/// A seed that is short enough to write down. A fixed one would give every trial of a size the same layout.
fn fresh_seed() -> u32 {
    Draft::SEEDS.start + (js_sys::Math::random() * Draft::SEEDS.len() as f64) as u32
}

#[component]
pub fn FieldScreen() -> impl IntoView {
    let session = Session::get();
    if BEGUN.with(|begun| begun.read_untracked().is_none())
        && let Some(draft) = draft_storage::restore()
    {
        begin(session, draft, false);
    }
    Effect::new(move || {
        let opened = session.opened.get();
        if BEGUN.with(|begun| {
            begun
                .read_untracked()
                .as_ref()
                .is_some_and(|begun| begun.opened != opened)
        }) {
            end();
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
    let has_field = Memo::new(move |_| session.site().field().is_some());
    move || {
        let opened = session.opened.get();
        if let Some(begun) = BEGUN.with(|begun| begun.get()).filter(|begun| begun.opened == opened) {
            return view! { <setup::SetUp draft=begun.draft revises=begun.revises /> }.into_any();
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
