//! Variances, criteria, bounds and thresholds, all from one b × b matrix. `docs/mathematics.md` has the derivations.

pub mod bounds;
mod contrasts;
mod criteria;
mod curve;
mod distribution;
mod efficiency;
mod heat;
pub mod paper;
mod second_plot;
pub mod terms;

#[cfg(test)]
pub mod reference;
#[cfg(test)]
mod tests;

pub use contrasts::{Contrasts, Spread};
pub use criteria::{Criteria, Criterion, WorstPair};
pub use curve::{EfficiencyCurve, Threshold};
pub use distribution::Distribution;
pub use efficiency::{Efficiencies, LOOSE};
pub use heat::HeatMap;
pub use second_plot::{SecondPlot, best_block_for_second_plot};

use crate::blocks::design::{Design, Kind, Size};
use serde::{Deserialize, Serialize};

/// Everything that is known about a design. Variances are in units of σ².
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evaluation {
    /// Test entries with two or more plots, u.
    pub replicated: usize,
    /// Test entries with one plot, w.
    pub singles: usize,
    /// The plots of each block without its fillers. A block with nothing else is left out.
    pub block_sizes: Vec<usize>,
    /// The groups of linked blocks, largest first.
    pub groups: Vec<Vec<usize>>,
    /// Its size, if no test entry has more than two plots and the checks are alike in every block.
    pub size: Option<Size>,
    /// The sums and maxima of variances, if it is connected and has two test entries.
    pub criteria: Option<Criteria>,
    /// The criteria against their bounds.
    pub efficiencies: Efficiencies,
    /// How its subdesign fares at every block size.
    pub curve: Option<EfficiencyCurve>,
}

impl Evaluation {
    /// The number of test entries, v.
    pub fn entries(&self) -> usize {
        self.replicated + self.singles
    }

    /// Whether every block is linked to every other.
    pub fn is_connected(&self) -> bool {
        self.groups.len() == 1
    }

    /// The share of entries that have one plot, f.
    pub fn single_share(&self) -> Option<f64> {
        (self.entries() > 0).then(|| self.singles as f64 / self.entries() as f64)
    }

    /// The average variance of a difference between two test entries.
    pub fn mean_variance(&self) -> Option<f64> {
        self.criteria
            .as_ref()
            .map(|criteria| criteria.a() / pair_count(self.entries()))
    }
}

/// What the editor shows of a design.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inspected {
    /// Its figures.
    pub evaluation: Evaluation,
    /// The variances between its blocks, if it is connected.
    pub heat_map: Option<HeatMap>,
}

impl Inspected {
    /// Evaluates `design`, and maps its variances.
    pub fn of(design: &Design) -> Self {
        let contrasts = Contrasts::of(design);
        let evaluation = evaluate_with(design, contrasts.as_ref());
        let worst = evaluation.criteria.as_ref().map(|criteria| criteria.mv.variance);
        let heat_map = contrasts.map(|contrasts| HeatMap::of(design, &contrasts, &evaluation.groups[0], worst));
        Self { evaluation, heat_map }
    }
}

/// The number of pairs among `count` things.
pub fn pair_count(count: usize) -> f64 {
    count as f64 * count.saturating_sub(1) as f64 / 2.0
}

/// Evaluates any design, in O(b³ + u² + plots).
pub fn evaluate(design: &Design) -> Evaluation {
    evaluate_with(design, Contrasts::of(design).as_ref())
}

/// As [`evaluate`], for a caller that has the contrasts already.
fn evaluate_with(design: &Design, contrasts: Option<&Contrasts>) -> Evaluation {
    let kind = |entry: usize| design.entries()[entry].kind;
    let replications = design.replications();
    let tests = || (0..replications.len()).filter(|&entry| kind(entry) == Kind::Test);
    let singles = tests().filter(|&entry| replications[entry] == 1).count();
    let block_sizes = design
        .blocks()
        .iter()
        .map(|b| b.plots.iter().filter(|p| kind(p.entry) != Kind::Filler).count());
    let size = design.size();
    let criteria = contrasts.and_then(|contrasts| Criteria::of(design, contrasts));
    let curve = contrasts
        .zip(size.as_ref())
        .and_then(|(contrasts, size)| EfficiencyCurve::of(design, contrasts, size));
    let class = size.as_ref().zip(curve.as_ref());
    let efficiencies = criteria
        .as_ref()
        .map(|it| Efficiencies::of(design, it, class))
        .unwrap_or_default();
    Evaluation {
        replicated: tests().count() - singles,
        singles,
        block_sizes: block_sizes.filter(|&size| size > 0).collect(),
        groups: design.groups(),
        size,
        criteria,
        efficiencies,
        curve,
    }
}
