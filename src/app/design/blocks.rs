//! The block editor's rows: a block each, with a chip for each plot of a replicated entry.
//!
//! Rows only draw. `dragging.rs` handles all their events, by the `data-` attributes that they carry.

use super::dragging::Dragging;
use super::editor_state::{EditorState, Target};
use crate::app::session::Session;
use crate::app::ui::{Icon, element_width, icons};
use crate::blocks::design::{Design, Kind, Place};
use crate::blocks::search::{SwapEffect, Tone};
use crate::words::counted;
use leptos::html;
use leptos::prelude::*;
use std::collections::BTreeSet;

/// More blocks than this are shown a page at a time.
pub const PAGE: usize = 200;
/// A closed row shows about this many characters of chips, so that many blocks are in sight at once.
const CLOSED_WIDTH: usize = 90;
/// An open row shows this many chips at most.
const MOST_CHIPS: usize = 2_000;

#[derive(Clone, PartialEq)]
struct Chip {
    plot: usize,
    entry: usize,
    name: String,
    kind: Kind,
    is_single: bool,
    pinned: bool,
}

/// Why a chip is lit up.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Plain,
    Held,
    /// It is another plot of the held entry.
    Twin,
    Suggested,
    /// The audit points at it.
    Pointed,
    /// A swap with the held plot would be a gain.
    Better,
}

impl Mark {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Held => "held",
            Self::Twin => "twin",
            Self::Suggested => "suggested",
            Self::Pointed => "pointed",
            Self::Better => "better",
        }
    }
}

fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Better => "better",
        Tone::Same => "same",
        Tone::Worse => "worse",
        Tone::Apart => "apart",
    }
}

#[derive(Clone, Default, PartialEq)]
struct Row {
    name: String,
    chips: Vec<Chip>,
    /// How many of the chips are shown. Of the others, only those that are pinned or lit up are.
    shown: usize,
    /// What is not shown.
    rest: String,
    is_open: bool,
}

#[component]
pub fn Blocks() -> impl IntoView {
    let editor = EditorState::get();
    let site = editor.inspection.site;
    let count = Memo::new(move |_| site.read().design().blocks().len());
    let replications = Memo::new(move |_| site.read().design().replications());
    let opened = RwSignal::new(BTreeSet::new());
    let chosen_page = RwSignal::new(0);
    // Rows are opened by their place, which means another block at another site or once a block has gone.
    let session = Session::get();
    let rows = Memo::new(move |_| (session.site_index(), count.get()));
    Effect::watch(move || rows.get(), move |_, _, _| opened.set(BTreeSet::new()), false);
    let page = Memo::new(move |_| chosen_page.get().min((count.get() - 1) / PAGE));
    Effect::new(move || {
        if let Some(held) = editor.held.get() {
            chosen_page.set(held.block / PAGE);
        }
    });
    let on_page = move || page.get() * PAGE..((page.get() + 1) * PAGE).min(count.get());
    let list = NodeRef::<html::Div>::new();
    Effect::new(move || {
        if let Some(block) = editor.pointed.read().as_ref().map(|case| case.blocks[0]) {
            chosen_page.set(block / PAGE);
            request_animation_frame(move || scroll_to(block));
        }
    });
    let is_whole = RwSignal::new(false);
    let is_cut = is_cut_short(list, move || {
        rows.track();
        opened.track();
        page.track();
    });
    // Edits leave it as it is, so that no row moves under the pointer.
    let chips = Memo::new(move |_| {
        rows.track();
        usual_width(site.read_untracked().design())
    });
    let dragging = Dragging::new(editor, list, opened);
    let pager = move |index: usize| {
        let label = format!("{}–{}", index * PAGE + 1, ((index + 1) * PAGE).min(count.get()));
        view! {
            <button aria-pressed=move || (page.get() == index).to_string() on:click=move |_| chosen_page.set(index)>
                {label}
            </button>
        }
    };
    view! {
        <div class="segmented" role="group" aria-label="Blocks on show" hidden=move || count.get() <= PAGE>
            {move || (0..count.get().div_ceil(PAGE)).map(pager).collect_view()}
        </div>
        <div
            class="blocks"
            class:whole=is_whole
            style=move || format!("--chips:{}", chips.get())
            class:scored=move || editor.is_scored()
            class:holding=move || editor.held.read().is_some()
            node_ref=list
            role="group"
            tabindex="0"
            aria-label="Block editor. The arrow keys move between plots and blocks. Enter picks a plot up, and \
            drops it."
            on:pointerdown=move |event| dragging.press(&event)
            on:pointermove=move |event| dragging.travel(&event)
            on:pointerup=move |event| dragging.release(&event)
            on:pointercancel=move |_| dragging.cancel()
            on:pointerleave=move |_| dragging.point_at(None)
            on:focusin=move |event| dragging.focus(&event)
            on:click=move |event| dragging.click(&event)
            on:keydown=move |event| dragging.key(&event)
        >
            <For
                each=on_page
                key=|&block| block
                children=move |block| view! { <BlockRow block replications opened /> }
            />
        </div>
        <button
            class="quiet link"
            id="more-blocks"
            hidden=move || !is_cut.get() && !is_whole.get()
            on:click=move |_| is_whole.set(!is_whole.get_untracked())
        >
            {move || match is_whole.get() {
                true => "Show fewer blocks".to_owned(),
                false => format!("Scroll for more, or show all {}", counted(on_page().len(), "block")),
            }}
        </button>
        {dragging.ghost()}
    }
}

