//! The shape of a field and of the blocks in it.

use super::{Cell, MOST_LINES};
use crate::limits::{Limit, LimitError};
use crate::words::counted;

/// How blocks lie in a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockShape {
    /// Each block runs along a row from where the last one ended, and turns into the next row.
    Rows,
    /// The same, along the columns.
    Columns,
    /// Each block has its own rectangle of (rows, columns), which it need not fill.
    Rectangles(u32, u32),
}

/// A field, and how blocks lie in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ground {
    /// The field's rows.
    pub rows: u32,
    /// The field's columns.
    pub columns: u32,
    /// The blocks' shape.
    pub shape: BlockShape,
}

/// How a user asks for blocks to lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Lie {
    /// Along a row, or in a band of whole rows
    Rows,
    /// Along a column, or in a band of whole columns
    Columns,
    /// In rectangles of several rows and columns
    Rectangles,
}

/// The plots of a field, unless they are past the limit.
pub fn area(rows: u32, columns: u32) -> Result<usize, LimitError> {
    let area = u64::from(rows) * u64::from(columns);
    Limit::Plots.check(area).map(|()| area as usize)
}

/// The whole numbers that divide `number`, in rising order.
pub fn divisors(number: u32) -> impl Iterator<Item = u32> {
    (1..=number).filter(move |&divisor| number.is_multiple_of(divisor))
}

/// The longer side over the shorter.
pub fn elongation(first: u32, second: u32) -> f64 {
    f64::from(first.max(second)) / f64::from(first.min(second).max(1))
}

impl Ground {
    /// The plots that `blocks` blocks could take up.
    pub fn room(&self, blocks: usize) -> usize {
        match self.shape {
            BlockShape::Rectangles(rows, columns) => {
                (rows as usize).saturating_mul(columns as usize).saturating_mul(blocks)
            }
            BlockShape::Rows | BlockShape::Columns => (self.rows as usize).saturating_mul(self.columns as usize),
        }
    }

    /// The cells of blocks of `sizes`, if they fit.
    pub fn cells(&self, sizes: &[usize]) -> Option<Vec<Vec<Cell>>> {
        let mut passed = 0;
        let block = |(block, &size): (usize, &usize)| {
            let cells = (0..size as u32)
                .map(|plot| self.cell(block as u32, plot, passed + plot))
                .collect();
            passed += size as u32;
            cells
        };
        sizes.iter().enumerate().map(block).collect()
    }

    /// The cell of a block's `plot`, which is the field's `overall`. All count from 0.
    fn cell(&self, block: u32, plot: u32, overall: u32) -> Option<Cell> {
        let winding = |length: u32| {
            let line = overall.checked_div(length)?;
            let step = overall % length;
            Some((
                line,
                if line.is_multiple_of(2) {
                    step
                } else {
                    length - 1 - step
                },
            ))
        };
        let (row, column) = match self.shape {
            BlockShape::Rows => winding(self.columns)?,
            BlockShape::Columns => winding(self.rows).map(|(column, row)| (row, column))?,
            BlockShape::Rectangles(high, wide) => {
                let across = self
                    .columns
                    .checked_div(wide)
                    .filter(|&n| n > 0 && plot < high.saturating_mul(wide))?;
                let (row, column) = if wide >= high {
                    (plot / wide, plot % wide)
                } else {
                    (plot % high, plot / high)
                };
                (
                    (block / across).checked_mul(high)?.checked_add(row)?,
                    block % across * wide + column,
                )
            }
        };
        (row < self.rows && column < self.columns).then(|| Cell(row + 1, column + 1))
    }

