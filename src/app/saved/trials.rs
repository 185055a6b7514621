//! The list of trials kept in this browser: open, rename, copy, download, and delete with undo.

use super::autosave::{Autosave, SaveStatus};
use super::failure::{StoreError, StoreFailure};
use super::files::download_stored;
use super::keeper::{Keeper, Keepsake};
use super::keys::TRIAL;
use super::other_tabs::check_stored;
use super::store::{self, Listing};
use crate::app::prelude::*;

use crate::app::ui::{Icon, icons};
use crate::formats::stored::{Card, StoredWork};
use crate::trial::{Change, Trial};
use futures::future::LocalBoxFuture;
use leptos::ev;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::sync::Arc;
use wasm_bindgen::{JsCast, JsValue};

/// Something that a button of the list has begun.
type Attempt = LocalBoxFuture<'static, Result<(), StoreError>>;

thread_local! {
    /// What was deleted since the page was loaded, with its keys, the latest last.
    static DELETED: RefCell<Vec<(String, StoredWork)>> = const { RefCell::new(Vec::new()) };
}

/// What the list's buttons do. Notices would lie behind the dialog, so it has its own line for a problem.
///
/// What a button has begun goes on if the dialog is closed, and its signals with it.
#[derive(Clone, Copy)]
struct TrialList {
    autosave: Autosave,
    open: RwSignal<bool>,
    /// `None` until the browser has answered.
    listing: RwSignal<Option<Listing>>,
    problem: RwSignal<Option<String>>,
    /// The trial that is to be copied, once the user has said what for.
    copying: RwSignal<Option<Trial>>,
}

impl TrialList {
    fn attempt(self, attempt: Attempt) {
        spawn_local(async move {
            let problem = attempt.await.err().map(|error| error.to_string());
            if let Some(Some(problem)) = self.problem.try_set(problem) {
                self.autosave.session.messages.error(problem);
            }
            self.autosave.stored.notify();
        });
    }

    async fn refresh(self) {
        self.listing.try_set(Some(store::list(TRIAL).await));
    }

    fn leave(self) {
        let session = self.autosave.session;
        self.open.set(false);
        session.incoming_list.set(None);
        session.go(session.route.get_untracked().for_trial(&session.trial_now()));
    }

    async fn open(self, key: String) -> Result<(), StoreError> {
        if key != self.autosave.key() {
            self.autosave.open(&key).await?;
        }
        self.leave();
        Ok(())
    }

    async fn rename(self, key: String, name: String) -> Result<(), StoreError> {
        let session = self.autosave.session;
        if key == self.autosave.key() {
            session.commit("renaming the trial", Change::RenameTrial(name));
            self.autosave.save().await;
            return Ok(());
        }
        let (card, trial) = store::load(&key).await?;
        let renamed = Keepsake::Trial(Arc::new(trial.renamed(&name)));
        let saving = Keeper::of_stored(key, card).save_once(renamed).await;
        saving.map_err(StoreError::NotRenamed)
    }

    /// Copies a trial, or first asks what for, if that makes a difference.
    async fn copy(self, key: String) -> Result<(), StoreError> {
        let (_, trial) = store::load(&key).await?;
        if !trial.has_season() {
            return self.add(trial.backup()).await;
        }
        self.copying.try_set(Some(trial));
        focus_soon("#copy-for button");
        Ok(())
    }

    async fn add(self, copy: Trial) -> Result<(), StoreError> {
        self.copying.try_set(None);
        let keeper = Keeper::new(TRIAL, Card::default());
        let saving = keeper.save_once(Keepsake::Trial(Arc::new(copy))).await;
        self.refresh().await;
        focus_soon(".trial-name");
        saving.map_err(StoreError::NotCopied)
    }

    /// What is stored of the open trial may be behind it.
    async fn download(self, key: String) -> Result<(), StoreError> {
        if key != self.autosave.key() {
            return download_stored(&key).await;
        }
        self.autosave.download();
        Ok(())
    }

