//! The calculations behind the lessons.

mod currents;
pub mod made_up_lines;
pub mod second_site;
pub mod simulated_harvest;
mod simulation;
pub mod sisters;
mod soil;
pub mod trend;

pub use currents::currents;
pub use simulation::{DifferenceEstimates, Simulation, variance};
pub use soil::soil;

use crate::blocks::design::Subdesign;

/// Example 2(a) of the paper: every two of six blocks share an entry, except blocks 1 and 2, and 5 and 6.
pub fn example_2a() -> Subdesign {
    let linked = (0..6).flat_map(|first| (first + 1..6).map(move |second| (first, second)));
    Subdesign {
        blocks: 6,
        pairs: linked.filter(|pair| ![(0, 1), (4, 5)].contains(pair)).collect(),
    }
}
