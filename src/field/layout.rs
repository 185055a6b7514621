//! A block design on the ground, and the grid on which the field model is computed.

use super::{Cell, Term};
use crate::blocks::design::{Design, Kind, Place};
use crate::limits::{Limit, LimitError};
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};

/// A design, and where each of its plots lies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// Which entries are in which block.
    pub design: Design,
    /// For each block, the cell of each of its plots.
    pub cells: Vec<Vec<Cell>>,
}

impl Layout {
    /// The plots that the model has, with their entries: all but the fillers.
    pub fn plots(&self) -> impl Iterator<Item = (Place, Cell, usize)> + '_ {
        let plots = self
            .design
            .plots()
            .filter(|(_, plot)| self.design.entries()[plot.entry].kind != Kind::Filler);
        plots.map(|(place, plot)| (place, self.cells[place.block][place.plot], plot.entry))
    }

    /// The plots beyond each entry's first, m. They are all that tells of the field.
    pub fn contrasts(&self) -> usize {
        self.plots().count()
            - self
                .design
                .entries()
                .iter()
                .filter(|entry| entry.kind != Kind::Filler)
                .count()
    }

    /// Refuses a layout that is too large for the field model, before any work is done.
    pub fn check_limits(&self) -> Result<(), LimitError> {
        Limit::ModelPlots.check(self.plots().count() as u64)?;
        Limit::ModelContrasts.check(self.contrasts() as u64)?;
        Limit::ModelGrid.check(self.lines(|cell| cell.0).len() as u64 * self.lines(|cell| cell.1).len() as u64)
    }

    /// With each block's plots in a random order, but for its pinned plots and its fillers.
    pub fn shuffled(&self, random: &mut Random) -> Self {
        let mut design = self.design.clone();
        for (block, contents) in self.design.blocks().iter().enumerate() {
            let is_free = |&plot: &usize| {
                let plot = contents.plots[plot];
                !plot.pinned && self.design.entries()[plot.entry].kind != Kind::Filler
            };
            let free: Vec<Place> = (0..contents.plots.len())
                .filter(is_free)
                .map(|plot| Place { block, plot })
                .collect();
            for last in (1..free.len()).rev() {
                design.swap(free[last], free[random.below(last + 1)]);
            }
        }
        Self {
            design,
            cells: self.cells.clone(),
        }
    }

    /// The rows, or the columns, that have a plot, rising.
    fn lines(&self, line: fn(Cell) -> u32) -> Vec<u32> {
        let mut lines: Vec<u32> = self.plots().map(|(_, cell, _)| line(cell)).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }
}

/// Every crossing of a row and a column that have a plot, row by row. A spot is the index of one. Those with no plot
/// are holes, where every vector is zero or ignored.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The field's row of each of the grid's.
    pub rows: Vec<u32>,
    /// The same, for columns.
    pub columns: Vec<u32>,
    /// Each plot's place in the design, by spot.
    pub places: Vec<Option<Place>>,
    /// The spots of each entry's plots. A filler has none.
    pub spots_of: Vec<Vec<usize>>,
}

impl Grid {
    /// The grid of a layout that is within the limits.
    pub fn of(layout: &Layout) -> Self {
        let rows = layout.lines(|cell| cell.0);
        let columns = layout.lines(|cell| cell.1);
        let mut places = vec![None; rows.len() * columns.len()];
        let mut spots_of = vec![Vec::new(); layout.design.entries().len()];
        for (place, Cell(row, column), entry) in layout.plots() {
            let spot =
                rows.partition_point(|&it| it < row) * columns.len() + columns.partition_point(|&it| it < column);
            places[spot] = Some(place);
            spots_of[entry].push(spot);
        }
        Self {
            rows,
            columns,
            places,
            spots_of,
        }
    }

    /// The number of spots.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// The cell of a spot.
    pub fn cell(&self, spot: usize) -> Cell {
        Cell(
            self.rows[spot / self.columns.len()],
            self.columns[spot % self.columns.len()],
        )
    }

    /// The spots of each level of one of [`Term::FACTORS`].
    pub fn levels(&self, factor: Term) -> Vec<Vec<usize>> {
        let level = |(spot, place): (usize, &Option<Place>)| {
            let block = (*place)?.block;
            let row = spot / self.columns.len();
            let column = spot % self.columns.len();
            let level = match factor {
                Term::Rows => (0, row),
                Term::Columns => (0, column),
                Term::BlockRows => (block, row),
                Term::BlockColumns => (block, column),
                _ => (block, 0),
            };
            Some((level, spot))
        };
        let mut spots: Vec<_> = self.places.iter().enumerate().filter_map(level).collect();
        spots.sort_unstable();
        spots
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| same.iter().map(|&(_, spot)| spot).collect())
            .collect()
    }
}
