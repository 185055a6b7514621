//! What a bound costs: the first evaluation of a class against a later one, which finds its bounds remembered.
//!
//! Each time is the least over five threads, as each thread remembers for itself.

use serde_json::{Value, json};
use std::time::{Duration, Instant};

/// Blocks of these sizes in a ring, each with `links` plots of twins. Unless `more` is 0, a further entry or check is
/// in every block, with that many more plots in the first.
fn design(sizes: &[usize], links: usize, more: usize, is_check: bool) -> Value {
    let count = sizes.len();
    let mut blocks = vec![Vec::new(); count];
    let mut entries = 0;
    for (block, step) in (0..count).flat_map(|block| (1..=links / 2).map(move |step| (block, step))) {
        blocks[block].push(entries);
        blocks[(block + step) % count].push(entries);
        entries += 1;
    }
    let further = entries;
    if more > 0 {
        (0..count)
            .chain(vec![0; more])
            .for_each(|block| blocks[block].push(further));
        entries += 1;
    }
    for (plots, &size) in blocks.iter_mut().zip(sizes) {
        while plots.len() < size {
            plots.push(entries);
            entries += 1;
        }
    }
    let block = |(index, plots): (usize, &Vec<usize>)| json!({ "name": index.to_string(), "plots": plots });
    json!({
        "entries": (0..entries).map(|entry| entry.to_string()).collect::<Vec<_>>(),
        "checks": if is_check { vec![further] } else { Vec::new() },
        "blocks": blocks.iter().enumerate().map(block).collect::<Vec<_>>(),
    })
}

fn first_and_second(request: &str) -> [Duration; 2] {
    [(); 2].map(|()| {
        let start = Instant::now();
        twinplot::programs::job("inspect", request).expect("the request is valid");
        start.elapsed()
    })
}

fn main() {
    let unequal: Vec<usize> = (0..200).map(|block| 12 + block % 20).collect();
    let all_different: Vec<usize> = (12..212).collect();
    for (name, design) in [
        ("200 blocks of 18", design(&[18; 200], 6, 0, false)),
        ("200 blocks of 12 to 31", design(&unequal, 6, 0, false)),
        ("200 blocks of 12 to 211", design(&all_different, 6, 0, false)),
        ("12 to 31, and an entry with 203 plots", design(&unequal, 6, 3, false)),
        (
            "12 to 211, and an entry with 203 plots",
            design(&all_different, 6, 3, false),
        ),
        ("12 to 31, and an uneven check", design(&unequal, 6, 3, true)),
    ] {
        let request = design.to_string();
        let run = |_| std::thread::scope(|scope| scope.spawn(|| first_and_second(&request)).join().expect("it ends"));
        let runs: Vec<[Duration; 2]> = (0..5).map(run).collect();
        let [first, second] = [0, 1].map(|which| runs.iter().map(|run| run[which]).min().unwrap_or_default());
        let bounds = first.saturating_sub(second);
        let ratio = first.as_secs_f64() / second.as_secs_f64();
        println!("{name}: {bounds:.1?} for the bounds, {second:.1?} without; a ratio of {ratio:.2}");
    }
}
