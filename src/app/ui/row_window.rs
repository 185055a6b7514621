//! A long table of which only the rows near the view are on the page.

use crate::app::prelude::*;
use leptos::html;
use std::ops::Range;

/// How many rows lie above the view.
const ABOVE: usize = 6;

/// The table goes in a box that has its `margins`, and that in a `.scroll` box that is its `area`.
#[derive(Clone, Copy)]
pub struct RowWindow {
    pub area: NodeRef<html::Div>,
    /// The places of the rows that are on the page.
    pub shown: Memo<Range<usize>>,
    count: Signal<usize>,
    scrolled: RwSignal<usize>,
    /// Of a row, in pixels, as the style sheet has it.
    height: usize,
}

impl RowWindow {
    /// For a table of `count` rows of this `height`, of which at `most` so many are on the page.
    pub fn new(count: Signal<usize>, height: usize, most: usize) -> Self {
        let scrolled = RwSignal::new(0);
        let shown = Memo::new(move |_| {
            let count = count.get();
            let first = (scrolled.get() / height)
                .saturating_sub(ABOVE)
                .min(count.saturating_sub(most));
            first..count.min(first + most)
        });
        Self {
            area: NodeRef::new(),
            shown,
            count,
            scrolled,
            height,
        }
    }

    /// Call it when the area is scrolled.
    pub fn follow(self) {
        let top = self.area.get_untracked().map_or(0, |area| area.scroll_top());
        self.scrolled.set(top.max(0) as usize);
    }

    /// The style that leaves room for the other rows. Reactive.
    pub fn margins(self) -> String {
        let shown = self.shown.get();
        let below = self.count.get().saturating_sub(shown.end);
        format!(
            "padding-block:{}px {}px",
            shown.start * self.height,
            below * self.height
        )
    }

    /// Scrolls as little as brings a `row` into view, under a header that is as high as so many `header_rows`.
    pub fn reveal(self, row: usize, header_rows: usize) {
        if let Some(area) = self.area.get_untracked() {
            let [top, bottom] = [row, row + 1 + header_rows].map(|rows| (rows * self.height) as i32);
            area.set_scroll_top(area.scroll_top().max(bottom - area.client_height()).min(top));
        }
    }
}
