//! The table of every line and every trait, which can be sorted and filtered by any column.

use super::selector::Selector;
use crate::app::harvest::ranking_table::line_chooser;
use crate::app::prelude::*;
use crate::app::ui::RowWindow;
use crate::app::ui::inputs::Tick;
use crate::selection::{LineColumn, LineFate, Selection};
use crate::words::{counted, grouped};

/// A row's height in pixels, as in `style/selection.css`.
const ROW: usize = 30;

/// Where only a few columns are in view, as in that file.
const PHONE: &str = "(width <= 44rem)";

/// What a row shows.
#[derive(Clone, Default, PartialEq)]
struct LineRow {
    line: usize,
    name: String,
    goes_on: bool,
    is_check: bool,
    is_by_hand: bool,
    /// Those after the name, each with its class.
    cells: Vec<(&'static str, String)>,
}

fn class_of(column: LineColumn) -> &'static str {
    match column {
        LineColumn::Name => "line-name",
        LineColumn::Rank | LineColumn::Index | LineColumn::Plots => "number short",
        LineColumn::Trait(_) => "number",
        LineColumn::Label(_) | LineColumn::Note => "label",
        LineColumn::Why => "why",
    }
}

/// Whether the window is that narrow, which changes as a phone is turned.
fn is_narrow() -> Memo<bool> {
    let resized = Trigger::new();
    let listener = window_event_listener(leptos::ev::resize, move |_| resized.notify());
    on_cleanup(move || listener.remove());
    Memo::new(move |_| {
        resized.track();
        window()
            .match_media(PHONE)
            .ok()
            .flatten()
            .is_some_and(|query| query.matches())
    })
}

pub fn panel(selector: Selector) -> AnyView {
    let listing = selector.listing;
    let is_narrow = is_narrow();
    let columns = Memo::new(move |_| {
        let in_order = if is_narrow.get() {
            Selection::columns_with_traits_first
        } else {
            Selection::columns
        };
        selector.with(in_order).unwrap_or_default()
    });
    let rows = Memo::new(move |_| selector.with(|it| listing.read().rows(it)).unwrap_or_default());
    let window = RowWindow::new(Signal::derive(move || rows.read().len()), ROW);
    Effect::new(move || {
        let name = selector.opened.get();
        let row =
            untrack(|| selector.with(|it| rows.read().iter().position(|&line| it.table.lines[line].name == name)));
        row.flatten().into_iter().for_each(|row| window.reveal(row, 3));
    });
    let count = move || {
        let (shown, all) = (rows.read().len(), selector.with(|it| it.order.len()).unwrap_or(0));
        if shown == all {
            counted(all, "row")
        } else {
            format!("{} of {}", grouped(shown as u64), counted(all, "row"))
        }
    };
    let has_checks =
        move || selector.with(|it| it.table.traits.iter().any(|it| it.percent_of_checks(0.0).is_some())) == Some(true);
    view! {
        <section class="panel stack lines" aria-label="All lines">
            <div class="row apart">
                <div class="row line-tools">
                    <Tick
                        label="Only the chosen"
                        value=Signal::derive(move || listing.read().is_chosen_only)
                        on_change=move |is_so| listing.write().is_chosen_only = is_so
                    />
                    <div hidden=move || !has_checks()>
                        <Tick
                            label="As % of the checks"
                            value=Signal::derive(move || listing.read().is_percent)
                            on_change=move |is_so| listing.write().show_percent(is_so)
                        />
                    </div>
                    {line_chooser(selector.analyser)}
                </div>
                <div class="row small-buttons">
                    <span class="muted" id="row-count">
                        {count}
                    </span>
                    <button
                        hidden=move || listing.read().filters.is_empty()
                        on:click=move |_| listing.write().filters.clear()
                    >
                        "Clear the filters"
                    </button>
                </div>
            </div>
            <div
                class="scroll"
                node_ref=window.area
                tabindex="0"
                role="group"
                aria-label="The lines"
                on:scroll=move |_| window.follow()
                on:pointerleave=move |_| selector.pointed.set(None)
            >
                <div style=move || window.margins()>
                    <table aria-rowcount=move || rows.read().len() + 1>
                        <thead>
                            <tr aria-rowindex="1">
                                <th scope="col" class="goes-on">
                                    "In"
                                </th>
                                <For
                                    each=move || columns.get()
                                    key=|&column| column
                                    children=move |column| heading(selector, column)
                                />
                            </tr>
                        </thead>
                        <tbody>
                            <For
                                each=move || window.shown.get()
                                key=|&at| at
                                children=move |at| row(selector, columns, rows, at)
                            />
                        </tbody>
                    </table>
                </div>
            </div>
            <p class="hint">
                "Tick a line to keep or drop it by hand. Press its name for its plots, and why it is in or out. Ranks are by \
                the index, and leave the checks out. Filter numbers with >5, <=110 or 5..7, \
                and text with any part of it, or with = and the whole."
            </p>
        </section>
    }
    .into_any()
}

