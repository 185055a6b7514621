//! The set-up: from an entry list to randomised sites. Every choice starts at a usable value.

use super::doubling::WhoIsDoubled;
use super::entries::EntryTable;
use super::fitting::{FieldChoice, Sites};
use super::inputs::{TWINS_APART, TextField, Tick};
use super::{BEGUN, end, kept};
use crate::app::session::Session;
use crate::app::ui::{LARGEST_SEED, NumberField};
use crate::app::workers::Channel;
use crate::trial::tasks::Arrange;
use crate::trial::{Draft, Outline, Plan, Problem, Remedy, SiteOutline, SitePlan, Trial};
use crate::words::counted;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;

/// What the parts of the set-up share.
#[derive(Clone, Copy)]
pub struct Form {
    /// The list and the choices.
    pub draft: RwSignal<Draft>,
    /// The draft worked out, or what stands in the way.
    pub outcome: Memo<Result<Arc<Outline>, Problem>>,
    /// The last outline that worked, so that a half-made change does not empty the screen.
    pub outline: Memo<Option<Arc<Outline>>>,
    /// The site whose field is being chosen.
    pub chosen_site: RwSignal<usize>,
    /// Whether a choice of field is for every site.
    pub all_sites: RwSignal<bool>,
}

impl Form {
    fn new(draft: Draft) -> Self {
        let alike =
            draft.plan.sites.windows(2).all(|pair| (pair[0].room, pair[0].spare) == (pair[1].room, pair[1].spare));
        let draft = RwSignal::new(draft);
        let outcome = Memo::new(move |_| draft.read().outline().map(Arc::new));
        let outline = Memo::new(move |last: Option<&Option<_>>| outcome.get().ok().or_else(|| last?.clone()));
        Self { draft, outcome, outline, chosen_site: RwSignal::new(0), all_sites: RwSignal::new(alike) }
    }

    /// A value of the plan.
    pub fn read<T: Send + Sync + 'static>(self, part: fn(&Plan) -> T) -> Signal<T> {
        Signal::derive(move || part(&self.draft.read().plan))
    }

    /// The index of the chosen site. Reactive.
    pub fn site_index(self) -> usize {
        self.chosen_site.get().min(self.draft.read().plan.sites.len() - 1)
    }

    /// Something of the chosen site's last outline. Reactive.
    pub fn with_site<T>(self, part: impl FnOnce(&SiteOutline) -> T) -> Option<T> {
        self.outline.get()?.sites.get(self.site_index()).map(part)
    }

    /// Changes the chosen site's plan, or every site's.
    pub fn change_sites(self, change: &dyn Fn(&mut SitePlan)) {
        let (chosen, all) = (untrack(|| self.site_index()), self.all_sites.get_untracked());
        let sites = &mut self.draft.write().plan.sites;
        sites.iter_mut().enumerate().filter(|(index, _)| all || *index == chosen).for_each(|(_, site)| change(site));
    }
}

#[component]
pub fn SetUp(draft: Draft, revises: bool) -> impl IntoView {
    let (form, messages) = (Form::new(draft), Session::get().messages);
    Effect::new(move |was_kept: Option<bool>| {
        let now = form.draft.get();
        BEGUN.with(|begun| begun.write_untracked().iter_mut().for_each(|begun| begun.draft = now.clone()));
        // A revision starts from a trial that is saved already.
        let is_kept = revises || kept::keep(&now);
        if !is_kept && was_kept != Some(false) {
            messages.tell("The browser has no room for this set-up, so a reload would lose it.");
        }
        is_kept
    });
    let rename = move |name: String| {
        form.draft.update(|draft| {
            if !name.is_empty() {
                draft.name = name
            }
        })
    };
    view! {
        <div class="set-up stack">
            <div class="row apart">
                <h1>"Set up the trial"</h1>
                <TextField label="Trial name" value=Signal::derive(move || form.draft.read().name.clone()) on_change=rename />
            </div>
            <div class="set-up-columns">
                <section class="panel stack" aria-label="Entries"><WhoIsDoubled form=form /><EntryTable form=form /></section>
                <div class="stack"><Sites form=form /><FieldChoice form=form /><Seed form=form /></div>
            </div>
            <Finish form=form revises=revises />
        </div>
    }
    .into_any()
}

