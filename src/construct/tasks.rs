//! This folder's work for the compute worker.

use super::catalogue::{self, Enumerated};
use crate::design::Size;
use crate::evaluate::Criterion;
use crate::task::{Answer, Task, attempt};
use serde::{Deserialize, Serialize};

/// Finds what a complete enumeration proves about a size. It takes up to a few seconds, and past the catalogue's
/// reach answers at once with nothing.
#[derive(Serialize, Deserialize)]
pub struct Prove(pub Size);

/// The optima among the designs of a size that have no entry twice in a block.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Proved {
    /// The least A.
    pub a: Option<Enumerated>,
    /// The least MV.
    pub mv: Option<Enumerated>,
    /// MV_min of equation (21), for a size without checks. The equation holds for k ≥ k⁺.
    pub mv_min: Option<f64>,
}

impl Task for Prove {
    const NAME: &'static str = "prove";
    type Output = Proved;

    fn run(self) -> Proved {
        let Self(size) = self;
        let [a, mv] = catalogue::proofs(&size, [Criterion::A, Criterion::Mv]).map_or([None, None], |p| p.map(Some));
        let entry = catalogue::entry(size.twice, size.blocks()).filter(|_| size.checks == 0);
        Proved { a, mv, mv_min: entry.map(|entry| entry.mv_min) }
    }
}

/// Runs the request if it is one of this folder's.
pub fn dispatch(name: &str, request: &str) -> Answer {
    attempt::<Prove>(name, request)
}
