//! The list of trials kept in this browser: open, rename, copy, download, and delete with undo.

use super::autosave::{Autosave, Status};
use super::download_stored;
use super::store::{self, StoreError};
use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::ui::{Icon, icons};
use crate::formats::stored::{self, Card};
use crate::trial::{Change, Trial};
use leptos::ev;
use std::cell::RefCell;
use wasm_bindgen::{JsCast, JsValue};

/// What a button does to the trial under a key.
type Action = Box<dyn Fn(&str) -> Result<(), StoreError>>;

const UNREADABLE: &str = "Unreadable trial";

thread_local! {
    /// The keys and values deleted since the page was loaded, the latest last.
    static DELETED: RefCell<Vec<(String, String)>> = const { RefCell::new(Vec::new()) };
}

/// What the list's buttons do. Notices would lie behind the dialog, so it has its own line for a problem.
#[derive(Clone, Copy)]
struct TrialList {
    autosave: Autosave,
    open: RwSignal<bool>,
    problem: RwSignal<Option<String>>,
    /// The trial that is to be copied, once the user has said what for.
    copying: RwSignal<Option<Trial>>,
}

impl TrialList {
    fn attempt(self, action: impl FnOnce() -> Result<(), StoreError>) {
        self.problem.set(action().err().map(|error| error.to_string()));
        self.autosave.stored.notify();
    }

    fn leave(self) {
        let session = self.autosave.session;
        self.open.set(false);
        session.incoming_list.set(None);
        if session.route.get_untracked() != Route::Field || session.site_now().field().is_none() {
            session.go(Route::design());
        }
    }

    fn open(self, key: &str) -> Result<(), StoreError> {
        if key != self.autosave.key() {
            self.autosave.open(key)?;
        }
        self.leave();
        Ok(())
    }

    fn rename(self, key: &str, name: &str) -> Result<(), StoreError> {
        let session = self.autosave.session;
        if key == self.autosave.key() {
            session.commit("renaming the trial", Change::RenameTrial(name.to_owned()));
            self.autosave.save();
            return Ok(());
        }
        let (card, trial) = store::load(key)?;
        store::put(key, &trial.renamed(name), &card.unwrap_or_default())
            .map(drop)
            .map_err(StoreError::NotRenamed)
    }

    /// Copies a trial, or first asks what for, if that makes a difference.
    fn copy(self, key: &str) -> Result<(), StoreError> {
        let (_, trial) = store::load(key)?;
        if !trial.has_season() {
            return self.add(&trial.backup());
        }
        self.copying.set(Some(trial));
        focus_soon("#copy-for button");
        Ok(())
    }

    fn add(self, copy: &Trial) -> Result<(), StoreError> {
        self.copying.set(None);
        focus_soon(".trial-name");
        store::put(&store::new_key(), copy, &Card::default())
            .map(drop)
            .map_err(StoreError::NotCopied)
    }

    fn ask_what_for(self) -> Option<AnyView> {
        let question = format!("What is the copy of “{}” for?", self.copying.read().as_ref()?.name);
        let choice = move |label: &'static str, meaning: &'static str, make: fn(&Trial) -> Trial| {
            let take = move |_| {
                if let Some(trial) = self.copying.get_untracked() {
                    self.attempt(|| self.add(&make(&trial)));
                }
            };
            view! {
                <div class="copy-choice">
                    <button on:click=take>{label}</button>
                    <span>{meaning}</span>
                </div>
            }
        };
        let callout = view! {
            <div class="callout" id="copy-for" role="group" aria-label=question.clone()>
                <b>{question.clone()}</b>
                {choice("A backup", "All of it, with its values and its plots’ names.", Trial::backup)}
                {choice("Next season", "The same layout, with no values and new plot names.", Trial::for_next_season)}
                <div>
                    <button class="quiet" on:click=move |_| self.copying.set(None)>
                        "Cancel"
                    </button>
                </div>
            </div>
        };
        Some(callout.into_any())
    }

