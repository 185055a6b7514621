//! The buttons that save an analysis's files, and a selection's.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::{Icon, download_results, icons};
use crate::formats::export::ExportContents;
use crate::formats::export::results::ResultFormat;
use leptos::task::spawn_local;

/// A file's name and its contents.
pub type MadeFile = (String, ExportContents);

/// A button that saves the file that `make` gives, while it `is_ready`.
pub fn button(
    label: &'static str,
    is_primary: bool,
    is_ready: Signal<bool>,
    make: Callback<(), Option<MadeFile>>,
) -> AnyView {
    let messages = Session::get().messages;
    let save = move |_| {
        if let Some((name, contents)) = untrack(|| is_ready.get().then(|| make.run(())).flatten()) {
            spawn_local(async move {
                if let Err(error) = download_results(&name, contents).await {
                    messages.worker_failed(&error);
                }
            });
        }
    };
    view! {
        <button class:primary=is_primary aria-disabled=move || (!is_ready.get()).to_string() on:click=save>
            <Icon path=icons::DOWNLOAD />
            {label}
        </button>
    }
    .into_any()
}

pub fn buttons(analyser: Analyser) -> AnyView {
    let session = Session::get();
    let is_ready = Signal::derive(move || analyser.progress.get().is_none() && analyser.analysis.read().is_some());
    let of_format = move |(format, label): (ResultFormat, &'static str)| {
        let make = move |()| {
            let trial = &session.trial_now();
            analyser.with_shown(|it, at| (format.file_name(trial.name(), it, at), format.contents(trial, it, at)))
        };
        button(label, format == ResultFormat::Ranking, is_ready, Callback::new(make))
    };
    let formats = [
        (ResultFormat::Ranking, "Ranking, CSV"),
        (ResultFormat::Xlsx, "Excel"),
        (ResultFormat::Report, "Analysis report"),
        (ResultFormat::Plots, "Plots, CSV"),
    ];
    view! { <div class="row">{formats.map(of_format)}</div> }.into_any()
}
