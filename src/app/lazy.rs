//! The parts of the page that a release loads only when they are first shown or used.
//!
//! `scripts/split.js` moves all that only a marked function reaches into a file of its own. Other builds are whole.

use super::design::{AuditReport, CriterionTradeoff, SearchRunner, TypedBlocks};
use super::import::{Importer, Review};
use super::marking::Marks;
use super::saved::{Autosave, Keeper, Share, StoreFailure, Trials};
use super::session::Session;
use super::workers::WorkerError;
use super::{design, field, harvest, learn, library, saved};
use crate::app::prelude::*;
use crate::blocks::design::{Design, Size};
use crate::blocks::search::Settings;
use crate::trial::Origin;
use futures::future::LocalBoxFuture;
use leptos::task::spawn_local;
use wasm_split_helpers::SplitLoaderError;

/// Defines an asynchronous function that loads all that `$function` reaches, and hands it over.
macro_rules! loader {
    ($name:ident, $type:ty, $function:expr) => {
        #[cfg(split)]
        #[wasm_split_helpers::wasm_split($name, fallible)]
        fn $name() -> Result<$type, SplitLoaderError> {
            Ok($function)
        }
        #[cfg(not(split))]
        async fn $name() -> Result<$type, SplitLoaderError> {
            Ok($function)
        }
    };
}

/// Defines a function that loads a part, and then shows it.
macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $view:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name($($argument: $type),*) -> AnyView {
            type Make = fn(($($type,)*)) -> AnyView;
            const MAKE: Make = |($($argument,)*)| $view.into_any();
            loader!($name, Make, MAKE);
            when_loaded($name, ($($argument,)*))
        }
    )*};
}

/// Defines a function that loads a part, and then does what it is for.
macro_rules! actions {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $work:expr;)*) => {$(
        $(#[$doc])*
        pub async fn $name($($argument: $type),*) -> Result<(), WorkerError> {
            type Act = fn($($type),*);
            const ACT: Act = |$($argument),*| $work;
            loader!($name, Act, ACT);
            $name().await.map_err(|_| WorkerError::Unavailable)?($($argument),*);
            Ok(())
        }
    )*};
}

/// The same, for work that is itself asynchronous.
macro_rules! tasks {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) -> $answer:ty = $work:expr;)*) => {$(
        $(#[$doc])*
        pub async fn $name($($argument: $type),*) -> Result<$answer, WorkerError> {
            type Start = fn($($type),*) -> LocalBoxFuture<'static, $answer>;
            const START: Start = |$($argument),*| Box::pin(async move { $work.await });
            loader!($name, Start, START);
            let start = $name().await.map_err(|_| WorkerError::Unavailable)?;
            Ok(start($($argument),*).await)
        }
    )*};
}

tasks! {
    /// Writes a change to the browser's database.
    store_change(keeper: Keeper) -> Result<(), StoreFailure> = keeper.write();
    /// Opens the trial that was last open, and says whether there is one.
    open_last(autosave: Autosave) -> bool = saved::open_last(autosave);
    /// Sees what another tab has done to the open trial.
    check_stored(autosave: Autosave) -> () = saved::check_stored(autosave);
}

actions! {
    /// Opens the sample from before a reload.
    reopen_sample(session: Session, value: String) => saved::reopen_sample(session, &value);
    /// Opens a shared trial.
    open_link(session: Session, packed: String) => saved::open_link(session, &packed);
    /// Reads a file in the import dialog.
    read_file(importer: Importer, bytes: Vec<u8>) => importer.take_bytes(bytes);
    /// Starts a search for the best design.
    search(runner: SearchRunner, settings: Settings) => runner.begin(settings);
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
    audit() => view! { <AuditReport /> };
    /// After a search, the design that the other criterion prefers.
    tradeoff(settings: Settings) => view! { <CriterionTradeoff settings /> };
    /// The graph of a design with many blocks, and how its variances are spread.
    large_views() => design::large_views();
    /// The table of all the terms.
    terms() => design::terms_table();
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
