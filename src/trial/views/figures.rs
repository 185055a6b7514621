//! The figures that are reported for each site.

use crate::blocks::design::{Design, Kind};
use crate::blocks::evaluate::terms::what_is_missing;
use crate::blocks::evaluate::{Criterion, evaluate};
use crate::words::{efficiency, grouped};
use serde::{Deserialize, Serialize};

/// One site's counts and variances. Variances are in units of σ², and are `None` if it is disconnected.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figures {
    /// All its plots.
    pub plots: usize,
    /// Test entries, v.
    pub entries: usize,
    /// Test entries with two or more plots, u.
    pub replicated: usize,
    /// The plots of checks.
    pub check_plots: usize,
    /// The plots of fillers.
    pub fillers: usize,
    /// Blocks, b.
    pub blocks: usize,
    /// The plots of its smallest block and of its largest.
    pub block_sizes: (usize, usize),
    /// Whether every block is linked to every other.
    pub connected: bool,
    /// The average variance of a difference between two test entries.
    pub mean_variance: Option<f64>,
    /// The largest such variance.
    pub worst_variance: Option<f64>,
    /// The A-efficiency against the paper's bound, in the paper's class.
    pub a_eff: Option<f64>,
    /// The A-efficiency against our sharper bound, where that is proved.
    pub a_eff_sharp: Option<f64>,
    /// What that guarantees, or why there is none, as a sentence.
    pub meaning: String,
}

impl Figures {
    /// Evaluates `design`.
    pub fn of(design: &Design) -> Self {
        let evaluation = evaluate(design);
        let sizes = design.block_sizes();
        let plots_of = |kind| {
            design
                .plots()
                .filter(|(_, plot)| design.entries()[plot.entry].kind == kind)
                .count()
        };
        let guarantee = evaluation.efficiencies.sharp.as_ref().map(|sharp| sharp.guarantee());
        Self {
            plots: design.plot_count(),
            entries: evaluation.entries(),
            replicated: evaluation.replicated,
            check_plots: plots_of(Kind::Check),
            fillers: plots_of(Kind::Filler),
            blocks: sizes.len(),
            block_sizes: (
                sizes.iter().copied().min().unwrap_or(0),
                sizes.iter().copied().max().unwrap_or(0),
            ),
            connected: evaluation.is_connected(),
            mean_variance: evaluation.mean_variance(),
            worst_variance: evaluation
                .criteria
                .as_ref()
                .map(|criteria| criteria.value(Criterion::Mv)),
            a_eff: evaluation.efficiencies.paper.as_ref().map(|paper| paper.a_eff),
            a_eff_sharp: evaluation.efficiencies.sharp.as_ref().map(|sharp| sharp.a_eff),
            meaning: guarantee
                .or_else(|| what_is_missing(&evaluation, design))
                .unwrap_or_default(),
        }
    }

    /// The headings of [`Self::cells`].
    pub const HEADINGS: [&str; 11] = [
        "Plots",
        "Entries, v",
        "Replicated, u",
        "Check plots",
        "Fillers",
        "Blocks, b",
        "Block size, k",
        "Average variance",
        "Worst variance",
        "A-efficiency, paper’s bound",
        "A-efficiency, sharper bound",
    ];

    /// The figures as a user reads them. One that does not exist is a dash.
    pub fn cells(&self) -> [String; 11] {
        let count = |count: usize| grouped(count as u64);
        let missing = if self.connected { "–" } else { "disconnected" };
        let variance = |value: Option<f64>| value.map_or(missing.to_owned(), |value| format!("{value:.4}"));
        let share = |value: Option<f64>| value.map_or("–".to_owned(), |value| efficiency(value, 3));
        let (least, most) = self.block_sizes;
        [
            count(self.plots),
            count(self.entries),
            count(self.replicated),
            count(self.check_plots),
            count(self.fillers),
            count(self.blocks),
            if least == most {
                count(least)
            } else {
                format!("{least}–{most}")
            },
            variance(self.mean_variance),
            variance(self.worst_variance),
            share(self.a_eff),
            share(self.a_eff_sharp),
        ]
    }

    /// Whether it is proved that no other choice of blocks could save more than 1% of the average variance.
    pub fn leaves_little_to_gain(&self) -> bool {
        self.a_eff_sharp.is_some_and(|efficiency| efficiency >= 0.99)
    }
}
