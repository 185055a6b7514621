//! For tests: the field model by its full matrices, and random layouts and models to compare on.

use super::{Cell, FIXED, FieldModel, Layout, Term};
use crate::blocks::design::{Block, Design, Entry, Kind, Place, Plot};
use crate::blocks::evaluate::pair_count;
use crate::numeric::random::Random;
use nalgebra::DMatrix;

fn same_level(factor: Term, first: (Place, Cell), second: (Place, Cell)) -> bool {
    let block = first.0.block == second.0.block;
    let row = first.1.0 == second.1.0;
    let column = first.1.1 == second.1.1;
    match factor {
        Term::Rows => row,
        Term::Columns => column,
        Term::BlockRows => block && row,
        Term::BlockColumns => block && column,
        _ => block,
    }
}

/// V, without the fixed factors, for the plots of `layout` in their order.
pub fn covariance(layout: &Layout, model: &FieldModel) -> DMatrix<f64> {
    let plots: Vec<(Place, Cell)> = layout.plots().map(|(place, cell, _)| (place, cell)).collect();
    DMatrix::from_fn(plots.len(), plots.len(), |p, q| {
        let [Cell(row, column), Cell(other_row, other_column)] = [plots[p].1, plots[q].1];
        let trend = model[Term::RhoRow].powi(row.abs_diff(other_row) as i32)
            * model[Term::RhoColumn].powi(column.abs_diff(other_column) as i32);
        let shared = Term::FACTORS
            .into_iter()
            .filter(|&it| model[it] != FIXED && same_level(it, plots[p], plots[q]));
        model[Term::Spatial] * trend + model[Term::Nugget] * f64::from(p == q) + shared.map(|it| model[it]).sum::<f64>()
    })
}

/// The plots' precision, with the mean and the fixed factors swept out.
pub fn precision(layout: &Layout, model: &FieldModel) -> DMatrix<f64> {
    let plots: Vec<(Place, Cell)> = layout.plots().map(|(place, cell, _)| (place, cell)).collect();
    let mut precision = covariance(layout, model).try_inverse().unwrap();
    let mut sweep = |indicator: DMatrix<f64>| {
        let weighted = &precision * &indicator;
        let information = indicator.dot(&weighted);
        if information > 1e-9 {
            precision -= &weighted * weighted.transpose() / information;
        }
    };
    sweep(DMatrix::from_element(plots.len(), 1, 1.0));
    for factor in Term::FACTORS.into_iter().filter(|&factor| model[factor] == FIXED) {
        for &plot in &plots {
            sweep(DMatrix::from_fn(plots.len(), 1, |other, _| {
                f64::from(same_level(factor, plot, plots[other]))
            }));
        }
    }
    precision
}

/// The mean and the largest variance of a difference between test entries, unless the entries are disconnected.
pub fn variances(layout: &Layout, model: &FieldModel) -> Option<(f64, f64)> {
    let kind = |entry: usize| layout.design.entries()[entry].kind;
    let entries: Vec<usize> = (0..layout.design.entries().len())
        .filter(|&entry| kind(entry) != Kind::Filler)
        .collect();
    let sown: Vec<usize> = layout.plots().map(|(.., entry)| entry).collect();
    let count = entries.len();
    let incidence = DMatrix::from_fn(sown.len(), count, |plot, entry| f64::from(sown[plot] == entries[entry]));
    let prior = match model[Term::Entries] {
        FIXED => DMatrix::from_element(count, count, 1.0 / count as f64),
        variance => DMatrix::identity(count, count) / variance,
    };
    let information = incidence.transpose() * precision(layout, model) * incidence + prior;
    if information.symmetric_eigenvalues().min() < 1e-9 {
        return None;
    }
    let covariance = information.try_inverse()?;
    let tests: Vec<usize> = (0..count).filter(|&entry| kind(entries[entry]) == Kind::Test).collect();
    let mut sum = 0.0;
    let mut worst: f64 = 0.0;
    for (index, &i) in tests.iter().enumerate() {
        for &j in &tests[..index] {
            let variance = covariance[(i, i)] + covariance[(j, j)] - 2.0 * covariance[(i, j)];
            sum += variance;
            worst = worst.max(variance);
        }
    }
    Some((sum / pair_count(tests.len()), worst))
}

/// A small field with holes and skipped lines, up to three blocks, and entries of every kind and replication.
pub fn any_layout(random: &mut Random) -> Layout {
    let rows = 3 + random.below(4) as u32;
    let columns = 4 + random.below(4) as u32;
    let gap = random.below(3) as u32;
    let mut cells = vec![Vec::new(); 1 + random.below(3)];
    let count = cells.len();
    for index in (0..rows * columns).filter(|&index| index % columns < 3 || random.below(6) > 0) {
        let row = 1 + index / columns;
        let cell = Cell(if row > 2 { row + gap } else { row }, 2 + index % columns);
        cells[index as usize * count / (rows * columns) as usize].push(cell);
    }
    let plots: usize = cells.iter().map(Vec::len).sum();
    let mut entries = Vec::new();
    let mut sown = Vec::new();
    let singles = 1 + random.below(4);
    while sown.len() < plots {
        let kind = match random.below(12) {
            0 if entries.len() > 1 => Kind::Check,
            1 if entries.len() > 1 => Kind::Filler,
            _ => Kind::Test,
        };
        let replication = if random.below(5) < singles {
            1
        } else {
            [2, 2, 2, 3, 4][random.below(5)]
        };
        sown.extend(std::iter::repeat_n(entries.len(), replication.min(plots - sown.len())));
        entries.push(Entry {
            name: entries.len().to_string(),
            kind,
        });
    }
    random.shuffle(&mut sown);
    let mut block = |(index, cells): (usize, &Vec<Cell>)| Block {
        replicate: None,
        name: index.to_string(),
        plots: sown
            .drain(..cells.len())
            .map(|entry| Plot {
                entry,
                pinned: random.below(15) == 0,
            })
            .collect(),
    };
    let blocks = cells.iter().enumerate().map(&mut block).collect();
    Layout {
        design: Design::new(entries, blocks).unwrap(),
        cells,
    }
}

/// A model in which each term may be absent, random or fixed, and the correlations may be negative.
pub fn any_model(random: &mut Random) -> FieldModel {
    let mut value = |term: Term| match (term, random.below(8)) {
        (Term::RhoRow | Term::RhoColumn, _) => 1.8 * random.unit() - 0.9,
        (Term::Entries, 0..=4) => FIXED,
        (Term::Spatial | Term::Entries, _) => 0.1 + 2.0 * random.unit(),
        (_, 0..=2) => 0.0,
        (_, 3) if term != Term::Nugget => FIXED,
        _ => 2.0 * random.unit(),
    };
    Term::ALL
        .map(|term| format!("{}={}", term.key(), value(term)))
        .join(",")
        .parse()
        .unwrap()
}
