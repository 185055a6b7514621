//! Runs a search on a worker for each core.

use super::{Channel, WorkerError};
use crate::app::prelude::*;
use crate::blocks::search::Rounds;
use crate::jobs::Job;
use std::cell::RefCell;

/// No round has more jobs than this, so more workers would stand idle.
const MOST_WORKERS: usize = 8;

/// Workers that start when they are first needed, and end with the component that made them.
#[derive(Clone, Copy)]
pub struct Pool(StoredValue<Vec<Channel>, LocalStorage>);

impl Pool {
    pub fn new() -> Self {
        let cores = (window().navigator().hardware_concurrency() as usize).clamp(1, MOST_WORKERS);
        Self(StoredValue::new_local((0..cores).map(|_| Channel::own()).collect()))
    }

    /// One of its workers, for a job that is not part of a search.
    pub fn first(self) -> Channel {
        self.0.read_value()[0].clone()
    }

    /// Cuts the work short, with [`WorkerError::Stopped`]. A search keeps what it has been told so far.
    pub fn stop(self) {
        self.0.with_value(|workers| workers.iter().for_each(Channel::stop));
    }

    /// Runs the rounds of `search`, with each of its jobs sent as a `request`, and calls `report` after each answer.
    pub async fn finish<S: Rounds, J: Job<Answer = S::Answer>>(
        self,
        search: &RefCell<S>,
        request: impl Fn(S::Job) -> J,
        report: impl Fn(&S),
    ) -> Result<(), WorkerError> {
        let workers = self.0.get_value();
        loop {
            let Some(round) = search.borrow_mut().next_round() else {
                return Ok(());
            };
            let queue = RefCell::new(round.into_iter());
            let drain = async |worker: &Channel| -> Result<(), WorkerError> {
                loop {
                    let Some((number, job)) = queue.borrow_mut().next() else {
                        return Ok(());
                    };
                    let answer = worker.run(request(job)).await?;
                    search.borrow_mut().record(number, answer);
                    report(&search.borrow());
                }
            };
            futures::future::try_join_all(workers.iter().map(drain)).await?;
        }
    }
}
