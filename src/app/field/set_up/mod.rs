//! The set-up: from an entry list to randomised sites. Every choice starts at a usable value.

mod comparing;
mod doubling;
mod entries;
mod file_button;
mod fitting;
mod form;
mod making;
mod proposal_variances;
mod sharing;
mod terrain_editor;

use super::begun::{BEGUN, end};
use super::rules_editor::RulesEditor;
use crate::app::fitted_field;
use crate::app::prelude::*;
use crate::app::saved::{Keeper, save_as_set_up, set_ups};
use crate::app::session::Session;
use crate::app::ui::inputs::{RANDOMISATION_NUMBER, Radio, TWINS_APART, TextField, Tick, type_in};
use crate::app::ui::{LARGEST_SEED, NumberField};
use crate::app::workers::{Latest, Pool};
use crate::field::arrange::Rules;
use crate::trial::{Draft, PlanError, Remedy, ResolvedPlan, Room};
use crate::words::counted;
use comparing::ComparePlans;
use doubling::WhoIsDoubled;
use entries::EntryTable;
use fitting::{FieldChoice, Sites};
use form::Form;
use making::{adopt, made};

#[component]
pub fn SetUp(draft: Draft, keeper: Keeper, revises: bool) -> impl IntoView {
    let form = Form::new(draft);
    save_as_set_up(form.draft, keeper.clone());
    Effect::new(move || {
        let now = form.draft.get();
        BEGUN.with(|begun| {
            if let Some(begun) = &mut *begun.write_untracked()
                && begun.keeper == keeper
                && begun.draft != now
            {
                begun.draft = now.clone();
                set_ups::keep(&keeper, now);
            }
        });
    });
    let rename = move |name: String| {
        form.draft.update(|draft| {
            if !name.is_empty() {
                draft.name = name
            }
        })
    };
    let inherited = form.draft.read_untracked().inheritance.as_ref().map(|it| {
        view! {
            <p class="callout" id="inherited">
                {it.describe()}
            </p>
        }
    });
    let messages = Session::get().messages;
    on_cleanup(move || {
        [fitted_field::FORGET, comparing::GO_BACK]
            .into_iter()
            .for_each(|label| messages.withdraw_offer(label))
    });
    // The plans that are compared are whole trials, drawn from the list.
    let keeps_sites = Memo::new(move |_| form.draft.read().keeps_sites());
    crate::app::ui::page_class("is-setting-up", true.into());
    view! {
        <div class="set-up stack">
            <div class="row apart">
                <h1>"Set up the trial"</h1>
                <TextField
                    label="Trial name"
                    value=Signal::derive(move || form.draft.read().name.clone())
                    on_change=rename
                />
            </div>
            {inherited}
            <div class="set-up-columns">
                <section class="panel stack" aria-label="Entries">
                    <WhoIsDoubled form=form />
                    <EntryTable form=form />
                </section>
                <div class="stack">
                    <Sites form=form />
                    <FieldChoice form=form />
                    {move || (!keeps_sites.get()).then(|| view! { <ComparePlans form=form /> })}
                    <Seed form=form />
                </div>
            </div>
            <Finish form=form revises=revises />
        </div>
    }
    .into_any()
}

#[component]
fn Seed(form: Form) -> impl IntoView {
    let arranges = Memo::new(move |_| form.draft.read().plan.arranging.is_some());
    // The last rules, so that trying plain randomisation does not lose them.
    let rules =
        Memo::new(move |last: Option<&Rules>| form.draft.read().plan.arranging.or(last.copied()).unwrap_or_default());
    let set_rules = move |rules: Option<Rules>| form.draft.write().plan.arranging = rules;
    let editor = move || view! { <RulesEditor rules=rules on_change=move |rules| set_rules(Some(rules)) /> };
    view! {
        <section class="panel stack" aria-label="Randomisation">
            <h2>"Where the plots go"</h2>
            <fieldset class="row ways">
                <legend class="unseen">"Where the plots go"</legend>
                <Radio
                    group="order"
                    label="Arrange for the field"
                    chosen=arranges
                    on_choose=move |()| set_rules(Some(rules.get_untracked()))
                />
                <Radio
                    group="order"
                    label="Randomise within blocks"
                    chosen=Signal::derive(move || !arranges.get())
                    on_choose=move |()| set_rules(None)
                />
            </fieldset>
            <p class="hint" hidden=move || !arranges.get()>
                "After randomising, Twinplot spreads the replicated entries within their blocks, so that the analysis can \
                 best remove the soil’s trend. Choose the kind of field that is most like yours: a rough match is enough."
            </p>
            {move || arranges.get().then(editor)}
            <div class="row apart">
                <NumberField
                    label=RANDOMISATION_NUMBER
                    max=LARGEST_SEED
                    value=form.read(|plan| plan.randomisation.seed as usize)
                    on_change=move |seed: usize| form.draft.write().plan.randomisation.seed = seed as u32
                />
                <div hidden=move || arranges.get()>
                    <Tick
                        label=TWINS_APART
                        value=form.read(|plan| plan.randomisation.twins_apart)
                        on_change=move |apart| form.draft.write().plan.randomisation.twins_apart = apart
                    />
                </div>
            </div>
            <p class="hint">
                {move || match form.draft.read().keeps_sites() {
                    true => "Any change here randomises every site again.",
                    false => "The same list, choices and number always give the same trial.",
                }}
            </p>
        </section>
    }
    .into_any()
}

