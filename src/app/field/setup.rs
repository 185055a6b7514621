//! The set-up: from an entry list to randomised sites. Every choice starts at a usable value.

use super::comparing::ComparePlans;
use super::doubling::WhoIsDoubled;
use super::entries::EntryTable;
use super::fitting::{FieldChoice, Sites};
use super::making::{adopt, made};
use super::rules_editor::RulesEditor;
use super::{BEGUN, end};
use crate::app::prelude::*;
use crate::app::saved::{Keeper, save_as_set_up, set_ups};
use crate::app::session::Session;
use crate::app::ui::inputs::{Radio, TWINS_APART, TextField, Tick, type_in};
use crate::app::ui::{LARGEST_SEED, NumberField};
use crate::app::workers::{Latest, Pool};
use crate::field::arrange::Rules;
use crate::trial::{Draft, Fate, Plan, PlanError, Remedy, ResolvedPlan, ResolvedSite, Room, SitePlan};
use crate::words::counted;
use std::sync::Arc;

/// What the parts of the set-up share.
#[derive(Clone, Copy)]
pub struct Form {
    /// The list and the choices.
    pub draft: RwSignal<Draft>,
    /// The draft worked out, or what stands in the way.
    pub outcome: Memo<Result<Arc<ResolvedPlan>, PlanError>>,
    /// The last resolved plan that worked, so that a half-made change does not empty the screen.
    pub resolved: Memo<Option<Arc<ResolvedPlan>>>,
    /// The site whose field is being chosen.
    pub chosen_site: RwSignal<usize>,
    /// Whether a choice of field is for every site.
    pub all_sites: RwSignal<bool>,
}

impl Form {
    fn new(draft: Draft) -> Self {
        // A revision changes one site at a time, unless the user says otherwise.
        let alike = has_fields_alike(&draft.plan) && draft.standing.is_none();
        let draft = RwSignal::new(draft);
        let outcome = Memo::new(move |_| draft.read().resolve().map(Arc::new));
        let resolved = Memo::new(move |last: Option<&Option<_>>| outcome.get().ok().or_else(|| last?.clone()));
        Self {
            draft,
            outcome,
            resolved,
            chosen_site: RwSignal::new(0),
            all_sites: RwSignal::new(alike),
        }
    }

    /// A value of the plan.
    pub fn read<T: Send + Sync + 'static>(self, part: fn(&Plan) -> T) -> Signal<T> {
        Signal::derive(move || part(&self.draft.read().plan))
    }

    /// The names of the sites.
    pub fn site_names(self) -> Memo<Vec<String>> {
        Memo::new(move |_| {
            self.draft
                .read()
                .plan
                .sites
                .iter()
                .map(|site| site.name.clone())
                .collect()
        })
    }

    /// Keeps a later choice of field to one site, if the sites' fields now differ.
    pub fn notice_fields(self) {
        if !has_fields_alike(&self.draft.read_untracked().plan) {
            self.all_sites.set(false);
        }
    }

    /// The index of the chosen site. Reactive.
    pub fn site_index(self) -> usize {
        self.chosen_site.get().min(self.draft.read().plan.sites.len() - 1)
    }

    /// Something of the chosen site, as it was last resolved. Reactive.
    pub fn with_site<T>(self, part: impl FnOnce(&ResolvedSite) -> T) -> Option<T> {
        self.resolved.get()?.sites.get(self.site_index()).map(part)
    }

    /// What a revision will do to a `site`. Reactive.
    pub fn fate(self, site: usize) -> Option<Fate> {
        self.draft.read().fate(site, self.outcome.get().ok()?.sites.get(site)?)
    }

    /// Whether it is a revision that randomises nothing. Reactive.
    fn keeps_every_site(self) -> bool {
        (0..self.draft.read().plan.sites.len()).all(|site| matches!(self.fate(site), Some(Fate::Kept(_))))
    }

    /// Changes the chosen site's plan, or every site's.
    pub fn change_sites(self, change: &dyn Fn(&mut SitePlan)) {
        let chosen = untrack(|| self.site_index());
        let all = self.all_sites.get_untracked();
        let sites = &mut self.draft.write().plan.sites;
        sites
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| all || *index == chosen)
            .for_each(|(_, site)| change(site));
    }
}

fn has_fields_alike(plan: &Plan) -> bool {
    plan.sites
        .windows(2)
        .all(|pair| (pair[0].room, pair[0].spare, &pair[0].terrain) == (pair[1].room, pair[1].spare, &pair[1].terrain))
}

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
                "From a random start, the twins are placed within their blocks to take out as much of the soil’s \
                 trend as they can. Which is most like your field? A near miss costs little."
            </p>
            {move || arranges.get().then(editor)}
            <div class="row apart">
                <NumberField
                    label="Random seed"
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
                    false => "The same list, choices and seed always give the same trial.",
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
    let buttons = error
        .remedies
        .into_iter()
        .map(|remedy| remedy_button(form, remedy))
        .collect_view();
    view! {
        <div class="callout error">
            <p>{message}</p>
            <div class="row">{buttons}</div>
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
