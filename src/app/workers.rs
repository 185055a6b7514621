//! The page's side of the conversation with its web workers. `src/worker.rs` has the protocol.

use super::session::Session;
use crate::task::Task;
use crate::worker::{BUILD, Payload};
use futures::channel::oneshot;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker, WorkerOptions};

/// Why a worker gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WorkerError {
    /// The worker read the request and turned it down, in these words.
    #[error("{0}")]
    Refused(String),
    /// The page stopped it.
    #[error("The work was stopped.")]
    Stopped,
    /// It failed in the middle of a request.
    #[error("A background calculation failed, and its worker has been restarted. Your trial is unchanged.")]
    Crashed,
    /// Its files did not arrive.
    #[error("Part of Twinplot could not be loaded. Check the connection, then try again.")]
    Unavailable,
    /// The browser cannot run it.
    #[error("This browser is too old for Twinplot’s calculations, which need WebAssembly’s vector instructions.")]
    Unsupported,
    /// It belongs to another release.
    #[error("Twinplot has been updated since this page was opened. Reload the page to go on.")]
    OtherBuild,
}

type Reply = oneshot::Sender<Result<Payload, WorkerError>>;

/// A worker that is running, or loading.
struct Running {
    worker: Worker,
    /// Requests that wait for it to load; `None` once it has.
    unsent: Option<Vec<JsValue>>,
    replies: VecDeque<Reply>,
    _on_message: Closure<dyn Fn(MessageEvent)>,
    _on_error: Closure<dyn Fn(Event)>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

/// One worker, started when it is first needed and again after a failure. It takes requests in turn.
#[derive(Clone)]
pub struct Channel {
    program: &'static str,
    running: Rc<RefCell<Option<Running>>>,
}

impl Channel {
    /// A channel to the worker built from `src/bin/{program}.rs`.
    pub fn new(program: &'static str) -> Self {
        Self { program, running: Rc::default() }
    }

    /// Sends a request, and waits for its answer.
    pub async fn call(&self, name: &str, request: Payload) -> Result<Payload, WorkerError> {
        let (reply, answer) = oneshot::channel();
        {
            let mut slot = self.running.borrow_mut();
            let running = match &mut *slot {
                Some(running) => running,
                None => slot.insert(self.start()?),
            };
            match &mut running.unsent {
                Some(unsent) => unsent.push(request.pack(name)),
                None => running.worker.post_message(&request.pack(name)).map_err(|_| WorkerError::Crashed)?,
            }
            running.replies.push_back(reply);
        }
        answer.await.unwrap_or(Err(WorkerError::Stopped))
    }

    /// Runs a task.
    pub async fn run<T: Task>(&self, task: T) -> Result<T::Output, WorkerError> {
        let request = serde_json::to_string(&task).map_err(|_| WorkerError::Crashed)?;
        let answer = self.call(T::NAME, Payload::text(request)).await?;
        serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed)
    }

    /// Ends the worker at once, whatever it is doing. Waiting requests get [`WorkerError::Stopped`].
    pub fn stop(&self) {
        self.running.take();
    }

    fn start(&self) -> Result<Running, WorkerError> {
        let options = WorkerOptions::new();
        options.set_name(self.program);
        let worker = Worker::new_with_options("./worker.js", &options).map_err(|_| WorkerError::Unavailable)?;
        let (for_messages, for_errors) = (Rc::downgrade(&self.running), Rc::downgrade(&self.running));
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| receive(&for_messages, &event));
        let on_error = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            let was_running = event.has_type::<web_sys::ErrorEvent>();
            fail(&for_errors, if was_running { WorkerError::Crashed } else { WorkerError::Unavailable });
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        Ok(Running {
            worker,
            unsent: Some(Vec::new()),
            replies: VecDeque::new(),
            _on_message: on_message,
            _on_error: on_error,
        })
    }
}

fn receive(slot: &Weak<RefCell<Option<Running>>>, event: &MessageEvent) {
    let (word, payload) = Payload::unpack(event);
    let answer = match word.as_str() {
        "ready" if payload.text == BUILD => None,
        "ready" => return fail(slot, WorkerError::OtherBuild),
        "done" => Some(Ok(payload)),
        "refused" => Some(Err(WorkerError::Refused(payload.text))),
        "unsupported" => return fail(slot, WorkerError::Unsupported),
        _ => return fail(slot, WorkerError::Unavailable),
    };
    let Some(slot) = slot.upgrade() else { return };
    let Some(running) = &mut *slot.borrow_mut() else { return };
    for request in running.unsent.take().unwrap_or_default() {
        running.worker.post_message(&request).unwrap_throw();
    }
    if let Some(answer) = answer
        && let Some(reply) = running.replies.pop_front()
    {
        // Whoever asked may have lost interest.
        let _ = reply.send(answer);
    }
}

fn fail(slot: &Weak<RefCell<Option<Running>>>, error: WorkerError) {
    if let Some(mut running) = slot.upgrade().and_then(|slot| slot.take()) {
        for reply in running.replies.drain(..) {
            let _ = reply.send(Err(error.clone()));
        }
    }
}

thread_local! {
    static LIVE: Channel = Channel::new("compute");
    static BACKGROUND: Channel = Channel::new("compute");
}

/// The worker for the figures that follow each edit. Keep slow work off it.
pub fn live() -> Channel {
    LIVE.with(Channel::clone)
}

/// The worker for anything else.
pub fn background() -> Channel {
    BACKGROUND.with(Channel::clone)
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

/// Keeps the answer to a reactive `request` up to date. Requests that are overtaken while the worker is busy are
/// skipped, and a failure is shown to the user.
pub fn derive<T: Task>(channel: Channel, request: impl Fn() -> Option<T> + 'static) -> Derived<T::Output>
where
    T::Output: Send + Sync,
{
    let messages = Session::get().messages;
    let ((value, set_value), (pending, set_pending)) = (signal(None), signal(false));
    let next: Rc<RefCell<Option<Option<T>>>> = Rc::default();
    Effect::new(move || {
        next.replace(Some(request()));
        if pending.get_untracked() {
            return;
        }
        set_pending.set(true);
        let (channel, next) = (channel.clone(), next.clone());
        spawn_local(async move {
            while let Some(task) = next.take().filter(|_| !pending.is_disposed()) {
                let answer = match task {
                    Some(task) => channel.run(task).await.map_err(|error| messages.worker_failed(&error)).ok(),
                    None => None,
                };
                set_value.try_set(answer.map(Arc::new));
            }
            set_pending.try_set(false);
        });
    });
    Derived { value, pending }
}
