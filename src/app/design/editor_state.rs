//! What the parts of the Design screen share: the plot in hand, the blocks in focus, and the edits.

use crate::app::inspection::{Evaluated, Inspection};
use crate::app::prelude::*;
use crate::app::session::{Session, UNTITLED};
use crate::app::ui::{after_paint, overdue};
use crate::app::workers::{self, Derived};
use crate::blocks::design::{Design, Edit, Keep, Place};
use crate::blocks::evaluate::Inspected;
use crate::blocks::search::{Suggestion, SwapEffect, SwapScores};
use crate::jobs::ScoreSwaps;
use crate::trial::{Case, ChangeError, DesignChange, Origin, Site, Trial};
use std::sync::Arc;

/// Where a plot can be dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// On a block, in place of one of its singles.
    Block(usize),
    /// On another plot.
    Plot(Place),
}

impl Target {
    pub fn block(self) -> usize {
        match self {
            Self::Block(block) | Self::Plot(Place { block, .. }) => block,
        }
    }
}

/// The editor's state.
#[derive(Clone, Copy)]
pub struct EditorState {
    session: Session,
    pub inspection: Inspection,
    /// The site and the figures as the chart, the graph and the heat map have them: a frame behind the blocks.
    pub drawn_site: ReadSignal<Arc<Site>>,
    pub drawn: ReadSignal<Option<Evaluated>>,
    /// Whether the figures have been out of date for long enough to be dimmed.
    pub is_stale: Memo<bool>,
    pub keep: Memo<Keep>,
    /// The plot that has been picked up.
    pub held: RwSignal<Option<Place>>,
    /// What is under the pointer or has the focus, in the block editor.
    pub over: RwSignal<Option<Target>>,
    /// The one or two blocks that all the views light up.
    pub lit: RwSignal<Option<(usize, usize)>>,
    /// The best single move, once the user has asked for it.
    pub suggestion: RwSignal<Option<Suggestion>>,
    /// The audit's finding that the user has asked to see.
    pub pointed: RwSignal<Option<Case>>,
    /// What each drop of the held plot would do.
    scores: Derived<SwapScores>,
}

impl EditorState {
    pub fn provide() {
        let session = Session::get();
        let inspection = Inspection::get();
        let held = RwSignal::new(None);
        let score = move || {
            held.get()
                .map(|place| ScoreSwaps(inspection.site.read_untracked().design().clone(), place))
        };
        let editor = Self {
            session,
            inspection,
            drawn_site: after_paint(inspection.site),
            drawn: after_paint(inspection.evaluated),
            is_stale: overdue(inspection.pending),
            keep: Memo::new(move |_| session.trial().keep()),
            held,
            over: RwSignal::new(None),
            lit: RwSignal::new(None),
            suggestion: RwSignal::new(None),
            pointed: RwSignal::new(None),
            scores: workers::derive(workers::live(), score),
        };
        // Places mean nothing in another design.
        Effect::new(move || {
            inspection.site.track();
            editor.put_back();
            editor.lit.set(None);
            editor.pointed.maybe_update(|pointed| pointed.take().is_some());
        });
        provide_context(editor);
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Reads the design, without subscribing to it.
    pub fn with_design<T>(self, read: impl FnOnce(&Design) -> T) -> T {
        read(self.inspection.site.get_untracked().design())
    }

    /// The figures that the pictures draw. Reactive.
    pub fn drawn_figures(self) -> Option<Arc<Inspected>> {
        self.drawn.read().as_ref()?.figures.clone()
    }

    /// "entry 7 in block 2".
    pub fn name(self, place: Place) -> String {
        self.with_design(|design| {
            let entry = &design.entries()[design.plot(place)?.entry];
            Some(format!(
                "entry {} in block {}",
                entry.name,
                design.blocks()[place.block].name
            ))
        })
        .unwrap_or_default()
    }

    /// The entry of the held plot. Reactive.
    pub fn held_entry(self) -> Option<usize> {
        let place = self.held.get()?;
        self.inspection.site.read().design().plot(place).map(|plot| plot.entry)
    }

    /// Marks the plots and blocks of `case` in the editor, or unmarks them if they are marked.
    pub fn point_out(self, case: &Case) {
        self.put_back();
        self.pointed
            .update(|pointed| *pointed = (pointed.as_ref() != Some(case)).then(|| case.clone()));
    }

    pub fn pick_up(self, place: Place) {
        self.suggestion.set(None);
        self.held.set(Some(place));
    }

    pub fn put_back(self) {
        self.held.maybe_update(|held| held.take().is_some());
        self.suggestion.maybe_update(|suggestion| suggestion.take().is_some());
    }

    /// What dropping the held plot on any target would do, once that is known. Reactive.
    pub fn effects(self) -> Option<impl Fn(Target) -> Option<SwapEffect>> {
        self.held.get()?;
        let (scores, figures) = (self.scores.fresh()?, self.inspection.fresh_figures()?);
        Some(move |target| {
            let outcome = match target {
                Target::Block(block) => scores.with_block(block)?.1,
                Target::Plot(place) => scores.with_plot(place)?,
            };
            Some(SwapEffect::of(outcome, &figures.evaluation))
        })
    }

    /// Swaps the held plot with `target`, and returns where it went.
    pub fn drop_on(self, target: Target) -> Option<Place> {
        let held = self.held.get_untracked().filter(|held| held.block != target.block())?;
        let partner = match target {
            Target::Plot(place) => Some(place),
            Target::Block(block) => untrack(|| self.scores.fresh())
                .and_then(|scores| Some(scores.with_block(block)?.0))
                .or_else(|| self.with_design(|design| design.spare_singles()[block])),
        };
        match partner {
            Some(partner) => _ = self.apply(Edit::Swap(held, partner)),
            None => self
                .session
                .messages
                .tell("That block has no unreplicated entry to change places with. Drop on one of its plots."),
        }
        partner
    }

    /// Makes an edit, as one undo step. Says whether it was made at once, and is not waiting for a yes.
    pub fn apply(self, edit: Edit) -> bool {
        self.put_back();
        self.session.edit(edit.label(), &edit)
    }

    /// Takes the pattern of a design that has entries of its own, or else opens it as a new trial.
    pub fn adopt(self, label: &str, design: Design, origin: Origin) {
        let session = self.session;
        let (site, pattern) = (
            session.site_index_now(),
            DesignChange::Pattern(design.clone(), origin.clone()),
        );
        if !matches!(
            session.trial_now().apply_to_design(site, &pattern),
            Err(ChangeError::PatternDoesNotFit)
        ) {
            session.commit_design(label, site, pattern);
        } else {
            session.open_new(Trial::sketch(UNTITLED, design, origin));
            session
                .messages
                .tell("This design does not fit your entries or pins, so it has opened as a new trial.");
        }
    }
}
