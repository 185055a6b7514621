//! The figures of the site on show, kept up to date after every edit.

use super::session::Session;
use super::workers::{self, Latest};
use crate::app::prelude::*;
use crate::blocks::design::Design;
use crate::blocks::evaluate::Inspected;
use crate::jobs::Inspect;
use crate::trial::Site;
use std::sync::Arc;

/// Figures, with the site that they are of. Whatever reads both takes them from here, so that they always fit.
#[derive(Clone)]
pub struct Evaluated {
    pub site: Arc<Site>,
    /// `None` if the worker failed.
    pub figures: Option<Arc<Inspected>>,
}

impl PartialEq for Evaluated {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.site, &other.site)
    }
}

/// The site on show, and its figures.
#[derive(Clone, Copy)]
pub struct Inspection {
    /// The site. Unlike `Session::site`, it notifies only when the site changes.
    pub site: Memo<Arc<Site>>,
    /// The latest figures. While `pending`, they are those from before the last edit.
    pub evaluated: Memo<Option<Evaluated>>,
    /// Whether a worker is still computing them.
    pub pending: Memo<bool>,
}

impl Inspection {
    /// The app's inspection.
    pub fn get() -> Self {
        expect_context()
    }

    /// The latest figures, for what does not read the site beside them. Reactive.
    pub fn figures(self) -> Option<Arc<Inspected>> {
        self.evaluated.read().as_ref()?.figures.clone()
    }

    /// The figures of the site as it is now, once they are known. Reactive.
    pub fn fresh_figures(self) -> Option<Arc<Inspected>> {
        self.figures().filter(|_| !self.pending.get())
    }

    /// What `read` makes of the latest figures and their own design. Reactive.
    pub fn with_figures<T>(self, read: impl FnOnce(&Inspected, &Design) -> Option<T>) -> Option<T> {
        let Evaluated { site, figures } = self.evaluated.get()?;
        read(&*figures?, site.design())
    }
}

/// Whether the page can evaluate it within a frame, which spares the figures a flicker.
fn is_small(design: &Design) -> bool {
    let further_plots = design.plot_count().saturating_sub(design.entries().len());
    design.blocks().len() <= 50 && design.plot_count() <= 3_000 && further_plots <= 400
}

pub(super) fn provide(session: Session) {
    let site = Memo::with_sameness(move |_| session.site(), Arc::ptr_eq);
    let answer = RwSignal::new(None::<Evaluated>);
    let work = Latest::new();
    Effect::new(move || match site.get() {
        site if is_small(site.design()) => work.cancel(),
        site => work.start(async move {
            let figures = workers::live().run(Inspect(site.design().clone())).await;
            let figures = figures.map_err(|error| session.messages.worker_failed(&error));
            let figures = figures.ok().map(Arc::new);
            answer.set(Some(Evaluated { site, figures }));
        }),
    });
    let evaluated = Memo::new(move |last: Option<&Option<Evaluated>>| match site.get() {
        site if is_small(site.design()) => {
            let figures = Some(Arc::new(Inspected::of(site.design())));
            Some(Evaluated { site, figures })
        }
        site => {
            let fresh = answer.get().filter(|answer| Arc::ptr_eq(&answer.site, &site));
            fresh.or_else(|| last?.clone())
        }
    });
    let pending = Memo::new(move |_| {
        let site = site.get();
        evaluated.get().is_none_or(|it| !Arc::ptr_eq(&it.site, &site))
    });
    provide_context(Inspection {
        site,
        evaluated,
        pending,
    });
}
