//! Makes the trial that a set-up asks for, on the page's workers, and opens it.

use super::arranger::arranged;
use super::end;
use crate::app::session::Session;
use crate::app::ui::Messenger;
use crate::app::workers::Pool;
use crate::jobs::ChooseBlocks;
use crate::trial::{ChosenBlocks, Draft, EarlierBlocks, Kept, ResolvedPlan, Trial};

/// The trial, with what each site keeps of the `earlier` one; unless the work is cut short with nothing to keep.
/// `report` gets the share that is done.
pub async fn made(
    pool: Pool,
    messages: Messenger,
    draft: &Draft,
    resolved: &ResolvedPlan,
    earlier: Option<&Trial>,
    report: impl Fn(f64),
) -> Option<(Trial, Vec<Kept>)> {
    // Arranging takes the longer.
    let for_blocks = if draft.plan.arranging.is_some() { 0.2 } else { 1.0 };
    let unchanged = earlier
        .map(|earlier| draft.unchanged_sites(resolved, earlier))
        .unwrap_or_default();
    let mut designs = Vec::new();
    let mut kept = Vec::new();
    for (index, site) in resolved.sites.iter().enumerate() {
        let first = draft.initial_allocation(site);
        let chosen = if unchanged.get(index) == Some(&true) {
            ChosenBlocks {
                design: first,
                kept: Kept::Everything,
            }
        } else {
            let before = earlier.and_then(|earlier| earlier.sites().get(index));
            let job = ChooseBlocks(first, before.map(|site| EarlierBlocks::of(site)));
            pool.first()
                .run(job)
                .await
                .map_err(|error| messages.worker_failed(&error))
                .ok()?
        };
        designs.push(chosen.design);
        kept.push(chosen.kept);
        report(for_blocks * designs.len() as f64 / resolved.sites.len() as f64);
    }
    let mut trial = draft.trial(resolved, designs);
    if let Some(rules) = draft.plan.arranging {
        let sites: Vec<_> = trial
            .site_indices()
            .filter(|site| kept[site.index()] != Kept::Everything)
            .map(|site| (site, rules))
            .collect();
        let report = |share| report(for_blocks + (1.0 - for_blocks) * share);
        trial = arranged(pool, messages, trial, &sites, report).await?;
    }
    Some((trial, kept))
}

/// Opens the trial that was made: as a new one, or as a revision that has `kept` so much of the open one.
pub fn adopt(session: Session, trial: Trial, kept: Option<&[Kept]>) {
    if let Some(kept) = kept {
        let trial = trial.revising(&session.trial_now(), kept);
        let words = trial.describe_kept(kept);
        if !session.commit_layout("changing the set-up", trial) {
            return;
        }
        session.messages.tell(words);
    } else {
        session.open_new(trial);
    }
    session.messages.announce("The trial is randomised and mapped.");
    end();
}
