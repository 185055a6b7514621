//! The bar above every screen: where to go, undo and redo, and the trial's files.

use super::route::Route;
use super::saved;
use super::session::Session;
use super::ui::{Icon, icons};
use crate::app::prelude::*;
use leptos::ev;
use wasm_bindgen::JsCast;

#[component]
pub fn Header() -> impl IntoView {
    let session = Session::get();
    let _ = window_event_listener(ev::keydown, move |event| shortcut(session, &event));
    let screens = [
        Route::design(),
        Route::Field,
        Route::Harvest,
        Route::Library(String::new()),
        Route::Learn(String::new()),
    ];
    let name = Memo::new(move |_| saved::Autosave::get().title());
    let link = move |route: Route| {
        let href = route.href();
        let title = route.title();
        let step = route.clone();
        let done = Memo::new(move |_| done(session, &step));
        view! {
            <a
                href=href
                class:done=move || done.read().is_some()
                title=move || done.get()
                aria-current=move || (session.route.read().screen() == route).then_some("page")
            >
                {title}
            </a>
        }
    };
    view! {
        <header class="bar">
            <a class="brand" href="#/design">
                <img src="icon.svg" alt="" width="24" height="24" />
                <span>"Twinplot"</span>
            </a>
            <nav aria-label="Screens">{screens.map(link)}</nav>
            <p id="trial-name" title=move || name.get()>
                <span class="unseen">"Open trial: "</span>
                {move || name.get()}
            </p>
            <div class="bar-tools">
                <Travel verb="Undo" icon=icons::UNDO label=Session::undo_label go=Session::undo />
                <Travel verb="Redo" icon=icons::REDO label=Session::redo_label go=Session::redo />
                <button class="quiet" on:click=move |_| session.importing.set(true)>
                    <Icon path=icons::OPEN />
                    <span class="wide-only">"Open"</span>
                </button>
                <saved::SavedControls />
                <a
                    class="button quiet"
                    href=move || session.route.read().help(session.is_sample.get())
                    target="twinplot-help"
                >
                    <Icon path=icons::HELP />
                    <span class="wide-only">"Help"</span>
                </a>
            </div>
        </header>
    }
}

/// What has been done on a `screen`, if it is a step of the open trial and is done. Reactive.
fn done(session: Session, screen: &Route) -> Option<&'static str> {
    let trial = session.trial();
    match screen {
        Route::Design(_) if !session.is_sample.get() && trial.is_designed() => Some("Done: the blocks are chosen"),
        Route::Field if trial.is_mapped() => Some("Done: the field book is ready"),
        Route::Harvest if trial.has_values() => Some("Done: the harvest is in"),
        _ => None,
    }
}

/// The undo or redo button. It is never truly disabled, so that it keeps the focus at the end of the history.
#[component]
fn Travel(
    verb: &'static str,
    icon: &'static str,
    label: fn(Session) -> Option<String>,
    go: fn(Session),
) -> impl IntoView {
    let session = Session::get();
    view! {
        <button
            class="quiet"
            aria-label=verb
            title=move || label(session).map_or(verb.to_owned(), |what| format!("{verb} {what}"))
            aria-disabled=move || label(session).is_none().to_string()
            on:click=move |_| go(session)
        >
            <Icon path=icon />
        </button>
    }
}

fn shortcut(session: Session, event: &ev::KeyboardEvent) {
    let target = event
        .target()
        .and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    let has_own_undo = target.is_some_and(|it| {
        matches!(
            it.closest("textarea, input[type=text], input[type=search], dialog, .set-up input"),
            Ok(Some(_))
        )
    });
    if has_own_undo || !(event.ctrl_key() || event.meta_key()) {
        return;
    }
    match (event.key().to_lowercase().as_str(), event.shift_key()) {
        ("z", false) => session.undo(),
        ("z", true) | ("y", false) => session.redo(),
        _ => return,
    }
    event.prevent_default();
}
