//! The average variance of each proposal on show, found in a worker while the user reads them.

use super::setup::Form;
use crate::app::workers::{Channel, Latest};
use crate::jobs::TryBlocks;
use crate::trial::{BlockCounts, BlockLayout, Draft, ResolvedSite, Spare};
use leptos::prelude::*;
use std::sync::Arc;

/// A proposal, with a use for its spare plots.
pub type Variant = (BlockLayout, Spare);

/// The figures that have come so far.
#[derive(Clone, Copy)]
pub struct ProposalVariances {
    shown: RwSignal<Vec<(Variant, String)>>,
    /// What has been found for the present list, so that variants that differ only in shape are tried once.
    known: StoredValue<Vec<(BlockCounts, Option<f64>)>>,
}

impl ProposalVariances {
    /// Starts trying the chosen site's variants, and starts again after each change.
    pub fn follow(form: Form) -> Self {
        let variances = Self {
            shown: RwSignal::new(Vec::new()),
            known: StoredValue::new(Vec::new()),
        };
        let worker = Channel::own();
        let work = Latest::new();
        let mut list = form.draft.read_untracked().list.clone();
        Effect::new(move || {
            let draft = form.draft.get();
            let site = form.site_index();
            if !Arc::ptr_eq(&list, &draft.list) {
                list = draft.list.clone();
                variances.known.set_value(Vec::new());
            }
            variances.shown.set(Vec::new());
            let Ok(resolved) = form.outcome.get() else {
                return work.cancel();
            };
            let worker = worker.clone();
            work.start(async move {
                for variant in resolved.sites[site].variants() {
                    let variance = match draft.variant(site, variant) {
                        Some(site) => variances.find(&worker, &draft, &site).await,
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

    /// The worker's answer for `site`, unless it fails.
    async fn find(self, worker: &Channel, draft: &Draft, site: &ResolvedSite) -> Option<Option<f64>> {
        let counts = site.block_counts();
        if let Some(&(_, variance)) = self.known.read_value().iter().find(|(other, _)| *other == counts) {
            return Some(variance);
        }
        let variance = worker.run(TryBlocks(draft.initial_allocation(site))).await.ok()?;
        self.known.write_value().push((counts, variance));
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
