//! What a bound proves, and when it is loose: the queen bee is optimal at 0.72.

use super::parts::{self, Prose, Reading, Slider, block_names, filled};
use crate::app::prelude::*;
use crate::app::ui::DesignGraph;
use crate::app::workers;
use crate::blocks::design::{Size, Subdesign};
use crate::blocks::evaluate::{Criterion, evaluate};
use crate::jobs::Prove;
use crate::words;

const BLOCKS: usize = 9;
const BLOCK_SIZE: usize = 20;

const PROSE: Prose = Prose {
    guess: (
        "A design has an efficiency of 0.72. How much better is the best design?",
        "Anything from not at all to 28%. Here it is not at all: the queen bee, with every block linked to one, is \
         the best that there is.",
    ),
    text: "<p>Nobody can list all the designs of a real trial, so the best one is unknown. A <b>bound</b> gets \
        round that: it is a value of A that provably no design goes below. Efficiency is the bound divided by the \
        design’s own A.</p>\
           <p>An efficiency of 0.99 is therefore a guarantee that at most 1% is left to gain. But the bound \
           imagines every block linked equally to every other, and with few second plots no real design can come \
           near that. The gap is then the bound’s fault.</p>\
           <p>Twinplot’s own bound is tighter, because it knows that a block’s neighbours have few links too. It \
           puts the queen bee within 0.4% of the best, and a good design with six replicated plots a block comes as \
           near. A few designs attain it, such as the Petersen graph, and that proves them optimal.</p>\
           <p>Eight entries in nine blocks are few enough for Twinplot to list every design and find the true \
           optimum. At larger sizes it warns when the bound is likely to be loose.</p>",
    formula: "<msub><mi>A</mi><mtext>eff</mtext></msub><mo>=</mo><mfrac><msub><mi>A</mi><mtext>bound</mtext></msub>\
              <mi>A</mi></mfrac><mo>≤</mo><mfrac><msub><mi>A</mi><mtext>best</mtext></msub><mi>A</mi></mfrac>",
    symbols: &[
        ("<var>A</var>", "This design’s sum of variances."),
        (
            "<var>A</var><sub>bound</sub>",
            "Equation (9) of the paper, which depends only on the size of the trial.",
        ),
        (
            "<var>A</var><sub>best</sub>",
            "The sum for the best design of that size, which is seldom known.",
        ),
    ],
};

pub fn lesson() -> AnyView {
    let spokes = RwSignal::new(2);
    // Block 1 is linked straight to some blocks, and the others trail from the last of those.
    let pair = move |block: usize| (if block <= spokes.get() { 0 } else { block - 1 }, block);
    let subdesign = Memo::new(move |_| Subdesign {
        blocks: BLOCKS,
        pairs: (1..BLOCKS).map(pair).collect(),
    });
    let design = Memo::new(move |_| filled(&subdesign.read(), BLOCK_SIZE));
    let efficiencies = Memo::new(move |_| evaluate(&design.read()).efficiencies);
    let paper = Memo::new(move |_| efficiencies.get().paper.expect("the design is in the paper's class"));
    let ours = Signal::derive(move || words::efficiency(efficiencies.read().best(Criterion::A).unwrap_or(0.0), 3));
    let proved = workers::derive(workers::background(), || {
        Some(Prove(Size::equal(BLOCKS - 1, BLOCKS, BLOCK_SIZE)))
    });
    let ceiling = move || Some(paper.read().a_bound / proved.value.get()?.a.as_ref()?.optimum);
    let efficiency = Signal::derive(move || words::efficiency(paper.read().a_eff, 3));
    let gain = Signal::derive(move || match ceiling().map(|ceiling| paper.read().a_eff / ceiling) {
        Some(efficiency) if words::is_attained(efficiency) => "nothing: it is optimal".to_owned(),
        Some(efficiency) => words::percent(1.0 - efficiency),
        None => "…".to_owned(),
    });
    let width = |share: f64| format!("width:{:.1}%", 100.0 * share);
    let picture = view! { <DesignGraph subdesign names=block_names(BLOCKS) lit=RwSignal::new(None) /> };
    let controls = view! {
        <p>"Nine blocks of twenty, with the fewest second plots that can link them. Turn the chain into a star."</p>
        <Slider label="Blocks linked straight to block 1" range=(2, BLOCKS - 1) value=spokes />
        <div class="gauge" aria-hidden="true">
            <div class="reached" style=move || width(paper.read().a_eff) />
            <div class="out-of-reach" style=move || width(1.0 - ceiling().unwrap_or(1.0))>
                "out of reach"
            </div>
        </div>
        <Reading id="lesson-efficiency" label="A-efficiency, by the paper’s bound" value=efficiency />
        <Reading id="lesson-sharper" label="By our sharper bound" value=ours />
        <Reading id="left-to-gain" label="Truly left to gain, by listing every design" value=gain second=true />
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, design.into())
}
