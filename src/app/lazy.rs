//! Marks the parts of the page that a release loads only when they are first shown or used.
//!
//! `scripts/split.js` moves all that only a marked function reaches into a file of its own. Other builds are whole.
//! No two marked functions may share a name.

use super::workers::WorkerError;
use crate::app::prelude::*;
use leptos::task::spawn_local;
use wasm_split_helpers::SplitLoaderError;

/// Defines an asynchronous function that loads all that `$function` reaches, and hands it over.
macro_rules! loader {
    ($name:ident, $type:ty, $function:expr) => {
        #[cfg(split)]
        #[wasm_split_helpers::wasm_split($name, fallible)]
        fn $name() -> Result<$type, wasm_split_helpers::SplitLoaderError> {
            Ok($function)
        }
        #[cfg(not(split))]
        async fn $name() -> Result<$type, wasm_split_helpers::SplitLoaderError> {
            Ok($function)
        }
    };
}

/// Defines a function that loads a part, and then shows it.
macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $view:expr;)*) => {$(
        $(#[$doc])*
        fn $name($($argument: $type),*) -> AnyView {
            type Make = fn(($($type,)*)) -> AnyView;
            const MAKE: Make = |($($argument,)*)| $view.into_any();
            $crate::app::lazy::loader!($name, Make, MAKE);
            $crate::app::lazy::when_loaded($name, ($($argument,)*))
        }
    )*};
}

/// Defines a function that loads a part, and then does what it is for.
macro_rules! actions {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $work:expr;)*) => {$(
        $(#[$doc])*
        async fn $name($($argument: $type),*) -> Result<(), $crate::app::workers::WorkerError> {
            type Act = fn($($type),*);
            const ACT: Act = |$($argument),*| $work;
            $crate::app::lazy::loader!($name, Act, ACT);
            $name().await.map_err(|_| $crate::app::workers::WorkerError::Unavailable)?($($argument),*);
            Ok(())
        }
    )*};
}

/// The same, for work that is itself asynchronous.
macro_rules! tasks {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) -> $answer:ty = $work:expr;)*) => {$(
        $(#[$doc])*
        async fn $name($($argument: $type),*) -> Result<$answer, $crate::app::workers::WorkerError> {
            type Start = fn($($type),*) -> futures::future::LocalBoxFuture<'static, $answer>;
            const START: Start = |$($argument),*| Box::pin(async move { $work.await });
            $crate::app::lazy::loader!($name, Start, START);
            let start = $name().await.map_err(|_| $crate::app::workers::WorkerError::Unavailable)?;
            Ok(start($($argument),*).await)
        }
    )*};
}

pub(super) use {actions, loader, parts, tasks};

/// Shows a part once it is loaded, or a way to try again.
pub fn when_loaded<Arguments, Loading>(load: fn() -> Loading, arguments: Arguments) -> AnyView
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
