//! Where a layout's twins lie: how near one another, and how many on the border.

use super::{Cell, Layout, NOT_TOUCHING};
use crate::blocks::design::Kind;
use crate::words::counted;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// Counts over the test entries with two or more plots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SpacingFigures {
    /// The least [`Cell::distance`] between two plots of one.
    pub nearest: Option<u32>,
    /// Those with plots that touch, even at a corner.
    pub touching: usize,
    /// Their plots.
    pub twin_plots: usize,
    /// Those of them on the border: with no sown plot on some side.
    pub twins_on_border: usize,
    /// The plots of all entries and checks.
    pub plots: usize,
    /// Those of them on the border.
    pub on_border: usize,
}

impl SpacingFigures {
    /// Cost: O(plots), and the square of any entry's number of plots.
    pub fn of(layout: &Layout) -> Self {
        let sown: HashSet<Cell> = layout.cells.iter().flatten().copied().collect();
        let is_on_border = |Cell(row, column): Cell| {
            let sides = [
                Cell(row - 1, column),
                Cell(row + 1, column),
                Cell(row, column - 1),
                Cell(row, column + 1),
            ];
            sides.iter().any(|side| !sown.contains(side))
        };
        let mut figures = Self::default();
        let mut cells_of = vec![Vec::new(); layout.design.entries().len()];
        for (_, cell, entry) in layout.plots() {
            cells_of[entry].push(cell);
            figures.plots += 1;
            figures.on_border += usize::from(is_on_border(cell));
        }
        for (cells, _) in cells_of
            .iter()
            .zip(layout.design.entries())
            .filter(|it| it.1.kind == Kind::Test)
        {
            let pairs = (0..cells.len()).flat_map(|last| cells[..last].iter().map(move |it| it.distance(cells[last])));
            let Some(nearest) = pairs.min() else { continue };
            figures.nearest = Some(figures.nearest.map_or(nearest, |least| least.min(nearest)));
            figures.touching += usize::from(nearest < NOT_TOUCHING);
            figures.twin_plots += cells.len();
            figures.twins_on_border += cells.iter().filter(|&&cell| is_on_border(cell)).count();
        }
        figures
    }

    /// Whether all twins are at least `distance` apart.
    pub fn keeps(&self, distance: u32) -> bool {
        self.nearest.is_none_or(|nearest| nearest >= distance)
    }

    /// In sentences, if there are twins.
    pub fn describe(&self) -> Option<String> {
        let nearest = self.nearest?;
        let apart = match self.touching {
            0 => format!("An entry’s plots are at least {nearest} rows or columns apart."),
            count => format!("Plots of the same entry touch for {}.", counted(count, "entry")),
        };
        let share = |part: usize, whole: usize| format!("{:.0}%", 100.0 * part as f64 / whole as f64);
        Some(format!(
            "{apart} The field’s edge has {} of the replicated entries’ plots, against {} of all plots.",
            share(self.twins_on_border, self.twin_plots),
            share(self.on_border, self.plots)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Design;

    #[test]
    fn twins_are_counted_where_they_touch_and_where_they_lie_on_the_border() {
        let names = ["A", "a", "b", "B", "c", "A", "d", "e", "f", "B", "g", "h"];
        let design = Design::from_plots(names.map(|name| ("1", name, Kind::Test))).unwrap();
        let cells = vec![(0..12).map(|plot| Cell(1 + plot / 4, 1 + plot % 4)).collect()];
        assert_eq!(
            SpacingFigures::of(&Layout { design, cells }).describe().unwrap(),
            "Plots of the same entry touch for 1 entry. The field’s edge has 75% of the replicated entries’ plots, \
             against 83% of all plots."
        );
    }
}
