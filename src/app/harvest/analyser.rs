//! What the Harvest screen's parts share: the harvest, the request, and the analysis that workers keep up to date.

use super::seasons::Seasons;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{Latest, Pool};
use crate::harvest::{Analysis, Fitting, Harvest, Ranking, Request, SiteAnalysis};
use crate::jobs::RunFitJob;
use crate::kinship::{KinshipRecipe, KinshipSources};
use crate::selection::SelectionRules;
use crate::teach::simulated_harvest::Simulated;
use crate::trial::{Change, Trial};
use crate::words::counted;
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Analyser {
    session: Session,
    pub pool: Pool,
    /// The open trial, which is news only when its harvest may differ.
    pub trial: Memo<Arc<Trial>>,
    /// While there is one, it stands in for the trial's own harvest.
    pub simulated: RwSignal<Option<Simulated>>,
    pub is_simulated: Memo<bool>,
    pub harvest: Memo<Option<Arc<Harvest>>>,
    /// With that, what there is to say of any other trials in it.
    of_trials: Memo<Option<(Arc<Harvest>, Vec<String>)>>,
    pub traits: Memo<Vec<String>>,
    /// The model, the kinship and the selection of a simulated harvest, which the trial does not keep.
    tried: RwSignal<Request>,
    tried_kinship: RwSignal<Arc<KinshipSources>>,
    pub tried_selection: RwSignal<Arc<SelectionRules>>,
    pub kinship: Memo<Arc<KinshipSources>>,
    /// What K is made from; and why a column gives none, if one does not.
    pub recipe: Memo<(KinshipRecipe, Option<String>)>,
    /// What the user has asked for, of a trait that the harvest has.
    pub request: Memo<Request>,
    /// Which of the analysis's sites is on show, or none for all.
    pub site: RwSignal<Option<usize>>,
    /// While `progress` has a value, it answers an earlier request.
    pub analysis: RwSignal<Option<Arc<Analysis>>>,
    pub ranking: Memo<Option<Arc<Ranking>>>,
    pub progress: RwSignal<Option<f64>>,
    /// What that work is, as a sentence.
    doing: RwSignal<String>,
    /// Why there is no analysis, or no further fit.
    pub halt: RwSignal<Option<String>>,
    retries: RwSignal<u32>,
    /// The last finished analysis of each trait, with the kinship that it had.
    fitted: StoredValue<Vec<(Arc<Analysis>, KinshipRecipe)>>,
}

/// The site on show, unless that is all of several.
fn shown(analysis: &Analysis, site: Option<usize>) -> Option<&SiteAnalysis> {
    site.and_then(|site| analysis.sites.get(site))
        .or(analysis.sites.first().filter(|_| analysis.sites.len() == 1))
}

/// Where a column gives no kinship, the rest of the `sources` are used without it.
fn recipe_of(harvest: &Harvest, sources: &KinshipSources) -> (KinshipRecipe, Option<String>) {
    match harvest.kinship_recipe(sources) {
        Ok(recipe) => (recipe, None),
        Err(error) => {
            let rest = KinshipSources {
                expected: None,
                ..sources.clone()
            };
            let unused = sources
                .expected
                .iter()
                .map(|it| format!("The ranking is without {}. {error}", it.describe()));
            (
                harvest.kinship_recipe(&rest).unwrap_or_default(),
                Some(unused.collect()),
            )
        }
    }
}

