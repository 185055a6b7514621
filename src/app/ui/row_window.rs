//! A long table of which only the rows near the view are on the page.

use super::chart::observe_size;
use crate::app::prelude::*;
use leptos::html;
use std::ops::Range;

/// How many rows are on the page above the view, and how many below it.
const BEYOND: usize = 5;

/// The table goes in a box that has its `margins`, and that in a `.scroll` box that is its `area`.
#[derive(Clone, Copy)]
pub struct RowWindow {
    pub area: NodeRef<html::Div>,
    /// The places of the rows that are on the page.
    pub shown: Memo<Range<usize>>,
    count: Signal<usize>,
    /// The pixels of the table that are in view, from its top.
    view: RwSignal<Range<usize>>,
    /// Of a row, in pixels, as the style sheet has it.
    height: usize,
}

impl RowWindow {
    /// For a table of `count` rows of this `height`.
    pub fn new(count: Signal<usize>, height: usize) -> Self {
        let view = RwSignal::new(0..0);
        let shown = Memo::new(move |_| {
            let (count, view) = (count.get(), view.get());
            let most = view.len().div_ceil(height) + 2 * BEYOND;
            let first = (view.start / height)
                .saturating_sub(BEYOND)
                .min(count.saturating_sub(most));
            first..count.min(first + most)
        });
        let window = Self {
            area: NodeRef::new(),
            shown,
            count,
            view,
            height,
        };
        observe_size(window.area, move || window.follow());
        window
    }

    /// Call it when the area is scrolled.
    pub fn follow(self) {
        if let Some(area) = self.area.try_get_untracked().flatten() {
            let [top, height] = [area.scroll_top(), area.client_height()].map(|pixels| pixels.max(0) as usize);
            self.view.set(top..top + height);
        }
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
