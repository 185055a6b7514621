//! The page's side of the conversation with one web worker. `jobs/worker` has the protocol.
//!
//! Requests wait here and are sent one at a time, so that one whose asker has gone is never started.

use crate::jobs::worker::{BUILD, Payload};
use futures::channel::oneshot;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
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

struct WorkerRequest {
    number: u64,
    message: JsValue,
    reply: oneshot::Sender<Result<Payload, WorkerError>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Loading,
    Idle,
    /// With the first request of the queue.
    Busy,
}

struct Running {
    worker: Worker,
    activity: Activity,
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

struct WorkerState {
    program: &'static str,
    is_shared: bool,
    running: Option<Running>,
    queue: VecDeque<WorkerRequest>,
    asked: u64,
    /// Hears what share of a request is done, if the worker says.
    on_progress: Option<Rc<dyn Fn(f64)>>,
}

/// One worker, started when it is first needed and again after a failure. It ends with the last clone of this.
#[derive(Clone)]
pub struct WorkerLine(Rc<RefCell<WorkerState>>);

/// Withdraws a request when the future that waits for it is dropped.
struct Withdrawal<'a>(&'a WorkerLine, u64);

impl Drop for Withdrawal<'_> {
    fn drop(&mut self) {
        self.0.withdraw(self.1);
    }
}

impl WorkerLine {
    /// To the worker built from `src/bin/{program}.rs`. One that `is_shared` finishes what it has begun. Any other is
    /// ended in the middle of a request that is no longer wanted.
    pub(super) fn new(program: &'static str, is_shared: bool) -> Self {
        Self(Rc::new(RefCell::new(WorkerState {
            program,
            is_shared,
            running: None,
            queue: VecDeque::new(),
            asked: 0,
            on_progress: None,
        })))
    }

    /// A file worker for one long request, which ends when that is no longer wanted.
    pub fn for_large_file(on_progress: Rc<dyn Fn(f64)>) -> Self {
        let line = Self::new("files", false);
        line.0.borrow_mut().on_progress = Some(on_progress);
        line
    }

    /// Sends a request, and waits for its answer.
    pub async fn call(&self, name: &str, request: Payload) -> Result<Payload, WorkerError> {
        let (reply, answer) = oneshot::channel();
        let _withdrawal = {
            let state = &mut *self.0.borrow_mut();
            state.asked += 1;
            state.queue.push_back(WorkerRequest {
                number: state.asked,
                message: request.pack(name),
                reply,
            });
            Withdrawal(self, state.asked)
        };
        self.advance();
        answer.await.unwrap_or(Err(WorkerError::Stopped))
    }

    /// Ends the worker at once, whatever it is doing. Waiting requests get [`WorkerError::Stopped`].
    pub fn stop(&self) {
        self.fail(WorkerError::Stopped);
    }

    fn fail(&self, error: WorkerError) {
        let state = &mut *self.0.borrow_mut();
        state.running = None;
        for request in state.queue.drain(..) {
            let _ = request.reply.send(Err(error.clone()));
        }
    }

    fn withdraw(&self, number: u64) {
        {
            let state = &mut *self.0.borrow_mut();
            let Some(place) = state.queue.iter().position(|request| request.number == number) else {
                return;
            };
            if place == 0
                && state
                    .running
                    .as_ref()
                    .is_some_and(|running| running.activity == Activity::Busy)
            {
                if state.is_shared {
                    return;
                }
                state.running = None;
            }
            state.queue.remove(place);
        }
        self.advance();
    }

    /// Takes the first request a step on: starts the worker, or hands it over if the worker is free.
    fn advance(&self) {
        let step = || {
            let state = &mut *self.0.borrow_mut();
            match (state.queue.front(), &mut state.running) {
                (Some(_), None) => state.running = Some(self.start(state.program)?),
                (Some(request), Some(running)) if running.activity == Activity::Idle => {
                    running.activity = Activity::Busy;
                    running
                        .worker
                        .post_message(&request.message)
                        .map_err(|_| WorkerError::Crashed)?;
                }
                _ => {}
            }
            Ok(())
        };
        if let Err(error) = step() {
            self.fail(error);
        }
    }

    fn start(&self, program: &str) -> Result<Running, WorkerError> {
        let options = WorkerOptions::new();
        options.set_name(program);
        let worker = Worker::new_with_options("./worker.js", &options).map_err(|_| WorkerError::Unavailable)?;

        let state = Rc::downgrade(&self.0);
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| {
            if let Some(state) = state.upgrade() {
                Self(state).receive(&event);
            }
        });
        let state = Rc::downgrade(&self.0);
        let on_error = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            let was_running = event.has_type::<web_sys::ErrorEvent>();
            if let Some(state) = state.upgrade() {
                Self(state).fail(if was_running {
                    WorkerError::Crashed
                } else {
                    WorkerError::Unavailable
                });
            }
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        Ok(Running {
            worker,
            activity: Activity::Loading,
            _on_message: on_message,
            _on_error: on_error,
        })
    }

    fn receive(&self, event: &MessageEvent) {
        let (word, payload) = Payload::unpack(event);
        let answer = match word.as_str() {
            "ready" if payload.text == BUILD => None,
            "ready" => return self.fail(WorkerError::OtherBuild),
            "progress" => {
                let listener = self.0.borrow().on_progress.clone();
                return listener.map_or((), |listener| listener(payload.text.parse().unwrap_or(0.0)));
            }
            "done" => Some(Ok(payload)),
            "refused" => Some(Err(WorkerError::Refused(payload.text))),
            "unsupported" => return self.fail(WorkerError::Unsupported),
            _ => return self.fail(WorkerError::Unavailable),
        };
        {
            let state = &mut *self.0.borrow_mut();
            if let Some(running) = &mut state.running {
                running.activity = Activity::Idle;
            }
            if let Some(answer) = answer
                && let Some(request) = state.queue.pop_front()
            {
                // Whoever asked may have lost interest.
                let _ = request.reply.send(answer);
            }
        }
        self.advance();
    }
}
