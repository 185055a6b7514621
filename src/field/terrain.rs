//! Real ground: which cells of a rectangular field cannot be used, and which are sown as guards.

use super::{BlockShape, Cell, Ground};

/// What a cell of a field is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellUse {
    /// A plot of the trial may lie there.
    Plot,
    /// It is sown to shelter the plots, and not harvested.
    Guard,
    Unusable,
}

/// How a field differs from a plain rectangle of plots.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Terrain {
    /// The cells that cannot be used, rising. Any outside the field are ignored.
    unusable: Vec<Cell>,
    /// The depth of the guards along the edge of the usable ground, whatever its shape.
    pub border: u32,
    /// A guard row follows each run of this many rows of plots. With 0 there is none.
    pub guard_after: u32,
}

/// Blocks on a terrain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Laid {
    /// For each block, the cell of each of its plots.
    pub cells: Vec<Vec<Cell>>,
    /// Each guard and each unusable cell, with the block in whose stretch of the field it lies.
    pub others: Vec<(Cell, CellUse, usize)>,
}

impl Terrain {
    /// The deepest border.
    pub const DEEPEST_BORDER: u32 = 5;

    /// With these cells unusable, and no guards.
    pub fn without(mut unusable: Vec<Cell>) -> Self {
        unusable.sort_unstable();
        unusable.dedup();
        Self {
            unusable,
            ..Self::default()
        }
    }

    /// The cells that cannot be used.
    pub fn unusable(&self) -> &[Cell] {
        &self.unusable
    }

    /// Whether every cell is for a plot.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// Whether `cell` can be used.
    pub fn is_usable(&self, cell: Cell) -> bool {
        self.unusable.binary_search(&cell).is_err()
    }

    /// Makes the rectangle between two `corners` usable, or unusable.
    pub fn paint(&mut self, [first, second]: [Cell; 2], is_usable: bool) {
        let rows = first.0.min(second.0)..=first.0.max(second.0);
        let columns = first.1.min(second.1)..=first.1.max(second.1);
        self.unusable
            .retain(|cell| !(rows.contains(&cell.0) && columns.contains(&cell.1)));
        if !is_usable {
            self.unusable
                .extend(rows.flat_map(|row| columns.clone().map(move |column| Cell(row, column))));
            self.unusable.sort_unstable();
        }
    }

    /// Makes unusable whatever lies outside the largest ellipse in the field: the corners that a pivot does not water.
    pub fn round_off(&mut self, rows: u32, columns: u32) {
        let from_middle = |line: u32, lines: u32| (f64::from(2 * line - 1) / f64::from(lines) - 1.0).powi(2);
        let cells = (1..=rows).flat_map(|row| (1..=columns).map(move |column| Cell(row, column)));
        self.unusable
            .extend(cells.filter(|cell| from_middle(cell.0, rows) + from_middle(cell.1, columns) > 1.0));
        self.unusable.sort_unstable();
        self.unusable.dedup();
    }

    /// The use of each cell of a field that is within the limit on plots, row by row.
    pub fn uses(&self, rows: u32, columns: u32) -> Vec<CellUse> {
        let depth = self.border.min(Self::DEEPEST_BORDER);
        let is_sheltered = |Cell(row, column): Cell| {
            let is_inside = row > depth && column > depth && row + depth <= rows && column + depth <= columns;
            let is_clear = |row| (column - depth..=column + depth).all(|column| self.is_usable(Cell(row, column)));
            is_inside && (row - depth..=row + depth).all(is_clear)
        };
        let mut uses = Vec::new();
        let mut run = 0;
        for row in 1..=rows {
            let is_guard_row = self.guard_after > 0 && run == self.guard_after;
            let start = uses.len();
            uses.extend((1..=columns).map(|column| match Cell(row, column) {
                cell if !self.is_usable(cell) => CellUse::Unusable,
                cell if is_guard_row || !is_sheltered(cell) => CellUse::Guard,
                _ => CellUse::Plot,
            }));
            run = if uses[start..].contains(&CellUse::Plot) {
                run + 1
            } else {
                0
            };
        }
        uses
    }

    /// The cells that plots may lie in.
    pub fn room(&self, rows: u32, columns: u32) -> usize {
        self.uses(rows, columns)
            .into_iter()
            .filter(|&it| it == CellUse::Plot)
            .count()
    }

