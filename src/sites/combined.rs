//! The variance of a difference between two entries' means over sites.
//!
//! An entry's r plots at a site share one random effect, of variance γ, and so are worth r/(1 + γr) independent ones.
//! With those weights the trial is one block design. Cost: O(B³) for B blocks in all, and O(v²) for the worst pair.

use super::bound::least_mean_variance;
use super::incidence::{EntryPlots, Incidence};
use crate::blocks::evaluate::{Contrasts, Criteria, Spread};
use crate::limits::{Limit, LimitError};
use crate::words::{efficiency, is_attained, most_to_gain};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The variance γ of an entry's own effect at a site, in units of the error variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub struct Interaction(f64);

/// What was given in place of an [`Interaction`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The G×E variance is a number from 0 to {most}, not “{0}”.", most = Interaction::MOST)]
pub struct InteractionError(String);

impl Interaction {
    const MOST: f64 = 1000.0;
    /// The values that a chart shows. There is no published usual one.
    pub const RANGE: [Self; 7] = [
        Self(0.0),
        Self(0.125),
        Self(0.25),
        Self(0.5),
        Self(1.0),
        Self(1.5),
        Self(2.0),
    ];

    pub fn get(self) -> f64 {
        self.0
    }

    /// The independent plots that these `plots` of one entry at one site are worth.
    pub fn worth(self, plots: usize) -> f64 {
        plots as f64 / (1.0 + self.0 * plots as f64)
    }
}

impl Default for Interaction {
    fn default() -> Self {
        Self(0.5)
    }
}

impl TryFrom<f64> for Interaction {
    type Error = InteractionError;

    fn try_from(value: f64) -> Result<Self, InteractionError> {
        if (0.0..=Self::MOST).contains(&value) {
            // `abs` turns −0 into 0.
            Ok(Self(value.abs()))
        } else {
            Err(InteractionError(value.to_string()))
        }
    }
}

impl FromStr for Interaction {
    type Err = InteractionError;

    /// With a decimal point or a decimal comma.
    fn from_str(text: &str) -> Result<Self, InteractionError> {
        let number = text.trim().replace(',', ".").parse::<f64>().ok();
        number
            .and_then(|number| number.try_into().ok())
            .ok_or_else(|| InteractionError(text.to_owned()))
    }
}

impl fmt::Display for Interaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The figures of a connected trial with two or more test entries, in units of the error variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Combined {
    /// The average over pairs of test entries.
    pub mean: f64,
    /// The largest.
    pub worst: f64,
    /// A proved lower bound on `mean`, for the class that [`Self::guarantee`] names.
    pub bound: f64,
}

/// The figures at each of some interactions. It is empty if the trial has none.
pub type Curve = Vec<(Interaction, Combined)>;

impl Combined {
    /// What the figures are, as a sentence.
    pub const MEANING: &str = "Variances are of the difference between two test entries’ means over sites, in units \
        of the error variance σ², with fixed blocks and independent errors.";

    /// `None` if the trial is disconnected, or has fewer than two test entries.
    pub fn of(incidence: &Incidence, interaction: Interaction) -> Result<Option<Self>, LimitError> {
        Self::with_progress(incidence, interaction, &mut |_| ())
    }

    /// The same. For a large trial it `reports` the share of the work that is done.
    pub fn with_progress(
        incidence: &Incidence,
        interaction: Interaction,
        report: &mut dyn FnMut(f64),
    ) -> Result<Option<Self>, LimitError> {
        let blocks = incidence.site_of_block.len();
        Limit::CombinedBlocks.check(blocks as u64)?;
        if incidence.groups().len() != 1 {
            return Ok(None);
        }
        let mut information = DMatrix::zeros(blocks, blocks);
        let mut tests = Vec::new();
        for (index, entry) in incidence.entries.iter().enumerate() {
            let spread = spread_over_sites(incidence, entry, interaction);
            if spread.shares.len() > 1 {
                spread.inform(&mut information);
            }
            // Within a site the entry's effect there cancels, so its plots compare blocks at their full worth.
            for at in incidence.by_site(entry).filter(|at| at.first() != at.last()) {
                let replication = at.len() as f64 - interaction.worth(at.len());
                Spread {
                    replication,
                    ..Spread::of(at)
                }
                .inform(&mut information);
            }
            tests.extend((!entry.is_check).then_some((index, spread)));
        }
        let pairs = (tests.len() * tests.len().saturating_sub(1) / 2) as f64;
        let contrasts = match blocks > Limit::Blocks.most() {
            true => Contrasts::of_large_information(information, report),
            false => Contrasts::of_information(information),
        };
        Ok(contrasts
            .and_then(|contrasts| Criteria::of_spreads(tests, &contrasts))
            .map(|criteria| Self {
                mean: criteria.a() / pairs,
                worst: criteria.mv.variance,
                bound: least_mean_variance(incidence, interaction),
            }))
    }

    /// The figures at each of `interactions`.
    pub fn curve(incidence: &Incidence, interactions: &[Interaction]) -> Result<Curve, LimitError> {
        let point = |&at: &Interaction| Ok(Self::of(incidence, at)?.map(|figures| (at, figures)));
        interactions.iter().map(point).filter_map(Result::transpose).collect()
    }

    /// The bound over the average variance.
    pub fn efficiency(&self) -> f64 {
        (self.bound / self.mean).min(1.0)
    }

    /// The average, the worst and the efficiency, each with its name, as a user reads them.
    pub fn lines(&self) -> [(&'static str, String); 3] {
        [
            ("Average variance over sites", format!("{:.4}", self.mean)),
            ("Worst variance over sites", format!("{:.4}", self.worst)),
            ("Efficiency, our bound", efficiency(self.efficiency(), 3)),
        ]
    }

    /// What the efficiency proves, as a sentence.
    pub fn guarantee(&self) -> String {
        let class = "With each entry’s numbers of plots at its sites and each block’s test plots as they are";
        if is_attained(self.efficiency()) {
            format!("{class}, no choice of sites and blocks has a lower average variance.")
        } else {
            let most = most_to_gain(self.efficiency());
            format!("{class}, another choice of sites and blocks could save at most {most} of the average variance.")
        }
    }
}

/// The entry's worth ρ over all sites, and the share of it that lies in each block.
fn spread_over_sites(incidence: &Incidence, entry: &EntryPlots, interaction: Interaction) -> Spread {
    let replication: f64 = incidence.by_site(entry).map(|at| interaction.worth(at.len())).sum();
    let mut shares = Vec::new();
    for at in incidence.by_site(entry) {
        let of_site = interaction.worth(at.len()) / replication;
        shares.extend(
            Spread::of(at)
                .shares
                .into_iter()
                .map(|(block, share)| (block, share * of_site)),
        );
    }
    Spread { shares, replication }
}
