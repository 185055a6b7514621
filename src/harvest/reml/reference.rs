//! The likelihood and the predictions from the full matrices, and random samples to compare on. Only tests use it.

use super::{Parameter, Regressor, Sample};
use crate::field::Cell;
use crate::numeric::random::Random;
use nalgebra::{DMatrix, DVector};

pub fn indicators(levels: &[usize]) -> DMatrix<f64> {
    DMatrix::from_fn(levels.len(), levels.iter().max().unwrap() + 1, |plot, level| {
        f64::from(levels[plot] == level)
    })
}

/// The covariance of the plots.
pub fn covariance(sample: &Sample, parameters: &[(Parameter, f64)]) -> DMatrix<f64> {
    let get = |parameter| {
        parameters
            .iter()
            .find(|own| own.0 == parameter)
            .map_or(0.0, |own| own.1)
    };
    DMatrix::from_fn(sample.entries.len(), sample.entries.len(), |a, b| {
        let shared = |levels: &[usize]| f64::from(levels[a] == levels[b]);
        let factors = sample
            .random
            .iter()
            .enumerate()
            .map(|(at, (_, levels))| get(Parameter::Factor(at)) * shared(levels));
        let trend = sample.trend.as_ref().map_or(0.0, |cells| {
            let down = get(Parameter::RhoRow).powi(cells[a].0.abs_diff(cells[b].0) as i32);
            get(Parameter::Spatial) * down * get(Parameter::RhoColumn).powi(cells[a].1.abs_diff(cells[b].1) as i32)
        });
        trend
            + factors.sum::<f64>()
            + get(Parameter::Entries) * shared(&sample.entries)
            + get(Parameter::Nugget) * f64::from(a == b)
    })
}

/// The fixed columns: the entries or the mean, and then each term's.
pub fn design(sample: &Sample) -> DMatrix<f64> {
    let first = if sample.entries_are_fixed {
        sample.entries.clone()
    } else {
        vec![0; sample.entries.len()]
    };
    let columns_of = |levels: &[usize]| {
        indicators(levels)
            .column_iter()
            .map(|it| it.into_owned())
            .collect::<Vec<_>>()
    };
    let mut columns = columns_of(&first);
    for (_, regressor) in &sample.fixed {
        match regressor {
            Regressor::Levels(levels) => columns.extend(columns_of(levels).into_iter().skip(1)),
            Regressor::Line(values) => columns.push(DVector::from_column_slice(values)),
        }
    }
    DMatrix::from_columns(&columns)
}

/// Generalised least squares.
pub struct Dense {
    pub log_likelihood: f64,
    /// What takes the values to the fixed effects.
    pub to_effects: DMatrix<f64>,
    pub p: DMatrix<f64>,
}

impl Dense {
    pub fn of(values: &[f64], design: &DMatrix<f64>, covariance: &DMatrix<f64>) -> Self {
        let y = DVector::from_column_slice(values);
        let factor = covariance.clone().cholesky().unwrap();
        let inverse = factor.inverse();
        let information = (design.transpose() * &inverse * design).cholesky().unwrap();
        let to_effects = information.inverse() * design.transpose() * &inverse;
        let p = &inverse - &inverse * design * &to_effects;
        Self {
            log_likelihood: -(factor.ln_determinant() + information.ln_determinant() + y.dot(&(&p * &y))) / 2.0,
            to_effects,
            p,
        }
    }

    /// For random `entries` of this `variance`, and a mean that is these weights on the fixed effects: what takes the
    /// values to the predictions, and the covariance of their errors.
    pub fn predictions(
        &self,
        covariance: &DMatrix<f64>,
        entries: &[usize],
        variance: f64,
        average: &[f64],
    ) -> (DMatrix<f64>, DMatrix<f64>) {
        let z = indicators(entries);
        let count = z.ncols();
        let mean = DMatrix::from_fn(count, average.len(), |_, column| average[column]);
        let map = mean * &self.to_effects + variance * z.transpose() * &self.p;
        let with_truth = variance * &map * z;
        let errors = &map * covariance * map.transpose() - &with_truth - with_truth.transpose()
            + DMatrix::identity(count, count) * variance;
        (map, errors)
    }
}

/// Numbers `levels` afresh from 0, with none left out.
fn renumbered(levels: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut seen = Vec::new();
    let number = |level| {
        seen.iter().position(|&own| own == level).unwrap_or_else(|| {
            seen.push(level);
            seen.len() - 1
        })
    };
    levels.map(number).collect()
}

/// Values with the covariance of `truth`.
pub fn draw(sample: &Sample, truth: &[(Parameter, f64)], random: &mut Random) -> Vec<f64> {
    let noise = DVector::from_fn(sample.entries.len(), |_, _| random.normal());
    (covariance(sample, truth).cholesky().unwrap().l() * noise)
        .iter()
        .copied()
        .collect()
}

/// A field with holes and an empty row and column, entries with one plot and with more, and any of the terms.
pub fn any_sample(random: &mut Random) -> Sample {
    let [rows, columns] = [(); 2].map(|()| 7 + random.below(5));
    let line = |at: usize| (at + at / 5) as u32;
    let cells = (0..rows * columns).map(|at| Cell(3 + line(at / columns), 1 + line(at % columns)));
    let cells: Vec<Cell> = cells.filter(|_| random.below(10) > 0).collect();
    let count = cells.len();
    let mut entries: Vec<usize> = (0..count)
        .map(|plot| if plot < 4 { 0 } else { plot % (count / 2 + 4) })
        .collect();
    random.shuffle(&mut entries);
    let by = |level: fn(&Cell) -> u32| renumbered(cells.iter().map(|cell| level(cell) as usize));
    let fixed = [
        ("half".to_owned(), Regressor::Levels(by(|cell| u32::from(cell.1 > 4)))),
        (
            "weed".to_owned(),
            Regressor::Line((0..count).map(|_| 100.0 + 30.0 * random.normal()).collect()),
        ),
    ];
    let factors =
        [("row", by(|cell| cell.0)), ("column", by(|cell| cell.1))].map(|(name, levels)| (name.to_owned(), levels));
    let has_trend = random.below(4) > 0;
    let mut sample = Sample {
        values: Vec::new(),
        entries: renumbered(entries.into_iter()),
        entries_are_fixed: random.below(2) == 0,
        fixed: fixed.into_iter().filter(|_| random.below(2) == 0).collect(),
        random: factors.into_iter().filter(|_| random.below(2) == 0).collect(),
        has_nugget: !has_trend || random.below(2) == 0,
        trend: has_trend.then_some(cells),
        ..Sample::default()
    };
    let truth = [
        (Parameter::Entries, 2.0 * random.unit()),
        (Parameter::Factor(0), 0.5),
        (Parameter::Nugget, 0.3),
        (Parameter::Spatial, 1.0),
        (Parameter::RhoRow, 1.6 * random.unit() - 0.8),
        (Parameter::RhoColumn, 0.7),
    ];
    sample.values = draw(&sample, &truth, random)
        .iter()
        .map(|value| 5000.0 + 300.0 * value)
        .collect();
    sample
}
