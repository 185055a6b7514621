//! The set-up that is under way, if there is one.

use crate::app::fitted_field;
use crate::app::prelude::*;
use crate::app::saved::{Keeper, set_ups};
use crate::app::session::Session;
use crate::trial::Draft;
use leptos::task::spawn_local;

/// A set-up that is under way.
#[derive(Clone)]
pub struct Begun {
    /// The count of opened trials when it began. Opening another ends it.
    pub opened: u32,
    pub draft: Draft,
    pub keeper: Keeper,
    /// Whether it changes the open trial, as one undo step, and does not start a new one.
    pub revises: bool,
}

thread_local! {
    /// It outlasts a visit to another screen.
    pub static BEGUN: ArcRwSignal<Option<Begun>> = ArcRwSignal::new(None);
}

/// Opens the set-up on `draft`. A revision is stored only once it is changed.
pub fn begin(session: Session, draft: Draft, revises: bool) {
    let keeper = match revises {
        true => set_ups::keeper_of_revision(),
        false => set_ups::keeper_of_new(),
    };
    begin_with(session, draft, keeper);
}

/// The same, with the `keeper` that stores it.
pub fn begin_with(session: Session, draft: Draft, keeper: Keeper) {
    leave();
    session.messages.withdraw_passing();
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
pub fn begin_new(session: Session, draft: Draft) {
    begin(
        session,
        fitted_field::applied(draft.for_the_field(), session.messages),
        false,
    );
}

/// Closes the set-up, as it is finished or not wanted.
pub fn end() {
    if let Some(begun) = leave() {
        set_ups::discard(begun.keeper);
    }
}

/// Closes the set-up for other work. It stays stored, to be offered again.
pub fn leave() -> Option<Begun> {
    set_ups::remember_own(None);
    window().scroll_to_with_x_and_y(0.0, 0.0);
    BEGUN.with(|begun| begun.write().take())
}

fn is_begun() -> bool {
    BEGUN.with(|begun| begun.read_untracked().is_some())
}

/// Goes back into the set-up that this tab had open before a reload. Gives whether it is still being fetched.
pub fn resume(session: Session) -> RwSignal<bool> {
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
pub fn fresh_seed() -> u32 {
    Draft::SEEDS.start + (js_sys::Math::random() * Draft::SEEDS.len() as f64) as u32
}
