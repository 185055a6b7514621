//! A button that asks for a small file, and has the file worker read it.

use crate::app::import::within_limit;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{self, Latest, WorkerError};
use crate::formats::reading::Note;
use crate::jobs::files::FileJob;
use crate::jobs::worker::Payload;
use leptos::{ev, html};
use serde::de::DeserializeOwned;

/// `take` gets what `job` read. A refusal is shown. The reading runs in `work`, and so ends with it.
pub fn file_button<T: DeserializeOwned>(
    label: &'static str,
    job: FileJob,
    work: Latest,
    take: impl Fn(T) + Copy + 'static,
) -> AnyView {
    let messages = Session::get().messages;
    let input = NodeRef::<html::Input>::new();
    let load = move |event: ev::Event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else {
            return;
        };
        input.set_value("");
        work.start(async move {
            let read = async || -> Result<Result<T, Note>, Box<dyn std::error::Error>> {
                let request = Payload {
                    bytes: within_limit(&file).await?,
                    ..Payload::default()
                };
                let answer = workers::files().call(job.name(), request).await?;
                Ok(serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed)?)
            };
            match read().await {
                Ok(Ok(contents)) => take(contents),
                Ok(Err(note)) => messages.error(note.text),
                Err(why) => messages.error(why.to_string()),
            }
        });
    };
    let choose = move |_| {
        if let Some(input) = input.get_untracked() {
            input.click();
        }
    };
    view! {
        <input type="file" hidden node_ref=input on:change=load />
        <button on:click=choose>{label}</button>
    }
    .into_any()
}
