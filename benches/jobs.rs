//! Runs the compute worker's jobs natively, so that `search.js` can time the same requests here and in Chromium.
//!
//! Each line of input is a job's name, a tab and its request. Each line of output is the seconds, a tab and the answer.

use std::io::IsTerminal;
use std::time::Instant;

fn main() {
    if std::io::stdin().is_terminal() {
        return eprintln!("Run `node benches/search.js`, which drives this program.");
    }
    for line in std::io::stdin().lines() {
        let line = line.expect("the input is text");
        let (name, request) = line.split_once('\t').expect("a line has a name and a request");
        let start = Instant::now();
        let answer = twinplot::programs::job(name, request).expect("the request is valid");
        println!("{}\t{answer}", start.elapsed().as_secs_f64());
    }
}
