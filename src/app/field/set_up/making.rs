//! Makes the trial that a set-up asks for, on the page's workers, and opens it.

use crate::app::field::arranger::arrangement;
use crate::app::field::begun::end;
use crate::app::messenger::Messenger;
use crate::app::session::Session;
use crate::app::workers::Pool;
use crate::jobs::ChooseBlocks;
use crate::trial::{Change, Draft, Making, ResolvedPlan};

/// The set-up with its blocks chosen, and the change that then arranges it; unless the work is cut short with nothing
/// to keep. `report` gets the share that is done.
pub async fn made(
    pool: Pool,
    messages: Messenger,
    draft: Draft,
    resolved: ResolvedPlan,
    report: impl Fn(f64),
) -> Option<(Making, Change)> {
    // Arranging takes the longer.
    let for_blocks = if draft.plan.arranging.is_some() { 0.2 } else { 1.0 };
    let mut blocks = Vec::new();
    for (index, site) in resolved.sites.iter().enumerate() {
        blocks.push(match draft.block_choice(index, site) {
            Some(choice) => {
                let chosen = pool.first().run(ChooseBlocks(choice)).await;
                Some(chosen.map_err(|error| messages.worker_failed(&error)).ok()?)
            }
            None => None,
        });
        report(for_blocks * blocks.len() as f64 / resolved.sites.len() as f64);
    }
    let making = Making {
        draft,
        resolved,
        blocks,
    };
    let report = |share| report(for_blocks + (1.0 - for_blocks) * share);
    let arrangement = arrangement(pool, messages, &making.trial(), &making.sites_to_arrange(), report).await?;
    Some((making, arrangement))
}

/// Opens the trial that was made: as a new one, or as a revision of the open one.
pub fn adopt(session: Session, making: Making, arrangement: Change) {
    let outcome = if making.draft.standing.is_some() {
        let revision = Change::Several(vec![Change::SetUp(Box::new(making)), arrangement]);
        let applied = session.trial_now().apply(&revision);
        applied.map(|applied| session.commit_and_tell("changing the set-up", applied, end))
    } else {
        making.trial().apply(&arrangement).map(|applied| {
            session.open_new(applied.into_trial());
            session.messages.announce("The trial is randomised and mapped.");
            end();
        })
    };
    if let Err(why) = outcome {
        session.messages.error(why.to_string());
    }
}
