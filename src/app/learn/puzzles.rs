//! Beat the optimum: puzzles whose best answer is known by enumeration.

use super::parts::{self, Prose, Reading, block_names, filled, variance_text};
use crate::app::prelude::*;
use crate::app::ui::{DesignGraph, Segmented};
use crate::app::workers;
use crate::blocks::construct::catalogue;
use crate::blocks::design::{Size, Subdesign};
use crate::blocks::evaluate::evaluate;
use crate::jobs::Prove;
use crate::words;

/// Each puzzle's (u, b).
const SIZES: [(usize, usize); 3] = [(6, 4), (9, 6), (8, 7)];
const BLOCK_SIZE: usize = 20;

const PROSE: Prose = Prose {
    guess: (
        "Nine links among six blocks can give every block three. Is every such design equally good?",
        "No. Triangles waste links on blocks that are already close, and one arrangement has none.",
    ),
    text: "<p>Three habits go a long way. Do not link the same two blocks twice while others have no link. Give the \
        blocks about equally many links. Avoid short loops.</p>\
           <p>Twinplot’s search makes the same moves that you do, millions of times a second, and now and then \
           takes a step for the worse to get out of a dead end. For sizes as small as these it also lists every \
           design with no entry twice in a block, so the target is proved. You can match it, but you will not beat \
           it.</p>",
    formula: "<mtext>gap</mtext><mo>=</mo><mfrac><mi>A</mi><msub><mi>A</mi><mtext>best</mtext></msub></mfrac>\
              <mo>−</mo><mn>1</mn>",
    symbols: &[
        ("<var>A</var>", "The sum of the variances in your design."),
        (
            "<var>A</var><sub>best</sub>",
            "The least such sum among all the listed designs.",
        ),
    ],
};

/// A poor start: a chain, with the spare entries doubling its links.
fn chain((twice, blocks): (usize, usize)) -> Subdesign {
    Subdesign {
        blocks,
        pairs: (0..twice)
            .map(|entry| (entry % (blocks - 1), entry % (blocks - 1) + 1))
            .collect(),
    }
}

thread_local! {
    /// The puzzle on show, and every board. They outlive the screen, so that a visit to the editor loses nothing.
    static PROGRESS: (ArcRwSignal<usize>, ArcRwSignal<[Subdesign; 3]>) =
        (ArcRwSignal::new(0), ArcRwSignal::new(SIZES.map(chain)));
}

pub fn lesson() -> AnyView {
    let (puzzle, boards) = PROGRESS.with(Clone::clone);
    let (puzzle, boards) = (RwSignal::from(puzzle), RwSignal::from(boards));
    let held = RwSignal::new(None::<usize>);
    // With a line lifted, the first tap on a block starts it there, and the second ends it.
    let from = RwSignal::new(None::<usize>);
    let hold = move |entry: Option<usize>| {
        held.set(entry);
        from.set(None);
    };
    let subdesign = Memo::new(move |_| boards.read()[puzzle.get()].clone());
    let design = Memo::new(move |_| filled(&subdesign.read(), BLOCK_SIZE));
    let evaluation = Memo::new(move |_| evaluate(&design.read()));
    let size = move || Size::equal(SIZES[puzzle.get()].0, SIZES[puzzle.get()].1, BLOCK_SIZE);
    let proved = workers::derive(workers::background(), move || Some(Prove(size())));
    let gap = Signal::derive(move || {
        let best = proved
            .value
            .get()
            .filter(|proved| proved.size == size())
            .and_then(|proved| proved.a.clone());
        match (evaluation.read().criteria.as_ref().map(|it| it.a()), best) {
            (None, _) => "the blocks are not all linked".to_owned(),
            (_, None) => "…".to_owned(),
            (Some(a), Some(best)) if best.is_attained_by(a) => "none: solved!".to_owned(),
            (Some(a), Some(best)) => words::percent(a / best.optimum - 1.0),
        }
    });
    let edit = move |change: &dyn Fn(&mut Subdesign)| {
        boards.update(|boards| change(&mut boards[puzzle.get_untracked()]));
        hold(None);
    };
    Effect::new(move || {
        puzzle.track();
        hold(None);
    });
    let tap_block = move |block: usize| match (held.get_untracked(), from.get_untracked()) {
        (Some(entry), Some(start)) if start != block => {
            edit(&|board| board.pairs[entry] = (start.min(block), start.max(block)))
        }
        (Some(_), _) => from.set(Some(block)),
        (None, _) => {}
    };
    let end = move |entry: usize, side: usize| {
        let at = move || subdesign.read().pairs.get(entry).map(|pair| [pair.0, pair.1][side]);
        let option = move |block: usize| {
            view! {
                <option value=block prop:selected=move || at() == Some(block)>
                    {block + 1}
                </option>
            }
        };
        let choose = move |event| {
            let block = event_target_value(&event).parse().unwrap_or(0);
            edit(&|board| board.pairs[entry] = [(block, board.pairs[entry].1), (board.pairs[entry].0, block)][side]);
        };
        let label = format!("Entry {}, {} block", entry + 1, ["first", "second"][side]);
        view! {
            <select aria-label=label on:change=choose>
                {(0..SIZES[puzzle.get()].1).map(option).collect_view()}
            </select>
        }
    };
    let ends = move |entry: usize| {
        view! { <span class:held=move || held.get() == Some(entry)>{end(entry, 0)}"–"{end(entry, 1)}</span> }
    };
    let entries = move || (0..SIZES[puzzle.get()].0).map(ends).collect_view();
    let reveal = move |_| {
        let (twice, blocks) = SIZES[puzzle.get_untracked()];
        if let Some(entry) = catalogue::entry(twice, blocks) {
            edit(&|board| board.clone_from(&entry.d_cat));
        }
    };
    let prompt = move || match (held.get(), from.get()) {
        (None, _) => "Tap a line to lift it, or change its blocks in the menus.",
        (Some(_), None) => "Now tap the first of its new blocks.",
        (Some(_), Some(_)) => "And the second.",
    };
    let picture = view! {
        <Reading id="gap" label="Gap to the best design" value=gap />
        <DesignGraph
            subdesign
            names=Signal::derive(move || block_names(subdesign.read().blocks))
            lit=RwSignal::new(None)
            marked_edge=held
            chosen=Signal::derive(move || from.get().into_iter().collect::<Vec<_>>())
            on_edge=move |entry: usize| hold(Some(entry).filter(|_| held.get_untracked() != Some(entry)))
            on_block=tap_block
        />
        <div class="row prompt small-buttons">
            <p class="hint">{prompt}</p>
            <button hidden=move || held.read().is_none() on:click=move |_| hold(None)>
                "Put it back"
            </button>
        </div>
    };
    let controls = view! {
        <Segmented label="Puzzle" options=&["4 blocks", "6 blocks", "7 blocks"] chosen=puzzle />
        <div class="ends" role="group" aria-label="The blocks of each entry">
            {entries}
        </div>
        <Reading
            id="lesson-mean"
            label="Average variance"
            value=Signal::derive(move || variance_text(evaluation.read().mean_variance()))
            second=true
        />
        <div class="row small-buttons">
            <button on:click=move |_| edit(
                &|board| *board = chain(SIZES[puzzle.get_untracked()]),
            )>"Start again"</button>
            <button on:click=reveal>"Show the answer"</button>
        </div>
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, design.into())
}
