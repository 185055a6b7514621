//! What the parts of the selection share: every trait's analysis, the rules, and the choice that they make.

use crate::app::harvest::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::Latest;
use crate::harvest::{Analysis, Fitting};
use crate::selection::{LineListing, LineTable, Selection, SelectionRules, traits_to_select};
use crate::trial::{Change, OwnColumns};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Selector {
    session: Session,
    pub analyser: Analyser,
    /// The rules while a slider is being dragged, which the trial does not have yet.
    tried: RwSignal<Option<Arc<SelectionRules>>>,
    /// The choice by the rules that are on show.
    pub selection: Memo<Option<Arc<Selection>>>,
    /// The same by the trial's own rules, for what is too slow to follow a slider.
    pub settled: Memo<Option<Arc<Selection>>>,
    pub listing: RwSignal<LineListing>,
    /// The line that is pointed at, in the table or in a picture.
    pub pointed: RwSignal<Option<usize>>,
    /// The name of the line that was last opened, and whether it still is.
    pub opened: RwSignal<String>,
    pub is_open: RwSignal<bool>,
    /// Of the fits of the other traits.
    progress: RwSignal<Option<f64>>,
    doing: RwSignal<String>,
    is_stopped: RwSignal<bool>,
}

pub fn is_same<T>(was: &Option<Arc<T>>, is: &Option<Arc<T>>) -> bool {
    was.as_ref().map(Arc::as_ptr) == is.as_ref().map(Arc::as_ptr)
}

impl Selector {
    /// Fits every trait as the one on show is fitted, and again whenever that is.
    pub fn follow(analyser: Analyser) -> Self {
        let session = Session::get();
        let table = RwSignal::new(None::<Arc<LineTable>>);
        let rules = Memo::new(move |_| match analyser.is_simulated.get() {
            true => analyser.tried_selection.get(),
            false => session.trial().selection().clone(),
        });
        let tried = RwSignal::new(None::<Arc<SelectionRules>>);
        let chosen_by = move |rules: &SelectionRules| Some(Arc::new(Selection::of(table.get()?, rules)));
        let settled = Memo::with_sameness(move |_| chosen_by(&rules.read()), is_same);
        let selection = Memo::with_sameness(
            move |_| tried.get().map_or_else(|| settled.get(), |rules| chosen_by(&rules)),
            is_same,
        );
        let selector = Self {
            session,
            analyser,
            tried,
            selection,
            settled,
            listing: RwSignal::default(),
            pointed: RwSignal::new(None),
            opened: RwSignal::default(),
            is_open: RwSignal::new(false),
            progress: RwSignal::new(None),
            doing: RwSignal::default(),
            is_stopped: RwSignal::new(false),
        };
        let is_waiting = Memo::new(move |_| analyser.progress.get().is_some());
        let family = Memo::new(move |_| rules.read().family.clone());
        let work = Latest::new();
        Effect::new(move || {
            work.cancel();
            selector.progress.set(None);
            match (analyser.analysis.get(), family.get()) {
                _ if is_waiting.get() => {}
                (Some(shown), family) => work.start(async move {
                    let next = Arc::new(selector.table_with(shown, family).await);
                    // The filters and the sort name their columns by place.
                    if table.get_untracked().is_some_and(|last| !last.has_columns_of(&next)) {
                        selector.listing.set(LineListing::default());
                    }
                    table.set(Some(next));
                    selector.progress.set(None);
                }),
                (None, _) => table.set(None),
            }
        });
        selector
    }

