//! The variances between blocks, on a grid that is small enough to draw.

use super::{Contrasts, Distribution};
use crate::blocks::design::{Design, Kind};
use serde::{Deserialize, Serialize};

/// Past this many blocks, a cell stands for several.
const MOST_CELLS: usize = 125;

/// The variance of a difference between singles, for each pair of blocks that have singles. Where fewer than two
/// blocks have any, it is that of the difference between the blocks themselves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeatMap {
    /// Whether it is of singles, and not of the blocks themselves.
    pub is_of_singles: bool,
    /// The blocks along one side of a cell.
    pub blocks_per_cell: usize,
    /// The cells along one side of the grid.
    pub side: usize,
    /// Row by row, the largest variance in each cell; 0 where a cell has no such pair.
    pub cells: Vec<f32>,
    /// The two blocks with the largest variance.
    pub worst: (usize, usize),
    /// The design's worst variance, where that is of some other pair than the map's worst.
    pub worst_elsewhere: Option<f64>,
    /// How the variances are spread, if there are any.
    pub distribution: Option<Distribution>,
}

impl HeatMap {
    /// The value of the cell that holds these two blocks, if it has one.
    pub fn between(&self, first: usize, second: usize) -> Option<f32> {
        let row = first / self.blocks_per_cell;
        let column = second / self.blocks_per_cell;
        (row.max(column) < self.side)
            .then(|| self.cells[row * self.side + column])
            .filter(|&value| value > 0.0)
    }

    /// The map of `design`, over the `blocks` that are in the model. `worst` is its worst variance.
    pub fn of(design: &Design, contrasts: &Contrasts, blocks: &[usize], worst: Option<f64>) -> Self {
        let plots = design.replications();
        let is_single = |entry: usize| plots[entry] == 1 && design.entries()[entry].kind == Kind::Test;
        let singles = |block: usize| {
            design.blocks()[block]
                .plots
                .iter()
                .filter(|plot| is_single(plot.entry))
                .count()
        };
        let with_singles: Vec<usize> = blocks.iter().copied().filter(|&block| singles(block) > 0).collect();
        let is_of_singles = with_singles.len() > 1;
        // Two singles' own errors add 2 to the variance between their blocks.
        let (blocks, own_errors) = if is_of_singles {
            (&with_singles[..], 0.0)
        } else {
            (blocks, 2.0)
        };

        let between = |first: usize, second: usize| contrasts.between_blocks(first, second) - own_errors;
        let weighted = |&block: &usize| (block, if is_of_singles { singles(block) as f64 } else { 1.0 });
        let blocks_per_cell = contrasts.inverse().nrows().div_ceil(MOST_CELLS);
        let side = contrasts.inverse().nrows().div_ceil(blocks_per_cell);
        let mut map = Self {
            is_of_singles,
            blocks_per_cell,
            side,
            cells: vec![0.0; side * side],
            worst: (0, 0),
            worst_elsewhere: None,
            distribution: Distribution::of(&blocks.iter().map(weighted).collect::<Vec<_>>(), between),
        };
        let mut largest = 0.0;
        for (index, &first) in blocks.iter().enumerate() {
            for &second in &blocks[index + 1..] {
                let variance = between(first, second) as f32;
                let row = first / blocks_per_cell;
                let column = second / blocks_per_cell;
                let cell = map.cells[row * side + column].max(variance);
                map.cells[row * side + column] = cell;
                map.cells[column * side + row] = cell;
                if variance > largest {
                    largest = variance;
                    map.worst = (first, second);
                }
            }
        }
        map.worst_elsewhere = worst.filter(|&worst| is_of_singles && worst > f64::from(largest) * (1.0 + 1e-6));
        map
    }
}

#[cfg(test)]
mod tests {
    use crate::blocks::design::{Kind, Subdesign};
    use crate::blocks::evaluate::Inspected;
    use crate::blocks::evaluate::reference::random_design;
    use crate::numeric::random::Random;

    #[test]
    fn the_worst_pair_of_singles_exists_and_has_the_variance_that_is_reported() {
        let mut random = Random::new(1);
        let mut compared = 0;
        for design in std::iter::repeat_with(|| random_design(&mut random)).take(300) {
            let Inspected {
                evaluation,
                heat_map: map,
            } = Inspected::of(&design);
            let Some((criteria, map)) = evaluation.criteria.zip(map).filter(|(_, map)| map.is_of_singles) else {
                continue;
            };
            let shown = f64::from(map.between(map.worst.0, map.worst.1).unwrap());
            assert!((shown - criteria.mv_ww.unwrap().variance).abs() < 1e-5);
            assert!((map.worst_elsewhere.unwrap_or(shown) - criteria.mv.variance).abs() < 1e-4);
            let is_single =
                |entry: usize| design.replications()[entry] == 1 && design.entries()[entry].kind == Kind::Test;
            assert!(
                design.blocks()[map.worst.0]
                    .plots
                    .iter()
                    .any(|plot| is_single(plot.entry))
            );
            compared += 1;
        }
        assert!(compared > 100);
    }

    #[test]
    fn with_no_singles_the_map_is_of_the_blocks_themselves() {
        let triangle = Subdesign {
            blocks: 3,
            pairs: vec![(0, 1), (1, 2), (0, 2)],
        }
        .filled(2)
        .unwrap();
        let map = Inspected::of(&triangle).heat_map.unwrap();
        // Each entry estimates a difference with variance 2: directly, and through the third block with variance 4.
        assert!(!map.is_of_singles && (map.between(0, 1).unwrap() - 4.0 / 3.0).abs() < 1e-6);
    }
}
