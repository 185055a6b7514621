//! The figures of the site on show, kept up to date after every edit.

use super::session::Session;
use super::workers;
use crate::design::Design;
use crate::evaluate::tasks::Inspect;
use crate::evaluate::{Evaluation, HeatMap};
use crate::task::Task;
use crate::trial::Site;
use leptos::prelude::*;
use std::sync::Arc;

/// The evaluation and heat map of a design.
pub type Inspected = Arc<(Evaluation, Option<HeatMap>)>;

/// The site on show, and its figures.
#[derive(Clone, Copy)]
pub struct Inspection {
    /// The site. Unlike `Session::site`, it notifies only when the site changes.
    pub site: Memo<Arc<Site>>,
    /// The figures. While `pending`, they are those from before the last edit.
    pub figures: Signal<Option<Inspected>>,
    /// Whether a worker is still computing them.
    pub pending: Signal<bool>,
}

impl Inspection {
    /// The app's inspection.
    pub fn get() -> Self {
        expect_context()
    }
}

/// Whether the page can evaluate it within a frame, which spares the figures a flicker.
fn is_small(design: &Design) -> bool {
    design.blocks().len() <= 32 && design.plot_count() <= 1_500
}

pub(super) fn provide(session: Session) {
    let site = Memo::new_with_compare(
        move |_| session.site(),
        |old, new| !old.zip(new).is_some_and(|(old, new)| Arc::ptr_eq(old, new)),
    );
    let request =
        move |small| site.with(|site| (is_small(&site.design) == small).then(|| Inspect(site.design.clone())));
    let here = Memo::new(move |_| request(true).map(|task| Arc::new(task.run())));
    let there = workers::derive(workers::live(), move || request(false));
    provide_context(Inspection {
        site,
        figures: Signal::derive(move || here.get().or_else(|| there.value.get())),
        pending: Signal::derive(move || here.read().is_none() && there.pending.get()),
    });
}
