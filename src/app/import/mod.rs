//! The import dialog, open while `Session::importing` is set.

use leptos::prelude::*;

#[component]
pub fn ImportDialog() -> impl IntoView {}
