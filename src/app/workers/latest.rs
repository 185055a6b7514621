//! The one way to wait for an answer that may go stale.

use crate::app::prelude::*;
use futures::future::{AbortHandle, Abortable};
use leptos::task::spawn_local;
use std::pin::Pin;

struct AbortOnDrop(AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Runs one piece of asynchronous work at a time, for as long as the component that made it lives.
///
/// Work that is cancelled is dropped where it waits, and its requests to workers with it. So whatever follows an
/// `.await` runs only if the answer is still wanted, and need not check.
#[derive(Clone, Copy)]
pub struct Latest(StoredValue<Option<AbortOnDrop>>);

impl Latest {
    /// With no work yet.
    pub fn new() -> Self {
        Self(StoredValue::new(None))
    }

    /// The same, and its work is cancelled whenever something that `read` reads changes: the trial, say. `cancelled`
    /// is called each time, to clear whatever showed the work.
    pub fn until(read: impl Fn() + 'static, cancelled: impl Fn() + 'static) -> Self {
        Self::until_boxed(Box::new(read), Box::new(cancelled))
    }

    // Boxes keep the download to one copy of the effect and of the future's machinery.
    fn until_boxed(read: Box<dyn Fn()>, cancelled: Box<dyn Fn()>) -> Self {
        let latest = Self::new();
        let cancel = move |_: &(), _: Option<&()>, _| {
            latest.cancel();
            cancelled();
        };
        Effect::watch(read, cancel, false);
        latest
    }

    /// Starts `work`, in place of any that is under way.
    pub fn start(self, work: impl Future<Output = ()> + 'static) {
        self.start_boxed(Box::pin(work));
    }

    fn start_boxed(self, work: Pin<Box<dyn Future<Output = ()>>>) {
        let (handle, registration) = AbortHandle::new_pair();
        self.0.set_value(Some(AbortOnDrop(handle)));
        spawn_local(async move { _ = Abortable::new(work, registration).await });
    }

    /// Ends the work that is under way, if any is.
    pub fn cancel(self) {
        self.0.set_value(None);
    }
}
