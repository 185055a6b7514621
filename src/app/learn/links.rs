//! Why replicate at all: cut the links between blocks, and the comparison vanishes.

use super::parts::{self, Prose, Reading, block_names, filled, variance_text};
use crate::app::prelude::*;
use crate::app::ui::DesignGraph;
use crate::blocks::design::Subdesign;
use crate::blocks::evaluate::Contrasts;

/// Two triangles, and then the three entries that link them.
const PAIRS: [(usize, usize); 9] = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3), (0, 5), (1, 4)];
const WITHIN: usize = 6;

const PROSE: Prose = Prose {
    guess: (
        "Which cut costs the most: the first, the second or the last?",
        "Each costs more than the one before, and the last costs everything. Without it, no amount of data can tell \
         a better entry from a better half of the field.",
    ),
    text: "<p>A line in block 1 outyields a line in block 4. Is it the better line, or did it have the better soil? \
        With one plot of each, nobody can say.</p>\
           <p>An entry with a plot in each of two blocks settles it. Its two plots differ by the difference between \
           the blocks, plus noise, and that difference can then be taken out of every other comparison. The blocks \
           need not share an entry themselves: a chain of shared entries will do, though each step adds noise.</p>\
           <p>So second plots do more than measure their own entries better. They are what holds the trial \
           together, and <var>b</var> blocks need at least <var>b</var> − 1 of them.</p>",
    formula: "<msub><mi>y</mi><mrow><mi>i</mi><mi>j</mi></mrow></msub><mo>=</mo><msub><mi>τ</mi><mi>i</mi></msub>\
              <mo>+</mo><msub><mi>β</mi><mi>j</mi></msub><mo>+</mo><msub><mi>ε</mi><mrow><mi>i</mi>\
              <mi>j</mi></mrow></msub>",
    symbols: &[
        ("<var>y<sub>ij</sub></var>", "The yield of entry i in block j."),
        ("<var>τ<sub>i</sub></var>", "The entry’s merit: what the trial is for."),
        (
            "<var>β<sub>j</sub></var>",
            "The block’s effect, which is unknown and must be taken out.",
        ),
        (
            "<var>ε<sub>ij</sub></var>",
            "The plot’s residual, independent of every other plot’s, with variance σ².",
        ),
    ],
};

pub fn lesson() -> AnyView {
    let kept = RwSignal::new([true; PAIRS.len()]);
    let present = Memo::new(move |_| (0..PAIRS.len()).filter(|&pair| kept.read()[pair]).collect::<Vec<_>>());
    let subdesign = Memo::new(move |_| Subdesign {
        blocks: 6,
        pairs: present.read().iter().map(|&pair| PAIRS[pair]).collect(),
    });
    let design = Memo::new(move |_| filled(&subdesign.read(), 8));
    let variance =
        Signal::derive(move || variance_text(Contrasts::of(&design.read()).map(|it| it.between_blocks(0, 3))));
    let cut_off = Signal::derive(move || design.read().groups().into_iter().skip(1).flatten().collect::<Vec<_>>());
    let weights = Signal::derive(move || {
        present
            .read()
            .iter()
            .map(|&pair| if pair < WITHIN { 0.0 } else { 0.5 })
            .collect::<Vec<_>>()
    });
    let toggle = move |pair: usize| kept.update(|kept| kept[pair] ^= pair >= WITHIN);
    let switch = move |pair: usize| {
        let label = format!("Blocks {} and {} share an entry", PAIRS[pair].0 + 1, PAIRS[pair].1 + 1);
        view! {
            <label class="tick">
                <input type="checkbox" prop:checked=move || kept.read()[pair] on:change=move |_| toggle(pair) />
                {label}
            </label>
        }
    };
    let cut = Callback::new(move |edge: usize| toggle(present.with_untracked(|present| present[edge])));
    let picture =
        view! { <DesignGraph subdesign names=block_names(6) lit=RwSignal::new(None) cut_off weights on_edge=cut /> };
    let controls = view! {
        <p>
            "Each point is a block, and each line an entry with a plot at both ends. Three entries link the right \
             half of the field to the left. Cut them one by one."
        </p>
        {(WITHIN..PAIRS.len()).map(switch).collect_view()}
        <Reading
            id="link-variance"
            label="Variance between an unreplicated entry in block 1 and one in block 4"
            value=variance
        />
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, design.into())
}
