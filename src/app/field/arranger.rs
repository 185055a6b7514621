//! Arranges sites for the field on the page's workers, with progress and a way to stop.

use crate::app::messenger::Messenger;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{Latest, Pool};
use crate::field::arrange::{Arranging, Rules};
use crate::jobs::RunArrangeJob;
use crate::trial::{Arrangement, Change, Shuffle, SiteIndex, Trial};
use std::cell::RefCell;

/// The change that arranges those `sites` of a `trial` that has just been randomised. `report` gets the share that is
/// done.
///
/// If the work is cut short, it keeps the best so far and says so; or gives `None` if there is none yet.
pub async fn arrangement(
    pool: Pool,
    messages: Messenger,
    trial: &Trial,
    sites: &[(SiteIndex, Rules)],
    report: impl Fn(f64),
) -> Option<Change> {
    let mut changes = Vec::new();
    for (done, &(site, rules)) in sites.iter().enumerate() {
        let arranging = match trial.arranging(site, rules, trial.seed()) {
            None => continue,
            Some(Ok(arranging)) => RefCell::new(arranging),
            Some(Err(limit)) => {
                messages.error(format!(
                    "“{}” cannot be arranged, only randomised. {limit}",
                    trial[site].name
                ));
                return None;
            }
        };
        if arranging.borrow().is_long() {
            messages.tell(format!(
                "Arranging “{}” will take minutes. You can stop it at any time.",
                trial[site].name
            ));
        }
        let progress = |arranging: &Arranging| report((done as f64 + arranging.progress()) / sites.len() as f64);
        let cut_short = pool.finish(&arranging, RunArrangeJob, progress).await.err();
        let best = arranging.borrow().design();
        let stopped = cut_short.is_some();
        changes.extend(
            best.clone()
                .map(|design| Change::Arrange(site, design, Arrangement { rules, stopped })),
        );
        if let Some(error) = cut_short {
            messages.worker_failed(&error);
            let kept = done + usize::from(best.is_some());
            messages.tell(match kept {
                0 => "Stopped before any arrangement was found, so nothing has changed.".to_owned(),
                _ if kept == sites.len() => "Stopped. The best arrangement so far is kept.".to_owned(),
                _ => format!(
                    "Stopped. From “{}” on, the sites are only randomised.",
                    trial[sites[kept].0].name
                ),
            });
            return (kept > 0).then_some(Change::Several(changes));
        }
    }
    Some(Change::Several(changes))
}

/// Arranges the open trial, from the mapped screen. Any change to the trial ends the work.
#[derive(Clone, Copy)]
pub struct Arranger {
    session: Session,
    pool: Pool,
    work: Latest,
    /// The share that is done, while it runs.
    pub progress: RwSignal<Option<f64>>,
}

impl Arranger {
    pub fn provide(session: Session) {
        let progress = RwSignal::new(None);
        let cancelled = move || {
            if progress.try_update(Option::take).flatten().is_some() {
                session
                    .messages
                    .tell("The trial has changed, so the arranging was ended.");
            }
        };
        let work = Latest::until(move || drop(session.trial()), cancelled);
        provide_context(Self {
            session,
            pool: Pool::new(),
            work,
            progress,
        });
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Randomises a `site` with `seed`, arranges it, and commits that as one step called `label`.
    pub fn start(self, label: &'static str, site: SiteIndex, seed: u32, rules: Rules) {
        let (only, shuffle) = (Some(site), Shuffle::RoundPins(seed));
        self.arrange(label, Change::Randomise { only, shuffle }, vec![(site, rules)]);
    }

    /// Makes a change that randomises these `sites`, arranges them, and commits both as one step.
    pub fn arrange(self, label: &'static str, start: Change, sites: Vec<(SiteIndex, Rules)>) {
        let messages = self.session.messages;
        let randomised = match self.session.trial_now().apply(&start) {
            Ok(applied) => applied.into_trial(),
            Err(why) => return messages.error(why.to_string()),
        };
        self.progress.set(Some(0.0));
        self.work.start(async move {
            let report = |share| self.progress.set(Some(share));
            let arrangement = arrangement(self.pool, messages, &randomised, &sites, report).await;
            self.progress.set(None);
            if let Some(arrangement) = arrangement {
                self.session.commit(label, Change::Several(vec![start, arrangement]));
            }
        });
    }

    /// Ends the work, and keeps the best so far.
    pub fn stop(self) {
        self.pool.stop();
    }
}