    /// The table of the trait that is `shown` and of all the others, with the column that is asked for as the `family`.
    async fn table_with(self, shown: Arc<Analysis>, family: Option<String>) -> LineTable {
        let Self { analyser, .. } = self;
        let (traits, recipe) = (traits_to_select(&shown.harvest), analyser.recipe.get_untracked().0);
        let mut halt = analyser.halt.get_untracked();
        let mut fitted = Vec::new();
        for (place, name) in traits.iter().enumerate() {
            let report = |fitting: &Fitting| {
                self.doing
                    .set(format!("Fitting “{name}”, trait {} of {}…", place + 1, traits.len()));
                self.progress
                    .set(Some((place as f64 + fitting.progress()) / traits.len() as f64));
            };
            let analysis = if *name == shown.request.trait_name {
                Some(shown.clone())
            } else if halt.is_none() {
                let request = shown.request.for_trait(name.clone());
                let (analysis, why) = analyser
                    .fit(shown.harvest.clone(), request, recipe.clone(), report)
                    .await;
                halt = why;
                analysis
            } else {
                None
            };
            fitted.push((name.clone(), analysis.ok_or_else(|| halt.clone().unwrap_or_default())));
        }
        self.is_stopped.set(halt.is_some());
        let (trial, kinship) = (self.session.trial_now(), analyser.kinship.get_untracked());
        LineTable::of(
            fitted,
            OwnColumns::of_lines(&trial, &shown.harvest, &kinship, family.as_deref()),
        )
    }

    /// Whether the table is that of the trial as it is now. Reactive.
    pub fn is_ready(self) -> bool {
        self.progress.get().is_none() && self.analyser.progress.get().is_none()
    }

    /// Whether it is, and no trait that has a say in the choice was stopped before it was fitted. Reactive.
    pub fn is_complete(self) -> bool {
        self.is_ready() && !(self.is_stopped.get() && self.with(|it| it.idle_aims().count()) != Some(0))
    }

    /// Something of the selection on show. Reactive.
    pub fn with<T>(self, part: impl FnOnce(&Selection) -> T) -> Option<T> {
        self.selection.get().map(|selection| part(&selection))
    }

    /// Shows what other rules would choose, and keeps nothing.
    pub fn try_out(self, rules: impl FnOnce(&Selection) -> SelectionRules) {
        self.tried.set(
            self.settled
                .get_untracked()
                .map(|selection| Arc::new(rules(&selection))),
        );
    }

    /// Goes back to the trial's own rules.
    pub fn end_trying(self) {
        if self.tried.read_untracked().is_some() {
            self.tried.set(None);
        }
    }

    /// Gives the trial other rules, and makes any `other` change in the same step. `label` finishes "Undo …".
    pub fn change_with(self, label: &str, other: Option<Change>, rules: impl FnOnce(&Selection) -> SelectionRules) {
        self.end_trying();
        let Some(rules) = self.settled.get_untracked().map(|selection| rules(&selection)) else {
            return;
        };
        match (self.analyser.is_simulated.get_untracked(), rules.check()) {
            (true, Ok(())) => self.analyser.tried_selection.set(Arc::new(rules)),
            (true, Err(why)) => self.session.messages.error(why.to_string()),
            (false, _) => {
                _ = self.session.commit(
                    label,
                    Change::Several([Change::Select(rules)].into_iter().chain(other).collect()),
                )
            }
        }
    }

    pub fn change(self, label: &str, rules: impl FnOnce(&Selection) -> SelectionRules) {
        self.change_with(label, None, rules);
    }

    /// Puts a line that is in out, or the reverse.
    pub fn turn(self, line: usize) {
        self.change("keeping or dropping a line", |it| it.with_line_turned(line));
    }

    /// Whether a `line`'s family is in the trial's own list, where it can be changed. Reactive.
    pub fn can_change_family(self, selection: &Selection, line: usize) -> bool {
        let cells = self.session.trial().cells_of_entry(&selection.table.lines[line].name);
        let header = selection.family_column.map(|column| &selection.table.headers[column]);
        !self.analyser.is_simulated.get() && cells.iter().any(|cell| Some(&cell.0) == header)
    }

    /// Opens a line's dialog.
    pub fn open(self, line: usize) {
        if let Some(name) = untrack(|| self.with(|it| Some(it.table.lines.get(line)?.name.clone()))).flatten() {
            self.opened.set(name);
            self.is_open.set(true);
        }
    }

    /// The fits' progress, and a way to go on with any that were stopped.
    pub fn status(self) -> AnyView {
        let is_stopped = move || self.is_stopped.get() && self.is_ready() && self.analyser.halt.read().is_none();
        view! {
            {self.analyser.progress_bar(self.doing, self.progress)}
            <div hidden=move || !is_stopped()>
                <button on:click=move |_| self.analyser.fit_again()>"Fit the remaining traits"</button>
            </div>
        }
        .into_any()
    }
}
