//! What the Harvest screen's parts share: the harvest, the request, and the analysis that workers keep up to date.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{Latest, Pool, WorkerError};
use crate::harvest::{Analysis, Fitting, Harvest, Ranking, Request, SiteAnalysis};
use crate::jobs::RunFitJob;
use crate::teach::simulated_harvest::Simulated;
use crate::trial::Change;
use crate::words::counted;
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Analyser {
    session: Session,
    pool: Pool,
    /// While there is one, it stands in for the trial's own harvest.
    pub simulated: RwSignal<Option<Simulated>>,
    pub is_simulated: Memo<bool>,
    pub harvest: Memo<Option<Arc<Harvest>>>,
    pub traits: Memo<Vec<String>>,
    /// The model of a simulated harvest, which the trial does not keep.
    tried: RwSignal<Request>,
    /// What the user has asked for, of a trait that the harvest has.
    pub request: Memo<Request>,
    /// Which of the analysis's sites is on show, or none for all.
    pub site: RwSignal<Option<usize>>,
    /// While `progress` has a value, it answers an earlier request.
    pub analysis: RwSignal<Option<Arc<Analysis>>>,
    pub ranking: Memo<Option<Arc<Ranking>>>,
    pub progress: RwSignal<Option<f64>>,
    /// Whether that work is likely to take minutes.
    is_long: RwSignal<bool>,
    /// Why there is no analysis.
    halt: RwSignal<Option<String>>,
    retries: RwSignal<u32>,
}

/// The site on show, unless that is all of several.
fn shown(analysis: &Analysis, site: Option<usize>) -> Option<&SiteAnalysis> {
    site.and_then(|site| analysis.sites.get(site))
        .or(analysis.sites.first().filter(|_| analysis.sites.len() == 1))
}

impl Analyser {
    /// Analyses the open trial's harvest, and again after each change.
    pub fn follow(session: Session) -> Self {
        let simulated = RwSignal::new(None::<Simulated>);
        let harvest = Memo::new(move |_| match &*simulated.read() {
            Some(simulated) => Some(Arc::new(simulated.harvest.clone())),
            None => session.trial().harvest().map(Arc::new),
        });
        let traits = Memo::new(move |_| {
            harvest
                .read()
                .iter()
                .flat_map(|it| it.traits())
                .map(str::to_owned)
                .collect::<Vec<_>>()
        });
        let tried = RwSignal::new(Request::default());
        let asked = move || match *simulated.read() {
            Some(_) => tried.get(),
            None => session.trial().analysis().clone(),
        };
        let request = Memo::new(move |_| match asked() {
            request if traits.read().contains(&request.trait_name) => request,
            _ => Request::of(traits.read().first().map_or("", String::as_str)),
        });
        let site = RwSignal::new(None);
        let analysis = RwSignal::new(None::<Arc<Analysis>>);
        let analyser = Self {
            session,
            pool: Pool::new(),
            simulated,
            is_simulated: Memo::new(move |_| simulated.read().is_some()),
            harvest,
            traits,
            tried,
            request,
            site,
            analysis,
            ranking: Memo::new(move |_| analysis.get().map(|it| Arc::new(it.ranking(shown(&it, site.get()))))),
            progress: RwSignal::new(None),
            is_long: RwSignal::new(false),
            halt: RwSignal::new(None),
            retries: RwSignal::new(0),
        };
        let work = Latest::new();
        Effect::new(move || {
            analyser.retries.track();
            let request = request.get();
            let Some(harvest) = harvest.get() else {
                work.cancel();
                return analyser.settle(Err(String::new()));
            };
            work.start(async move { analyser.settle(analyser.analysed(harvest, request).await) });
        });
        analyser
    }

    async fn analysed(self, harvest: Arc<Harvest>, request: Request) -> Result<Analysis, String> {
        let fitting = Fitting::new(harvest, request, self.analysis.get_untracked().as_deref());
        let fitting = RefCell::new(fitting.map_err(|error| error.to_string())?);
        self.halt.set(None);
        self.is_long.set(fitting.borrow().is_long());
        self.progress.set(Some(0.0));
        let report = |fitting: &Fitting| self.progress.set(Some(fitting.progress()));
        self.pool
            .finish(&fitting, RunFitJob, report)
            .await
            .map_err(|error: WorkerError| error.to_string())?;
        Ok(fitting.into_inner().into_analysis())
    }

