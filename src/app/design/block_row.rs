//! One row of the block editor: a block, with a chip for each plot of a replicated entry.
//!
//! Rows only draw. `dragging.rs` handles all their events, by the `data-` attributes that they carry.

use super::editor_state::{EditorState, Target};
use crate::app::ui::{Icon, icons};
use crate::blocks::design::{Design, Kind, Place};
use crate::blocks::search::{SwapEffect, Tone};
use crate::words::counted;
use leptos::prelude::*;
use std::collections::BTreeSet;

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

/// The characters that the chips of a closed row take, in a block with a little more than its share of them.
pub fn usual_width(design: &Design) -> usize {
    let entries = design.entries().iter().zip(design.replications());
    let shown = entries.filter(|(entry, plots)| entry.kind == Kind::Test && *plots > 1);
    let all: usize = shown
        .map(|(entry, plots)| plots * (entry.name.chars().count().max(2) + 2))
        .sum();
    (all / design.blocks().len() * 6 / 5).min(CLOSED_WIDTH)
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
pub fn BlockRow(block: usize, replications: Memo<Vec<usize>>, opened: RwSignal<BTreeSet<usize>>) -> impl IntoView {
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
