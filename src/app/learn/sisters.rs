//! Why kinship helps a line that has one plot, and even one that has none.

use super::parts::{self, Prose, Reading, Slider, filled};
use crate::app::prelude::*;
use crate::app::ui::LineChart;
use crate::chart::LinePlot;
use crate::teach::example_2a;
use crate::teach::sisters::{with_no_plot, with_own_plot};

const MOST_SISTERS: usize = 60;

const PROSE: Prose = Prose {
    guess: (
        "With a thousand sisters in the field, would you know a line that was never sown?",
        "Only its family, which is half of the variance: the accuracy stops at 0.71. To tell sisters apart takes their \
         own plots, or markers.",
    ),
    text: "<p>Inbred sisters share half of their genetic variance. Their plots together fix the family’s mean, so a \
           line’s own plot has only to say how it differs from them. The noisier a plot is, the more that helps.</p>\
           <p>Markers go further, as they show which sisters are most alike. To see it, try a simulated harvest on the \
           Harvest screen, and use first its families and then its markers.</p>",
    formula: "<mover><mi>g</mi><mo>^</mo></mover><mo>=</mo><mi>B</mi><mi>m</mi><mo>+</mo><mi>W</mi><mrow><mo stretchy=\"false\">(</mo>\
              <mi>y</mi><mo>−</mo><mi>m</mi><mo stretchy=\"false\">)</mo></mrow>",
    symbols: &[
        ("<var>ĝ</var>", "A line’s BLUP, as a distance from the trial’s mean."),
        (
            "<var>y</var>, <var>m</var>",
            "Its own plot, and the mean of its family’s plots.",
        ),
        (
            "<var>B</var>, <var>W</var>",
            "The heritabilities of a family’s mean, and of a difference within a family. Without kinship, both are a \
             plot’s heritability.",
        ),
    ],
};

pub fn lesson() -> AnyView {
    let (percent, sisters) = (RwSignal::new(50), RwSignal::new(20));
    let heritability = move || percent.get() as f64 / 100.0;
    let plot = Signal::derive(move || {
        let line = |name: &str, accuracy: fn(f64, usize) -> f64| {
            let points = (0..=MOST_SISTERS).map(|count| (count as f64, accuracy(heritability(), count)));
            (name.to_owned(), points.collect())
        };
        Some(LinePlot {
            title: "Accuracy: the correlation with the truth",
            against: "Sisters, each with one plot",
            lines: vec![
                line("Its own plot and its sisters’", with_own_plot),
                line("Its own plot alone", |heritability, _| with_own_plot(heritability, 0)),
                line("Its sisters’ plots alone", with_no_plot),
            ],
            marked: Some(sisters.get() as f64),
        })
    });
    let accuracy = move |sisters: usize| format!("{:.3}", with_own_plot(heritability(), sisters));
    let controls = view! {
        <p>"Every line has one plot. How well is it known?"</p>
        <Slider label="A plot’s heritability, as a percentage" range=(5, 95) value=percent />
        <Slider label="Sisters" range=(0, MOST_SISTERS) value=sisters />
        <Reading id="with-sisters" label="With its sisters" value=Signal::derive(move || accuracy(sisters.get())) />
        <Reading id="alone" label="Its own plot alone" value=Signal::derive(move || accuracy(0)) second=true />
    };
    let design = Signal::derive(|| filled(&example_2a(), 30));
    parts::lesson(
        view! { <LineChart plot=plot /> }.into_any(),
        controls.into_any(),
        &PROSE,
        design,
    )
}