    fn delete(self, key: &str) -> Result<(), StoreError> {
        let is_open = key == self.autosave.key();
        if is_open {
            self.autosave.open_sample();
        }
        DELETED.with_borrow_mut(|deleted| deleted.extend(store::get(key).map(|value| (key.to_owned(), value))));
        store::remove(key);
        // There may be room now for the open trial.
        self.autosave.save();
        focus_soon("#undo-delete");
        Ok(())
    }

    fn undo_delete(self) -> Result<(), StoreError> {
        let Some((key, value)) = DELETED.with_borrow(|deleted| deleted.last().cloned()) else {
            return Ok(());
        };
        // Another tab may have stored the trial again since.
        let key = if store::get(&key).is_some() {
            store::new_key()
        } else {
            key
        };
        store::set(&key, &value).map_err(StoreError::NotRestored)?;
        DELETED.with_borrow_mut(Vec::pop);
        focus_soon(".trial-name");
        Ok(())
    }
}

/// Moves the focus to an element that is about to appear.
fn focus_soon(selector: impl AsRef<str> + 'static) {
    request_animation_frame(move || {
        if let Ok(Some(element)) = document().query_selector(selector.as_ref()) {
            let _ = element.unchecked_ref::<web_sys::HtmlElement>().focus();
            element.dyn_ref().map(web_sys::HtmlInputElement::select);
        }
    });
}

fn when(time: f64) -> String {
    let date = js_sys::Date::new(&JsValue::from_f64(time));
    let months = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    let month = months[date.get_month() as usize % 12];
    format!(
        "{} {month} {}, {:02}:{:02}",
        date.get_date(),
        date.get_full_year(),
        date.get_hours(),
        date.get_minutes()
    )
}

#[component]
pub fn Trials(autosave: Autosave, open: RwSignal<bool>) -> impl IntoView {
    autosave.save();
    let trials = TrialList {
        autosave,
        open,
        problem: RwSignal::new(None),
        copying: RwSignal::new(None),
    };
    let cards = Memo::new(move |_| {
        autosave.stored.track();
        store::list()
    });
    let keys = move |are_earlier: bool| {
        let cards = cards.read();
        let wanted = cards
            .iter()
            .filter(|(_, card)| store::is_earlier(card.as_ref()) == are_earlier);
        wanted.map(|(key, _)| key.clone()).collect::<Vec<_>>()
    };
    let list = move |are_earlier| {
        view! {
            <ul class="trials">
                <For each=move || keys(are_earlier) key=String::clone children=move |key| row(trials, key, cards) />
            </ul>
        }
    };
    let unsaved = move || {
        let Status::Failed(failure) = autosave.status.get() else {
            return None;
        };
        let advice = if failure == store::Failure::Full {
            "Download it, or delete trials to make room."
        } else {
            "Download it to keep your work."
        };
        let text = format!("The open trial is not saved, as {failure}. {advice}");
        Some(view! {
            <div class="callout error with-button">
                <p>{text}</p>
                <button on:click=move |_| autosave.download()>"Download"</button>
            </div>
        })
    };
    let deleted = move || {
        autosave.stored.track();
        let card = DELETED.with_borrow(|deleted| deleted.last().map(|(_, value)| stored::card(value)))?;
        let text = format!("Deleted “{}”.", card.map_or(UNREADABLE.to_owned(), |card| card.name));
        let undo = move |_| trials.attempt(|| trials.undo_delete());
        Some(view! {
            <div class="callout with-button">
                <p role="status">{text}</p>
                <button id="undo-delete" on:click=undo>
                    "Undo"
                </button>
            </div>
        })
    };
    let start_new = move |_| {
        autosave.open_sample();
        trials.leave();
    };
    view! {
        {unsaved}
        {move || {
            trials
                .problem
                .get()
                .map(|text| {
                    view! {
                        <p class="callout error" role="alert">
                            {text}
                        </p>
                    }
                })
        }}
        {deleted}
        {move || trials.ask_what_for()}
        <p class="trials-empty" hidden=move || !cards.read().is_empty()>
            "No trials yet. A trial appears here as soon as you change it or open a file."
        </p>
        {list(false)}
        <section class="earlier" aria-label="Earlier versions" hidden=move || keys(true).is_empty()>
            <h3>"Earlier versions"</h3>
            <p class="hint">
                "Kept whenever a change discards a field, an entry or values. Open one to go on from there."
            </p>
            {list(true)}
        </section>
        <p class="hint">
            "Trials are kept in this browser only, and a browser may clear them. A downloaded file is the real backup."
        </p>
        <footer class="actions">
            <button on:click=start_new>
                <Icon path=icons::PLUS />
                "New trial"
            </button>
        </footer>
    }
    .into_any()
}

