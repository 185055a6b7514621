//! The worker that reads and writes files.

fn main() {
    twinplot::programs::compute_worker();
}
