//! Takes each job to the program that has it.

use super::{WorkerError, WorkerLine};
use crate::jobs::worker::Payload;
use crate::jobs::{Job, Program};

/// A worker of each program. Neither is fetched until it has a job.
#[derive(Clone)]
pub struct Channel {
    compute: WorkerLine,
    engines: WorkerLine,
}

impl Channel {
    /// For short jobs from anywhere. It finishes what it has begun.
    pub(super) fn shared() -> Self {
        Self::new(true)
    }

    /// For one owner's long jobs. It is ended in the middle of one that is no longer wanted.
    pub fn own() -> Self {
        Self::new(false)
    }

    fn new(is_shared: bool) -> Self {
        Self {
            compute: WorkerLine::new("compute", is_shared),
            engines: WorkerLine::new("engines", is_shared),
        }
    }

    /// Runs a job.
    pub async fn run<T: Job>(&self, job: T) -> Result<T::Answer, WorkerError> {
        let line = match T::PROGRAM {
            Program::Compute => &self.compute,
            Program::Engines => &self.engines,
        };
        let request = serde_json::to_string(&job).map_err(|_| WorkerError::Crashed)?;
        let answer = line.call(T::NAME, Payload::text(request)).await?;
        serde_json::from_str(&answer.text).map_err(|_| WorkerError::Crashed)
    }

    /// Ends its work at once. Waiting jobs get [`WorkerError::Stopped`].
    pub fn stop(&self) {
        self.compute.stop();
        self.engines.stop();
    }
}
