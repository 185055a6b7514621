//! The parts of the page that a release loads only when they are first shown.
//!
//! `scripts/split.js` moves all that only a marked function reaches into a file of its own. A debug build is whole.

use super::design::{AuditReport, CriterionTradeoff, TypedBlocks};
use super::import::{Importer, Review};
use super::marking::Marks;
use super::saved::{Autosave, Share, Trials};
use super::workers::WorkerError;
use super::{field, harvest, learn, library};
use crate::blocks::design::{Design, Size};
use crate::blocks::search::Settings;
use crate::trial::{Origin, Site};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;
use wasm_split_helpers::SplitLoaderError;

/// Defines a function that loads a part, and then shows it.
macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $view:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name($($argument: $type),*) -> AnyView {
            type Make = fn(($($type,)*)) -> AnyView;
            const MAKE: Make = |($($argument,)*)| $view.into_any();

            #[cfg(not(debug_assertions))]
            #[wasm_split_helpers::wasm_split($name, fallible)]
            fn $name() -> Result<Make, SplitLoaderError> {
                Ok(MAKE)
            }
            #[cfg(debug_assertions)]
            async fn $name() -> Result<Make, SplitLoaderError> {
                Ok(MAKE)
            }
            when_loaded($name, ($($argument,)*))
        }
    )*};
}

parts! {
    /// The Field screen.
    field() => view! { <field::FieldScreen /> };
    /// The Harvest screen.
    harvest() => view! { <harvest::HarvestScreen /> };
    /// The Library screen.
    library() => view! { <library::LibraryScreen /> };
    /// The Learn screen.
    learn() => view! { <learn::LearnScreen /> };
    /// The paper's guideline for a size.
    guideline(size: Signal<Size>, on_load: Callback<(Design, Origin)>) => view! { <library::Guideline size on_load /> };
    /// The audit of a layout as it was opened.
    audit(audited: Memo<Option<Arc<Site>>>) => view! { <AuditReport audited /> };
    /// After a search, the design that the other criterion prefers.
    tradeoff(settings: Settings) => view! { <CriterionTradeoff settings /> };
    /// The form in which blocks are typed.
    typed_blocks(open: RwSignal<bool>) => view! { <TypedBlocks open /> };
    /// The link to the open trial.
    share(autosave: Autosave) => view! { <Share autosave /> };
    /// The list of stored trials.
    trials(autosave: Autosave, open: RwSignal<bool>) => view! { <Trials autosave open /> };
    /// The list in which checks and fillers are marked.
    marks(open: RwSignal<bool>) => view! { <Marks open /> };
    /// The import dialog's view of a file.
    review(importer: Importer) => view! { <Review importer /> };
}

fn when_loaded<Arguments, Loading>(load: fn() -> Loading, arguments: Arguments) -> AnyView
where
    Arguments: Copy + Send + 'static,
    Loading: Future<Output = Result<fn(Arguments) -> AnyView, SplitLoaderError>> + 'static,
{
    let loaded = RwSignal::new(None);
    let start = move || spawn_local(async move { _ = loaded.try_set(Some(load().await.ok())) });
    start();
    let view = move || match loaded.get() {
        Some(Some(make)) => untrack(|| make(arguments)),
        Some(None) => view! {
            <div class="callout error" role="alert">
                <p>{WorkerError::Unavailable.to_string()}" If that fails, reload the page."</p>
                <div>
                    <button on:click=move |_| start()>"Try again"</button>
                </div>
            </div>
        }
        .into_any(),
        None => view! { <p class="hint late">"Loading…"</p> }.into_any(),
    };
    view.into_any()
}
