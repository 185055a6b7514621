//! Line icons, as paths on a 20 × 20 grid.

use crate::app::prelude::*;

pub const UNDO: &str = "M7 4 3.5 7.5 7 11M4 7.5h8a4.25 4.25 0 0 1 0 8.5H8";
pub const REDO: &str = "m13 4 3.5 3.5L13 11m3-3.5H8A4.25 4.25 0 0 0 8 16h4";
pub const OPEN: &str = "M3 15.5v-11h4.5l1.5 2h6.5V9M3 15.5 5.5 9H18l-2.5 6.5z";
pub const DOWNLOAD: &str = "M10 3v10M6 9l4 4 4-4M4 16.5h12";
pub const HELP: &str =
    "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15M7.8 8a2.2 2.2 0 1 1 3.2 2c-.7.4-1 .8-1 1.5m0 2.4v.1";
pub const CLOSE: &str = "m5 5 10 10M15 5 5 15";
pub const PLUS: &str = "M10 4v12M4 10h12";
pub const MINUS: &str = "M4 10h12";
pub const ENLARGE: &str = "M12 3.5h4.5V8m0-4.5-5 5M8 16.5H3.5V12m0 4.5 5-5";
pub const PIN: &str = "M7 3h6m-5 0v5l-3 4h10l-3-4V3m-2 9v5";

/// An icon beside a label, or inside a button that has an `aria-label`.
#[component]
pub fn Icon(path: &'static str) -> impl IntoView {
    view! {
        <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
            <path d=path />
        </svg>
    }
}
