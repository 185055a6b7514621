//! Narrows the paper's tables to the designs of some sizes.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::typed_number;
use crate::blocks::construct::{PublishedRow, PublishedTable};
use crate::limits::Limit;

const COUNTS: [&str; 2] = ["Entries with two plots", "Blocks"];

/// For each of [`COUNTS`], the least and the most, where the user has typed them.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Sizes([[Option<usize>; 2]; 2]);

impl Sizes {
    pub fn admits(self, row: &PublishedRow) -> bool {
        let counts = [row.card.size.twice, row.card.size.blocks()];
        let is_within = |(count, [least, most]): (usize, [Option<usize>; 2])| {
            (least.unwrap_or(0)..=most.unwrap_or(usize::MAX)).contains(&count)
        };
        counts.into_iter().zip(self.0).all(is_within)
    }

    /// How many designs of `table` it admits.
    pub fn count(self, table: &PublishedTable) -> usize {
        table.rows.iter().filter(|row| self.admits(row)).count()
    }
}

#[derive(Clone, Copy)]
pub struct Filter(RwSignal<Sizes>);

impl Filter {
    pub fn new() -> Self {
        Self(RwSignal::default())
    }

    /// Reactive.
    pub fn get(self) -> Sizes {
        self.0.get()
    }

    /// The same, once the user has typed a number.
    pub fn get_if_set(self) -> Option<Sizes> {
        Some(self.get()).filter(|&sizes| sizes != Sizes::default())
    }

    pub fn inputs(self) -> AnyView {
        let messages = Session::get().messages;
        let input = move |count: usize, end: usize| {
            let label = format!("{}, at {}", COUNTS[count], ["least", "most"][end]);
            let name = label.clone();
            let value = move || {
                self.get().0[count][end]
                    .map(|number| number.to_string())
                    .unwrap_or_default()
            };
            let typed = move |event| {
                let input: web_sys::HtmlInputElement = event_target(&event);
                let number =
                    (!input.value().is_empty()).then(|| typed_number(&input, &name, 0..=Limit::Plots.most(), messages));
                self.0.write().0[count][end] = number.flatten();
            };
            view! {
                <input
                    type="number"
                    inputmode="numeric"
                    min="0"
                    placeholder="any"
                    aria-label=label
                    prop:value=value
                    on:change=typed
                />
            }
        };
        let range = move |count: usize| {
            view! {
                <div class="field">
                    <span>{COUNTS[count]}</span>
                    {input(count, 0)}
                    "to"
                    {input(count, 1)}
                </div>
            }
        };
        view! {
            <div class="row size-filter" role="group" aria-label="Filter by size">
                {range(0)}
                {range(1)}
                <button
                    class="quiet"
                    hidden=move || self.get_if_set().is_none()
                    on:click=move |_| self.0.set(Sizes::default())
                >
                    "Show every size"
                </button>
            </div>
        }
        .into_any()
    }
}
