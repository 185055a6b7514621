//! What the screens share: the open trial with its undo history, the route, and messages to the user.

use super::messenger::Messenger;
use super::route::Route;
use crate::app::prelude::*;
use crate::blocks::design::Edit;
use crate::trial::{
    Applied, Change, ChangeError, DesignChange, Document, Draft, Effects, EntryList, Origin, Replaced, Site, SiteIndex,
    Step, Trial,
};
use crate::words::counted;
use std::sync::Arc;

/// The name of a trial until the user gives it one.
pub const UNTITLED: &str = "Untitled trial";

/// The app's state. Get it with [`Session::get`] while a component is being made, and copy it into handlers.
#[derive(Clone, Copy)]
pub struct Session {
    document: RwSignal<Document>,
    chosen_site: RwSignal<SiteIndex>,
    /// Is given each trial that a change replaces.
    keep_earlier: fn(Replaced),
    /// Goes up by one whenever another trial is opened.
    pub opened: RwSignal<u32>,
    /// Whether the trial is a sample that the user has not changed, and so not worth keeping.
    pub is_sample: RwSignal<bool>,
    /// An entry list on its way from the import dialog to the Field screen's set-up.
    pub incoming_list: RwSignal<Option<Arc<EntryList>>>,
    /// The name of the file that the incoming list came from, without its extension.
    pub incoming_name: RwSignal<String>,
    /// A saved set-up on its way from the import dialog to the Field screen.
    pub incoming_set_up: RwSignal<Option<Draft>>,
    /// Whether the import dialog is open.
    pub importing: RwSignal<bool>,
    /// Where the user is. Change it with [`Session::go`].
    pub route: RwSignal<Route>,
    /// Notices and questions.
    pub messages: Messenger,
}

