//! The Learn screen.

use leptos::prelude::*;

#[component]
pub fn LearnScreen() -> impl IntoView {}