/// The bar at the foot: what stands in the way, or what will be made, and the button that makes it.
#[component]
fn Finish(form: Form, revises: bool) -> impl IntoView {
    let session = Session::get();
    // The share of the work that is done, while it runs.
    let done = RwSignal::new(None::<f64>);
    let pool = Pool::new();
    // A change of mind while the sites are being made stops the work.
    let work = Latest::until(move || form.draft.track(), move || done.set(None));
    // A revision outlasts a visit to another screen, where its trial may have been changed.
    Effect::new(move || {
        let trial = session.trial();
        let draft = form.draft.get_untracked();
        if draft.standing.as_ref().is_some_and(|standing| standing.trial != *trial) {
            if let Some(begun) = BEGUN.with(|begun| begun.get_untracked()) {
                untrack(|| set_ups::follow_open_trial(&begun.keeper));
            }
            form.draft.set(draft.following(&trial));
        }
    });
    let make = move |_| {
        let (Ok(resolved), None) = (form.outcome.get_untracked(), done.get_untracked()) else {
            return;
        };
        let draft = form.draft.get_untracked();
        done.set(Some(0.0));
        work.start(async move {
            let report = |share| done.set(Some(share));
            let made = made(pool, session.messages, draft, ResolvedPlan::clone(&resolved), report).await;
            done.set(None);
            if let Some((making, arrangement)) = made {
                adopt(session, making, arrangement);
            }
        });
    };
    let has_own_size = move || form.draft.read().plan.sites.iter().any(|site| site.room != Room::Any);
    let status = move || match (form.outcome.get(), done.get()) {
        (Err(error), _) => obstacle(form, error),
        (Ok(_), Some(done)) => {
            view! { <progress aria-label="Sites made" value=(done > 0.0).then_some(done) /> }.into_any()
        }
        (Ok(resolved), None) => {
            let summary = resolved.describe();
            view! {
                {warnings(form, &resolved)}
                <p>
                    <b>{summary}</b>
                    " "
                    <button class="to-field-size" hidden=has_own_size on:click=|_| type_in(".field-sizes input")>
                        "Set the field’s size"
                    </button>
                </p>
            }
            .into_any()
        }
    };
    let working = move || done.get().is_some();
    let cancel = move |_| {
        if untrack(working) {
            pool.stop();
        } else if form.draft.read_untracked().is_unchanged() {
            end();
        } else {
            let what = if revises {
                "Your changes to it"
            } else {
                "Its list and your choices"
            };
            let text = format!("{what} will not be kept.");
            session.messages.ask("Discard this set-up?", &text, "Discard it", end);
        }
    };
    view! {
        <footer class="panel finish">
            <div class="stack" role="status">
                {status}
            </div>
            <div class="actions">
                <button on:click=cancel>{move || if working() { "Stop" } else { "Cancel" }}</button>
                <button
                    class="primary"
                    aria-disabled=move || (form.outcome.read().is_err() || working()).to_string()
                    on:click=make
                >
                    {move || if form.keeps_every_site() { "Make the changes" } else { "Randomise and map" }}
                </button>
            </div>
        </footer>
    }
    .into_any()
}

fn remedy_button(form: Form, remedy: Remedy) -> impl IntoView {
    view! { <button on:click=move |_| form.draft.update(|draft| remedy.apply(draft))>{remedy.label()}</button> }
}

fn obstacle(form: Form, error: PlanError) -> AnyView {
    let message = error.to_string();
    let others = error.remedies.len().saturating_sub(1);
    let buttons = error
        .remedies
        .into_iter()
        .map(|remedy| remedy_button(form, remedy))
        .collect_view();
    // A narrow screen has room for only the first remedy, until the others are asked for.
    let shows_all = RwSignal::new(others == 0);
    view! {
        <div class="callout error">
            <p>{message}</p>
            <div class="row remedies" class:first-only=move || !shows_all.get()>
                {buttons}
                <button class="quiet other-ways" on:click=move |_| shows_all.set(true)>
                    {format!("{others} more…")}
                </button>
            </div>
        </div>
    }
    .into_any()
}

/// The first, with any others folded, so that the bar leaves room for the page.
fn warnings(form: Form, resolved: &ResolvedPlan) -> Option<AnyView> {
    let (first, rest) = resolved.notes.split_first()?;
    let remedy = resolved
        .for_short_seed
        .map(|remedy| view! { <div class="row">{remedy_button(form, remedy)}</div> });
    let others = rest
        .iter()
        .map(|note| view! { <p>{note.to_string()}</p> })
        .collect_view();
    let folded = view! {
        <details hidden=rest.is_empty()>
            <summary>{counted(rest.len(), "more warning")}</summary>
            {others}
        </details>
    };
    Some(
        view! {
            <div class="callout warning">
                <p>{first.to_string()}</p>
                {remedy}
                {folded}
            </div>
        }
        .into_any(),
    )
}
