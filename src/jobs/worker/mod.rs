//! A web worker's side of the conversation with the page. `app/workers/line.rs` is the other side.
//!
//! Every message is `[word, text, bytes, file]`. The worker opens with `"ready"` and its build. The page then sends
//! a request's name, and the worker answers each in turn with `"done"` or `"refused"`. Before that it may send
//! `"progress"`, with the share that is done.

#[cfg(feature = "files")]
pub mod in_pieces;

use super::JobError;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, MessageEvent};

/// Tells builds apart, so that a page never talks to a worker from another release.
pub const BUILD: &str = match option_env!("TWINPLOT_BUILD") {
    Some(build) => build,
    None => "development",
};

/// What a request or an answer carries.
#[derive(Clone, Debug, Default)]
pub struct Payload {
    /// JSON.
    pub text: String,
    /// A file's contents, where there is one.
    pub bytes: Vec<u8>,
    /// A file that is too large to hold, for the worker to read in pieces.
    pub file: Option<Blob>,
}

impl Payload {
    /// A payload with no bytes.
    pub fn text(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }

    /// The message for `word` and this payload.
    pub fn pack(&self, word: &str) -> JsValue {
        Array::of4(
            &word.into(),
            &self.text.as_str().into(),
            &Uint8Array::from(self.bytes.as_slice()),
            &self.file.clone().into(),
        )
        .into()
    }

    /// The word and payload of a message.
    pub fn unpack(event: &MessageEvent) -> (String, Self) {
        let parts: Array = event.data().unchecked_into();
        let text = |index| parts.get(index).as_string().unwrap_or_default();
        let bytes = parts
            .get(2)
            .dyn_into::<Uint8Array>()
            .map(|bytes| bytes.to_vec())
            .unwrap_or_default();
        let file = parts.get(3).dyn_into().ok();
        (
            text(0),
            Self {
                text: text(1),
                bytes,
                file,
            },
        )
    }
}

/// Answers the page's requests with `answer`, which gets each one's name and payload.
pub fn serve(answer: fn(&str, Payload) -> Result<Payload, JobError>) {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let replies = scope.clone();
    let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event| {
        let (name, request) = Payload::unpack(&event);
        let reply = match answer(&name, request) {
            Ok(payload) => payload.pack("done"),
            Err(why) => Payload::text(why.to_string()).pack("refused"),
        };
        replies.post_message(&reply).unwrap_throw();
    });
    scope.set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    scope
        .post_message(&Payload::text(BUILD.to_owned()).pack("ready"))
        .unwrap_throw();
}

/// Tells the page what `share` of its request is done.
pub fn report(share: f64) {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    scope
        .post_message(&Payload::text(share.to_string()).pack("progress"))
        .unwrap_throw();
}

/// Runs the compute worker.
pub fn serve_compute() {
    serve(|name, request| super::answer_in_compute(name, &request.text).map(Payload::text));
}

/// Runs the engines' worker.
pub fn serve_engines() {
    serve(|name, request| super::answer_in_engines(name, &request.text).map(Payload::text));
}