    /// Blocks of `sizes` on `ground`, if they fit. Unless it is plain, they wind through the cells that are left.
    pub fn lay(&self, ground: Ground, sizes: &[usize]) -> Option<Laid> {
        if self.is_plain() {
            return Some(Laid {
                cells: ground.cells(sizes)?,
                others: Vec::new(),
            });
        }
        let uses = self.uses(ground.rows, ground.columns);
        let use_of = |cell: Cell| uses[((cell.0 - 1) * ground.columns + cell.1 - 1) as usize];
        let mut walk = ground.cells(&[uses.len()])?.concat();
        // As the plots' numbers do, the blocks turn only at the end of a line that has plots.
        let length = if ground.shape == BlockShape::Columns {
            ground.rows
        } else {
            ground.columns
        };
        let mut is_out_of_step = false;
        for line in walk.chunks_mut(length.max(1) as usize) {
            if is_out_of_step {
                line.reverse();
            }
            is_out_of_step ^= line.iter().all(|&cell| use_of(cell) != CellUse::Plot);
        }
        let mut laid = Laid {
            cells: vec![Vec::new(); sizes.len()],
            others: Vec::new(),
        };
        let mut block = 0;
        for cell in walk {
            match use_of(cell) {
                CellUse::Plot => {
                    if let Some(open) = (block..sizes.len()).find(|&it| laid.cells[it].len() < sizes[it]) {
                        block = open;
                        laid.cells[block].push(cell);
                    }
                }
                other => laid.others.push((cell, other, block)),
            }
        }
        laid.cells
            .iter()
            .map(Vec::len)
            .eq(sizes.iter().copied())
            .then_some(laid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Numbering;

    fn picture(terrain: &Terrain, rows: u32, columns: u32) -> String {
        let marks: Vec<u8> = terrain
            .uses(rows, columns)
            .into_iter()
            .map(|it| b"og."[it as usize])
            .collect();
        marks
            .chunks(columns as usize)
            .map(String::from_utf8_lossy)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn a_border_follows_the_usable_ground_and_guard_rows_part_the_plots() {
        let mut terrain = Terrain {
            border: 1,
            ..Terrain::default()
        };
        terrain.paint([Cell(2, 6), Cell(1, 4)], false);
        terrain.paint([Cell(2, 4); 2], true);
        assert_eq!(picture(&terrain, 5, 6), "ggg... gogg.. googgg goooog gggggg");
        let parted = Terrain {
            guard_after: 2,
            ..Terrain::default()
        };
        assert_eq!(picture(&parted, 7, 2), "oo oo gg oo oo gg oo");
        let mut round = Terrain::default();
        round.round_off(5, 5);
        assert_eq!(picture(&round, 5, 5), ".ooo. ooooo ooooo ooooo .ooo.");
    }

    #[test]
    fn among_guards_each_block_is_one_run_of_the_plots_numbers() {
        for (shape, border, guard_after) in [
            (BlockShape::Rows, 1, 0),
            (BlockShape::Rows, 2, 1),
            (BlockShape::Columns, 1, 0),
        ] {
            let terrain = Terrain {
                border,
                guard_after,
                ..Terrain::default()
            };
            let ground = Ground {
                rows: 12,
                columns: 11,
                shape,
            };
            let cells = terrain.lay(ground, &[9, 9, 8]).unwrap().cells;
            let numbering = Numbering {
                by_column: shape == BlockShape::Columns,
                ..Numbering::default()
            };
            assert_eq!(numbering.numbers(&cells).concat(), Vec::from_iter(1..=26));
        }
    }

    #[test]
    fn blocks_wind_round_what_cannot_be_used() {
        let terrain = Terrain::without(vec![Cell(1, 3)]);
        let ground = Ground {
            rows: 2,
            columns: 3,
            shape: BlockShape::Rows,
        };
        let laid = terrain.lay(ground, &[2, 2]).unwrap();
        assert_eq!(laid.cells, [[Cell(1, 1), Cell(1, 2)], [Cell(2, 3), Cell(2, 2)]]);
        assert_eq!(laid.others, [(Cell(1, 3), CellUse::Unusable, 0)]);
        assert_eq!(terrain.lay(ground, &[3, 3]), None);
    }
}