    fn settle(self, outcome: Result<Analysis, String>) {
        let site_count = |analysis: &Analysis| analysis.sites.len();
        if outcome.as_ref().ok().map(site_count) != self.analysis.get_untracked().as_deref().map(site_count) {
            self.site.set(None);
        }
        self.halt.set(outcome.as_ref().err().cloned());
        self.analysis.set(outcome.ok().map(Arc::new));
        self.progress.set(None);
    }

    /// Something of the analysis and the site on show. Reactive.
    pub fn with_shown<T>(self, part: impl FnOnce(&Analysis, Option<&SiteAnalysis>) -> T) -> Option<T> {
        self.analysis
            .get()
            .map(|analysis| part(&analysis, shown(&analysis, self.site.get())))
    }

    /// Changes the model.
    pub fn ask(self, change: impl FnOnce(&mut Request)) {
        let mut request = self.request.get_untracked();
        change(&mut request);
        self.take("the change of model", request);
    }

    pub fn choose_trait(self, name: String) {
        self.take("the change of trait", self.request.get_untracked().for_trait(name));
    }

    fn take(self, label: &str, request: Request) {
        match self.is_simulated.get_untracked() {
            true => self.tried.set(request),
            false => _ = self.session.commit(label, Change::Analyse(request)),
        }
    }

    pub fn simulate(self) {
        let season = (js_sys::Math::random() * f64::from(u32::MAX)) as u64;
        self.simulated
            .set(Some(Simulated::of(&self.session.trial_now(), season)));
    }

    /// Sets some `plots`' values of the trait aside for a `reason`, or with none brings them back.
    pub fn set_aside(self, plots: &[usize], reason: Option<&str>) {
        self.set_aside_for(vec![self.request.get_untracked().trait_name], plots, reason);
    }

    /// The same, for these `traits`. Says whether it was done.
    pub fn set_aside_for(self, traits: Vec<String>, plots: &[usize], reason: Option<&str>) -> bool {
        // While a fit is under way, the plots on show may be those of the trial before a change, or of another trait.
        let is_present = |shown: Arc<Analysis>| {
            shown.request.trait_name == self.request.read_untracked().trait_name
                && self
                    .harvest
                    .get_untracked()
                    .is_some_and(|now| now.plots == shown.harvest.plots)
        };
        if !self.analysis.get_untracked().is_some_and(is_present) {
            self.session
                .messages
                .tell("The models are being fitted. Try again when they are done.");
            return false;
        }
        if self.is_simulated.get_untracked() {
            if let Some(simulated) = &mut *self.simulated.write() {
                simulated.harvest = simulated.harvest.with_set_aside(Simulated::TRAIT, plots, reason);
            }
            return true;
        }
        let change = |trait_name| Change::Exclude {
            trait_name,
            plots: plots.to_vec(),
            reason: reason.map(str::to_owned),
        };
        let plots = counted(plots.len(), "plot");
        let label = match reason {
            Some(_) => format!("setting {plots} aside"),
            None => format!("bringing {plots} back"),
        };
        self.session
            .commit(&label, Change::Several(traits.into_iter().map(change).collect()))
    }

    /// The work's progress with a way to stop it, or why there is no analysis.
    pub fn status(self) -> AnyView {
        view! {
            <div class="panel row fitting" hidden=move || self.progress.get().is_none()>
                <span>
                    "Fitting the models…"
                    {move || self.is_long.get().then_some(" With so many plots, that takes minutes.")}
                </span>
                <progress aria-label="Fitting" value=move || self.progress.get().filter(|&share| share > 0.0) />
                <button on:click=move |_| self.pool.stop()>"Stop"</button>
            </div>
            <div class="callout warning" hidden=move || self.halt.read().is_none()>
                <div class="row apart">
                    <p role="status">{self.halt}</p>
                    <button on:click=move |_| *self.retries.write() += 1>"Fit again"</button>
                </div>
            </div>
        }
        .into_any()
    }
}
