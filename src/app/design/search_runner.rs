//! Runs a search on a worker for each core, and takes its result.

use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{Latest, Pool};
use crate::blocks::construct::Basis;
use crate::blocks::design::Design;
use crate::blocks::evaluate::Criterion;
use crate::blocks::search::{Search, Settings};
use crate::chart::TracePlot;
use crate::jobs::RunSearchJob;
use crate::trial::{DesignChange, Origin, SiteIndex};
use std::cell::RefCell;
use std::sync::Arc;

const OVERTAKEN: &str = "The search has ended, but the design was edited meanwhile.";

/// A search as the user sees it.
#[derive(Clone, PartialEq)]
pub struct SearchRun {
    pub settings: Settings,
    pub progress: f64,
    pub trace: TracePlot,
    /// How it ended, once it has.
    pub verdict: Option<String>,
    /// The index of its site.
    pub site: SiteIndex,
    /// The design that it began with, and in the end the one that it found.
    pub design: Arc<Design>,
}

#[derive(Clone, Copy)]
pub struct SearchRunner {
    session: Session,
    pub run: RwSignal<Option<SearchRun>>,
    /// The options, which last through visits to other screens. The first two are indexes into the panel's lists.
    pub criterion: RwSignal<usize>,
    pub effort: RwSignal<usize>,
    pub seed: RwSignal<usize>,
    workers: Pool,
    work: Latest,
}

impl SearchRunner {
    pub fn provide(session: Session) {
        let workers = Pool::new();
        let run = RwSignal::new(None);
        // A search belongs to its trial, and ends with it.
        let work = Latest::until(
            move || session.opened.track(),
            move || {
                run.set(None);
                session.messages.withdraw(OVERTAKEN);
            },
        );
        provide_context(Self {
            session,
            run,
            criterion: RwSignal::new(0),
            effort: RwSignal::new(1),
            seed: RwSignal::new(1),
            workers,
            work,
        });
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Reactive.
    pub fn is_running(self) -> bool {
        self.run.read().as_ref().is_some_and(|run| run.verdict.is_none())
    }

    /// Ends the search, which then hands over its best so far.
    pub fn stop(self) {
        self.workers.stop();
    }

    /// Searches from the design on show.
    pub fn start(self, settings: Settings) {
        self.work.start(async move {
            if let Err(error) = search(self, settings).await {
                self.session.messages.worker_failed(&error);
            }
        });
    }

    /// The same, once its code is loaded.
    pub fn begin(self, settings: Settings) {
        let site = self.session.site_now();
        let index = self.session.site_index_now();
        let search = RefCell::new(Search::new(site.design(), settings));
        let symbol = settings.criterion.symbol();
        let title = match search.borrow().bound() {
            None => format!("{symbol} at the start, over {symbol} now"),
            Some(_) if settings.criterion == Criterion::A => format!("A-efficiency, by {}", Basis::Ours.name()),
            Some(_) => format!("{symbol}-efficiency, by the tightest bound"),
        };
        let trace = TracePlot {
            title,
            points: Vec::new(),
            references: Vec::new(),
        };
        self.run.set(Some(SearchRun {
            settings,
            progress: 0.0,
            trace,
            verdict: None,
            site: index,
            design: Arc::new(site.design().clone()),
        }));
        self.work.start(async move {
            let began = js_sys::Date::now();
            let report = |search: &Search| self.report(search, (js_sys::Date::now() - began) / 1_000.0);
            let cut_short = self.workers.finish(&search, RunSearchJob, report).await.err();
            if let Some(error) = &cut_short {
                self.session.messages.worker_failed(error);
            }
            self.finish(&search.borrow(), cut_short.is_some(), index, site.design());
        });
    }

    /// Takes the search's design for `site`; or only offers it, if the site no longer has the design at the `start`.
    fn finish(self, search: &Search, was_cut_short: bool, site: SiteIndex, start: &Design) {
        let design = search.design();
        if let Some(run) = &mut *self.run.write() {
            run.verdict = Some(search.verdict(was_cut_short));
            run.design = Arc::new(design.clone());
        }
        if design == *start {
            return;
        }
        let origin = Origin::Searched(search.origin(was_cut_short));
        let take = move || {
            let found = DesignChange::Found(design.clone(), origin.clone());
            self.session.commit_design("the search", site, found);
        };
        if self
            .session
            .trial_now()
            .site(site)
            .is_some_and(|now| now.design() == start)
        {
            take();
        } else {
            self.session.messages.offer(OVERTAKEN, "Use the search’s design", take);
        }
    }

    fn report(self, search: &Search, seconds: f64) {
        let scale = search.bound().or(search.start().map(|start| start.value));
        let levels = [
            ("The tightest proved bound", search.bound()),
            ("The paper’s guideline", search.guideline().map(|it| it.value)),
        ];
        self.run.update(|run| {
            let Some((run, scale)) = run.as_mut().zip(scale) else {
                return;
            };
            run.progress = search.progress();
            run.trace
                .points
                .extend(search.best().map(|best| (seconds, scale / best.value)));
            run.trace.references = levels
                .iter()
                .filter_map(|(name, value)| Some((name.to_string(), scale / (*value)?)))
                .collect();
        });
    }
}

lazy::actions! {
    /// Starts a search for the best design.
    search(runner: SearchRunner, settings: Settings) => runner.begin(settings);
}
