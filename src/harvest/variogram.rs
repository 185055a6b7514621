//! How unlike the errors of two plots are, by their distance along a row or down a column.

use crate::field::Cell;
use std::collections::HashMap;

/// The longest distance, in plots.
const LONGEST: u32 = 12;
/// A distance with fewer pairs of plots says little.
const FEWEST_PAIRS: usize = 10;

/// Half the mean squared difference at each distance: between rows, and between columns.
pub fn variogram(errors: &[(Cell, f64)]) -> [Vec<(f64, f64)>; 2] {
    let at: HashMap<Cell, f64> = errors.iter().copied().collect();
    [(1, 0), (0, 1)].map(|(down, across)| {
        let point = |lag: u32| {
            let partner = |cell: Cell| Cell(cell.0.saturating_add(lag * down), cell.1.saturating_add(lag * across));
            let gaps: Vec<f64> = errors
                .iter()
                .filter_map(|&(cell, error)| Some(error - at.get(&partner(cell))?))
                .collect();
            let half_square = gaps.iter().map(|gap| gap * gap).sum::<f64>() / (2 * gaps.len()) as f64;
            (gaps.len() >= FEWEST_PAIRS).then_some((f64::from(lag), half_square))
        };
        (1..=LONGEST).filter_map(point).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stripes_show_between_rows_and_not_between_columns() {
        let errors: Vec<(Cell, f64)> = (0..20)
            .map(|at| (Cell(1 + at / 5, 1 + at % 5), f64::from(at / 5 % 2 * 2)))
            .collect();
        assert_eq!(
            variogram(&errors),
            [vec![(1.0, 2.0), (2.0, 0.0)], vec![(1.0, 0.0), (2.0, 0.0)]]
        );
    }
}
