//! What arranging is worth: a layout beside plain randomisations of its blocks, and beside a quick arranging.
//!
//! There is no proved bound under a field model, so none of this is an efficiency.

use super::arrange::{self, Rules};
use super::{FIXED, FieldModel, FieldVariances, Layout, Preset};
use crate::limits::LimitError;
use crate::numeric::random::Random;
use crate::words::{is_visibly_lower, percent};
use serde::{Deserialize, Serialize};

/// The randomisations that a layout is compared with.
const RANDOMISATIONS: u64 = 4;
/// The variance of random entries in that comparison: a heritability of about a third under the usual model.
const ENTRY_VARIANCE: f64 = 1.0;
/// With more entries than this, that row would take too long.
const MOST_RANDOM_ENTRIES: usize = 1_500;

impl Layout {
    /// Up to this many plots, work under a field model takes about a second, and so may start unasked.
    pub const MOST_PLOTS_UNASKED: usize = 1_500;

    /// Whether a quick arranging, or a table of gains, takes only a moment.
    pub fn takes_a_moment(&self) -> bool {
        self.design.plot_count() <= Self::MOST_PLOTS_UNASKED
    }

    fn mean_variance(&self, model: &FieldModel) -> Option<f64> {
        FieldVariances::of(self, model).ok()?.mean
    }
}

/// A layout against plain randomisation, under one model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GainRow {
    /// The model, to follow "Judged by".
    pub judged_by: String,
    /// The layout's average variance over the randomisations', less 1.
    pub change: Option<f64>,
    /// With random entries, the layout's expected reliability.
    pub reliability: Option<f64>,
}

impl GainRow {
    /// Under `model`, under a weak trend, and with random entries.
    pub fn table(layout: &Layout, model: &FieldModel) -> Vec<Self> {
        let randomised: Vec<Layout> = (0..RANDOMISATIONS)
            .map(|seed| layout.shuffled(&mut Random::new(seed)))
            .collect();
        let row = |judged_by: &str, model: FieldModel, entries: f64| {
            let model = model.with_entries(entries);
            let own = FieldVariances::of(layout, &model).ok();
            let sum: Option<f64> = randomised.iter().map(|other| other.mean_variance(&model)).sum();
            let change = own
                .as_ref()
                .and_then(|own| Some(own.mean? / (sum? / RANDOMISATIONS as f64) - 1.0));
            Self {
                judged_by: judged_by.to_owned(),
                change,
                reliability: own.and_then(|own| own.reliability(entries)),
            }
        };
        let mut rows = vec![
            row("This model", *model, FIXED),
            row("A weak trend", Preset::Weak.model(), FIXED),
        ];
        if layout.design.entries().len() <= MOST_RANDOM_ENTRIES {
            rows.push(row("This model, random entries", *model, ENTRY_VARIANCE));
        }
        rows
    }

    /// The change, as "6.1% lower".
    pub fn describe_change(&self) -> String {
        self.change.map_or("–".to_owned(), describe_change)
    }
}

/// A relative change in a variance, as "6.1% lower".
pub fn describe_change(change: f64) -> String {
    format!(
        "{} {}",
        percent(change.abs()),
        if change > 0.0 { "higher" } else { "lower" }
    )
}

/// A layout's average variance as it is, and after a quick arranging within its blocks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArrangingGain {
    before: Option<f64>,
    after: Option<f64>,
}

impl ArrangingGain {
    /// Under `model`, with fixed entries.
    pub fn of(layout: &Layout, model: &FieldModel) -> Result<Self, LimitError> {
        let model = model.with_entries(FIXED);
        let design = arrange::arranged(
            layout.clone(),
            Rules {
                model,
                ..Rules::default()
            },
            1,
        )?;
        let arranged = Layout {
            design,
            cells: layout.cells.clone(),
        };
        Ok(Self {
            before: layout.mean_variance(&model),
            after: arranged.mean_variance(&model),
        })
    }

    /// The audit's sentence, to follow the model's name and a comma.
    pub fn describe(self) -> Option<String> {
        let after = self.after?;
        let how = "arranging the plots within their blocks";
        Some(match self.before {
            Some(before) if is_visibly_lower(after, before) => {
                format!(
                    "{how} would lower the average variance by {}, to {after:.4}.",
                    percent(1.0 - after / before)
                )
            }
            Some(_) => format!("a quick try at {how} finds nothing better."),
            None => format!("{how} would connect the entries, with an average variance of {after:.4}."),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Size;
    use crate::blocks::search::any_design;
    use crate::field::Ground;

    #[test]
    fn an_arranged_layout_gains_most_under_its_own_model_and_little_with_random_entries() {
        let design = any_design(&Size::equal(30, 10, 15)).unwrap();
        let cells = Ground::for_blocks(&design.block_sizes())[0]
            .cells(&design.block_sizes())
            .unwrap();
        let plain = Layout { design, cells }.shuffled(&mut Random::new(9));
        let model = FieldModel::default();
        assert!(
            ArrangingGain::of(&plain, &model)
                .unwrap()
                .describe()
                .unwrap()
                .contains("would lower")
        );

        let design = arrange::arranged(plain.clone(), Rules::default(), 1).unwrap();
        let arranged = Layout { design, ..plain };
        let rows = GainRow::table(&arranged, &model);
        let [own, weak, random] = [0, 1, 2].map(|row| rows[row].change.unwrap());
        assert!(
            own < -0.04 && own < 3.0 * weak && weak < 0.0 && random.abs() < 0.015,
            "{rows:?}"
        );
        assert!(
            rows[0].reliability.is_none() && (0.3..0.7).contains(&rows[2].reliability.unwrap()),
            "{rows:?}"
        );
    }
}