fn heading(selector: Selector, column: LineColumn) -> AnyView {
    let listing = selector.listing;
    let title = Memo::new(move |_| {
        let title = selector.with(|it| {
            it.columns()
                .contains(&column)
                .then(|| listing.read().heading(it, column))
        });
        title.flatten().unwrap_or_default()
    });
    // The user's own columns are as wide as their cells, within reason.
    let letters = Memo::new(move |_| {
        let LineColumn::Label(label) = column else { return None };
        let lines = &selector.settled.get()?.table.lines;
        lines
            .iter()
            .filter_map(|line| Some(line.labels.get(label)?.chars().count()))
            .max()
    });
    let width = move || {
        letters
            .get()
            .map(|letters| format!("clamp(5.25rem, {letters}ch + 1rem, 11rem)"))
    };
    let direction = move || {
        let (by, is_rising) = listing.read().sorted_by;
        (by == column).then_some(if is_rising { "ascending" } else { "descending" })
    };
    view! {
        <th scope="col" class=class_of(column) style:width=width aria-sort=direction>
            <button
                class="quiet"
                title=move || title.get()
                on:click=move |_| _ = untrack(|| selector.with(|it| listing.write().sort_by(it, column)))
            >
                <span>{move || title.get()}</span>
            </button>
            <input
                type="text"
                placeholder="filter"
                aria-label=move || format!("Filter by {}", title.get())
                aria-invalid=move || listing.read().is_unread(column).to_string()
                prop:value=move || listing.read().filter(column).to_owned()
                on:input=move |event| listing.write().set_filter(column, event_target_value(&event))
            />
        </th>
    }
    .into_any()
}

fn row(selector: Selector, columns: Memo<Vec<LineColumn>>, rows: Memo<Vec<usize>>, at: usize) -> AnyView {
    let row = Memo::new(move |_| {
        let (listing, line) = (selector.listing.read(), rows.read().get(at).copied());
        let row = selector.with(|it| {
            let line = line?;
            let mark = if it.lacking(line).is_empty() { "" } else { "*" };
            let cell = |&column: &LineColumn| {
                (
                    class_of(column),
                    listing.cell(it, line, column) + if column == LineColumn::Index { mark } else { "" },
                )
            };
            Some(LineRow {
                line,
                name: it.table.lines[line].name.clone(),
                goes_on: it.fates[line].goes_on(),
                is_check: it.table.lines[line].is_check,
                is_by_hand: matches!(it.fates[line], LineFate::KeptByHand | LineFate::DroppedByHand),
                cells: columns.read().iter().skip(1).map(cell).collect(),
            })
        });
        row.flatten().unwrap_or_default()
    });
    let line = move || row.read_untracked().line;
    let cells = move || {
        let cell = |(class, text): (&'static str, String)| {
            view! {
                <td class=class title=(!class.starts_with("number")).then(|| text.clone())>
                    {text.clone()}
                </td>
            }
        };
        row.get().cells.into_iter().map(cell).collect_view()
    };
    let class = move || {
        let row = row.read();
        let classes = [
            (row.is_check, "check "),
            (row.goes_on, "in "),
            (row.is_by_hand, "by-hand "),
            (*selector.opened.read() == row.name, "opened"),
        ];
        String::from_iter(classes.into_iter().filter(|class| class.0).map(|class| class.1))
    };
    view! {
        <tr aria-rowindex=at + 2 class=class on:pointerenter=move |_| selector.pointed.set(Some(line()))>
            <td class="goes-on">
                <label>
                    <input
                        type="checkbox"
                        aria-label=move || format!("Keep {}", row.read().name)
                        prop:checked=move || row.read().goes_on
                        on:change=move |_| selector.turn(line())
                    />
                </label>
            </td>
            <th scope="row" class="line-name">
                <button class="quiet" title=move || row.get().name on:click=move |_| selector.open(line())>
                    <span>{move || row.get().name}</span>
                </button>
            </th>
            {cells}
        </tr>
    }
    .into_any()
}
