//! The figures of the site on show, kept up to date after every edit.

use super::session::Session;
use super::workers;
use crate::blocks::design::Design;
use crate::blocks::evaluate::Inspected;
use crate::jobs::Inspect;
use crate::trial::Site;
use leptos::prelude::*;
use std::sync::Arc;

/// The site on show, and its figures.
#[derive(Clone, Copy)]
pub struct Inspection {
    /// The site. Unlike `Session::site`, it notifies only when the site changes.
    pub site: Memo<Arc<Site>>,
    /// The figures. While `pending`, they are those from before the last edit.
    pub figures: Signal<Option<Arc<Inspected>>>,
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
    let here =
        Memo::new(move |_| site.with(|site| is_small(site.design()).then(|| Arc::new(Inspected::of(site.design())))));
    let there = workers::derive(workers::live(), move || {
        site.with(|site| (!is_small(site.design())).then(|| Inspect(site.design().clone())))
    });
    provide_context(Inspection {
        site,
        figures: Signal::derive(move || here.get().or_else(|| there.value.get())),
        pending: Signal::derive(move || here.read().is_none() && there.pending.get()),
    });
}
