//! The entries that a source of kinship lacks, and mending the names that differ. No name is changed unasked.

use super::super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::ui::inputs::{NameSelect, fold};
use crate::kinship::Matching;
use crate::words::{counted, listed};
use leptos::ev;

/// The near names that are on show at once, and the entries that are named before the fold.
const SHOWN: usize = 6;

fn join(analyser: Analyser, pairs: Vec<(String, String)>) {
    analyser.relate("matching names", |sources| sources.same.extend(pairs));
}

pub fn unmatched(analyser: Analyser, matching: Memo<Option<Matching>>) -> AnyView {
    let lacking = Memo::new(move |_| {
        Vec::from_iter(
            matching
                .read()
                .iter()
                .flat_map(|it| &it.unmatched)
                .map(|(entry, _)| entry.clone()),
        )
    });
    let near = Memo::new(move |_| matching.read().as_ref().map(Matching::near_names).unwrap_or_default());
    let offer = move |pair: (String, String)| {
        let question = format!("Is its “{}” your “{}”?", pair.0, pair.1);
        // By the second click of a double one, another name has moved under the pointer.
        let accept = move |event: ev::MouseEvent| {
            if event.detail() < 2 {
                join(analyser, vec![pair.clone()]);
            }
        };
        view! {
            <li class="row apart">
                <span>{question.clone()}</span>
                <button aria-label=format!("Yes: {question}") on:click=accept>
                    "Yes"
                </button>
            </li>
        }
    };
    let every_name = move || {
        let spare = Memo::new(move |_| matching.read().as_ref().map(|it| it.spare.clone()).unwrap_or_default());
        let [entry, line] = [(); 2].map(|()| RwSignal::new(0));
        Effect::new(move || {
            matching.track();
            [entry, line].iter().for_each(|chosen| chosen.set(0));
        });
        let by_hand = move |_| {
            let chosen =
                |names: Memo<Vec<String>>, at: RwSignal<usize>| names.read_untracked().get(at.get_untracked()).cloned();
            join(
                analyser,
                Vec::from_iter(chosen(spare, line).zip(chosen(lacking, entry))),
            );
        };
        let with_near = |(entry, near): &(String, Option<String>)| {
            near.as_ref()
                .map_or(entry.clone(), |near| format!("{entry} (perhaps {near})"))
        };
        view! {
            <div class="stack model-editor">
                <p class="scroll all-names" tabindex="0" role="group" aria-label="Entries without this kinship">
                    {move || {
                        Vec::from_iter(matching.read().iter().flat_map(|it| &it.unmatched).map(with_near)).join(", ")
                    }}
                </p>
                <div class="stack" hidden=move || spare.read().is_empty()>
                    <div class="field">
                        <span aria-hidden="true">"Your entry"</span>
                        <NameSelect
                            label="Your entry"
                            options=lacking
                            value=entry
                            on_change=move |index| entry.set(index)
                        />
                    </div>
                    <div class="field">
                        <span aria-hidden="true">"Its line"</span>
                        <NameSelect label="Its line" options=spare value=line on_change=move |index| line.set(index) />
                    </div>
                    <button on:click=by_hand>"They are the same line"</button>
                </div>
            </div>
        }
        .into_any()
    };
    view! {
        <div class="callout warning unmatched" hidden=move || lacking.read().is_empty()>
            <p>{move || format!("Not in it, and ranked all the same: {}.", listed(&lacking.read(), SHOWN))}</p>
            <ul class="stack small-buttons outliers">
                {move || near.get().into_iter().take(SHOWN).map(offer).collect_view()}
            </ul>
            <div class="small-buttons" hidden=move || near.read().len() <= 1>
                <button on:click=move |_| join(
                    analyser,
                    near.get_untracked(),
                )>{move || format!("Yes to all {}", counted(near.read().len(), "near name"))}</button>
            </div>
            {fold("See them all, or match by hand", false, every_name)}
        </div>
    }
    .into_any()
}

/// The names that the user has matched, each of which can be parted again.
pub fn mended(analyser: Analyser) -> AnyView {
    let pair = move |pair: (String, String)| {
        let text = format!("“{}” is “{}”", pair.0, pair.1);
        let part = move |event: ev::MouseEvent| {
            if event.detail() < 2 {
                analyser.relate("unmatching two names", |sources| {
                    sources.same.retain(|other| *other != pair)
                });
            }
        };
        view! {
            <li class="row apart">
                <span>{text.clone()}</span>
                <button aria-label=format!("Unmatch: {text}") on:click=part>
                    "Unmatch"
                </button>
            </li>
        }
    };
    let list = move || {
        view! {
            <ul class="stack small-buttons outliers scroll all-names">
                {move || analyser.kinship.get().same.iter().cloned().map(pair).collect_view()}
            </ul>
        }
        .into_any()
    };
    view! {
        <div hidden=move || {
            analyser.kinship.read().same.is_empty()
        }>{fold("The names that you have matched", false, list)}</div>
    }
    .into_any()
}