    fn ask_what_for(self) -> Option<AnyView> {
        let question = format!("What is the copy of “{}” for?", self.copying.read().as_ref()?.name());
        let choice = move |label: &'static str, meaning: &'static str, make: fn(&Trial) -> Trial| {
            let take = move |_| {
                if let Some(trial) = self.copying.get_untracked() {
                    self.attempt(Box::pin(self.add(make(&trial))));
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

    async fn delete(self, key: String) -> Result<(), StoreError> {
        if key == self.autosave.key() {
            // A write that came later would bring it back.
            self.autosave.save().await;
        }
        let work = store::take(&key).await.map_err(StoreError::NotDeleted)?;
        if key == self.autosave.key() {
            self.autosave.open_sample();
        }
        DELETED.with_borrow_mut(|deleted| deleted.extend(work.map(|work| (key, work))));
        // There may be room now for the open trial.
        self.autosave.save().await;
        self.refresh().await;
        focus_soon("#undo-delete");
        Ok(())
    }

    async fn undo_delete(self) -> Result<(), StoreError> {
        let Some((key, work)) = DELETED.with_borrow_mut(Vec::pop) else {
            return Ok(());
        };
        if let Err(failure) = store::put(&key, &work).await {
            DELETED.with_borrow_mut(|deleted| deleted.push((key, work)));
            return Err(StoreError::NotRestored(failure));
        }
        self.refresh().await;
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
    let trials = TrialList {
        autosave,
        open,
        listing: RwSignal::new(None),
        problem: RwSignal::new(None),
        copying: RwSignal::new(None),
    };
    spawn_local(async move {
        autosave.save().await;
        trials.refresh().await;
        // The listing has moved whatever a tab of an earlier release has written.
        check_stored(autosave).await;
    });
    Effect::watch(
        move || autosave.stored.track(),
        move |_, _, _| spawn_local(trials.refresh()),
        false,
    );
    let cards = Memo::new(move |_| {
        let listing = trials.listing.read();
        listing.as_ref().map_or(Vec::new(), |listing| listing.cards.clone())
    });
    let if_empty = move || match trials.listing.read().as_ref()? {
        Listing {
            failure: Some(failure), ..
        } => Some(format!("Your saved trials could not be read, as {failure}.")),
        Listing { cards, .. } => cards
            .is_empty()
            .then(|| "No trials yet. A trial appears here as soon as you change it or open a file.".to_owned()),
    };
    let keys = move |are_earlier: bool| {
        let cards = cards.read();
        let wanted = cards.iter().filter(|(_, card)| card.before.is_some() == are_earlier);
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
        let SaveStatus::Failed(failure) = autosave.status.get() else {
            return None;
        };
        let advice = if failure == StoreFailure::Full {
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
        trials.listing.track();
        let text = DELETED.with_borrow(|deleted| Some(format!("Deleted “{}”.", deleted.last()?.1.card.name)))?;
        let undo = move |_| trials.attempt(Box::pin(trials.undo_delete()));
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
        <p class="trials-empty" hidden=move || if_empty().is_none()>
            {if_empty}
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

fn row(trials: TrialList, key: String, cards: Memo<Vec<(String, Card)>>) -> AnyView {
    let id = key.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let key = StoredValue::new(key);
    let renaming = RwSignal::new(false);
    let card = move || {
        cards
            .read()
            .iter()
            .find(|(own, _)| *own == *key.read_value())
            .map(|(_, card)| card.clone())
            .unwrap_or_default()
    };
    let name = move || card().name;
    let facts = move || match card() {
        Card { size, .. } if size.is_empty() => "Kept as it was found.".to_owned(),
        Card { size, time, .. } => format!("{size} · {}", when(time)),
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
                trials.attempt(Box::pin(trials.rename(key.get_value(), typed.trim().to_owned())));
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
            <button class="trial-name quiet" on:click=move |_| trials.attempt(Box::pin(trials.open(key.get_value())))>
                {name}
            </button>
        }
        .into_any(),
    };
    let action = move |verb: &'static str, act: fn(TrialList, String) -> Attempt| {
        let label = move || format!("{verb} {}", name());
        view! {
            <button class="quiet" aria-label=label on:click=move |_| trials.attempt(act(trials, key.get_value()))>
                {verb}
            </button>
        }
    };
    view! {
        <li id=id>
            <div class="trial-about">
                <div class="row">
                    {title} <span class="badge" hidden=move || !is_open()>
                        "open"
                    </span> <span class="badge forked" hidden=move || !card().forked>
                        "copy from a second tab"
                    </span>
                    {move || Some(view! { <span class="badge forked">{format!("before {}", card().before?)}</span> })}
                </div>
                <p class="hint">{facts}</p>
            </div>
            <div class="row small-buttons">
                <button
                    class="quiet"
                    aria-label=move || format!("Rename {}", name())
                    on:click=move |_| set_renaming(true)
                >
                    "Rename"
                </button>
                {action("Copy", |trials, key| Box::pin(trials.copy(key)))}
                {action("Download", |trials, key| Box::pin(trials.download(key)))}
                {action("Delete", |trials, key| Box::pin(trials.delete(key)))}
            </div>
        </li>
    }
    .into_any()
}