    /// Fields of any size for `blocks` blocks with `plots` in all and `largest` in the largest; the usual one first.
    pub fn around(blocks: usize, largest: usize, plots: usize) -> Vec<Self> {
        let blocks = blocks.max(1) as u32;
        let largest = largest.max(1) as u32;
        let plots = plots.max(1) as u32;
        let tiled = |high: u32, wide: u32| {
            let with = |across: u32| Self {
                rows: blocks.div_ceil(across) * high,
                columns: across * wide,
                shape: BlockShape::Rectangles(high, wide),
            };
            let cost = |across: u32| with(across).elongation() + if blocks.is_multiple_of(across) { 0.0 } else { 2.0 };
            with((1..=blocks).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(1))
        };
        let mut grounds = vec![tiled(1, largest), tiled(largest, 1)];
        if let Some(high) = divisors(largest)
            .filter(|&high| high > 1 && high <= largest / high)
            .last()
        {
            grounds.extend([tiled(high, largest / high), tiled(largest / high, high)]);
        }
        grounds.dedup();
        grounds.retain(|ground| ground.rows.max(ground.columns) <= MOST_LINES);
        // Rectangles suit blocks that nearly fill them, in a field that is not a thin strip.
        let suits = |ground: &Self| ground.elongation() <= 4.0 && blocks * largest - plots < blocks.max(plots / 20);
        let columns = (plots - 1).isqrt() + 1;
        let rows = plots.div_ceil(columns);
        if blocks * largest > plots || !grounds.iter().any(suits) {
            grounds.extend([BlockShape::Rows, BlockShape::Columns].map(|shape| Self { rows, columns, shape }));
        }
        let usual = grounds
            .iter()
            .position(|ground| ground.shape == BlockShape::Rows || suits(ground));
        grounds[..=usual.unwrap_or(0)].rotate_right(1);
        grounds
    }

    /// Fields of any size for blocks of `sizes`; the usual one first.
    pub fn for_blocks(sizes: &[usize]) -> Vec<Self> {
        Self::around(
            sizes.len(),
            sizes.iter().copied().max().unwrap_or(1),
            sizes.iter().sum(),
        )
    }

    /// The ways for blocks of `sizes` to lie in a field of `rows` × `columns`: none if it is too small.
    pub fn within(rows: u32, columns: u32, sizes: &[usize]) -> Vec<Self> {
        let largest = sizes.iter().copied().max().unwrap_or(1).max(1) as u32;
        let mut tiles: Vec<(u32, u32)> = divisors(largest).map(|high| (high, largest / high)).collect();
        tiles.retain(|&(high, wide)| u64::from(rows / high) * u64::from(columns / wide) >= sizes.len() as u64);
        tiles.sort_by_key(|&(high, wide)| (high != 1, wide != 1, high.abs_diff(wide)));
        let shapes = tiles
            .into_iter()
            .take(4)
            .map(|(high, wide)| BlockShape::Rectangles(high, wide));
        let mut found: Vec<(Self, Vec<Vec<Cell>>)> = Vec::new();
        for shape in shapes.chain([BlockShape::Rows, BlockShape::Columns]) {
            let ground = Self { rows, columns, shape };
            let Some(mut cells) = ground.cells(sizes) else { continue };
            cells.iter_mut().for_each(|block| block.sort_unstable());
            if found.iter().all(|(_, other)| *other != cells) {
                found.push((ground, cells));
            }
        }
        found.into_iter().map(|(ground, _)| ground).collect()
    }

    /// The same field with blocks that wind, along the way that they were longest.
    pub fn wound(self) -> Self {
        let shape = match self.shape {
            BlockShape::Rectangles(high, wide) if high > wide => BlockShape::Columns,
            BlockShape::Rectangles(..) => BlockShape::Rows,
            winding => winding,
        };
        Self { shape, ..self }
    }

    /// Those `grounds`, beginning with one in which blocks of `sizes` leave no gaps between them, if there is one.
    pub fn gapless_first(mut grounds: Vec<Self>, sizes: &[usize]) -> Vec<Self> {
        let is_gapless =
            |ground: &Self| *ground == ground.wound() || ground.room(sizes.len()) == sizes.iter().sum::<usize>();
        if let Some(first) = grounds.iter().position(is_gapless) {
            grounds[..=first].rotate_right(1);
        }
        grounds
    }

