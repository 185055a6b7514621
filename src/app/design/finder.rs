//! Runs a search on a worker for each core, and takes its result.

use crate::app::session::Session;
use crate::app::workers::{Channel, WorkerError};
use crate::chart::TracePlot;
use crate::design::Design;
use crate::search::{Search, Settings};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::sync::Arc;

/// No round has more pieces than this, so more workers would stand idle.
const MOST_WORKERS: usize = 8;
const OVERTAKEN: &str = "The search has ended, but the design was edited meanwhile.";

/// A search as the user sees it.
#[derive(Clone, PartialEq)]
pub struct Run {
    pub settings: Settings,
    pub progress: f64,
    pub trace: TracePlot,
    /// How it ended, once it has.
    pub verdict: Option<String>,
    /// The index of its site.
    pub site: usize,
    /// The design that it began with, and in the end the one that it found.
    pub design: Arc<Design>,
}

#[derive(Clone, Copy)]
pub struct Finder {
    session: Session,
    pub run: RwSignal<Option<Run>>,
    workers: StoredValue<Vec<Channel>, LocalStorage>,
}

impl Finder {
    pub fn provide(session: Session) {
        let cores = (window().navigator().hardware_concurrency() as usize).clamp(1, MOST_WORKERS);
        let workers = StoredValue::new_local((0..cores).map(|_| Channel::new("compute")).collect());
        let finder = Self { session, run: RwSignal::new(None), workers };
        // A search belongs to its trial, and ends with it.
        let abandon = move |_: &u32, _: Option<&u32>, _| {
            if untrack(|| finder.is_running()) {
                finder.stop();
            }
            finder.run.set(None);
            session.messages.withdraw(OVERTAKEN);
        };
        Effect::watch(move || session.opened.get(), abandon, false);
        provide_context(finder);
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
        self.workers.with_value(|workers| workers.iter().for_each(Channel::stop));
    }

    /// Searches from the design on show.
    pub fn start(self, settings: Settings) {
        let (site, index, opened) =
            untrack(|| (self.session.site(), self.session.site_index(), self.session.opened.get()));
        let search = RefCell::new(Search::new(&site.design, settings));
        let symbol = settings.criterion.symbol();
        let title = if search.borrow().bound().is_some() {
            format!("{symbol}-efficiency")
        } else {
            format!("{symbol} at the start, over {symbol} now")
        };
        let trace = TracePlot { title, points: Vec::new(), references: Vec::new() };
        self.run.set(Some(Run {
            settings,
            progress: 0.0,
            trace,
            verdict: None,
            site: index,
            design: Arc::new(site.design.clone()),
        }));
        spawn_local(async move {
            let ended = self.work(&search, opened).await;
            if self.session.opened.get_untracked() != opened {
                return;
            }
            ended.iter().for_each(|error| self.session.messages.worker_failed(error));
            let search = search.into_inner();
            let (design, origin) = (search.design(), search.origin(ended.is_some()));
            if let Some(run) = &mut *self.run.write() {
                (run.verdict, run.design) = (Some(search.verdict(ended.is_some())), Arc::new(design.clone()));
            }
            if design == site.design {
                return;
            }
            let take = move || {
                let trial = self.session.trial_now();
                if index < trial.sites.len() {
                    self.session.commit("the search", trial.with_design(index, design.clone(), &origin));
                }
            };
            match self.session.trial_now().sites.get(index).is_some_and(|now| now.design == site.design) {
                true => take(),
                false => self.session.messages.offer(OVERTAKEN, "Use the search’s design", take),
            }
        });
    }

    /// Runs the rounds, and says what cut them short, if anything did.
    async fn work(self, search: &RefCell<Search>, opened: u32) -> Option<WorkerError> {
        let (workers, began) = (self.workers.get_value(), js_sys::Date::now());
        loop {
            let queue = RefCell::new(search.borrow_mut().next_round()?.into_iter());
            let drain = async |worker: &Channel| {
                loop {
                    let Some((number, piece)) = queue.borrow_mut().next() else { return Ok(()) };
                    let answer = worker.run(piece).await?;
                    if self.session.opened.get_untracked() != opened {
                        return Err(WorkerError::Stopped);
                    }
                    search.borrow_mut().record(number, answer);
                    self.report(&search.borrow(), (js_sys::Date::now() - began) / 1_000.0);
                }
            };
            if let Err(error) = futures::future::try_join_all(workers.iter().map(drain)).await {
                if self.session.opened.get_untracked() == opened {
                    self.stop();
                }
                return Some(error);
            }
        }
    }

    fn report(self, search: &Search, seconds: f64) {
        let scale = search.bound().or(search.start().map(|start| start.value));
        let levels = [
            ("The tightest proved bound", search.bound()),
            ("The paper’s guideline", search.guideline().map(|it| it.value)),
        ];
        self.run.update(|run| {
            let Some((run, scale)) = run.as_mut().zip(scale) else { return };
            run.progress = search.progress();
            run.trace.points.extend(search.best().map(|best| (seconds, scale / best.value)));
            run.trace.references =
                levels.iter().filter_map(|(name, value)| Some((name.to_string(), scale / (*value)?))).collect();
        });
    }
}