impl Session {
    /// Makes the session, on the first visit's sample.
    pub(super) fn provide(keep_earlier: fn(Replaced)) -> Self {
        let session = Self {
            document: RwSignal::new(Document::new(sample())),
            chosen_site: RwSignal::new(SiteIndex::FIRST),
            keep_earlier,
            opened: RwSignal::new(0),
            is_sample: RwSignal::new(true),
            incoming_list: RwSignal::new(None),
            incoming_name: RwSignal::new(String::new()),
            incoming_set_up: RwSignal::new(None),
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
        self.document.read().trial().clone()
    }

    /// The open trial, for event handlers.
    pub fn trial_now(self) -> Arc<Trial> {
        self.document.read_untracked().trial().clone()
    }

    /// The index of the site on show. Reactive.
    pub fn site_index(self) -> SiteIndex {
        self.chosen_site
            .get()
            .min(SiteIndex::new(self.document.read().trial().sites().len() - 1))
    }

    /// The same, for event handlers.
    pub fn site_index_now(self) -> SiteIndex {
        untrack(|| self.site_index())
    }

    /// The site on show. Reactive.
    pub fn site(self) -> Arc<Site> {
        self.trial()[self.site_index()].clone()
    }

    /// The site on show, for event handlers.
    pub fn site_now(self) -> Arc<Site> {
        untrack(|| self.site())
    }

    /// Shows another site.
    pub fn choose_site(self, index: SiteIndex) {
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
        self.document.set(Document::new(trial));
        self.chosen_site.set(SiteIndex::FIRST);
        self.is_sample.set(is_sample);
        self.opened.update(|count| *count += 1);
    }

    /// Once a trial is the user's own, a reload must find it, and not build the design of a link again.
    fn forget_link(self) {
        if matches!(&*self.route.read_untracked(), Route::Design(query) if !query.is_empty()) {
            self.redirect(Route::design());
        }
    }

    /// Changes the trial, as one undo step, asking first if that would lose anything. `label` finishes "Undo …", as in
    /// "moving a plot". Says whether the trial is now as asked, with no question open.
    pub fn commit(self, label: &str, change: Change) -> bool {
        self.take_or_explain(label, self.trial_now().apply(&change))
    }

    /// The same, for a change to the design of a `site`.
    pub fn commit_design(self, label: &str, site: SiteIndex, change: DesignChange) -> bool {
        self.take_or_explain(label, self.trial_now().apply_to_design(site, &change))
    }

    /// Commits an edit by hand to the site on show.
    pub fn edit(self, label: &str, edit: &Edit) -> bool {
        self.commit_design(label, self.site_index_now(), DesignChange::Edit(edit.clone()))
    }

    /// Commits a change that has been `applied` to the open trial, and says what it has done to each site. Once it is
    /// made, `then` is called.
    pub fn commit_and_tell(self, label: &str, applied: Applied, then: impl Fn() + Send + Sync + 'static) {
        let notice = applied.effects().describe();
        match self.document.with_untracked(|document| document.step(label, applied)) {
            Some(step) => _ = self.propose(step, notice, Some(Box::new(then))),
            None => then(),
        }
    }

    fn take_or_explain(self, label: &str, applied: Result<Applied, ChangeError>) -> bool {
        self.messages.withdraw_refusal();
        match applied.map(|applied| self.document.with_untracked(|document| document.step(label, applied))) {
            Ok(None) => true,
            Ok(Some(step)) => {
                let effects = Some(step.effects()).filter(|it| it.adds_plots() || !it.over_stock.is_empty());
                let notice = effects.map(Effects::describe).unwrap_or_default();
                self.propose(step, notice, None)
            }
            Err(why) => {
                self.messages.refuse(why.to_string());
                false
            }
        }
    }

    /// Records that the field book of one site of `trial`, or of all, has left the app.
    pub fn mark_exported(self, trial: &Trial, only: Option<SiteIndex>) {
        self.document.write().mark_exported(trial, only);
        self.make_own();
    }

    /// What undo would take back. Reactive.
    pub fn undo_label(self) -> Option<String> {
        self.document.read().undo_label().map(str::to_owned)
    }

    /// What redo would do again. Reactive.
    pub fn redo_label(self) -> Option<String> {
        self.document.read().redo_label().map(str::to_owned)
    }

    /// Takes the last step back.
    pub fn undo(self) {
        if let Some(step) = self.document.with_untracked(Document::undo) {
            // It may tell of the step that is being undone.
            self.messages.withdraw_passing();
            self.propose(step, String::new(), None);
        }
    }

    /// Takes the last undone step again.
    pub fn redo(self) {
        if let Some(step) = self.document.with_untracked(Document::redo) {
            self.propose(step, String::new(), None);
        }
    }

    /// Takes a step, or asks whether to. Says whether it was taken at once. With it come any `notice`, and `then`.
    fn propose(self, step: Step, notice: String, then: Option<Box<dyn Fn() + Send + Sync>>) -> bool {
        let question = step.needs_consent().map(|loss| (loss.question(), loss.describe()));
        let take = move |has_consent| {
            if self.take(&step, has_consent) {
                if !notice.is_empty() {
                    self.messages.tell(notice.clone());
                }
                then.iter().for_each(|then| then());
            }
        };
        let Some(((title, yes), loss)) = question else {
            take(false);
            return true;
        };
        let text = format!("{loss} You can undo this, and a copy of the trial as it is now is kept under Trials.");
        self.messages.ask(title, &text, yes, move || take(true));
        false
    }

    fn take(self, step: &Step, has_consent: bool) -> bool {
        let outcome = self.document.write().take(step, has_consent);
        match outcome {
            Ok(replaced) => {
                if let Some(replaced) = replaced {
                    (self.keep_earlier)(replaced);
                }
                if let pins @ 1.. = step.lost_pins() {
                    let them = if pins == 1 { "it" } else { "them" };
                    let pins = counted(pins, "pin");
                    self.messages
                        .tell(format!("This change has removed {pins}. Undo brings {them} back."));
                }
                self.make_own();
                true
            }
            Err(refusal) => {
                self.messages.error(refusal.to_string());
                false
            }
        }
    }

    fn make_own(self) {
        self.is_sample.set(false);
        self.forget_link();
    }
}

/// Example 2(a) of the paper, in blocks of ten.
fn sample() -> Trial {
    let origin = Origin::Constructed("Example 2(a) of the paper: a linked block design, less two entries.".to_owned());
    Trial::sketch(
        UNTITLED,
        crate::teach::example_2a().filled(10).expect("it is within the limits"),
        origin,
    )
}
