//! The Library screen.

use leptos::prelude::*;

#[component]
pub fn LibraryScreen() -> impl IntoView {}

/// The paper's guideline for `size`, for a dialog of the Design screen. `on_load` gets the design that the user
/// picks, and how it was made.
#[component]
pub fn Guideline(
    #[prop(into)] size: Signal<crate::design::Size>,
    #[prop(into)] on_load: Callback<(crate::design::Design, String)>,
) -> impl IntoView {
    let _ = (size, on_load);
}
