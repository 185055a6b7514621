//! Why a second site is worth more than a second plot, and when it is not.

use super::parts::{self, Prose, Reading, Slider, filled, variance_text};
use crate::app::prelude::*;
use crate::app::ui::LineChart;
use crate::blocks::design::Subdesign;
use crate::chart::LinePlot;
use crate::sites::Interaction;
use crate::teach::second_site::{at_one_site, at_two_sites};

/// The entries of the design that the lesson opens.
const ENTRIES: usize = 10;

const PROSE: Prose = Prose {
    guess: (
        "With a hundred plots of an entry at one site, would you know its mean over all sites?",
        "No. You would know it very well at that site. Its liking for that site is in all hundred plots, and no number \
         of them averages it out.",
    ),
    text: "<p>An entry does a little better at some sites than at others. Two plots at one site share that effect, so \
           they are worth less than two independent plots. At two sites the effects differ, and average out with the \
           errors. That is why a programme with seed for two plots usually sends them to two sites.</p>\
           <p>It does not always pay. If entries rank alike everywhere, the second site gains nothing, and a noisier \
           one loses: move the second slider. A site also costs more than a plot does. And a site with no replicated entries or checks can measure neither its own error nor its trend, so keep some second plots at each.</p>",
    formula: "<mi mathvariant=\"normal\">Var</mi><mo>=</mo><mfrac><mrow><mn>2</mn><mi>γ</mi></mrow><mi>s</mi></mfrac>\
              <mo>+</mo><mfrac><mn>2</mn><mrow><mi>s</mi><mi>r</mi></mrow></mfrac>",
    symbols: &[
        (
            "Var",
            "The variance of a difference between two entries’ means over sites that are equally noisy, in \
             units of σ².",
        ),
        ("<var>γ</var>", "The variance of an entry’s own effect at a site."),
        ("<var>s</var>", "The sites of each entry."),
        ("<var>r</var>", "Its plots at each, in complete blocks."),
    ],
};

pub fn lesson() -> AnyView {
    let percent = RwSignal::new(50);
    let noise = RwSignal::new(1);
    let interaction = move || Interaction::try_from(percent.get() as f64 / 100.0).unwrap_or_default();
    let two_sites = move |at| at_two_sites(at, noise.get() as f64);
    let plot = Signal::derive(move || {
        let line = |name: &str, variance: &dyn Fn(Interaction) -> f64| {
            (
                name.to_owned(),
                Interaction::RANGE.map(|at| (at.get(), variance(at))).to_vec(),
            )
        };
        let lines = vec![
            line("One plot at each of two sites", &two_sites),
            line("Two plots at one site", &at_one_site),
        ];
        Some(LinePlot::over_interaction(
            "Variance of a difference",
            lines,
            interaction(),
        ))
    });
    let controls = view! {
        <p>"Every entry has seed for two plots. Should they lie at one site, or at two?"</p>
        <Slider label="G×E variance, as a percentage of the error’s" range=(0, 200) value=percent />
        <Slider label="Times as much error at the second site" range=(1, 5) value=noise />
        <Reading
            id="two-sites"
            label="One plot at each of two sites"
            value=Signal::derive(move || variance_text(Some(two_sites(interaction()))))
        />
        <Reading
            id="one-site"
            label="Two plots at one site"
            value=Signal::derive(move || variance_text(Some(at_one_site(interaction()))))
            second=true
        />
    };
    let design = Signal::derive(|| {
        filled(
            &Subdesign {
                blocks: 2,
                pairs: vec![(0, 1); ENTRIES],
            },
            ENTRIES,
        )
    });
    parts::lesson(
        view! { <LineChart plot=plot /> }.into_any(),
        controls.into_any(),
        &PROSE,
        design,
    )
}
