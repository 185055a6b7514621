//! Notices at the foot of the page, words for screen readers, and questions that need a yes.

use super::{Dialog, Icon, icons};
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::WorkerError;
use std::sync::Arc;
use std::time::Duration;

type NoticeAction = (String, Arc<dyn Fn() + Send + Sync>);

#[derive(Clone)]
struct Notice {
    id: u32,
    text: String,
    is_error: bool,
    action: Option<NoticeAction>,
}

impl Notice {
    fn stays(&self) -> bool {
        self.is_error || self.action.is_some()
    }
}

#[derive(Clone)]
struct OpenQuestion {
    title: String,
    text: String,
    yes: NoticeAction,
}

/// Speaks to the user from anywhere.
#[derive(Clone, Copy)]
pub struct Messenger {
    notices: RwSignal<Vec<Notice>>,
    count: StoredValue<u32>,
    spoken: RwSignal<String>,
    question: RwSignal<Option<OpenQuestion>>,
    asking: RwSignal<bool>,
}

impl Messenger {
    pub(in crate::app) fn new() -> Self {
        Self {
            notices: RwSignal::default(),
            count: StoredValue::new(0),
            spoken: RwSignal::default(),
            question: RwSignal::default(),
            asking: RwSignal::default(),
        }
    }

    /// Shows a notice for a few seconds.
    pub fn tell(self, text: impl Into<String>) {
        let id = self.post(text.into(), false, None);
        set_timeout(move || self.dismiss(id), Duration::from_secs(6));
    }

    /// Shows an error until it is dismissed.
    pub fn error(self, text: impl Into<String>) {
        self.post(text.into(), true, None);
    }

    /// Shows why a worker gave no answer, unless the page itself stopped it.
    pub fn worker_failed(self, error: &WorkerError) {
        if *error != WorkerError::Stopped {
            self.error(error.to_string());
        }
    }

    /// Shows a notice with a button, until one of the two is used.
    pub fn offer(self, text: impl Into<String>, label: &str, action: impl Fn() + Send + Sync + 'static) {
        self.post(text.into(), false, Some((label.to_owned(), Arc::new(action))));
    }

    /// Takes away the notice with this text, if it is on show.
    pub fn withdraw(self, text: &str) {
        self.notices
            .update(|notices| notices.retain(|notice| notice.text != text));
    }

    /// Takes away a notice that would go by itself.
    pub fn withdraw_passing(self) {
        self.notices.update(|notices| notices.retain(Notice::stays));
    }

    /// Says something to a screen reader alone.
    pub fn announce(self, text: impl Into<String>) {
        self.spoken.set(text.into());
    }

    /// Asks before doing something. `yes` labels the button that does it; the other is "Cancel".
    pub fn ask(self, title: &str, text: &str, yes: &str, action: impl Fn() + Send + Sync + 'static) {
        let yes: NoticeAction = (yes.to_owned(), Arc::new(action));
        self.question.set(Some(OpenQuestion {
            title: title.to_owned(),
            text: text.to_owned(),
            yes,
        }));
        self.asking.set(true);
    }

    fn post(self, text: String, is_error: bool, action: Option<NoticeAction>) -> u32 {
        self.count.update_value(|count| *count += 1);
        let id = self.count.get_value();
        self.notices.update(|notices| {
            // A passing notice gives way to the next one, so that they never pile up over the page.
            notices.retain(|notice| notice.text != text && notice.stays());
            notices.push(Notice {
                id,
                text,
                is_error,
                action,
            });
        });
        id
    }

    fn dismiss(self, id: u32) {
        self.notices.update(|notices| notices.retain(|notice| notice.id != id));
    }
}

/// Where the messages appear.
#[component]
pub fn Messages() -> impl IntoView {
    let messages = Session::get().messages;
    let notice = move |Notice {
                           id,
                           text,
                           is_error,
                           action,
                       }| {
        let button = action.map(|(label, action)| {
            view! {
                <button on:click=move |_| {
                    messages.dismiss(id);
                    action();
                }>{label}</button>
            }
        });
        view! {
            <div class="notice" class:error=is_error role=is_error.then_some("alert")>
                <p>{text}</p>
                {button}
                <button class="quiet" aria-label="Dismiss" on:click=move |_| messages.dismiss(id)>
                    <Icon path=icons::CLOSE />
                </button>
            </div>
        }
    };
    let part = move |part: fn(OpenQuestion) -> String| {
        Signal::derive(move || messages.question.get().map(part).unwrap_or_default())
    };
    let agree = move |_| {
        messages.asking.set(false);
        if let Some(question) = messages.question.get_untracked() {
            question.yes.1();
        }
    };
    view! {
        <section class="notices" aria-label="Notices" aria-live="polite">
            <For each=move || messages.notices.get() key=|notice| notice.id children=notice />
            <p class="unseen" id="spoken">
                {messages.spoken}
            </p>
        </section>
        <Dialog open=messages.asking title=part(|question| question.title)>
            <p>{part(|question| question.text)}</p>
            <footer class="actions">
                <button on:click=move |_| messages.asking.set(false)>"Cancel"</button>
                <button class="primary" on:click=agree>
                    {part(|question| question.yes.0)}
                </button>
            </footer>
        </Dialog>
    }
}
