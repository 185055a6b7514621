//! Runs a search on a worker for each core, and takes its result.

use crate::app::session::Session;
use crate::app::workers::{Channel, WorkerError};
use crate::chart::TracePlot;
use crate::evaluate::Criterion;
use crate::search::{Search, Settings};
use crate::trial::Site;
use crate::words;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::sync::Arc;

/// No round has more pieces than this, so more workers would stand idle.
const MOST_WORKERS: usize = 8;

/// A search as the user sees it.
#[derive(Clone, PartialEq)]
pub struct Run {
    pub settings: Settings,
    pub progress: f64,
    pub trace: TracePlot,
    /// How it ended, once it has.
    pub verdict: Option<String>,
    /// The site as the search left it.
    pub site: Arc<Site>,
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
        provide_context(Self { session, run: RwSignal::new(None), workers });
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
        self.run.set(Some(Run { settings, progress: 0.0, trace, verdict: None, site: site.clone() }));
        spawn_local(async move {
            let ended = self.work(&search).await;
            ended.iter().for_each(|error| self.session.messages.worker_failed(error));
            let search = search.into_inner();
            let (design, verdict) = (search.design(), verdict(&search, settings.criterion, ended.is_some()));
            let take = move || {
                let trial = self.session.trial_now();
                if self.session.opened.get_untracked() == opened && index < trial.sites.len() {
                    self.session.commit("the search", trial.with_design(index, design.clone(), &settings.origin()));
                }
            };
            let is_untouched = self.session.trial_now().sites.get(index).is_some_and(|now| now.design == site.design);
            match search.design() != site.design && self.session.opened.get_untracked() == opened {
                true if is_untouched => take(),
                true => self.session.messages.offer(
                    "The search has ended, but the design was edited meanwhile.",
                    "Use the search’s design",
                    take,
                ),
                false => {}
            }
            self.run.update(|run| {
                run.iter_mut()
                    .for_each(|run| (run.verdict, run.site) = (Some(verdict.clone()), self.session.site_now()))
            });
        });
    }

    /// Runs the rounds, and says what cut them short, if anything did.
    async fn work(self, search: &RefCell<Search>) -> Option<WorkerError> {
        let (workers, began) = (self.workers.get_value(), js_sys::Date::now());
        loop {
            let queue = RefCell::new(search.borrow_mut().next_round()?.into_iter());
            let drain = async |worker: &Channel| {
                loop {
                    let Some((number, piece)) = queue.borrow_mut().next() else { return Ok(()) };
                    let answer = worker.run(piece).await?;
                    search.borrow_mut().record(number, answer);
                    self.report(&search.borrow(), (js_sys::Date::now() - began) / 1_000.0);
                }
            };
            if let Err(error) = futures::future::try_join_all(workers.iter().map(drain)).await {
                self.stop();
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

fn verdict(search: &Search, criterion: Criterion, was_cut_short: bool) -> String {
    let subject = match criterion {
        Criterion::A => "The average variance",
        Criterion::Mv => "The worst variance",
        Criterion::A1 | Criterion::A2 => criterion.symbol(),
    };
    let result = match search.start().zip(search.best()) {
        None if was_cut_short => "The design is unchanged.".to_owned(),
        None => "No swap of plots can link these blocks. Use Repair first.".to_owned(),
        Some(_) if search.was_disconnected() => "The blocks are now linked.".to_owned(),
        Some((start, best)) if best.value < start.value * (1.0 - words::ATTAINED) => {
            format!("{subject} fell by {}.", words::percent(1.0 - best.value / start.value))
        }
        Some((start, best)) if best.beats(start) => format!("{subject} is the same, and the average is lower."),
        Some(_) => "Nothing better than this design was found.".to_owned(),
    };
    if was_cut_short { format!("Stopped. {result}") } else { result }
}
