//! The worker that evaluates, constructs and searches.

fn main() {
    twinplot::programs::compute_worker();
}
