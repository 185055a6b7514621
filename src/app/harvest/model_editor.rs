//! The user's own choice of model.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::ui::inputs::{NameSelect, Select, Tick};
use crate::harvest::{Between, ModelTerm, RandomPart, Request, Source};

/// What a source can be in a model.
const USES: [&str; 4] = ["not used", "random factor", "fixed factor", "covariate"];

fn use_of(request: &Request, sources: &[Source]) -> usize {
    let is_random = request
        .errors
        .as_ref()
        .is_some_and(|errors| errors.factors.iter().any(|own| own == sources));
    let is_fixed = request.fixed.contains(&ModelTerm::Factor(sources.to_vec()));
    let is_line = matches!(sources, [only] if request.fixed.contains(&ModelTerm::Line(only.clone())));
    [is_random, is_fixed, is_line]
        .iter()
        .position(|&is| is)
        .map_or(0, |at| at + 1)
}

pub fn editor(analyser: Analyser) -> AnyView {
    let request = analyser.request;
    // A choice by hand starts from the model that is on show.
    let present = move || -> RandomPart {
        let best = untrack(|| {
            analyser.with_shown(|analysis, at| Some(at.unwrap_or(&analysis.sites[0]).best().ok()?.0.errors.clone()))
        });
        request.get_untracked().errors.or(best.flatten()).unwrap_or_default()
    };
    let is_chosen = Memo::new(move |_| request.read().errors.is_none());
    let errors = Signal::derive(move || request.get().errors.unwrap_or_default());
    let terms = Memo::new(move |_| {
        let own = [
            vec![Source::Block],
            vec![Source::Row],
            vec![Source::Column],
            vec![Source::Block, Source::Row],
            vec![Source::Block, Source::Column],
        ];
        let others = analyser
            .harvest
            .get()
            .map(|harvest| harvest.other_sources(&request.read().trait_name));
        let has_replicates = analyser.harvest.get().is_some_and(|harvest| harvest.has_replicates());
        (has_replicates.then(|| vec![Source::Replicate]).into_iter())
            .chain(own)
            .chain(others.into_iter().flatten().map(|source| vec![source]))
            .collect::<Vec<_>>()
    });
    let term = move |sources: Vec<Source>| {
        let name = ModelTerm::Factor(sources.clone()).to_string();
        let uses = if sources.len() > 1 || matches!(sources[..], [Source::Block | Source::Replicate]) {
            &USES[..3]
        } else {
            &USES[..]
        };
        let is_tried = matches!(
            sources[..],
            [Source::Block | Source::Replicate | Source::Row | Source::Column]
        );
        let uses = Signal::derive(move || {
            let mut words: Vec<String> = uses.iter().map(|&word| word.to_owned()).collect();
            if is_tried && is_chosen.get() {
                words[0] = "automatic, by AIC".to_owned();
            }
            words
        });
        let own = sources.clone();
        let changed = move |chosen: usize| {
            let mut errors = present();
            analyser.ask(|request| {
                let [as_factor, as_line] = [ModelTerm::Factor(own.clone()), ModelTerm::Line(own[0].clone())];
                request
                    .fixed
                    .retain(|term| *term != as_factor && (own.len() > 1 || *term != as_line));
                request
                    .fixed
                    .extend([as_factor, as_line].into_iter().nth(chosen.wrapping_sub(2)));
                errors.factors.retain(|other| *other != own);
                errors.factors.extend((chosen == 1).then(|| own.clone()));
                if chosen == 1 || request.errors.is_some() {
                    request.errors = Some(errors);
                }
            });
        };
        view! {
            <div class="field">
                <span aria-hidden="true">{name.clone()}</span>
                <NameSelect
                    label=name
                    options=uses
                    value=Signal::derive(move || use_of(&request.read(), &sources))
                    on_change=changed
                />
            </div>
        }
    };
    let structures = ["automatic, by AIC"]
        .into_iter()
        .chain(Between::ALL.map(Between::title));
    let structures: Vec<String> = structures.map(str::to_owned).collect();
    view! {
        <div class="stack model-editor">
            <Select
                label="Entries"
                options=&["random", "random, with fixed checks", "fixed"]
                value=Signal::derive(move || match &*request.read() {
                    Request { entries_are_fixed: true, .. } => 2,
                    request => usize::from(request.checks_are_fixed),
                })
                on_change=move |index: usize| {
                    analyser
                        .ask(|request| (request.checks_are_fixed, request.entries_are_fixed) = (index == 1, index == 2))
                }
            />
            <div class="field" hidden=move || analyser.analysis.read().as_ref().is_none_or(|it| it.sites.len() == 1)>
                <span aria-hidden="true">"Between sites"</span>
                <NameSelect
                    label="Between sites"
                    options=structures
                    value=Signal::derive(move || {
                        Between::ALL.iter().position(|&it| Some(it) == request.read().between).map_or(0, |at| at + 1)
                    })
                    on_change=move |index: usize| {
                        analyser.ask(|request| request.between = index.checked_sub(1).map(|at| Between::ALL[at]))
                    }
                />
            </div>
            <Tick
                label="Choose the random terms by AIC"
                value=is_chosen
                on_change=move |chooses: bool| analyser.ask(|request| request.errors = (!chooses).then(present))
            />
            <div hidden=move || is_chosen.get()>
                <Select
                    label="Errors"
                    options=&["independent", "spatial (AR1 × AR1)", "spatial + nugget"]
                    value=Signal::derive(move || {
                        usize::from(errors.read().has_trend) * (1 + usize::from(errors.read().has_nugget))
                    })
                    on_change=move |index: usize| {
                        analyser
                            .ask(|request| {
                                request.errors = Some(RandomPart {
                                    has_trend: index != 0,
                                    has_nugget: index != 1,
                                    ..present()
                                });
                            })
                    }
                />
            </div>
            <For each=move || terms.get() key=|sources| format!("{sources:?}") children=term />
        </div>
    }
    .into_any()
}
