//! Notices at the foot of the page, words for screen readers, and questions that need a yes.

use super::{Dialog, Icon, icons};
use crate::app::messenger::{Notice, OpenQuestion};
use crate::app::prelude::*;
use crate::app::session::Session;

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
