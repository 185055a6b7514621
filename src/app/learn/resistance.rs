//! A design is a graph, and variance is electrical resistance.

use super::parts::{self, Prose, Reading, block_names, filled, variance_text};
use crate::app::prelude::*;
use crate::app::ui::DesignGraph;
use crate::blocks::design::Subdesign;
use crate::blocks::evaluate::{Contrasts, Spread};
use crate::teach::currents;

/// Close-knit blocks with a tail, so that some pairs have many paths and some have one.
const PAIRS: [(usize, usize); 11] = [
    (0, 1),
    (1, 2),
    (2, 3),
    (3, 4),
    (0, 4),
    (0, 2),
    (1, 3),
    (1, 4),
    (4, 5),
    (5, 6),
    (0, 7),
];
const BLOCKS: usize = 8;

const PROSE: Prose = Prose {
    guess: (
        "Blocks 2 and 3 share an entry, and so do blocks 6 and 7. Are the two pairs compared equally well?",
        "No. Between 6 and 7 there is one path, and between 2 and 3 there are many. Every extra path lowers the \
         variance, however long it is.",
    ),
    text: "<p>Make each entry with two plots a wire of one ohm between its blocks, and send a current from one \
        block to another. The current shares itself among the paths just as the best estimate shares its weight \
        among the entries: the thicker a line, the more the comparison leans on that entry.</p>\
           <p>The rules of circuits carry over. Steps along a chain add up, and paths side by side bring the \
           resistance down. A good design is a network with many short paths between all its blocks, and no \
           bottleneck.</p>\
           <p>An entry with two plots is fed half of the current at each of its blocks.</p>",
    formula: "<mfrac><mtext>Variance</mtext><msup><mi>σ</mi><mn>2</mn></msup></mfrac><mo>=</mo><mfrac><mn>1</mn>\
              <mi>r</mi></mfrac><mo>+</mo><mfrac><mn>1</mn><msup><mi>r</mi><mo>′</mo></msup></mfrac><mo>+</mo>\
              <mn>2</mn><mi mathvariant=\"normal\">Ω</mi>",
    symbols: &[
        (
            "<var>r</var>, <var>r</var>′",
            "The numbers of plots of the two entries. Their residuals are there in any design.",
        ),
        (
            "Ω",
            "The resistance between the two entries’ blocks: the price of not knowing the block effects.",
        ),
        ("<var>σ</var>²", "The variance of one plot’s yield."),
    ],
};

/// The blocks of a choice: first a single in each block, then the entries with two plots.
fn blocks_of(choice: usize) -> Vec<usize> {
    choice
        .checked_sub(BLOCKS)
        .map_or(vec![choice], |pair| vec![PAIRS[pair].0, PAIRS[pair].1])
}

pub fn lesson() -> AnyView {
    let subdesign = Subdesign {
        blocks: BLOCKS,
        pairs: PAIRS.to_vec(),
    };
    let design = filled(&subdesign, 8);
    let network = StoredValue::new((
        subdesign.clone(),
        Contrasts::of(&design).expect("the lesson's design is connected"),
    ));
    let chosen = RwSignal::new([2, 6]);
    let spreads = move || chosen.get().map(|choice| Spread::of(&blocks_of(choice)));
    let weights = Memo::new(move |_| {
        network.with_value(|(subdesign, contrasts)| currents(subdesign, contrasts, &spreads()[0], &spreads()[1]))
    });
    let resistance =
        Signal::derive(move || format!("{:.3} ohms", weights.read().iter().map(|it| it * it).sum::<f64>()));
    let variance = Signal::derive(move || match chosen.get() {
        [first, second] if first == second && first >= BLOCKS => "none: that is one entry".to_owned(),
        _ => variance_text(Some(
            network.with_value(|(_, contrasts)| contrasts.variance(&spreads()[0], &spreads()[1])),
        )),
    });
    let ends = Signal::derive(move || chosen.get().map(blocks_of).concat());
    let menu = move |side: usize, label: &'static str| {
        let option = move |choice: usize| {
            let text = match blocks_of(choice)[..] {
                [first, second] => format!("the entry in blocks {} and {}", first + 1, second + 1),
                _ => format!("an unreplicated entry in block {}", choice + 1),
            };
            view! {
                <option value=choice prop:selected=move || chosen.read()[side] == choice>
                    {text}
                </option>
            }
        };
        let choose =
            move |event| chosen.update(|chosen| chosen[side] = event_target_value(&event).parse().unwrap_or(0));
        view! {
            <label class="field">
                <span>{label}</span>
                <select on:change=choose>{(0..BLOCKS + PAIRS.len()).map(option).collect_view()}</select>
            </label>
        }
    };
    let push = move |choice: usize| chosen.update(|chosen| *chosen = [chosen[1], choice]);
    let picture = view! {
        <DesignGraph
            subdesign
            names=block_names(BLOCKS)
            lit=RwSignal::new(None)
            chosen=ends
            weights
            on_block=push
            on_edge=move |edge: usize| push(BLOCKS + edge)
        />
    };
    let controls = view! {
        <p>
            "Pick two entries, here or by tapping blocks and lines. The width of each line is the current that it \
             carries."
        </p>
        {menu(0, "Compare")}
        {menu(1, "with")}
        <Reading id="resistance" label="Resistance, Ω" value=resistance />
        <Reading id="pair-variance" label="Variance of their difference" value=variance />
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, Signal::stored(design))
}
