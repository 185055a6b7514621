//! What each row of the block editor shows, worked out for a whole page of them at once.

use super::editor_state::{EditorState, Target};
use crate::app::prelude::*;
use crate::blocks::design::{Design, Kind, Place};
use crate::blocks::search::{SwapEffect, Tone};
use crate::numeric::order;
use crate::trial::Case;
use crate::words::{counted, grouped};
use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

/// A closed row shows about this many characters of chips, so that many blocks are in sight at once.
const CLOSED_WIDTH: usize = 90;
/// An open row shows this many chips at most.
const MOST_CHIPS: usize = 2_000;

#[derive(Clone, PartialEq, Eq)]
pub struct Chip {
    pub plot: usize,
    entry: usize,
    pub name: String,
    pub kind: Kind,
    pub is_single: bool,
    pub pinned: bool,
}

/// Why a chip is lit up.
#[derive(Clone, Copy, PartialEq)]
pub enum ChipMark {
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

/// What a block holds.
#[derive(PartialEq, Eq)]
pub struct BlockContents {
    pub block: usize,
    pub name: String,
    pub replicate: Option<u32>,
    chips: Vec<Chip>,
    /// How many of the chips are shown. Of the others, only those that are pinned or lit up are.
    shown: usize,
    /// What is not shown.
    pub rest: String,
    pub is_open: bool,
    pub is_cut_off: bool,
}

/// A block, and how it is lit up.
#[derive(Clone, PartialEq)]
pub struct LitBlock {
    pub contents: Arc<BlockContents>,
    /// One for each chip.
    marks: Vec<ChipMark>,
    /// What dropping the held plot here would do.
    pub effect: Option<SwapEffect>,
    pub is_lit: bool,
}

impl LitBlock {
    /// The chips to draw.
    pub fn chips(&self) -> Vec<(Chip, ChipMark)> {
        let BlockContents { chips, shown, .. } = &*self.contents;
        let is_shown = |&(index, (chip, mark)): &(usize, (&Chip, &ChipMark))| {
            index < *shown || chip.pinned || !matches!(mark, ChipMark::Plain | ChipMark::Better)
        };
        let marked = chips.iter().zip(&self.marks).enumerate().filter(is_shown);
        marked.map(|(_, (chip, &mark))| (chip.clone(), mark)).collect()
    }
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

fn points_at(case: Option<&Case>, place: Place) -> bool {
    case.is_some_and(|case| case.plots.binary_search(&place).is_ok())
}

fn contents(
    design: &Design,
    blocks: Range<usize>,
    opened: &HashSet<usize>,
    pointed: Option<&Case>,
) -> Vec<Arc<BlockContents>> {
    let replications = design.replications();
    let cut_off: HashSet<usize> = design.groups().into_iter().skip(1).flatten().collect();
    let of_block = |block: usize| {
        let is_open = opened.contains(&block);
        let mut chips = Vec::new();
        let mut counts = [0; 3];
        for (at, plot) in design.blocks()[block].plots.iter().enumerate() {
            let entry = &design.entries()[plot.entry];
            let is_single = replications[plot.entry] == 1;
            let is_twin = entry.kind == Kind::Test && !is_single;
            counts[entry.kind as usize] += usize::from(!is_twin);
            if is_open || is_twin || plot.pinned || points_at(pointed, Place { block, plot: at }) {
                chips.push(Chip {
                    plot: at,
                    entry: plot.entry,
                    name: entry.name.clone(),
                    kind: entry.kind,
                    is_single,
                    pinned: plot.pinned,
                });
            }
        }
        order::sort_by_key(&mut chips, |chip| (chip.kind, chip.is_single, chip.entry));
        let widths = chips.iter().scan(0, |width, chip| {
            *width += chip.name.chars().count() + 2;
            Some(*width)
        });
        let shown = widths
            .take_while(|&width| is_open || width <= CLOSED_WIDTH)
            .take(MOST_CHIPS)
            .count();
        Arc::new(BlockContents {
            block,
            name: design.blocks()[block].name.clone(),
            replicate: design.blocks()[block].replicate,
            rest: rest(chips.len() - shown, counts),
            chips,
            shown,
            is_open,
            is_cut_off: cut_off.contains(&block),
        })
    };
    blocks.map(of_block).collect()
}

/// "3 more, 6 unrep., 1 check".
fn rest(more: usize, [singles, checks, fillers]: [usize; 3]) -> String {
    let parts = [
        (more > 0).then(|| format!("{more} more")),
        Some(format!("{} unrep.", grouped(singles as u64))),
        (checks > 0).then(|| counted(checks, "check")),
        (fillers > 0).then(|| counted(fillers, "filler")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// What dropping the held plot in a row would do: on the block, and the plots with which a swap would be a gain.
#[derive(Clone, PartialEq)]
struct DropAdvice {
    effect: Option<SwapEffect>,
    better: Vec<usize>,
}

/// The rows of the blocks that are `on_page`.
pub fn rows(editor: EditorState, on_page: Memo<Range<usize>>, opened: RwSignal<HashSet<usize>>) -> Memo<Vec<LitBlock>> {
    let site = editor.inspection.site;
    let contents = Memo::new(move |_| {
        contents(
            site.read().design(),
            on_page.get(),
            &opened.read(),
            editor.pointed.read().as_ref(),
        )
    });
    // Between one plot's advice and the next's, this stays as it was and the style sheet hides it. To clear it would
    // have every drop write to every row.
    let advice = Memo::new(move |last: Option<&Vec<DropAdvice>>| {
        let Some(effect) = editor.effects() else {
            return last.cloned().unwrap_or_default();
        };
        let advise = |row: &Arc<BlockContents>| {
            let block = row.block;
            let gains =
                |&plot: &usize| effect(Target::Plot(Place { block, plot })).is_some_and(|it| it.tone == Tone::Better);
            DropAdvice {
                effect: effect(Target::Block(block)),
                better: row.chips.iter().map(|chip| chip.plot).filter(gains).collect(),
            }
        };
        contents.read().iter().map(advise).collect()
    });
    Memo::new(move |_| {
        let (held, held_entry) = (editor.held.get(), editor.held_entry());
        let (suggestion, lit) = (editor.suggestion.get(), editor.lit.get());
        let (pointed, advice) = (editor.pointed.read(), advice.read());
        let row = |(index, contents): (usize, &Arc<BlockContents>)| {
            let (block, advice) = (contents.block, advice.get(index));
            let mark = |chip: &Chip| {
                let place = Place { block, plot: chip.plot };
                if held == Some(place) {
                    ChipMark::Held
                } else if held_entry == Some(chip.entry) {
                    ChipMark::Twin
                } else if suggestion.is_some_and(|it| it.plot == place || it.partner == place) {
                    ChipMark::Suggested
                } else if held.is_none() && points_at(pointed.as_ref(), place) {
                    ChipMark::Pointed
                } else if advice.is_some_and(|advice| advice.better.contains(&chip.plot)) {
                    ChipMark::Better
                } else {
                    ChipMark::Plain
                }
            };
            LitBlock {
                contents: contents.clone(),
                marks: contents.chips.iter().map(mark).collect(),
                effect: advice.and_then(|advice| advice.effect.clone()),
                is_lit: lit.is_some_and(|(first, second)| first == block || second == block)
                    || suggestion.is_some_and(|it| it.partner.block == block)
                    || pointed
                        .as_ref()
                        .is_some_and(|case| case.blocks.binary_search(&block).is_ok()),
            }
        };
        contents.read().iter().enumerate().map(row).collect()
    })
}
