//! A field with a trend, and what the twins' places do to the estimates.

use super::parts::{self, Prose, Reading, filled};
use crate::app::prelude::*;
use crate::app::ui::{Segmented, shaded_grid};
use crate::app::workers;
use crate::blocks::design::Design;
use crate::jobs::SowTrend;
use crate::teach::example_2a;
use crate::teach::trend::{COLUMNS, Placing, UniformityTrial};

/// The effect on yield that is drawn at full strength, in both pictures.
const STRONGEST: f64 = 3.0;

const PROSE: Prose = Prose {
    guess: (
        "An entry’s two plots, side by side, share the same soil. Is that not the fairest test of an entry?",
        "It tells you almost nothing new. The second plot repeats the first one’s luck, and says nothing of how one \
         part of the field compares with another.",
    ),
    text: "<p>Here every entry is truly the same, so any difference between two estimates is error. The soil is better \
           in some patches than in others, and an entry with one plot cannot be told from its patch.</p>\
           <p>Only the replicated entries can tell them apart. The two plots of such an entry have the same merit, \
    so their difference is \
           all soil: a survey of the field between two points. Side by side, they survey nothing, and the errors are a \
           copy of the soil. Scattered at random they take out much of the trend, but leave gaps by chance.</p>\
           <p>Twinplot arranges them so that every part of the field is surveyed. That lowers the variance of a \
           comparison. It does not make the entries any better, and in a uniform field it gains little.</p>",
    formula: "<mover><mi>τ</mi><mo>^</mo></mover><mo>=</mo><mi>y</mi><mo>−</mo><mi mathvariant=\"normal\">E</mi>\
              <mo stretchy=\"false\">(</mo><mi>s</mi><mo>∣</mo><mi>d</mi><mo stretchy=\"false\">)</mo>",
    symbols: &[
        ("<var>τ̂</var>", "The estimate of an entry."),
        ("<var>y</var>", "The yield of any of its plots."),
        (
            "<var>s</var>",
            "That plot’s own effect: its soil, its row and its column.",
        ),
        (
            "<var>d</var>",
            "The differences between the two plots of every replicated entry, from which that effect is predicted.",
        ),
    ],
};

/// A dot in each plot of a twin, and a line between the two.
fn twins(design: &Design) -> String {
    let middle = |plot: usize| format!("{}.5 {}.5", plot % COLUMNS, plot / COLUMNS);
    let mut lines = String::new();
    let mut dots = String::new();
    for places in design.places_of_entries() {
        if let [first, second] = places[..] {
            lines += &format!("M{}L{}", middle(first.plot), middle(second.plot));
            dots += &format!("M{}h0M{}h0", middle(first.plot), middle(second.plot));
        }
    }
    format!(r#"<path class="twin-lines" d="{lines}"/><path class="twin-dots" d="{dots}"/>"#)
}

pub fn lesson() -> AnyView {
    let choice = RwSignal::new(0);
    let season = RwSignal::new(1);
    let harvest = workers::derive(workers::background(), move || {
        Some(SowTrend(
            [Placing::SideBySide, Placing::AtRandom, Placing::Arranged][choice.get()],
            season.get(),
        ))
    });
    let figure = move |title: &'static str, draw: fn(&UniformityTrial) -> String| {
        view! {
            <figure class="stack">
                <div
                    class="field-picture"
                    role="img"
                    aria-label=title
                    inner_html=move || harvest.value.get().map(|it| draw(&it))
                />
                <figcaption class="hint">{title}</figcaption>
            </figure>
        }
    };
    let reading = move |part: fn(&UniformityTrial) -> f64| {
        Signal::derive(move || {
            harvest
                .value
                .get()
                .map_or("…".to_owned(), |it| format!("{:.2}", part(&it)))
        })
    };
    let picture = view! {
        <div class="two-fields">
            {figure(
                "The soil, and the replicated entries",
                |it| shaded_grid(&it.soil, COLUMNS, STRONGEST, &twins(&it.design)),
            )} {figure("The errors in the estimates", |it| shaded_grid(&it.errors, COLUMNS, STRONGEST, ""))}
        </div>
        <p class="hint">"Teal is above the average, and brown below. Paler errors are better."</p>
    };
    let controls = view! {
        <p>
            "A field of 120 plots with patchy soil, and 96 entries of which 24 have two plots. Where should those go?"
        </p>
        <Segmented
            label="An entry’s two plots lie"
            options=&["Side by side", "At random", "Arranged"]
            chosen=choice
        />
        <Reading
            id="trend-seen"
            label="Mean square error of a difference, in this field"
            value=reading(|it| it.seen)
            second=true
        />
        <Reading id="trend-expected" label="Its average over all such fields" value=reading(|it| it.expected) />
        <div>
            <button on:click=move |_| *season.write() += 1>"Sow another field"</button>
        </div>
    };
    let design = Signal::derive(move || {
        harvest
            .value
            .get()
            .map_or_else(|| filled(&example_2a(), 10), |it| it.design.clone())
    });
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, design)
}
