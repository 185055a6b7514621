//! The live figures: each efficiency with the bound that it is against.

use super::editor_state::EditorState;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers;
use crate::blocks::construct::{Proved, Standing};
use crate::blocks::evaluate::Evaluation;
use crate::jobs::Prove;
use crate::words;

/// The efficiency that is shown large: the first.
fn headline(standing: &Standing) -> String {
    words::efficiency(standing.efficiencies[0].1, 3)
}

#[component]
pub fn Figures() -> impl IntoView {
    let EditorState {
        inspection, is_stale, ..
    } = EditorState::get();
    let session = Session::get();
    let messages = session.messages;
    let size = Memo::new(move |_| inspection.figures()?.evaluation.size.clone());
    // The first screen does without a proof, so that it need not wait for the worker's download.
    let is_first_screen = Memo::new(move |_| session.is_sample.get() && session.opened.get() == 0);
    let proved = workers::derive(workers::background(), move || {
        size.get()
            .filter(|it| Proved::is_within_reach(it) && !is_first_screen.get())
            .map(Prove)
    });
    let standings = Memo::new(move |_| {
        inspection.with_figures(|figures, design| {
            let is_binary = || design.subdesign().is_binary();
            Standing::of(&figures.evaluation, proved.value.get().as_deref(), is_binary)
        })
    });
    let variances = Memo::new(move |_| {
        let figures = inspection.figures();
        let evaluation = figures.as_ref().map(|it| &it.evaluation);
        [
            evaluation.and_then(Evaluation::mean_variance),
            evaluation.and_then(|it| Some(it.criteria.as_ref()?.mv.variance)),
        ]
    });
    let spoken = Memo::new(move |_| match (standings.get(), variances.get()) {
        (Some([a, mv]), _) => format!("A-efficiency {}, MV-efficiency {}.", headline(&a), headline(&mv)),
        (_, [Some(mean), Some(worst)]) => format!("Average variance {mean:.4}, worst {worst:.4}."),
        _ => "The design has no variances.".to_owned(),
    });
    Effect::new(move |before: Option<()>| {
        let text = spoken.get();
        if before.is_some() {
            messages.announce(&text);
        }
    });
    let efficiency = move |index: usize, id: &'static str, title: &'static str| {
        let standing = Memo::new(move |_| standings.read().as_ref().map(|both| both[index].clone()));
        let notes = move || {
            let efficiencies = standing.get()?.efficiencies;
            let ((first, _), others) = efficiencies.split_first()?;
            let others = others.iter().map(|(basis, value)| {
                view! {
                    <div title=basis.name()>
                        <b>{words::efficiency(*value, 3)}</b>
                        " by "
                        {basis.plain_name()}
                    </div>
                }
            });
            Some(view! {
                <div title=first.name()>"by "{first.plain_name()}</div>
                {others.collect_view()}
            })
        };
        view! {
            <div class="figure" hidden=move || standing.read().is_none() && variances.read()[0].is_some()>
                <dt>
                    {title}" "<span class="badge" hidden=move || standing.get().is_none_or(|it| it.grounds.is_none())>
                        "optimal"
                    </span>
                </dt>
                <dd class="large" id=id>
                    {move || standing.read().as_ref().map_or("–".to_owned(), headline)}
                </dd>
                <dd class="hint">{notes}</dd>
            </div>
        }
    };
    let variance = move |index: usize, id: &'static str, title: &'static str| {
        let value = move || variances.read()[index];
        view! {
            <div class="figure">
                <dt>{title}</dt>
                <dd class="medium">
                    <span id=id>{move || value().map_or("–".to_owned(), |it| format!("{it:.4}"))}</span>
                    " σ²"
                </dd>
                <dd class="hint">
                    <abbr title="Standard error of a difference between two entries">"SED"</abbr>
                    {move || value().map_or(" –".to_owned(), |it| format!(" {:.3} σ", it.sqrt()))}
                </dd>
            </div>
        }
    };
    let remarks = Memo::new(move |_| {
        inspection.with_figures(|figures, design| {
            Some(Standing::remarks(
                standings.read().as_ref(),
                &figures.evaluation,
                design,
            ))
        })
    });
    let paragraph = |remark: String| view! { <p>{remark}</p> };
    view! {
        <h2 class="unseen">"Figures"</h2>
        <dl class="figures" class:stale=move || is_stale.get() aria-busy=move || inspection.pending.get().to_string()>
            {efficiency(0, "a-eff", "A-efficiency")}
            {efficiency(1, "mv-eff", "MV-efficiency")}
            {variance(0, "mean-variance", "Average variance")}
            {variance(1, "worst-variance", "Worst variance")}
        </dl>
        <div class="remarks" id="remarks" class:stale=move || is_stale.get()>
            {move || remarks.get().into_iter().flatten().map(paragraph).collect_view()}
        </div>
    }
}
