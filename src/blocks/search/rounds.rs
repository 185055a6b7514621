//! The shape that every search has, so that one driver in the page and one on the command line can run any.

/// A fixed list of rounds, each of a few seeded jobs. A round's jobs may run anywhere and in any order.
pub trait Rounds {
    type Job;
    type Answer;

    /// The next jobs, each with its number; `None` when the search is over.
    fn next_round(&mut self) -> Option<Vec<(usize, Self::Job)>>;

    /// Takes in the answer of job `number`.
    fn record(&mut self, number: usize, answer: Self::Answer);

    /// Does one job.
    fn run(job: Self::Job) -> Self::Answer;

    /// Runs the whole search, with `run_all` to answer the jobs of each round in their order.
    fn finish_with(&mut self, run_all: impl Fn(Vec<Self::Job>) -> Vec<Self::Answer>) {
        while let Some(round) = self.next_round() {
            let (numbers, jobs): (Vec<usize>, Vec<Self::Job>) = round.into_iter().unzip();
            for (number, answer) in numbers.into_iter().zip(run_all(jobs)) {
                self.record(number, answer);
            }
        }
    }

    /// Runs the whole search on this thread.
    fn finish(&mut self) {
        self.finish_with(|jobs| jobs.into_iter().map(Self::run).collect());
    }
}