impl Analyser {
    /// Analyses the open trial's harvest, and again after each change.
    pub fn follow(session: Session) -> Self {
        let simulated = RwSignal::new(None::<Simulated>);
        let seasons = Seasons::follow(session);
        let trial = Memo::with_sameness(move |_| session.trial(), |was, is| was.shares_harvest_with(is));
        let of_trials = Memo::new(move |_| seasons.harvest(&trial.read()));
        let harvest = Memo::new(move |_| match &*simulated.read() {
            Some(simulated) => Some(Arc::new(simulated.harvest.clone())),
            None => of_trials.read().as_ref().map(|(harvest, _)| harvest.clone()),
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
        let request = Memo::new(move |_| asked().or_usual(&traits.read()));
        let tried_kinship = RwSignal::new(Arc::default());
        let kinship = Memo::new(move |_| match *simulated.read() {
            Some(_) => tried_kinship.get(),
            None => session.trial().kinship().clone(),
        });
        let recipe = Memo::new(move |_| {
            harvest
                .get()
                .map(|harvest| recipe_of(&harvest, &kinship.read()))
                .unwrap_or_default()
        });
        let is_waiting = Memo::new(move |_| simulated.read().is_none() && seasons.is_loading());
        let site = RwSignal::new(None);
        let analysis = RwSignal::new(None::<Arc<Analysis>>);
        let analyser = Self {
            session,
            pool: Pool::new(),
            trial,
            simulated,
            is_simulated: Memo::new(move |_| simulated.read().is_some()),
            harvest,
            of_trials,
            traits,
            tried,
            tried_kinship,
            tried_selection: RwSignal::default(),
            kinship,
            recipe,
            request,
            site,
            analysis,
            ranking: Memo::new(move |_| analysis.get().map(|it| Arc::new(it.ranking(shown(&it, site.get()))))),
            progress: RwSignal::new(None),
            doing: RwSignal::default(),
            halt: RwSignal::new(None),
            retries: RwSignal::new(0),
            fitted: StoredValue::default(),
        };
        let work = Latest::new();
        Effect::new(move || {
            analyser.retries.track();
            let request = request.get();
            let Some(harvest) = harvest.get() else {
                work.cancel();
                return analyser.settle(None, None);
            };
            if is_waiting.get() {
                work.cancel();
                analyser.doing.set("Opening the other trials…".to_owned());
                return analyser.progress.set(Some(0.0));
            }
            work.start(analyser.analyse(harvest, request, recipe.get().0));
        });
        analyser
    }

    /// The analysis of a trait, and why it was cut short if it was. Only what the trait's last one lacks is fitted.
    pub async fn fit(
        self,
        harvest: Arc<Harvest>,
        request: Request,
        kinship: KinshipRecipe,
        report: impl Fn(&Fitting),
    ) -> (Option<Arc<Analysis>>, Option<String>) {
        let is_of_trait = |analysis: &Analysis| analysis.request.trait_name == request.trait_name;
        let last = self
            .fitted
            .read_value()
            .iter()
            .find(|last| is_of_trait(&last.0))
            .cloned();
        let earlier = match last {
            Some((last, had)) if last.request == request && had == kinship && last.harvest == harvest => {
                return (Some(last), None);
            }
            // A trait that has been renamed has its fits under its old name.
            last => self
                .analysis
                .get_untracked()
                .filter(|shown| last.is_none() || is_of_trait(shown))
                .or(last.map(|last| last.0)),
        };
        let fitting = match Fitting::new(harvest.clone(), request.clone(), earlier.as_deref()) {
            Ok(fitting) => RefCell::new(fitting.with_kinship(kinship.clone())),
            Err(error) => return (None, Some(error.to_string())),
        };
        report(&fitting.borrow());
        // A job may be the first of another stage.
        let job = |job| {
            report(&fitting.borrow());
            RunFitJob(job)
        };
        let failure = self.pool.finish(&fitting, job, &report).await.err();
        // The sites' own fits are worth having without the further one.
        let has_analysis = failure.is_none() || fitting.borrow().is_at_further_fit();
        let analysis = has_analysis.then(|| Arc::new(fitting.into_inner().into_analysis()));
        if let Some(analysis) = analysis.clone().filter(|_| failure.is_none()) {
            let mut fitted = self.fitted.write_value();
            fitted.retain(|(last, _)| !is_of_trait(last) && harvest.column(&last.request.trait_name).is_some());
            fitted.push((analysis, kinship));
        }
        (analysis, failure.map(|failure| failure.to_string()))
    }

    async fn analyse(self, harvest: Arc<Harvest>, request: Request, kinship: KinshipRecipe) {
        let report = |fitting: &Fitting| {
            self.doing.set(fitting.describe_work());
            self.progress.set(Some(fitting.progress()));
        };
        self.halt.set(None);
        let (analysis, halt) = self.fit(harvest, request, kinship, report).await;
        self.settle(analysis, halt);
    }

    fn settle(self, outcome: Option<Arc<Analysis>>, halt: Option<String>) {
        // The site on show stays, by its name, if the new analysis has it among several.
        let (earlier, site) = (self.analysis.get_untracked(), self.site.get_untracked());
        let name = earlier
            .as_ref()
            .zip(site)
            .and_then(|(it, site)| Some(it.site_name(it.sites.get(site)?)));
        let several = outcome.as_ref().filter(|it| it.sites.len() > 1);
        self.site
            .set(several.and_then(|it| it.sites.iter().position(|site| Some(it.site_name(site)) == name)));
        self.halt.set(halt);
        self.analysis.set(outcome);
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
        let next = Simulated::of(&self.session.trial_now(), season);
        if self
            .simulated
            .read_untracked()
            .as_ref()
            .is_none_or(|last| last.lines != next.lines)
        {
            self.tried_kinship.set(Arc::default());
        }
        self.simulated.set(Some(next));
    }

    /// Changes what the kinship is taken from. `label` finishes "Undo …".
    pub fn relate(self, label: &str, change: impl FnOnce(&mut KinshipSources)) {
        let mut sources = KinshipSources::clone(&self.kinship.get_untracked());
        change(&mut sources);
        match self.is_simulated.get_untracked() {
            true => self.tried_kinship.set(Arc::new(sources.with_needed_names())),
            false => _ = self.session.commit(label, Change::Relate(sources)),
        }
    }

    /// What the user should know of the other trials and of the kinship before trusting the ranking. Reactive.
    pub fn doubts(self) -> Vec<String> {
        let of_trials = self
            .of_trials
            .read()
            .as_ref()
            .filter(|_| !self.is_simulated.get())
            .map(|it| it.1.clone());
        of_trials
            .into_iter()
            .flatten()
            .chain(self.recipe.read().1.clone())
            .collect()
    }

    /// Whether a plot of the harvest is the open trial's, which alone can be changed here.
    pub fn is_own(self, plot: usize) -> bool {
        plot < self.session.trial_now().plot_count()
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
        if !plots.iter().all(|&plot| self.is_own(plot)) {
            self.session
                .messages
                .tell("Those plots belong to another trial. To exclude them, open that trial under Trials.");
            return false;
        }
        let change = |trait_name| Change::Exclude {
            trait_name,
            plots: plots.to_vec(),
            reason: reason.map(str::to_owned),
        };
        let plots = counted(plots.len(), "plot");
        let label = match reason {
            Some(_) => format!("excluding {plots}"),
            None => format!("including {plots} again"),
        };
        self.session
            .commit(&label, Change::Several(traits.into_iter().map(change).collect()))
    }

    /// What a fit is `doing` and how far it has got, with a way to stop it.
    pub fn progress_bar(self, doing: RwSignal<String>, progress: RwSignal<Option<f64>>) -> AnyView {
        view! {
            <div class="panel row fitting" hidden=move || progress.get().is_none()>
                <span>{doing}</span>
                <progress aria-label="Fitting" value=move || progress.get().filter(|&share| share > 0.0) />
                <button on:click=move |_| self.pool.stop()>"Stop"</button>
            </div>
        }
        .into_any()
    }

    /// Does again whatever was stopped.
    pub fn fit_again(self) {
        *self.retries.write() += 1;
    }

    /// The work's progress with a way to stop it, or why there is no analysis.
    pub fn status(self) -> AnyView {
        view! {
            {self.progress_bar(self.doing, self.progress)}
            <div class="callout warning" hidden=move || self.halt.read().is_none()>
                <div class="row apart">
                    <p role="status">{self.halt}</p>
                    <button on:click=move |_| self.fit_again()>"Fit again"</button>
                </div>
            </div>
        }
        .into_any()
    }
}
