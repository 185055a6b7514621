//! A field drawn at random from a field model, to show what the model means.

use crate::field::{FIXED, FieldModel, Term};
use crate::numeric::random::Random;

/// The variance with which a fixed factor is drawn.
const FIXED_AS: f64 = 3.0;

/// Each plot's own effect on yield, row by row. The blocks are the upper half and the lower.
pub fn soil(model: &FieldModel, rows: usize, columns: usize, random: &mut Random) -> Vec<f64> {
    // A first-order autoregression along each row, and then down each column, keeps a variance of 1.
    let mut trend: Vec<f64> = (0..rows * columns).map(|_| random.normal()).collect();
    let follow =
        |term: Term, before: f64, own: f64| model[term] * before + (1.0 - model[term] * model[term]).sqrt() * own;
    for plot in (0..trend.len()).filter(|plot| plot % columns > 0) {
        trend[plot] = follow(Term::RhoColumn, trend[plot - 1], trend[plot]);
    }
    for plot in columns..trend.len() {
        trend[plot] = follow(Term::RhoRow, trend[plot - columns], trend[plot]);
    }

    let spread = |term: Term| {
        if model[term] == FIXED {
            FIXED_AS.sqrt()
        } else {
            model[term].sqrt()
        }
    };
    let mut soil: Vec<f64> = trend
        .iter()
        .map(|trend| spread(Term::Spatial) * trend + spread(Term::Nugget) * random.normal())
        .collect();
    for factor in Term::FACTORS {
        let effects: Vec<f64> = (0..rows.max(2 * columns))
            .map(|_| spread(factor) * random.normal())
            .collect();
        for (plot, value) in soil.iter_mut().enumerate() {
            let block = 2 * (plot / columns) / rows;
            *value += effects[match factor {
                Term::Rows | Term::BlockRows => plot / columns,
                Term::Columns => plot % columns,
                Term::BlockColumns => block * columns + plot % columns,
                _ => block,
            }];
        }
    }
    soil
}