#[component]
fn Seed(form: Form) -> impl IntoView {
    view! {
        <section class="panel stack" aria-label="Randomisation">
            <h2>"Randomisation"</h2>
            <div class="row apart">
                <NumberField
                    label="Random seed"
                    max=LARGEST_SEED
                    value=form.read(|plan| plan.randomisation.seed as usize)
                    on_change=move |seed: usize| form.draft.write().plan.randomisation.seed = seed as u32
                />
                <Tick
                    label=TWINS_APART
                    value=form.read(|plan| plan.randomisation.twins_apart)
                    on_change=move |apart| form.draft.write().plan.randomisation.twins_apart = apart
                />
            </div>
            <p class="hint">"The same list, choices and seed always give the same trial."</p>
        </section>
    }
    .into_any()
}

/// The bar at the foot: what stands in the way, or what will be made, and the button that makes it.
#[component]
fn Finish(form: Form, revises: bool) -> impl IntoView {
    let session = Session::get();
    let worker = StoredValue::new_local(Channel::new("compute"));
    let (done, began) = (RwSignal::new(None::<usize>), session.trial_now());
    let stop = move || {
        worker.try_with_value(Channel::stop);
    };
    on_cleanup(stop);
    // A change of mind while the sites are being made stops the work.
    Effect::watch(move || form.draft.track(), move |_, _, _| stop(), false);
    // The trial may change only once the user has agreed to alter an exported layout.
    Effect::watch(
        move || session.trial(),
        move |trial, _, _| {
            if trial.plan.as_deref() == Some(&form.draft.read_untracked().plan) && *trial != began {
                end()
            }
        },
        false,
    );
    let make = move |_| {
        let (Ok(outline), None) = (form.outcome.get_untracked(), done.get_untracked()) else { return };
        let (draft, worker) = (form.draft.get_untracked(), worker.get_value());
        done.set(Some(0));
        spawn_local(async move {
            let mut designs = Vec::new();
            for site in &outline.sites {
                match worker.run(Arrange(draft.dealt(site))).await {
                    Ok((design, _)) => designs.push(design),
                    Err(error) => {
                        done.try_set(None);
                        return session.messages.worker_failed(&error);
                    }
                }
                done.try_set(Some(designs.len()));
            }
            done.try_set(None);
            adopt(session, draft.trial(&outline, designs), revises);
        });
    };
    let status = move || match (form.outcome.get(), done.get()) {
        (Err(problem), _) => obstacle(form, problem),
        (Ok(outline), Some(done)) => {
            view! { <progress aria-label="Sites made" max=outline.sites.len() + 1 value=done + 1 /> }.into_any()
        }
        (Ok(outline), None) => {
            let plots = outline.sites.iter().map(SiteOutline::plots).sum();
            let summary = format!("{} at {}", counted(plots, "plot"), counted(outline.sites.len(), "site"));
            view! { {warnings(&outline.notes)}<p><b>{summary}</b></p> }.into_any()
        }
    };
    let working = move || done.get().is_some();
    view! {
        <footer class="panel finish">
            <div class="stack" role="status">{status}</div>
            <div class="actions">
                <button on:click=move |_| if working() { stop() } else { end() }>{move || if working() { "Stop" } else { "Cancel" }}</button>
                <button class="primary" aria-disabled=move || (form.outcome.read().is_err() || working()).to_string() on:click=make>
                    "Randomise and map"
                </button>
            </div>
        </footer>
    }
    .into_any()
}

/// Opens the trial that was made. A revised one keeps its sites' numbering.
fn adopt(session: Session, trial: Trial, revises: bool) {
    let old = session.trial_now();
    if revises {
        let numbering = |site: usize| old.sites.get(site).unwrap_or(&old.sites[0]).field.as_ref()?.numbering;
        let trial = trial.with_sites(None, |index, site| site.renumber(numbering(index).unwrap_or_default()));
        if !session.commit_layout("changing the set-up", trial) {
            return;
        }
    } else {
        session.open_new(trial);
    }
    session.messages.announce("The trial is randomised and mapped.");
    end();
}

fn obstacle(form: Form, problem: Problem) -> AnyView {
    let button = move |remedy: Remedy| view! { <button on:click=move |_| form.draft.update(|draft| remedy.apply(draft))>{remedy.label()}</button> };
    let buttons = problem.remedies.into_iter().map(button).collect_view();
    view! { <div class="callout error"><p>{problem.message}</p><div class="row">{buttons}</div></div> }.into_any()
}

/// The first, with any others folded, so that the bar leaves room for the page.
fn warnings(notes: &[String]) -> Option<AnyView> {
    let (first, rest) = notes.split_first()?;
    let others = rest.iter().map(|note| view! { <p>{note.clone()}</p> }).collect_view();
    let folded = view! { <details hidden=rest.is_empty()><summary>{counted(rest.len(), "more warning")}</summary>{others}</details> };
    Some(view! { <div class="callout warning"><p>{first.clone()}</p>{folded}</div> }.into_any())
}
