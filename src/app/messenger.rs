//! What the page has to say to the user. `ui::Messages` shows it.

use crate::app::prelude::*;
use std::sync::Arc;
use std::time::Duration;

type NoticeAction = (String, Arc<dyn Fn() + Send + Sync>);

/// A line at the foot of the page.
#[derive(Clone)]
pub struct Notice {
    pub id: u32,
    pub text: String,
    pub is_error: bool,
    pub action: Option<NoticeAction>,
}

impl Notice {
    fn stays(&self) -> bool {
        self.is_error || self.action.is_some()
    }
}

/// A question that needs a yes.
#[derive(Clone)]
pub struct OpenQuestion {
    pub title: String,
    pub text: String,
    pub yes: NoticeAction,
}

/// Speaks to the user from anywhere.
#[derive(Clone, Copy)]
pub struct Messenger {
    pub notices: RwSignal<Vec<Notice>>,
    count: StoredValue<u32>,
    /// The notice of the last change that was refused.
    refusal: StoredValue<u32>,
    pub spoken: RwSignal<String>,
    pub question: RwSignal<Option<OpenQuestion>>,
    pub asking: RwSignal<bool>,
}

impl Messenger {
    pub(super) fn new() -> Self {
        Self {
            notices: RwSignal::default(),
            count: StoredValue::new(0),
            refusal: StoredValue::new(0),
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

    /// Shows why a change was not made, until another is made or refused.
    pub fn refuse(self, why: impl Into<String>) {
        self.refusal.set_value(self.post(why.into(), true, None));
    }

    pub fn withdraw_refusal(self) {
        if let Some(id @ 1..) = self.refusal.try_update_value(std::mem::take) {
            self.dismiss(id);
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

    /// Takes away every notice whose button has this `label`.
    pub fn withdraw_offer(self, label: &str) {
        self.notices
            .update(|notices| notices.retain(|notice| notice.action.as_ref().is_none_or(|action| action.0 != label)));
    }

    /// Takes away a notice that would go by itself.
    pub fn withdraw_passing(self) {
        self.notices.update(|notices| notices.retain(Notice::stays));
    }

    /// Takes away every error, as what they were about has gone.
    pub fn withdraw_errors(self) {
        self.notices.update(|notices| notices.retain(|notice| !notice.is_error));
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

    pub fn dismiss(self, id: u32) {
        self.notices.update(|notices| notices.retain(|notice| notice.id != id));
    }
}
