//! The live figures: each efficiency with the bound that it is against, and every term on request.

use crate::app::inspection::Inspection;
use crate::app::session::Session;
use crate::app::workers;
use crate::construct::catalogue;
use crate::construct::tasks::{Prove, Proved};
use crate::design::Design;
use crate::evaluate::terms::{Term, terms, what_is_missing};
use crate::evaluate::{Criterion, Evaluation, LOOSE};
use crate::words;
use leptos::prelude::*;

/// One criterion's figures, in words.
#[derive(Clone, Debug, Default, PartialEq)]
struct Headline {
    value: String,
    /// The bound that the value is against.
    basis: &'static str,
    /// The same efficiency against other bounds.
    others: Vec<(&'static str, String)>,
    /// Why the design is optimal, if that is proved.
    proof: Option<String>,
}

fn headline(
    evaluation: &Evaluation,
    design: &Design,
    proved: Option<&Proved>,
    criterion: Criterion,
) -> Option<Headline> {
    let (value, efficiencies) = (evaluation.criteria.as_ref()?.value(criterion), &evaluation.efficiencies);
    let (paper, sharp) = (efficiencies.paper.as_ref(), efficiencies.sharp.as_ref()?);
    let (figures, enumerated) = if criterion == Criterion::A {
        let figures =
            [("the paper’s bound (9)", paper.map(|it| it.a_eff)), ("our sharper bound", Some(sharp.a_eff)), ("", None)];
        (figures, proved.and_then(|it| it.a.as_ref()))
    } else {
        let by_20 = paper.and_then(|it| it.mv_eff);
        let past_k_plus =
            paper.is_some_and(|it| evaluation.block_sizes[0] >= it.k_plus && evaluation.block_sizes.len() > 2);
        let by_21 = proved.and_then(|it| it.mv_min).filter(|_| past_k_plus).map(|least| (2.0 + least) / value);
        let ours = Some(sharp.mv_eff).filter(|ours| by_20.is_none_or(|by_20| *ours > by_20 + words::ATTAINED));
        let figures =
            [("the paper’s bound (20)", by_20), ("our sharper bound", ours), ("the paper’s bound (21)", by_21)];
        (figures, proved.and_then(|it| it.mv.as_ref()))
    };
    let attained = figures.iter().find(|(_, value)| value.is_some_and(|value| value >= 1.0 - words::ATTAINED));
    let is_binary = || design.subdesign().pairs.iter().all(|(first, second)| first != second);
    let enumerated = enumerated.filter(|it| value <= it.optimum * (1.0 + words::ATTAINED) && is_binary());
    let proof = (attained.map(|(bound, _)| format!("among {}: it attains {bound}", sharp.proof.class())))
        .or(enumerated.map(|it| format!("among {}, by listing every one", it.class)));
    let mut shown = figures.into_iter().filter_map(|(bound, value)| Some((bound, words::efficiency(value?, 3))));
    let (basis, value) = shown.next()?;
    Some(Headline { value, basis, others: shown.collect(), proof })
}

/// What the efficiencies mean for this design.
fn remarks(evaluation: &Evaluation, design: &Design, headlines: &[Option<Headline>; 2]) -> Vec<String> {
    let proof = |index: usize| headlines[index].as_ref()?.proof.as_ref();
    let mut remarks: Vec<String> = [(0, "A"), (1, "MV")]
        .iter()
        .filter_map(|(index, name)| Some(format!("{name}-optimal {}.", proof(*index)?)))
        .collect();
    if let Some(sharp) = evaluation.efficiencies.sharp.as_ref().filter(|_| proof(0).is_none()) {
        remarks.insert(0, sharp.guarantee());
    }
    remarks.extend(evaluation.efficiencies.has_loose_bound().then(|| LOOSE.to_owned()));
    remarks.extend(what_is_missing(evaluation, design).filter(|_| evaluation.groups.len() < 2));
    remarks.extend(
        (evaluation.groups.len() > 1)
            .then(|| "Some comparisons cannot be made at all until the blocks are linked.".to_owned()),
    );
    remarks
}

#[component]
pub fn Figures() -> impl IntoView {
    let (Inspection { site, figures, pending }, session) = (Inspection::get(), Session::get());
    let messages = session.messages;
    let size = Memo::new(move |_| figures.read().as_ref().and_then(|it| it.0.size.clone()));
    let is_listed = |size: &crate::design::Size| catalogue::reach(size.blocks()).is_some_and(|most| size.twice <= most);
    // The first screen does without a proof, so that it need not wait for the worker's download.
    let is_first_screen = Memo::new(move |_| session.is_sample.get() && session.opened.get() == 0);
    let proved = workers::derive(workers::background(), move || {
        size.get().filter(|it| is_listed(it) && !is_first_screen.get()).map(Prove)
    });
    let headlines = Memo::new(move |_| {
        let (figures, site, proved) = (figures.get(), site.get_untracked(), proved.value.get());
        let proved = proved.as_deref().filter(|it| *size.read() == it.size);
        [Criterion::A, Criterion::Mv].map(|criterion| headline(&figures.as_ref()?.0, &site.design, proved, criterion))
    });
    let variances = Memo::new(move |_| {
        let figures = figures.get();
        let evaluation = figures.as_ref().map(|it| &it.0);
        [
            evaluation.and_then(Evaluation::mean_variance),
            evaluation.and_then(|it| Some(it.criteria.as_ref()?.mv.variance)),
        ]
    });
    let spoken = Memo::new(move |_| match (headlines.get(), variances.get()) {
        ([Some(a), Some(mv)], _) => format!("A-efficiency {}, MV-efficiency {}.", a.value, mv.value),
        (_, [Some(mean), Some(worst)]) => format!("Average variance {mean:.4}, worst {worst:.4}."),
        _ => "The design has no variances.".to_owned(),
    });
    Effect::new(move |before: Option<()>| {
        let text = spoken.get();
        before.into_iter().for_each(|()| messages.announce(&text));
    });
    let efficiency = move |index: usize, id: &'static str, title: &'static str| {
        let headline = Memo::new(move |_| headlines.read()[index].clone());
        let notes = move || {
            let Headline { basis, others, .. } = headline.get()?;
            let others = others.into_iter().map(|(bound, value)| view! { <div><b>{value}</b>" by "{bound}</div> });
            Some(view! { <div>"by "{basis}</div>{others.collect_view()} })
        };
        view! {
            <div class="figure" hidden=move || headline.read().is_none() && variances.read()[0].is_some()>
                <dt>{title}" "<span class="badge" hidden=move || headline.get().is_none_or(|it| it.proof.is_none())>"optimal"</span></dt>
                <dd class="large" id=id>{move || headline.get().map_or("–".to_owned(), |it| it.value)}</dd>
                <dd class="hint">{notes}</dd>
            </div>
        }
    };
    let variance = move |index: usize, id: &'static str, title: &'static str| {
        let value = move || variances.read()[index];
        view! {
            <div class="figure">
                <dt>{title}</dt>
                <dd class="medium"><span id=id>{move || value().map_or("–".to_owned(), |it| format!("{it:.4}"))}</span>" σ²"</dd>
                <dd class="hint">
                    <abbr title="Standard error of a difference between two entries">"SED"</abbr>
                    {move || value().map_or(" –".to_owned(), |it| format!(" {:.3} σ", it.sqrt()))}
                </dd>
            </div>
        }
    };
    let remarks = move || {
        let remarks = remarks(&figures.get()?.0, &site.get_untracked().design, &headlines.get());
        Some(remarks.into_iter().map(|remark| view! { <p>{remark}</p> }).collect_view())
    };
    view! {
        <h2 class="unseen">"Figures"</h2>
        <dl class="figures" class:stale=pending aria-busy=move || pending.get().to_string()>
            {efficiency(0, "a-eff", "A-efficiency")}
            {efficiency(1, "mv-eff", "MV-efficiency")}
            {variance(0, "mean-variance", "Average variance")}
            {variance(1, "worst-variance", "Worst variance")}
        </dl>
        <div class="remarks" id="remarks" class:stale=pending>{remarks}</div>
    }
}

#[component]
pub fn AllTerms() -> impl IntoView {
    let (Inspection { site, figures, .. }, is_open) = (Inspection::get(), RwSignal::new(false));
    let row = |Term { symbol, meaning, value }| {
        let (letter, subscript) = symbol.split_once('_').unwrap_or((&symbol, ""));
        let symbol = view! { <var>{letter.to_owned()}<sub>{subscript.to_owned()}</sub></var> };
        view! { <tr><td>{symbol}</td><th scope="row">{meaning}</th><td class="number">{value}</td></tr> }
    };
    let section = move |(heading, terms): (&'static str, Vec<Term>)| {
        view! { <tbody><tr><th colspan="3" scope="rowgroup">{heading}</th></tr>{terms.into_iter().map(row).collect_view()}</tbody> }
    };
    let table = move || {
        let figures = is_open.get().then(|| figures.get())??;
        Some(terms(&figures.0, &site.get_untracked().design).into_iter().map(section).collect_view())
    };
    view! {
        <details class="divided" on:toggle=move |event| is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))>
            <summary>"All the terms"</summary>
            <table class="terms" id="terms">{table}</table>
        </details>
        <p class="hint">
            "Variances are of a difference between two entries, in units of the plot variance σ². "
            "The model has fixed block effects and independent errors."
        </p>
    }
}
