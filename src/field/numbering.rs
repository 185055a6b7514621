//! Plot numbers, from a walk through the field.

use super::{Cell, FieldError};

/// A corner of the map, on which row 1 is at the top and column 1 at the left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Corner {
    /// First row, first column.
    #[default]
    TopLeft,
    /// First row, last column.
    TopRight,
    /// Last row, first column.
    BottomLeft,
    /// Last row, last column.
    BottomRight,
}

/// A rule that gives every plot of a site its own number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numbering {
    /// Where the walk starts.
    pub corner: Corner,
    /// Whether it goes along the columns, not the rows.
    pub by_column: bool,
    /// Whether it turns back at the end of each line.
    pub serpentine: bool,
    /// Whether each block, as the walk enters it, takes the next hundred (101, 201, …), or thousand if one needs it.
    pub by_block: bool,
    /// The first number, unless by block.
    pub first: u32,
}

impl Default for Numbering {
    fn default() -> Self {
        Self {
            corner: Corner::TopLeft,
            by_column: false,
            serpentine: true,
            by_block: false,
            first: 1,
        }
    }
}

impl Numbering {
    /// The highest first number.
    pub const MOST_FIRST: u32 = 1_000_000_000;

    /// Refuses a first number that a database would refuse.
    pub fn check(&self) -> Result<(), FieldError> {
        if (1..=Self::MOST_FIRST).contains(&self.first) {
            Ok(())
        } else {
            Err(FieldError::FirstNumber(self.first))
        }
    }

    /// The number of the plot in each of `cells`, block by block.
    pub fn numbers(&self, cells: &[Vec<Cell>]) -> Vec<Vec<u32>> {
        let largest = cells.iter().map(Vec::len).max().unwrap_or(0).max(10) as u32;
        let stride = 10_u32.saturating_pow(largest.ilog10() + 1);
        let mut numbers: Vec<Vec<u32>> = cells.iter().map(|cells| vec![0; cells.len()]).collect();
        let mut last_of_block = vec![None; cells.len()];
        let mut entered = 0;
        for (step, (block, plot)) in self.walk(cells).into_iter().enumerate() {
            let last = last_of_block[block].get_or_insert_with(|| {
                entered += 1;
                stride.saturating_mul(entered)
            });
            *last = last.saturating_add(1);
            numbers[block][plot] = if self.by_block {
                *last
            } else {
                self.first.saturating_add(step as u32)
            };
        }
        numbers
    }

    /// The same, counted from 1 whatever the numbers are: each plot's place in the walk.
    pub fn steps(self, cells: &[Vec<Cell>]) -> Vec<Vec<u32>> {
        Self {
            by_block: false,
            first: 1,
            ..self
        }
        .numbers(cells)
    }

    /// Each (block, plot) as the walk passes it.
    fn walk(&self, cells: &[Vec<Cell>]) -> Vec<(usize, usize)> {
        let mut walk = Vec::new();
        for (block, cells) in cells.iter().enumerate() {
            walk.extend(
                cells
                    .iter()
                    .enumerate()
                    .map(|(plot, &cell)| (self.line_and_step(cell), (block, plot))),
            );
        }
        walk.sort_unstable();
        if self.serpentine {
            walk.chunk_by_mut(|a, b| a.0.0 == b.0.0)
                .skip(1)
                .step_by(2)
                .for_each(<[_]>::reverse);
        }
        walk.into_iter().map(|(_, place)| place).collect()
    }

    /// A cell's place in a walk that never turns back.
    fn line_and_step(&self, Cell(row, column): Cell) -> (u32, u32) {
        let row = if matches!(self.corner, Corner::BottomLeft | Corner::BottomRight) {
            !row
        } else {
            row
        };
        let column = if matches!(self.corner, Corner::TopRight | Corner::BottomRight) {
            !column
        } else {
            column
        };
        if self.by_column { (column, row) } else { (row, column) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(count: u32, length: u32) -> Vec<Vec<Cell>> {
        (1..=count)
            .map(|row| (1..=length).map(|column| Cell(row, column)).collect())
            .collect()
    }

    #[test]
    fn a_walk_starts_in_its_corner_and_turns_if_asked() {
        let plain = Numbering::default();
        let cells = rows(2, 3);
        let numbers = |numbering: Numbering| numbering.numbers(&cells);
        assert_eq!(numbers(plain), [[1, 2, 3], [6, 5, 4]]);
        assert_eq!(
            numbers(Numbering {
                serpentine: false,
                first: 11,
                ..plain
            }),
            [[11, 12, 13], [14, 15, 16]]
        );
        assert_eq!(
            numbers(Numbering {
                corner: Corner::TopRight,
                ..plain
            }),
            [[3, 2, 1], [4, 5, 6]]
        );
        assert_eq!(
            numbers(Numbering {
                corner: Corner::BottomLeft,
                ..plain
            }),
            [[6, 5, 4], [1, 2, 3]]
        );
        assert_eq!(
            numbers(Numbering {
                corner: Corner::BottomRight,
                by_column: true,
                ..plain
            }),
            [[6, 3, 2], [5, 4, 1]]
        );
        assert_eq!(
            numbers(Numbering {
                by_block: true,
                ..plain
            }),
            [[101, 102, 103], [203, 202, 201]]
        );
        let from_below = Numbering {
            by_block: true,
            corner: Corner::BottomLeft,
            ..plain
        };
        assert_eq!(numbers(from_below), [[203, 202, 201], [101, 102, 103]]);
    }

    #[test]
    fn blocks_of_more_than_99_plots_get_a_thousand_each() {
        let by_block = Numbering {
            by_block: true,
            serpentine: false,
            ..Numbering::default()
        };
        let ends = |length| {
            by_block
                .numbers(&rows(2, length))
                .iter()
                .map(|b| (b[0], b[b.len() - 1]))
                .collect::<Vec<_>>()
        };
        assert_eq!(ends(99), [(101, 199), (201, 299)]);
        assert_eq!(ends(100), [(1001, 1100), (2001, 2100)]);
    }
}
