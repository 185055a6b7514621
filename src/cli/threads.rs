//! Runs a search on several threads.

use super::progress;
use crate::blocks::search::Rounds;
use std::num::NonZeroUsize;
use std::sync::Mutex;

/// Runs `search` to its end on so many `threads`, or on one for each core. The result is the same on any number.
pub fn finish<S: Rounds<Job: Send, Answer: Send>>(search: &mut S, threads: Option<NonZeroUsize>) {
    search.finish_with(|jobs| answers::<S>(jobs, threads));
}

/// The same, and says how far it has got if it takes long. `share` gives that.
pub fn finish_showing<S: Rounds<Job: Send, Answer: Send>>(
    search: &mut S,
    threads: Option<NonZeroUsize>,
    share: fn(&S) -> f64,
) {
    progress::showing(|report| {
        while let Some(round) = search.next_round() {
            let (numbers, jobs): (Vec<usize>, Vec<S::Job>) = round.into_iter().unzip();
            for (number, answer) in numbers.into_iter().zip(answers::<S>(jobs, threads)) {
                search.record(number, answer);
            }
            report(share(search));
        }
    });
}

fn answers<S: Rounds<Job: Send, Answer: Send>>(jobs: Vec<S::Job>, threads: Option<NonZeroUsize>) -> Vec<S::Answer> {
    let threads = threads
        .or(std::thread::available_parallelism().ok())
        .map_or(1, usize::from);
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
}