/// Whether some of `list` is out of sight. It is measured again when its width changes, or whatever `track` reads.
fn is_cut_short(list: NodeRef<html::Div>, track: impl Fn() + 'static) -> RwSignal<bool> {
    let is_cut = RwSignal::new(false);
    let width = element_width(list);
    Effect::new(move || {
        track();
        width.track();
        if let Some(list) = list.get() {
            request_animation_frame(move || _ = is_cut.try_set(list.scroll_height() > list.client_height() + 4));
        }
    });
    is_cut
}

/// The characters that the chips of a closed row take, in a block with a little more than its share of them.
fn usual_width(design: &Design) -> usize {
    let entries = design.entries().iter().zip(design.replications());
    let shown = entries.filter(|(entry, plots)| entry.kind == Kind::Test && *plots > 1);
    let all: usize = shown
        .map(|(entry, plots)| plots * (entry.name.chars().count().max(2) + 2))
        .sum();
    (all / design.blocks().len() * 6 / 5).min(CLOSED_WIDTH)
}

fn scroll_to(block: usize) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(web_sys::ScrollLogicalPosition::Nearest);
    if let Ok(Some(row)) = document().query_selector(&format!(".block[data-block='{block}']")) {
        row.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

fn row(editor: EditorState, block: usize, replications: &[usize], is_open: bool) -> Option<Row> {
    let site = editor.inspection.site.get();
    let design = site.design();
    let contents = site.design().blocks().get(block)?;
    let mut chips = Vec::new();
    let mut counts = [0; 3];
    let has_pointed = editor.pointed.read().is_some();
    for (at, plot) in contents.plots.iter().enumerate() {
        let entry = &design.entries()[plot.entry];
        let is_single = *replications.get(plot.entry)? == 1;
        let is_test = entry.kind == Kind::Test;
        counts[entry.kind as usize] += usize::from(is_single || !is_test);
        let is_pointed = has_pointed && editor.is_pointed_out(Place { block, plot: at });
        if is_open || plot.pinned || is_pointed || is_test && !is_single {
            let name = entry.name.clone();
            let kind = entry.kind;
            chips.push(Chip {
                plot: at,
                entry: plot.entry,
                name,
                kind,
                is_single,
                pinned: plot.pinned,
            });
        }
    }
    chips.sort_by_key(|chip| (chip.kind, chip.is_single, chip.entry));
    let widths = chips.iter().scan(0, |width, chip| {
        *width += chip.name.chars().count() + 2;
        Some(*width)
    });
    let shown = widths
        .take_while(|&width| is_open || width <= CLOSED_WIDTH)
        .take(MOST_CHIPS)
        .count();
    let more = (shown < chips.len()).then(|| format!("{} more", chips.len() - shown));
    let others = [(counts[1], "check"), (counts[2], "filler")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    let counts = [(counts[0], "single")]
        .into_iter()
        .chain(others)
        .map(|(count, noun)| counted(count, noun));
    let rest = more.into_iter().chain(counts).collect::<Vec<_>>().join(", ");
    Some(Row {
        name: contents.name.clone(),
        chips,
        shown,
        rest,
        is_open,
    })
}

#[component]
fn BlockRow(block: usize, replications: Memo<Vec<usize>>, opened: RwSignal<BTreeSet<usize>>) -> impl IntoView {
    let editor = EditorState::get();
    let row = Memo::new(move |_| {
        row(editor, block, &replications.read(), opened.read().contains(&block)).unwrap_or_default()
    });
    // Between one plot's scores and the next's, these stay as they were and the style sheet hides them. To clear them
    // would have every drop write to every row.
    let scores = Memo::new(move |last: Option<&(Option<SwapEffect>, Vec<usize>)>| {
        if !editor.is_scored() {
            return last.cloned().unwrap_or_default();
        }
        let gains = |&plot: &usize| {
            editor
                .effect(Target::Plot(Place { block, plot }))
                .is_some_and(|it| it.tone == Tone::Better)
        };
        let better = row.read().chips.iter().map(|chip| chip.plot).filter(gains).collect();
        (editor.effect(Target::Block(block)), better)
    });
    let marks = Memo::new(move |_| {
        let entry = editor.held_entry();
        let suggestion = editor.suggestion.get();
        let has_pointed = editor.pointed.read().is_some();
        let mark = |chip: &Chip| {
            let place = Place { block, plot: chip.plot };
            if editor.held.get() == Some(place) {
                Mark::Held
            } else if entry == Some(chip.entry) {
                Mark::Twin
            } else if suggestion.is_some_and(|it| it.plot == place || it.partner == place) {
                Mark::Suggested
            } else if has_pointed && entry.is_none() && editor.is_pointed_out(place) {
                Mark::Pointed
            } else if scores.read().1.contains(&chip.plot) {
                Mark::Better
            } else {
                Mark::Plain
            }
        };
        row.read().chips.iter().map(mark).collect::<Vec<_>>()
    });
    let chips = move || {
        let chip = |(chip, mark): (&Chip, Mark)| {
            let single = if chip.is_single { " single" } else { "" };
            let pinned = if chip.pinned { " pinned" } else { "" };
            let (kind, noun) = match chip.kind {
                Kind::Test => ("", "Entry"),
                Kind::Check => (" aside", "Check"),
                Kind::Filler => (" aside", "Filler"),
            };
            let class = format!("chip {}{single}{kind}{pinned}", mark.class());
            let label = format!("{noun} {}{pinned}", chip.name);
            let is_held = (mark == Mark::Held).to_string();
            view! {
                <button class=class tabindex="-1" data-plot=chip.plot aria-label=label aria-pressed=is_held>
                    {chip.name.clone()}
                </button>
            }
        };
        let marks = marks.get();
        let row = row.read();
        let is_shown = |(index, (chip, mark)): &(usize, (&Chip, Mark))| {
            *index < row.shown || chip.pinned || !matches!(mark, Mark::Plain | Mark::Better)
        };
        row.chips
            .iter()
            .zip(marks)
            .enumerate()
            .filter(is_shown)
            .map(|(_, it)| chip(it))
            .collect::<Vec<_>>()
    };
    let effect = Memo::new(move |_| scores.read().0.clone());
    let state = Memo::new(move |_| {
        let is_lit = editor
            .lit
            .get()
            .is_some_and(|(first, second)| first == block || second == block)
            || editor
                .pointed
                .read()
                .as_ref()
                .is_some_and(|case| case.blocks.binary_search(&block).is_ok());
        let is_suggested = editor.suggestion.get().is_some_and(|it| it.partner.block == block);
        let is_cut_off = editor.inspection.figures.read().as_ref().is_some_and(|figures| {
            figures.evaluation.groups.len() > 1 && figures.evaluation.groups[0].binary_search(&block).is_err()
        });
        format!(
            "block{}{}",
            if is_lit || is_suggested { " lit" } else { "" },
            if is_cut_off { " cut-off" } else { "" }
        )
    });
    let name = move || row.read().name.clone();
    let short_name = move || {
        if name().starts_with(|c: char| c.is_ascii_digit()) {
            format!("B{}", name())
        } else {
            name()
        }
    };
    view! {
        <div class=state data-block=block role="group" aria-label=move || format!("Block {}", name())>
            <button class="block-name quiet" tabindex="-1" data-drop="">
                {short_name}
            </button>
            <div class="chips">
                {chips}
                <button
                    class="rest quiet"
                    tabindex="-1"
                    data-rest=""
                    aria-expanded=move || row.read().is_open.to_string()
                >
                    {move || row.with(|row| format!("{} {}", if row.is_open { "−" } else { "+" }, row.rest))}
                </button>
            </div>
            <span class=move || {
                format!("effect {}", effect.read().as_ref().map_or("", |it| tone_class(it.tone)))
            }>{move || effect.get().map(|it| it.change).unwrap_or_default()}</span>
            <button
                class="remove quiet"
                tabindex="-1"
                data-remove=""
                aria-label=move || format!("Remove block {}", name())
            >
                <Icon path=icons::CLOSE />
            </button>
        </div>
    }
}
