//! Simulates the trial, until the spread of the estimates settles on the computed variance.

use super::parts::{self, Prose, Reading, Slider, filled};
use crate::app::prelude::*;
use crate::app::ui::element_width;
use crate::chart::Histogram;
use crate::numeric::random::Random;
use crate::teach::{DifferenceEstimates, Simulation, example_2a, variance};
use crate::words::counted;
use leptos::html;

const PROSE: Prose = Prose {
    guess: (
        "If the blocks did not differ at all, which estimate would scatter less?",
        "The raw one: set the slider to 0 and see. Adjusting for blocks is an insurance with a fixed premium, and a \
         good design keeps that premium low.",
    ),
    text: "<p>One line truly yields 2 more than another. Each has a single plot, in blocks 1 and 2. Every trial \
        here draws a new field, with new block effects and new noise of variance 1 in each plot.</p>\
           <p>Simply subtracting the two yields is right on average, but it carries the whole difference between \
           the blocks. Estimating that difference from the replicated entries, and taking it out, gives an estimate \
           whose spread does not depend on the field at all.</p>\
           <p>That spread is the variance which Twinplot computes from the design alone, before anything is sown. \
           The curves are drawn from the computed variances, not fitted to the bars.</p>",
    formula: "<mover><mi>d</mi><mo>^</mo></mover><mo>=</mo><mo stretchy=\"false\">(</mo><msub><mi>y</mi>\
              <mn>1</mn></msub><mo>−</mo><msub><mi>y</mi><mn>2</mn></msub><mo stretchy=\"false\">)</mo><mo>−</mo>\
              <mo stretchy=\"false\">(</mo><msub><mover><mi>β</mi><mo>^</mo></mover><mn>1</mn></msub><mo>−</mo><msub>\
              <mover><mi>β</mi><mo>^</mo></mover><mn>2</mn></msub><mo stretchy=\"false\">)</mo>",
    symbols: &[
        (
            "<var>d̂</var>",
            "The estimate of the difference between the two lines, adjusted for blocks.",
        ),
        (
            "<var>y</var><sub>1</sub>, <var>y</var><sub>2</sub>",
            "Their yields. The raw estimate stops at this difference.",
        ),
        (
            "<var>β̂</var><sub>1</sub>, <var>β̂</var><sub>2</sub>",
            "The effects of their blocks, estimated by least squares.",
        ),
    ],
};

pub fn lesson() -> AnyView {
    let design = filled(&example_2a(), 10);
    let singles = design.spare_singles();
    let entries = [0, 1].map(|block| {
        singles[block]
            .and_then(|place| design.plot(place))
            .expect("each block has singles")
            .entry
    });
    let simulation = StoredValue::new(Simulation::new(&design, entries).expect("the lesson's design is connected"));
    let spread = RwSignal::new(2);
    let harvests = RwSignal::new(Vec::<DifferenceEstimates>::new());
    let random = StoredValue::new(Random::new(1));
    let grow = move |times: usize| {
        let simulation = simulation.read_value();
        let mut random = random.write_value();
        harvests
            .write()
            .extend((0..times).map(|_| simulation.harvest(spread.get_untracked() as f64, &mut random)));
    };
    // Harvests from fields of another kind do not belong in the same histogram.
    Effect::new(move || {
        spread.track();
        harvests.set(Vec::new());
        grow(1);
    });
    let values = move |method: usize| {
        harvests
            .read()
            .iter()
            .map(|it| [it.adjusted, it.raw][method])
            .collect::<Vec<f64>>()
    };
    let theory = move |method: usize| {
        simulation.with_value(|it| [it.adjusted_variance(), it.raw_variance(spread.get() as f64)][method])
    };
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let chart = move |method: usize, title: &'static str| {
        let svg = move || {
            Some(
                Histogram {
                    values: &values(method),
                    truth: Simulation::DIFFERENCE,
                    variance: theory(method),
                    colour: method,
                }
                .svg(width.get()?),
            )
        };
        let latest = move || {
            values(method)
                .last()
                .map(|value| format!("The last trial said {value:.1}.").replace('-', "−"))
        };
        view! {
            <p>
                <b>{title}</b>
                " "
                <span class="muted">{latest}</span>
            </p>
            <div class="chart" role="img" aria-label=format!("{title} A histogram of the estimates.") inner_html=svg />
        }
    };
    let seen = move |method: usize| {
        Signal::derive(move || {
            format!(
                "{}, computed {:.2}",
                variance(&values(method)).map_or("–".to_owned(), |it| format!("{it:.2}")),
                theory(method)
            )
        })
    };
    let picture = view! {
        <div class="stack" node_ref=area>
            {chart(1, "Raw yields.")}
            {chart(0, "Adjusted for blocks.")}
        </div>
    };
    let controls = view! {
        <div class="row">
            <button on:click=move |_| grow(1)>"Grow it once"</button>
            <button class="primary" on:click=move |_| grow(1_000)>
                "Grow it 1,000 times"
            </button>
        </div>
        <Slider label="How much blocks differ, in σ" range=(0, 3) value=spread />
        <p class="muted" id="harvests">
            {move || format!("{} so far.", counted(harvests.read().len(), "trial"))}
        </p>
        <Reading id="raw-variance" label="Variance of the raw estimates" value=seen(1) second=true />
        <Reading id="adjusted-variance" label="Variance of the adjusted ones" value=seen(0) />
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, Signal::stored(design))
}
