//! The rows and the columns of a field that hold plots. The empty ones between them take no room.

use crate::field::Cell;

/// Their numbers, rising.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
}

fn common_divisor(first: u32, second: u32) -> u32 {
    if second == 0 {
        first
    } else {
        common_divisor(second, first % second)
    }
}

impl Lines {
    pub fn of(cells: impl Iterator<Item = Cell>) -> Self {
        let (mut rows, mut columns): (Vec<u32>, Vec<u32>) = cells.map(|Cell(row, column)| (row, column)).unzip();
        for lines in [&mut rows, &mut columns] {
            lines.sort_unstable();
            lines.dedup();
        }
        Self { rows, columns }
    }

    pub fn crossings(&self) -> u64 {
        self.rows.len() as u64 * self.columns.len() as u64
    }

    /// Which of the rows and which of the columns `cell` is in, from 0.
    pub fn place_of(&self, Cell(row, column): Cell) -> (usize, usize) {
        (
            self.rows.partition_point(|&own| own < row),
            self.columns.partition_point(|&own| own < column),
        )
    }

    /// How far the numbers of neighbouring rows differ, and those of columns: 10 for rows 10, 20 and 40.
    pub fn steps(&self) -> [u32; 2] {
        [&self.rows, &self.columns].map(|lines| {
            lines
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .fold(0, common_divisor)
                .max(1)
        })
    }
}
