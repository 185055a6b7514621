//! The average variance of each proposal on show, found in a worker while the user reads them.

use super::form::Form;
use crate::app::prelude::*;
use crate::app::workers::{Channel, Latest};
use crate::jobs::TrySite;
use crate::trial::{BlockLayout, Prospect, Spare};
use std::collections::VecDeque;

/// Enough for the variants on show, and for those before a change of mind.
const MOST_KNOWN: usize = 20;

/// A proposal, with a use for its spare plots.
pub type Variant = (BlockLayout, Spare);

/// The figures that have come so far.
#[derive(Clone, Copy)]
pub struct ProposalVariances {
    shown: RwSignal<Vec<(Variant, String)>>,
    /// The latest answers, so that a change that leaves a variant as it was does not try it again.
    known: StoredValue<VecDeque<(Prospect, Option<f64>)>>,
}

impl ProposalVariances {
    /// Starts trying the chosen site's variants, and starts again after each change.
    pub fn follow(form: Form) -> Self {
        let variances = Self {
            shown: RwSignal::new(Vec::new()),
            known: StoredValue::default(),
        };
        let worker = Channel::own();
        let work = Latest::new();
        Effect::new(move || {
            let draft = form.draft.get();
            let site = form.site_index();
            variances.shown.set(Vec::new());
            let Ok(resolved) = form.outcome.get() else {
                return work.cancel();
            };
            let worker = worker.clone();
            work.start(async move {
                for variant in resolved.sites[site].variants() {
                    let variance = match draft.variant(site, variant) {
                        Some(variant) => variances.find(&worker, draft.prospect(site, &variant)).await,
                        None => None,
                    };
                    let words = match variance {
                        Some(Some(variance)) => format!("{variance:.3}"),
                        Some(None) => "none: disconnected".to_owned(),
                        None => "–".to_owned(),
                    };
                    variances.shown.write().push((variant, words));
                }
            });
        });
        variances
    }

    /// The worker's answer, unless it fails.
    async fn find(self, worker: &Channel, prospect: Prospect) -> Option<Option<f64>> {
        if let Some(&(_, variance)) = self.known.read_value().iter().find(|(other, _)| *other == prospect) {
            return Some(variance);
        }
        let variance = worker.run(TrySite(prospect.clone())).await.ok()?;
        let mut known = self.known.write_value();
        known.push_front((prospect, variance));
        known.truncate(MOST_KNOWN);
        Some(variance)
    }

    /// The average variance of `variant`, or dots while it is on its way. Reactive.
    pub fn of(self, variant: Variant) -> String {
        self.shown
            .read()
            .iter()
            .find(|(other, _)| *other == variant)
            .map_or("…".to_owned(), |(_, words)| words.clone())
    }
}
