//! The Field screen.

use leptos::prelude::*;

#[component]
pub fn FieldScreen() -> impl IntoView {}
