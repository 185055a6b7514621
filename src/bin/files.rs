//! The worker that reads users' files and writes xlsx. It is large, so the page loads it only when it is needed.

fn main() {
    twinplot::programs::files_worker();
}
