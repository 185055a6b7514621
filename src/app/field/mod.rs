//! The Field screen: the set-up while a list is being made into a trial, and otherwise the map of the site on show.

mod arranger;
mod book_table;
mod choices;
mod comparing;
mod doubling;
mod downloads;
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

use super::saved::{Keeper, set_ups};
use super::session::{Session, UNTITLED};
use super::ui::for_each_trial;
use crate::app::prelude::*;
use crate::trial::Draft;
use leptos::task::spawn_local;

/// A set-up that is under way.
#[derive(Clone)]
struct Begun {
    /// The count of opened trials when it began. Opening another ends it.
    opened: u32,
    draft: Draft,
    keeper: Keeper,
    /// Whether it changes the open trial, as one undo step, and does not start a new one.
    revises: bool,
}

thread_local! {
    /// It outlasts a visit to another screen.
    static BEGUN: ArcRwSignal<Option<Begun>> = ArcRwSignal::new(None);
}

/// Opens the set-up on `draft`. A revision is stored only once it is changed.
fn begin(session: Session, draft: Draft, revises: bool) {
    let keeper = match revises {
        true => set_ups::keeper_of_revision(),
        false => set_ups::keeper_of_new(),
    };
    begin_with(session, draft, keeper);
}

/// The same, with the `keeper` that stores it.
fn begin_with(session: Session, draft: Draft, keeper: Keeper) {
    leave();
    let revises = keeper.card().revises.is_some();
    if !revises {
        set_ups::remember_own(Some(&keeper));
        if !keeper.is_used() {
            set_ups::keep(&keeper, draft.clone());
        }
    }
    BEGUN.with(|begun| {
        begun.set(Some(Begun {
            opened: session.opened.get_untracked(),
            draft,
            keeper,
            revises,
        }))
    });
}

/// Opens the set-up of a new trial.
fn begin_new(session: Session, draft: Draft) {
    begin(
        session,
        super::fitted_field::applied(draft.for_the_field(), session.messages),
        false,
    );
}

/// Closes the set-up, as it is finished or not wanted.
fn end() {
    if let Some(begun) = close() {
        set_ups::discard(begun.keeper);
    }
}

/// Closes the set-up for other work. A revision stays stored, to be offered with its trial.
fn leave() {
    if let Some(begun) = close().filter(|begun| !begun.revises) {
        set_ups::discard(begun.keeper);
    }
}

fn close() -> Option<Begun> {
    set_ups::remember_own(None);
    window().scroll_to_with_x_and_y(0.0, 0.0);
    BEGUN.with(|begun| begun.write().take())
}

fn is_begun() -> bool {
    BEGUN.with(|begun| begun.read_untracked().is_some())
}

/// Goes back into the set-up that this tab had open before a reload. Gives whether it is still being fetched.
fn resume(session: Session) -> RwSignal<bool> {
    let is_resuming = RwSignal::new(!is_begun() && set_ups::has_own());
    if is_resuming.get_untracked() {
        spawn_local(async move {
            match set_ups::own().await {
                _ if is_begun() => {}
                Ok(Some((keeper, draft))) => begin_with(session, draft, keeper),
                Ok(None) => set_ups::remember_own(None),
                Err(why) => session.messages.error(format!("The set-up could not be opened. {why}")),
            }
            is_resuming.try_set(false);
        });
    }
    is_resuming
}

/// A seed that is short enough to write down. A fixed one would give every trial of a size the same layout.
fn fresh_seed() -> u32 {
    Draft::SEEDS.start + (js_sys::Math::random() * Draft::SEEDS.len() as f64) as u32
}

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
            return view! { <setup::SetUp draft=begun.draft keeper=begun.keeper revises=begun.revises /> }.into_any();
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
