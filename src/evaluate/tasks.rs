//! Evaluation as work for the compute worker.

use super::{Contrasts, Evaluation, HeatMap, evaluate_with};
use crate::design::Design;
use crate::task::{Answer, Task, attempt};
use serde::{Deserialize, Serialize};

/// Evaluates a design, and maps the variances between its blocks.
#[derive(Serialize, Deserialize)]
pub struct Inspect(pub Design);

impl Task for Inspect {
    const NAME: &'static str = "inspect";
    type Output = (Evaluation, Option<HeatMap>);

    fn run(self) -> Self::Output {
        let contrasts = Contrasts::of(&self.0);
        let evaluation = evaluate_with(&self.0, contrasts.as_ref());
        let worst = evaluation.criteria.as_ref().map(|criteria| criteria.mv.variance);
        let heat_map = contrasts.map(|contrasts| HeatMap::of(&self.0, &contrasts, &evaluation.groups[0], worst));
        (evaluation, heat_map)
    }
}

/// Runs the request if it is one of this folder's.
pub fn dispatch(name: &str, request: &str) -> Answer {
    attempt::<Inspect>(name, request)
}
