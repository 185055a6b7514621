//! What the screens share: the open trial with its undo history, the route, and messages to the user.

use super::route::Route;
use super::ui::Messenger;
use crate::design::{Design, History};
use crate::trial::{EntryList, Site, Trial};
use leptos::prelude::*;
use std::sync::Arc;

/// The name of a trial until the user gives it one.
pub const UNTITLED: &str = "Untitled trial";

/// The app's state. Get it with [`Session::get`] while a component is being made, and copy it into handlers.
#[derive(Clone, Copy)]
pub struct Session {
    history: RwSignal<History<Arc<Trial>>>,
    chosen_site: RwSignal<usize>,
    /// Goes up by one whenever another trial is opened.
    pub opened: RwSignal<u32>,
    /// Whether the trial is a sample that the user has not changed, and so not worth keeping.
    pub is_sample: RwSignal<bool>,
    /// An entry list on its way from the import dialog to the Field screen's set-up.
    pub incoming_list: RwSignal<Option<Arc<EntryList>>>,
    /// The name of the file that the incoming list came from, without its extension.
    pub incoming_name: RwSignal<String>,
    /// Whether the import dialog is open.
    pub importing: RwSignal<bool>,
    /// Where the user is. Change it with [`Session::go`].
    pub route: RwSignal<Route>,
    /// Notices and questions.
    pub messages: Messenger,
}

impl Session {
    /// Makes the session, on the first visit's sample.
    pub(super) fn provide() -> Self {
        let session = Self {
            history: RwSignal::new(History::new(Arc::new(sample()))),
            chosen_site: RwSignal::new(0),
            opened: RwSignal::new(0),
            is_sample: RwSignal::new(true),
            incoming_list: RwSignal::new(None),
            incoming_name: RwSignal::new(String::new()),
            importing: RwSignal::new(false),
            route: RwSignal::new(Route::current()),
            messages: Messenger::new(),
        };
        let _ = window_event_listener(leptos::ev::hashchange, move |_| session.route.set(Route::current()));
        provide_context(session);
        session
    }

    /// The session.
    pub fn get() -> Self {
        expect_context()
    }

    /// The open trial. Reactive.
    pub fn trial(self) -> Arc<Trial> {
        self.history.read().current().clone()
    }

    /// The open trial, for event handlers.
    pub fn trial_now(self) -> Arc<Trial> {
        self.history.read_untracked().current().clone()
    }

    /// The index of the site on show. Reactive.
    pub fn site_index(self) -> usize {
        self.chosen_site.get().min(self.history.read().current().sites.len() - 1)
    }

    /// The site on show. Reactive.
    pub fn site(self) -> Arc<Site> {
        self.trial().sites[self.site_index()].clone()
    }

    /// The site on show, for event handlers.
    pub fn site_now(self) -> Arc<Site> {
        untrack(|| self.site())
    }

    /// Shows another site.
    pub fn choose_site(self, index: usize) {
        self.chosen_site.set(index);
    }

    /// Goes to `route`, as a link would.
    pub fn go(self, route: Route) {
        if route != self.route.get_untracked() {
            route.show(false);
            self.route.set(route);
        }
    }

    /// Goes to `route`, leaving no way back to the current address.
    pub fn redirect(self, route: Route) {
        route.show(true);
        self.route.set(route);
    }

    /// Opens another trial, with a history of its own.
    pub fn open_new(self, trial: Trial) {
        self.open(trial, false);
        self.forget_link();
    }

    /// Opens a trial that can be made again at will: it is kept only once the user changes it.
    pub fn open_sample(self, trial: Trial) {
        self.open(trial, true);
    }

    fn open(self, trial: Trial, is_sample: bool) {
        self.history.set(History::new(Arc::new(trial)));
        self.chosen_site.set(0);
        self.is_sample.set(is_sample);
        self.opened.update(|count| *count += 1);
    }

