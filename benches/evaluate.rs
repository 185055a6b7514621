//! An evaluation of (190, 48, 50) against inverting the full v × v information matrix, in one run.
//!
//! The evaluation's time includes reading the design from JSON and writing every figure and the heat map back.

use nalgebra::DMatrix;
use serde_json::{Value, json};
use std::time::Instant;

fn job(name: &str, request: &str) -> String {
    twinplot::programs::job(name, request).expect("the request is valid")
}

/// A, by the textbook route: v · tr C⁺.
fn full_matrix_a(design: &Value) -> Option<f64> {
    let entries = design["entries"].as_array()?.len();
    let mut information = DMatrix::from_element(entries, entries, 1.0 / entries as f64);
    for block in design["blocks"].as_array()? {
        let plots: Vec<usize> = serde_json::from_value(block["plots"].clone()).ok()?;
        for &entry in &plots {
            information[(entry, entry)] += 1.0;
            for &other in plots.iter() {
                information[(entry, other)] -= 1.0 / plots.len() as f64;
            }
        }
    }
    Some(entries as f64 * (information.cholesky()?.inverse().trace() - 1.0))
}

fn main() -> Result<(), serde_json::Error> {
    let size = json!({ "twice": 190, "block_sizes": vec![50; 48], "checks": 0 });
    let request = json!([size, { "criterion": "A", "effort": "Quick", "seed": 1 }]);
    let design = serde_json::from_str::<Value>(&job("build", &request.to_string()))?["Ok"].take();
    let request = design.to_string();

    let timed = |_| {
        let start = Instant::now();
        (job("inspect", &request), start.elapsed()).1
    };
    let mut times: Vec<_> = (0..201).map(timed).collect();
    times.sort();
    let criteria = serde_json::from_str::<Value>(&job("inspect", &request))?["evaluation"]["criteria"].take();
    let a: f64 = ["a_uu", "a_uw", "a_ww"]
        .iter()
        .filter_map(|part| criteria[part].as_f64())
        .sum();

    let start = Instant::now();
    let slow_a = full_matrix_a(&design).expect("the design is connected");
    let fast = times[times.len() / 2];
    let slow = start.elapsed();
    println!("b × b matrix: {fast:.2?}, A = {a:.4}\nfull matrix:  {slow:.2?}, A = {slow_a:.4}");
    println!("ratio: {:.0}", slow.as_secs_f64() / fast.as_secs_f64());
    Ok(())
}
