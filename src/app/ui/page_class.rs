//! A class on the whole page. A `:has` rule on the page would do the same, and be tried again at every edit.

use crate::app::prelude::*;

/// Gives the root element `class` while `is_on`, for as long as the calling component lives.
pub fn page_class(class: &'static str, is_on: Signal<bool>) {
    let set = move |is_on| {
        if let Some(root) = document().document_element() {
            let _ = root.class_list().toggle_with_force(class, is_on);
        }
    };
    Effect::new(move || set(is_on.get()));
    on_cleanup(move || set(false));
}
