//! The buttons that save an analysis's files.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::{Icon, download, download_workbook, icons};
use crate::app::workers::Latest;
use crate::formats::export::results::ResultFormat;
use crate::formats::export::{ExportContents, Format};

pub fn buttons(analyser: Analyser) -> AnyView {
    let session = Session::get();
    let work = Latest::new();
    let is_ready = move || analyser.progress.get().is_none() && analyser.analysis.read().is_some();
    let save = move |format: ResultFormat| {
        let trial = &session.trial_now();
        let made = untrack(|| {
            let made = || {
                analyser.with_shown(|it, at| (format.file_name(trial.name(), it, at), format.contents(trial, it, at)))
            };
            is_ready().then(made).flatten()
        });
        let like = if format == ResultFormat::Report {
            Format::Report
        } else {
            Format::Plain
        };
        match made {
            None => {}
            Some((name, ExportContents::Text(text))) => {
                download(&name, like.media_type(), like.for_download(&text).as_bytes())
            }
            Some((name, ExportContents::Workbook(workbook))) => work.start(async move {
                if let Err(error) = download_workbook(&name, &workbook).await {
                    session.messages.worker_failed(&error);
                }
            }),
        }
    };
    let button = move |(format, label): (ResultFormat, &'static str)| {
        view! {
            <button
                class:primary=format == ResultFormat::Ranking
                aria-disabled=move || (!is_ready()).to_string()
                on:click=move |_| save(format)
            >
                <Icon path=icons::DOWNLOAD />
                {label}
            </button>
        }
    };
    let formats = [
        (ResultFormat::Ranking, "Ranking, CSV"),
        (ResultFormat::Xlsx, "Excel"),
        (ResultFormat::Report, "Report"),
        (ResultFormat::Plots, "Plots, CSV"),
    ];
    view! { <div class="row">{formats.map(button)}</div> }.into_any()
}
