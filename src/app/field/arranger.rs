//! Arranges sites for the field on the page's workers, with progress and a way to stop.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::Messenger;
use crate::app::workers::{Latest, Pool};
use crate::field::arrange::{Arranging, Rules};
use crate::jobs::RunArrangeJob;
use crate::trial::{Arrangement, SiteIndex, Trial};
use std::cell::RefCell;

/// `trial`, which has just been randomised, with those `sites` arranged. `report` gets the share that is done.
///
/// If the work is cut short, it keeps the best so far and says so; or gives `None` if there is none yet.
pub async fn arranged(
    pool: Pool,
    messages: Messenger,
    mut trial: Trial,
    sites: &[(SiteIndex, Rules)],
    report: impl Fn(f64),
) -> Option<Trial> {
    for (done, &(site, rules)) in sites.iter().enumerate() {
        let arranging = match trial.arranging(site, rules) {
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
        let progress = |arranging: &Arranging| report((done as f64 + arranging.progress()) / sites.len() as f64);
        let cut_short = pool.finish(&arranging, RunArrangeJob, progress).await.err();
        let best = arranging.borrow().design();
        if let Some(design) = &best {
            trial = trial.with_arrangement(
                site,
                design,
                Arrangement {
                    rules,
                    stopped: cut_short.is_some(),
                },
            );
        }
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
            return (kept > 0).then_some(trial);
        }
    }
    Some(trial)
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

    /// Randomises one site of `trial` or all with `seed`, arranges them, and commits that as one step called `label`.
    pub fn start(self, label: &'static str, trial: &Trial, only: Option<SiteIndex>, seed: u32, rules: Rules) {
        let sites = trial
            .site_indices()
            .filter(|&site| only.is_none_or(|only| only == site));
        let sites = sites.map(|site| (site, rules)).collect();
        self.arrange(label, trial.randomised_round_pins(only, seed), sites);
    }

    /// Arranges `sites` of a trial in which they have just been randomised, and commits that.
    pub fn arrange(self, label: &'static str, start: Trial, sites: Vec<(SiteIndex, Rules)>) {
        self.progress.set(Some(0.0));
        self.work.start(async move {
            let report = |share| self.progress.set(Some(share));
            let trial = arranged(self.pool, self.session.messages, start, &sites, report).await;
            self.progress.set(None);
            if let Some(trial) = trial {
                self.session.commit_layout(label, trial);
            }
        });
    }

    /// Ends the work, and keeps the best so far.
    pub fn stop(self) {
        self.pool.stop();
    }
}
