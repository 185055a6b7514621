//! Runs a search on several threads.

use crate::blocks::search::Rounds;
use std::num::NonZeroUsize;
use std::sync::Mutex;

/// Runs `search` to its end on so many `threads`, or on one for each core. The result is the same on any number.
pub fn finish<S: Rounds<Job: Send, Answer: Send>>(search: &mut S, threads: Option<NonZeroUsize>) {
    let threads = threads
        .or(std::thread::available_parallelism().ok())
        .map_or(1, usize::from);
    search.finish_with(|jobs| {
        let count = jobs.len();
        let mut answers: Vec<Option<S::Answer>> = jobs.iter().map(|_| None).collect();
        let queue = Mutex::new(jobs.into_iter().zip(&mut answers));
        let next = || queue.lock().expect("no thread panics while it holds the queue").next();
        std::thread::scope(|scope| {
            for _ in 0..threads.min(count) {
                scope.spawn(|| {
                    while let Some((job, answer)) = next() {
                        *answer = Some(S::run(job));
                    }
                });
            }
        });
        drop(queue);
        answers.into_iter().flatten().collect()
    });
}
