//! Running jobs off the page's thread.

mod channel;
mod latest;
mod line;
mod pool;

use super::messenger::Messenger;
pub use channel::Channel;
pub use latest::Latest;
pub use line::{WorkerError, WorkerLine};
pub use pool::Pool;

use super::session::Session;
use crate::app::prelude::*;
use crate::jobs::Job;
use std::sync::Arc;

thread_local! {
    static LIVE: Channel = Channel::shared();
    static BACKGROUND: Channel = Channel::shared();
    static FILES: WorkerLine = WorkerLine::new("files", true);
}

/// The worker for the figures that follow each edit. Keep slow work off it.
pub fn live() -> Channel {
    LIVE.with(Channel::clone)
}

/// The worker for other short jobs. A long one gets [`Channel::own`].
pub fn background() -> Channel {
    BACKGROUND.with(Channel::clone)
}

/// The worker that reads files and writes workbooks.
pub fn files() -> WorkerLine {
    FILES.with(WorkerLine::clone)
}

/// A worker's answer to the latest of a changing request.
pub struct Derived<T> {
    /// The last answer. While `pending`, it is to an earlier request.
    pub value: ReadSignal<Option<Arc<T>>>,
    /// Whether the worker is still on its way to the latest request's answer.
    pub pending: ReadSignal<bool>,
}

impl<T> Clone for Derived<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Derived<T> {}

impl<T: Send + Sync + 'static> Derived<T> {
    /// The answer to the latest request, once it has come. Reactive.
    pub fn fresh(self) -> Option<Arc<T>> {
        self.value.get().filter(|_| !self.pending.get())
    }
}

/// Keeps the answer to a reactive `request` up to date. A failure is shown to the user.
pub fn derive<T: Job>(channel: Channel, request: impl Fn() -> Option<T> + 'static) -> Derived<T::Answer>
where
    T::Answer: Send + Sync,
{
    let messages = Session::get().messages;
    let (value, set_value) = signal(None);
    let (pending, set_pending) = signal(false);
    let latest = Latest::new();
    let settle = move |answer: Option<T::Answer>| {
        if answer.is_some() || value.read_untracked().is_some() {
            set_value.set(answer.map(Arc::new));
        }
        if pending.get_untracked() {
            set_pending.set(false);
        }
    };
    Effect::new(move || {
        let Some(job) = request() else {
            latest.cancel();
            return settle(None);
        };
        set_pending.set(true);
        let channel = channel.clone();
        latest.start(async move {
            settle(
                channel
                    .run(job)
                    .await
                    .map_err(|error| messages.worker_failed(&error))
                    .ok(),
            )
        });
    });
    Derived { value, pending }
}

impl Messenger {
    /// Shows why a worker gave no answer, unless the page itself stopped it.
    pub fn worker_failed(self, error: &WorkerError) {
        if *error != WorkerError::Stopped {
            self.error(error.to_string());
        }
    }
}
