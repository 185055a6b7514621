//! The lesson on trend: one field sown in three ways, and how far each harvest's estimates are from the truth.

use super::soil;
use crate::blocks::design::{Design, Subdesign};
use crate::field::arrange::{self, Rules};
use crate::field::{Cell, FieldModel, FieldVariances, Layout, estimates};
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};

/// The field's rows and columns, and its entries with two plots.
pub const ROWS: usize = 10;
pub const COLUMNS: usize = 12;
const TWINS: usize = 24;

/// Where the twins are put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Placing {
    SideBySide,
    AtRandom,
    Arranged,
}

/// One harvest. Every entry is truly alike, so all that an estimate shows is its error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UniformityTrial {
    /// The entries, as one block that lists the plots row by row.
    pub design: Design,
    /// Each plot's own effect, less their mean.
    pub soil: Vec<f64>,
    /// The error in the estimate of each plot's entry, less the entries' mean error.
    pub errors: Vec<f64>,
    /// The mean square of the errors in differences between entries.
    pub seen: f64,
    /// What that is on average over all harvests.
    pub expected: f64,
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    for value in &mut values {
        *value -= mean;
    }
    values
}

impl UniformityTrial {
    /// The soil depends on the `season` alone, so the three placings can be compared on it.
    pub fn of(placing: Placing, season: u64) -> Self {
        let model: FieldModel = "rho_row=0.8,rho_column=0.8,spatial=2,nugget=0.1,rows=0.2,columns=0.2"
            .parse()
            .expect("it is a model");
        let design = Subdesign {
            blocks: 1,
            pairs: vec![(0, 0); TWINS],
        }
        .filled(ROWS * COLUMNS)
        .expect("it is small");
        let cells = (0..ROWS * COLUMNS).map(|plot| Cell(1 + (plot / COLUMNS) as u32, 1 + (plot % COLUMNS) as u32));
        let mut layout = Layout {
            design,
            cells: vec![cells.collect()],
        };
        match placing {
            Placing::SideBySide => {}
            Placing::AtRandom => layout = layout.shuffled(&mut Random::new(1)),
            Placing::Arranged => {
                layout.design = arrange::arranged(
                    layout.clone(),
                    Rules {
                        model,
                        ..Rules::default()
                    },
                    1,
                )
                .expect("it is small");
            }
        }
        let soil = centred(soil(&model, ROWS, COLUMNS, &mut Random::new(season)));
        let harvest = |Cell(row, column): Cell| soil[(row as usize - 1) * COLUMNS + column as usize - 1];
        let of_entries = centred(estimates(&layout, &model, harvest).into_iter().flatten().collect());
        Self {
            errors: layout.design.plots().map(|(_, plot)| of_entries[plot.entry]).collect(),
            seen: 2.0 * super::variance(&of_entries).expect("there are many entries"),
            expected: FieldVariances::of(&layout, &model)
                .ok()
                .and_then(|it| it.mean)
                .expect("the field is connected"),
            design: layout.design,
            soil,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_errors_of_many_harvests_average_to_the_computed_variance_which_arranging_lowers() {
        const SEASONS: u64 = 1_500;
        let seen: f64 = (0..SEASONS)
            .map(|season| UniformityTrial::of(Placing::AtRandom, season).seen)
            .sum();
        let [beside, random, arranged] = [Placing::SideBySide, Placing::AtRandom, Placing::Arranged]
            .map(|placing| UniformityTrial::of(placing, 1).expected);
        // The standard error of the ratio is about 0.008.
        assert!(
            (seen / SEASONS as f64 / random - 1.0).abs() < 0.03,
            "{} against {random}",
            seen / SEASONS as f64
        );
        assert!(
            arranged < 0.9 * random && random < 0.6 * beside,
            "{beside}, {random}, {arranged}"
        );
    }
}