    /// Once a trial is the user's own, a reload must find it, and not build the design of a link again.
    fn forget_link(self) {
        if matches!(&*self.route.read_untracked(), Route::Design(query) if !query.is_empty()) {
            self.redirect(Route::design());
        }
    }

    /// Changes the trial, as one undo step. `label` finishes "Undo …", as in "moving a plot".
    pub fn commit(self, label: &str, mut trial: Trial) {
        let (current, label) = (self.trial_now(), label.to_owned());
        if trial == *current {
            return;
        }
        if let Err(why) = trial.check() {
            return self.messages.error(why);
        }
        trial.exported = current.exported && trial.same_layout(&current);
        let is_new = |site: &&Arc<Site>| !current.sites.iter().any(|old| Arc::ptr_eq(old, site));
        let weight = trial.sites.iter().filter(is_new).map(|site| site.design.plot_count()).sum();
        let trial = Arc::new(trial);
        self.change_to(&trial.clone(), move |history| history.push(&label, trial.clone(), weight));
    }

    /// Commits an edit by hand to the site on show.
    pub fn edit_design(self, label: &str, design: Design) {
        self.commit(label, untrack(|| self.trial().with_edit(self.site_index(), design)));
    }

    /// Commits a new design for the site on show, made as `origin` says.
    pub fn replace_design(self, label: &str, design: Design, origin: &str) {
        self.commit(label, untrack(|| self.trial().with_design(self.site_index(), design, origin)));
    }

    /// Records that a field book of the current layout has left the app.
    pub fn mark_exported(self) {
        let trial = Trial { exported: true, ..(*self.trial_now()).clone() };
        self.apply(&|history| history.amend(Arc::new(trial.clone())));
    }

    /// What undo would take back. Reactive.
    pub fn undo_label(self) -> Option<String> {
        self.history.read().behind().map(|(label, _)| label.to_owned())
    }

    /// What redo would do again. Reactive.
    pub fn redo_label(self) -> Option<String> {
        self.history.read().ahead().map(|(label, _)| label.to_owned())
    }

    /// Takes the last step back.
    pub fn undo(self) {
        let target = self.history.read_untracked().behind().map(|(_, trial)| trial.clone());
        self.travel(target, History::undo);
    }

    /// Takes the last undone step again.
    pub fn redo(self) {
        let target = self.history.read_untracked().ahead().map(|(_, trial)| trial.clone());
        self.travel(target, History::redo);
    }

    fn travel(self, target: Option<Arc<Trial>>, step: fn(&mut History<Arc<Trial>>)) {
        let (Some(target), current) = (target, self.trial_now()) else { return };
        let still_exported = current.exported && target.same_layout(&current);
        self.change_to(&target, move |history| {
            step(history);
            if still_exported {
                history.amend(Arc::new(Trial { exported: true, ..(**history.current()).clone() }));
            }
        });
    }

    /// Makes a change that leads to `target`, asking first if that would alter a layout that may be in the ground.
    fn change_to(self, target: &Trial, change: impl Fn(&mut History<Arc<Trial>>) + Send + Sync + 'static) {
        let current = self.trial_now();
        if current.exported && !target.same_layout(&current) {
            self.messages.ask(
                "Change an exported layout?",
                "A field book of this layout has been exported. After this change it will no longer match the trial. \
                 Undo brings the exported layout back.",
                "Change the layout",
                move || self.apply(&change),
            );
        } else {
            self.apply(&change);
        }
    }

    fn apply(self, change: &dyn Fn(&mut History<Arc<Trial>>)) {
        self.history.update(change);
        self.is_sample.set(false);
        self.forget_link();
    }
}

/// Example 2(a) of the paper, in blocks of ten.
fn sample() -> Trial {
    let origin = "Example 2(a) of the paper: a linked block design, less two entries.";
    Trial::of_design(UNTITLED, crate::teach::example_2a().filled(10).expect("it is within the limits"), origin)
}