    /// The one way in which its blocks lie most plainly.
    pub fn lie(&self) -> Lie {
        match self.shape {
            BlockShape::Rows | BlockShape::Rectangles(1, _) => Lie::Rows,
            BlockShape::Columns | BlockShape::Rectangles(_, 1) => Lie::Columns,
            BlockShape::Rectangles(..) => Lie::Rectangles,
        }
    }

    /// Whether its blocks are rectangles that span the field in this way.
    pub fn is_banded(&self, lie: Lie) -> bool {
        match (self.shape, lie) {
            (BlockShape::Rectangles(_, wide), Lie::Rows) => wide == self.columns,
            (BlockShape::Rectangles(high, _), Lie::Columns) => high == self.rows,
            _ => false,
        }
    }

    fn elongation(&self) -> f64 {
        elongation(self.rows, self.columns)
    }

    /// The blocks' shape in a user's words.
    pub fn describe_shape(&self) -> String {
        match self.shape {
            BlockShape::Rows => "Winding along the rows".to_owned(),
            BlockShape::Columns => "Winding along the columns".to_owned(),
            BlockShape::Rectangles(1, wide) if wide == self.columns => "One row each".to_owned(),
            BlockShape::Rectangles(high, 1) if high == self.rows => "One column each".to_owned(),
            BlockShape::Rectangles(high, wide) => format!("{} each", describe_field(high, wide)),
        }
    }
}

/// "6 rows × 10 columns".
pub fn describe_field(rows: u32, columns: u32) -> String {
    format!(
        "{} × {}",
        counted(rows as usize, "row"),
        counted(columns as usize, "column")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::check_positions;
    use crate::numeric::random::Random;

    #[test]
    fn a_winding_block_stays_in_one_piece() {
        let cells = Ground {
            rows: 2,
            columns: 3,
            shape: BlockShape::Rows,
        }
        .cells(&[2, 3])
        .unwrap();
        assert_eq!(
            cells,
            [vec![Cell(1, 1), Cell(1, 2)], vec![Cell(1, 3), Cell(2, 3), Cell(2, 2)]]
        );
        assert_eq!(
            Ground {
                rows: 2,
                columns: 3,
                shape: BlockShape::Columns
            }
            .cells(&[4, 3]),
            None
        );
    }

    #[test]
    fn the_usual_field_is_a_row_a_block_unless_that_is_a_thin_strip() {
        assert_eq!(
            Ground::around(6, 10, 60)[0],
            Ground {
                rows: 6,
                columns: 10,
                shape: BlockShape::Rectangles(1, 10)
            }
        );
        assert_eq!(
            Ground::around(4, 252, 1008)[0],
            Ground {
                rows: 28,
                columns: 36,
                shape: BlockShape::Rectangles(14, 18)
            }
        );
        assert_eq!(
            Ground::around(3, 200, 363)[0],
            Ground {
                rows: 19,
                columns: 20,
                shape: BlockShape::Rows
            }
        );
    }

    #[test]
    fn every_proposed_field_gives_each_plot_its_own_cell() {
        let mut random = Random::new(1);
        for _ in 0..300 {
            let least = 1 + random.below(30);
            let spread = [1, 2, 20][random.below(3)];
            let sizes: Vec<usize> = (0..=random.below(12)).map(|_| least + random.below(spread)).collect();
            let plots: usize = sizes.iter().sum();
            let columns = 1 + random.below(40) as u32;
            let within = Ground::within(
                (plots as u32).div_ceil(columns) + random.below(3) as u32,
                columns,
                &sizes,
            );
            assert!(!within.is_empty());
            for ground in Ground::for_blocks(&sizes).into_iter().chain(within) {
                let cells = ground.cells(&sizes).unwrap();
                check_positions(cells.iter().flatten().map(|&cell| (cell, None))).unwrap();
                assert!(cells.iter().map(Vec::len).eq(sizes.iter().copied()), "{ground:?}");
            }
        }
    }
}
