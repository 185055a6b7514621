//! What the parts of the Design screen share: the plot in hand, the blocks in focus, and the edits.

use crate::app::inspection::Inspection;
use crate::app::session::{Session, UNTITLED};
use crate::app::workers::{self, Derived};
use crate::design::{Design, Edit, Keep, Place};
use crate::evaluate::{Evaluation, pair_count};
use crate::search::tasks::Advise;
use crate::search::{Advice, Drop, Suggestion, transplant};
use crate::trial::{Case, Trial};
use crate::words;
use leptos::prelude::*;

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

/// What a swap would do, in words.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    /// The figure afterwards, with its name; empty if there would be none.
    pub figure: String,
    /// The change, in a few characters.
    pub change: String,
    /// "better", "worse", "same" or "apart".
    pub tone: &'static str,
}

impl Effect {
    /// In terms of the efficiency if there is one, and otherwise of the average variance.
    pub fn of(drop: Drop, now: &Evaluation) -> Self {
        let said = |change: &str, tone| Self { figure: String::new(), change: change.to_owned(), tone };
        let a = match drop {
            Drop::Gives(a) => a,
            Drop::Links => return said("links", "better"),
            Drop::Apart => return said(if now.is_connected() { "disconnects" } else { "still apart" }, "apart"),
        };
        let (paper, sharp) = (now.efficiencies.paper.as_ref(), now.efficiencies.sharp.as_ref());
        // A drop that moves a check would have another bound.
        let bound = paper.map(|it| it.a_bound).or(sharp.filter(|it| !it.proof.holds_checks()).map(|it| it.a_bound));
        let figure = match bound {
            Some(bound) => format!("A-efficiency {}", words::efficiency(bound / a, 4)),
            None => format!("average variance {:.4}", a / pair_count(now.entries())),
        };
        let Some(before) = now.criteria.as_ref().map(|it| it.a()) else {
            return Self { figure, ..said("connects", "better") };
        };
        let (arrow, tone) = match a / before - 1.0 {
            rise if rise.abs() < words::ATTAINED => return Self { figure, ..said("no change", "same") },
            rise if rise < 0.0 => ("▲", "better"),
            _ => ("▼", "worse"),
        };
        let size = bound.map_or(100.0 * (before / a - 1.0), |bound| bound / a - bound / before).abs();
        let decimals = if size < 0.000_05 { 6 } else { 4 };
        Self { figure, change: format!("{arrow} {size:.decimals$}{}", if bound.is_some() { "" } else { "%" }), tone }
    }
}

/// The editor's state.
#[derive(Clone, Copy)]
pub struct Bench {
    session: Session,
    pub inspection: Inspection,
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
    pub advice: Derived<Advice>,
}

impl Bench {
    pub fn provide() {
        let (session, inspection, held) = (Session::get(), Inspection::get(), RwSignal::new(None));
        let advise = move || held.get().map(|place| Advise(inspection.site.read_untracked().design.clone(), place));
        let bench = Self {
            session,
            inspection,
            keep: Memo::new(move |_| session.trial().keep()),
            held,
            over: RwSignal::new(None),
            lit: RwSignal::new(None),
            suggestion: RwSignal::new(None),
            pointed: RwSignal::new(None),
            advice: workers::derive(workers::live(), advise),
        };
        // Places mean nothing in another design.
        leptos::prelude::Effect::new(move || {
            inspection.site.track();
            bench.put_back();
            bench.lit.set(None);
            bench.pointed.maybe_update(|pointed| pointed.take().is_some());
        });
        provide_context(bench);
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Reads the design, without subscribing to it.
    pub fn with_design<T>(self, read: impl FnOnce(&Design) -> T) -> T {
        read(&self.inspection.site.get_untracked().design)
    }

    /// "entry 7 in block 2".
    pub fn name(self, place: Place) -> String {
        self.with_design(|design| {
            let entry = &design.entries()[design.plot(place)?.entry];
            Some(format!("entry {} in block {}", entry.name, design.blocks()[place.block].name))
        })
        .unwrap_or_default()
    }

    /// The entry of the held plot. Reactive.
    pub fn held_entry(self) -> Option<usize> {
        let place = self.held.get()?;
        self.inspection.site.read().design.plot(place).map(|plot| plot.entry)
    }

    /// Marks the plots and blocks of `case` in the editor, or unmarks them if they are marked.
    pub fn point_out(self, case: &Case) {
        self.put_back();
        self.pointed.update(|pointed| *pointed = (pointed.as_ref() != Some(case)).then(|| case.clone()));
    }

    /// Whether the plot at `place` is marked so. Reactive.
    pub fn is_pointed_out(self, place: Place) -> bool {
        self.pointed.read().as_ref().is_some_and(|case| case.plots.binary_search(&place).is_ok())
    }

    pub fn pick_up(self, place: Place) {
        self.suggestion.set(None);
        self.held.set(Some(place));
    }

    pub fn put_back(self) {
        self.held.maybe_update(|held| held.take().is_some());
        self.suggestion.maybe_update(|suggestion| suggestion.take().is_some());
    }

    /// What dropping the held plot on `target` would do, once that is known. Reactive.
    pub fn effect(self, target: Target) -> Option<Effect> {
        let advice = self.held.get().and(self.advice.fresh())?;
        let drop = match target {
            Target::Block(block) => (*advice.blocks.get(block)?)?.1,
            Target::Plot(place) => advice.plots[advice.plots.binary_search_by_key(&place, |it| it.0).ok()?].1,
        };
        self.inspection.figures.read().as_ref().map(|figures| Effect::of(drop, &figures.0))
    }

    /// Swaps the held plot with `target`, and returns where it went.
    pub fn drop_on(self, target: Target) -> Option<Place> {
        let held = self.held.get_untracked().filter(|held| held.block != target.block())?;
        let partner = match target {
            Target::Plot(place) => Some(place),
            Target::Block(block) => untrack(|| self.advice.fresh())
                .and_then(|advice| Some((*advice.blocks.get(block)?)?.0))
                .or_else(|| self.with_design(|design| design.spare_singles()[block])),
        };
        match partner {
            Some(partner) => _ = self.apply(Edit::Swap(held, partner)),
            None => {
                self.session.messages.tell("That block has no single to change places with. Drop on one of its plots.")
            }
        }
        partner
    }

    /// Makes an edit, as one undo step. Says whether it was made at once, and is not waiting for a yes.
    pub fn apply(self, edit: Edit) -> bool {
        self.put_back();
        self.session.edit(edit.label(), &edit)
    }

    /// Takes a design with entries of its own. It replaces a sketch. A real trial's entries take its pattern if they
    /// fit it, and otherwise it opens as a new trial.
    pub fn adopt(self, label: &str, design: Design, origin: &str) {
        if self.keep.get_untracked() == Keep::BlockSizes {
            self.session.replace_design(label, design, origin);
        } else if let Some(own) = self.with_design(|own| transplant(own, &design)) {
            self.session.replace_design(label, own, origin);
        } else {
            self.session.open_new(Trial::sketch(UNTITLED, design, origin));
            self.session
                .messages
                .tell("This design does not fit your entries or pins, so it has opened as a new trial.");
        }
    }
}
