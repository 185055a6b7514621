//! Average against worst case: a size where A and MV choose different designs.

use super::parts::{self, Prose, Reading, block_names, filled, variance_text};
use crate::app::prelude::*;
use crate::app::ui::{DesignGraph, Segmented, VarianceMap};
use crate::blocks::construct::catalogue;
use crate::blocks::evaluate::Inspected;

const PROSE: Prose = Prose {
    guess: (
        "The design that is best on average spreads its links as evenly as it can. Does that also protect the \
         worst pair?",
        "Not here. It leaves two thinly linked blocks far apart. The other design gives up a little on many pairs \
         to bring those two closer.",
    ),
    text: "<p>A trial of 52 entries makes 1,326 comparisons, and a criterion boils their variances down to one \
        number. <b>A</b> takes their sum, and so their average. <b>MV</b> takes the largest.</p>\
           <p>Choose A to rank all the lines as well as possible on the whole. Choose MV if no line may be at a \
           disadvantage for where it happened to be sown.</p>\
           <p>For most sizes one design is best, or nearly best, by both. Eight twice-replicated entries in six \
           blocks is one of the exceptions that the paper lists. After a search, Twinplot looks for such a rival \
           and shows what each choice costs.</p>",
    formula: "<mi>A</mi><mo>=</mo><munder><mo>∑</mo><mrow><mi>i</mi><mo>&lt;</mo><mi>j</mi></mrow></munder><msub>\
              <mi>V</mi><mrow><mi>i</mi><mi>j</mi></mrow></msub><mspace width=\"2em\"></mspace><mi>MV</mi><mo>=</mo>\
              <munder><mo>max</mo><mrow><mi>i</mi><mo>&lt;</mo><mi>j</mi></mrow></munder><msub><mi>V</mi><mrow>\
              <mi>i</mi><mi>j</mi></mrow></msub>",
    symbols: &[
        (
            "<var>V<sub>ij</sub></var>",
            "The variance of the estimated difference between entries i and j, in units of σ².",
        ),
        ("<var>i</var> &lt; <var>j</var>", "Every pair of entries, once."),
    ],
};

pub fn lesson() -> AnyView {
    let entry = catalogue::entry(8, 6).expect("the catalogue has the paper's Table 1");
    let choice = RwSignal::new(0);
    let lit = RwSignal::new(None);
    let subdesign = Memo::new(move |_| [&entry.d_cat, &entry.mv_optimal][choice.get()].clone());
    let design = Memo::new(move |_| filled(&subdesign.read(), 10));
    let figures = Memo::new(move |_| Inspected::of(&design.read()));
    let mean = Signal::derive(move || variance_text(figures.read().evaluation.mean_variance()));
    let worst =
        Signal::derive(move || variance_text(figures.read().evaluation.criteria.as_ref().map(|it| it.mv.variance)));
    let picture =
        view! { <VarianceMap map=Signal::derive(move || figures.read().heat_map.clone()) names=block_names(6) lit /> };
    let controls = view! {
        <p>"Two designs for the same seed and ground: six blocks of ten, and eight entries with two plots."</p>
        <Segmented label="Design" options=&["Best on average", "Best worst case"] chosen=choice />
        <div class="inset">
            <DesignGraph subdesign names=block_names(6) lit />
        </div>
        <Reading id="lesson-mean" label="Average variance" value=mean />
        <Reading id="lesson-worst" label="Worst variance" value=worst second=true />
    };
    parts::lesson(picture.into_any(), controls.into_any(), &PROSE, design.into())
}
