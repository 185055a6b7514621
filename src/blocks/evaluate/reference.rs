//! For tests: the slow, obviously right evaluator, and random designs of every kind to try against it.

use crate::blocks::design::{Design, Kind};
use crate::numeric::random::Random;
use nalgebra::DMatrix;

/// The variance of each difference between entries, from the full v × v information matrix.
pub fn variances(design: &Design) -> DMatrix<f64> {
    let count = design.entries().len();
    let informs = |entry: usize| design.entries()[entry].kind != Kind::Filler;
    let mut information = DMatrix::from_fn(count, count, |i, j| {
        f64::from(informs(i) && informs(j) || i == j && !informs(i))
    });
    for block in design.blocks() {
        let entries: Vec<usize> = block
            .plots
            .iter()
            .map(|plot| plot.entry)
            .filter(|&entry| informs(entry))
            .collect();
        for &entry in &entries {
            information[(entry, entry)] += 1.0;
            for &other in entries.iter() {
                information[(entry, other)] -= 1.0 / entries.len() as f64;
            }
        }
    }
    let inverse = information.try_inverse().expect("the design is connected");
    DMatrix::from_fn(count, count, |i, j| {
        inverse[(i, i)] + inverse[(j, j)] - 2.0 * inverse[(i, j)]
    })
}

/// A small design with unequal blocks, any replications, repeats within a block, checks and fillers.
/// It may be disconnected.
pub fn random_design(random: &mut Random) -> Design {
    let blocks = 1 + random.below(7);
    let most_plots = [2, 2, 4][random.below(3)];
    let mut plots: Vec<(usize, String, Kind)> = Vec::new();
    for entry in 0..2 + random.below(25) {
        for _ in 0..=random.below(most_plots) {
            plots.push((random.below(blocks), entry.to_string(), Kind::Test));
        }
    }
    for check in 0..random.below(3) {
        let everywhere = random.below(3) > 0;
        for block in (0..blocks).filter(|_| everywhere || random.below(2) == 0) {
            plots.push((block, format!("Check {check}"), Kind::Check));
        }
    }
    for _ in 0..random.below(3) {
        plots.push((random.below(blocks + 1), "Filler".to_owned(), Kind::Filler));
    }
    random.shuffle(&mut plots);
    let names: Vec<String> = (1..=blocks + 1).map(|number| number.to_string()).collect();
    Design::from_plots(
        plots
            .iter()
            .map(|(block, entry, kind)| (names[*block].as_str(), entry.as_str(), *kind)),
    )
    .unwrap()
}

/// Asserts that two figures agree to one part in 10⁹.
#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "found {found}, expected {expected}"
    );
}
