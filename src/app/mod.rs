//! The page: Leptos components and browser services. Nothing outside this folder knows the DOM.

mod crash;
mod design;
mod field;
mod fitted_field;
mod harvest;
mod header;
mod import;
mod inspection;
mod lazy;
mod learn;
mod library;
mod marking;
mod memo;
mod messenger;
mod offline;
mod prelude;
mod route;
mod saved;
mod session;
mod storage;
mod traits;
mod ui;
mod workers;

use crate::app::prelude::*;
use leptos::task::spawn_local;
use route::Route;
use session::Session;

/// Replaces the loading message with the app.
pub fn start() {
    crash::install();
    mount_to_body(|| {
        let session = Session::provide(saved::keep_earlier);
        saved::install(session);
        let is_ready = RwSignal::new(false);
        spawn_local(async move {
            let element = |id| document().get_element_by_id(id).expect("index.html has it");
            // To start on the sample would look as if the user's trial were lost.
            match saved::resume(session).await {
                Ok(()) => {
                    element("loading").remove();
                    is_ready.set(true);
                }
                Err(_) => element("loading-text").set_text_content(Some(
                    "Twinplot could not start. Your trials are safe. Check the connection and reload the page.",
                )),
            }
        });
        move || is_ready.get().then(|| view! { <App /> }.into_any())
    });
}

#[component]
fn App() -> impl IntoView {
    let session = Session::get();
    saved::follow_route(session);
    inspection::provide(session);
    design::install(session);
    Effect::watch(
        move || session.opened.track(),
        move |_, _, _| session.messages.withdraw_errors(),
        false,
    );
    let screen = Memo::new(move |_| session.route.read().screen());
    Effect::new(move || {
        document().set_title(&format!("{} · Twinplot", screen.get().title()));
        window().scroll_to_with_x_and_y(0.0, 0.0);
    });
    view! {
        <header::Header />
        <main id="screen" tabindex="-1">
            {move || match screen.get() {
                Route::Design(_) | Route::Open(_) => {
                    ui::for_each_trial(|| view! { <design::DesignScreen /> }.into_any())
                }
                Route::Field => field(),
                Route::Harvest | Route::Selection => harvest(),
                Route::Library(_) => library(),
                Route::Learn(_) => learn(),
            }}
        </main>
        <offline::Footer messages=session.messages />
        <import::ImportDialog />
        <ui::Messages />
    }
}

lazy::parts! {
    /// The Field screen.
    field() => view! { <field::FieldScreen /> };
    /// The Harvest screen.
    harvest() => view! { <harvest::HarvestScreen /> };
    /// The Library screen.
    library() => view! { <library::LibraryScreen /> };
    /// The Learn screen.
    learn() => view! { <learn::LearnScreen /> };
}
