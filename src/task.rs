//! Work that the page hands to a worker: a request and its answer, both as JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// A computation that can run in a worker. List it in its folder's `dispatch` to make it reachable.
pub trait Task: Serialize + DeserializeOwned + 'static {
    /// Tells this task from the others in a message.
    const NAME: &'static str;
    /// The answer.
    type Output: Serialize + DeserializeOwned + 'static;
    /// Does the work.
    fn run(self) -> Self::Output;
}

/// An answer as JSON or the reason for none; `None` if no task has the name.
pub type Answer = Option<Result<String, String>>;

/// Runs the request if it is named as a `T`.
pub fn attempt<T: Task>(name: &str, request: &str) -> Answer {
    (name == T::NAME).then(|| {
        let task: T = serde_json::from_str(request).map_err(|error| error.to_string())?;
        serde_json::to_string(&task.run()).map_err(|error| error.to_string())
    })
}

/// Runs any task of the compute worker.
pub fn dispatch(name: &str, request: &str) -> Answer {
    crate::evaluate::tasks::dispatch(name, request)
        .or_else(|| crate::construct::tasks::dispatch(name, request))
        .or_else(|| crate::search::tasks::dispatch(name, request))
        .or_else(|| crate::trial::tasks::dispatch(name, request))
}
