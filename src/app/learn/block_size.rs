//! Why efficiency grows with k, and how to read k_α.

use super::parts::{self, Prose, Reading, Slider, filled, variance_text};
use crate::app::prelude::*;
use crate::app::ui::EfficiencyChart;
use crate::blocks::evaluate::evaluate;
use crate::chart::Series;
use crate::teach::example_2a;
use crate::words;

const LARGEST: usize = 20;

const PROSE: Prose = Prose {
    guess: (
        "Efficiency rises with the block size. Does the average variance fall?",
        "No, it rises too: a larger share of the entries has only one plot. Efficiency compares a design with \
         others of its own size, never with another size.",
    ),
    text: "<p>Keep the thirteen twice-replicated entries where they are, and add unreplicated ones to every block. The comparisons \
    between those soon outnumber all the others. The bound is nearly exact for those, and at its \
        loosest for pairs of replicated entries, so the efficiency climbs.</p>\
           <p>That lets a few numbers sum up a subdesign for every block size. <var>k</var><sub>0</sub> is the \
           smallest block that holds it with a plot to spare. <var>k</var><sub>0.98</sub> is the size from which \
           the efficiency stays at 0.98 or more, and likewise for 0.90 and 0.95.</p>\
           <p>The paper looks as far as <var>k</var> = 20, and writes X for a level that is not reached by then. \
           Twinplot adds where it is reached, if it ever is.</p>",
    formula: "<msub><mi>A</mi><mtext>eff</mtext></msub><mo stretchy=\"false\">(</mo><mi>k</mi><mo \
        stretchy=\"false\">)</mo><mo>≥</mo><mi>α</mi><mspace width=\"0.6em\"></mspace><mtext>for all</mtext><mspace \
        width=\"0.6em\"></mspace><mi>k</mi><mo>≥</mo><msub><mi>k</mi><mi>α</mi></msub>",
    symbols: &[
        ("<var>k</var>", "The plots in a block."),
        ("<var>α</var>", "A level of efficiency: 0.90, 0.95 or 0.98."),
        (
            "<var>k<sub>α</sub></var>",
            "The smallest block size for which this holds.",
        ),
    ],
};

pub fn lesson() -> AnyView {
    let smallest = example_2a().smallest_block_size();
    let block_size = RwSignal::new(smallest + 1);
    let design = Memo::new(move |_| filled(&example_2a(), block_size.get()));
    let evaluation = Memo::new(move |_| evaluate(&design.read()));
    let series: Vec<Series> = evaluation
        .get_untracked()
        .curve
        .into_iter()
        .map(|curve| Series {
            label: "Example 2(a)".to_owned(),
            about: String::new(),
            curve,
        })
        .collect();
    let efficiency = Signal::derive(move || {
        evaluation
            .get()
            .efficiencies
            .paper
            .map(|it| words::efficiency(it.a_eff, 3))
            .unwrap_or_default()
    });
    let singles = Signal::derive(move || evaluation.with(|it| format!("{} of {}", it.singles, it.entries())));
    let mean = Signal::derive(move || variance_text(evaluation.read().mean_variance()));
    let picture = view! {
        <EfficiencyChart
            series
            current=Signal::derive(move || Some(block_size.get()))
            on_pick=move |k: usize| block_size.set(k.clamp(smallest, LARGEST))
        />
    };
    let controls = view! {
        <p>"Six blocks, linked by the same thirteen entries throughout."</p>
        <Slider label="Block size, k" range=(smallest, LARGEST) value=block_size />
        <Reading id="lesson-efficiency" label="A-efficiency" value=efficiency />
        <Reading id="lesson-singles" label="Unreplicated entries" value=singles second=true />
        <Reading id="lesson-mean" label="Average variance" value=mean second=true />
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, design.into())
}
