//! The average variance of each proposal on show, found in a worker while the user reads them.

use super::setup::Form;
use crate::app::workers::Channel;
use crate::trial::tasks::Arrange;
use crate::trial::{Fit, Spare};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;

/// A proposal, with a use for its spare plots.
pub type Variant = (Fit, Spare);

/// The figures that have come so far.
#[derive(Clone, Copy)]
pub struct Weights(RwSignal<Vec<(Variant, String)>>);

impl Weights {
    /// Starts weighing the chosen site's variants, and starts again after each change.
    pub fn follow(form: Form) -> Self {
        let weights = RwSignal::new(Vec::new());
        let worker = StoredValue::new_local(Channel::new("compute"));
        let (round, busy) = (StoredValue::new(0_u32), StoredValue::new(false));
        // Variants that differ only in shape, or only in who is doubled, are weighed once.
        let known = StoredValue::new((form.draft.read_untracked().list.clone(), Vec::new()));
        on_cleanup(move || {
            worker.try_with_value(Channel::stop);
        });
        Effect::new(move || {
            let (mut draft, site, worker) = (form.draft.get(), form.site_index(), worker.get_value());
            *round.write_value() += 1;
            if busy.get_value() {
                worker.stop();
            }
            if !Arc::ptr_eq(&known.read_value().0, &draft.list) {
                known.set_value((draft.list.clone(), Vec::new()));
            }
            weights.set(Vec::new());
            let Ok(outline) = form.outcome.get() else { return };
            let (now, mine) = (&outline.sites[site], round.get_value());
            let spares = Spare::ALL.into_iter().filter(|_| now.left_over > 0).map(|spare| (now.fit, spare));
            let variants: Vec<Variant> = now.fits.iter().map(|&fit| (fit, now.spare)).chain(spares).collect();
            spawn_local(async move {
                for (fit, spare) in variants {
                    if round.try_get_value() != Some(mine) {
                        return;
                    }
                    (draft.plan.sites[site].pick, draft.plan.sites[site].spare) = (Some(fit), spare);
                    let outline = draft.outline().ok().map(|mut outline| outline.sites.swap_remove(site));
                    let Some(variant) = outline.filter(|variant| variant.fit == fit) else {
                        weights.write().push(((fit, spare), "–".to_owned()));
                        continue;
                    };
                    let key = (variant.need, fit.blocks, variant.more_checks, variant.fillers);
                    let mut words = known
                        .read_value()
                        .1
                        .iter()
                        .find(|(other, _)| *other == key)
                        .map(|(_, words)| String::clone(words));
                    if words.is_none() {
                        busy.set_value(true);
                        let answer = worker.run(Arrange(draft.dealt(&variant))).await;
                        if round.try_get_value() != Some(mine) {
                            return;
                        }
                        busy.set_value(false);
                        let variance = answer.ok().map(|(_, figures)| figures.mean_variance);
                        words = variance.map(|it| it.map_or("none: disconnected".to_owned(), |it| format!("{it:.3}")));
                        known.write_value().1.extend(words.clone().map(|words| (key, words)));
                    }
                    weights.write().push(((fit, spare), words.unwrap_or("–".to_owned())));
                }
            });
        });
        Self(weights)
    }

    /// The average variance of `variant`, or dots while it is on its way. Reactive.
    pub fn of(self, variant: Variant) -> String {
        self.0.read().iter().find(|(other, _)| *other == variant).map_or("…".to_owned(), |(_, words)| words.clone())
    }
}
