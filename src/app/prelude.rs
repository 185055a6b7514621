//! What every view imports: Leptos's prelude, with our [`Memo`] in place of its own.

pub use super::memo::Memo;
pub use leptos::prelude::*;
