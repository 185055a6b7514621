//! The web page.

fn main() {
    twinplot::programs::page();
}
