//! The worker that evaluates and searches for the Design screen.

fn main() {
    twinplot::programs::compute_worker();
}