fn row(trials: TrialList, key: String, cards: Memo<Vec<(String, Option<Card>)>>) -> AnyView {
    let id = key.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let key = StoredValue::new(key);
    let renaming = RwSignal::new(false);
    let card = move || {
        cards
            .read()
            .iter()
            .find(|(own, _)| *own == *key.read_value())
            .and_then(|(_, card)| card.clone())
    };
    let name = move || card().map_or(UNREADABLE.to_owned(), |card| card.name);
    let facts = move || {
        card().map_or("Kept as it was found.".to_owned(), |card| {
            format!("{} · {}", card.size, when(card.time))
        })
    };
    let is_open = move || {
        trials.autosave.stored.track();
        trials.autosave.key() == *key.read_value()
    };
    let selector = StoredValue::new(format!("#{id} .trial-name"));
    let set_renaming = move |on| {
        renaming.set(on);
        focus_soon(selector.get_value());
    };
    let finish = move |typed: String| {
        if renaming.try_get_untracked() == Some(true) {
            renaming.set(false);
            if !typed.trim().is_empty() && typed.trim() != untrack(name) {
                trials.attempt(|| trials.rename(&key.get_value(), typed.trim()));
            }
        }
    };
    let keys = move |event: ev::KeyboardEvent| {
        match event.key().as_str() {
            "Enter" => finish(event_target_value(&event)),
            "Escape" => {}
            _ => return,
        }
        event.prevent_default();
        set_renaming(false);
    };
    let title = move || match renaming.get() {
        true => view! {
            <input
                class="trial-name"
                type="text"
                aria-label="Name"
                maxlength="200"
                value=untrack(name)
                on:keydown=keys
                on:blur=move |event| finish(event_target_value(&event))
            />
        }
        .into_any(),
        false => view! {
            <button class="trial-name quiet" on:click=move |_| trials.attempt(|| trials.open(&key.get_value()))>
                {name}
            </button>
        }
        .into_any(),
    };
    let action = move |verb: &'static str, act: Action| {
        let label = move || format!("{verb} {}", name());
        view! {
            <button class="quiet" aria-label=label on:click=move |_| trials.attempt(|| act(&key.get_value()))>
                {verb}
            </button>
        }
    };
    let rename = move |_: &str| {
        set_renaming(true);
        Ok(())
    };
    // What is stored of the open trial may be behind it.
    let download = move |key: &str| {
        match key == trials.autosave.key() {
            true => trials.autosave.download(),
            false => download_stored(key),
        }
        Ok(())
    };
    view! {
        <li id=id>
            <div class="trial-about">
                <div class="row">
                    {title} <span class="badge" hidden=move || !is_open()>
                        "open"
                    </span> <span class="badge forked" hidden=move || !card().is_some_and(|card| card.forked)>
                        "copy from a second tab"
                    </span>
                    {move || Some(view! { <span class="badge forked">{format!("before {}", card()?.before?)}</span> })}
                </div>
                <p class="hint">{facts}</p>
            </div>
            <div class="row small-buttons">
                {action("Rename", Box::new(rename))} {action("Copy", Box::new(move |key| trials.copy(key)))}
                {action("Download", Box::new(download))} {action("Delete", Box::new(move |key| trials.delete(key)))}
            </div>
        </li>
    }
    .into_any()
}
